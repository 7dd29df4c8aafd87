"""Recipes and outputs from plain Python values."""

import base64
import difflib
import hashlib
import os
import re
from pathlib import Path
from typing import Any, Iterable, Mapping, Optional, Union

from google.protobuf.message import Message

from gasworks.errors import InvalidArgument
from gasworks.v1.output_pb2 import Output
from gasworks.v1.recipe_pb2 import Recipe

StrPath = Union[str, "os.PathLike[str]"]
# A message, its JSON as a mapping, or a preset's name.
RecipeLike = Union[Recipe, Mapping[str, Any], str]

FORMATS = {".jpg": Output.JPEG,
           **{"." + name.lower(): number for name, number in Output.Format.items() if number}}


def _folded(name: str) -> str:
    return re.sub("[-_]", "", name.lower())


def _named(name: str, known: Mapping[str, Any], problem: str) -> Any:
    """Takes "westColor", "west_color" and "WEST-COLOR" alike."""
    for each, value in known.items():
        if _folded(each) == _folded(name):
            return value
    choices = [each.lower() for each in known if not each.endswith("_UNSPECIFIED")]
    close = difflib.get_close_matches(name.lower(), choices, 1)
    raise InvalidArgument(f"{problem}; " + (f"did you mean {close[0]!r}?" if close else
                                            "choose from " + ", ".join(choices)))


def _is_list(field: Any) -> bool:
    if hasattr(field, "is_repeated"):
        return bool(field.is_repeated)
    return bool(field.label == field.LABEL_REPEATED)


def _seed_of(text: str) -> int:
    """A number, or a name that stands for the same number as on the command line."""
    lower = text.encode().strip().lower()
    if any(map(str.isalpha, text)) and not re.fullmatch(
            rb"[-+]?[\d.]+e[-+]?\d+|0x[\da-f]+|true|false", lower):
        return int(hashlib.sha256(lower).hexdigest()[:16], 16)
    return int(text)


def _scalar(field: Any, value: Any, path: str) -> Any:
    if not isinstance(value, str):
        return value
    if field.enum_type:
        return _named(value, field.enum_type.values_by_name, f"{path} is {value!r}").number
    # JSON has these as strings.
    if field.type == field.TYPE_UINT64:
        return _seed_of(value) if path.startswith("seed") else int(value)
    return base64.b64decode(value, validate=True) if field.type == field.TYPE_BYTES else value


def image_fields(picture: Union[bytes, StrPath]) -> dict[str, Any]:
    if isinstance(picture, bytes):
        return {"version": 2, "data": picture}
    # Recipes get shared, so the user's folders stay out of them.
    return {"version": 2, "data": Path(picture).read_bytes(), "name": Path(picture).name}


class _Filler:
    """Notes what it sets, with the names that the schema has."""

    def __init__(self) -> None:
        self.paths: list[str] = []
        self.emptied: list[str] = []

    def fill(self, message: Any, value: Any, path: str = "") -> None:
        """From a message, a mapping with paths as keys, its fields in order, or a picture."""
        fields = message.DESCRIPTOR.fields
        if isinstance(value, Message):
            message.MergeFrom(value)
            self.paths.append(path)
            return
        if message.DESCRIPTOR.name == "Image" and not isinstance(value, Mapping):
            value = image_fields(value)
        elif isinstance(value, (tuple, list)) and len(value) <= len(fields):
            value = dict(zip((field.name for field in fields), value))
        if not isinstance(value, Mapping):
            raise TypeError("it must be a mapping of " + ", ".join(field.name for field in fields))
        for key, each in value.items():
            name, _, rest = key.partition(".")
            prefix = path + "." if path else ""
            field = _named(name, message.DESCRIPTOR.fields_by_name, f"unknown {prefix + name!r}")
            if rest and (_is_list(field) or not field.message_type):
                raise InvalidArgument(f"{prefix + name} has no part {rest!r}; set it whole")
            try:
                self._set(message, field, {rest: each} if rest else each, prefix + field.name)
            except InvalidArgument:
                raise
            except (TypeError, ValueError) as error:
                raise InvalidArgument(f"{prefix + key} is {each!r:.80}: {error}") from None

    def _set(self, message: Any, field: Any, value: Any, path: str) -> None:
        if _is_list(field):
            message.ClearField(field.name)
            self._extend(getattr(message, field.name), field, () if value is None else value, path)
        elif value is None:
            message.ClearField(field.name)
        elif field.message_type:
            getattr(message, field.name).SetInParent()
            return self.fill(getattr(message, field.name), value, path)
        else:
            setattr(message, field.name, _scalar(field, value, path))
        self.paths.append(path)

    def _extend(self, entries: Any, field: Any, values: Any, path: str) -> None:
        if isinstance(values, str) and field.enum_type:
            values = values.split(",")
        elif isinstance(values, (str, bytes, Mapping)) or not isinstance(values, Iterable):
            values = [values]
        for index, value in enumerate(values):
            if field.message_type:
                _Filler().fill(entries.add(), value, f"{path}[{index}]")
            else:
                entries.append(_scalar(field, value, path))
        if not entries:
            self.emptied.append(path)


def changes_of(changes: Mapping[str, Any]) -> tuple[Recipe, list[str]]:
    """A recipe with these values, and their paths."""
    recipe, filler = Recipe(), _Filler()
    filler.fill(recipe, changes)
    return recipe, filler.paths


def recipe_of(base: Optional[RecipeLike], changes: Optional[Mapping[str, Any]],
              **keywords: Any) -> Recipe:
    """`base` with the changes, and then the keywords that are not None."""
    recipe, filler = Recipe(), _Filler()
    for layer in ({"preset": base} if isinstance(base, str) else base, changes,
                  {key: value for key, value in keywords.items() if value is not None}):
        if layer is not None:
            filler.fill(recipe, layer)
    # Or else the preset would fill them again.
    recipe.cleared.extend(path for path in filler.emptied if "." in path)
    return recipe


def output_of(options: Mapping[str, Any], path: Optional[StrPath] = None) -> Output:
    """The options that are not None, in the format that the path's extension names."""
    options = {key: value for key, value in options.items() if value is not None}
    if isinstance(options.get("tile"), str):
        face, *numbers = options["tile"].split("/")
        if len(numbers) != 3 or not all(map(str.isdecimal, numbers)):
            raise InvalidArgument(f"tile is {options['tile']!r}; it must be like 'pz/3/5/2'")
        options["tile"] = (face, *map(int, numbers))
    if isinstance(options.get("levels"), int):
        options["levels"] = (options["levels"],)
    output = Output()
    _Filler().fill(output, options.pop("output", {}))
    _Filler().fill(output, options)
    if path is not None:
        extension = Path(path).suffix.lower()
        if extension not in FORMATS:
            raise InvalidArgument(f"cannot tell the format of {os.fspath(path)!r}; end its name "
                                  f"in one of {', '.join(FORMATS)}")
        if output.format not in (Output.FORMAT_UNSPECIFIED, FORMATS[extension]):
            raise InvalidArgument(f"format is {Output.Format.Name(output.format)}, but the path "
                                  f"ends in {extension}")
        output.format = FORMATS[extension]
    return output

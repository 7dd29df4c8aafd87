#!/usr/bin/python3
"""Writes the reference pages from the .proto files and the built programs.

generate.py [FOLDER] writes them there instead of beside this file.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterable, Iterator

from google.protobuf.descriptor_pb2 import (DescriptorProto, EnumDescriptorProto,
                                            FieldDescriptorProto, FileDescriptorProto,
                                            FileDescriptorSet)

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("GASWORKS_BIN", ROOT / "build/bin"))
PACKAGE = ".gasworks.v1."
# The path from a file's descriptor to one of its parts.
Place = tuple[int, ...]


def output_of(program: str, *arguments: str) -> str:
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith("GASWORKS_")}
    return subprocess.check_output([str(BIN / program), *arguments], text=True, env=environment)


def table(titles: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
                     for row in [titles, ["---"] * len(titles), *rows])


def values_of(parameter: dict[str, Any]) -> str:
    param = parameter["param"]
    values = ", ".join(parameter["choices"]) or parameter["type"]
    if "min" in param:
        values = f"{param['min']:g} to {param['max']:g} {param['unit']}".strip()
    if param["max_items"]:
        values = f"list of up to {param['max_items']}"
    return values + ("; fixed" if param["fixed"] else "")


def recipe_page() -> Iterator[str]:
    yield ("# Recipe\n\nA preset's values come before these defaults. `[]` stands for an entry of "
           "a list. A fixed value\ncannot change while a session lives.")
    parts: dict[str, list[list[str]]] = {"The planet": []}
    for parameter in json.loads(output_of("gasworks", "describe", "--json"))["parameters"]:
        path, param = parameter["path"], parameter["param"]
        group = path.split(".")[0]
        if group == path and parameter["type"] == "group":
            parts[group] = []
        parts.get(group, parts["The planet"]).append(
            [f"`{path}`", values_of(parameter), param["default_value"], param["help"]])
    for title, rows in parts.items():
        yield f"## {title}\n\n" + table(["parameter", "values", "default", "meaning"], rows)


def commands(words: list[str], seen: dict[str, str]) -> Iterator[str]:
    """A command and those below it. A group of options is spelled out only the first time."""
    name = " ".join(words)
    text = re.sub(r"(?m)^  (-h,--help|--server|--json) .*\n" if words[1:] else r"(?m)^  -h,.*\n",
                  "", output_of(*words, "--help"))
    # CLI11 2.4 puts a default in brackets, where 2.1 has an equals sign.
    text = re.sub(r" \[([^]]*)\]  (?=\(Env:)", r"=\1 ", text)
    own, shared = [], []
    for group in re.split(r"\n{2,}", text.strip()):
        if seen.setdefault(group, name) != name and group.count("\n") > 2:
            shared.append(f"{group.split(':')[0]}: as for `{seen[group]}`.")
        elif group != "Options:":
            own.append(group)
    yield f"## {name}\n\n```text\n" + "\n\n".join(own) + "\n```"
    yield " ".join(shared)
    for word in re.findall(r"(?m)^  (\w+)", text.partition("Subcommands:")[2]):
        yield from commands([*words, word], seen)


def cli_page() -> Iterator[str]:
    yield "# Command line\n\nEvery `gasworks` command takes `--server` and `--json`."
    yield from commands(["gasworks"], {})
    yield from commands(["gasworksd"], {})


def link(type_name: str) -> str:
    name = type_name.removeprefix(PACKAGE).removeprefix(".google.protobuf.")
    if name == "Recipe":
        return "[Recipe](recipe.md)"
    ours = type_name.startswith(PACKAGE)
    return f"[{name}](#{name.replace('.', '').lower()})" if ours else name


def type_of(field: FieldDescriptorProto, message: DescriptorProto) -> str:
    for entry in message.nested_type:
        if entry.options.map_entry and field.type_name.endswith("." + entry.name):
            return "map of " + type_of(entry.field[1], entry)
    name = link(field.type_name) or field.Type.Name(field.type).removeprefix("TYPE_").lower()
    return "list of " + name if field.label == field.LABEL_REPEATED else name


class ProtoFile:
    """The numbers in places are those of descriptor.proto's fields."""

    def __init__(self, file: FileDescriptorProto) -> None:
        self.file = file
        self.lines = (ROOT / "proto" / file.name).read_text().splitlines()
        self.places = {tuple(place.path): place for place in file.source_code_info.location}

    def meaning(self, place: Place) -> str:
        """The comment, and what a field's options say."""
        found = self.places[place]
        words = [found.leading_comments, found.trailing_comments]
        if len(place) > 2 and place + (8, 52001) in self.places:
            span = found.span
            source = " ".join(self.lines[span[0]:span[2 if len(span) == 4 else 0] + 1])
            source = re.sub(r' " +"', " ", source)  # A string may go on in the next line.
            for pattern, form in ((r'help: "(.*?[^\\])"', r"\1"),
                                  (r"min: (\S+) max: ([^ }]+)", r"From \1 to \2."),
                                  (r'default_value: "(.*?)"', r"Default: \1.")):
                words += [match.expand(form) for match in re.finditer(pattern, source)]
        return " ".join(" ".join(words).replace('\\"', '"').split())

    def enum(self, name: str, enum: EnumDescriptorProto, place: Place) -> Iterator[str]:
        yield f"### {name}"
        yield self.meaning(place)
        yield table(["value", "number", "meaning"], (
            [f"`{value.name}`", str(value.number), self.meaning(place + (2, i))]
            for i, value in enumerate(enum.value) if value.number))

    def message(self, name: str, message: DescriptorProto, place: Place) -> Iterator[str]:
        yield f"### {name}"
        yield self.meaning(place)
        yield table(["field", "type", "meaning"], (
            [f"`{field.name}`", type_of(field, message), self.meaning(place + (2, i))]
            for i, field in enumerate(message.field))) if message.field else "No fields."
        for i, nested in enumerate(message.nested_type):
            if not nested.options.map_entry:
                yield from self.message(f"{name}.{nested.name}", nested, place + (3, i))
        for i, enum in enumerate(message.enum_type):
            yield from self.enum(f"{name}.{enum.name}", enum, place + (4, i))

    def sections(self) -> Iterator[str]:
        for service in self.file.service:
            yield self.meaning((6, 0))
            yield table(["call", "takes", "gives", "meaning"], (
                [f"`{call.name}`", "stream of " * call.client_streaming + link(call.input_type),
                 "stream of " * call.server_streaming + link(call.output_type),
                 self.meaning((6, 0, 2, i))] for i, call in enumerate(service.method)))
        yield f"## {self.file.name}"
        for i, message in enumerate(self.file.message_type):
            yield from self.message(message.name, message, (4, i))
        for i, enum in enumerate(self.file.enum_type):
            yield from self.enum(enum.name, enum, (5, i))


def api_page() -> Iterator[str]:
    yield "# API\n\nThe gRPC service `gasworks.v1.Gasworks`."
    for name in ("service", "admin", "catalog", "output", "lighting", "renderer", "image",
                 "options"):
        with tempfile.NamedTemporaryFile() as file:
            subprocess.run(["protoc", f"-I{ROOT}/proto", "--include_source_info", "-o" + file.name,
                            f"gasworks/v1/{name}.proto"], check=True)
            yield from ProtoFile(FileDescriptorSet.FromString(file.read()).file[0]).sections()


def main(folder: Path) -> None:
    for name, page in {"api": api_page, "cli": cli_page, "recipe": recipe_page}.items():
        parts = ["<!-- Written by generate.py. -->", *filter(None, page())]
        (folder / f"{name}.md").write_text("\n\n".join(parts) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)

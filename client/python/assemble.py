"""assemble.py FOLDER writes the whole package, with gasworks.v1, to FOLDER/gasworks.

protoc's own Python modules refuse any protobuf older than the protoc that wrote them. These hold
only its descriptors, so that one wheel works with every protobuf from 3.20 on.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Optional

HERE = Path(__file__).resolve().parent
# A source distribution carries its own copy.
PROTOS = HERE / "proto" if (HERE / "proto").is_dir() else HERE.parents[1] / "proto"

MESSAGES = """# Generated from {name}.
{imports}from gasworks._generated import define_messages as _define

_define({descriptors!r}, globals())
"""

SERVICE = """# Generated from {name}.
from gasworks._generated import service_classes
from gasworks.v1.{stem}_pb2 import DESCRIPTOR

{service}Stub, {service}Servicer, add_{service}Servicer_to_server = service_classes(
    DESCRIPTOR.services_by_name["{service}"])
"""


def installed_protoc() -> Optional[str]:
    """The system's protoc, if it is new enough to write type hints and has its own .proto files."""
    program = shutil.which("protoc")
    if not program or not (Path(program).resolve().parents[1] / "include/google/protobuf").is_dir():
        return None
    usage = subprocess.run([program, "--help"], capture_output=True, text=True).stdout
    return program if "--pyi_out" in usage else None


def protoc(*arguments: str) -> None:
    program = installed_protoc()
    command = [program] if program else [sys.executable, "-m", "grpc_tools.protoc"]
    subprocess.run([*command, "-I.", *arguments], cwd=PROTOS, check=True)


def write_messages(folder: Path) -> None:
    package = folder / "gasworks/v1"
    shutil.rmtree(package, ignore_errors=True)
    package.mkdir(parents=True)
    (package / "__init__.py").write_text('"""The messages and stubs of the gRPC API."""\n')
    for proto in sorted(PROTOS.glob("gasworks/v1/*.proto")):
        name, text = proto.relative_to(PROTOS).as_posix(), proto.read_text(encoding="utf-8")
        with tempfile.TemporaryDirectory() as scratch:
            protoc(f"--descriptor_set_out={scratch}/set", f"--pyi_out={folder.resolve()}", name)
            descriptors = Path(scratch, "set").read_bytes()
        imports = "".join(f"import {path.replace('/', '.')}_pb2 as _\n"
                          for path in re.findall(r'(?m)^import "(.*)\.proto"', text))
        (package / f"{proto.stem}_pb2.py").write_text(
            MESSAGES.format(name=name, imports=imports, descriptors=descriptors))
        for service in re.findall(r"(?m)^service (\w+)", text):
            (package / f"{proto.stem}_pb2_grpc.py").write_text(
                SERVICE.format(name=name, stem=proto.stem, service=service))


if __name__ == "__main__":
    shutil.copytree(HERE / "gasworks", Path(sys.argv[1], "gasworks"), dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("__pycache__"), copy_function=shutil.copyfile)
    write_messages(Path(sys.argv[1]))

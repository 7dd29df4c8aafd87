"""Adds the version, and gasworks.v1 from the .proto files, to what pyproject.toml lists."""

import runpy
import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

GENERATOR = runpy.run_path(str(Path(__file__).with_name("assemble.py")))


class BuildWithMessages(build_py):
    def run(self) -> None:
        super().run()
        # An editable install is imported from here.
        editable = getattr(self, "editable_mode", False)
        GENERATOR["write_messages"](Path("." if editable else self.build_lib))


class SourcesWithProtos(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, [*files, "assemble.py"])
        shutil.copytree(GENERATOR["PROTOS"] / "gasworks", Path(base_dir, "proto/gasworks"))


setup(version=(GENERATOR["PROTOS"] / "gasworks/VERSION").read_text().strip(),
      cmdclass={"build_py": BuildWithMessages, "sdist": SourcesWithProtos},
      setup_requires=[] if GENERATOR["installed_protoc"]() else ["grpcio-tools"])

"""Finds the user's Coq. From version 9 it is called Rocq, and may have no `coqc`."""

import os
import re
import shutil
import subprocess
from itertools import product

from attrs import frozen

from lipsearch.base.errors import InputError

TESTED_VERSIONS = ("8.16.1", "8.20.1")  # The whole check has passed under each.
_COMMANDS = (("coqc",), ("rocq", "compile"))
_INSTALL = (
    "on Debian or Ubuntu, run apt-get install --no-install-recommends coq; "
    "elsewhere, opam install rocq-prover"
)


@frozen
class Compiler:
    command: tuple[str, ...]
    version: str

    @property
    def is_tested(self) -> bool:
        return self.version in TESTED_VERSIONS


def find_compiler() -> Compiler:
    """The first on the PATH, under either name."""
    for folder, (name, *arguments) in product(os.get_exec_path(), _COMMANDS):
        if program := shutil.which(name, path=folder):
            return Compiler((os.path.abspath(program), *arguments), _version(program))
    raise InputError(
        f"this needs Coq 8.16 or later, and there is no coqc or rocq on the PATH: {_INSTALL}"
    )


def _version(program: str) -> str:
    answer = subprocess.run([program, "--version"], capture_output=True, errors="replace")
    if found := re.search(r"version (\d\S*)", answer.stdout):
        return found[1]
    said = " ".join((answer.stderr or answer.stdout).split())[-200:]
    raise InputError(f"{program} --version names no version ({said!r}). To install Coq: {_INSTALL}")

"""Puts libkershaw.so into the wheel: the one that KERSHAW_LIBRARY names, or else cargo's."""

import json
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# By the number of the processor in an ELF header, and the byte order there: 1 is little-endian.
PROCESSORS = {
    (3, 1): "i686",
    (21, 1): "ppc64le",
    (21, 2): "ppc64",
    (22, 2): "s390x",
    (40, 1): "armv7l",
    (62, 1): "x86_64",
    (183, 1): "aarch64",
    (243, 1): "riscv64",
    (258, 1): "loongarch64",
}
# The parts of glibc and the compiler's runtime, which a manylinux wheel may take for granted.
EVERYWHERE = re.compile(r"(lib(c|m|dl|rt|util|pthread|gcc_s)|ld-linux[\w-]*|ld64)\.so\.\d+")
# Rust's standard library runs on no glibc older than 2.17, which came with this libgcc.
OLDEST_GLIBC, ITS_GCC = 17, (4, 8, 0)


def build_library(root: Path) -> Path:
    """The path is never guessed: it depends on the target, which cargo's own files can set."""
    if shutil.which("cargo") is None:
        raise SystemExit("Building kershaw needs Rust's cargo on the PATH; a built wheel does not.")
    command = "cargo build --release --locked --message-format=json-render-diagnostics"
    report = subprocess.check_output(command.split(), cwd=root, text=True)
    messages = [json.loads(line) for line in report.splitlines() if line.startswith("{")]
    files = [Path(name) for message in messages for name in message.get("filenames", [])]
    libraries = [file for file in files if file.name == "libkershaw.so"]
    if len(libraries) != 1:
        raise SystemExit(f"cargo should build one libkershaw.so, but it built {len(libraries)}.")
    return libraries[0]


def least_glibc(needs: str) -> int | None:
    """The x of the oldest glibc 2.x that meets the `needs`, as readelf lists them, if any does."""
    libraries = re.findall(r"\(NEEDED\).*\[(.*)\]", needs)
    if "libc.so.6" not in libraries or not all(map(EVERYWHERE.fullmatch, libraries)):
        return None
    least = OLDEST_GLIBC
    for version in re.findall(r"Name: (\S+) +Flags", needs):
        numbers = tuple(map(int, re.findall(r"\d+", version)))
        if version.startswith("GLIBC_2."):
            least = max(least, numbers[1])
        elif version == "GLIBC_ABI_DT_RELR":
            least = max(least, 36)
        elif not (version.startswith("GCC_") and numbers <= ITS_GCC):
            return None
    return least


def platform_of(library: Path) -> str:
    """The wheel's platform, from what the library itself needs and not from the building Python."""
    with library.open("rb") as file:
        header = file.read(20)
    machine = int.from_bytes(header[18:], "little" if header[5] == 1 else "big")
    processor = PROCESSORS.get((machine, header[5]), os.uname().machine)
    readelf = shlex.split(os.environ.get("READELF", "readelf"))
    command = [*readelf, "--wide", "--dynamic", "--version-info", str(library)]
    needs = subprocess.check_output(command, env={**os.environ, "LC_ALL": "C"}, text=True)
    glibc = least_glibc(needs)
    return f"manylinux_2_{glibc}_{processor}" if glibc else f"linux_{processor}"


def replace_file(source: Path, target: Path) -> None:
    """A running interpreter has the old file mapped, and would crash if that were written."""
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        Path(shutil.copy(source, folder)).replace(target)


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        library = Path(os.environ.get("KERSHAW_LIBRARY") or build_library(root)).resolve()
        if version == "editable":
            replace_file(library, root / "bindings/python/kershaw/libkershaw.so")
        else:
            build_data["force_include"][str(library)] = "kershaw/libkershaw.so"
            # It lasts as long as this hook, and so until the wheel is written.
            self.notices = tempfile.TemporaryDirectory()
            subprocess.run([root / "scripts/collect-notices.sh", self.notices.name], check=True)
            build_data["force_include"][self.notices.name] = "kershaw/notices"
        # The library knows nothing of Python, so one wheel serves every version of it.
        build_data.update(pure_python=False, tag=f"py3-none-{platform_of(library)}")

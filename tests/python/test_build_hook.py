"""Which library goes into a wheel, under which tag, and how an editable install gets it."""

import os
import platform
import re
import subprocess
from pathlib import Path

import build_hook
import pytest

MANIFEST = """
[package]
name = "kershaw"
version = "0.0.0"
edition = "2021"
[lib]
crate-type = ["cdylib"]
[workspace]
"""


def shared_library(path: Path, source: str, *flags: str) -> Path:
    command = ["cc", "-shared", "-fPIC", "-o", str(path), "-xc", "-", "-xnone", *flags]
    subprocess.run(command, input=source, text=True, check=True)
    return path


def test_the_library_is_the_one_that_cargo_has_just_built(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    for name in ("src/lib.rs", "target/release/libkershaw.so"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()
    (tmp_path / "Cargo.toml").write_text(MANIFEST)
    subprocess.run(["cargo", "generate-lockfile", "--offline"], cwd=tmp_path, check=True)
    host = re.findall(r"host: (.*)", subprocess.check_output(["rustc", "-vV"], text=True))[0]
    monkeypatch.setenv("CARGO_BUILD_TARGET", host)
    monkeypatch.delenv("CARGO_TARGET_DIR", raising=False)
    library = build_hook.build_library(tmp_path)
    assert library == tmp_path / "target" / host / "release/libkershaw.so"
    assert library.read_bytes().startswith(b"\x7fELF")


def test_a_reinstall_leaves_the_loaded_library_whole(tmp_path: Path) -> None:
    package = tmp_path / "bindings/python/kershaw"
    package.mkdir(parents=True)
    installed = package / "libkershaw.so"
    installed.write_bytes(b"loaded")
    hook = build_hook.LibraryHook(str(tmp_path), {}, None, None, "", "wheel")  # type: ignore[arg-type]
    with installed.open("rb") as loaded:
        hook.initialize("editable", {})
        assert loaded.read() == b"loaded"
    assert installed.read_bytes() == Path(os.environ["KERSHAW_LIBRARY"]).read_bytes()
    assert list(package.iterdir()) == [installed]


def test_the_tag_says_what_the_library_needs(tmp_path: Path) -> None:
    """By its manual page, getrandom came with glibc 2.25."""
    source = "#include <sys/random.h>\nlong f(void *to) { return getrandom(to, 1, 0); }"
    plain = shared_library(tmp_path / "libplain.so", source, "-fno-stack-protector")
    assert build_hook.platform_of(plain) == f"manylinux_2_25_{platform.machine()}"
    needy = shared_library(tmp_path / "libneedy.so", source, "-Wl,--no-as-needed", str(plain))
    assert build_hook.platform_of(needy) == f"linux_{platform.machine()}"


@pytest.mark.parametrize(
    ("library", "version", "least"),
    [
        ("libc.so.6", "GLIBC_2.2.5", 17),
        ("libc.so.6", "GLIBC_ABI_DT_RELR", 36),
        ("libc.so.6", "GLIBC_PRIVATE", None),
        ("libc.so.6", "GCC_12.0.0", None),
        ("libc.musl-x86_64.so.1", "GCC_3.0", None),
    ],
)
def test_no_tag_promises_too_much(library: str, version: str, least: int | None) -> None:
    needs = f"(NEEDED) Shared library: [{library}]\n Name: {version}  Flags: none"
    assert build_hook.least_glibc(needs) == least

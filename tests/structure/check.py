"""Checks the rules of docs/code.md on the Rust sources: sizes, layers, and no circles in scheme."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

MOST_LINES = 400

Module = tuple[str, ...]
Sources = dict[Module, str]


def read_sources(folder: Path) -> Sources:
    """Each module's text. The crate's root is the empty path."""
    sources = {}
    for file in folder.rglob("*.rs"):
        parts = file.relative_to(folder).with_suffix("").parts
        sources[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = file.read_text()
    return sources


def written_paths(text: str) -> Iterator[list[str]]:
    """Every path in the code, with the braces of `use` multiplied out."""
    prefixes: list[list[str]] = [[]]
    for token in re.findall(r"(?:\w+::)*\w+(?:::\{)?|[{}]", re.sub(r"//.*", "", text)):
        if token == "}":
            prefixes = prefixes[:-1] or [[]]
        elif token == "{":
            prefixes.append([])
        elif token.endswith("{"):
            prefixes.append(prefixes[-1] + token.split("::")[:-1])
        else:
            yield prefixes[-1] + token.split("::")


def imports(module: Module, sources: Sources) -> set[Module]:
    """The modules that this one declares or names, apart from its unit tests."""
    text = re.split(r"#\[cfg\(test\)\]\n(?:pub )?mod tests \{", sources[module])[0]
    text = re.sub(r"#\[cfg\(test\)\]\n(?:pub )?mod \w+;|pub\([^)]*\)", "", text)
    found = {(*module, name) for name in re.findall(r"\bmod (\w+);", text)}
    for path in written_paths(text):
        if path[0] in ("crate", "super"):
            target = () if path[0] == "crate" else module[: -path.count("super")]
            target += tuple(part for part in path if part not in ("crate", "super"))
            while target not in sources:
                target = target[:-1]
            found.add(target)
    return found - {module, ()}


def faults(sources: Sources) -> Iterator[str]:
    layers = re.findall(r"^mod (\w+);", sources[()], re.MULTILINE)
    graph = {module: imports(module, sources) for module in sources if module}
    for module, text in sorted(sources.items()):
        name, lines = "::".join(module), text.count("\n")
        if lines > MOST_LINES:
            yield f"{name} has {lines} lines; the most is {MOST_LINES}"
        for folder in sorted({target[0] for target in graph.get(module, ())}):
            if layers.index(folder) > layers.index(module[0]):
                yield f"{name} imports {folder}, which lies below it in lib.rs"
    try:
        TopologicalSorter({key: graph[key] for key in graph if key[0] == "scheme"}).prepare()
    except CycleError as error:
        yield "these import each other: " + ", ".join(map("::".join, error.args[1][1:]))


def check_that_faults_are_found() -> None:
    sound: Sources = {
        (): "mod grid;\nmod scheme;\n",
        ("grid",): "// crate::scheme\n",
        ("scheme",): "mod pass;\nmod tile;\n",
        ("scheme", "pass"): "use super::tile::Tile;\n",
        ("scheme", "tile"): "use crate::grid::{Mesh, Shape};\n",
    }
    assert not list(faults(sound))
    for module, text, words in [
        (("grid",), "\n" * (MOST_LINES + 1), "401 lines"),
        (("grid",), "use crate::{grid::Mesh, scheme::Tile};", "below it"),
        (("scheme", "tile"), "fn f() { super::pass::run() }", "each other"),
        (("scheme", "tile"), "use super::{Pass};", "each other"),
    ]:
        assert any(words in fault for fault in faults({**sound, module: text})), text


if __name__ == "__main__":
    check_that_faults_are_found()
    sys.exit("\n".join(faults(read_sources(Path(sys.argv[1])))) or None)

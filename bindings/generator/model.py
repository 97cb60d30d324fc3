"""The API as every language sees it: the header and the table, joined."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

from header import Constant, Function, Header
from table import Note, Row

NUMBERS = ("double", "int32_t", "int64_t")
TAGS = ("index", "flag", "inout", "borrowed", "miss", "shared")
OPTIONS = ("ranks", "returns", "internal", "long")
# Axes that stand for up to two: (cell, node), (layer, term), and (band, moment) three times.
POINT_AXES = ("basis", "new_basis", "state")
COMPOUND_AXES = ("layout", "gradient", *POINT_AXES)


class Role(Enum):
    HANDLE = auto()
    HANDLES = auto()
    NEW_HANDLE = auto()
    VALUE = auto()
    RESULT = auto()
    ARRAY = auto()
    COUNT = auto()
    TEXT = auto()
    CALLBACK = auto()
    CONTEXT = auto()


@dataclass
class Argument:
    name: str
    role: Role
    # A C number type, "void" for bytes, or the name of a handle or of a kind of callback.
    type: str
    direction: str
    note: Note
    # The family of its constants, such as "BASIS".
    family: str = ""
    # For a count that is not an axis: the array whose length it is.
    length_of: str = ""

    @property
    def axes(self) -> tuple[str, ...]:
        return self.note.axes

    @property
    def extent_names(self) -> list[str]:
        return re.findall(r"[A-Za-z_]\w*", " ".join(self.axes))

    @property
    def is_input(self) -> bool:
        return self.direction != "out"

    def has(self, tag: str) -> bool:
        return tag in self.note.tags


@dataclass
class Call:
    function: Function
    row: Row
    arguments: list[Argument]
    # The handle whose method or constructor it is, or "".
    owner: str
    # Each axis that only the arrays can tell, with the array that tells it.
    free_axes: dict[str, Argument] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.function.name

    @property
    def method(self) -> str:
        """Its name in a class."""
        name = self.name.removeprefix(self.owner + "_")
        return "copy_from" if name == "copy" else name

    @property
    def subject(self) -> Argument | None:
        """The handle that it is a method of."""
        first = self.arguments[0] if self.arguments else None
        return first if first and first.role is Role.HANDLE and first.type == self.owner else None

    @property
    def returns_code(self) -> bool:
        return self.function.returns == "int32_t"

    @property
    def is_long(self) -> bool:
        """Whether it runs until a goal is met, under the monitor."""
        return self.method.startswith(("advance", "solve")) or "long" in self.row.notes

    @property
    def record(self) -> str:
        """The name of the type that holds its outputs, if it has several."""
        named = self.row.notes.get("returns")
        return named.value if named else camel(self.name.replace("get_", ""))

    def of(self, *roles: Role) -> list[Argument]:
        return [argument for argument in self.arguments if argument.role in roles]

    def outputs(self) -> list[Argument]:
        """The numbers and arrays that it gives."""
        return [a for a in self.of(Role.RESULT, Role.ARRAY) if not a.is_input]

    def estimate(self) -> Argument | None:
        """The optional number that tells how far it got, also if it does not converge."""
        optional = (a for a in self.of(Role.RESULT) if a.note.optional and a.type == "double")
        return next(optional, None)

    def has_own_length(self, array: Argument) -> bool:
        return any(count.length_of == array.name for count in self.arguments)

    def is_told_by_shape(self, axis: str) -> bool:
        """Whether its array may be one column's or all columns', so that a length cannot tell."""
        return axis in self.free_axes and self.free_axes[axis].has("shared")

    def is_chosen(self, count: Argument) -> bool:
        """Whether no input tells this count, so that a caller who gets new arrays must give it."""
        return count.name in self.free_axes and not self.free_axes[count.name].is_input


@dataclass
class Api:
    header: Header
    calls: list[Call]
    families: dict[str, list[Constant]]
    # For each handle, the names that an axis may use, with the call and the output that give each.
    sizes: dict[str, dict[str, tuple[Call, Argument]]]

    def wrapped(self, owner: str | None = None) -> list[Call]:
        """The calls that get a wrapper of their own: all, or those of one owner."""
        public = [call for call in self.calls if "internal" not in call.row.notes]
        return [c for c in public if c.method != "destroy" and owner in (None, c.owner)]

    def limits(self) -> list[Constant]:
        return [constant for constant in self.header.constants if constant.name.startswith("MAX_")]


def camel(name: str) -> str:
    """SSPRK_10_4 is Ssprk10_4: an underscore stays only between two digits."""
    return re.sub(r"(?<!\d)_|_(?!\d)", "", "_".join(w.capitalize() for w in name.split("_")))


def enum_name(family: str) -> str:
    return "Code" if family == "ERROR" else camel(family)


def member(constant: Constant) -> str:
    return constant.name.split("_", 1)[-1]


def prefix(handle: str) -> str:
    """What the names of a handle's calls have after "kershaw_"."""
    return "" if handle == "solver" else handle + "_"


def _argument(c_type: str, name: str, note: Note, header: Header) -> Argument:
    base = re.sub(r"const|kershaw_|[* ]", "", c_type)
    direction = "in" if "*" not in c_type or c_type.startswith("const") else "out"
    if base in header.handles:
        if c_type.endswith("**"):
            return Argument(name, Role.NEW_HANDLE, base, "out", note)
        role = Role.HANDLES if c_type.count("*") == 2 else Role.HANDLE
        return Argument(name, role, base, "in" if direction == "in" else "in,out", note)
    if base.endswith("_callback"):
        return Argument(name, Role.CALLBACK, base.removesuffix("_callback"), "in", note)
    if name == "context":
        return Argument(name, Role.CONTEXT, base, "in", note)
    if base == "char":
        return Argument(name, Role.TEXT, base, "in", note)
    if base not in (*NUMBERS, "void"):
        raise ValueError(f"{name} has the type {c_type}, which no binding knows")
    role = Role.VALUE if "*" not in c_type else Role.ARRAY if note.axes else Role.RESULT
    return Argument(name, role, base, "in,out" if "inout" in note.tags else direction, note)


def directions(function: Function, header: Header, rows: dict[str, Row]) -> dict[str, str]:
    notes = rows[function.name].notes if function.name in rows else {}
    return {
        name: _argument(c_type, name, notes.get(name, Note()), header).direction
        for c_type, name in function.parameters
        if "*" in c_type
    }


def _call(function: Function, row: Row, header: Header, families: set[str]) -> Call:
    arguments = [_argument(t, n, row.notes.get(n, Note()), header) for t, n in function.parameters]
    if unknown := set(row.notes) - {argument.name for argument in arguments} - set(OPTIONS):
        raise ValueError(f"its row names {', '.join(sorted(unknown))}, which it does not take")
    axes = {axis for argument in arguments for axis in argument.axes} - set(COMPOUND_AXES)
    for index, argument in enumerate(arguments):
        before = arguments[index - 1] if index else None
        if unknown := set(argument.note.tags) - families - set(TAGS):
            raise ValueError(f"{argument.name} has the unknown tag {unknown.pop()}")
        if argument.role is Role.VALUE and argument.name in axes:
            argument.role = Role.COUNT
        elif argument.role is Role.VALUE and re.search(r"(\b|_)(len|bytes)(\b|_)", argument.name):
            if not before or not before.axes:
                raise ValueError(f"the array before {argument.name} needs its axes in the row")
            argument.role, argument.length_of = Role.COUNT, before.name
        elif argument.type == "int32_t" and not {"index", "flag"} & set(argument.note.tags):
            named = (*argument.note.tags, argument.name.removeprefix("new_").upper())
            argument.family = next((name for name in named if name in families), "")
            if not argument.family and argument.name in ("kind", "which"):
                raise ValueError(f"{argument.name} needs its family, as in {argument.name}:TALLY")
        if argument.role in (Role.RESULT, Role.HANDLES) and argument.is_input and not argument.axes:
            raise ValueError(f"{argument.name} needs its axes in the row")
        if argument.note.optional and argument.is_input and argument.role is not Role.CALLBACK:
            raise ValueError(f"{argument.name} is an input, and so cannot be optional")
    owners = [handle for handle in header.handles if function.name.startswith(handle + "_")]
    owners += [a.type for a in arguments if a.role in (Role.HANDLE, Role.NEW_HANDLE)]
    return Call(function, row, arguments, owners[0] if owners else "")


def _sizes(calls: list[Call], handle: str) -> dict[str, tuple[Call, Argument]]:
    sizes: dict[str, tuple[Call, Argument]] = {}
    for call in calls:
        results = call.of(Role.RESULT)
        reads = call.owner == handle and call.subject and call.subject.direction == "in"
        if reads and len(call.arguments) == len(results) + 1:
            for result in results:
                name = call.method.removeprefix("get_") if len(results) == 1 else result.name
                if result.type != "double" and not result.family:
                    sizes.setdefault(name, (call, result))
    return sizes


def _find_free_axes(call: Call, sizes: set[str]) -> None:
    counts = {count.name for count in call.of(Role.COUNT)}
    known = (sizes | {value.name for value in call.of(Role.VALUE)} | set(COMPOUND_AXES)) - counts
    arrays = call.of(Role.ARRAY, Role.HANDLES)
    for array in sorted(arrays, key=lambda array: not array.is_input):
        new = [a for a in array.axes if a.isidentifier() and a not in (*known, *call.free_axes)]
        if len(new) > 1 or (new and not array.is_input and new[0] not in counts):
            raise ValueError(f"nothing tells the extent {new[0]} of {array.name}")
        call.free_axes.update(dict.fromkeys(new, array))
    used = {name for array in arrays for name in array.extent_names}
    if unknown := used - known - set(call.free_axes):
        raise ValueError(f"nothing tells the extent {unknown.pop()}")


def join(header: Header, rows: dict[str, Row]) -> Api:
    families: dict[str, list[Constant]] = {}
    for constant in header.constants:
        family = "ERROR" if constant.name == "OK" else constant.name.split("_")[0]
        if family != "MAX":
            families.setdefault(family, []).append(constant)
    functions = {f.name: f for f in header.functions if not f.is_callback}
    if missing := [name for name in functions if name not in rows]:
        raise ValueError(f"bindings/calls.txt has no row for {', '.join(missing)}")
    if extra := [name for name in rows if name not in functions]:
        raise ValueError(f"the header lacks {', '.join(extra)}; run `make bindings`")
    name = ""
    try:
        calls = []
        for name, row in rows.items():
            calls.append(_call(functions[name], row, header, set(families)))
        sizes = {handle: _sizes(calls, handle) for handle in header.handles}
        for call in calls:
            name = call.name
            _find_free_axes(call, set(sizes[call.owner]) if call.subject else set())
    except ValueError as error:
        raise ValueError(f"kershaw_{name}: {error}") from None
    return Api(header, calls, families, sizes)

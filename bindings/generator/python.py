"""The generated modules of the Python package: declarations, constants and calls."""

from header import Function
from model import Api, Call, camel, enum_name, member, prefix
from python_wrapper import Wrapper, docstring, result_type
from text import block, fill, indented, listed, paragraph

CTYPES = {"double": "c_double", "int32_t": "c_int32", "int64_t": "c_int64", "void": "None"}
# The package's Handle class has these itself, since signals need the monitor too.
BY_HAND = ("set_monitor", "set_timed_monitor")


def _module(subject: str, lines: list[str]) -> str:
    head = [f'"""Written by `make bindings`: {subject}."""', "", "# fmt: off"]
    return block([*head, *lines]).rstrip() + "\n"


def _exports(names: list[str]) -> list[str]:
    return ["__all__ = [  # noqa: RUF022", *(f'    "{name}",' for name in names), "]"]


def _signature(function: Function) -> str:
    def ctype(c_type: str) -> str:
        if c_type == "const char *":
            return "c_char_p"
        return "c_void_p" if "*" in c_type else CTYPES.get(c_type, c_type.removeprefix("kershaw_"))

    return listed(map(ctype, [function.returns, *(c_type for c_type, _ in function.parameters)]))


def _declarations(api: Api) -> str:
    lines = ["from ctypes import CFUNCTYPE, c_char_p, c_double, c_int32, c_int64, c_void_p"]
    lines += ["from typing import Any", ""]
    functions = api.header.functions
    lines += [f"{f.name} = CFUNCTYPE({_signature(f)})" for f in functions if f.is_callback]
    lines += ["", "# The result, then the arguments.", "FUNCTIONS: dict[str, list[Any]] = {"]
    lines += [f'    "kershaw_{f.name}": [{_signature(f)}],' for f in functions if not f.is_callback]
    return _module("the functions of kershaw.h", [*lines, "}"])


def _constants(api: Api) -> str:
    names = [limit.name for limit in api.limits()] + list(map(enum_name, api.families))
    lines = ["from enum import IntEnum", "", *_exports(names), ""]
    lines += [f"{limit.name} = {limit.value}" for limit in api.limits()]
    for family, constants in api.families.items():
        lines += ["", "", f"class {enum_name(family)}(IntEnum):"]
        for constant in constants:
            lines += [
                *paragraph(constant.doc, "    #: "),
                f"    {member(constant)} = {constant.value}",
            ]
    return _module("the constants of kershaw.h", lines)


def _record(call: Call) -> list[str]:
    # A field may hide a method of tuple.
    fields = [
        f"    {a.name}: {result_type(a)}"
        + "  # type: ignore[assignment]" * (a.name in ("count", "index"))
        for a in call.outputs()
        if a.family != "ERROR"
    ]
    return [f"class {call.record}(NamedTuple):", *fields, "", ""] if len(fields) > 1 else []


def _initializer(api: Api, makers: list[Call]) -> list[str]:
    """Takes what `create` takes; an argument that only another constructor has chooses that one."""
    plain, *others = (Wrapper(api, call) for call in sorted(makers, key=lambda call: call.name))
    common = [argument.name for argument in plain.visible]
    parameters, body = plain.parameters(), []
    for other in others:
        extra = [argument for argument in other.visible if argument.name not in common]
        parameters += [f"{other.parameter(argument)} | None = None" for argument in extra]
        chosen = " and ".join(f"{argument.name} is not None" for argument in extra)
        forward = f"self._{other.call.method}({listed(a.name for a in other.visible)})"
        body += [f"if {chosen}:", f"    {forward}", "    return"]
    doc = docstring("\n\n".join(wrapper.call.function.doc for wrapper in (plain, *others)), api)
    body = [*doc, *body, f"self._create({listed(common)})"]
    return [f"def __init__({listed(['self', *parameters])}) -> None:", *indented(body, 4), ""]


def _class(api: Api, handle: str) -> list[str]:
    calls = [call for call in api.wrapped(handle) if call.method not in BY_HAND]
    body = [*docstring(api.header.handles[handle].removesuffix(" Opaque."), api), ""]
    body += [f'_PREFIX = "kershaw_{prefix(handle)}"', ""]
    body += _initializer(api, [call for call in calls if call.method.startswith("create")])
    body += [line for call in calls for line in (*Wrapper(api, call).definition(), "")]
    return [f"class {camel(handle)}(Handle):", *indented(body, 4), ""]


def _calls(api: Api) -> str:
    records = {call.record: lines for call in api.wrapped() if (lines := _record(call))}
    lines = [line for record in records.values() for line in record]
    lines += [line for handle in api.header.handles for line in _class(api, handle)]
    for call in api.wrapped(""):
        lines += [*Wrapper(api, call).definition(), "", ""]
    names = [*records, *map(camel, api.header.handles), *(call.name for call in api.wrapped(""))]
    imports = fill("python/imports.txt", constants=listed(sorted(map(enum_name, api.families))))
    head = [*imports.splitlines(), "", *_exports(names), "", ""]
    return _module("a wrapper for each call", head + lines)


def write(api: Api) -> dict[str, str]:
    return {
        "bindings/python/kershaw/_declarations.py": _declarations(api),
        "bindings/python/kershaw/_constants.py": _constants(api),
        "bindings/python/kershaw/_calls.py": _calls(api),
    }

"""One call's Python function or method."""

import re

from axes import Extents
from model import Api, Argument, Call, Role, camel, enum_name
from text import indented, listed, paragraph

BITS = {"int32_t": 32, "int64_t": 64}
# An input may also be one of numpy's numbers.
NUMBERS = {"float": "Real", "int": "Whole"}
DTYPES = {"double": "np.float64", "int32_t": "np.int32", "int64_t": "np.int64", "void": "np.uint8"}


def docstring(doc: str, api: Api) -> list[str]:
    """The header's words, with Python's names."""

    def constant(match: re.Match[str]) -> str:
        family, member = match[1] or "ERROR", match[2]
        return enum_name(family) + f".{member}" * bool(member)

    doc = re.sub(rf"(?:KERSHAW_({'|'.join(api.families)})|(?<!\w))_([A-Z0-9_]*)\b", constant, doc)
    doc = re.sub(r"\s*On failure `\*out` is NULL\.", "", doc).replace("NULL", "None")
    paragraphs = f'"""{doc.replace("kershaw_", "")}"""'.split("\n\n")
    lines = [line[8:] for text in paragraphs for line in (*paragraph(text, " " * 8), "")]
    return lines[:-1]


def _name(argument: Argument) -> str:
    return "other" if argument.name == "from" else argument.name


def _local(array: Argument) -> str:
    return "octets" if array.type == "void" and array.is_input else array.name


def _count(name: str) -> str:
    """Python has its own use for some of C's names."""
    return "length" if name in ("len", "bytes") else name


def result_type(argument: Argument) -> str:
    if argument.axes:
        dtype = "np.bool_" if argument.has("flag") else DTYPES[argument.type]
        return {"double": "Array", "void": "bytes"}.get(argument.type, f"NDArray[{dtype}]")
    if argument.family:
        return enum_name(argument.family)
    return "bool" if argument.has("flag") else "float" if argument.type == "double" else "int"


def _result(argument: Argument) -> str:
    name = argument.name
    if argument.type == "void":
        return f"{name}.tobytes()"
    if argument.axes:
        return f"convert.unboxed({name}{'.astype(np.bool_)' * argument.has('flag')})"
    is_plain = result_type(argument) in ("int", "float")
    return f"{name}.value" if is_plain else f"{result_type(argument)}({name}.value)"


class PythonExtents(Extents):
    def __init__(self, api: Api, call: Call) -> None:
        super().__init__(api, call)
        # The variables that the extents have used, with the getter of each.
        self.fetched: dict[str, str] = {}

    def size(self, name: str, getter: Call, result: Argument) -> str:
        variable = "own_" + getter.method.removeprefix("get_")
        self.fetched[variable] = getter.method
        return variable + f".{result.name}" * (len(getter.outputs()) > 1)

    def helper(self, name: str, *arguments: str) -> str:
        return f"*{name}({listed(arguments)})"

    def axis(self, axis: str) -> str:
        is_batch = axis == "points" and axis in self.call.free_axes
        return "*points" if is_batch else _count(super().axis(axis)).replace("/", "//")

    def shape(self, array: Argument, without: str = "") -> str:
        extents = self.of(array, without)
        if len(extents) == 1:
            return extents[0][1:] if extents[0].startswith("*") else f"({extents[0]},)"
        return f"({listed(extents)})"


class Wrapper:
    def __init__(self, api: Api, call: Call) -> None:
        self.api, self.call = api, call
        self.extents = PythonExtents(api, call)
        given = [
            a
            for a in call.arguments
            if a.is_input and a is not call.subject and a.role is not Role.CONTEXT
            if a.role is not Role.COUNT or call.is_chosen(a)
        ]
        self.visible = sorted(given, key=lambda argument: bool(self._default(argument)))
        self.inputs = [array for array in call.of(Role.ARRAY) if array.is_input]
        self.outputs = [
            a
            for a in call.of(Role.RESULT, Role.ARRAY)
            if a.direction != "in" and a.family != "ERROR"
        ]
        self.has_arrays = bool(call.of(Role.ARRAY, Role.HANDLES))

    def _laid_out(self, argument: Argument) -> Argument | None:
        """For a layout, the input whose axes tell it when it is not given."""
        arrays = (a for a in self.call.arguments if a.is_input and argument.name in a.axes)
        return next(arrays, None) if argument.family == "LAYOUT" else None

    def _default(self, argument: Argument) -> str:
        if self._laid_out(argument):
            return "None"
        defaults = {"basis": "Basis.DENSITY", "layout": "Layout.CELLS"} if self.call.subject else {}
        return argument.note.value or defaults.get(argument.name, "")

    def parameter(self, argument: Argument) -> str:
        annotation = {
            Role.HANDLE: camel(argument.type),
            Role.HANDLES: f"Iterable[{camel(argument.type)}]",
            Role.ARRAY: "bytes | bytearray | memoryview"
            if argument.type == "void"
            else "ArrayLike",
            Role.TEXT: "FilePath",
            Role.CALLBACK: f"{camel(argument.type)}Callback",
        }.get(argument.role) or result_type(argument) + " | str" * bool(argument.family)
        annotation = NUMBERS.get(annotation, annotation)
        default = self._default(argument)
        annotation += " | None" * (argument.note.optional or default == "None")
        return f"{_name(argument)}: {annotation}" + f" = {default}" * bool(default)

    def parameters(self) -> list[str]:
        progress = ["*", "progress: bool = False"] * self.call.is_long
        return [*map(self.parameter, self.visible), *progress]

    def _conversion(self, argument: Argument) -> str:
        name, bits = _name(argument), BITS.get(argument.type)
        named = f'"{name}", {name}'
        match argument.role:
            case Role.HANDLE:
                return f"convert.instance({named}, {camel(argument.type)})"
            case Role.HANDLES:
                return f'[convert.instance("an entry of {name}", s, Solver) for s in {name}]'
            case Role.TEXT:
                return f"convert.file_path({name})"
            case Role.ARRAY if bits:
                return f"convert.integers({named}, {bits})"
            case Role.ARRAY:
                return f"convert.reals({named})" + ".copy()" * argument.has("inout")
        if argument.family:
            return f"convert.constant({named}, {enum_name(argument.family)})"
        return f"convert.integer({named}, {bits})" if bits else f"convert.real({named})"

    def _prepare(self) -> list[str]:
        """Converts the arguments, checks the inputs' shapes and makes room for the outputs."""
        call, shape = self.call, self.extents.shape
        lines = [f'shapes = Shapes("kershaw_{call.name}")'] * self.has_arrays
        for argument in sorted(self.visible, key=lambda argument: bool(self._laid_out(argument))):
            if array := self._laid_out(argument):
                others = [axis for axis in array.axes if axis != argument.name]
                axes = f"len({shape(array, 'layout')})" if "basis" in others else str(len(others))
                lines.append(f"layout = layout_of(layout, {array.name}.ndim - {axes})")
            elif argument.type == "void":
                lines.append(f"octets = convert.octets({argument.name})")
            elif argument.role is not Role.CALLBACK:
                lines.append(f"{_name(argument)} = {self._conversion(argument)}")
        for axis, array in call.free_axes.items():
            if call.is_told_by_shape(axis):
                lines.append(f"{axis} = last_extent({array.name})")
            elif array.role is Role.ARRAY and array.is_input:
                measure = "batch_axes" if axis == "points" else "quotient"
                lines.append(f"{_count(axis)} = {measure}({_local(array)}, {shape(array, axis)})")
            elif array.role is Role.HANDLES:
                lines.append(f"{_count(axis)} = len({array.name})")
        for array in self.inputs:
            check = "check_shared" if array.has("shared") else "check"
            lines.append(f'shapes.{check}("{array.name}", {_local(array)}, {shape(array)})')
        for output in self.outputs:
            if not output.axes:
                start = "inf" * (output is call.estimate())
                lines.append(f"{output.name} = c_{output.type.removesuffix('_t')}({start})")
            elif not output.is_input:
                lines.append(f"{output.name} = shapes.room({shape(output)}, {DTYPES[output.type]})")
        return lines

    def _actual(self, argument: Argument) -> str:
        name = _name(argument)
        match argument.role:
            case Role.HANDLE:
                return f"{'self' if argument is self.call.subject else name}._pointer"
            case Role.HANDLES:
                return "handles"
            case Role.ARRAY:
                # A plain address, since ctypes would rename an exception raised while it converts.
                return "codes" if argument.family == "ERROR" else f"{_local(argument)}.ctypes.data"
            case Role.RESULT | Role.NEW_HANDLE:
                return f"byref({name})"
            case Role.COUNT:
                lengths = (a for a in self.call.arguments if a.name == argument.length_of)
                count = next((f"{_local(array)}.size" for array in lengths), _count(name))
                return f"shapes.count({'prod(points)' if count == 'points' else count})"
            case Role.CALLBACK:
                adapter = f'ADAPTERS["{argument.type}"]'
                return f"{adapter} if {name} is not None else type({adapter})()"
        return name

    def _invocation(self) -> list[str]:
        call = self.call
        c_call = f"c.kershaw_{call.name}({listed(map(self._actual, call.arguments))})"
        shapes = "shapes" if self.has_arrays else "None"
        sources = [_name(a) for a in call.of(Role.HANDLE) if a is not call.subject]
        for callback in call.of(Role.CALLBACK):
            return [f"self._attach(Context({callback.name}), lambda context: {c_call}, {shapes})"]
        for solvers in call.of(Role.HANDLES):
            run = f"lambda handles, codes: {c_call}, threads, progress, shapes"
            return [f'run_many("{call.name}", {solvers.name}, {run})']
        checked = f"check({c_call}{', shapes' * self.has_arrays})"
        for made in call.of(Role.NEW_HANDLE):
            return [f"{made.name} = Pointer()", checked, self._adoption(made, sources)]
        if not call.subject or (call.subject.direction == "in" and not call.is_long):
            return [checked]
        estimate = call.estimate()
        attempt = (
            f"lambda: failure_of({c_call}, {shapes}{f', {estimate.name}' if estimate else ''})"
        )
        if call.is_long:
            span = ", self.get_time(), t" * any(a.name == "t" for a in self.visible)
            bar = f'Progress("{call.method}"{span}) if progress else None'
            return [f"Watch({bar}).run({attempt})"]
        is_quick = call.method.startswith(("set_", "reset_", "copy_"))
        lines = [f"Watch().run({attempt}{', self._has_callbacks()' * is_quick})"]
        return lines + [f"self._inherit({listed(sources)})"] * bool(sources)

    def _adoption(self, made: Argument, sources: list[str]) -> str:
        if self.call.method.startswith("create"):
            return f"self._own({listed([made.name, *sources])})"
        kind = self._made_class(made)
        if made.has("borrowed"):
            return f"return {kind}.__new__({kind})._borrow({made.name}, self)"
        sources = ["self"] * bool(self.call.subject) + sources
        return f"return {kind}.__new__({kind})._own({listed([made.name, *sources])})"

    def _made_class(self, made: Argument) -> str:
        if made.type != self.call.owner:
            return camel(made.type)
        return "type(self)" if self.call.subject else "cls"

    def _returns(self) -> tuple[str, list[str]]:
        call = self.call
        if call.method.startswith("create"):
            return "None", []
        for made in call.of(Role.NEW_HANDLE):
            return "Self" if made.type == call.owner else camel(made.type), []
        results = listed(map(_result, self.outputs))
        if len(self.outputs) > 1:
            return call.record, [f"return {call.record}({results})"]
        return (result_type(self.outputs[0]), [f"return {results}"]) if results else ("None", [])

    def definition(self) -> list[str]:
        call, body = self.call, self._prepare()
        returns, ending = self._returns()
        if call.returns_code:
            estimates = (_result(output) for output in self.outputs if output.has("miss"))
            warnings = [f"warn_of_miss({estimate}, tolerance)" for estimate in estimates]
            body += self._invocation() + warnings + ending
        else:
            value = f"c.kershaw_{call.name}({listed(map(_name, call.arguments))})"
            returns = "int" if call.function.returns in BITS else "str"
            body += [
                f"return int({value})" if returns == "int" else f'return str({value}, "utf-8")'
            ]
        body = [f"{name} = self.{getter}()" for name, getter in self.extents.fetched.items()] + body
        is_constructor = call.method.startswith("create")
        is_static = bool(call.owner) and not call.subject and not is_constructor
        first = ["cls" if is_static else "self"] * bool(call.owner)
        head = f"def {'_' * is_constructor}{call.method}({listed(first + self.parameters())})"
        doc = [] if is_constructor else docstring(call.function.doc, self.api)
        return ["@classmethod"] * is_static + [f"{head} -> {returns}:", *indented(doc + body, 4)]

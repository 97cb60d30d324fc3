"""One call's C++ functions: the one on the caller's arrays, and the forms that lean on it."""

import textwrap

from axes import Extents
from model import Api, Argument, Call, Role, camel, enum_name
from text import PARTS, WIDTH, indented, listed

NUMBERS = {
    "double": "double",
    "int32_t": "std::int32_t",
    "int64_t": "std::int64_t",
    "void": "std::byte",
}
INFINITY = "std::numeric_limits<double>::infinity()"


def element_type(argument: Argument) -> str:
    return enum_name(argument.family) if argument.family else NUMBERS[argument.type]


def result_type(argument: Argument) -> str:
    return "bool" if argument.has("flag") else element_type(argument)


def _parameter(argument: Argument) -> str:
    name, const = argument.name, "const " * (argument.direction == "in")
    match argument.role:
        case Role.HANDLE:
            return f"{const}{camel(argument.type)} &{name}"
        case Role.HANDLES:
            return f"Span<Solver *const> {name}"
        case Role.TEXT:
            return f"const std::string &{name}"
        case Role.CALLBACK:
            return f"const {camel(argument.type)}Callback &{name}"
        case Role.ARRAY:
            span = f"Span<{const}{element_type(argument)}>"
            return (
                f"{('Input' if const else 'Output') if argument.type == 'double' else span} {name}"
            )
    default = argument.note.value and " = " + argument.note.value.replace("inf", INFINITY)
    return f"{result_type(argument)} {name}{default}"


def _from_c(result: Argument) -> str:
    if result.family:
        return f"static_cast<{element_type(result)}>({result.name})"
    return result.name + " != 0" * result.has("flag")


def _function(head: str, body: list[str]) -> list[str]:
    return [head + " {", *indented(body, 4), "}"]


def _lambda(start: str, parameters: str, result: str) -> list[str]:
    if len(line := f"{start}[&]{parameters} {{ return {result}; }});") <= WIDTH - 8:
        return [line]
    return [f"{start}[&]{parameters} {{", f"    return {result};", "});"]


class CppExtents(Extents):
    def size(self, name: str, getter: Call, result: Argument) -> str:
        return f"{getter.method}()" + f".{result.name}" * (len(getter.outputs()) > 1)

    def helper(self, name: str, *arguments: str) -> str:
        return f"detail::{name}({listed(arguments)})"

    def length(self, array: Argument, without: str = "") -> str:
        extents = self.of(array, without)
        return extents[0] if len(extents) == 1 else f"detail::product({{{listed(extents)}}})"


class Wrapper:
    def __init__(self, api: Api, call: Call) -> None:
        self.call = call
        self.extents = CppExtents(api, call)
        hidden = (Role.RESULT, Role.NEW_HANDLE, Role.CONTEXT)
        self.visible = [
            a
            for a in call.arguments
            if a is not call.subject and a.role not in hidden
            if a.role is not Role.COUNT or call.is_chosen(a) or call.is_told_by_shape(a.name)
        ]
        self.inputs = [a for a in self.visible if a.is_input]
        self.filled = [a for a in call.outputs() if a.axes]
        self.results = call.of(Role.RESULT)

    def _head(self, returns: str, parameters: list[str]) -> str:
        call = self.call
        is_query = returns != "void" and not call.is_long
        lead = "inline " if not call.owner else "" if call.subject else "static "
        const = " const" * bool(call.subject and call.subject.direction == "in")
        returns += "" if returns.endswith("*") else " "
        head = f"{lead}{returns}{call.method}({listed(parameters)}){const}"
        return "[[nodiscard]] " * is_query + head

    def _free_axes(self, users: list[Argument]) -> list[str]:
        """Declares those that the inputs tell and that the users need, directly or not."""
        lines: list[str] = []
        for axis, array in reversed(self.call.free_axes.items()):
            is_told = array.is_input and not self.call.is_told_by_shape(axis)
            if is_told and any(axis in (user.name, *user.extent_names) for user in users):
                users, value = [*users, array], f"detail::len({array.name})"
                if len(array.axes) > 1:
                    rest = self.extents.length(array, axis)
                    value = f'detail::quotient(__func__, "{array.name}", {value}, "{axis}", {rest})'
                lines.insert(0, f"const std::int64_t {axis} = {value};")
        return lines

    def _measure(self) -> list[str]:
        """Takes the free axes from the inputs, and checks the lengths that C does not see."""
        call = self.call
        telling = [array for array in call.free_axes.values() if array.is_input]
        arrays = [array for array in call.of(Role.ARRAY) if array not in telling]
        shapes = [array.axes for array in arrays if not call.has_own_length(array)]
        unseen = [array for array in arrays if array.axes in shapes]
        return self._free_axes(unseen + call.of(Role.COUNT)) + [
            f"if (!{array.name}.empty()) " * array.note.optional
            + f'detail::check_length(__func__, "{array.name}", detail::len({array.name}), '
            + f"{self.extents.length(array)});"
            for array in unseen
        ]

    def _actual(self, argument: Argument) -> str:
        name = argument.name
        match argument.role:
            case Role.HANDLE:
                return "handle()" if argument is self.call.subject else f"{name}.handle()"
            case Role.HANDLES:
                return "handles"
            case Role.ARRAY if argument.family == "ERROR":
                return "outcomes"
            case Role.ARRAY:
                return (
                    f"detail::data_or_null({name})" if argument.note.optional else f"{name}.data()"
                )
            case Role.COUNT if argument.length_of:
                return f"detail::len({argument.length_of})"
            case Role.COUNT if argument.type == "int32_t":
                return f"detail::saturated({name})"
            case Role.RESULT:
                return f"&{name}"
            case Role.TEXT:
                return f"detail::c_path({name})"
            case Role.CALLBACK:
                return "adapter"
        return f"detail::raw({name})" if argument.family else name

    def _c_call(self) -> str:
        return f"kershaw_{self.call.name}({listed(map(self._actual, self.call.arguments))})"

    def _inheritance(self, heir: str) -> list[str]:
        sources = [a for a in self.call.of(Role.HANDLE) if heir or a is not self.call.subject]
        return [f"{heir}inherit({'*this' if a is self.call.subject else a.name});" for a in sources]

    def _maker(self, made: Argument) -> list[str]:
        name, parameters = camel(made.type), list(map(_parameter, self.visible))
        out = f"(kershaw_{made.type} **{made.name})"
        if self.call.method.startswith("create"):
            body = self._measure() + _lambda("adopt(", out, self._c_call()) + self._inheritance("")
            return _function(f"{name}({listed(parameters)})", body)
        start = f"auto made = detail::Access::adopted<{name}>("
        body = self._measure() + _lambda(start, out, self._c_call())
        if made.has("borrowed"):
            body[-1] = body[-1].removesuffix(");") + ", state_);"
        else:
            body += self._inheritance("made.")
        return _function(self._head(name, parameters), [*body, "return made;"])

    def _invocation(self) -> list[str]:
        call, c_call = self.call, self._c_call()
        if estimate := call.estimate():
            c_call = f"detail::unless_unconverged({c_call}, {estimate.name})"
        for callback in call.of(Role.CALLBACK):
            adapter = f"detail::Adapters::{callback.type}"
            start = f"detail::Adapters::attach(state_, {callback.name}, {adapter}, "
            return _lambda(
                start, f"(kershaw_{callback.type}_callback adapter, void *context)", c_call
            )
        for solvers in call.of(Role.HANDLES):
            codes = next((a.name for a in self.filled if a.family == "ERROR"), "")
            start = f"detail::run_many({solvers.name}, {codes or '{}'}, "
            return _lambda(start, f"(auto *handles, auto *{'outcomes' * bool(codes)})", c_call)
        if call.subject and (call.subject.direction != "in" or call.is_long):
            return _lambda("watched(", "", c_call) + self._inheritance("")
        return [f"check({c_call});"]

    def _span_parameters(self) -> list[str]:
        parameters = list(map(_parameter, self.visible))
        for index, argument in reversed(list(enumerate(self.visible))):
            if not (argument.role is Role.ARRAY and argument.note.optional):
                break
            parameters[index] += " = {}" * bool(self.call.of(Role.HANDLES))
        return parameters

    def _returning(
        self, outputs: list[Argument], parameters: list[str], body: list[str]
    ) -> list[str]:
        scalars = [
            f"{NUMBERS[a.type]} {a.name} = {INFINITY if a is self.call.estimate() else 0};"
            for a in outputs
            if not a.axes
        ]
        values = [a.name if a.axes else _from_c(a) for a in outputs]
        if len(outputs) > 1:
            moved = (
                f"std::move({v})" if a.axes else v for a, v in zip(outputs, values, strict=True)
            )
            returns, body = self.call.record, [*body, f"return {{{listed(moved)}}};"]
        elif outputs:
            only, body = outputs[0], [*body, f"return {values[0]};"]
            returns = f"std::vector<{element_type(only)}>" if only.axes else result_type(only)
        else:
            returns = "void"
        return _function(self._head(returns, parameters), scalars + body)

    def _on_spans(self) -> list[str]:
        by_hand = PARTS / f"cpp/{self.call.name}.hpp"
        if by_hand.exists():
            return textwrap.dedent(by_hand.read_text()).splitlines()
        body = self._measure() + self._invocation()
        return self._returning(self.results, self._span_parameters(), body)

    def _with_vectors(self) -> list[str]:
        call, body = self.call, self._free_axes(self.filled)
        if "points" in call.free_axes and any(map(call.is_chosen, call.of(Role.COUNT))):
            probe = listed("{}" if a.axes else a.name for a in self.visible)
            body += ["// With no points first, so that a wild count is refused and not allocated."]
            body += [f"{call.method}({probe});"]
        for array in self.filled:
            room = f"detail::room<{element_type(array)}>({self.extents.length(array)})"
            body.append(f"auto {array.name} = {room};")
        forward = f"{call.method}({listed(a.name for a in self.visible)});"
        if self.results:
            body += [line for line in self._measure() if line not in body] + self._invocation()
        else:
            body.append(forward)
        return self._returning(call.outputs(), list(map(_parameter, self.inputs)), body)

    def _for_any_range(self, solvers: Argument) -> list[str]:
        parameters = [
            f"Range &&{a.name}" if a is solvers else parameter
            for a, parameter in zip(self.visible, self._span_parameters(), strict=True)
        ]
        actuals = [
            "Span<Solver *const>(pointers)" if a is solvers else a.name for a in self.visible
        ]
        body = [f"const auto pointers = detail::pointers_to({solvers.name});"]
        body += [f"{self.call.method}({listed(actuals)});"]
        template = "template <class Range, class = decltype(std::begin(std::declval<Range &>()))>"
        return [template, *_function(f"void {self.call.method}({listed(parameters)})", body)]

    def _or_throw(self, estimate: Argument) -> list[str]:
        """The form that does not ask for the estimate, so that a miss is an error."""
        call = self.call
        c_call = self._c_call().replace(f"&{estimate.name}", "nullptr")
        head = f"void {call.method}_or_throw({listed(map(_parameter, self.visible))})"
        body = self._measure() + _lambda("watched(", "", f"detail::unless_unconverged({c_call})")
        doc = f"/// A miss of the tolerance throws NotConverged; {call.method} only returns it."
        return [doc, *_function(head, body)]

    def forms(self) -> list[str]:
        call = self.call
        if not call.returns_code:
            returns = NUMBERS.get(call.function.returns, call.function.returns)
            head = self._head(returns, list(map(_parameter, self.visible)))
            return _function(head + " noexcept", [f"return {self._c_call()};"])
        for made in call.of(Role.NEW_HANDLE):
            return self._maker(made)
        # The form on spans returns the numbers, and there is a type only for all outputs together.
        lines = [] if self.filled and len(self.results) > 1 else self._on_spans()
        for solvers in call.of(Role.HANDLES):
            return lines + self._for_any_range(solvers)
        if self.filled:
            lines += self._with_vectors()
        if (estimate := call.estimate()) and estimate.has("miss"):
            lines += self._or_throw(estimate)
        signature = [(a.family, a.axes, a.direction) for a in self.visible]
        if signature == [("LAYOUT", (), "in"), ("", ("layout",), "in")]:
            uniform = [f"{call.method}(Layout::Uniform, {{value}});"]
            lines += _function(self._head("void", ["double value"]), uniform)
        return lines

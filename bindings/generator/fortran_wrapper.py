"""One call's Fortran subroutines: the one that does the work, and one for each set of ranks."""

from dataclasses import dataclass, field

from axes import Extents
from model import COMPOUND_AXES, POINT_AXES, Api, Argument, Call, Role
from text import indented, listed

C_TYPES = {
    "double": "real(dp)",
    "int32_t": "integer(i32)",
    "int64_t": "integer(i64)",
    "void": "integer(i8)",
}
STATUS = "integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg"


def subroutine_name(call: Call) -> str:
    return f"kershaw_{call.name}"


def _handle(argument: Argument) -> str:
    return f"{argument.type}_pointer({argument.name})"


def _is_wide(argument: Argument) -> bool:
    """Whether it comes as int32 and as int64. Cells and indices always fit a default integer, and
    a generic name cannot tell optional arguments apart."""
    is_small = argument.name == "cells" or argument.has("index") or argument.note.optional
    return (
        argument.role in (Role.VALUE, Role.RESULT) and argument.type == "int64_t" and not is_small
    )


def _from_c(argument: Argument, value: str) -> str:
    if argument.type == "double":
        return value
    return (
        f"{value} /= 0" if argument.has("flag") else f"int({value}){' + 1' * argument.has('index')}"
    )


def _to_c(argument: Argument, value: str) -> str:
    if argument.has("flag"):
        return f"merge(1_i32, 0_i32, {value})"
    converted = {"int32_t": f"narrow({value})", "int64_t": f"int({value}, i64)"}
    return converted.get(argument.type, value) + " - 1_i32" * argument.has("index")


class FortranExtents(Extents):
    def size(self, name: str, getter: Call, result: Argument) -> str:
        return f"{self.call.owner}_{name}({_handle(self.call.arguments[0])})"

    def helper(self, name: str, *arguments: str) -> str:
        return f"{name}({listed(arguments)})"

    def array(self, array: Argument, without: str = "") -> str:
        return f"[integer(i64) :: {listed(reversed(self.of(array, without))) or 1}]"


@dataclass
class Body:
    """What the arguments contribute to a subroutine."""

    locals: list[str] = field(default_factory=list)
    before: list[str] = field(default_factory=list)
    actuals: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)

    def assign_each(self, array: str, value: str) -> None:
        """A loop, since an elemental function cannot be recursive, which threads need."""
        if "integer(i64) :: entry" not in self.locals:
            self.locals.append("integer(i64) :: entry")
        loop = f"do entry = 1, size({array}, kind=i64)"
        self.before += [loop, f"  {array}(entry) = {value}", "end do"]


def _unless_absent(output: Argument, copy: str, is_wanted: str, body: Body) -> str:
    """The library must see that an estimate was left out, so that it can refuse a miss."""
    if not output.has("miss"):
        return copy
    pointer = f"{output.name}_at"
    body.locals.append(f"type(c_ptr) :: {pointer}")
    body.before += [f"{pointer} = c_null_ptr", f"if ({is_wanted}) {pointer} = c_loc({copy})"]
    return pointer


class Wrapper:
    def __init__(self, api: Api, call: Call) -> None:
        self.call = call
        self.extents = FortranExtents(api, call)
        self.visible = [a for a in call.arguments if a.role is not Role.COUNT]
        self.ranks = self._ranks()
        self.any_rank = {name for ranks in self.ranks for name, r in ranks.items() if r != 1}
        self.checked = [array for array in call.of(Role.ARRAY) if self._needs_check(array)]

    def _ranks(self) -> list[dict[str, int]]:
        arrays = self.call.of(Role.ARRAY)
        names = [array.name for array in arrays]
        if note := self.call.row.notes.get("ranks"):
            return [dict(zip(names, map(int, r), strict=True)) for r in note.value.split(",")]
        full = [
            1 if array.note.optional else sum(1 + (axis in COMPOUND_AXES) for axis in array.axes)
            for array in arrays
        ]
        may_be_scalar = len(arrays) == 1 and arrays[0].direction == "in"
        lowest = 0 if may_be_scalar and set(arrays[0].axes) <= {"layout", "basis"} else 1
        return [
            {name: min(rank, most) for name, most in zip(names, full, strict=True)}
            for rank in range(lowest, max(full, default=1) + 1)
        ]

    def _needs_check(self, array: Argument) -> bool:
        if array.name in self.any_rank:
            return True
        tells_its_axis = len(array.axes) == 1 and self.call.free_axes.get(array.axes[0]) is array
        return not tells_its_axis and not self.call.has_own_length(array)

    def _shape(self, array: Argument) -> str:
        return f"{array.name}_shape" if array.name in self.any_rank else f"shape({array.name}, i64)"

    def _size(self, array: Argument) -> str:
        return f"product({self._shape(array)})"

    def _declaration(self, argument: Argument, kind: str, bounds: str) -> str:
        role, name = argument.role, argument.name
        optional = ", optional" * argument.note.optional
        if role is Role.CALLBACK:
            return f"procedure(kershaw_{argument.type}_callback){optional} :: {name}"
        if role is Role.CONTEXT:
            return f"class(*), intent(inout), target, optional :: {name}"
        if role in (Role.HANDLE, Role.HANDLES, Role.NEW_HANDLE):
            base = f"type(kershaw_{argument.type})"
        elif role is Role.TEXT or argument.has("flag"):
            base = "character(*)" if role is Role.TEXT else "logical"
        elif _is_wide(argument):
            base = f"integer({kind})"
        else:
            base = "integer" if argument.type.startswith("int") else C_TYPES[argument.type]
        # An array keeps its values when the call is refused.
        intent = "inout" if argument.axes and not argument.is_input else argument.direction
        return f"{base}, intent({intent.replace(',', '')}){optional} :: {name}{bounds}"

    def _measure(self, body: Body) -> None:
        """Takes the free axes from the arrays, and checks the shapes."""
        for axis, array in self.call.free_axes.items():
            given, others = self._shape(array), f"product({self.extents.array(array, axis)})"
            if axis == "points" and array.axes[0] == axis:
                body.locals.append("integer(i64) :: points(2)")
                body.before.append(f"points = batch_axes({given}, {others})")
                continue
            body.locals.append(f"integer(i64) :: {axis}")
            if len(array.axes) == 1:
                body.before.append(f"{axis} = {self._size(array)}")
            elif (array.has("shared") or not array.is_input) and array.axes[-1] == axis:
                body.before.append(f"{axis} = {given}(1)")
            else:
                body.before.append(f"{axis} = quotient({self._size(array)}, {others})")
        for array in self.checked:
            banded = ", banded=.true." * bool(self.call.subject and array.axes[-1] in POINT_AXES)
            shapes = f"{self._shape(array)}, {self.extents.array(array)}"
            if array.has("shared"):
                shapes = f"{self._shape(array)}, one_or_all({shapes})"
            condition = f"if (present({array.name})) " * array.note.optional
            body.before.append(f'{condition}call check(arrays, "{array.name}", {shapes}{banded})')
        if self.checked:
            body.locals.append("type(verdict) :: arrays")

    def _pass_count(self, count: Argument) -> str:
        if count.length_of:
            array = next(a for a in self.call.arguments if a.name == count.length_of)
            value = f"size({array.name}_c, kind=i64)" if array.note.optional else self._size(array)
        else:
            is_batch = count.name == "points" == self.call.free_axes[count.name].axes[0]
            value = "product(points)" if is_batch else count.name
        value = f"counted(arrays, {value})" if self.checked else value
        return value if count.type == "int64_t" else f"saturated({value})"

    def _pass_array(self, array: Argument, body: Body) -> str:
        name, copy = array.name, f"{array.name}_c"
        if array.type in ("double", "void") and not array.note.optional:
            return name
        whole = f"{name}(:{self._size(array)})" if name in self.any_rank else name
        target = ", target" * array.has("miss")
        body.locals.append(f"{C_TYPES[array.type]}, allocatable{target} :: {copy}(:)")
        size = f"product({self.extents.array(array)})" if array.note.optional else self._size(array)
        body.before.append(f"allocate({copy}({size}))")
        given = f"present({name})"
        if array.is_input:
            body.assign_each(copy, _to_c(array, f"{name}(entry)"))
        elif array.type == "double":
            fits = f"if ({given}) then; if (size({name}) == size({copy}))"
            body.before.append(f"{fits} {copy}(:) = {name}; end if")
            body.after.append(f"{fits} {name} = {copy}; end if")
        else:
            answered = f"{given} .and. " * array.note.optional + f"any({copy} /= UNANSWERED)"
            body.before.append(f"{copy}(:) = UNANSWERED")
            body.after.append(f"if ({answered}) {whole} = {_from_c(array, copy)}")
        return _unless_absent(array, copy, f"{given} .and. size({copy}) > 0", body)

    def _pass_result(self, result: Argument, kind: str, body: Body) -> str:
        name, copy = result.name, f"{result.name}_c"
        is_as_in_c = result.type == "double" or (_is_wide(result) and kind == "i64")
        if is_as_in_c and not result.note.optional:
            return name
        target = ", target" * result.has("miss")
        body.locals.append(f"{C_TYPES[result.type]}{target} :: {copy}")
        body.before.append(f"{copy} = {f'huge({copy})' if result.type == 'double' else 0}")
        store = f"{name} = {copy if is_as_in_c else _from_c(result, copy)}"
        if _is_wide(result) and not is_as_in_c:
            store = f'call store_count("kershaw_{self.call.name}", {copy}, {name}, stat, errmsg)'
        body.after.append(f"if (present({name})) " * result.note.optional + store)
        return _unless_absent(result, copy, f"present({name})", body)

    def _pass(self, argument: Argument, kind: str, body: Body) -> str:
        name = argument.name
        match argument.role:
            case Role.HANDLE:
                return _handle(argument)
            case Role.HANDLES:
                body.locals.append(f"type(c_ptr), allocatable :: {name}_c(:)")
                body.before += [f"allocate({name}_c(size({name})))"]
                body.assign_each(f"{name}_c", f"{argument.type}_pointer({name}(entry))")
                return f"{name}_c"
            case Role.NEW_HANDLE:
                if argument.has("borrowed"):
                    body.after.append(f"{name}%loan = c_find_loan({name}%handle)")
                return f"{name}%handle"
            case Role.COUNT:
                return self._pass_count(argument)
            case Role.ARRAY:
                return self._pass_array(argument, body)
            case Role.RESULT:
                return self._pass_result(argument, kind, body)
            case Role.TEXT:
                return f"trim({name}) // c_null_char"
            case Role.CALLBACK:
                body.locals.append("type(c_ptr) :: carrier; type(c_funptr) :: adapter")
                body.before.append(f"carrier = new_hook(context, {argument.type}={name})")
                body.before.append(f"adapter = c_funloc(call_{argument.type})")
                if argument.note.optional:
                    body.before.append(f"if (.not. present({name})) adapter = c_null_funptr")
                body.after.append("call free_when_unused(carrier)")
                return "adapter"
            case Role.CONTEXT:
                return "carrier"
        return _to_c(argument, name)

    def _subroutine(self, name: str, dummies: list[str], lines: list[str]) -> list[str]:
        head = f"recursive subroutine {name}({listed([*dummies, 'stat', 'errmsg'])})"
        return [head, *indented(lines, 2), "end subroutine", ""]

    def _worker(self, name: str, kind: str) -> list[str]:
        body, dummies, declarations = Body(), [], []
        for argument in self.visible:
            any_rank = argument.name in self.any_rank
            bounds = "(*)" if any_rank else "(:)" * bool(argument.axes)
            dummies += [argument.name] + [self._shape(argument)] * any_rank
            declarations.append(self._declaration(argument, kind, bounds))
            declarations += [f"integer(i64), intent(in) :: {self._shape(argument)}(:)"] * any_rank
        self._measure(body)
        actuals = listed([self._pass(argument, kind, body) for argument in self.call.arguments])
        code = f"c_{self.call.name}({actuals})"
        if self.checked:
            report = f'call report_shapes({code}, "kershaw_{self.call.name}", arrays, stat, errmsg)'
        else:
            report = f"call report({code}, stat, errmsg)"
        lines = [*declarations, STATUS, *body.locals, *body.before, report, *body.after]
        return self._subroutine(name, dummies, lines)

    def _specific(self, name: str, worker: str, kind: str, ranks: dict[str, int]) -> list[str]:
        body, declarations = Body(), []
        for argument in self.visible:
            own, rank = argument.name, ranks.get(argument.name, len(argument.axes))
            bounds = f"({','.join(':' * rank)})" if rank else ""
            declarations.append(self._declaration(argument, kind, bounds))
            if own not in self.any_rank:
                body.actuals.append(own)
            elif rank:
                body.actuals += [own, f"shape({own}, i64)"]
            elif argument.is_input:
                body.actuals += [f"[{own}]", "SCALAR"]
            else:
                body.locals.append(f"{declarations[-1].split(',')[0]} :: {own}_array(1)")
                body.before.append(f"{own}_array = {own}")
                body.actuals += [f"{own}_array", "SCALAR"]
                body.after.append(f"{own} = {own}_array(1)")
        forward = f"call {worker}({listed(body.actuals)}, stat, errmsg)"
        lines = [*declarations, STATUS, *body.locals, *body.before, forward, *body.after]
        return self._subroutine(name, [argument.name for argument in self.visible], lines)

    def procedures(self) -> tuple[list[str], list[str]]:
        """The names of the specifics, if the call is generic, and the source."""
        kinds = ["i64", "i32"] if any(map(_is_wide, self.visible)) else [""]
        if kinds == [""] and not self.any_rank:
            return [], self._worker(subroutine_name(self.call), "")
        specifics, lines = [], []
        for kind in kinds:
            stem = self.call.name + f"_{kind}" * bool(kind)
            worker = f"{stem}_any_rank" if self.any_rank else stem
            lines += self._worker(worker, kind)
            for ranks in self.ranks if self.any_rank else []:
                specifics.append(f"{stem}_{''.join(map(str, ranks.values()))}")
                lines += self._specific(specifics[-1], worker, kind, ranks)
            specifics += [] if self.any_rank else [worker]
        return specifics, lines

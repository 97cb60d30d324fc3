"""What a user meets first: help, imports, type checkers, and numbers from other packages."""

import errno
import pathlib
import pickle
import pydoc
import re
from collections import deque
from typing import Any

import kershaw
import numpy as np
import pytest
from kershaw import Solver

ABOVE_ONE = np.nextafter(1, 2)


class Labelled:
    """Stands for an xarray: it wraps an array, and takes over the arithmetic that it meets."""

    __array_ufunc__ = None

    def __init__(self, values: object) -> None:
        self.values = np.asanyarray(values)

    def __array__(self, dtype: object = None, copy: object = None) -> np.ndarray[Any, Any]:
        return self.values


def labelled(values: object) -> Any:  # noqa: ANN401 - goes wherever a number or an array does
    return Labelled(values)


def names_after(program: str) -> dict[str, Any]:
    names: dict[str, Any] = {}
    exec(program, names)  # noqa: S102 - a star import needs a module of its own
    return names


def test_help_lists_the_functions() -> None:
    functions = pydoc.plain(pydoc.render_doc(kershaw)).split("\nFUNCTIONS\n")[1]
    listed = set(re.findall(r"^    (\w+)\(", functions, re.MULTILINE))
    assert listed >= {"light_layers", "find_criticality", "advance_many", "close_moments"}


def test_a_star_import_gives_every_public_name() -> None:
    public = {name for name in dir(kershaw) if not name.startswith("_")}
    names = names_after("from kershaw import *\nimport kershaw as _k\n_all = _k.__all__")
    assert {name for name in names if not name.startswith("_")} == set(names["_all"]) == public
    assert public >= {"Path", "Array", "DataCallback", "MAX_UNKNOWNS", "version", "Error"}
    assert not hasattr(kershaw, "Pathway")


def test_a_star_import_spares_pathlib_unless_our_path_is_meant() -> None:
    imports = "from pathlib import Path\nfrom kershaw import *\n"
    assert names_after(imports + "Solver(1, 1, 1).set_path('portable')")["Path"] is pathlib.Path
    assert names_after(imports + "def slowest(): return Path.PORTABLE")["slowest"]() == 0


def test_numpys_numbers_pass_for_pythons() -> None:
    """mypy reads this too."""
    solver = Solver(np.int32(3), np.uint8(2), np.int64(4))
    solver.set_half_range_beam("left", np.float32(0.5), np.int64(1))
    solver.set_timed_monitor(np.float32(0), lambda t, steps: np.greater(np.float64(t), 9).all())
    solver.advance(np.float32(0.25))
    assert solver.get_time() == 0.25
    lit = kershaw.light_layers(1, 0, cosine=np.float32(0.5), N=np.int64(3))
    assert lit.transmission == pytest.approx(np.exp(-2))
    fuel = kershaw.Material([1], [[0.5]], [0.6])
    layers, mirror = [(fuel, np.float32(1))], "reflective"
    mode = kershaw.find_criticality(layers, left=mirror, right=mirror, cells=np.int64(2))
    assert mode.k == pytest.approx(1.2)


@pytest.mark.parametrize("wrap", [np.array, labelled])
def test_an_array_with_no_axes_is_one_value(wrap: Any) -> None:  # noqa: ANN401
    solver = Solver(wrap(3), wrap(2.0), wrap(4))
    solver.set_closure(wrap("linear"))
    assert (solver.get_shape(), solver.get_closure()) == ((3, 2, 4), kershaw.Closure.LINEAR)
    lit = kershaw.light_layers(wrap(1), wrap(0), cosine=wrap(0.5), ground_albedo=wrap(0), N=wrap(3))
    assert lit.transmission == pytest.approx(np.exp(-2))


def test_a_mask_is_never_lost(solver: Solver) -> None:
    row, whole = np.ma.array([1.0, 2, 3, 4], mask=np.arange(4) == 1), np.ma.array([1.0, 2, 3, 4])
    boxed = np.empty(5, object)
    boxed[:] = [1, 1, np.ma.masked, 1, 1]
    rows = [whole, whole, row, whole, whole]
    for values in (rows, tuple(rows), deque(rows), [list(row)] * 5, [labelled(row)] * 5, boxed):
        with pytest.raises(kershaw.InputError, match="masked"):
            solver.set_absorption(values)
    with pytest.raises(kershaw.InputError, match="masked"):
        solver.set_step_limit(np.ma.array(5, mask=True))
    with pytest.raises(kershaw.InputError, match="masked"):
        kershaw.light_layers([1, 1], 1, legendre=[whole[:1], row / 4])
    with pytest.raises(kershaw.InputError, match="masked"):
        kershaw.light_layers(list(row), 1)
    solver.set_absorption([whole] * 5)


def test_a_ratio_may_pass_its_bound_by_rounding() -> None:
    def reflection(one: Any, zero: float) -> float:  # noqa: ANN401
        lit = kershaw.light_layers([1, 1], [one, type(one)(zero)], cosine=one, ground_albedo=one)
        return float(lit.reflection)

    exact = reflection(1.0, 0.0)
    assert reflection(ABOVE_ONE, 1 - ABOVE_ONE) == exact
    assert reflection(np.nextafter(np.float32(1), np.float32(2)), 0) == exact
    with pytest.raises(kershaw.InputError, match="albedo"):
        kershaw.light_layers(1, 1 + 1e-9)


def test_a_file_error_has_its_errno(solver: Solver, tmp_path: pathlib.Path) -> None:
    (tmp_path / "kept").touch(0o444)
    causes = {
        "missing/run": errno.ENOENT,
        "kept/run": errno.ENOTDIR,
        "kept": errno.EACCES,
        ".": errno.EISDIR,
        "a\0b": errno.EINVAL,
    }
    for name, cause in causes.items():
        with pytest.raises(kershaw.FileError) as caught:
            solver.save_file(tmp_path / name)
        sent = pickle.loads(pickle.dumps(caught.value))
        assert (sent.errno, str(sent)) == (cause, caught.value.args[0])
        assert caught.value.errno == cause

"""Columns from Python: shapes, refusals, the class, and light_layers."""

import copy
import pickle
import threading
from typing import Any

import kershaw
import numpy as np
import pytest
from kershaw import Columns, Index, InputError, light_layers, solve_columns

DEPTH = np.random.default_rng(1).uniform(0, 2, (2, 1, 4))
ALBEDO, SUNS = np.array([0.2, 1, 0.9, 0.5]), np.array([0.3, 0.6, 1])


def test_leading_axes_are_broadcast_and_each_column_keeps_its_bits() -> None:
    more: dict[str, Any] = {"planck": np.arange(5), "view_cosines": [[0.5, -0.5]], "N": 3}
    found = solve_columns(DEPTH, ALBEDO, 0.7, sun_cosine=SUNS, ground_albedo=[[0], [1]], **more)
    shapes = [np.asarray(values).shape for values in found]
    assert shapes == [(2, 3, 5)] * 4 + [(2, 3, 4), (2, 3, 5, 1, 2)]
    for i, j in np.ndindex(2, 3):
        alone = solve_columns(DEPTH[i, 0], ALBEDO, 0.7, sun_cosine=SUNS[j], ground_albedo=i, **more)
        for own, all_of_them in zip(alone, found, strict=True):
            assert np.array_equal(np.asarray(own), np.asarray(all_of_them)[i, j])


def test_an_empty_batch_has_empty_results() -> None:
    found = solve_columns(np.ones((0, 3)), 1, view_cosines=[1, -1], view_level=0)
    assert [np.asarray(values).shape for values in found] == [(0, 4)] * 4 + [(0, 3), (0, 2)]
    assert light_layers(np.ones((0, 3)), 1).currents.shape == (0, 4, 2)


def test_a_bad_column_is_named() -> None:
    with pytest.raises(InputError, match=r"cosine of column 2 \(counting from 0\)") as caught:
        solve_columns(DEPTH, ALBEDO, sun_cosine=[1, 1, -0.5])
    assert caught.value.place == {Index.COLUMN: 2}
    assert caught.value.__notes__ == ["That column has the index (0, 2)."]
    with pytest.raises(InputError, match=r"planck has shape \(4,\); its last axes must be \(5,\)"):
        solve_columns(DEPTH, ALBEDO, planck=np.ones(4))
    with pytest.raises(InputError, match=r"sun_cosine has shape \(3, 3\)"):
        solve_columns(DEPTH, ALBEDO, sun_cosine=np.ones((3, 3)))
    with pytest.raises(InputError, match="level -6"):
        solve_columns(DEPTH, ALBEDO, view_cosines=1, view_level=-6)
    with pytest.raises(InputError, match="masked"):
        solve_columns(np.ma.array([1.0, 2], mask=[False, True]), 1)


def test_the_class_takes_one_column_for_all_and_is_a_value() -> None:
    columns = Columns(3, 4, 4)
    columns.set_layers(DEPTH[0, 0], np.tile(ALBEDO, (4, 1)))
    columns.set_phase_series(np.tile([1, 0.5, 0.25], (4, 1)))
    columns.set_beam([1, 1, 0.6, 1], 2)
    with pytest.raises(InputError, match=r"depth has shape \(4, 1\)"):
        columns.set_layers(np.ones((4, 1)), ALBEDO)
    columns.solve()
    alone = solve_columns(
        DEPTH[0, 0], ALBEDO, legendre=[1, 0.5, 0.25], sun_cosine=0.6, sun_flux=2, N=3
    )
    for twin in columns, copy.copy(columns), pickle.loads(pickle.dumps(columns)):
        assert np.array_equal(twin.get_fluxes()[2].T, alone[:3])


def test_a_million_columns_can_be_watched_and_cancelled() -> None:
    columns, seen = Columns(1, 10**6, 1), list[tuple[float, int]]()

    def watch(share: float, done: int) -> bool:
        seen.append((share, done))
        return done > 0

    columns.set_monitor(watch)
    with pytest.raises(kershaw.CancelledError):
        columns.solve()
    assert seen == [(0, 0), (seen[1][1] / 10**6, seen[1][1])]
    assert seen[1][0] < 0.1


def test_the_monitor_is_called_while_long_series_are_summed() -> None:
    """Each column sums 3700 terms for each of 90 radiances."""
    columns, seen = Columns(1, 1000, 1), list[int]()
    columns.set_layers([1], [0.9])
    columns.set_henyey_greenstein([0.99])
    columns.set_beam(0.5, 1)
    columns.solve()

    def watch(_share: float, done: int) -> bool:
        seen.append(done)
        return done > 0

    columns.set_monitor(watch)
    with pytest.raises(kershaw.CancelledError):
        columns.get_radiances(1, [0.5], np.arange(90))
    assert seen[1] < 100


def test_many_radiances_of_one_column_can_be_abandoned(monkeypatch: pytest.MonkeyPatch) -> None:
    """No monitor is called within a column, so Ctrl-C needs the solve on another thread."""
    started = list[threading.Thread]()
    start = threading.Thread.start

    def note_and_start(thread: threading.Thread) -> None:
        started.append(thread)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", note_and_start)
    for cosines, threads in (1, 0), (200, 1):
        views = np.linspace(0.1, 1, cosines), np.arange(200)
        solve_columns(1, 1, sun_cosine=0.5, view_cosines=views[0], view_azimuths=views[1])
        assert len(started) == threads


def test_a_monitors_exception_ends_a_search_for_radiances() -> None:
    columns = Columns(3, 2, 1)
    columns.solve()
    columns.set_monitor(lambda share, done: 1 / done > 0)
    with pytest.raises(ZeroDivisionError):
        columns.get_radiances(0, [1], [0])


@pytest.mark.parametrize("tolerance", [None, 1e-2, 1e-3])
def test_a_grazing_sun_is_within_the_tolerance(tolerance: float | None) -> None:
    """The value is converged in CDISORT's streams."""
    found = light_layers(0.07, 0.6, 0.95, cosine=0.015, tolerance=tolerance)
    assert found.reflection == pytest.approx(0.229749, abs=tolerance or 1e-5)


def test_a_tolerance_out_of_reach_is_told() -> None:
    with pytest.warns(kershaw.ToleranceWarning, match="in 1 of 1 columns"):
        light_layers(0.07, 0.6, 0.999, cosine=0.015, tolerance=1e-6)
    with pytest.raises(InputError, match="tolerance is nan"):
        light_layers(1, 1, tolerance=np.nan)


def test_fixed_directions_are_those_of_solve_layers() -> None:
    """They were the default before there was a tolerance, and gave this."""
    found = light_layers(0.07, 0.6, 0.95, cosine=0.015, N=7)
    assert found.reflection == pytest.approx(0.2109816868, abs=1e-9)


@pytest.mark.parametrize("more", [{}, {"N": 3}])
def test_light_layers_takes_batches(more: dict[str, Any]) -> None:
    found = light_layers(DEPTH, ALBEDO, 0.8, cosine=SUNS, ground_albedo=0.3, **more)
    for i, j in np.ndindex(2, 3):
        alone = light_layers(DEPTH[i, 0], ALBEDO, 0.8, cosine=SUNS[j], ground_albedo=0.3, **more)
        assert isinstance(alone.reflection, float)
        assert all(np.array_equal(a, b[i, j]) for a, b in zip(alone, found, strict=True))  # type: ignore[index]
    assert found.reflection + found.absorption.sum(-1) + 0.7 * found.transmission == pytest.approx(
        1
    )
    with pytest.raises(InputError, match=r"albedo of column \(1,\), layer 0 .* is 2"):
        light_layers([1], [[1], [2]], **more)


def test_a_peaked_series_that_is_cut_off_gets_more_directions() -> None:
    series = 0.99 ** np.arange(12)
    with pytest.raises(kershaw.Error, match=r"column 0 .* up to f_12"):
        solve_columns(1, 1, legendre=series, N=5)
    found = light_layers(1, 1, legendre=series)
    assert found.reflection == pytest.approx(
        solve_columns(1, 1, legendre=series, diffuse_light=1 / np.pi, N=31).upward[0], abs=1e-5
    )


def test_a_series_that_is_cut_off_leaves_its_neighbours_alone() -> None:
    series = np.array([0.3, 0.99, 0.5])[:, None, None] ** np.arange(12)
    found = light_layers(1, 1, legendre=series)
    assert list(found.reflection) == [light_layers(1, 1, legendre=f).reflection for f in series]  # type: ignore[arg-type]


def test_light_layers_names_a_bad_column_by_its_own_axes() -> None:
    with pytest.raises(InputError, match=r"cosine of column \(1, 0\) .* is 0.0; .* \(0,1\]"):
        light_layers(1, 1, cosine=[[1, 1], [0, 1]])
    with pytest.raises(InputError, match=r"ground_albedo is nan; .* \[0,1\]"):
        light_layers(1, 1, ground_albedo=np.nan)
    series = np.zeros((2, 2, 1, 300))
    series[..., 0], series[1, 0, 0, ::2] = 1, 1
    with pytest.raises(kershaw.Error, match=r"series of column \(1, 0\)") as caught:
        light_layers(1, 1, legendre=series)
    assert caught.value.code is kershaw.Code.BREAKDOWN


def test_a_white_layer_may_turn_all_light_back() -> None:
    """Each ray is then a rod, which lets 1 / (1 + depth / cosine) through."""
    for albedo in 1, np.nextafter(1, 0):
        assert light_layers(1, albedo, -1).transmission == pytest.approx(np.log(4) - 1, abs=1e-4)


def test_a_white_layer_that_scatters_straight_on_is_clear_at_any_depth() -> None:
    deep = kershaw.light_layers([1, 1e13, 1], [0.5, 1, 0.9], [0, 1, 0.3], cosine=0.5)
    without = kershaw.light_layers([1, 1], [0.5, 0.9], [0, 0.3], cosine=0.5)
    assert deep[:2] == pytest.approx(without[:2], abs=1e-9)


def test_the_lowest_sun_lights_layers() -> None:
    # Chandrasekhar's 1 - sqrt(1 - albedo) H(0), with H(0) = 1.
    assert kershaw.light_layers(50, 0.75, cosine=1e-200).reflection == pytest.approx(0.5, abs=1e-4)

"""Reading OpenMC's libraries."""

import errno
import sys
from pathlib import Path

import h5py
import kershaw
import numpy as np
import pytest
from kershaw import Material, read_mgxs
from numpy.testing import assert_allclose

from libraries import CORE, WATER, Datasets, write_library


@pytest.fixture
def path(tmp_path: Path) -> Path:
    return tmp_path / "mgxs.h5"


def read_one(path: Path, datasets: Datasets, families: int = 0) -> Material:
    return read_mgxs(write_library(path, {"m/294K": datasets}, families=families))["m"]


def test_a_published_reactor_is_critical_and_its_checkpoint_too(path: Path) -> None:
    library = read_mgxs(write_library(path, {"core/294K": CORE, "water/294K": WATER}))
    layers = [(library["core"], 4.863392), (library["water"], 5.630757)]
    assert kershaw.find_criticality(layers, left="reflective").k == pytest.approx(1, abs=2e-6)
    kershaw.layered_system(layers, left="reflective", cells=3).save_file(path)
    loaded = kershaw.System.load_file(path)
    assert loaded.solve_criticality(1e-6) == pytest.approx(1, abs=2e-6)
    assert loaded.get_group(1).get_speed() == pytest.approx(2.5e5)


def test_rows_are_sparse_with_the_order_fastest_and_hold_their_multiplicity(path: Path) -> None:
    datasets: Datasets = {
        "absorption": [1, 2, 3],
        "inverse-velocity": [1e-9, 1e-7, 0],
        "scatter_data/g_min": [1, 3, 2],
        "scatter_data/g_max": [2, 3, 3],
        "scatter_data/scatter_matrix": [10, 1, 20, 2, 30, 3, 40, 4, 50, -5],
        "scatter_data/multiplicity_matrix": [1, 2, 1, 1, 1],
    }
    material = read_mgxs(write_library(path, {"m/294K": datasets}, [0, 0.0506, 9, 99], order=1))[
        "m"
    ]
    expected = [[[10, 20, 0], [0, 0, 30], [0, 40, 50]], [[1, 2, 0], [0, 0, 3], [0, 4, -5]]]
    assert np.array_equal(material.scatter, expected)
    assert np.array_equal(material.total, [21, 32, 93])
    assert material.energies == pytest.approx([99, 9, 0.0506, 0])
    # A neutron of 0.0253 eV makes 2200 m/s.
    assert material.speeds == pytest.approx([1e9, 1e7, 2.2e5], rel=1e-4)
    assert material.reactions["absorption"] == pytest.approx([1, 2, 3])
    assert material.nu_sigma_f is None


MATRIX = np.array([[1.5, 0.5], [3, 1]])
SHARES = np.array([[[0.01], [0.02]], [[0.03], [0.04]]])
EVEN_SHARES = SHARES[:, :1]
COLD = np.array([[[0, 0.2], [0, 0.4]], [[0.1, 0], [0.3, 0]]])
SPECTRUM: Datasets = {"nu-fission": [2, 4], "chi": [3, 1]}
SPLIT_SPECTRA: Datasets = {
    "prompt-nu-fission": [2, 4],
    "chi-prompt": [3, 1],
    "delayed-nu-fission": COLD.sum(2),
    "chi-delayed": [[0, 2], [1, 0]],
}


@pytest.mark.parametrize("rates", ["decay-rate", "decay rate"])
@pytest.mark.parametrize(
    ("datasets", "whole", "delayed"),
    [
        (SPECTRUM, MATRIX, None),
        ({"nu-fission": MATRIX}, MATRIX, None),
        ({**SPECTRUM, "beta": [0.01, 0.03]}, MATRIX, EVEN_SHARES * MATRIX),
        ({"nu-fission": MATRIX, "beta": SHARES[:, :, 0]}, MATRIX, SHARES * MATRIX),
        (SPLIT_SPECTRA, MATRIX + COLD.sum(0), COLD),
        ({"prompt-nu-fission": MATRIX, "delayed-nu-fission": COLD}, MATRIX + COLD.sum(0), COLD),
    ],
)
def test_every_form_of_fission(
    path: Path, datasets: Datasets, whole: kershaw.Array, delayed: kershaw.Array | None, rates: str
) -> None:
    m = read_one(path, {**WATER, **datasets, rates: [0.1, 3]}, families=2)
    nu_sigma_f = np.asarray(m.nu_sigma_f, float)
    assert_allclose(nu_sigma_f if m.chi is None else np.outer(nu_sigma_f, np.array(m.chi)), whole)
    assert (m.delayed is None) == (delayed is None)
    if m.delayed and delayed is not None:
        assert_allclose(m.delayed.nu_sigma_f, delayed)
        assert_allclose(m.delayed.decay, [0.1, 3])


@pytest.mark.parametrize("name", ["chi-prompt", "chi-delayed"])
def test_fission_without_a_spectrum_is_refused(path: Path, name: str) -> None:
    with pytest.raises(kershaw.InputError, match=f"'{name}' is all 0"):
        read_one(path, {**WATER, **SPLIT_SPECTRA, name: [0, 0]}, 2)


def test_a_temperature_is_chosen_and_never_guessed(path: Path) -> None:
    write_library(path, {"m/294K": WATER, "m/600K": {**WATER, "total": [5, 6]}, "n/900K": WATER})
    assert np.array_equal(read_mgxs(path, 595.5, names=["m"])["m"].total, [5, 6])
    assert list(read_mgxs(path, names=["n"])) == ["n"]
    with pytest.raises(kershaw.InputError, match="m: it has data at 294K, 600K; choose"):
        read_mgxs(path)
    with pytest.raises(kershaw.InputError, match="n: it has data at 900K, but none near 600 K"):
        read_mgxs(path, 600)
    with pytest.raises(kershaw.InputError, match="no 'x', only m, n"):
        read_mgxs(path, names=["x"])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("representation", "angle"),
        ("scatter_format", "tabular"),
        ("scatter_format", "histogram"),
        ("scatter_shape", "other"),
    ],
)
def test_what_is_not_supported_is_named(path: Path, name: str, value: str) -> None:
    with h5py.File(write_library(path, {"m/294K": WATER}), "a") as file:
        file["m"].attrs[name] = value
    with pytest.raises(kershaw.Error, match=f"m: its {name} is '{value}'") as caught:
        read_mgxs(path)
    assert caught.value.code == kershaw.Code.UNSUPPORTED


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"scatter_data/g_min": [0, 1]}, "g_min and g_max"),
        ({"scatter_data/g_max": [2, 3]}, "g_min and g_max"),
        ({"scatter_data/scatter_matrix": [1, 2, 3]}, r"shape \(3,\), not \(4,\)"),
        ({"total": [1, np.nan]}, "'total' has a value that is not finite"),
        ({"nu-fission": [1, 1]}, r"'nu-fission' has shape \(2,\), not \(2, 2\)"),
        ({"prompt-nu-fission": [1, 1], "chi": [1, 0]}, "lacks 'nu-fission'"),
    ],
)
def test_bad_data_are_named(path: Path, change: Datasets, words: str) -> None:
    with pytest.raises(kershaw.InputError, match=words):
        read_one(path, {**WATER, **change})


def test_a_file_that_is_missing_short_or_of_another_kind(path: Path) -> None:
    with pytest.raises(kershaw.FileError) as caught:
        read_mgxs(path)
    assert caught.value.errno == errno.ENOENT
    whole = write_library(path, {"m/294K": CORE}).read_bytes()
    for content in (whole[:-1], whole[: len(whole) // 2], b"", b"<cross_sections/>"):
        path.write_bytes(content)
        with pytest.raises(kershaw.InputError, match="cut short, damaged or not an HDF5"):
            read_mgxs(path)
    with h5py.File(path, "w") as file:
        file.attrs["filetype"] = np.bytes_("statepoint")
    with pytest.raises(kershaw.InputError, match="filetype is 'statepoint'"):
        read_mgxs(path)


def test_h5py_is_asked_for(path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ImportError, match="pip install h5py"):
        read_mgxs(path)

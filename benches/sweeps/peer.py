"""Compiles and drives sweeps.c."""

import ctypes
import os
import subprocess
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from kershaw import Material
from reactor import WIDTHS, Mode

SOURCE = Path(__file__).with_name("sweeps.c")
FOLDER = Path(os.environ.get("BUILD", "build"), "benches/sweeps").resolve()
FLAGS = "-O3 -march=native -ffp-contract=fast -Wno-psabi -shared -fPIC -DL=2"


class Settings(NamedTuple):
    streams: int
    #: The parts of each cell.
    parts: int
    #: The acceleration's cells in each region, and its groups.
    coarse: int
    broad: int
    tolerance: float


@cache
def _library(streams: int, broad: int) -> ctypes.CDLL:
    FOLDER.mkdir(parents=True, exist_ok=True)
    path = FOLDER / f"{streams}-{broad}.so"
    sizes = [f"-DD={streams // 2}", f"-DH={broad}"]
    subprocess.run(["cc", *FLAGS.split(), *sizes, str(SOURCE), "-o", str(path), "-lm"], check=True)
    return ctypes.CDLL(str(path))


def solve(materials: list[Material], cells: int, settings: Settings) -> Mode:
    """With so many `cells` in each region. Only the call into C is timed."""
    streams, parts, coarse, broad, tolerance = settings
    groups, regions, fine = materials[0].groups, len(materials), cells * parts
    x, weights = np.polynomial.legendre.leggauss(streams // 2)
    fields = [
        np.arange(0, regions * fine + 1, fine // coarse),
        np.arange(regions).repeat(coarse),
        np.arange(groups) * broad // groups,
        np.repeat(WIDTHS, coarse) / fine,
        (x + 1) / 2,
        weights / 2,
        np.array([m.total for m in materials]),
        np.array([m.scatter for m in materials]).transpose(0, 3, 2, 1).copy(),
        np.array([m.nu_sigma_f for m in materials]),
        np.array([m.chi for m in materials]),
    ]
    # The struct P, whose members are all eight bytes long.
    counts = [groups, regions * fine, regions * coarse, regions]
    problem = np.array([*counts, *(field.ctypes.data for field in fields)])
    phi, k = np.zeros((groups, regions * fine, 2, 2)), ctypes.c_double(1)
    phi[:, :, 0, 0] = 1
    library, start = _library(streams, broad), time.process_time()
    passes = library.solve(problem.ctypes, phi.ctypes, ctypes.c_double(tolerance), ctypes.byref(k))
    seconds = time.process_time() - start
    return Mode(k.value, phi[:, :, 0, 0].reshape(groups, -1, parts).mean(2), passes, seconds)

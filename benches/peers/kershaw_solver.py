"""The K1 plane source with kershaw, through the C API of its shared library."""

import ctypes
import time
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path

import numpy as np

from plane_source import BINS, FINAL_TIME, HALF_WIDTH, Array, Run, edges

# From kershaw.h.
OK = 0
BASIS_DENSITY = 0
CASE_PLANE_SOURCE = 1
INTEGRATOR_DEFAULT = 0
INTEGRATOR_SSPRK_10_4 = 5


class Kershaw:
    def __init__(self, path: Path) -> None:
        doubles = np.ctypeslib.ndpointer(np.float64, flags="C_CONTIGUOUS")
        self._c = c = ctypes.CDLL(str(path))
        c.kershaw_create.argtypes = [c_int32, c_int32, c_int64, POINTER(c_void_p)]
        c.kershaw_set_case.argtypes = [c_void_p, c_int32]
        c.kershaw_set_integrator.argtypes = [c_void_p, c_int32]
        c.kershaw_set_cfl.argtypes = [c_void_p, c_double]
        c.kershaw_advance.argtypes = [c_void_p, c_double]
        c.kershaw_sample.argtypes = [c_void_p, c_int32, doubles, c_int64, doubles, c_int64]
        c.kershaw_destroy.argtypes = [c_void_p]
        c.kershaw_destroy.restype = None
        c.kershaw_get_best_path.argtypes = [POINTER(c_int32)]
        c.kershaw_path_name.argtypes = [c_int32]
        c.kershaw_path_name.restype = c_char_p
        c.kershaw_last_error.restype = c_char_p

    def vector_path(self) -> str:
        path = c_int32()
        self._check(self._c.kershaw_get_best_path(byref(path)))
        return str(self._c.kershaw_path_name(path).decode())

    def solve(self, k: int, integrator: int, cfl: float, cells: int) -> Run:
        solver = c_void_p()
        self._check(self._c.kershaw_create(1, k, cells, byref(solver)))
        try:
            self._check(self._c.kershaw_set_case(solver, CASE_PLANE_SOURCE))
            self._check(self._c.kershaw_set_integrator(solver, integrator))
            self._check(self._c.kershaw_set_cfl(solver, cfl))
            start = time.perf_counter()
            code = self._c.kershaw_advance(solver, FINAL_TIME)
            seconds = time.perf_counter() - start
            self._check(code)
            return Run(self._bin_averages(solver, k, cells), seconds)
        finally:
            self._c.kershaw_destroy(solver)

    def _bin_averages(self, solver: c_void_p, k: int, cells: int) -> Array:
        """Exact: between the edges of both meshes, u0 is one polynomial of degree k-1."""
        cuts = np.union1d(edges(cells), edges(BINS))
        half_widths = np.diff(cuts) / 2
        centres = cuts[:-1] + half_widths
        nodes, weights = np.polynomial.legendre.leggauss(k)
        z = centres[:, None] + half_widths[:, None] * nodes
        u0 = np.empty_like(z)
        self._check(self._c.kershaw_sample(solver, BASIS_DENSITY, z, z.size, u0, u0.size))
        masses, _ = np.histogram(centres, edges(BINS), weights=half_widths * (u0 @ weights))
        return np.asarray(masses * BINS / (2 * HALF_WIDTH), dtype=np.float64)

    def _check(self, code: int) -> None:
        if code != OK:
            raise RuntimeError(f"kershaw: {self._c.kershaw_last_error().decode()}")

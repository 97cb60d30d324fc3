"""The converged K1 plane source. It is PyClaw's, so that kershaw is not its own judge."""

import hashlib
import sys
from pathlib import Path

import numpy as np

import pyclaw_solver
from plane_source import Array

CELLS = 8000
SOURCES = ("k1_kernels.f90", "plane_source.py", "pyclaw_solver.py", "requirements.txt")


def load_or_compute(cache: Path) -> Array:
    """The bin averages of u0, kept in `cache` for as long as their sources do not change."""
    sources = b"".join((Path(__file__).parent / name).read_bytes() for name in SOURCES)
    path = cache / f"reference-{CELLS}-{hashlib.sha256(sources).hexdigest()[:16]}.npy"
    if not path.exists():
        print(f"Computing the reference on {CELLS} cells.", file=sys.stderr)
        np.save(path, pyclaw_solver.solve(CELLS).densities)
    return np.asarray(np.load(path), dtype=np.float64)

"""The K1 plane source with PyClaw's SharpClaw: WENO5 and SSP104."""

import gc
import math
import time
from typing import Any
from unittest import mock

import k1_kernels

from plane_source import BINS, FINAL_TIME, HALF_WIDTH, SCATTERING, Run, initial_densities

# On import PyClaw loads a logging configuration that opens a syslog socket and a log file.
with mock.patch("logging.config.fileConfig"):
    from clawpack import pyclaw

CFL = 2.45
WENO5 = 2


def solve(cells: int) -> Run:
    """Solves on `cells` cells, a multiple of the bins."""
    # A solver's finalizer frees Fortran work arrays that all solvers share, so the last one must
    # be gone before the next is set up.
    gc.collect()

    domain = pyclaw.Domain(pyclaw.Dimension(-HALF_WIDTH, HALF_WIDTH, cells, name="z"))
    state = pyclaw.State(domain, 2)
    state.q[0] = initial_densities(cells)
    state.q[1] = 0.0
    solution = pyclaw.Solution(state, domain)
    solver = _make_solver(cells)
    solver.setup(solution)

    start = time.perf_counter()
    solver.evolve_to_time(solution, FINAL_TIME)
    seconds = time.perf_counter() - start
    return Run(state.q[0].reshape(BINS, -1).mean(axis=1), seconds)


def _make_solver(cells: int) -> Any:  # noqa: ANN401 (PyClaw has no types)
    solver = pyclaw.SharpClawSolver1D(k1_kernels)
    solver.num_eqn = 2
    solver.num_waves = 1
    solver.fwave = False
    solver.lim_type = WENO5
    solver.weno_order = 5
    solver.time_integrator = "SSP104"
    solver.tfluct_solver = True
    solver.tfluct = k1_kernels
    # dq_src is evaluated in every Runge-Kutta stage, so there is no splitting error.
    solver.dq_src = lambda _solver, state, dt: k1_kernels.scatter(state.q, SCATTERING * dt)
    # Nothing reaches the ends by the final time, so the cheapest condition will do.
    solver.all_bcs = pyclaw.BC.extrap
    # The viscosity is constant, so equal steps hold the CFL number with no backups or rejections.
    solver.dt_variable = False
    solver.dt = FINAL_TIME / math.ceil(FINAL_TIME * cells / (CFL * 2 * HALF_WIDTH))
    return solver

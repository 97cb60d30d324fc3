"""The coarsest mesh on which a solver reliably meets an error."""

import math
from collections.abc import Callable, Iterator

# The error is not monotone in the cell count, so one good mesh may be luck.
MESHES_IN_A_ROW = 3

FEWEST_CELLS = 16
MOST_CELLS = 4000
GROWTH = 1.015


def coarsest_mesh(error: Callable[[int], float], target: float) -> int | None:
    """The first cell count that meets `target`, as do the next two tried; None if there is none."""
    streak: list[int] = []
    for cells in _cell_counts():
        streak = [*streak, cells] if error(cells) <= target else []
        if len(streak) == MESHES_IN_A_ROW:
            return streak[0]
    return None


def _cell_counts() -> Iterator[int]:
    cells = FEWEST_CELLS
    while cells <= MOST_CELLS:
        yield cells
        cells = math.ceil(GROWTH * cells)

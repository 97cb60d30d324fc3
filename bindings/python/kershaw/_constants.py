"""Written by `make bindings`: the constants of kershaw.h."""

# fmt: off
from enum import IntEnum

__all__ = [  # noqa: RUF022
    "MAX_MOMENT_ORDER",
    "MAX_SPACE_ORDER",
    "MAX_CELLS",
    "MAX_UNKNOWNS",
    "MAX_GROUPS",
    "Code",
    "Basis",
    "Closure",
    "Geometry",
    "Layout",
    "Case",
    "Side",
    "Boundary",
    "Integrator",
    "Path",
    "Tally",
    "Count",
    "Terms",
    "Exchange",
    "Index",
    "Gradient",
]

MAX_MOMENT_ORDER = 31
MAX_SPACE_ORDER = 7
MAX_CELLS = 10000000
MAX_UNKNOWNS = 1024
MAX_GROUPS = 10000


class Code(IntEnum):
    #: Success.
    OK = 0
    #: A pointer is NULL or misaligned.
    NULL = 1
    #: An order, a count or a setting is outside its range.
    RANGE = 2
    #: An array has the wrong length.
    LENGTH = 3
    #: A constant is unknown, or makes no sense in this call.
    CONSTANT = 4
    #: The data hold NaN, infinity, a negative coefficient or density, or unsorted edges.
    VALUE = 5
    #: No non-negative distribution has these moments.
    UNREALIZABLE = 6
    #: A time is in the past or not finite, or a step is too long or too short.
    TIME = 7
    #: More cells or steps than the limit.
    LIMIT = 8
    #: Memory or threads could not be had.
    MEMORY = 9
    #: The choices do not go together, or this processor lacks the vector path.
    UNSUPPORTED = 10
    #: A callback returned non-zero, or one that is needed is not set.
    CALLBACK = 11
    #: The monitor stopped the run.
    CANCELLED = 12
    #: The handle is in use, by another thread or by the call that made this callback.
    BUSY = 13
    #: A step overflowed, or left the realizable set by far more than rounding.
    BREAKDOWN = 14
    #: A checkpoint is truncated, altered or from a later release.
    CHECKPOINT = 15
    #: A file could not be read or written.
    FILE = 16
    #: No steady state was reached in the time allowed, or the run stopped improving.
    NOT_CONVERGED = 17
    #: Another part of a split slab failed, or the parts disagree.
    EXCHANGE = 18
    #: A fault in the library. Please report the message.
    INTERNAL = 19


class Basis(IntEnum):
    #: One value a point, u0. As input it means isotropic.
    DENSITY = 0
    #: Integrals of psi mu^m over [-1,1].
    MONOMIAL = 1
    #: Integrals of psi P_m(mu) over [-1,1].
    LEGENDRE = 2
    #: Integrals of psi T_m(mu) over [-1,1]; the solver's own basis.
    CHEBYSHEV = 3
    #: The bands from mu = -1 upward, each with its N+1 integrals of psi P_m(x) over mu, where x
    #: rises from -1 to 1 across the band. On the whole range these are the Legendre moments.
    BANDS = 4


class Closure(IntEnum):
    #: Kershaw's closure, the default. It holds beams exactly, and no density is ever negative.
    KERSHAW = 0
    #: P_N on the whole range, and on bands discrete ordinates at each band's N+1 Gauss nodes. It is
    #: several times as fast, but smears a beam. It has no realizability limiter: its solution may
    #: be any finite moments, and a negative density is reported as it is.
    LINEAR = 1


class Geometry(IntEnum):
    #: Plane layers, with the mesh in z; the default.
    SLAB = 0
    #: A solid or hollow sphere, with the mesh in r.
    SPHERE = 1


class Layout(IntEnum):
    #: One point for the whole slab; input only.
    UNIFORM = 0
    #: One point a cell: the cell means.
    CELLS = 1
    #: k+1 Gauss-Lobatto nodes a cell, both ends included.
    NODES = 2


class Case(IntEnum):
    #: A narrow isotropic pulse of mass 2 in a scatterer on [-1.2,1.2]; the paper stops at t = 1.
    PLANE_SOURCE = 1
    #: A beam into three materials with a source on [0,3]; the paper stops at t = 2.5.
    SOURCE_BEAM = 2
    #: The beam (2 + sin(z - t)) delta(mu - 1), periodic on [-pi,pi]; the paper stops at t = 0.2 pi.
    MANUFACTURED = 3
    #: A curve of moments near the realizability boundary, periodic on [-1,1]; read at t = 0.
    LIMITER_TEST = 4


class Side(IntEnum):
    #: The end with the smallest z.
    LEFT = 0
    #: The end with the largest z.
    RIGHT = 1


class Boundary(IntEnum):
    #: An empty ghost cell. On bands that is a true vacuum.
    VACUUM = 0
    #: A mirror.
    REFLECTIVE = 1
    #: The slab's other end.
    PERIODIC = 2
    #: A true vacuum: the outgoing half of the directions leaves, and exactly nothing enters.
    HALF_RANGE = 3
    #: The slab goes on in another solver; see kershaw_set_exchange.
    EXCHANGE = 4


class Integrator(IntEnum):
    #: The explicit method of order k; IMEX while there is Laplace-Beltrami scattering.
    DEFAULT = 0
    #: Implicit collisions (first order), explicit transport (second order; third for k >= 3).
    IMEX = 1
    #: Forward Euler; k = 1 only.
    EULER = 2
    #: Two stages, second order; k <= 2 only.
    SSPRK_2_2 = 3
    #: Four stages, third order.
    SSPRK_4_3 = 4
    #: Ten stages, fourth order.
    SSPRK_10_4 = 5
    #: Two-step, eight stages, fifth order.
    TSRK_8_5 = 6
    #: Two-step, twelve stages, sixth order.
    TSRK_12_6 = 7
    #: Two-step, twelve stages, seventh order.
    TSRK_12_7 = 8
    #: Implicit, first order, for steps of any length; on bands only.
    BACKWARD_EULER = 9
    #: Implicit and L-stable, two stages, second order, for steps of any length; on bands only.
    SDIRK_2 = 10
    #: Nine stages, third order: the step of SSPRK_10_4 for one stage less.
    SSPRK_9_3 = 11


class Path(IntEnum):
    #: One cell at a time, on any processor.
    PORTABLE = 0
    #: Four cells at a time, with AVX2 and FMA.
    AVX2 = 1
    #: Eight cells at a time, with AVX-512.
    AVX512 = 2


class Tally(IntEnum):
    #: The integral of u0 over the slab, now.
    CONTENT = 0
    #: The content at the last reset, plus what setting the solution or the mesh has added since.
    PLACED = 1
    #: What the source has emitted.
    SOURCE = 2
    #: What has been absorbed.
    ABSORBED = 3
    #: The net flow into the slab through its left side.
    INFLOW_LEFT = 4
    #: The net flow into the slab through its right side.
    INFLOW_RIGHT = 5
    #: What was added where rounding made a cell's density negative.
    REPAIRED = 6
    #: What implicit steps and steady solves have moved so that no mean is negative. None is lost,
    #: so this is no term of the balance.
    MOVED = 7
    #: What other groups have scattered into a group. This and the next two are 0 outside a system.
    TRANSFERRED_IN = 8
    #: What a group has lost by scattering into others.
    TRANSFERRED_OUT = 9
    #: What fission has given a group, promptly or through the decay of precursors.
    FISSION = 10
    #: The precursors of delayed neutrons in a system, now. They are the next two less the third.
    #: All four are 0 for a solver or a group.
    PRECURSORS = 11
    #: The precursors at the last reset, plus what setting them, the mesh or a solve has added
    #: since.
    PRECURSORS_PLACED = 12
    #: The precursors that fission has made.
    PRECURSORS_MADE = 13
    #: The precursors that have decayed.
    PRECURSORS_DECAYED = 14


class Count(IntEnum):
    #: Completed steps.
    STEPS = 0
    #: Stages in those steps; each evaluates the operator once on every cell.
    STAGES = 1
    #: Cell updates in which the realizability limiter acted.
    LIMITED = 2
    #: Cell updates in which the slope limiter acted.
    SLOPE_LIMITED = 3
    #: Means that were moved back into the realizable set: after rounding, after anisotropic
    #: scattering on bands, after a direct solve, or on a change of the closure.
    REPAIRS = 4
    #: Input points that were slightly unrealizable and were moved in.
    ADJUSTED_INPUTS = 5
    #: The linear solves in implicit steps and steady solves.
    LINEAR_SOLVES = 6
    #: The sum of their cells, after subdivision.
    SOLVED_CELLS = 7
    #: Steady solves in which Kershaw's closure would not settle, and was frozen. A step is never
    #: kept in that case.
    LAST_RESORTS = 8
    #: Steps that were tried and given up, for the sake of the step tolerance.
    REJECTIONS = 9


class Terms(IntEnum):
    #: The whole right-hand side.
    ALL = 0
    #: Streaming, with the boundary fluxes.
    TRANSPORT = 1
    #: Absorption, scattering and the source.
    COLLISIONS = 2


class Exchange(IntEnum):
    #: Swap with the neighbours. The first half of `send` goes to the left neighbour and the second
    #: to the right; the first half of `receive` comes from the left neighbour and the second from
    #: the right. The halves of a side that is not KERSHAW_BOUNDARY_EXCHANGE are ignored.
    NEIGHBOURS = 0
    #: Fill `receive` with the element-wise minimum of `send` over all parts.
    MINIMUM = 1


class Index(IntEnum):
    #: A cell of the mesh.
    CELL = 0
    #: A node within its cell.
    NODE = 1
    #: A point of a call that takes no solver.
    POINT = 2
    #: An element of a flat array.
    ENTRY = 3
    #: One of an array of solvers.
    SOLVER = 4
    #: A material of a system.
    MATERIAL = 5
    #: An energy group of a system.
    GROUP = 6
    #: One of a batch of columns.
    COLUMN = 7
    #: A layer of a column.
    LAYER = 8
    #: A level of a column.
    LEVEL = 9
    #: A family of delayed neutrons.
    FAMILY = 10


class Gradient(IntEnum):
    #: By each layer's optical depth: [column][layer].
    DEPTH = 0
    #: By each layer's single-scattering albedo: [column][layer].
    ALBEDO = 1
    #: By the phase function as it was set: [column][layer][term] for a series, with 0 for f_0,
    #: which is always 1; or [column][layer] for Henyey and Greenstein's g.
    PHASE = 2
    #: By Planck's radiance at each level: [column][level].
    EMISSION = 3
    #: By the ground's albedo, which also changes what it emits: [column].
    GROUND_ALBEDO = 4
    #: By Planck's radiance at the ground's temperature: [column].
    GROUND_PLANCK = 5
    #: By the beam's flux: [column]. It holds at a flux of 0 too, and is 0 if the sun has set, as it
    #: has until you give its cosine.
    BEAM_FLUX = 6
    #: By the isotropic radiance that falls on the top: [column].
    DIFFUSE_LIGHT = 7

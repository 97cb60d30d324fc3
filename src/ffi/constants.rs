//! The constants of the C API, and their translation to and from Rust types.

use super::family::{Family, family};
use crate::error::{Index, Kind};
use crate::grid::{Geometry, Layout, MAX_CELLS, MAX_MODES};
use crate::moments::directions::MAX_UNKNOWNS;
use crate::moments::{Basis, Closure, MAX_ORDER};
use crate::problem::{BoundaryKind, Case, Side};
use crate::simd::Path;
use crate::solver::{Count, Coupled, OfPrecursors, Tally, Terms};
use crate::system::MAX_GROUPS;
use crate::time::Integrator;

/// Success.
pub const KERSHAW_OK: i32 = 0;
/// A pointer is NULL or misaligned.
pub const KERSHAW_ERROR_NULL: i32 = 1;
/// An order, a count or a setting is outside its range.
pub const KERSHAW_ERROR_RANGE: i32 = 2;
/// An array has the wrong length.
pub const KERSHAW_ERROR_LENGTH: i32 = 3;
/// A constant is unknown, or makes no sense in this call.
pub const KERSHAW_ERROR_CONSTANT: i32 = 4;
/// The data hold NaN, infinity, a negative coefficient or density, or unsorted edges.
pub const KERSHAW_ERROR_VALUE: i32 = 5;
/// No non-negative distribution has these moments.
pub const KERSHAW_ERROR_UNREALIZABLE: i32 = 6;
/// A time is in the past or not finite, or a step is too long or too short.
pub const KERSHAW_ERROR_TIME: i32 = 7;
/// More cells or steps than the limit.
pub const KERSHAW_ERROR_LIMIT: i32 = 8;
/// Memory or threads could not be had.
pub const KERSHAW_ERROR_MEMORY: i32 = 9;
/// The choices do not go together, or this processor lacks the vector path.
pub const KERSHAW_ERROR_UNSUPPORTED: i32 = 10;
/// A callback returned non-zero, or one that is needed is not set.
pub const KERSHAW_ERROR_CALLBACK: i32 = 11;
/// The monitor stopped the run.
pub const KERSHAW_ERROR_CANCELLED: i32 = 12;
/// The handle is in use, by another thread or by the call that made this callback.
pub const KERSHAW_ERROR_BUSY: i32 = 13;
/// A step overflowed, or left the realizable set by far more than rounding.
pub const KERSHAW_ERROR_BREAKDOWN: i32 = 14;
/// A checkpoint is truncated, altered or from a later release.
pub const KERSHAW_ERROR_CHECKPOINT: i32 = 15;
/// A file could not be read or written.
pub const KERSHAW_ERROR_FILE: i32 = 16;
/// No steady state was reached in the time allowed, or the run stopped improving.
pub const KERSHAW_ERROR_NOT_CONVERGED: i32 = 17;
/// Another part of a split slab failed, or the parts disagree.
pub const KERSHAW_ERROR_EXCHANGE: i32 = 18;
/// A fault in the library. Please report the message.
pub const KERSHAW_ERROR_INTERNAL: i32 = 19;

/// The largest moment order N.
pub const KERSHAW_MAX_MOMENT_ORDER: i32 = 31;
/// The largest order in space k.
pub const KERSHAW_MAX_SPACE_ORDER: i32 = 7;
/// The most cells in one solver.
pub const KERSHAW_MAX_CELLS: i64 = 10000000;
/// The most unknowns in a point: the number of bands times N+1.
pub const KERSHAW_MAX_UNKNOWNS: i32 = 1024;
/// The most energy groups in a system.
pub const KERSHAW_MAX_GROUPS: i32 = 10000;

/// One value a point, u0. As input it means isotropic.
pub const KERSHAW_BASIS_DENSITY: i32 = 0;
/// Integrals of psi mu^m over [-1,1].
pub const KERSHAW_BASIS_MONOMIAL: i32 = 1;
/// Integrals of psi P_m(mu) over [-1,1].
pub const KERSHAW_BASIS_LEGENDRE: i32 = 2;
/// Integrals of psi T_m(mu) over [-1,1]; the solver's own basis.
pub const KERSHAW_BASIS_CHEBYSHEV: i32 = 3;
/// The bands from mu = -1 upward, each with its N+1 integrals of psi P_m(x) over mu, where x rises
/// from -1 to 1 across the band. On the whole range these are the Legendre moments.
pub const KERSHAW_BASIS_BANDS: i32 = 4;

/// Kershaw's closure, the default. It holds beams exactly, and no density is ever negative.
pub const KERSHAW_CLOSURE_KERSHAW: i32 = 0;
/// P_N on the whole range, and on bands discrete ordinates at each band's N+1 Gauss nodes. It is
/// several times as fast, but smears a beam. It has no realizability limiter: its solution may be
/// any finite moments, and a negative density is reported as it is.
pub const KERSHAW_CLOSURE_LINEAR: i32 = 1;

/// Plane layers, with the mesh in z; the default.
pub const KERSHAW_GEOMETRY_SLAB: i32 = 0;
/// A solid or hollow sphere, with the mesh in r.
pub const KERSHAW_GEOMETRY_SPHERE: i32 = 1;

/// One point for the whole slab; input only.
pub const KERSHAW_LAYOUT_UNIFORM: i32 = 0;
/// One point a cell: the cell means.
pub const KERSHAW_LAYOUT_CELLS: i32 = 1;
/// k+1 Gauss-Lobatto nodes a cell, both ends included.
pub const KERSHAW_LAYOUT_NODES: i32 = 2;

/// A narrow isotropic pulse of mass 2 in a scatterer on [-1.2,1.2]; the paper stops at t = 1.
pub const KERSHAW_CASE_PLANE_SOURCE: i32 = 1;
/// A beam into three materials with a source on [0,3]; the paper stops at t = 2.5.
pub const KERSHAW_CASE_SOURCE_BEAM: i32 = 2;
/// The beam (2 + sin(z - t)) delta(mu - 1), periodic on [-pi,pi]; the paper stops at t = 0.2 pi.
pub const KERSHAW_CASE_MANUFACTURED: i32 = 3;
/// A curve of moments near the realizability boundary, periodic on [-1,1]; read at t = 0.
pub const KERSHAW_CASE_LIMITER_TEST: i32 = 4;

/// The end with the smallest z.
pub const KERSHAW_SIDE_LEFT: i32 = 0;
/// The end with the largest z.
pub const KERSHAW_SIDE_RIGHT: i32 = 1;

/// An empty ghost cell. On bands that is a true vacuum.
pub const KERSHAW_BOUNDARY_VACUUM: i32 = 0;
/// A mirror.
pub const KERSHAW_BOUNDARY_REFLECTIVE: i32 = 1;
/// The slab's other end.
pub const KERSHAW_BOUNDARY_PERIODIC: i32 = 2;
/// A true vacuum: the outgoing half of the directions leaves, and exactly nothing enters.
pub const KERSHAW_BOUNDARY_HALF_RANGE: i32 = 3;
/// The slab goes on in another solver; see kershaw_set_exchange.
pub const KERSHAW_BOUNDARY_EXCHANGE: i32 = 4;

/// The explicit method of order k; IMEX while there is Laplace-Beltrami scattering.
pub const KERSHAW_INTEGRATOR_DEFAULT: i32 = 0;
/// Implicit collisions (first order), explicit transport (second order; third for k >= 3).
pub const KERSHAW_INTEGRATOR_IMEX: i32 = 1;
/// Forward Euler; k = 1 only.
pub const KERSHAW_INTEGRATOR_EULER: i32 = 2;
/// Two stages, second order; k <= 2 only.
pub const KERSHAW_INTEGRATOR_SSPRK_2_2: i32 = 3;
/// Four stages, third order.
pub const KERSHAW_INTEGRATOR_SSPRK_4_3: i32 = 4;
/// Ten stages, fourth order.
pub const KERSHAW_INTEGRATOR_SSPRK_10_4: i32 = 5;
/// Two-step, eight stages, fifth order.
pub const KERSHAW_INTEGRATOR_TSRK_8_5: i32 = 6;
/// Two-step, twelve stages, sixth order.
pub const KERSHAW_INTEGRATOR_TSRK_12_6: i32 = 7;
/// Two-step, twelve stages, seventh order.
pub const KERSHAW_INTEGRATOR_TSRK_12_7: i32 = 8;
/// Implicit, first order, for steps of any length; on bands only.
pub const KERSHAW_INTEGRATOR_BACKWARD_EULER: i32 = 9;
/// Implicit and L-stable, two stages, second order, for steps of any length; on bands only.
pub const KERSHAW_INTEGRATOR_SDIRK_2: i32 = 10;
/// Nine stages, third order: the step of SSPRK_10_4 for one stage less.
pub const KERSHAW_INTEGRATOR_SSPRK_9_3: i32 = 11;

/// One cell at a time, on any processor.
pub const KERSHAW_PATH_PORTABLE: i32 = 0;
/// Four cells at a time, with AVX2 and FMA.
pub const KERSHAW_PATH_AVX2: i32 = 1;
/// Eight cells at a time, with AVX-512.
pub const KERSHAW_PATH_AVX512: i32 = 2;

/// The integral of u0 over the slab, now.
pub const KERSHAW_TALLY_CONTENT: i32 = 0;
/// The content at the last reset, plus what setting the solution or the mesh has added since.
pub const KERSHAW_TALLY_PLACED: i32 = 1;
/// What the source has emitted.
pub const KERSHAW_TALLY_SOURCE: i32 = 2;
/// What has been absorbed.
pub const KERSHAW_TALLY_ABSORBED: i32 = 3;
/// The net flow into the slab through its left side.
pub const KERSHAW_TALLY_INFLOW_LEFT: i32 = 4;
/// The net flow into the slab through its right side.
pub const KERSHAW_TALLY_INFLOW_RIGHT: i32 = 5;
/// What was added where rounding made a cell's density negative.
pub const KERSHAW_TALLY_REPAIRED: i32 = 6;
/// What implicit steps and steady solves have moved so that no mean is negative. None is lost, so
/// this is no term of the balance.
pub const KERSHAW_TALLY_MOVED: i32 = 7;
/// What other groups have scattered into a group. This and the next two are 0 outside a system.
pub const KERSHAW_TALLY_TRANSFERRED_IN: i32 = 8;
/// What a group has lost by scattering into others.
pub const KERSHAW_TALLY_TRANSFERRED_OUT: i32 = 9;
/// What fission has given a group, promptly or through the decay of precursors.
pub const KERSHAW_TALLY_FISSION: i32 = 10;
/// The precursors of delayed neutrons in a system, now. They are the next two less the third. All
/// four are 0 for a solver or a group.
pub const KERSHAW_TALLY_PRECURSORS: i32 = 11;
/// The precursors at the last reset, plus what setting them, the mesh or a solve has added since.
pub const KERSHAW_TALLY_PRECURSORS_PLACED: i32 = 12;
/// The precursors that fission has made.
pub const KERSHAW_TALLY_PRECURSORS_MADE: i32 = 13;
/// The precursors that have decayed.
pub const KERSHAW_TALLY_PRECURSORS_DECAYED: i32 = 14;

/// Completed steps.
pub const KERSHAW_COUNT_STEPS: i32 = 0;
/// Stages in those steps; each evaluates the operator once on every cell.
pub const KERSHAW_COUNT_STAGES: i32 = 1;
/// Cell updates in which the realizability limiter acted.
pub const KERSHAW_COUNT_LIMITED: i32 = 2;
/// Cell updates in which the slope limiter acted.
pub const KERSHAW_COUNT_SLOPE_LIMITED: i32 = 3;
/// Means that were moved back into the realizable set: after rounding, after anisotropic
/// scattering on bands, after a direct solve, or on a change of the closure.
pub const KERSHAW_COUNT_REPAIRS: i32 = 4;
/// Input points that were slightly unrealizable and were moved in.
pub const KERSHAW_COUNT_ADJUSTED_INPUTS: i32 = 5;
/// The linear solves in implicit steps and steady solves.
pub const KERSHAW_COUNT_LINEAR_SOLVES: i32 = 6;
/// The sum of their cells, after subdivision.
pub const KERSHAW_COUNT_SOLVED_CELLS: i32 = 7;
/// Steady solves in which Kershaw's closure would not settle, and was frozen. A step is never kept
/// in that case.
pub const KERSHAW_COUNT_LAST_RESORTS: i32 = 8;
/// Steps that were tried and given up, for the sake of the step tolerance.
pub const KERSHAW_COUNT_REJECTIONS: i32 = 9;

/// The whole right-hand side.
pub const KERSHAW_TERMS_ALL: i32 = 0;
/// Streaming, with the boundary fluxes.
pub const KERSHAW_TERMS_TRANSPORT: i32 = 1;
/// Absorption, scattering and the source.
pub const KERSHAW_TERMS_COLLISIONS: i32 = 2;

/// Swap with the neighbours. The first half of `send` goes to the left neighbour and the second to
/// the right; the first half of `receive` comes from the left neighbour and the second from the
/// right. The halves of a side that is not KERSHAW_BOUNDARY_EXCHANGE are ignored.
pub const KERSHAW_EXCHANGE_NEIGHBOURS: i32 = 0;
/// Fill `receive` with the element-wise minimum of `send` over all parts.
pub const KERSHAW_EXCHANGE_MINIMUM: i32 = 1;

/// A cell of the mesh.
pub const KERSHAW_INDEX_CELL: i32 = 0;
/// A node within its cell.
pub const KERSHAW_INDEX_NODE: i32 = 1;
/// A point of a call that takes no solver.
pub const KERSHAW_INDEX_POINT: i32 = 2;
/// An element of a flat array.
pub const KERSHAW_INDEX_ENTRY: i32 = 3;
/// One of an array of solvers.
pub const KERSHAW_INDEX_SOLVER: i32 = 4;
/// A material of a system.
pub const KERSHAW_INDEX_MATERIAL: i32 = 5;
/// An energy group of a system.
pub const KERSHAW_INDEX_GROUP: i32 = 6;
/// One of a batch of columns.
pub const KERSHAW_INDEX_COLUMN: i32 = 7;
/// A layer of a column.
pub const KERSHAW_INDEX_LAYER: i32 = 8;
/// A level of a column.
pub const KERSHAW_INDEX_LEVEL: i32 = 9;
/// A family of delayed neutrons.
pub const KERSHAW_INDEX_FAMILY: i32 = 10;

const _: () = assert!(
    KERSHAW_MAX_MOMENT_ORDER as usize == MAX_ORDER
        && KERSHAW_MAX_SPACE_ORDER as usize == MAX_MODES
        && KERSHAW_MAX_CELLS as usize == MAX_CELLS
        && KERSHAW_MAX_UNKNOWNS as usize == MAX_UNKNOWNS
        && KERSHAW_MAX_GROUPS as usize == MAX_GROUPS
);

pub(super) const CODES: Family<Option<Kind>> = family! {
    KERSHAW_OK => None,
    KERSHAW_ERROR_NULL => Some(Kind::Null),
    KERSHAW_ERROR_RANGE => Some(Kind::Range),
    KERSHAW_ERROR_LENGTH => Some(Kind::Length),
    KERSHAW_ERROR_CONSTANT => Some(Kind::Constant),
    KERSHAW_ERROR_VALUE => Some(Kind::Value),
    KERSHAW_ERROR_UNREALIZABLE => Some(Kind::Unrealizable),
    KERSHAW_ERROR_TIME => Some(Kind::Time),
    KERSHAW_ERROR_LIMIT => Some(Kind::Limit),
    KERSHAW_ERROR_MEMORY => Some(Kind::Memory),
    KERSHAW_ERROR_UNSUPPORTED => Some(Kind::Unsupported),
    KERSHAW_ERROR_CALLBACK => Some(Kind::Callback),
    KERSHAW_ERROR_CANCELLED => Some(Kind::Cancelled),
    KERSHAW_ERROR_BUSY => Some(Kind::Busy),
    KERSHAW_ERROR_BREAKDOWN => Some(Kind::Breakdown),
    KERSHAW_ERROR_CHECKPOINT => Some(Kind::Checkpoint),
    KERSHAW_ERROR_FILE => Some(Kind::File),
    KERSHAW_ERROR_NOT_CONVERGED => Some(Kind::NotConverged),
    KERSHAW_ERROR_EXCHANGE => Some(Kind::Exchange),
    KERSHAW_ERROR_INTERNAL => Some(Kind::Internal),
};

pub(super) const INDICES: Family<Index> = family! {
    KERSHAW_INDEX_CELL => Index::Cell,
    KERSHAW_INDEX_NODE => Index::Node,
    KERSHAW_INDEX_POINT => Index::Point,
    KERSHAW_INDEX_ENTRY => Index::Entry,
    KERSHAW_INDEX_SOLVER => Index::Solver,
    KERSHAW_INDEX_MATERIAL => Index::Material,
    KERSHAW_INDEX_GROUP => Index::Group,
    KERSHAW_INDEX_COLUMN => Index::Column,
    KERSHAW_INDEX_LAYER => Index::Layer,
    KERSHAW_INDEX_LEVEL => Index::Level,
    KERSHAW_INDEX_FAMILY => Index::Family,
};

pub(super) const BASES: Family<Basis> = family! {
    KERSHAW_BASIS_DENSITY => Basis::Density,
    KERSHAW_BASIS_MONOMIAL => Basis::Monomial,
    KERSHAW_BASIS_LEGENDRE => Basis::Legendre,
    KERSHAW_BASIS_CHEBYSHEV => Basis::Chebyshev,
    KERSHAW_BASIS_BANDS => Basis::Bands,
};

/// The bases of the calls that have no solver, and so no bands.
pub(super) const WHOLE_RANGE_BASES: Family<Basis> = Family(BASES.0.split_at(4).0);

pub(super) const GEOMETRIES: Family<Geometry> = family! {
    KERSHAW_GEOMETRY_SLAB => Geometry::Slab,
    KERSHAW_GEOMETRY_SPHERE => Geometry::Sphere,
};

pub(super) const CLOSURES: Family<Closure> = family! {
    KERSHAW_CLOSURE_KERSHAW => Closure::Kershaw,
    KERSHAW_CLOSURE_LINEAR => Closure::Linear,
};

pub(super) const LAYOUTS: Family<Layout> = family! {
    KERSHAW_LAYOUT_UNIFORM => Layout::Uniform,
    KERSHAW_LAYOUT_CELLS => Layout::Cells,
    KERSHAW_LAYOUT_NODES => Layout::Nodes,
};

pub(super) const CASES: Family<Case> = family! {
    KERSHAW_CASE_PLANE_SOURCE => Case::PlaneSource,
    KERSHAW_CASE_SOURCE_BEAM => Case::SourceBeam,
    KERSHAW_CASE_MANUFACTURED => Case::Manufactured,
    KERSHAW_CASE_LIMITER_TEST => Case::LimiterTest,
};

pub(super) const SIDES: Family<Side> = family! {
    KERSHAW_SIDE_LEFT => Side::Left,
    KERSHAW_SIDE_RIGHT => Side::Right,
};

pub(super) const BOUNDARIES: Family<BoundaryKind> = family! {
    KERSHAW_BOUNDARY_VACUUM => BoundaryKind::EmptyGhost,
    KERSHAW_BOUNDARY_REFLECTIVE => BoundaryKind::Reflective,
    KERSHAW_BOUNDARY_PERIODIC => BoundaryKind::Periodic,
    KERSHAW_BOUNDARY_HALF_RANGE => BoundaryKind::HalfRangeVacuum,
    KERSHAW_BOUNDARY_EXCHANGE => BoundaryKind::Exchange,
};

pub(super) const INTEGRATORS: Family<Option<Integrator>> = family! {
    KERSHAW_INTEGRATOR_DEFAULT => None,
    KERSHAW_INTEGRATOR_IMEX => Some(Integrator::Imex),
    KERSHAW_INTEGRATOR_EULER => Some(Integrator::Euler),
    KERSHAW_INTEGRATOR_SSPRK_2_2 => Some(Integrator::Ssprk22),
    KERSHAW_INTEGRATOR_SSPRK_4_3 => Some(Integrator::Ssprk43),
    KERSHAW_INTEGRATOR_SSPRK_10_4 => Some(Integrator::Ssprk104),
    KERSHAW_INTEGRATOR_TSRK_8_5 => Some(Integrator::Tsrk85),
    KERSHAW_INTEGRATOR_TSRK_12_6 => Some(Integrator::Tsrk126),
    KERSHAW_INTEGRATOR_TSRK_12_7 => Some(Integrator::Tsrk127),
    KERSHAW_INTEGRATOR_BACKWARD_EULER => Some(Integrator::BackwardEuler),
    KERSHAW_INTEGRATOR_SDIRK_2 => Some(Integrator::Sdirk2),
    KERSHAW_INTEGRATOR_SSPRK_9_3 => Some(Integrator::Ssprk93),
};

pub(super) const PATHS: Family<Path> = family! {
    KERSHAW_PATH_PORTABLE => Path::Portable,
    KERSHAW_PATH_AVX2 => Path::Avx2,
    KERSHAW_PATH_AVX512 => Path::Avx512,
};

pub(super) const TALLIES: Family<Tally> = family! {
    KERSHAW_TALLY_CONTENT => Tally::Content,
    KERSHAW_TALLY_PLACED => Tally::Placed,
    KERSHAW_TALLY_SOURCE => Tally::Source,
    KERSHAW_TALLY_ABSORBED => Tally::Absorbed,
    KERSHAW_TALLY_INFLOW_LEFT => Tally::Inflow(Side::Left),
    KERSHAW_TALLY_INFLOW_RIGHT => Tally::Inflow(Side::Right),
    KERSHAW_TALLY_REPAIRED => Tally::Repaired,
    KERSHAW_TALLY_MOVED => Tally::Moved,
    KERSHAW_TALLY_TRANSFERRED_IN => Tally::Coupled(Coupled::TransferredIn),
    KERSHAW_TALLY_TRANSFERRED_OUT => Tally::Coupled(Coupled::TransferredOut),
    KERSHAW_TALLY_FISSION => Tally::Coupled(Coupled::Fission),
    KERSHAW_TALLY_PRECURSORS => Tally::Precursors(OfPrecursors::Content),
    KERSHAW_TALLY_PRECURSORS_PLACED => Tally::Precursors(OfPrecursors::Placed),
    KERSHAW_TALLY_PRECURSORS_MADE => Tally::Precursors(OfPrecursors::Made),
    KERSHAW_TALLY_PRECURSORS_DECAYED => Tally::Precursors(OfPrecursors::Decayed),
};

pub(super) const COUNTS: Family<Count> = family! {
    KERSHAW_COUNT_STEPS => Count::Steps,
    KERSHAW_COUNT_STAGES => Count::Stages,
    KERSHAW_COUNT_LIMITED => Count::Limited,
    KERSHAW_COUNT_SLOPE_LIMITED => Count::SlopeLimited,
    KERSHAW_COUNT_REPAIRS => Count::Repairs,
    KERSHAW_COUNT_ADJUSTED_INPUTS => Count::AdjustedInputs,
    KERSHAW_COUNT_LINEAR_SOLVES => Count::LinearSolves,
    KERSHAW_COUNT_SOLVED_CELLS => Count::SolvedCells,
    KERSHAW_COUNT_LAST_RESORTS => Count::LastResorts,
    KERSHAW_COUNT_REJECTIONS => Count::Rejections,
};

pub(super) const TERMS: Family<Terms> = family! {
    KERSHAW_TERMS_ALL => Terms::All,
    KERSHAW_TERMS_TRANSPORT => Terms::Transport,
    KERSHAW_TERMS_COLLISIONS => Terms::Collisions,
};

//! Eliminates the inside of each cell, one cell in each lane.
//!
//! If every component decayed at the last of the rates and the closure were linear, each direction
//! j would have k equations of its own, with the inverse B_j. All that couples directions is of low
//! rank: each band's closure, and each component that decays at another rate. Such a *coupling* r
//! is a source with a fixed shape over the directions and k unknown modes x_r, so that
//!
//!     u_j = B_j (source_j + inflow_j + sum over r of shape_r(j) x_r),
//!
//! and only the x_r are coupled. A band's closure feels no other band's, so each is eliminated on
//! its own, and that leaves a dense solve for the components.

mod elimination;
mod response;
mod shells;
mod solving;

pub use shells::Turning;

use super::element::Element;
use super::slab::Slab;
use super::tangent::BandRule;

/// Compiles `$body` with some `$sizes` known, for the settings that the manual recommends: N = 3 on
/// two or four bands, with 3 to 5 modes. Only the loops over a band gain from knowing its length.
macro_rules! for_sizes {
    ($V:ty, $sizes:ident, $body:expr) => {
        for_sizes!(@cases $V, $sizes, $body,
            { modes: 3, unknowns: 8, count: 4, components: 1, points: 1 },
            { modes: 3 },
            { modes: 4 },
            { modes: 5 })
    };
    ($V:ty, $sizes:ident with bands, $body:expr) => {
        for_sizes!(@cases $V, $sizes, $body,
            { modes: 3, unknowns: 8, count: 4, closures: 0, components: 1, points: 1 },
            { modes: 3, unknowns: 8, count: 4, closures: 2, components: 1, points: 1 },
            { modes: 3, count: 4 },
            { modes: 3 },
            { modes: 4, count: 4 },
            { modes: 5, count: 4 })
    };
    (@cases $V:ty, $sizes:ident, $body:expr, $({ $($name:ident: $value:literal),+ }),+) => {
        $(if const { <$V>::WIDTH > 1 } && !$sizes.is_sphere && $($sizes.$name == $value)&&+ {
            $crate::simd::outlined!($V, {
                let mut $sizes = $sizes;
                $sizes.is_sphere = false;
                $($sizes.$name = $value;)+
                $body
            })
        } else)+ {
            $crate::simd::outlined!($V, $body)
        }
    };
}
pub(super) use for_sizes;

/// The sizes of a cell's problem.
#[derive(Clone, Copy, PartialEq)]
pub struct Sizes {
    pub modes: usize,
    pub unknowns: usize,
    /// The nodes in a band.
    pub count: usize,
    /// The bands whose closures couple: all or none.
    pub closures: usize,
    /// The components that couple.
    pub components: usize,
    /// The points of a cell that have rates of their own.
    pub points: usize,
    /// Whether the cells are `shells`, which have their own kernels and factors.
    pub is_sphere: bool,
}

/// What is kept of a cell's elimination.
struct Factors<T> {
    /// `[direction]`: B_j.
    inverses: T,
    /// `[component]`: from its modes to its coupling.
    gains: T,
    /// `[direction]`: from its sources to its part in its band's coupling.
    closing: T,
    /// `[direction]`: the closure's excess for each unit of the current that leaves in it.
    excess: T,
    /// `[band]`: from what the sources give its closure's coupling, to that with its own feedback.
    settling: T,
    /// `[band][component]`: what the component's coupling adds to the band's, and how the band's
    /// stands in the component's equation.
    following: T,
    feeding: T,
    /// The factored equations of the components' couplings.
    couplings: T,
}

macro_rules! split_factors {
    ($kept:expr, $parts:expr, $split:ident) => {{
        let parts = $parts;
        let (inverses, rest) = $kept.$split(parts[0]);
        let (gains, rest) = rest.$split(parts[1]);
        let (closing, rest) = rest.$split(parts[2]);
        let (excess, rest) = rest.$split(parts[3]);
        let (settling, rest) = rest.$split(parts[4]);
        let (following, rest) = rest.$split(parts[5]);
        let (feeding, rest) = rest.$split(parts[6]);
        let (couplings, _) = rest.$split(parts[7]);
        Factors { inverses, gains, closing, excess, settling, following, feeding, couplings }
    }};
}

impl Sizes {
    #[inline(always)]
    fn coupled(self) -> usize {
        self.components * self.modes
    }

    #[inline(always)]
    fn parts(self) -> [usize; 8] {
        let (square, closed) = (self.modes * self.modes, self.closures * self.count);
        let (settling, couplings) = (self.closures * square, self.coupled() * self.coupled());
        let (inverses, links) = (self.unknowns * square, settling * self.components);
        [
            inverses,
            self.components * square,
            closed * square,
            closed,
            settling,
            links,
            links,
            couplings,
        ]
    }

    /// The vectors that a block of cells keeps.
    #[inline(always)]
    pub fn kept(self) -> usize {
        if self.is_sphere { self.kept_of_shells() } else { self.parts().iter().sum() }
    }

    /// The vectors of work space.
    pub fn scratch(self) -> usize {
        if self.is_sphere {
            return self.scratch_of_shells();
        }
        self.unknowns * (self.coupled() + 2 * self.modes + 2) + 2 * self.coupled()
    }

    #[inline(always)]
    fn way(self, direction: usize) -> usize {
        usize::from(2 * direction >= self.unknowns)
    }

    #[inline(always)]
    fn split<V>(self, kept: &[V]) -> Factors<&[V]> {
        split_factors!(kept, self.parts(), split_at)
    }

    #[inline(always)]
    fn split_mut<V>(self, kept: &mut [V]) -> Factors<&mut [V]> {
        split_factors!(kept, self.parts(), split_at_mut)
    }
}

/// What all cells share.
pub struct Tables {
    element: &'static Element,
    band: BandRule,
    speeds: Vec<f64>,
    slownesses: Vec<f64>,
    /// `[component][direction]`: Q_l, and the shape of its coupling.
    analysis: Vec<f64>,
    synthesis: Vec<f64>,
    /// The shape of a band's closure: minus the current that a unit excess adds.
    lift: Vec<f64>,
}

impl Tables {
    pub fn new(slab: &Slab, components: usize) -> Self {
        let directions = &slab.directions;
        let (n, len) = (directions.order, components * directions.unknowns());
        let lift = directions.bands.iter().flat_map(|band| {
            let scale = -0.5 * band.half.copysign(band.mid);
            (0..=n).map(move |j| scale * directions.to_nodes[(j, n)])
        });
        let all = directions.components_of_nodes();
        let (mut analysis, mut synthesis) =
            (all.analysis.as_slice()[..len].to_vec(), all.synthesis.as_slice()[..len].to_vec());
        analysis[..directions.unknowns()].fill(1.0);
        synthesis[..directions.unknowns()].copy_from_slice(&directions.weights);
        Self {
            element: Element::of(slab.modes),
            band: BandRule::new(directions),
            speeds: directions.nodes.iter().map(|mu| mu.abs()).collect(),
            slownesses: directions.nodes.iter().map(|mu| 1.0 / mu.abs()).collect(),
            analysis,
            synthesis,
            lift: lift.collect(),
        }
    }
}

/// The cells from `first` on, one in each lane.
#[derive(Clone, Copy)]
pub struct CellBlock<'a> {
    pub sizes: Sizes,
    pub tables: &'a Tables,
    pub first: usize,
}

impl CellBlock<'_> {
    /// The same cells, with the `sizes` that `for_sizes!` has made known.
    #[inline(always)]
    fn with(self, sizes: Sizes) -> Self {
        Self { sizes, ..self }
    }
}

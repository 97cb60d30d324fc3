//! Kershaw's closure, linearized.
//!
//! The closure is homogeneous of degree 1, so c_{N+1} = g . c with g its gradient at c. Freezing g
//! is therefore Newton's method, and leaves a linear problem that conserves particles exactly.

use crate::moments::closure::kershaw_kappa;
use crate::moments::directions::Directions;
use crate::moments::theta::realizable_share;
use crate::moments::{ISOTROPIC, ROOM, beam, for_order};
use crate::simd::Lanes;

/// In a band next to mu = 0, the mean cosine, as a share of its width, below which the closure is
/// eased toward isotropy. Its slowest wave would otherwise stop, and pile up without bound.
const GRAZING: f64 = 0.02;

/// Where to freeze the closure.
#[derive(Clone, Copy)]
pub struct Tangent<'a> {
    pub coefficients: &'a [f64],
    /// The gradient exists only inside the realizable set. So it is taken where at least this share
    /// of a band is isotropic, which changes the closure by about its square.
    pub margin: f64,
}

/// One band's nodes, as all bands have them.
pub struct BandRule {
    /// `[node]`: T_0 .. T_{N+1} there.
    chebyshev: Vec<[f64; ROOM]>,
    inverse_weights: Vec<f64>,
    bands: usize,
}

impl BandRule {
    pub fn new(directions: &Directions) -> Self {
        let (count, half) = (directions.order + 1, directions.bands[0].half);
        let at_node = |j: usize| {
            let mut values = [0.0; ROOM];
            beam(directions.from_nodes[(1, j)], 1.0, &mut values[..=count]);
            values
        };
        Self {
            chebyshev: (0..count).map(at_node).collect(),
            inverse_weights: directions.weights[..count].iter().map(|w| half / w).collect(),
            bands: directions.bands.len(),
        }
    }

    /// Linearizes every band of the points in `densities`; compiled apart from the callers.
    #[inline(never)]
    pub fn linearize_all<V: Lanes>(&self, margin: f64, densities: &mut [V]) {
        let (n, middle) = (self.chebyshev.len() - 1, self.bands / 2);
        assert!(n + 1 < ROOM);
        for_order!(V, n, {
            let mut band = 0;
            for values in densities.chunks_exact_mut(n + 1) {
                let at_rest =
                    (band == middle).then_some(-1.0).or((band + 1 == middle).then_some(1.0));
                self.linearize(n, margin, at_rest, values);
                band = if band + 1 == self.bands { 0 } else { band + 1 };
            }
        })
    }

    /// Replaces a band's `densities` by the weights that give, from any densities near them, how
    /// far Kershaw's c_{N+1} exceeds the linear closure's. `at_rest` is the x at which mu = 0, if
    /// the band reaches that far.
    #[inline(always)]
    fn linearize<V: Lanes>(
        &self,
        n: usize,
        margin: f64,
        at_rest: Option<f64>,
        densities: &mut [V],
    ) {
        let (densities, chebyshev) = (&mut densities[..=n], &self.chebyshev[..=n]);
        let mut size = V::zero();
        for j in 0..n + 1 {
            size = size + densities[j].magnitude();
        }
        let filled = size.above(V::splat(1e-290));
        let scale = V::one() / size;
        let (mut c, mut isotropy) = ([V::zero(); ROOM], V::one());
        for j in 0..n + 1 {
            let inverse_weight = self.inverse_weights[j];
            let share = V::select(filled, densities[j] * scale, V::splat(1.0 / inverse_weight));
            isotropy = isotropy.smaller(share.times(inverse_weight));
            for m in 0..n + 1 {
                c[m] = c[m].plus_product(share, V::splat(chebyshev[j][m]));
            }
        }
        move_inside(n, &mut c, isotropy, margin);
        if let Some(x) = at_rest {
            let cosine = c[0].minus_product(V::splat(x), c[1]).times(0.5);
            let lacking = (V::splat(GRAZING) - cosine / c[0]).larger(V::zero());
            add_isotropy(n, &mut c, (lacking * lacking).times(4.0 / GRAZING));
        }
        let gradient = gradient(n, &c);
        for j in 0..n + 1 {
            let mut excess = V::splat(-chebyshev[j][n + 1]);
            for m in 0..n + 1 {
                excess = excess.plus_product(gradient[m], V::splat(chebyshev[j][m]));
            }
            densities[j] = excess;
        }
    }
}

/// Adds isotropy to `c`, which holds at least `surely` of it. If it holds e, negative outside the
/// realizable set, it ends with |e|, rounded off to `margin` by a parabola within twice that of 0.
#[inline(always)]
fn move_inside<V: Lanes>(n: usize, c: &mut [V; ROOM], surely: V, margin: f64) {
    let enough = V::splat(2.0 * margin);
    let doubtful = surely.below(enough);
    if !V::any(doubtful) {
        return;
    }
    let least = surely - V::splat(0.25);
    let (mut inner, mut outer) = ([V::zero(); ROOM], [V::zero(); ROOM]);
    for m in 0..n + 1 {
        inner[m] = c[m].minus_product(least, V::splat(ISOTROPIC[m]));
        outer[m] = c[m].minus_product(enough, V::splat(ISOTROPIC[m]));
    }
    let share = realizable_share(n, &inner, &outer, V::zero(), doubtful);
    let lacking = (V::one() - share) * (enough - least);
    let rounded = (lacking * lacking).times(0.25 / margin);
    let mirrored = (lacking - enough).times(2.0);
    add_isotropy(n, c, V::select(lacking.below(enough.times(2.0)), rounded, mirrored));
}

#[inline(always)]
fn add_isotropy<V: Lanes>(n: usize, c: &mut [V; ROOM], density: V) {
    for m in 0..n + 1 {
        c[m] = c[m].plus_product(density, V::splat(ISOTROPIC[m]));
    }
}

/// The gradient of the closure at a point inside the realizable set.
///
/// Levinson's recursion gives the prediction-error filter A. At either bound of c_{N+1}, A minus or
/// plus its reverse annuls the Toeplitz matrix; being a minimum, that form need not be
/// differentiated through A.
#[inline(always)]
fn gradient<V: Lanes>(n: usize, c: &[V; ROOM]) -> [V; ROOM] {
    assert!(n + 1 < ROOM);
    let (mut filter, mut error) = ([V::zero(); ROOM], c[0]);
    filter[0] = V::one();
    for m in 1..n + 1 {
        let mut residual = c[m];
        for i in 1..m {
            residual = residual.plus_product(filter[i], c[m - i]);
        }
        let kappa = residual / error;
        for i in 0..m / 2 + 1 {
            let (low, high) = (filter[i], filter[m - i]);
            filter[i] = low.minus_product(kappa, high);
            filter[m - i] = high.minus_product(kappa, low);
        }
        error = error.minus_product(kappa, residual);
    }
    let (mut gradient, kappa) = ([V::zero(); ROOM], V::splat(kershaw_kappa(n)));
    for i in 0..n + 1 {
        for j in 0..i + 1 {
            let pair = (filter[i] * filter[j]).times(if i == j { 1.0 } else { 2.0 });
            gradient[i - j] = gradient[i - j].plus_product(kappa, pair);
            let crossed = (n + 1).abs_diff(i + j);
            gradient[crossed] = gradient[crossed] - pair;
        }
    }
    gradient
}

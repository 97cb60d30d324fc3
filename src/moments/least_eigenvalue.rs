//! The least eigenvalue of a matrix with up to four rows and real eigenvalues, in closed form.

use crate::simd::Lanes;

pub const ROWS: usize = 4;
/// A bound on the rounding of a few dozen operations.
pub const ROUNDING: f64 = 2e-15;

/// Zero beyond its rows.
pub type Matrix<V> = [[V; ROWS]; ROWS];

/// The eigenvalues of a matrix, less their `centre`, are roots of x^4 + a x^2 + b x + c.
pub struct Quartic<V> {
    centre: V,
    a: V,
    b: V,
    c: V,
}

impl<V: Lanes> Quartic<V> {
    /// With three rows the fourth root is 0, and so not the least.
    #[inline(always)]
    pub fn of(rows: usize, mut g: Matrix<V>) -> Self {
        let centre = ((g[0][0] + g[1][1]) + (g[2][2] + g[3][3])).times(1.0 / rows as f64);
        for i in 0..rows {
            g[i][i] = g[i][i] - centre;
        }
        // The minors of two rows, by their columns.
        let (mut upper, mut lower) = (g, g);
        for i in 0..ROWS {
            for j in i + 1..ROWS {
                upper[i][j] = (g[0][i] * g[1][j]).minus_product(g[0][j], g[1][i]);
                lower[i][j] = (g[2][i] * g[3][j]).minus_product(g[2][j], g[3][i]);
            }
        }
        let pairs = (upper[0][1] + lower[2][3])
            .plus_product(g[0][0] + g[1][1], g[2][2] + g[3][3])
            .minus_product(g[0][2], g[2][0])
            .minus_product(g[0][3], g[3][0])
            .minus_product(g[1][2], g[2][1])
            .minus_product(g[1][3], g[3][1]);
        let mut triples = [V::zero(); ROWS];
        for (i, j) in [(0, 2), (1, 3)] {
            triples[i] = (g[i][i] * lower[2][3])
                .minus_product(g[i][2], lower[i][3])
                .plus_product(g[i][3], lower[i][2]);
            triples[j] = (g[j][j] * upper[0][1])
                .minus_product(g[j][1], upper[0][j])
                .plus_product(g[j][0], upper[1][j]);
        }
        let determinant = (upper[0][1] * lower[2][3])
            .minus_product(upper[0][2], lower[1][3])
            .plus_product(upper[0][3], lower[1][2])
            + (upper[1][2] * lower[0][3])
                .minus_product(upper[1][3], lower[0][2])
                .plus_product(upper[2][3], lower[0][1]);
        let b = -((triples[0] + triples[1]) + (triples[2] + triples[3]));
        Self { centre, a: pairs, b, c: determinant }
    }

    #[inline(always)]
    pub fn store(self, values: &mut [V]) {
        values[..4].copy_from_slice(&[self.centre, self.a, self.b, self.c]);
    }

    #[inline(always)]
    pub fn load(values: &[V]) -> Self {
        Self { centre: values[0], a: values[1], b: values[2], c: values[3] }
    }

    /// The quartic is a product of two quadratics, one of which has the two least roots. This finds
    /// the square of their sum, as the greatest root of the resolvent cubic.
    #[inline(always)]
    pub fn resolvent(&self) -> V {
        let Self { a, b, c, .. } = *self;
        let radius_squared = (a * a).plus_product(c, V::splat(12.0));
        let radius = radius_squared.square_root();
        let skew = (b * b).times(13.5).plus_product(a, (a * a).minus_product(c, V::splat(36.0)));
        let half_angle =
            V::splat(0.5).plus_product(V::splat(0.5), skew / (radius * radius_squared));
        let cosine = cosine_of_a_third(half_angle.larger(V::zero()).square_root());
        (radius * (cosine * cosine).times(4.0 / 3.0)) - (radius + a).times(2.0 / 3.0)
    }

    #[inline(always)]
    pub fn least_root(&self, resolvent: V) -> V {
        let sum = resolvent.square_root();
        let gap = ((self.b / sum - self.a).times(2.0) - resolvent).larger(V::zero()).square_root();
        (sum + gap).times(-0.5)
    }

    /// Newton's step polishes the root, and shows how far off it may still be.
    #[inline(always)]
    pub fn least(&self, x: V) -> Least<V> {
        let square = x * x;
        let value = self.c.plus_product(self.b, x).plus_product(square, square + self.a);
        let slope = self.b.plus_product(x + x, self.a.plus_product(V::splat(2.0), square));
        let half_bend = self.a.plus_product(V::splat(6.0), square);
        let inverse = V::one() / slope;
        let step = value * inverse;
        let doubt =
            (self.a * self.a).times(ROUNDING).plus_product(step * step, half_bend + half_bend);
        let error = (doubt * inverse).magnitude();
        Least { value: self.centre + (x - step) - error, error, size: self.centre.magnitude() - x }
    }
}

/// From the cosine of an acute angle: Hermite's cubic, and a step of Halley's method.
#[inline(always)]
fn cosine_of_a_third<V: Lanes>(cosine: V) -> V {
    const AT_ZERO: f64 = 0.866_025_403_784_438_6;
    const RISE: f64 = 1.0 - AT_ZERO;
    let linear = V::splat(AT_ZERO).plus_product(cosine, V::splat(1.0 / 6.0));
    let rest =
        V::splat(3.0 * RISE - 4.0 / 9.0).plus_product(cosine, V::splat(5.0 / 18.0 - 2.0 * RISE));
    let u = linear.plus_product(cosine * cosine, rest);
    let slope = V::splat(-3.0).plus_product(u * u, V::splat(12.0));
    let miss = (-cosine).plus_product(u, V::splat(-3.0).plus_product(u * u, V::splat(4.0)));
    u - miss * slope / (slope * slope).minus_product(miss, u.times(12.0))
}

/// A lower bound on the eigenvalues, which is off by about `error`, and their size.
pub struct Least<V> {
    pub value: V,
    pub error: V,
    pub size: V,
}

impl<V: Lanes> Least<V> {
    #[inline(always)]
    pub fn of_two_rows(rows: usize, g: &Matrix<V>) -> Self {
        if rows == 1 {
            return Least { value: g[0][0], error: V::zero(), size: g[0][0].magnitude() };
        }
        let (centre, half) = ((g[0][0] + g[1][1]).times(0.5), (g[0][0] - g[1][1]).times(0.5));
        let radius = (half * half).plus_product(g[0][1], g[1][0]).square_root();
        Least { value: centre - radius, error: V::zero(), size: centre.magnitude() + radius }
    }
}

use super::{Lanes, Path, dispatch};

pub fn available_paths() -> impl Iterator<Item = Path> {
    Path::ALL.into_iter().filter(|path| *path <= Path::best())
}

/// One result of every operation. The inputs are exact in binary, so fusing changes nothing.
#[inline(always)]
fn operations<V: Lanes>(a: V, b: V) -> [V; 14] {
    let (below, at_most) = (a.below(b), a.at_most(b));
    [
        a + b,
        a - b,
        a * b,
        a / b,
        -a,
        a.plus_product(b, b),
        a.minus_product(b, b),
        a.magnitude().square_root(),
        a.smaller(b),
        a.larger(b),
        V::select(below, a, b),
        V::select(at_most & !below, V::one(), V::zero()),
        V::select(below | b.finite(), V::one(), V::zero()),
        a.with_sign_of(b),
    ]
}

#[test]
fn every_path_computes_each_lane_as_a_plain_double() {
    let a = [1.5, -2.0, f64::NAN, 3.0, 0.0, 7.0, -0.25, 4.0];
    let b = [2.5, -2.0, 1.0, f64::NAN, -8.0, f64::INFINITY, 0.5, 3.0];
    for path in available_paths() {
        for first in (0..8).step_by(path.lanes()) {
            dispatch!(path, V => {
                let (x, y) = (V::load(&a[first..]), V::load(&b[first..]));
                let results = operations(x, y);
                for lane in 0..V::WIDTH {
                    let (a, b) = (a[first + lane], b[first + lane]);
                    assert_eq!(V::bits(x.below(y)) >> lane & 1 == 1, a < b);
                    for (result, expected) in results.iter().zip(operations(a, b)) {
                        let result = result.lane(lane);
                        assert!(result == expected || result.is_nan() && expected.is_nan());
                    }
                }
            });
        }
    }
}

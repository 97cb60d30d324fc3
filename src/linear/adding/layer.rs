//! What is kept of each cell or edge, and the two passes over them.

use super::rows::Write::{Onto, Over};
use super::rows::{
    Packing, add_column_product, load_row, multiply, multiply_row, store_row, sum_powers,
};
use crate::simd::Lanes;

/// Five matrices, and three rows that have a share for each entering direction.
pub struct Layer<T> {
    /// For what enters on the right. Adding takes all that lies to the left into the reflection.
    pub leftward_through: T,
    pub leftward_back: T,
    /// For what enters on the left. Adding takes the echoes into the transmission.
    pub rightward_back: T,
    pub rightward_through: T,
    pub leftward_absorbed: T,
    pub rightward_absorbed: T,
    pub rightward_unreflected: T,
    /// Sums the echoes between the cell and the part to its left.
    pub echoes: T,
}

/// In rows.
#[inline(always)]
pub fn layer_rows(n: usize) -> usize {
    5 * n + 3
}

macro_rules! split_layer {
    ($values:expr, $n:expr, $row:expr, $split:ident) => {{
        let (leftward_through, rest) = $values.$split($n * $row);
        let (leftward_back, rest) = rest.$split($n * $row);
        let (rightward_back, rest) = rest.$split($n * $row);
        let (rightward_through, rest) = rest.$split($n * $row);
        let (leftward_absorbed, rest) = rest.$split($row);
        let (rightward_absorbed, rest) = rest.$split($row);
        let (rightward_unreflected, rest) = rest.$split($row);
        let (echoes, _) = rest.$split($n * $row);
        Layer {
            leftward_through,
            leftward_back,
            rightward_back,
            rightward_through,
            leftward_absorbed,
            rightward_absorbed,
            rightward_unreflected,
            echoes,
        }
    }};
}

/// From the start of `values`, whose rows have `row` of them.
#[inline(always)]
pub fn split<T>(values: &[T], n: usize, row: usize) -> Layer<&[T]> {
    split_layer!(values, n, row, split_at)
}

#[inline(always)]
pub fn split_mut<T>(values: &mut [T], n: usize, row: usize) -> Layer<&mut [T]> {
    split_layer!(values, n, row, split_at_mut)
}

/// Where the rows of layers go, from vectors with one layer in each lane.
pub trait Rows<V> {
    fn set(&mut self, index: usize, entry: impl Fn(usize) -> V);
}

/// Sets the `rows` from a `response`: `[leaving][entering]`, then a row of what is absorbed.
#[inline(always)]
pub fn set_rows<V: Lanes>(n: usize, response: &[V], mut rows: impl Rows<V>) {
    let unknowns = 2 * n;
    let (response, absorbed) = response[..(unknowns + 1) * unknowns].split_at(unknowns * unknowns);
    for (matrix, (from, to)) in [(0, 0), (0, n), (n, 0), (n, n)].into_iter().enumerate() {
        for i in 0..n {
            let entries = &response[to * unknowns + from + i..][..(n - 1) * unknowns + 1];
            rows.set(
                matrix * n + i,
                #[inline(always)]
                |j| entries[j * unknowns],
            );
        }
    }
    for way in 0..2 {
        rows.set(
            4 * n + way,
            #[inline(always)]
            |i| absorbed[way * n + i],
        );
    }
    rows.set(
        4 * n + 2,
        #[inline(always)]
        |i| {
            let mut unreflected = absorbed[n + i];
            for j in n..unknowns {
                unreflected = unreflected + response[j * unknowns + n + i];
            }
            unreflected
        },
    );
}

/// The vectors of scratch that the passes need.
#[inline(always)]
pub const fn scratch_len(n: usize, row: usize) -> usize {
    (3 * n + 4) * row + n
}

#[inline(always)]
pub fn add_all<V: Lanes, P: Packing<V>>(n: usize, layers: &mut [V], scratch: &mut [V]) {
    let row = P::row_len(n);
    let (echoes, rest) = scratch.split_at_mut(n * row);
    let (passed, rest) = rest.split_at_mut(n * row);
    let (returned, rest) = rest.split_at_mut(n * row);
    let (kept, rest) = rest.split_at_mut(row);
    let (lost, rest) = rest.split_at_mut(row);
    let (deficits, spare) = rest.split_at_mut(row);
    let mut layers = layers.chunks_exact_mut(layer_rows(n) * row);
    let edge = split_mut(layers.next().expect("there are two edges"), n, row);
    // What the part so far reflects of each direction, and what it keeps.
    let mut reflection: &[V] = edge.leftward_back;
    kept.copy_from_slice(edge.leftward_absorbed);
    // The products that a vacuum on the left or the edge on the right makes 0 are left out.
    let mut reflects = V::flat(reflection).iter().any(|share| *share != 0.0);
    echoes.fill(V::zero());
    while let Some(values) = layers.next() {
        let layer = split_mut(values, n, row);
        if reflects {
            multiply::<V, P>(n, echoes, Over, reflection, layer.rightward_back);
        }
        deficits.copy_from_slice(kept);
        add_column_product::<V, P>(n, deficits, reflection, layer.rightward_unreflected);
        sum_powers::<V, P>(n, echoes, deficits, spare);
        layer.echoes.copy_from_slice(echoes);
        if layers.len() == 0 {
            break;
        }

        if std::mem::replace(&mut reflects, true) {
            // What goes leftward from the face and comes out on the right: at once, and in all.
            multiply::<V, P>(n, passed, Over, reflection, layer.rightward_through);
            multiply::<V, P>(n, returned, Over, echoes, passed);
            multiply::<V, P>(n, layer.leftward_back, Onto, layer.leftward_through, returned);
            multiply::<V, P>(n, layer.rightward_through, Onto, layer.rightward_back, returned);
        }

        add_column_product::<V, P>(n, kept, reflection, layer.rightward_absorbed);
        lost.fill(V::zero());
        add_column_product::<V, P>(n, lost, echoes, kept);
        kept.copy_from_slice(layer.leftward_absorbed);
        add_column_product::<V, P>(n, kept, layer.leftward_through, lost);
        reflection = layer.leftward_back;
    }
}

/// Each face waits for only one product with the last one's result going right, and two going back.
#[inline(always)]
pub fn sweep<V: Lanes, P: Packing<V>>(
    n: usize,
    layers: &[V],
    currents: &mut [f64],
    scratch: &mut [V],
) {
    // The doubles of the currents that go one way through a face.
    let way = n * P::SLABS;
    let (row, faces) = (P::row_len(n), currents.len() / (2 * way));
    let len = layer_rows(n) * row;
    let (sum, rest) = scratch[..3 * row].split_at_mut(row);
    let (carried, own) = rest.split_at_mut(row);
    load_row(way, &currents[way..], carried);
    for face in 0..faces - 1 {
        let (left, right) = layers[face * len..][..2 * len].split_at(len);
        let (here, next) = currents[face * 2 * way..][..4 * way].split_at_mut(2 * way);
        load_row(way, here, own);
        multiply_row::<V, P>(n, sum, Over, own, split(left, n, row).leftward_back);
        for run in 0..row {
            sum[run] = sum[run] + carried[run];
        }
        load_row(way, &next[way..], carried);
        multiply_row::<V, P>(n, carried, Onto, sum, split(right, n, row).rightward_through);
        store_row(way, carried, &mut next[way..]);
    }
    carried.fill(V::zero());
    for face in (0..faces).rev() {
        let (left, right) = layers[face * len..][..2 * len].split_at(len);
        let (left, right) = (split(left, n, row), split(right, n, row));
        let (leftward, rightward) = currents[face * 2 * way..][..2 * way].split_at_mut(way);
        load_row(way, leftward, sum);
        load_row(way, rightward, own);
        multiply_row::<V, P>(n, sum, Onto, own, right.rightward_back);
        multiply_row::<V, P>(n, sum, Onto, carried, right.leftward_through);
        multiply_row::<V, P>(n, carried, Over, sum, right.echoes);
        store_row(way, carried, leftward);
        multiply_row::<V, P>(n, own, Onto, carried, left.leftward_back);
        store_row(way, own, rightward);
    }
}

//! What is kept of each cell or edge, and the two passes over them.

use super::rows::Write::{Onto, Over};
use super::rows::{
    add_column_product, load_row, multiply, multiply_row, row_len, store_row, sum_powers,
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

/// The vectors of scratch that the passes need.
#[inline(always)]
pub const fn scratch_len(n: usize, row: usize) -> usize {
    (3 * n + 4) * row + n
}

#[inline(always)]
pub fn add_all<V: Lanes>(n: usize, layers: &mut [V], scratch: &mut [V]) {
    let row = row_len::<V>(n);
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
    for values in layers {
        let layer = split_mut(values, n, row);
        multiply(n, echoes, Over, reflection, layer.rightward_back);
        deficits.copy_from_slice(kept);
        add_column_product(n, deficits, reflection, layer.rightward_unreflected);
        sum_powers(n, echoes, deficits, spare);

        // What goes leftward from the face and comes out on the right: at once, and in all.
        multiply(n, passed, Over, reflection, layer.rightward_through);
        multiply(n, returned, Over, echoes, passed);
        multiply(n, layer.leftward_back, Onto, layer.leftward_through, returned);

        add_column_product(n, kept, reflection, layer.rightward_absorbed);
        lost.fill(V::zero());
        add_column_product(n, lost, echoes, kept);
        kept.copy_from_slice(layer.leftward_absorbed);
        add_column_product(n, kept, layer.leftward_through, lost);

        multiply(n, layer.rightward_through, Onto, layer.rightward_back, returned);
        layer.echoes.copy_from_slice(echoes);
        reflection = layer.leftward_back;
    }
}

/// Each face waits for only one product with the last one's result going right, and two going back.
#[inline(always)]
pub fn sweep<V: Lanes>(n: usize, layers: &[V], currents: &mut [f64], scratch: &mut [V]) {
    let (row, faces) = (row_len::<V>(n), currents.len() / (2 * n));
    let len = layer_rows(n) * row;
    let (sum, rest) = scratch[..3 * row].split_at_mut(row);
    let (carried, own) = rest.split_at_mut(row);
    load_row(n, &currents[n..], carried);
    for face in 0..faces - 1 {
        let (left, right) = layers[face * len..][..2 * len].split_at(len);
        let (here, next) = currents[face * 2 * n..][..4 * n].split_at_mut(2 * n);
        load_row(n, here, own);
        multiply_row(n, sum, Over, own, split(left, n, row).leftward_back);
        for run in 0..row {
            sum[run] = sum[run] + carried[run];
        }
        load_row(n, &next[n..], carried);
        multiply_row(n, carried, Onto, sum, split(right, n, row).rightward_through);
        store_row(n, carried, &mut next[n..]);
    }
    carried.fill(V::zero());
    for face in (0..faces).rev() {
        let (left, right) = layers[face * len..][..2 * len].split_at(len);
        let (left, right) = (split(left, n, row), split(right, n, row));
        let (leftward, rightward) = currents[face * 2 * n..][..2 * n].split_at_mut(n);
        load_row(n, leftward, sum);
        load_row(n, rightward, own);
        multiply_row(n, sum, Onto, own, right.rightward_back);
        multiply_row(n, sum, Onto, carried, right.leftward_through);
        multiply_row(n, carried, Over, sum, right.echoes);
        store_row(n, carried, leftward);
        multiply_row(n, own, Onto, carried, left.leftward_back);
        store_row(n, own, rightward);
    }
}

//! The closure at every node of a run of blocks.

use super::band::BandTile;
use crate::grid::quadrature::node_pair;
use crate::grid::{Shape, for_modes, for_shape};
use crate::moments::closure::{Recursion, is_clear};
use crate::moments::{EMPTY, TOLERANCE, for_order};
use crate::scheme::lookahead::Lookahead;
use crate::scheme::tile::Scratch;
use crate::simd::{Lanes, specialize};

/// How many blocks' nodal values are held at once.
pub const GROUP: usize = 4;

/// Writes each block's moments at its nodes, as `[block][node][moment]`.
#[inline(never)]
pub fn evaluate_nodes<V: Lanes>(shape: Shape, blocks: &[V], depth: usize, nodes: &mut [V]) {
    let (moments, k) = (shape.moments(), shape.modes);
    for_modes!(V, k, {
        for (block, nodes) in
            blocks.chunks_exact(depth).zip(nodes.chunks_exact_mut(moments * (k + 1)))
        {
            for m in 0..moments {
                let modes = &block[m * k..][..k];
                for q in 0..k / 2 + 1 {
                    (nodes[q * moments + m], nodes[(k - q) * moments + m]) = node_pair(k, modes, q);
                }
            }
        }
    })
}

/// Both nodes of a cell with one mode hold the same point.
#[inline(always)]
pub fn distinct_nodes(shape: Shape) -> usize {
    if shape.modes == 1 { 1 } else { shape.nodes() }
}

/// What `close_inside` leaves for each block.
pub struct NodalClosure<'a, V> {
    /// At each node.
    pub closure: &'a mut [V],
    /// Each node's lowest prediction error.
    pub lowest: &'a mut [V],
    /// The lanes with a node that is not clear of the boundary, where the closure does not hold.
    pub troubled: &'a mut [u8],
}

#[inline(always)]
fn troubled_lanes<V: Lanes>(density: V, lowest: &[V]) -> u8 {
    let mut clear = density.above(V::splat(EMPTY));
    for &error in lowest {
        clear = clear & is_clear(error, density.times(TOLERANCE));
    }
    V::bits(!clear) as u8
}

/// Closes blocks of `depth` vectors as if all nodes were well inside the realizable set, and
/// returns how many blocks have one that is not. `ahead` is fetched into the cache meanwhile.
#[inline(always)]
pub fn close_inside<V: Lanes>(
    shape: Shape,
    blocks: &[V],
    depth: usize,
    nodes: &mut [V],
    out: NodalClosure<V>,
    ahead: Option<&Lookahead>,
) -> usize {
    let (n, k) = (shape.order, shape.modes);
    for_shape!(V, n, k, close_in_registers(n, k, blocks, depth, out, ahead),
        else specialize!(V, n in [7] tuned [2, 4, 5, 6, 8, 9],
            close_in_groups(Shape { order: n, ..shape }, blocks, depth, nodes, out, ahead),
            else close_in_groups(shape, blocks, depth, nodes, out, ahead)))
}

/// At the lowest orders a node goes from its modes to its closure without being stored.
#[inline(always)]
fn close_in_registers<V: Lanes>(
    n: usize,
    k: usize,
    blocks: &[V],
    depth: usize,
    out: NodalClosure<V>,
    ahead: Option<&Lookahead>,
) -> usize {
    let results = out.closure.chunks_exact_mut(k + 1).zip(out.lowest.chunks_exact_mut(k + 1));
    let mut found = 0;
    for (b, ((closure, lowest), troubled)) in results.zip(out.troubled).enumerate() {
        let (block, mut recursion) = (&blocks[b * depth..][..(n + 1) * k], Recursion::new());
        if let Some(ahead) = ahead {
            ahead.fetch::<V>(1, b, (n + 1) * k + 1, k + 1);
        }
        for q in 0..k / 2 + 1 {
            let (mut left, mut right) = ([V::zero(); 4], [V::zero(); 4]);
            for m in 0..n + 1 {
                (left[m], right[m]) = node_pair(k, &block[m * k..], q);
            }
            let left = recursion.close_inside(n, &left);
            (closure[q], lowest[q]) = left;
            (closure[k - q], lowest[k - q]) =
                if k == 1 || 2 * q == k { left } else { recursion.close_inside(n, &right) };
        }
        *troubled = troubled_lanes(block[0], lowest);
        found += usize::from(*troubled != 0);
    }
    found
}

#[inline(always)]
fn close_in_groups<V: Lanes>(
    shape: Shape,
    blocks: &[V],
    depth: usize,
    nodes: &mut [V],
    out: NodalClosure<V>,
    ahead: Option<&Lookahead>,
) -> usize {
    let (n, count, distinct, total) =
        (shape.order, shape.nodes(), distinct_nodes(shape), out.troubled.len());
    let (mut recursion, mut found) = (Recursion::new(), 0);
    for b in 0..total {
        if b % GROUP == 0 {
            evaluate_nodes(
                shape,
                &blocks[b * depth..][..GROUP.min(total - b) * depth],
                depth,
                nodes,
            );
        }
        if let Some(ahead) = ahead {
            ahead.fetch::<V>(1, b, depth, count);
        }
        let (closure, lowest) =
            (&mut out.closure[b * count..][..count], &mut out.lowest[b * count..][..count]);
        let points = &nodes[b % GROUP * count * (n + 1)..][..distinct * (n + 1)];
        for (c, (closure, lowest)) in
            points.chunks_exact(n + 1).zip(closure.iter_mut().zip(&mut *lowest))
        {
            (*closure, *lowest) = recursion.close_inside(n, c);
        }
        (closure[count - 1], lowest[count - 1]) = (closure[distinct - 1], lowest[distinct - 1]);
        out.troubled[b] = troubled_lanes(blocks[b * depth], lowest);
        found += usize::from(out.troubled[b] != 0);
    }
    found
}

/// Closes one block's `nodes`, wherever they lie.
#[inline(always)]
fn close_carefully<V: Lanes>(shape: Shape, nodes: &[V], tolerance: V, closure: &mut [V]) {
    let (n, distinct) = (shape.order, distinct_nodes(shape));
    for_order!(V, n, {
        let mut recursion = Recursion::new();
        for (c, next) in nodes.chunks_exact(n + 1).zip(&mut closure[..distinct]) {
            *next = recursion.close(n, c, tolerance);
        }
        closure[shape.modes] = closure[distinct - 1];
    })
}

/// Closes a tile whose state must stay as it is.
#[inline(always)]
pub fn close<V: Lanes>(tile: &mut BandTile<V>, scratch: &mut Scratch) {
    let (shape, nodes) = (tile.shape, V::view_mut(&mut scratch.nodes));
    for (block, closure) in
        tile.state.chunks_exact(shape.depth()).zip(tile.closure.chunks_exact_mut(shape.nodes()))
    {
        evaluate_nodes(shape, block, shape.depth(), nodes);
        close_carefully(shape, nodes, block[0].magnitude().times(TOLERANCE), closure);
    }
}

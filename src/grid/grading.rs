//! A mesh for layers, with cells that grow away from every face.

use crate::error::{COUNTING, Index, Result, ensure, try_vec};
use crate::moments::checks::{check_each, check_non_negative};

/// The optical depth within which cells are about equal. Beyond it they grow with their depth.
const SKIN: f64 = 0.05;

/// The `cells` + 1 edges, and each cell's layer. `sigma` has one total cross section a layer.
pub fn grade_mesh(faces: &[f64], sigma: &[f64], cells: usize) -> Result<(Vec<f64>, Vec<usize>)> {
    let layers = sigma.len();
    ensure!(cells >= layers, Range, "cells is {cells}; each of the {layers} layers needs one");
    check_each("faces", faces, "finite", f64::is_finite)?;
    check_non_negative("sigma", sigma)?;
    let mut stretches = try_vec(layers)?;
    for (layer, (pair, sigma)) in faces.windows(2).zip(sigma).enumerate() {
        let depth = sigma * (pair[1] - pair[0]);
        ensure!(
            pair[1] > pair[0] && depth.is_finite(),
            Value,
            "faces has {:?} at {} {COUNTING} and then {:?}; they must rise, by a finite \
             optical depth",
            pair[0],
            Index::Entry.at(layer),
            pair[1]
        );
        stretches.push((0.5 * depth / SKIN).ln_1p());
    }
    // A void has no optical depth, so it gets cells by its share of the slab's width.
    let claim = |layer: usize| {
        2.0 * stretches[layer] + (faces[layer + 1] - faces[layer]) / (faces[layers] - faces[0])
    };
    let (total, spare) = ((0..layers).map(claim).sum::<f64>(), (cells - layers) as f64);
    let (mut edges, mut owners, mut claimed) = (try_vec(cells + 1)?, try_vec(cells)?, 0.0);
    edges.push(faces[0]);
    for (layer, pair) in faces.windows(2).enumerate() {
        claimed += claim(layer);
        let end = layer
            + 1
            + if layer + 1 == layers { spare } else { (spare * claimed / total).round() } as usize;
        let (count, stretch, half) =
            (end - owners.len(), stretches[layer], 0.5 * (pair[1] - pair[0]));
        for edge in 1..=count {
            let even = 2.0 * edge.min(count - edge) as f64 / count as f64;
            let share =
                if stretch > 1e-12 { (even * stretch).exp_m1() / stretch.exp_m1() } else { even };
            let z = if 2 * edge <= count { pair[0] + half * share } else { pair[1] - half * share };
            ensure!(
                z > edges[edges.len() - 1],
                Value,
                "the layer from {:?} to {:?} needs cells that are too thin for doubles to tell \
                 their edges apart; take fewer cells, or move it nearer to z = 0",
                pair[0],
                pair[1]
            );
            edges.push(z);
        }
        owners.resize(end, layer);
    }
    Ok((edges, owners))
}

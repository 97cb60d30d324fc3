//! Checks an answer against the problem as the host posed it: every cell of every group must
//! balance, and what enters each side must be what was asked for.

use super::answer::Answer;
use super::problem::{Feed, HostProblem};
use crate::error::{Result, try_filled, try_vec};
use crate::linear::{Sides, Slab, read_each};
use crate::materials::{Regions, SourceTerms, Transfers, add_multiple};

/// Flows below this share of the largest count as that share.
const FAINTEST: f64 = 1e-20;

/// Gains less losses, and the sum of their sizes.
#[derive(Clone, Copy)]
struct Account {
    net: f64,
    gross: f64,
}

impl Account {
    fn of(terms: impl IntoIterator<Item = f64>, speed: f64) -> Self {
        let (net, gross) =
            terms.into_iter().fold((0.0, 0.0), |(a, b), term| (a + term, b + term.abs()));
        Self { net: speed * net, gross: speed * gross }
    }
}

/// The largest share of its flows by which a cell or a side is off. Fission is divided by `k`.
pub fn imbalance(problem: &HostProblem, answers: &[Answer], k: f64) -> Result<f64> {
    let (coupling, speeds) = (problem.groups.coupling, problem.groups.speeds);
    let regions = &Regions::new(coupling.media.filling.of_cells.iter().copied(), 1)?;
    let transfers = Transfers { media: coupling.media, regions };
    let mut fluxes = transfers.fluxes(1)?;
    for ((flux, answer), &speed) in fluxes.of_groups.iter_mut().zip(answers).zip(speeds) {
        add_multiple(flux, speed, &answer.densities);
    }
    transfers.update_production(&mut fluxes);
    fluxes.production.iter_mut().for_each(|value| *value /= k);

    let (cells, unfed) = (problem.slabs[0].cells(), Feed::default());
    let (mut accounts, mut emitted) =
        (try_vec(answers.len() * (cells + 2))?, try_filled(cells, 0.0)?);
    for (group, (answer, slab)) in answers.iter().zip(&problem.slabs).enumerate() {
        let (feed, speed) = (problem.feeds.get(group).unwrap_or(&unfed), speeds[group]);
        emitted.fill(0.0);
        read_each(&feed.source, slab.directions.unknowns(), slab.modes, |cell, mean| {
            emitted[cell] = speed * mean.value;
        });
        let terms = SourceTerms { fission: true, ..SourceTerms::OTHER_GROUPS };
        transfers.add_source(group, terms, &fluxes, &mut emitted);
        for (cell, j) in answer.currents.windows(4).step_by(2).enumerate() {
            let (left, right, volume) =
                (slab.area(cell), slab.area(cell + 1), slab.volumes()[cell]);
            let inside = [emitted[cell] / speed, -answer.removal[cell]].map(|rate| volume * rate);
            let crossing = [left * j[0], -left * j[1], -right * j[2], right * j[3]];
            accounts.push(Account::of(crossing.into_iter().chain(inside), speed));
        }
        accounts.extend(
            side_terms(slab, feed, &answer.currents).map(|terms| Account::of(terms, speed)),
        );
    }
    let largest = accounts.iter().fold(0.0, |most, account| account.gross.max(most));
    let floor = (FAINTEST * largest).max(1e-280);
    let shares = accounts.iter().map(|account| account.net.abs() / account.gross.max(floor));
    Ok(shares.fold(0.0, |most, share| if share > most || share.is_nan() { share } else { most }))
}

/// At each side: what was asked to enter, what the side returns, and minus what does enter.
fn side_terms(slab: &Slab, feed: &Feed, currents: &[f64]) -> [[f64; 3]; 2] {
    let (last, asked) = (currents.len() - 2, feed.entering());
    let (incoming, outgoing) = ([currents[0], currents[last + 1]], [currents[1], currents[last]]);
    [0, 1].map(|side| {
        let returned = match slab.sides {
            Sides::Periodic => outgoing[1 - side],
            Sides::Apart(edges) => (1.0 - edges[side].leak()) * outgoing[side],
        };
        [asked[side], returned, -incoming[side]].map(|j| j * slab.area(side * slab.cells()))
    })
}

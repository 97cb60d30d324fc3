//! The source that scattering and fission make of the groups' fluxes.
//!
//! A group's flux is its speed times the components Q_l of its solution, as `[order][cell][mode]`.
//! A source has the same layout, in particles per volume and time.

use super::material::{Fate, Fission, Transfer};
use super::media::Media;
use super::regions::{Region, Regions};
use crate::error::{Result, try_filled};
use crate::os::sharing::for_groups;
use crate::simd::{Lanes, Path, dispatch};

/// The prefetcher follows this many fluxes at once.
const STREAMS: usize = 16;
/// The vectors of sums that stay in registers while those are added.
const HELD: usize = 4;

/// The terms that `Transfers::add_source` is to add.
#[derive(Clone, Copy)]
pub struct SourceTerms {
    /// From earlier groups.
    pub downscatter: bool,
    /// From later groups.
    pub upscatter: bool,
    /// What the group scatters into itself at the orders above 0.
    pub own_anisotropy: bool,
    pub fission: bool,
}

impl SourceTerms {
    const NONE: Self =
        Self { downscatter: false, upscatter: false, own_anisotropy: false, fission: false };
    pub const UPSCATTER: Self = Self { upscatter: true, ..Self::NONE };
    pub const FISSION: Self = Self { fission: true, ..Self::NONE };
    pub const OTHER_GROUPS: Self = Self { downscatter: true, ..Self::UPSCATTER };
}

#[derive(Default)]
pub struct Fluxes {
    pub of_groups: Vec<Vec<f64>>,
    /// `[fission spectrum][cell][mode]`: nu sigma_f phi, summed over the groups, as of the last
    /// `Transfers::update_production`.
    pub production: Vec<f64>,
}

/// The materials on a mesh.
#[derive(Clone, Copy)]
pub struct Transfers<'a> {
    pub media: &'a Media,
    pub regions: &'a Regions,
}

#[inline(always)]
pub fn add_multiple(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// The fluxes of the groups from `first_group` on, each from its `first_entry` on.
#[derive(Clone, Copy)]
struct Givers<'a> {
    fluxes: &'a [Vec<f64>],
    first_group: usize,
    first_entry: usize,
}

impl<'a> Givers<'a> {
    #[inline(always)]
    fn of(self, transfer: &Transfer) -> &'a [f64] {
        &self.fluxes[transfer.from - self.first_group][self.first_entry..]
    }

    /// No product is fused, so all vector paths give the same bits, and the best may serve all.
    fn add(self, transfers: &[Transfer], sums: &mut [f64]) {
        if transfers.len() < 2 || sums.len() < Path::best().lanes() {
            return transfers.iter().for_each(|one| add_multiple(sums, one.sigma, self.of(one)));
        }
        dispatch!(Path::best(), V => {
            for batch in transfers.chunks(STREAMS) {
                let mut done = 0;
                while done < sums.len() {
                    // The last run must have a whole vector too.
                    let left = sums.len() - done;
                    let len = if left > HELD * V::WIDTH { left - V::WIDTH } else { left };
                    let run = &mut sums[done..][..len.min(HELD * V::WIDTH)];
                    Self { first_entry: self.first_entry + done, ..self }.add_run::<V>(batch, run);
                    done += run.len();
                }
            }
        })
    }

    /// Vectors that overlap in a short run get the same sums there.
    #[inline(always)]
    fn add_run<V: Lanes>(self, transfers: &[Transfer], sums: &mut [f64]) {
        let (mut starts, mut held) = ([0; HELD], [V::zero(); HELD]);
        for i in 0..HELD {
            starts[i] = (i * V::WIDTH).min(sums.len() - V::WIDTH);
            held[i] = V::load(&sums[starts[i]..]);
        }
        for transfer in transfers {
            let given = &self.of(transfer)[..sums.len()];
            for i in 0..HELD {
                held[i] = held[i] + V::load(&given[starts[i]..]).times(transfer.sigma);
            }
        }
        for i in 0..HELD {
            held[i].store(&mut sums[starts[i]..]);
        }
    }
}

impl<'a> Transfers<'a> {
    /// Zeros, with this many Legendre `orders`.
    pub fn fluxes(self, orders: usize) -> Result<Fluxes> {
        let len = self.regions.len();
        let spectra = self.regions.runs.iter().map(|run| self.fission_in(run).len()).max();
        Ok(Fluxes {
            of_groups: for_groups(self.media.groups, |_| try_filled(orders * len, 0.0))?,
            production: try_filled(spectra.unwrap_or(0) * len, 0.0)?,
        })
    }

    fn fission_in(self, region: &Region) -> &'a [Fission] {
        &self.media.materials[region.material].fission
    }

    /// Each region's fission spectra, with the offset of their production.
    fn spectra(self) -> impl Iterator<Item = (&'a Region, &'a Fission, usize)> {
        self.regions.runs.iter().flat_map(move |region| {
            let spectra = self.fission_in(region).iter().enumerate();
            spectra.map(move |(index, fission)| (region, fission, index * self.regions.len()))
        })
    }

    pub fn update_production(self, fluxes: &mut Fluxes) {
        for (region, fission, offset) in self.spectra() {
            let production = &mut fluxes.production[offset..][region.entries.clone()];
            production.fill(0.0);
            for (&nu_sigma_f, flux) in fission.nu_sigma_f.iter().zip(&fluxes.of_groups) {
                if nu_sigma_f != 0.0 {
                    add_multiple(production, nu_sigma_f, &flux[region.entries.start..]);
                }
            }
        }
    }

    /// The particles that fission makes in the slab in unit time.
    pub fn total_production(self, fluxes: &Fluxes, volumes: &[f64]) -> f64 {
        self.weighted_production(fluxes, volumes, |_| 1.0)
    }

    fn weighted_production(
        self,
        fluxes: &Fluxes,
        volumes: &[f64],
        weight: impl Fn(&Fission) -> f64,
    ) -> f64 {
        self.spectra().fold(0.0, |sum, (region, fission, offset)| {
            let made = self.regions.integral_over(region, volumes, &fluxes.production[offset..]);
            sum + weight(fission) * made
        })
    }

    /// Adds these `terms` of the source in the group `to`, for as many orders as `source` has.
    /// Every solve, step and tally gets its transfers and its fission from here.
    pub fn add_source(self, to: usize, terms: SourceTerms, fluxes: &Fluxes, source: &mut [f64]) {
        let len = self.regions.len();
        let scatters = terms.downscatter || terms.upscatter || terms.own_anisotropy;
        for region in self.regions.runs.iter().filter(|_| scatters) {
            let collisions = self.media.collisions(region.material);
            for order in 0..collisions.orders().min(source.len() / len) {
                let first = order * len + region.entries.start;
                let source = &mut source[first..][..region.entries.len()];
                let (down, own, up) = collisions.reaching(order, to);
                let down = if terms.downscatter { down } else { &[] };
                let up = if terms.upscatter { up } else { &[] };
                let givers =
                    Givers { fluxes: &fluxes.of_groups, first_group: 0, first_entry: first };
                [down, up].iter().for_each(|transfers| givers.add(transfers, source));
                if terms.own_anisotropy && order > 0 {
                    add_multiple(source, own, &fluxes.of_groups[to][first..]);
                }
            }
        }
        if !terms.fission {
            return;
        }
        for (region, fission, offset) in self.spectra().filter(|(_, f, _)| f.chi[to] != 0.0) {
            let production = &fluxes.production[offset + region.entries.start..];
            add_multiple(&mut source[region.entries.clone()], fission.chi[to], production);
        }
    }

    /// Adds a part of the downscatter into the group `to`: that of these `fluxes`, which belong to
    /// the groups from `first_group` on.
    pub fn add_downscatter(
        self,
        to: usize,
        first_group: usize,
        fluxes: &[Vec<f64>],
        source: &mut [f64],
    ) {
        let len = self.regions.len();
        for region in self.regions.runs.iter().filter(|_| !fluxes.is_empty()) {
            let collisions = self.media.collisions(region.material);
            for order in 0..collisions.orders().min(source.len() / len) {
                let (mut down, ..) = collisions.reaching(order, to);
                if fluxes.len() < to {
                    let before = |group| down.partition_point(|transfer| transfer.from < group);
                    down = &down[before(first_group)..before(first_group + fluxes.len())];
                }
                let first_entry = order * len + region.entries.start;
                let source = &mut source[first_entry..][..region.entries.len()];
                Givers { fluxes, first_group, first_entry }.add(down, source);
            }
        }
    }

    /// Adds the first order of a group's `flux` times a cross section.
    pub fn add_reaction(self, group: usize, sigma: fn(Fate) -> f64, flux: &[f64], out: &mut [f64]) {
        for Region { entries, material } in &self.regions.runs {
            let sigma = sigma(self.media.collisions(*material).fates[group]);
            add_multiple(&mut out[entries.clone()], sigma, &flux[entries.start..]);
        }
    }

    /// The integral of that over the slab.
    pub fn reaction(
        self,
        group: usize,
        sigma: fn(Fate) -> f64,
        flux: &[f64],
        volumes: &[f64],
    ) -> f64 {
        self.regions.runs.iter().fold(0.0, |sum, region| {
            let sigma = sigma(self.media.collisions(region.material).fates[group]);
            sum + sigma * self.regions.integral_over(region, volumes, flux)
        })
    }

    /// Writes a group's whole `gain`: its source, less what leaves for other groups. Returns the
    /// rates over the slab at which particles enter, leave and are born.
    pub fn write_gain(
        self,
        group: usize,
        fluxes: &Fluxes,
        volumes: &[f64],
        gain: &mut [f64],
    ) -> [f64; 3] {
        gain.fill(0.0);
        let scattered = SourceTerms { own_anisotropy: true, ..SourceTerms::OTHER_GROUPS };
        self.add_source(group, scattered, fluxes, gain);
        let (entering, flux) = (self.regions.integral(volumes, gain), &fluxes.of_groups[group]);
        self.add_source(group, SourceTerms::FISSION, fluxes, gain);
        self.add_reaction(group, |fate| -fate.leaving, flux, gain);
        let leaving = self.reaction(group, |fate| fate.leaving, flux, volumes);
        [entering, leaving, self.weighted_production(fluxes, volumes, |fission| fission.chi[group])]
    }
}

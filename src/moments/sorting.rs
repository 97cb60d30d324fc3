//! The one sort. Each use of the standard library's would be compiled anew, and is large.

use std::cmp::Ordering;

use crate::error::{Result, try_vec};

/// Sorts `places` as `compare` says. Equal ones rise.
#[inline(never)]
pub fn sort_places(places: &mut [usize], compare: &dyn Fn(usize, usize) -> Ordering) {
    places.sort_unstable_by(|&one, &other| compare(one, other).then(one.cmp(&other)));
}

/// The places up to `count`, sorted so.
pub fn order_of(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Result<Vec<usize>> {
    let mut places = try_vec(count)?;
    places.extend(0..count);
    sort_places(&mut places, compare);
    Ok(places)
}

//! Translates the constants of one family to and from a Rust type.

use crate::error::{Error, Kind, Result};

/// One family of constants: each with its name, ending in NUL, and its meaning.
pub(super) struct Family<T: 'static>(pub &'static [(i32, &'static str, T)]);

macro_rules! family {
    ($($constant:ident => $meaning:expr),+ $(,)?) => {
        Family(&[$(($constant, concat!(stringify!($constant), "\0"), $meaning)),+])
    };
}

pub(super) use family;

impl<T: Clone + PartialEq> Family<T> {
    pub fn parse(&self, argument: &str, value: i32) -> Result<T> {
        match self.0.iter().find(|entry| entry.0 == value) {
            Some(entry) => Ok(entry.2.clone()),
            None => {
                let describe = |(value, name, _): &(i32, &str, T)| {
                    format!("{} ({value})", name.trim_end_matches('\0'))
                };
                let allowed: Vec<_> = self.0.iter().map(describe).collect();
                let allowed = allowed.join(", ");
                Err(Error::new(
                    Kind::Constant,
                    format!("{argument} is {value}, an unknown constant; allowed are {allowed}"),
                ))
            }
        }
    }

    pub fn constant(&self, meaning: &T) -> i32 {
        let entry = self.0.iter().find(|entry| entry.2 == *meaning);
        entry.expect("every meaning has a constant").0
    }

    pub fn name(&self, value: i32) -> Option<&'static str> {
        let entry = self.0.iter().find(|entry| entry.0 == value);
        entry.map(|entry| entry.1)
    }
}

//! The one error type, and the two things that must become errors: failed allocations and panics.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// The header documents each kind, as its `KERSHAW_ERROR_` code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Null,
    Range,
    Length,
    Constant,
    Value,
    Unrealizable,
    Time,
    Limit,
    Memory,
    Unsupported,
    Callback,
    Cancelled,
    Busy,
    Breakdown,
    Checkpoint,
    File,
    NotConverged,
    Exchange,
    Internal,
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub kind: Kind,
    message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub fn new(kind: Kind, message: String) -> Self {
        Self { kind, message }
    }

    #[cold]
    pub fn within(self, context: impl Display) -> Self {
        Self::new(self.kind, format!("{context}: {}", self.message))
    }
}

/// Returns an error of the given kind unless the condition holds, so a NaN comparison refuses.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            let message = format!($($message)+);
            return Err($crate::error::Error::new($crate::error::Kind::$kind, message));
        }
    };
}
pub(crate) use ensure;

/// An empty vector with room for `capacity` elements.
pub fn try_vec<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    ensure!(
        vector.try_reserve_exact(capacity).is_ok(),
        Memory,
        "could not allocate {} bytes",
        capacity.saturating_mul(size_of::<T>())
    );
    Ok(vector)
}

pub fn try_filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = try_vec(len)?;
    vector.resize(len, value);
    Ok(vector)
}

pub fn try_copy<T: Clone>(values: &[T]) -> Result<Vec<T>> {
    let mut vector = try_vec(values.len())?;
    vector.extend_from_slice(values);
    Ok(vector)
}

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Keeps this thread's panics from printing. Any other Rust code in the process keeps its hook.
pub fn silence_panics(silent: bool) -> bool {
    static HOOK: Once = Once::new();
    // The hook cannot be changed while the thread unwinds, as when a destructor calls in.
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !CATCHING.get() {
                    previous(info);
                }
            }));
        });
    }
    CATCHING.replace(silent)
}

pub fn catch_panic<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_silent = silence_panics(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    CATCHING.set(was_silent);
    outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied());
        let message = format!("a fault in the library: {}", text.unwrap_or("no message"));
        Err(Error::new(Kind::Internal, message))
    })
}

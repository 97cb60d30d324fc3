//! The one error type, and the two things that must become errors: failed allocations and panics.

use std::cell::Cell;
use std::fmt::{self, Display};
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

/// What a message can number. Languages count differently, so a message never holds such a number
/// as text: `format!("{} {COUNTING} is empty", Index::Cell.at(2))` reads "cell 2 (counting from 0)
/// is empty" in C and "cell 3 (counting from 1) is empty" in Fortran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    Cell,
    Node,
    Point,
    Entry,
    Solver,
    Material,
    Group,
    Column,
    Layer,
    Level,
    Family,
}

/// Sets off the parts of a message that depend on the language. No text from the host can hold it.
const MARK: char = '\0';

/// "(counting from 0)", or from 1.
pub const COUNTING: &str = "\0counting\0";
/// The same after a mode, which is a degree and so starts at 0 in every language.
pub const COUNTING_BUT_MODES: &str = "\0counting but modes\0";
/// What is wrong with a null handle: "is NULL" in C, and other words where there is no NULL.
pub const IS_NO_HANDLE: &str = "\0is NULL\0";

impl Index {
    fn noun(self) -> &'static str {
        [
            "cell", "node", "point", "entry", "solver", "material", "group", "column", "layer",
            "level", "family",
        ][self as usize]
    }

    /// The noun and its number, as in "cell 2", for a message. `position` counts from 0, and may be
    /// a wrong one from the host, even negative.
    pub fn at(self, position: impl TryInto<i64>) -> Numbered {
        Numbered(self, position.try_into().unwrap_or(i64::MAX))
    }
}

#[derive(Clone, Copy)]
pub struct Numbered(Index, i64);

impl Display for Numbered {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{MARK}{} {}{MARK}", self.0.noun(), self.1)
    }
}

fn noun_and_position(marked: &str) -> Option<(&str, i64)> {
    let (noun, position) = marked.split_once(' ')?;
    Some((noun, position.parse().ok()?))
}

/// It displays as C counts. To build one message on another, use `within`, which keeps the indices.
#[derive(Debug)]
pub struct Error {
    pub kind: Kind,
    message: String,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.counted_from(0))
    }
}

impl std::error::Error for Error {}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub fn new(kind: Kind, message: String) -> Self {
        Self { kind, message }
    }

    #[cold]
    #[inline(never)]
    pub fn formatted(kind: Kind, message: fmt::Arguments) -> Self {
        Self::new(kind, fmt::format(message))
    }

    #[cold]
    pub fn within(self, context: impl Display) -> Self {
        Self::new(self.kind, format!("{context}: {}", self.message))
    }

    /// The message for a language whose arrays start at `first`.
    pub fn counted_from(&self, first: i64) -> String {
        let is = |part: &str, constant: &str| part == constant.trim_matches(MARK);
        let spell = |(place, part): (usize, &str)| match noun_and_position(part) {
            _ if place % 2 == 0 => part.to_owned(),
            Some((noun, position)) => format!("{noun} {}", position.saturating_add(first)),
            None if is(part, COUNTING_BUT_MODES) && first > 0 => {
                format!("(counting cells from {first}, modes from 0)")
            }
            None if is(part, COUNTING) || is(part, COUNTING_BUT_MODES) => {
                format!("(counting from {first})")
            }
            None if is(part, IS_NO_HANDLE) && first > 0 => {
                "has not been created, or has been destroyed".to_owned()
            }
            None => part.to_owned(),
        };
        self.message.split(MARK).enumerate().map(spell).collect()
    }

    /// The first position of this kind that the message names, from 0.
    pub fn position(&self, index: Index) -> Option<i64> {
        let marked = self.message.split(MARK).skip(1).step_by(2);
        let mut named = marked.filter_map(noun_and_position);
        named.find(|(noun, _)| *noun == index.noun()).map(|(_, position)| position)
    }
}

/// Returns an error of the given kind.
macro_rules! refuse {
    ($kind:ident, $($message:tt)+) => {{
        let kind = $crate::error::Kind::$kind;
        return Err($crate::error::Error::formatted(kind, format_args!($($message)+)));
    }};
}
pub(crate) use refuse;

/// Returns an error of the given kind unless the condition holds, so a NaN comparison refuses.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::error::refuse!($kind, $($message)+);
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

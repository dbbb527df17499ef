//! What every format is read into: blocks of text, the units that they make up, and the values that they state.

mod alternate;
mod block;
mod document;
mod ignoring;
mod part;
mod printed;
pub mod sentences;
mod table;
mod unit;
mod units;
mod unread;
mod unreadable;
mod value;
pub mod wording;
pub mod words;

pub use alternate::{Alternate, AlternateKind};
pub use block::{Aside, Block, BlockKind, Cell};
pub use document::{Document, Format, Input, Link, Outline, Region};
pub use ignoring::{IgnoreKind, IgnoreRule, ignore_pattern, without};
pub use part::{Fit, Part, SAMPLED_WORDS};
pub use printed::{PrintedLine, Rect};
pub use sentences::sentences_of;
pub use table::Table;
pub use unit::{Register, Status, Unit, UnitKind, UnitRef, link_key, same_citation};
pub use units::{Entry, Provision, Row, Units};
pub use unreadable::{Unreadable, UnreadableKind};
pub use value::{DurationUnit, Habits, Value, ValueKind, dates_in, values_in};
pub use words::is_ideograph;

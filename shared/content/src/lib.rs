//! Bytes to blocks, facts, anchors and differences, with no I/O and no clock.

mod compare;
mod document;
mod facts;
mod options;
mod read;
mod wording;

pub use compare::{
    ChangeKind, Churn, Comparison, DiffRow, DiffSpan, IgnoreKind, IgnoreRule, TextChange, compare, side_by_side,
    suggest_ignore_rules,
};
pub use document::{
    Block, BlockKind, Cell, Document, Format, Input, Link, Outline, Region, Unreadable, UnreadableKind,
};
pub use facts::{
    Anchor, DurationUnit, Fact, FactChange, PrintedLine, Rect, Value, ValueKind, anchor, extract, extract_with_changes,
    fact_changes, relevance, values_in,
};
pub use options::{InvalidOption, ReadOptions};
pub use read::formats::{Archive, Sheet, SheetCell, SheetRow, decode_file, one_line};
pub use read::{read, sniff};

/// Raised whenever reading, or the built-in facts, would give another result for the same bytes.
pub const EXTRACTOR_VERSION: u32 = 1;

/// The largest document that is read.
pub const MAX_DOCUMENT_BYTES: usize = 50 * 1024 * 1024;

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
    Anchor, DurationUnit, Fact, FactChange, FieldFinding, FieldSpec, Hint, LONGEST_PASSAGE, Passage, Passages,
    PrintedLine, Rect, Value, ValueKind, anchor, anchor_at, anchor_near, bears_on, extract, extract_with_changes,
    fact_changes, find_field, heal, relevance, relevance_to, sentences_of, spanning, values_in,
};
pub use options::{InvalidOption, ReadOptions};
pub use read::formats::{
    Archive, RecognisedPage, Sheet, SheetCell, SheetRow, Word, decode_file, one_line, picture_type, single_pages,
};
pub use read::{read, read_recognised, sniff};

/// Raised whenever reading, or the built-in facts, would give another result for the same bytes.
pub const EXTRACTOR_VERSION: u32 = 1;

/// The largest document that is read.
pub const MAX_DOCUMENT_BYTES: usize = 50 * 1024 * 1024;

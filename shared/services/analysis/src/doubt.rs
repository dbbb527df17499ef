//! Readings that may not be the document: a page that stands in for it, or only a part of it.
//!
//! It goes by structure alone, so that it holds in any language.

use std::collections::HashSet;
use std::fmt;

use lwd_compare::ChangeKind;
use lwd_document::words::{fold, words};
use lwd_document::{Block, BlockKind, Document, Format, Status, UnitKind};

use crate::Verdict;
use crate::busy::busy;
use crate::excerpts::{and_more, shorten_to};

/// The most characters of main text on a short page.
const SHORT: usize = 2_000;
/// A page that keeps at most one part in this many of the earlier text keeps almost none.
const ALMOST_NONE: usize = 5;
/// A loss is large from this many units, if they are one in [`LARGE_SHARE`] or more.
const FEWEST_LOST: usize = 5;
const LARGE_SHARE: usize = 4;
/// An ordinary summary names up to this many.
const NAMED: usize = 6;
const QUOTED_CHARS: usize = 200;

/// Why a later version is not to be believed at once.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// It is a short page that keeps almost none of the earlier one.
    Unlike,
    /// It ends in the middle of what the earlier one had.
    CutShort,
    /// It is whole as far as it goes, and has far fewer units.
    Loss(Loss),
}

/// How many of a document's units are left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Loss {
    kind: UnitKind,
    /// How many there were.
    pub of: usize,
    /// How many there are.
    pub left: usize,
}

impl Doubt {
    /// What is doubtful about `after`, as the next version of `before`.
    pub fn about(before: &Document, after: &Document) -> Option<Self> {
        busy(|| match () {
            () if is_unlike(before, after) => Some(Self::Unlike),
            () if is_cut_short(before, after) => Some(Self::CutShort),
            () => Loss::between(before, after).map(Self::Loss),
        })
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unlike => out.write_str(
                "It is now a short page with almost none of its earlier text. That may be a block or an error page.",
            ),
            Self::CutShort => out.write_str("It breaks off in the middle of its text, so it seems to be incomplete."),
            Self::Loss(loss) => write!(out, "{loss}."),
        }
    }
}

fn main_text(document: &Document) -> impl DoubleEndedIterator<Item = &Block> + Clone {
    document.blocks.iter().filter(|block| block.main)
}

/// The main text without its headings, which a site's error pages may share, unless it has nothing else.
fn body(document: &Document) -> Vec<&Block> {
    let body: Vec<_> = main_text(document).filter(|block| block.kind != BlockKind::Heading).collect();
    if body.is_empty() { main_text(document).collect() } else { body }
}

fn size<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> usize {
    blocks.into_iter().map(|block| block.text.len()).sum()
}

/// Distinct words, each weighing as much as it is long, so that a language's small words count for little.
struct Words(HashSet<String>);

impl Words {
    fn of<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> Self {
        Self(blocks.into_iter().flat_map(|block| words(&block.text)).map(|(_, word)| fold(word)).collect())
    }

    /// With every number the same word.
    fn masked(&self) -> Self {
        Self(self.0.iter().map(|word| if word.starts_with(char::is_numeric) { "0" } else { word }.to_owned()).collect())
    }

    fn weight(&self) -> usize {
        self.0.iter().map(String::len).sum()
    }

    fn shared(&self, other: &Self) -> usize {
        self.0.intersection(&other.0).map(String::len).sum()
    }

    /// In percent.
    fn likeness(&self, other: &Self) -> usize {
        200 * self.shared(other) / (self.weight() + other.weight()).max(1)
    }
}

/// How alike the words of two main texts are, in percent.
pub fn likeness(a: &Document, b: &Document) -> usize {
    busy(|| Words::of(main_text(a)).likeness(&Words::of(main_text(b))))
}

fn is_unlike(before: &Document, after: &Document) -> bool {
    use Format::{Csv, Html, Json, Markdown, Text, Xml};
    let is_short = main_text(after).flat_map(|block| block.text.chars()).nth(SHORT).is_none();
    if !is_short
        || !matches!(after.format, Html | Text | Markdown | Json | Xml | Csv)
        || after.status == Status::Repealed
    {
        return false;
    }
    let (old, new) = (body(before), body(after));
    !has_the_same_form([before, after], [&old, &new]) && keeps_almost_none(&old, &new, after)
}

/// Whether it is still the same list, register or single line, whatever it now holds.
fn has_the_same_form([before, after]: [&Document; 2], bodies: [&[&Block]; 2]) -> bool {
    let has_column = |name: &String| before.registers.iter().any(|it| it.columns.contains(name));
    let has_its_units = match (before.nature(), after.nature()) {
        (UnitKind::Row, UnitKind::Row) => after.registers.iter().flat_map(|it| &it.columns).any(has_column),
        (old, new) => old == new && new != UnitKind::Passage,
    };
    let heading = |it| main_text(it).find(|block| block.kind == BlockKind::Heading).map(|block| &block.text);
    let has_its_name = before.title == after.title
        && heading(before) == heading(after)
        && (after.title.is_some() || heading(after).is_some());
    let is_line = |body: &&[&Block]| body.len() == 1;
    let is_value = |body: &&[&Block]| matches!(body, [only] if words(&only.text).nth(1).is_none());
    let is_items = |body: &&[&Block]| {
        body.iter().filter(|block| matches!(block.kind, BlockKind::ListItem | BlockKind::TableRow)).count() * 2
            > body.len()
    };
    has_its_units
        || bodies.iter().all(is_value)
        || has_its_name && (bodies.iter().all(is_line) || bodies.iter().all(is_items))
}

/// A block is kept if one is like it, or if nearly all its words are still there, however they are cut into blocks.
fn keeps_almost_none(old: &[&Block], new: &[&Block], after: &Document) -> bool {
    let whole = size(old.iter().copied());
    if whole > 2 * ALMOST_NONE * size(&after.blocks) {
        return true;
    }
    let (all, anywhere) = (Words::of(main_text(after)), after.blocks.iter().map(|it| &it.text).collect::<HashSet<_>>());
    let each: Vec<_> = new.iter().map(|block| Words::of([*block]).masked()).collect();
    let is_kept = |block: &&Block| {
        let own = Words::of([*block]);
        let masked = own.masked();
        anywhere.contains(&block.text)
            || own.shared(&all) * 5 > own.weight() * 4
            || each.iter().any(|other| masked.likeness(other) >= 50)
    };
    whole > 0 && size(old.iter().copied().filter(is_kept)) * ALMOST_NONE <= whole
}

/// Many files lack a last line break or their end tags, so that alone shows nothing.
fn is_cut_short(before: &Document, after: &Document) -> bool {
    let Some(last) = main_text(after).next_back().filter(|_| after.is_open_ended && after.format == before.format)
    else {
        return false;
    };
    // A cut row may have lost the shape that gave it its columns' names.
    let written = |block: &Block| match &block.cells[..] {
        [] => block.text.clone(),
        cells => cells.iter().map(|cell| cell.text.as_str()).collect::<Vec<_>>().join("\t"),
    };
    let (old, end): (Vec<_>, _) = (main_text(before).map(written).collect(), written(last));
    let (end, count) = (end.trim_end_matches(char::REPLACEMENT_CHARACTER), main_text(after).count());
    let is_begun = !old.iter().any(|line| line == end) && old.iter().any(|line| line.starts_with(end));
    let is_shorter = count < old.len();
    if before.is_open_ended {
        is_begun && is_shorter && (!last.cells.is_empty() || end.ends_with(char::is_alphanumeric))
    } else {
        is_begun || is_shorter && after.format == Format::Html
    }
}

impl Loss {
    fn between(before: &Document, after: &Document) -> Option<Self> {
        let kind = before.nature();
        let count = |it: &Document| if kind == UnitKind::Passage { body(it).len() } else { it.count(kind) };
        let (of, left) = (count(before), count(after));
        // Text that is only cut or numbered in another way has fewer units too.
        let has_less_text = size(main_text(after)) * 8 <= size(main_text(before)) * 7;
        let lost = of.saturating_sub(left);
        (lost >= FEWEST_LOST && lost * LARGE_SHARE >= of && has_less_text).then_some(Self { kind, of, left })
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let units = match self.kind {
            UnitKind::Provision => "provisions",
            UnitKind::Entry => "entries",
            UnitKind::Row => "rows",
            UnitKind::Passage => "passages",
        };
        write!(out, "{} of its {} {units} are gone", self.of - self.left, self.of)
    }
}

/// A text that has given way to a notice is summed up by that. A large loss is said in one line, before the gravest of
/// the other changes.
pub(crate) fn sum_up_loss(verdict: &mut Verdict, before: &Document, after: &Document) {
    if verdict.changes.iter().any(|change| change.whole_text) {
        return;
    }
    if let Some(first) = body(after).first().filter(|_| verdict.changes.len() > 1 && is_unlike(before, after)) {
        verdict.summary = Some(format!("Its text is replaced: “{}”", shorten_to(&first.text, QUOTED_CHARS)));
        return;
    }
    let (gone, others): (Vec<_>, Vec<_>) = verdict.changes.iter().partition(|it| it.kind == ChangeKind::Removed);
    if gone.len() <= NAMED {
        return;
    }
    let Some(loss) = Loss::between(before, after) else { return };
    verdict.summary = Some(match others.first().and_then(|first| first.headline.as_ref()) {
        Some(headline) => and_more(&format!("{loss}; {headline}"), others.len() - 1),
        None => loss.to_string(),
    });
}

//! Finding a named field, such as the seller or the price, by the words that documents use for it.

use std::ops::Range;
use std::sync::LazyLock;

use itertools::Itertools;
use lwd_document::sentences::{quotable, sentences};
use lwd_document::{Block, BlockKind, Cell, Document, Value, ValueKind, is_ideograph, values_in};
use regex::{Regex, RegexBuilder};

use super::{Anchor, anchor_at};

const LONGEST_VALUE: usize = 300;
/// How far from its label a typed value in a sentence may stand, in bytes.
const REACH: usize = 120;
const MOST_CANDIDATES: usize = 200;

// How each way of finding a value is graded. These are not probabilities.
const LABELLED: f32 = 0.9;
const DEFINED: f32 = 0.8;
const UNDER_ITS_LABEL: f32 = 0.7;
const IN_THE_SENTENCE: f32 = 0.7;
const AFTER_A_VERB: f32 = 0.6;
const BEFORE_ITS_LABEL: f32 = 0.5;
const MENTIONED: f32 = 0.3;

/// What to look for.
#[derive(Debug, Clone)]
pub struct FieldSpec<'a> {
    pub labels: Vec<&'a str>,
    pub kind: ValueKind,
    /// The labels of the other fields, at which a value ends.
    pub others: Vec<&'a str>,
}

/// One statement of a field.
#[derive(Debug, Clone, PartialEq)]
pub struct FieldFinding {
    pub value: String,
    pub typed: Value,
    pub confidence: f32,
    pub anchor: Anchor,
}

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

/// What stands between a label and its value in a form or a table.
static SEPARATOR: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(?:\(s\)|s|['’]s [Nn]ame)?\.?(?: ?\([^()]{1,30}\))? ?(?::-|[:：|=]|[-–—] ) ?"));
static VERB: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)^ (?:is|are|shall be|means) "));
/// `(the "`, `(hereinafter called the ` and the like, before a defined term.
static DEFINITION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(?i)(?:\( ?|,? \(?herein ?after (?:\w+ ){0,4}?)(?:the )?["“'‘]?$"#));
/// Where the description of a party begins.
static PARTY_START: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i:\bbetween\b:?|\bin favou?r of\b)|[)”\x22;],? (?i:and)\b:?|^(?i:and)\b:?|^\(?\d{1,2}[.)]|\bAND\b|\b(?:made|given|executed) by\b",
    )
});
static NAME_END: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"[,(]| (?i:son|daughter|wife) of | [SDW]/[Oo]\b| of \d| residing| having| an? (?:company|corporation)")
});
static IDENTIFIER: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\.? (?:is )?([A-Za-z/-]*\d[\w/.-]*\w|\d)"));

/// A label as whole words, in any case and spacing.
fn any_of(labels: &[&str]) -> Option<Regex> {
    let labels = labels.iter().map(|label| label.trim().trim_end_matches(['.', ':'])).filter(|label| !label.is_empty());
    let words = |label: &str| label.split_whitespace().map(regex::escape).join(r"\.? ");
    let source = labels.sorted_by_key(|label| std::cmp::Reverse(label.len())).map(words).join("|");
    RegexBuilder::new(&source).case_insensitive(true).build().ok().filter(|_| !source.is_empty())
}

fn is_whole(text: &str, span: &Range<usize>) -> bool {
    let is_letter = |c: char| c.is_alphabetic() && !is_ideograph(c);
    let after = &text[span.end..];
    !text[..span.start].ends_with(is_letter) && !after.strip_prefix('s').unwrap_or(after).starts_with(is_letter)
}

struct Search<'a> {
    document: &'a Document,
    kind: ValueKind,
    others: Option<Regex>,
}

/// A value's block and bytes, and how it was found.
type Place = (usize, Range<usize>, f32);

impl Search<'_> {
    /// From `start` to the end of its cell or sentence, or to the next label.
    fn rest(&self, text: &str, start: usize, sentence_end: usize) -> Range<usize> {
        let rest = &text[start..sentence_end.max(start)];
        let labels = self.others.iter().flat_map(|others| others.find_iter(rest));
        let next_label = labels
            .filter(|found| rest[found.end()..].trim_start_matches('.').starts_with(':'))
            .map(|found| found.start());
        let end = next_label.chain(rest.find(" | ")).min().unwrap_or(rest.len());
        start
            ..start
                + rest[..rest.floor_char_boundary(end.min(LONGEST_VALUE))].trim_end_matches([' ', '.', ',', ';']).len()
    }

    /// The field's value within some bytes.
    fn value_in(&self, text: &str, span: Range<usize>) -> Option<Range<usize>> {
        if matches!(self.kind, ValueKind::Text | ValueKind::YesNo) {
            return text[span.clone()].contains(char::is_alphanumeric).then_some(span);
        }
        let fits = |value: &Value| value.kind() == self.kind;
        let values = values_in(&text[span.clone()]);
        // A form gives the currency once, in its label.
        let is_bare = |found: &Range<usize>, value: &Value| {
            value.kind() == ValueKind::Number && self.kind != ValueKind::Date && found.len() + 2 >= span.len()
        };
        let (found, _) = values.iter().find(|(found, value)| fits(value) || is_bare(found, value))?;
        Some(span.start + found.start..span.start + found.end)
    }

    /// A cell whose column is headed by a label and nothing more.
    fn under_header(&self, index: usize, block: &Block, labels: &Regex) -> Option<Place> {
        let mut end = 0;
        block.cells.iter().find_map(|cell| {
            let start = end + block.text[end..].find(&cell.text)?;
            end = start + cell.text.len();
            let header = cell.header.as_deref()?;
            labels.find(header).filter(|label| label.start() == 0 && header.len() - label.end() <= 6)?;
            self.value_in(&block.text, start..end).map(|span| (index, span, LABELLED))
        })
    }

    /// The party that is described before `("the Seller")`.
    fn defined(text: &str, label: &Range<usize>) -> Option<Range<usize>> {
        let from = text.floor_char_boundary(label.start.saturating_sub(60));
        let end = from + DEFINITION.find(&text[from..label.start])?.start();
        let start = PARTY_START.find_iter(&text[..end]).last().map_or(0, |found| found.end());
        let start = end - text[start..end].trim_start().len();
        let name = text[start..NAME_END.find(&text[start..end]).map_or(end, |found| start + found.start())].trim_end();
        (name.starts_with(|c: char| c.is_alphabetic() && !c.is_lowercase()) && name.len() <= 120)
            .then(|| start..start + name.len())
    }

    fn at_label(&self, index: usize, block: &Block, label: Range<usize>, sentence: &Range<usize>) -> Option<Place> {
        let (text, after) = (&block.text, &block.text[label.end..]);
        let here = |span: Option<Range<usize>>, confidence| span.map(|span| (index, span, confidence));
        let from = |start, end| self.value_in(text, self.rest(text, start, end));
        let opens = !text[..label.start].contains(char::is_alphabetic);
        if opens && !after.contains(char::is_alphanumeric) {
            let (below, next) = self.document.blocks.iter().enumerate().skip(index + 1).find(|(_, next)| next.main)?;
            let end = sentences(&next.text, &values_in(&next.text)).first()?.end;
            let value =
                self.value_in(&next.text, self.rest(&next.text, 0, end)).filter(|_| next.kind != BlockKind::Heading);
            return value.map(|span| (below, span, UNDER_ITS_LABEL));
        }
        let is_cell = block.cells.first().is_some_and(|cell| opens && cell.text.len() <= label.end + 1);
        if let Some(separator) = SEPARATOR.find(after).map(|found| found.end()).or(is_cell.then_some(1)) {
            // "Address of the seller: ..." does not name the seller.
            let is_part = text[..label.start].trim_end().ends_with(char::is_lowercase) && !opens;
            let end = if text.len() - label.end <= 120 { text.len() } else { sentence.end };
            return here(
                from(text.ceil_char_boundary(label.end + separator), end),
                if is_part { AFTER_A_VERB } else { LABELLED },
            );
        }
        if self.kind == ValueKind::Text {
            let identifier = IDENTIFIER.captures(after).and_then(|found| found.get(1));
            let is_number = ["no", "number", "id"].iter().any(|end| text[label.clone()].to_lowercase().ends_with(end));
            let identifier =
                identifier.filter(|_| is_number).map(|found| label.end + found.start()..label.end + found.end());
            let leads_in = [" at", " of", " by", " from"].iter().any(|end| text[label.clone()].ends_with(end));
            let verb =
                VERB.find(after).map(|found| found.end()).or(leads_in.then_some(1)).filter(|skip| *skip <= after.len());
            let quote = quotable(text, sentence.clone(), &[]).into_iter().find(|piece| piece.end >= label.end);
            return here(Self::defined(text, &label), DEFINED)
                .or_else(|| here(identifier, DEFINED))
                .or_else(|| here(from(text.ceil_char_boundary(label.end + verb?), sentence.end), AFTER_A_VERB))
                .or_else(|| here(quote.filter(|_| block.kind != BlockKind::Heading), MENTIONED));
        }
        let values = values_in(&text[sentence.clone()]).into_iter().filter(|(_, value)| value.kind() == self.kind);
        let spans: Vec<_> = values.map(|(span, _)| sentence.start + span.start..sentence.start + span.end).collect();
        let later = spans.iter().find(|span| span.start >= label.end && span.start - label.end <= REACH);
        let earlier = spans.iter().rfind(|span| span.end <= label.start && label.start - span.end <= REACH / 2);
        here(later.cloned(), IN_THE_SENTENCE).or_else(|| here(earlier.cloned(), BEFORE_ITS_LABEL))
    }
}

/// The different values that a document gives for a field, the surest first. Each anchor is the value itself.
pub fn find_field(document: &Document, spec: &FieldSpec) -> Vec<FieldFinding> {
    let Some(labels) = any_of(&spec.labels) else { return Vec::new() };
    let (search, mut places) = (Search { document, kind: spec.kind, others: any_of(&spec.others) }, Vec::new());
    for (index, block) in document.blocks.iter().enumerate().filter(|(_, block)| block.main) {
        places.extend(search.under_header(index, block, &labels));
        // A form set as a table has no header row, whatever its first row looks like.
        let is_label = |cell: &Cell| {
            let mut known = search.others.iter().chain([&labels]);
            known.any(|known| known.find(&cell.text).is_some_and(|at| at.start() == 0))
        };
        let names_columns = block.kind == BlockKind::TableHeader && block.cells.iter().skip(1).any(is_label);
        if names_columns || !labels.is_match(&block.text) {
            continue;
        }
        let all = sentences(&block.text, &values_in(&block.text));
        for label in
            labels.find_iter(&block.text).map(|found| found.range()).filter(|span| is_whole(&block.text, span)).take(20)
        {
            let sentence =
                all.iter().find(|sentence| sentence.end >= label.end).cloned().unwrap_or(0..block.text.len());
            places.extend(search.at_label(index, block, label, &sentence));
        }
    }
    places.sort_by(|a, b| b.2.total_cmp(&a.2));
    let mut found: Vec<FieldFinding> = Vec::new();
    for (block, span, confidence) in places.into_iter().take(MOST_CANDIDATES) {
        let value = document.blocks[block].text[span.clone()].to_owned();
        let typed = Value::parse(&value, Some(spec.kind));
        if !found.iter().any(|known| known.typed.same_as(&typed)) {
            found.push(FieldFinding { value, typed, confidence, anchor: anchor_at(document, block, span) });
        }
    }
    found
}

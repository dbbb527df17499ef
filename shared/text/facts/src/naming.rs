//! Short names for facts, taken from the words around a value and never from the value itself.

use lwd_document::words::{fold, is_function_word, is_ideograph};
use lwd_document::{Unit, UnitKind, ValueKind};

use super::topics::is_label_noun;

const MAX_WORDS: usize = 8;
/// The most words that tell a fact from its namesakes.
const TELLING_WORDS: usize = 4;
const MAX_CHARS: usize = 60;
/// How far from a value its label is looked for.
const REACH_BYTES: usize = 160;
const CLAUSE_ENDS: &[&str] = &[", ", ";", ":", "(", ")", " – ", " — ", " - ", "|", "•", "，", "；", "：", "（", "）"];
const CONJUNCTIONS: &[&str] = &["and", "or", "et", "ou", "und", "oder", "y", "o"];
const VERBS: &[&str] = &[
    "is", "are", "was", "will", "shall", "must", "may", "has", "est", "sont", "sera", "ist", "betragt", "wird", "es",
    "son",
];
/// Words without which what follows a value makes no sense as its label.
const OPENERS: &[&str] =
    &["before", "after", "if", "per", "avant", "apres", "par", "si", "vor", "nach", "pro", "antes"];
/// Headers that say nothing about their column.
const EMPTY_HEADERS: &[&str] = &["value", "valeur", "wert", "valor", "details"];

struct Word<'a> {
    text: &'a str,
    folded: String,
    is_content: bool,
}

fn words_of(clause: &str) -> Vec<Word<'_>> {
    let words = clause.split_whitespace().filter(|text| text.contains(char::is_alphanumeric));
    let describe = |text| {
        let folded = fold(str::trim_matches(text, |c: char| !c.is_alphanumeric()));
        let is_content = folded.contains(char::is_alphabetic) && !folded.split(['\'', '’']).all(is_function_word);
        Word { text, folded, is_content }
    };
    words.map(describe).collect()
}

fn trimmed<'a, 'b>(words: &'a [Word<'b>]) -> &'a [Word<'b>] {
    let start = words.iter().position(|word| word.is_content).unwrap_or(words.len());
    // A number that ends a label belongs to it: "Tier 4".
    let end = words.iter().rposition(|word| word.is_content || word.folded.parse::<u32>().is_ok());
    &words[start..end.map_or(start, |last| (last + 1).max(start))]
}

fn joined(words: &[Word]) -> String {
    words.iter().map(|word| word.text).collect::<Vec<_>>().join(" ")
}

/// The clauses of a text, last first.
fn clauses_backwards(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let cut = text.char_indices().rev().find_map(|(at, _)| Some((at, clause_end_at(text, at)?)));
        rest = cut.map(|(at, _)| &text[..at]);
        Some(cut.map_or(text, |(at, length)| &text[at + length..]))
    })
}

fn clause_end_at(text: &str, at: usize) -> Option<usize> {
    let rest = &text[at..];
    let could_be = !rest.as_bytes()[0].is_ascii_alphanumeric();
    could_be.then(|| CLAUSE_ENDS.iter().find(|end| rest.starts_with(**end)).map(|end| end.len())).flatten()
}

/// The words of a sentence around one of its values.
pub(super) struct Around<'a> {
    /// From the start of the sentence.
    pub opening: &'a str,
    /// From the value before.
    pub before: &'a str,
    /// Up to the next value.
    pub after: &'a str,
}

fn within_reach(before: &str) -> &str {
    &before[before.ceil_char_boundary(before.len().saturating_sub(REACH_BYTES))..]
}

/// The label of a value in a sentence.
pub(super) fn from_sentence(around: &Around, kind: ValueKind) -> Option<String> {
    let before = within_reach(around.before);
    let last_word = before.split_whitespace().rev().map(fold).find(|word| word != "a");
    // In "£75 online or £85 by post" the words before the second value are about the first.
    let is_listed = last_word.is_some_and(|word| CONJUNCTIONS.contains(&word.as_str()));
    let clause = clauses_backwards(before).map(words_of).find(|words| !trimmed(words).is_empty()).unwrap_or_default();
    let clause = trimmed(&clause);
    let is_labelled = before.trim_end().ends_with([':', '：']);
    if !is_listed && !clause.is_empty() {
        let leading = trimmed(&clause[clause.len().saturating_sub(MAX_WORDS - usize::from(!is_labelled))..]);
        let says_enough = leading.iter().filter(|word| word.is_content).count() >= 2 || before.ends_with(is_ideograph);
        match noun_phrase(clause, kind).filter(|_| !is_labelled) {
            Some(phrase) => return shortened(&joined(phrase)),
            None if is_labelled || says_enough => return shortened(tail(&joined(leading))),
            None => {}
        }
    }
    let after = &around.after[..around.after.floor_char_boundary(REACH_BYTES)];
    let end = after.char_indices().map(|(at, _)| at).find(|at| clause_end_at(after, *at).is_some());
    let following = words_of(&after[..end.unwrap_or(after.len())]);
    let goes_elsewhere = after.trim_start().starts_with('&')
        || following.first().is_some_and(|word| CONJUNCTIONS.contains(&word.folded.as_str()));
    let following = &following[..if goes_elsewhere { 0 } else { following.len().min(MAX_WORDS - 1) }];
    let following = &following[..following.iter().rposition(|word| word.is_content).map_or(0, |last| last + 1)];
    let earlier = clauses_backwards(within_reach(around.opening)).map(words_of);
    let subject = earlier.take(4).find_map(|words| noun_phrase(&words, kind).map(joined));
    match subject.or_else(|| (!clause.is_empty() && (!is_listed || following.is_empty())).then(|| joined(clause))) {
        Some(subject) => shortened(&format!("{subject} {}", joined(following))),
        None if following.first().is_some_and(|word| OPENERS.contains(&word.folded.as_str())) => {
            shortened(&joined(following))
        }
        // In "From 1 May the rate is 5%" the plain name is left for the rate.
        None if kind == ValueKind::Date => {
            shortened(&joined(trimmed(following))).map(|label| format!("{label} – date"))
        }
        None => shortened(&joined(trimmed(following))),
    }
}

/// The phrase around a noun that names this kind of value: "standard visa fee for adults", up to its verb.
fn noun_phrase<'a, 'b>(words: &'a [Word<'b>], kind: ValueKind) -> Option<&'a [Word<'b>]> {
    let names_it = |word: &Word| is_label_noun(word.folded.rsplit(['\'', '’']).next().unwrap_or_default(), kind);
    let noun = words.iter().rposition(names_it)?;
    let start = words[..noun].iter().rposition(|word| !word.is_content).map_or(0, |gap| gap + 1);
    let start = start.max(noun.saturating_sub(4));
    let ends_it = |word: &Word| {
        VERBS.contains(&word.folded.as_str())
            || word.folded.starts_with(|c: char| c.is_ascii_digit()) && !word.is_content
    };
    let length = words[noun..].iter().position(ends_it).unwrap_or(words.len() - noun);
    Some(trimmed(&words[start..(noun + length).min(start + MAX_WORDS)]))
}

/// Without spaces to count words by, the nearest characters have to do.
fn tail(label: &str) -> &str {
    let start = label.char_indices().rev().nth(15).filter(|_| label.contains(is_ideograph));
    &label[start.map_or(0, |(at, _)| at)..]
}

/// The label of a table cell: "Visa fee" from the row "Visa" and the column "Fee".
pub(super) fn from_table(row: Option<&str>, column: Option<&str>) -> Option<String> {
    let (row, column) = match (row.and_then(shortened), column.map(column_words).as_deref().and_then(shortened)) {
        (Some(row), Some(column)) => (row, column),
        (row, column) => return row.or(column),
    };
    let folded = fold(&column);
    if EMPTY_HEADERS.contains(&folded.as_str()) || fold(&row).split(' ').any(|word| word == folded) {
        Some(row)
    } else if matches!(folded.as_str(), "fee" | "amount" | "rate" | "price" | "deadline" | "cost" | "limit") {
        Some(format!("{row} {folded}"))
    } else {
        Some(format!("{row} – {column}"))
    }
}

/// The name of the fact in a row's cell, from the row's title and the cell's column.
pub fn cell_name(title: &str, column: &str) -> String {
    from_table(Some(title), Some(column)).unwrap_or_else(|| column.to_owned())
}

/// A column's header as people write it: "due date" for `dueDate` or `due_date`.
pub fn column_words(header: &str) -> String {
    if header.contains(' ') {
        return header.to_owned();
    }
    let mut words = String::new();
    for (at, c) in header.char_indices() {
        let next = &header[at + c.len_utf8()..];
        let starts_word = c.is_uppercase() && header[..at].ends_with(char::is_lowercase);
        words.extend(starts_word.then_some(' '));
        words.push(match c {
            '_' => ' ',
            _ if starts_word && next.starts_with(char::is_lowercase) => c.to_ascii_lowercase(),
            _ => c,
        });
    }
    words
}

/// A label with the unit that it stands in: "§ 4(1) – Fee". A cell's label has its row's title already.
pub(super) fn within(unit: Option<&Unit>, label: &str, kind: ValueKind) -> String {
    let Some(unit) = unit else { return label.to_owned() };
    let owner = match unit.kind {
        UnitKind::Provision => unit.label.clone(),
        _ => unit.title.as_deref().and_then(shortened),
    };
    match owner {
        Some(owner) if unit.kind != UnitKind::Provision && label.starts_with(&owner) => label.to_owned(),
        Some(owner) if owner.to_lowercase().contains(&label.to_lowercase()) => format!("{owner} – {}", from_kind(kind)),
        Some(owner) => format!("{owner} – {label}"),
        None => label.to_owned(),
    }
}

/// The few words that follow a value, within its clause.
pub(super) fn first_words(after: &str) -> String {
    let after = &after[..after.floor_char_boundary(MAX_CHARS)];
    let end = after.char_indices().map(|(at, _)| at).find(|at| clause_end_at(after, *at).is_some());
    let words = words_of(&after[..end.unwrap_or(after.len())]);
    let words = &words[..words.len().min(TELLING_WORDS)];
    let words = &words[..words.iter().rposition(|word| word.is_content).map_or(0, |last| last + 1)];
    joined(words).trim_end_matches(|c: char| !c.is_alphanumeric()).to_owned()
}

/// The few words that lead up to a value, other than its label.
pub(super) fn last_words(before: &str, label: &str) -> String {
    let label = words_of(label);
    let mut words = words_of(within_reach(before));
    words.retain(|word| !word.text.contains(char::is_numeric) && label.iter().all(|own| own.folded != word.folded));
    let words = trimmed(&words);
    let words = joined(trimmed(&words[words.len().saturating_sub(TELLING_WORDS)..]));
    tail(words.trim_matches(|c: char| !c.is_alphanumeric())).to_owned()
}

/// The name of a whole sentence: its label if it has one, or else its first words.
pub(super) fn from_opening(sentence: &str) -> Option<String> {
    let words = words_of(sentence.split([':', '：']).next().unwrap_or(sentence));
    let words = trimmed(&words);
    shortened(&joined(trimmed(&words[..words.len().min(MAX_WORDS - 2)])))
}

/// The label of a value that stands alone: the line before it if that introduces it, or else its heading.
pub(super) fn from_surroundings(previous: &str, section: &str, kind: ValueKind) -> String {
    let is_caption = previous.len() <= MAX_CHARS && !previous.contains(|c: char| c.is_ascii_digit() || c == '.');
    let introduced = match is_caption {
        true => shortened(previous),
        false if previous.ends_with(':') => from_sentence(&Around { opening: "", before: previous, after: "" }, kind),
        false => None,
    };
    introduced.or_else(|| shortened(section)).unwrap_or_else(|| from_kind(kind).to_owned())
}

/// The name of last resort.
pub(super) fn from_kind(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::Money => "Amount",
        ValueKind::Number => "Number",
        ValueKind::Percentage => "Rate",
        ValueKind::Date => "Date",
        ValueKind::Duration => "Period",
        ValueKind::YesNo | ValueKind::Text => "Statement",
    }
}

/// A label with a capital, without stray punctuation, and cut to length at a word.
pub(super) fn shortened(label: &str) -> Option<String> {
    let mut label = label.trim_start_matches(|c: char| !c.is_alphanumeric() && !"$£€§<>≤≥(".contains(c));
    if let Some((_, noun)) = label.split_once(['\'', '’']).filter(|(article, _)| matches!(*article, "l" | "L" | "d"))
    {
        label = noun;
    }
    if let Some((limit, _)) = label.char_indices().nth(MAX_CHARS) {
        label = &label[..label[..limit].rfind(' ').filter(|space| *space > limit / 2).unwrap_or(limit)];
    }
    let closes =
        |c: char| c == ')' && label.contains('(') || c == '’' && label.contains('‘') || c == '”' && label.contains('“');
    let label = label.trim_end_matches(|c: char| !c.is_alphanumeric() && !"%€+".contains(c) && !closes(c));
    let mut chars = label.chars();
    Some(chars.next()?.to_uppercase().chain(chars).collect())
}

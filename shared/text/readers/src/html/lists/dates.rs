//! The dates in a list's fields.

use std::ops::Range;

use lwd_document::wording::Words;
use lwd_document::{Value, values_in};

/// Of a longer text, only the two ends can hold a date that stands apart.
const SCANNED_BYTES: usize = 160;
/// "Opinions filed on" is a date's label. More words make a sentence.
const LABEL_WORDS: usize = 4;

#[derive(Clone)]
pub(super) struct Date {
    /// `YYYY-MM-DD`, `YYYY-MM` or `--MM-DD`.
    pub day: String,
    /// The reading with the month first, where there are two.
    other: Option<String>,
    /// Where it is in its field.
    pub span: Range<usize>,
    /// Whether it is a field of its own, and not part of a sentence or a title.
    pub is_apart: bool,
}

impl Date {
    /// The date of a text: the first that stands apart, or else the first.
    pub fn within(text: &str) -> Option<Self> {
        if text.len() < 5 || !text.contains(char::is_numeric) {
            return None;
        }
        // A field of figures alone is no clause number, so "5-8-26" and "5. 8. 2026" are dates here.
        if text.len() <= 14 && text.bytes().all(|byte| byte.is_ascii_digit() || b"-. ".contains(&byte)) {
            let respelled = text.replace('-', "/").replace(". ", ".");
            return Self::scan(&respelled, 0..respelled.len()).map(|date| Self { span: 0..text.len(), ..date });
        }
        // A site that shortens every month puts a stop after "May" too.
        if text.len() <= 20 && text.contains("May. ") {
            return Self::within(&text.replace("May. ", "May  "));
        }
        if text.len() <= 2 * SCANNED_BYTES {
            return Self::scan(text, 0..text.len());
        }
        let opening = Self::scan(text, 0..text.floor_char_boundary(SCANNED_BYTES));
        let ending = Self::scan(text, text.floor_char_boundary(text.len() - SCANNED_BYTES)..text.len());
        opening.into_iter().chain(ending).min_by_key(|date| !date.is_apart)
    }

    fn scan(text: &str, part: Range<usize>) -> Option<Self> {
        let dates = values_in(&text[part.clone()]).into_iter().filter_map(|(span, value)| {
            let Value::Date { date, alternative } = value else { return None };
            let span = part.start + span.start..part.start + span.end;
            let is_apart = stands_apart(&text[..span.start], &text[span.end..]);
            (is_apart || date.len() == 10).then_some(Self { day: date, other: alternative, span, is_apart })
        });
        dates.min_by_key(|date| (!date.is_apart, !date.is_whole()))
    }

    pub fn is_whole(&self) -> bool {
        self.day.len() == 10
    }

    /// Whether it names a day, with or without its year.
    pub fn has_day(&self) -> bool {
        self.is_whole() || self.day.starts_with("--")
    }
}

/// Whether no sentence runs through a date with this text on each side.
fn stands_apart(before: &str, after: &str) -> bool {
    let is_divider = |c: char| ",;:|–—([)]·•/，（）【】".contains(c);
    let label = before.rsplit(is_divider).next().unwrap_or_default();
    let label = label.rsplit(" - ").next().unwrap_or_default().trim();
    let is_labelled = !label.starts_with(char::is_lowercase) || before.trim_start().len() <= label.len() + 1;
    let sequel = after.split(is_divider).next().unwrap_or_default().trim();
    let goes_on = sequel.starts_with(char::is_lowercase) && Words::of(sequel).count() > LABEL_WORDS;
    let is_in_sentence = after.starts_with([',', '.']) && after.ends_with('.') && after.len() + before.len() > 80;
    is_labelled && Words::of(label).count() <= LABEL_WORDS && !goes_on && !is_in_sentence
}

/// Roughly, the days since the year 0.
pub(super) fn ordinal(day: &str) -> i64 {
    day.split('-').zip([372, 31, 1]).map(|(part, days)| part.parse::<i64>().unwrap_or(0) * days).sum()
}

/// Decides once, for all dates and their texts, whether 03/04/2026 is in March or in April: by those that can be read
/// only one way, else by which reading keeps neighbours close, else by how the page spells its months out.
pub(super) fn settle<'a>(dates: impl Iterator<Item = (&'a mut Date, &'a str)>, is_american: bool) {
    let (mut in_figures, mut in_words, mut doubtful) = (0, 0, Vec::new());
    for (date, text) in dates {
        let spelling = text.get(date.span.clone()).unwrap_or_default();
        let mut figures = spelling.split(['/', '-']).map(str::parse::<u8>);
        match (figures.next(), figures.next()) {
            _ if date.other.is_some() => doubtful.push(date),
            (Some(Ok(first)), Some(Ok(second))) => in_figures += i64::from(second > 12) - i64::from(first > 12),
            _ if date.has_day() && spelling.contains(char::is_alphabetic) => {
                in_words += if spelling.starts_with(char::is_alphabetic) { 1 } else { -1 };
            }
            _ => {}
        }
    }
    let distance = |reading: fn(&Date) -> &str| -> i64 {
        doubtful.windows(2).map(|pair| (ordinal(reading(pair[0])) - ordinal(reading(pair[1]))).abs()).sum()
    };
    let (day_first, month_first) = (distance(|date| &date.day), distance(|date| date.other.as_deref().unwrap_or("")));
    let is_far_closer = i64::from(month_first * 2 < day_first) - i64::from(day_first * 2 < month_first);
    let signs = [in_figures, is_far_closer, in_words, i64::from(is_american)];
    if signs.into_iter().find(|sign| *sign != 0).is_some_and(|sign| sign > 0) {
        doubtful.into_iter().for_each(|date| date.day = date.other.take().unwrap_or_default());
    }
}

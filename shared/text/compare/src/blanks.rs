//! A pattern that hides only what differs in a line, and leaves the rest of it watched.

use std::ops::Range;
use std::sync::LazyLock;

use lwd_document::{ValueKind, values_in, wording};
use regex::Regex;

use crate::runs::differing_runs;

const NUMBER: &str = "[0-9]+(?:[.,:][0-9]+| [0-9]{3})*";
const MAX_LINE_BYTES: usize = 5000;
const MAX_BLANKS: usize = 4;
/// The most that one blank can have held.
const MAX_BLANK_CHARS: usize = 150;
/// Of a longer stretch that stays, only this many bytes beside each blank are matched.
const CONTEXT_BYTES: usize = 60;
/// What an option can hold.
const MAX_PATTERN_CHARS: usize = 1000;

static NUMBERS: LazyLock<Regex> = LazyLock::new(|| Regex::new(NUMBER).expect("the pattern is fixed"));
static TOKENS: LazyLock<Regex> = LazyLock::new(|| {
    let unspaced = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\p{Thai}";
    Regex::new(&format!(r"{NUMBER}(?-u:\b)|[\w--[{unspaced}]]+|.")).expect("the pattern is fixed")
});

/// A line with blanks where it differs.
pub(crate) struct Blanked {
    pub pattern: String,
    /// The line, with `___` for each blank.
    pub shown: String,
    /// What stays, and so is still watched.
    pub rest: String,
    /// Whether a blank held an amount, a date, a period or a word of duty. Then nothing else differed.
    pub hides_a_term: bool,
}

/// The places of a text's amounts, dates and periods.
pub(crate) fn terms(text: &str) -> Vec<Range<usize>> {
    values_in(text).into_iter().filter(|(_, value)| value.kind() != ValueKind::Number).map(|(span, _)| span).collect()
}

/// Words, signs and spaces. An amount, a date or a period is one token.
fn tokens(text: &str, terms: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut tokens: Vec<Range<usize>> = Vec::new();
    for token in TOKENS.find_iter(text).map(|found| found.range()) {
        match tokens.last_mut().filter(|_| terms.iter().any(|term| term.start < token.start && token.start < term.end))
        {
            Some(last) => last.end = token.end,
            None => tokens.push(token),
        }
    }
    tokens
}

/// The stretches of each text that differ. Two with only a word or a space between them are one.
fn stretches(texts: [&str; 2], terms: &[Vec<Range<usize>>; 2]) -> Vec<[Range<usize>; 2]> {
    let tokens = [0, 1].map(|side| tokens(texts[side], &terms[side]));
    let [old, new] =
        [0, 1].map(|side| tokens[side].iter().map(|it| texts[side][it.clone()].to_owned()).collect::<Vec<_>>());
    let byte = |side: usize, token: usize| tokens[side].get(token).map_or(texts[side].len(), |it| it.start);
    let mut found: Vec<[Range<usize>; 2]> = Vec::new();
    for run in differing_runs(&old, &new) {
        let next = [0, 1].map(|side| byte(side, run[side].start)..byte(side, run[side].end));
        let is_wording =
            |it: &[Range<usize>; 2]| (0..2).all(|side| !wording::has_digit(&texts[side][it[side].clone()]));
        let joins = |last: &&mut [Range<usize>; 2]| {
            let between = &texts[1][last[1].end..next[1].start];
            let is_brief = between.split_whitespace().count() < 2 && !wording::has_digit(between);
            between.is_empty() || (is_brief && is_wording(last) && is_wording(&next))
        };
        match found.last_mut().filter(joins) {
            Some(last) => (last[0].end, last[1].end) = (next[0].end, next[1].end),
            None => found.push(next),
        }
    }
    found
}

/// The text with any figures in place of its own.
fn with_any_figures(text: &str) -> String {
    NUMBERS.split(text).map(regex::escape).collect::<Vec<_>>().join(NUMBER)
}

/// Matches this text, also once an amount, a date or a period in it has moved. The rule then outlasts a new fee.
pub(crate) fn context(text: &str) -> String {
    let (mut pattern, mut done) = (String::new(), 0);
    for term in terms(text) {
        if let Some(plain) = text.get(done..term.start) {
            pattern += &(regex::escape(plain) + &with_any_figures(&text[term.clone()]));
            done = term.end;
        }
    }
    pattern + &regex::escape(&text[done..])
}

/// The same for a stretch that stays, without what is far from any blank.
fn near(text: &str, is_first: bool, is_last: bool) -> String {
    if text.len() <= 2 * CONTEXT_BYTES {
        return context(text);
    }
    let (start, end) = (text.floor_char_boundary(CONTEXT_BYTES), text.ceil_char_boundary(text.len() - CONTEXT_BYTES));
    let [start, end] =
        [(is_first, &text[..start]), (is_last, &text[end..])].map(|(is_far, it)| if is_far { "" } else { it });
    format!("{}.*?{}", context(start), context(end))
}

/// What can fill a blank that held these two texts, and whether that is only figures.
fn filling(texts: [&str; 2], is_date: bool) -> Option<(String, bool)> {
    let [old, new] = texts.map(with_any_figures);
    if old == new && !is_date {
        return Some((new, true));
    }
    let longest = texts.map(|text| text.chars().count()).into_iter().max().filter(|&it| it <= MAX_BLANK_CHARS)?;
    let has = |test: fn(char) -> bool| texts.iter().any(|text| text.contains(test));
    let digits = if has(|it| it.is_ascii_digit()) { "" } else { "0-9" };
    let stops = if has(|it| matches!(it, '.' | '。')) { "" } else { ".。" };
    Some((format!(r"[^\n{digits}{stops}]{{0,{}}}", (2 * longest).max(40)), false))
}

/// `None` if too little of the line stays for it to be known by.
pub(crate) fn blanked(before: &str, after: &str) -> Option<Blanked> {
    let texts = Some([before, after]).filter(|_| before.len().max(after.len()) <= MAX_LINE_BYTES)?;
    let terms = texts.map(terms);
    let stretches = Some(stretches(texts, &terms)).filter(|all| (1..=MAX_BLANKS).contains(&all.len()))?;
    let held = |stretch: &[Range<usize>; 2]| [0, 1].map(|side| &texts[side][stretch[side].clone()]);
    let is_term = |stretch: &[Range<usize>; 2]| {
        let touches =
            |side: usize| terms[side].iter().any(|it| it.start < stretch[side].end && stretch[side].start < it.end);
        touches(0) || touches(1) || held(stretch).into_iter().any(wording::bears_on_a_duty)
    };
    // A fee that moved along with a counter is not the noise.
    let hides_a_term = stretches.iter().all(is_term);
    let (mut pattern, mut shown, mut rest, mut done, mut least_letters) =
        ("^".to_owned(), String::new(), String::new(), 0, 2);
    for (index, stretch) in stretches.iter().enumerate() {
        let (stays, held) = (&after[done..stretch[1].start], held(stretch));
        let is_date = values_in(held[1]).iter().any(|(_, value)| value.kind() == ValueKind::Date);
        let (filling, is_figures) = filling(held, is_date)?;
        pattern += &near(stays, index == 0, false);
        shown += stays;
        rest += stays;
        if is_term(stretch) && !hides_a_term {
            pattern += &format!("(?:{filling})");
            shown += held[1];
            rest += held[1];
        } else {
            let name = if is_figures || hides_a_term { "ignore" } else { "ignore_wording" };
            pattern += &format!("(?<{name}{}>{filling})", index + 1);
            shown += "___";
            least_letters = least_letters.max(if is_figures { 0 } else { 6 });
        }
        done = stretch[1].end;
    }
    pattern += &(near(&after[done..], false, true) + "$");
    shown += &after[done..];
    rest += &after[done..];
    let is_known = rest.chars().filter(|it| it.is_alphabetic()).map(char::len_utf8).sum::<usize>() >= least_letters;
    (is_known && pattern.chars().count() <= MAX_PATTERN_CHARS).then_some(Blanked { pattern, shown, rest, hides_a_term })
}

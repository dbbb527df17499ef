//! From a provision's printed number and heading to how it is cited.

use lwd_document::{Block, wording};

use crate::units::{heads, levels, numerals};

const NAME_BYTES: usize = 60;
pub(super) const DASHES: [char; 6] = [' ', '.', ':', '-', '–', '—'];

/// A section or a schedule, as it opens.
pub(super) struct Opening {
    pub label: String,
    pub number: String,
    /// How many bytes of its first line are its number.
    pub length: usize,
}

pub(super) fn head(text: &str) -> Option<heads::Head> {
    heads::head(0, &Block::heading(1, text))
}

/// `line` starts with `printed`, the number, which is empty where it is part of the heading.
pub(super) fn section(word: &str, printed: &str, line: &str) -> Option<Opening> {
    let labelled = |number: &str, length| Opening {
        label: format!("{} {number}", normal_case(word)),
        number: number.to_owned(),
        length,
    };
    let whole = |head: &heads::Head| printed.is_empty() || head.length >= printed.trim_end_matches(']').len();
    let length = |least: usize| line.len() - line[least..].trim_start_matches(DASHES).len();
    if let Some(head) = head(if printed.is_empty() { line } else { printed }).filter(whole) {
        let length = length(head.length.max(printed.len()));
        return Some(match head.word.is_empty() {
            true => labelled(&head.number, length),
            false => Opening { label: normal_case(&head.label), number: head.number, length },
        });
    }
    // What the markup calls a number is one, however it is written: "§§ 3 bis 6", "Article premier", "1.61-2T".
    let signs = line.len() - line.trim_start_matches(['§', ' ']).len();
    let opening = &line[..line[signs..].find(' ').map_or(line.len(), |end| signs + end)];
    let printed = if printed.is_empty() && wording::has_digit(opening) { opening } else { printed };
    let (length, bare) = (length(printed.len()), printed.trim_matches([' ', '.', '[', ']', '(', ')', '“', '"']));
    let bare = bare.find('§').filter(|_| printed.starts_with('(')).map_or(bare, |sign| &bare[sign..]);
    let is_word = |word: &str| word.len() > 2 && word.chars().all(|it| it.is_alphabetic() || it == '.');
    let worded = |number: &str| Opening { label: normal_case(bare), number: number.to_owned(), length };
    Some(match bare.split_once(' ') {
        _ if bare.is_empty() => return None,
        _ if bare.starts_with('§') => worded(bare.trim_start_matches(['§', ' '])),
        Some((word, number)) if is_word(word) => worded(number),
        _ if is_word(bare) && numerals::roman(bare).is_none() => worded(&normal_case(bare)),
        _ => labelled(bare, length),
    })
}

/// `first` is the first of the pieces that make up `line`: its number, or its first heading.
pub(super) fn schedule(word: &str, first: &str, line: &str) -> Opening {
    let named = |name: String, length| Opening { label: name.clone(), number: name, length };
    let end = first.find(['—', '–']).unwrap_or(first.len());
    let rest = line.len() - line[end..].trim_start_matches(DASHES).len();
    let own = first[..end].trim_matches(DASHES);
    let known = |text: &str| heads::schedule(&Block::heading(1, text));
    // "Appendix to Part 12" has no number.
    let alone = || own.split_once(' ').filter(|(_, rest)| rest.starts_with(char::is_lowercase));
    match known(own).or_else(|| known(alone()?.0).map(|(name, length)| (name, length + 1))) {
        Some((name, length)) => named(name, if length < own.len() && line.starts_with(own) { length } else { rest }),
        None if own.is_empty() || is_figure(own) => named(format!("{} {own}", normal_case(word)).trim().into(), rest),
        None if own.len() <= NAME_BYTES => named(normal_case(own), rest),
        None => named(normal_case(&wording::opening(own, NAME_BYTES)), 0),
    }
}

/// A number with no word and no brackets.
pub(super) fn is_figure(text: &str) -> bool {
    let figure = numerals::arabic(text).map(|(_, end)| end).or_else(|| numerals::ideographic(text).map(|(_, end)| end));
    figure == Some(text.len()) || numerals::roman(text).is_some() || text.len() <= 2 && numerals::letter(text).is_some()
}

/// "(2)", "b)" or "iv.", and nothing else.
pub(super) fn is_marker(text: &str) -> bool {
    levels::marker_in(text).is_some_and(|marker| marker.length == text.len())
}

/// "FIRST SCHEDULE" is "First Schedule", and "ANNEX IV" is "Annex IV".
pub(super) fn normal_case(text: &str) -> String {
    let is_shouted = !text.contains(char::is_lowercase);
    let cased = |(place, word): (usize, &str)| {
        let is_number = wording::has_digit(word) || place > 0 && is_figure(word) && word.len() != 2;
        let mut letters = word.chars();
        match letters.next() {
            Some(first) if place == 0 && !is_shouted && !text.contains(' ') => {
                first.to_uppercase().chain(letters).collect()
            }
            _ if is_number || numerals::roman(word).is_some() || word.contains(char::is_lowercase) => word.to_owned(),
            _ if place > 0 && word.len() <= 2 => word.to_lowercase(),
            first => first.into_iter().chain(letters.flat_map(char::to_lowercase)).collect(),
        }
    };
    text.split(' ').enumerate().map(cased).collect::<Vec<String>>().join(" ")
}

//! Lines that open a provision or an item, told from wrapped ones by their shape and by the line before them.

use std::sync::LazyLock;

use lwd_document::{ValueKind, values_in, wording};
use regex::Regex;

/// How far a line ran.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Margin,
    /// As far as the lines around it, which are all so short that none may have been wrapped.
    Unclear,
    Short,
}

/// "Section 4", "§ 5a", "Art. 3.", "5 §", "2.1", "第三条".
static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    let figures = r"[0-9]{1,4}[A-Za-z]{0,2}(?:[.\-][0-9]{1,4}[A-Za-z]?){0,5}(?:\.?[º°])?(?: (?:bis|ter|quater))?";
    let worded =
        format!(r"(?:§§? ?|(?:\p{{Lu}}\p{{L}}+\.?|[\p{{Lo}}\p{{M}}]+) )(?:[LRD]\.? ?)?(?:{figures}|[IVXLC]{{1,7}})");
    let counted = r"[第제] ?[0-9０-９〇零一二三四五六七八九十百千]+ ?[条條章节節款编編조장]";
    Regex::new(&format!(r"^(?:{counted}|(?:{worded}|{figures}(?: [a-z])?\.? ?§|{figures})(?:[.:]?(?: |$)|\.?[—–\-(]))"))
        .expect("the pattern is valid")
});

/// What follows the number of a provision, if the line opens with one. "Section 4 of the Act" only refers to one.
fn after_number(line: &str) -> Option<&str> {
    let start = &line[..line.floor_char_boundary(60)];
    let end = NUMBER.find(start)?.end();
    let rest = &line[end..];
    // "On 5 May", "EUR 60." and "In 2020" state something.
    let states_a_value = || {
        values_in(start).iter().any(|(span, value)| span.start < end && value.kind() != ValueKind::Number)
            || (!line.starts_with('§') && line[..end].split([' ', '.']).any(wording::is_year))
    };
    // "Section 4(2) applies" has its lower levels in the number.
    let next = if line[..end].ends_with('(') { rest.split_once(' ').map_or("", |(_, next)| next) } else { rest };
    let is_bare = line[..end].trim_end().bytes().all(|byte| byte.is_ascii_digit());
    let reads_on = next.starts_with(|c: char| c.is_lowercase() || c.is_numeric())
        || (is_bare && !next.starts_with(char::is_uppercase));
    (!reads_on && !states_a_value()).then_some(rest)
}

/// Whether a line opens with the number of a provision, or with a marker.
pub(super) fn is_numbered(line: &str) -> bool {
    starts_with_marker(line) || after_number(line).is_some()
}

/// Whether all of `text` is the number of the provision whose words, `next`, stand apart from it on the same line.
pub(super) fn is_number_of(text: &str, next: &str) -> bool {
    let is_words = next.starts_with(|c: char| c.is_alphabetic() || "(“\"".contains(c));
    // A plain figure may as well count the rows of a table.
    !text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
        && text.len() <= 30
        && is_words
        && after_number(&format!("{text} {next}")).is_some_and(|rest| rest.len() <= next.len())
}

/// Whether a line starts a block of its own. `first` and `last` are lines of the block before it.
pub(super) fn starts_afresh(line: &str, first: &str, last: &str, reach: Reach) -> bool {
    let (is_full, is_short) = (reach != Reach::Short, reach != Reach::Margin);
    let is_title = || first == last && !ends_a_sentence(last) && after_number(last).is_some();
    if let Some((marker, words)) = marker(line) {
        // "; and" and ", or" close an item as well as a full stop does.
        let is_joined = last.rsplit_once(' ').is_some_and(|(item, word)| item.ends_with([';', ',']) && word.len() <= 4);
        let is_lower = |words: &str| words.starts_with(char::is_lowercase);
        let is_sibling = self::marker(first).is_some_and(|(own, said)| {
            let is_alike = own.starts_with('(') == marker.starts_with('(') && is_lower(said) == is_lower(words);
            is_alike && !words.is_empty() && (is_lower(words) || marker.ends_with(')') || is_short)
        });
        let follows_a_title = !is_lower(words) && is_title();
        return ends_a_sentence(last) || is_joined || is_sibling || follows_a_title || (!is_full && !is_lower(words));
    }
    if after_number(line).is_some() {
        // "42 U.S.C." ends no sentence.
        let is_cited = last.rsplit(' ').next().is_some_and(|word| word.matches('.').count() > 1);
        // "…as set out in" leads into a reference, however short the line is.
        let leads_in = line.trim_end().ends_with(['.', ',']) && last.ends_with(char::is_lowercase) && first != last;
        return (ends_a_sentence(last) && !is_cited) || (is_short && !leads_in);
    }
    let stands_alone = if marker(last).is_some() { !is_full } else { is_short };
    stands_alone && line.starts_with(char::is_uppercase) && is_title() && after_number(last) != Some("")
}

pub(super) fn ends_a_sentence(text: &str) -> bool {
    text.trim_end_matches([')', ']', '"', '”', '’', '」']).ends_with(['.', ':', ';', '!', '?', '。', '：', '；'])
        || text.ends_with([']', '—'])
}

/// A line's bullet or numbering, and the words after it: "-", "3.", "(a)", "iv)", "（二）".
fn marker(line: &str) -> Option<(&str, &str)> {
    let (first, words) = line.split_once(' ').unwrap_or((line, ""));
    if is_marker(first) {
        return Some((first, words));
    }
    let count = line.strip_prefix('（').unwrap_or(line);
    let after = count.trim_start_matches(|c: char| c.is_numeric() || "一二三四五六七八九十".contains(c));
    let words = after.strip_prefix(['）', '、']).filter(|_| after.len() < count.len())?;
    Some((&line[..line.len() - words.len()], words))
}

pub(super) fn starts_with_marker(line: &str) -> bool {
    marker(line).is_some_and(|(_, words)| !words.is_empty())
}

pub(super) fn is_marker(word: &str) -> bool {
    let label = word.trim_start_matches('(').trim_end_matches([')', '.']);
    // An inserted provision takes a letter: "(2a)".
    let figures = label.strip_suffix(|c: char| c.is_ascii_alphabetic()).unwrap_or(label);
    let is_figures =
        figures.split('.').all(|part| (1..=3).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_digit()));
    let is_letter = label.len() == 1 && label.bytes().all(|b| b.is_ascii_alphabetic());
    let is_pair = word.len() == 4 && word.starts_with('(') && label.bytes().all(|b| b.is_ascii_lowercase());
    let is_roman = (1..=5).contains(&label.len()) && label.bytes().all(|b| b"ivxIVX".contains(&b));
    let is_bullet = word.chars().count() == 1 && word.contains(['-', '*', '•', '–', '▪', '■', '◦', '●', '○', '·']);
    is_bullet || (label.len() < word.len() && (is_figures || is_letter || is_roman || is_pair && label.len() == 2))
}

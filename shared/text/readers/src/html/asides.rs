//! What a page says around its main text, told from menus and teasers by its shape alone.

use lwd_document::{Aside, BlockKind, ValueKind, is_ideograph, values_in, wording};

use super::content::Place;
use super::furniture;
use super::page::{Line, Page};
use super::parts::{HEADLINE_BYTES, Parts};
use super::roles::Role;

/// With no full stop, this many words make a banner or an item of news, and fewer a label.
const PHRASE_WORDS: usize = 4;
/// Below the content, a name or an address has about as many, and a sentence more.
const SENTENCE_WORDS: usize = 10;
/// A headline with its date, its section and its opening words.
const ITEM_LINES: usize = 4;

/// Sets `aside` on a line that is not main text.
pub(super) fn mark(page: &mut Page, parts: &Parts, at: usize, place: Place, is_above_content: bool) {
    page.lines[at].block.aside = judge(page, parts, at, place, is_above_content);
}

fn judge(page: &Page, parts: &Parts, at: usize, place: Place, is_above_content: bool) -> Option<Aside> {
    let line = &page.lines[at];
    let (text, is_column) = (line.block.text.as_str(), matches!(place, Place::Outside | Place::In(Role::Sidebar)));
    let is_frame = matches!(place, Place::In(Role::Header | Role::Footer | Role::Dialog));
    let words = if is_column || is_frame { count_words(text) } else { 0 };
    if words < 2 || line.tally.buttons * 2 > line.tally.all || text.contains('©') || furniture::is_masthead(line) {
        return None;
    }
    let is_sentence = has_full_stop(text);
    let aside = if !line.tally.is_clickable(70) {
        let stands_alone = is_above_content
            || matches!(place, Place::In(Role::Sidebar | Role::Dialog))
            || (is_column && line.block.kind == BlockKind::ListItem);
        let is_phrase = words >= if stands_alone { PHRASE_WORDS } else { SENTENCE_WORDS };
        let is_said = is_sentence || (is_phrase && !line.tally.is_clickable(30));
        let is_stamp = words < SENTENCE_WORDS && has_date(text) && !is_sentence && wording::dates_an_edition(text);
        (is_said && !is_stamp && !is_blurb(page, parts, at, is_column)).then_some(Aside::Statement)
    } else if count_links(page, at) != 1 || line.tally.jumps > 0 {
        None
    } else if is_sentence && is_above_content && words >= PHRASE_WORDS {
        Some(Aside::Statement)
    } else if is_column && words >= 3 {
        headline(page, parts, at, words)
    } else {
        None
    };
    aside.filter(|_| !wording::is_site_talk(text))
}

/// A dated link is news. With no date it is a teaser if words of the other page follow, and else may be a menu's.
fn headline(page: &Page, parts: &Parts, at: usize, words: usize) -> Option<Aside> {
    let item = item_of(page, parts, at).filter(|item| item.len() <= ITEM_LINES).unwrap_or(at..at + 1);
    let beside = item.clone().filter(|&other| other != at).map(|other| &page.lines[other]);
    let is_date = |line: &Line| count_words(&line.block.text) < PHRASE_WORDS && has_date(&line.block.text);
    let line = &page.lines[at];
    if beside.clone().any(is_date) || (line.tally.plain() > 0 && has_date(&line.block.text)) {
        return Some(Aside::Statement);
    }
    let has_blurb = page.lines.get(at + 1).is_some_and(|next| next.tally.linked == 0 && next.block.level == 0)
        && is_blurb(page, parts, at + 1, true);
    (words > PHRASE_WORDS && !has_blurb).then_some(Aside::Headline)
}

/// The lines of the item of a list, or else of the smallest box, that a line is in.
fn item_of(page: &Page, parts: &Parts, at: usize) -> Option<std::ops::Range<usize>> {
    let mut around = page.ancestry(page.lines[at].owner);
    let held = &parts.contents[around.find(|&it| page.name(it) == "li" || parts.contents[it].lines > 1)?];
    Some(held.first_line..held.first_line + held.lines)
}

/// A teaser quotes another page: a link to it, perhaps a date, then its opening words.
fn is_blurb(page: &Page, parts: &Parts, at: usize, is_column: bool) -> bool {
    (at.saturating_sub(2)..at).any(|above| {
        let line = &page.lines[above];
        let is_headline = line.block.level > 1 || (is_column && line.tally.all >= HEADLINE_BYTES);
        is_headline
            && line.tally.linked == line.tally.all
            && count_links(page, above) <= 1
            && item_of(page, parts, above).is_some_and(|item| item.contains(&at))
    })
}

fn count_links(page: &Page, line: usize) -> usize {
    let from = page.links.partition_point(|link| link.line < line);
    page.links[from..].iter().take_while(|link| link.line <= line).filter(|link| !link.text.is_empty()).count()
}

/// A year, or a day and a month in figures, is a date in any language.
fn has_date(text: &str) -> bool {
    let is_day =
        |word: &str| word.split(['.', '/', '-']).filter(|it| it.parse::<u8>().is_ok_and(|it| it <= 31)).count() > 1;
    text.split(|it: char| !it.is_ascii_digit()).any(wording::is_year)
        || text.split(' ').any(is_day)
        || values_in(text).iter().any(|(_, value)| value.kind() == ValueKind::Date)
}

/// Thai, Lao, Burmese and Khmer put no spaces between words.
fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{0E00}'..='\u{0EFF}' | '\u{1000}'..='\u{109F}' | '\u{1780}'..='\u{17FF}')
}

fn count_words(text: &str) -> usize {
    let words = |run: &str| {
        let count = |is: fn(char) -> bool| run.chars().filter(|&letter| is(letter)).count();
        (count(is_ideograph) / 2 + count(is_unspaced) / 4).max(usize::from(run.contains(char::is_alphabetic)))
    };
    text.split(' ').map(words).sum()
}

/// Whether a sentence ends in the text, which a link such as "Read more" may follow. Thai and Lao have no full stop.
fn has_full_stop(text: &str) -> bool {
    const STOPS: [char; 12] = ['.', '!', '。', '！', '．', '।', '۔', '։', '።', '។', '။', '།'];
    let ends_a_word = |part: &str| part.rsplit(' ').next().is_some_and(|word| word.chars().count() > 4);
    let end = text.trim_end_matches([')', '"', '”', '’', '»', '」']);
    (end.ends_with(STOPS) && !end.ends_with("..."))
        || text.contains(['。', '।'])
        || text.rsplit_once(". ").is_some_and(|(first, _)| ends_a_word(first) && count_words(first) >= PHRASE_WORDS)
        || text.chars().filter(|letter| ('\u{0E00}'..='\u{0EFF}').contains(letter)).count() >= 30
}

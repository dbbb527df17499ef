//! Lines that may open a section: "Article 5", "5 §", "第五条", "5.2". Only their sequence shows which of them do.

use lwd_document::wording::{self, Phrases, Words};
use lwd_document::{Block, BlockKind, ValueKind, values_in};

use super::numerals::{self, Order};

/// A word that is enough by itself, with no sequence to bear it out. Any other word needs one.
static SECTION: Phrases =
    Phrases::new("section, sec, art, article, artículo, artigo, articolo, artikel, rule, regulation, clause, статья");
/// What stands after the sections, and is cited with its word.
static SCHEDULE: Phrases = Phrases::new(
    "schedule, annex, annexe, annexure, appendix, exhibit, supplement, anlage, anhang, anexo, allegato, bijlage, bilag,
    bilaga, vedlegg, liite, załącznik, příloha, приложение, παράρτημα",
);
/// What is numbered in sequence, and is no part of the text's structure.
static CAPTION: Phrases = Phrases::new(
    "table, tableau, tabelle, tabla, tabella, tabela, tabel, figure, fig, figura, abbildung, chart, box, page, seite,
    página, note, footnote, version, tel, fax",
);

const STRUCK: &str = "[struck out: ";

/// A line that starts with a number.
#[derive(Debug, Clone)]
pub(crate) struct Head {
    pub block: usize,
    /// In small letters, without its full stop; empty for a bare number.
    pub word: String,
    /// The word and the number, as printed.
    pub label: String,
    pub number: String,
    pub order: Order,
    /// The bytes that the label takes, with what sets it off from the text.
    pub length: usize,
}

impl Head {
    pub fn is_plainly_a_section(&self) -> bool {
        matches!(&*self.word, "§" | "条" | "條" | "조") || SECTION.occur_in(&Words::of(&self.word))
    }

    pub fn is_an_article(&self) -> bool {
        self.word.starts_with("art") && self.is_plainly_a_section()
    }

    /// The letter of the part of a code that it stands in.
    pub fn part(&self) -> Option<char> {
        self.number.chars().next().filter(|first| first.is_ascii_uppercase() && wording::has_digit(&self.number))
    }

    /// How many numbers it has: two for `4.1`.
    pub fn depth(&self) -> usize {
        self.order.len() / 2
    }
}

/// Where a line's own text starts: a provision that is struck out or put in brackets still has its number.
pub(super) fn lead_in(text: &str) -> usize {
    text.len() - text.strip_prefix(STRUCK).or_else(|| text.strip_prefix('[')).unwrap_or(text).len()
}

pub(crate) fn head(index: usize, block: &Block) -> Option<Head> {
    let start = lead_in(&block.text);
    let text = &block.text[start..];
    let (word, number, order, end) = worded(text).or_else(|| ideographic(text)).or_else(|| numbered(text))?;
    let rest = text[end..].trim_start_matches(['º', '°', 'ª', '.', ':', ')', ' ', '-', '–', '—', '|', '\u{3000}']);
    let gap = &text[end..text.len() - rest.len()];
    let word = word.trim_end_matches('.').to_lowercase().replace("§§", "§");
    let runs_on = gap.is_empty() && !rest.is_empty() && !rest.starts_with(['(', '（', ']']);
    // On a line of its own, "3" is the number of a page and "2026" a year.
    let stands_out = number.contains('.') || block.kind == BlockKind::Heading && order[0] < 1000;
    let is_alone = rest.is_empty() && gap.is_empty() && !stands_out;
    let is_a_figure = word.is_empty() && (is_alone || rest.starts_with(char::is_numeric));
    let is_caption = CAPTION.occur_in(&Words::of(&word));
    if runs_on || is_a_figure || is_caption || refers(block, gap, rest) || is_value(text, end, !word.is_empty()) {
        return None;
    }
    let (label, length) = (text[..end].trim_end_matches('.').to_owned(), block.text.len() - rest.len());
    let head = Head { block: index, word, label, number: number.replace(['º', '°'], ""), order, length };
    let is_remark = start == 1 && !head.word.is_empty() && !head.is_plainly_a_section();
    (!is_remark).then_some(head)
}

/// The one section that a page is given to, where its title names the code first: "15 Trade Code § 12 - Permits".
pub(super) fn in_title(index: usize, block: &Block) -> Option<Head> {
    let start = block.text.find('§').filter(|_| block.level == 1)?;
    let head = head(index, &Block::heading(1, &block.text[start..]))?;
    Some(Head { length: start + head.length, ..head })
}

/// "Section 4 of the Act" and "Article 5(2) applies" refer to a provision. `gap` parts the number from the `rest`.
fn refers(block: &Block, gap: &str, rest: &str) -> bool {
    let goes_on = |rest: &str| rest.starts_with(|next: char| next.is_lowercase() || ",;%".contains(next));
    let is_set_off = block.kind == BlockKind::Heading && gap.len() > 1;
    let after_brackets = rest.strip_prefix('(').and_then(|rest| rest.split_once(") ")).map_or("", |(_, rest)| rest);
    // In "Rule 4/2020" and "4 / 9" the number goes on, and in "4 § /Ends 2027/" a remark follows it.
    let is_fraction = rest.strip_prefix('/').is_some_and(|it| gap.is_empty() || !it.starts_with(char::is_uppercase));
    (goes_on(rest) && !is_set_off) || is_fraction || (gap.is_empty() && goes_on(after_brackets))
}

/// Whether the number that ends at `end` is part of a date, a sum or a period.
fn is_value(text: &str, end: usize, has_word: bool) -> bool {
    let covers = |at: &std::ops::Range<usize>| at.start < end && (at.end > end || at.start == 0 && has_word);
    let values = values_in(&text[..text.floor_char_boundary(40)]);
    values.iter().any(|(span, value)| value.kind() != ValueKind::Number && covers(span))
}

type Found<'a> = (&'a str, &'a str, Order, usize);

/// "§ 5a", "Art. 4", "Article L. 121-1", "Chapter IV".
fn worded(text: &str) -> Option<Found<'_>> {
    let length = text.find(|next: char| !next.is_alphabetic() && next != '§')?;
    let word = &text[..length + usize::from(text[length..].starts_with('.'))];
    let is_word = word.starts_with('§')
        || (3..=24).contains(&text[..length].chars().count()) && !word.starts_with(char::is_lowercase);
    let start = text.len() - text[word.len()..].trim_start().len();
    if !is_word || start == length && !word.starts_with('§') {
        return None;
    }
    let rest = &text[start..];
    // A code's articles carry the letter of their part.
    let part = rest
        .strip_prefix(|first: char| first.is_ascii_uppercase())
        .map(|it| it.trim_start_matches(['O', '.', ' ', '*']));
    let digits = part.filter(|part| rest.len() - part.len() <= 4 && !rest.starts_with(['I', 'V', 'X'])).unwrap_or(rest);
    let (order, length) = match numerals::after_a_word(digits) {
        Some((order, length)) => (order, rest.len() - digits.len() + length),
        None => {
            let numeral = &rest[..rest.find(|next: char| !next.is_alphabetic()).unwrap_or(rest.len())];
            (vec![numerals::roman(numeral).filter(|_| !numeral.contains(char::is_lowercase))?, 0], numeral.len())
        }
    };
    Some((word, &rest[..length], order, start + length))
}

/// "第五条", "第五条の二", "제5조의2".
fn ideographic(text: &str) -> Option<Found<'_>> {
    let rest = text.strip_prefix(['第', '제'])?;
    let (value, length) = numerals::ideographic(rest)?;
    let word = &rest[length..length + rest[length..].chars().next().filter(|it| it.is_alphabetic())?.len_utf8()];
    let after = &rest[length + word.len()..];
    let inserted = after.strip_prefix(['の', '之', '의']).and_then(numerals::ideographic);
    let (rank, more) = inserted.map_or((0, 0), |(rank, length)| (rank, length + 'の'.len_utf8()));
    let number = if more > 0 { &rest[..length + word.len() + more] } else { &rest[..length] };
    Some((word, number, vec![value, rank], text.len() - after.len() + more))
}

/// "5.", "5.2", "IV.", and with the word behind: "5 §", "5. cikk".
fn numbered(text: &str) -> Option<Found<'_>> {
    let Some((order, length)) = numerals::arabic(text) else {
        let numeral = text.split_once(". ")?.0;
        let value = numerals::roman(numeral).filter(|_| !numeral.contains(char::is_lowercase))?;
        return Some(("", numeral, vec![value, 0], numeral.len()));
    };
    let rest = text[length..].trim_start_matches('.').trim_start();
    let word = &rest[..rest.find(|next: char| !next.is_lowercase() && next != '§').unwrap_or(rest.len())];
    let after = &rest[word.len()..];
    let opens = after.trim_start_matches(['.', ' ']).starts_with(|next: char| next.is_uppercase());
    let is_behind = word == "§" || word.len() > 2 && (after.is_empty() || after.starts_with('.') && opens);
    Some(if is_behind {
        (word, &text[..length], order, text.len() - after.len())
    } else {
        ("", &text[..length], order, length)
    })
}

/// The name that opens a schedule, and its length: "ANNEX II" is `Annex II`.
pub(crate) fn schedule(block: &Block) -> Option<(String, usize)> {
    if let Some(name) = supplement(&block.text) {
        return Some((name, block.text.len()));
    }
    let mut words = block.text.split(' ');
    let word = words.next()?.trim_end_matches(['.', ':']);
    if !SCHEDULE.occur_in(&Words::of(word)) || !word.starts_with(char::is_uppercase) {
        return None;
    }
    let is_number = |it: &&str| {
        numerals::arabic(it).is_some()
            || !it.contains(char::is_lowercase) && (numerals::roman(it).is_some() || it.len() == 1)
    };
    let number = words.next().map(|it| it.trim_end_matches(['.', ':', '—'])).filter(is_number);
    let number = number.filter(|it| it.contains(char::is_alphanumeric));
    let end =
        number.and_then(|it| Some(word.len() + block.text[word.len()..].find(it)? + it.len())).unwrap_or(word.len());
    let rest = block.text[end..].trim_start_matches(['.', ':', ' ', '-', '–', '—']);
    let is_titled = block.kind == BlockKind::Heading || is_title(&block.text) && !rest.starts_with(char::is_lowercase);
    let stands_out = number.is_some() || rest.is_empty() || rest.starts_with('(') || !word.contains(char::is_lowercase);
    let cased: String = word.chars().take(1).chain(word.chars().skip(1).flat_map(char::to_lowercase)).collect();
    let name = number.map_or_else(|| cased.clone(), |number| format!("{cased} {number}"));
    (is_titled && stands_out).then_some((name, block.text.len() - rest.len()))
}

/// The closing provisions of a Japanese or Korean act, and those of each act that amended it, count from one again.
fn supplement(text: &str) -> Option<String> {
    let name = (text.starts_with(['附', '부']) && text.len() <= 120).then(|| text.replace(' ', ""))?;
    let rest = name.strip_prefix("附則").or(name.strip_prefix("부칙"))?;
    (rest.is_empty() || rest.starts_with(['（', '(', '<', '抄'])).then_some(name)
}

/// Whether a line is short, and is no sentence or part of one.
pub(crate) fn is_title(text: &str) -> bool {
    text.len() <= 200
        && !text.ends_with(['.', ';', ',', ':', '。', '—', '–'])
        && !text.starts_with(char::is_lowercase)
        && !wording::has_amount(text)
}

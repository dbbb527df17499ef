//! A row whose key was edited. Likeness never says so by itself: a value that no other row has must bear it out.

use lwd_document::words::fold;
use lwd_document::{Table, wording};

use super::columns::plain;
use super::{NEW, OLD};
use crate::words::Bag;

/// The least likeness, in percent, of two descriptions of one thing.
const ALIKE: usize = 40;
/// A figure that is shorter is a count or a year, which two rows can share by chance.
const CODE_BYTES: usize = 6;

/// Whether these rows, one of each table, are the same row although their `key` columns differ.
pub(super) fn is_same_row(tables: [&Table; 2], rows: [usize; 2], key: &[usize], ignored: &[usize]) -> bool {
    let [old, new] = [OLD, NEW]
        .map(|side| key.iter().map(|&column| tables[side].value(rows[side], column)).collect::<Vec<_>>().join(" "));
    let [was, is] = [OLD, NEW].map(|side| {
        let cells = tables[side].rows[rows[side]].iter();
        cells.filter(|(column, _)| !key.contains(column) && !ignored.contains(column)).collect::<Vec<_>>()
    });
    let has_witness = |is_telling: fn(&str) -> bool| {
        let is_its_own = |&(column, text): &(usize, &str)| {
            tables
                .iter()
                .all(|table| (0..table.rows.len()).filter(|&row| table.value(row, column) == text).take(2).count() == 1)
        };
        was.iter().any(|cell| is_telling(cell.1) && is.contains(cell) && is_its_own(cell))
    };
    if was == is && (plain(&fold(&old)) == plain(&fold(&new)) || is_respelled(&old, &new) && has_witness(is_code)) {
        return true;
    }
    let is_reworded = is_phrase(&old) && is_phrase(&new)
        || is_description(&old) && is_description(&new) && Bag::of(&old).likeness(&Bag::of(&new)) >= ALIKE;
    is_reworded && has_witness(is_phrase)
}

/// One word differs, by a letter or two within it. Its ends tell Mario from Maria, and its length Fund II from Fund III.
fn is_respelled(old: &str, new: &str) -> bool {
    let [old, new] = [old, new].map(|name| name.split(' ').map(|word| plain(&fold(word))).collect::<Vec<_>>());
    let differing: Vec<_> = old.iter().zip(&new).filter(|(old, new)| old != new).collect();
    let &[(was, is)] = &differing[..] else { return false };
    let letters = was.chars().count().max(is.chars().count());
    old.len() == new.len()
        && letters > 4
        && !wording::has_digit(&format!("{was}{is}"))
        && (was.chars().next(), was.chars().next_back()) == (is.chars().next(), is.chars().next_back())
        && strsim::osa_distance(was, is) <= 1 + usize::from(letters >= 8)
}

/// A date, a number in some register, or an address.
fn is_code(text: &str) -> bool {
    text.len() >= CODE_BYTES && wording::has_digit(text) && !wording::has_amount_or_period(text)
}

/// "Account data", and not "Aster Bank plc".
fn is_description(text: &str) -> bool {
    let is_common = |word: &str| word.len() > 3 && word.chars().all(char::is_lowercase);
    text.starts_with(char::is_uppercase) && !wording::has_digit(text) && text.split(' ').any(is_common)
}

/// Whether a cell is in running words.
pub(super) fn is_phrase(text: &str) -> bool {
    let words = text.split(' ').count();
    words >= 5 && text.split(' ').filter(|word| word.starts_with(char::is_lowercase)).count() * 4 >= words * 3
}

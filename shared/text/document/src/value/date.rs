//! Dates: 2026-05-01, 1.5.2026, 01/05/26, 1st May 2026, May 1, 2026, 1 de mayo de 2026, 01MAY26, 2026年5月1日.

use jiff::civil::Date;

use super::Value;
use super::lexicon::Role;
use super::tokens::Tokens;

/// The date that starts at a token, and the position after it.
pub(super) fn at(tokens: &Tokens, at: usize) -> Option<(usize, Value)> {
    if tokens.digits(at).is_none() {
        return month_first(tokens, at);
    }
    if tokens.glued(at) && tokens.is_word(at - 1) {
        return None;
    }
    in_figures(tokens, at).or_else(|| day_first(tokens, at)).or_else(|| ideographic(tokens, at))
}

fn iso(year: i16, month: i8, day: i8) -> Option<String> {
    Date::new(year, month, day).ok().map(|date| date.to_string())
}

fn found(end: usize, date: String) -> Option<(usize, Value)> {
    Some((end, Value::Date { date, alternative: None }))
}

fn small(digits: &str) -> Option<i8> {
    digits.parse().ok().filter(|_| digits.len() <= 2)
}

fn long_year(digits: &str) -> Option<i16> {
    digits.parse().ok().filter(|year| digits.len() == 4 && (1600..2300).contains(year))
}

/// Two digits are read as POSIX reads them: 69 is 1969 and 68 is 2068.
fn any_year(digits: &str) -> Option<i16> {
    let short = digits.parse::<i16>().ok().filter(|_| digits.len() == 2);
    short.map(|year| year + if year < 69 { 2000 } else { 1900 }).or_else(|| long_year(digits))
}

fn in_figures(tokens: &Tokens, at: usize) -> Option<(usize, Value)> {
    let first = tokens.digits(at)?;
    let second = tokens.digits_after(at + 1, &["-", "/", "."])?;
    let separator = tokens.text(at + 1);
    let third = tokens.digits_after(at + 3, &[separator])?;
    let end = at + 5;
    if tokens.digits_after(end, &[separator]).is_some() {
        return None;
    }
    if let Some(year) = long_year(first) {
        return found(end, iso(year, small(second)?, small(third)?)?);
    }
    // "1.2.10" is a clause or a version.
    if third.len() == 2 && separator != "/" && (first.len() < 2 || second.len() < 2) {
        return None;
    }
    let (year, first, second) = (any_year(third)?, small(first)?, small(second)?);
    let month_first = iso(year, first, second).filter(|_| separator != "." && first != second);
    match iso(year, second, first) {
        Some(date) => Some((end, Value::Date { date, alternative: month_first })),
        None => found(end, month_first?),
    }
}

/// A day of the month with its ending ("1st", "1er", "1."), and the position after it.
fn day(tokens: &Tokens, at: usize) -> Option<(usize, i8)> {
    let day = small(tokens.digits(at)?)?;
    let has_ending = tokens.has_role(at + 1, Role::Ordinal) || tokens.is(at + 1, &["°"]);
    Some((at + 1 + usize::from(has_ending), day))
}

/// The year after a day and month, unless it is the start of a larger figure.
fn year_after(tokens: &Tokens, at: usize) -> Option<(usize, i16)> {
    let at = tokens.skip(at, &[",", "de", "del"]);
    let year = long_year(tokens.digits(at)?)?;
    Some((at + 1, year))
}

fn without_year(tokens: &Tokens, name: usize, end: usize, day: i8) -> Option<(usize, Value)> {
    let meaning = tokens.meaning(name)?;
    let month = meaning.month?;
    // "Clause 5 may apply" holds no date.
    let certain = !meaning.weak_month || (tokens.text(name).starts_with(char::is_uppercase) && !tokens.glued(name));
    iso(2000, month, day).filter(|_| certain).and_then(|_| found(end, format!("--{month:02}-{day:02}")))
}

fn after_month(tokens: &Tokens, name: usize) -> usize {
    let is_short = tokens.meaning(name).is_some_and(|meaning| meaning.weak_month) && !tokens.is(name, &["may"]);
    if is_short { tokens.skip(name + 1, &["."]) } else { name + 1 }
}

fn day_first(tokens: &Tokens, at: usize) -> Option<(usize, Value)> {
    let (next, day) = day(tokens, at)?;
    let next = if tokens.is(next + 1, &["of"]) { tokens.skip(next, &["day"]) } else { next };
    let name = tokens.skip(next, &[".", "-", "/", "of", "de"]);
    let month = tokens.meaning(name)?.month?;
    if tokens.glued(name) {
        let year = tokens.skip(name + 1, &["-", "/"]);
        if let Some(number) = tokens.digits(year).filter(|_| tokens.glued(year)).and_then(any_year) {
            return found(year + 1, iso(number, month, day)?);
        }
    }
    match year_after(tokens, after_month(tokens, name)) {
        Some((end, year)) => found(end, iso(year, month, day)?),
        // In "Table 2 May 5, 2026" the month belongs to what follows.
        None if month_first(tokens, name).is_some_and(|(end, _)| end > name + 2) => None,
        None => without_year(tokens, name, name + 1, day),
    }
}

fn month_first(tokens: &Tokens, name: usize) -> Option<(usize, Value)> {
    let month = tokens.meaning(name)?.month?;
    let next = after_month(tokens, name);
    if let Some((end, day)) = day(tokens, next) {
        return match year_after(tokens, end) {
            Some((end, year)) => found(end, iso(year, month, day)?),
            None if tokens.digits_after(end, &[",", ".", ":"]).is_some() || tokens.is(end, &["%"]) => None,
            None => without_year(tokens, name, end, day),
        };
    }
    let (end, year) = year_after(tokens, next)?;
    found(end, format!("{year}-{month:02}"))
}

fn ideographic(tokens: &Tokens, at: usize) -> Option<(usize, Value)> {
    let part = |at, signs: &[&str]| tokens.digits(at).filter(|_| tokens.is(at + 1, signs));
    let year = long_year(part(at, &["年", "년"])?)?;
    let month = small(part(at + 2, &["月", "월"])?)?;
    match part(at + 4, &["日", "일"]).and_then(small) {
        Some(day) => found(at + 6, iso(year, month, day)?),
        None => iso(year, month, 1).and_then(|_| found(at + 4, format!("{year}-{month:02}"))),
    }
}

//! A number with what stands around it: a currency, a percent sign or a unit of time.

use super::lexicon::{self, Role};
use super::number::{self, Figure};
use super::tokens::Tokens;
use super::{DurationUnit, Value};

const MINUS: &[&str] = &["-", "−"];

/// The amount, rate, period or number that starts at a token, and the position after it.
pub(super) fn at(tokens: &Tokens, start: usize) -> Option<(usize, Value)> {
    let is_minus = |at| tokens.is(at, MINUS) && tokens.glued(at + 1);
    let signed = is_minus(start) && (!tokens.glued(start) || tokens.is(start - 1, &["(", ":", "="]));
    let mut at = start + usize::from(signed);
    let currency = currency_before(tokens, at).map(|(end, currency)| {
        at = end;
        currency
    });
    let signed_inside = currency.is_some() && is_minus(at);
    at += usize::from(signed_inside);
    let sign = if signed || signed_inside { -1.0 } else { 1.0 };

    if tokens.digits(at).is_none() {
        let words = number::in_words(tokens, at).filter(|_| at == start)?;
        return with_unit(tokens, &restated(tokens, words), None, sign);
    }
    if currency.is_none() && is_inside_a_name(tokens, at) {
        return None;
    }
    let spaced = number::figure(tokens, at, true);
    if let Some(found) = spaced.as_ref().and_then(|figure| with_unit(tokens, figure, currency, sign)) {
        return Some(found);
    }
    // "284 163" is one number in a cell of its own, and two in a row of figures.
    let alone = spaced.filter(|figure| start == 0 && figure.end == tokens.len());
    let figure = alone.or_else(|| number::figure(tokens, at, false))?;
    with_unit(tokens, &figure, currency, sign).or_else(|| bare(tokens, at, &figure, sign))
}

/// Contracts say it twice: "thirty (30) days". The figure counts.
fn restated(tokens: &Tokens, words: Figure) -> Figure {
    match number::figure(tokens, words.end + 1, false) {
        Some(mut figure) if tokens.is(words.end, &["("]) && tokens.is(figure.end, &[")"]) => {
            // If the two disagree neither may hide the other, so the words stay words.
            if figure.value(&[','], 0) != words.value(&[], 0) {
                return words;
            }
            figure.end += 1;
            figure
        }
        _ => words,
    }
}

/// The 130 of "I-130" and the 1 of "F1".
fn is_inside_a_name(tokens: &Tokens, at: usize) -> bool {
    let after_word = |at| tokens.glued(at) && tokens.is_word(at - 1);
    after_word(at) || (tokens.glued(at) && tokens.is(at - 1, &["-", "_", "/"]) && after_word(at - 1))
}

fn bare(tokens: &Tokens, at: usize, figure: &Figure, sign: f64) -> Option<(usize, Value)> {
    let (end, scale) = scale(tokens, figure.end, false);
    let digits = tokens.text(at);
    let introduced = |back| at.checked_sub(back).is_some_and(|word| tokens.has_role(word, Role::Reference));
    let abbreviated = at >= 2 && tokens.is(at - 1, &["."]) && tokens.text(at - 2).len() <= 4;
    let is_name = introduced(1)
        || (abbreviated && (introduced(2) || tokens.is(at - 2, &["no", "p"])))
        || (digits.len() > 1 && digits.starts_with('0'))
        || tokens.digits_after(end, &[":", "/"]).is_some()
        || (tokens.glued(end) && tokens.is_word(end) && !tokens.has_role(end, Role::Measure));
    if is_name {
        return None;
    }
    Some((end, Value::Number { value: sign * figure.value(if scale == 0 { &[','] } else { &[] }, scale)? }))
}

fn with_unit(tokens: &Tokens, figure: &Figure, before: Option<&'static str>, sign: f64) -> Option<(usize, Value)> {
    let (end, scale) = scale(tokens, figure.end, before.is_some());
    let after = currency_after(tokens, end).filter(|(end, after)| match before {
        // In "$5 $6" the second sign opens the next amount; in "$50 USD" the code says which dollar.
        Some(before) => before != *after && !super::is_code(before) && super::is_code(after) && tokens.is_word(end - 1),
        None => tokens.digits(*end).is_none() || !tokens.glued(*end),
    });
    if let Some((end, currency)) = after.or(before.map(|currency| (end, currency))) {
        let thousands: &[char] = match currency {
            _ if scale > 0 => &[],
            "$" | "USD" | "GBP" | "KWD" | "BHD" | "OMR" | "JOD" => &[','],
            _ => &[',', '.'],
        };
        let amount = sign * figure.value(thousands, scale)?;
        return Some((end, Value::Money { amount, currency: currency.to_owned() }));
    }
    if let Some(end) = percent(tokens, figure.end) {
        return Some((end, Value::Percentage { value: sign * figure.value(&[], 0)? }));
    }
    let (end, unit) = period(tokens, figure.end)?;
    let length = figure.value(&[',', '.'], 0)?;
    // "2018 年" is a year, not a period.
    (unit != DurationUnit::Year || length < 1000.0).then_some((end, Value::Duration { length: sign * length, unit }))
}

fn scale(tokens: &Tokens, at: usize, is_money: bool) -> (usize, u8) {
    match tokens.meaning(at).and_then(|meaning| meaning.scale) {
        Some(scale) => (at + 1, scale),
        None if is_money && tokens.glued(at) && tokens.is(at, &["k"]) => (at + 1, 3),
        None if is_money && tokens.glued(at) && tokens.is(at, &["m"]) => (at + 1, 6),
        None => (at, 0),
    }
}

fn currency(tokens: &Tokens, at: usize) -> Option<&'static str> {
    lexicon::currency_code(tokens.text(at)).or_else(|| tokens.meaning(at)?.currency)
}

fn nation(tokens: &Tokens, at: usize) -> Option<&'static str> {
    tokens.meaning(at)?.nation
}

/// "€", "EUR", "US$", "USD $", "Rs.".
fn currency_before(tokens: &Tokens, at: usize) -> Option<(usize, &'static str)> {
    if tokens.is(at + 1, &["$"]) {
        let glued_nation = nation(tokens, at).filter(|_| tokens.glued(at + 1) || tokens.text(at) == "US");
        if let Some(code) = lexicon::currency_code(tokens.text(at)).or(glued_nation) {
            return Some((at + 2, code));
        }
    }
    // Of the words, only short ones such as "EUR" and "kr" come before their number.
    let is_shortened = tokens.is(at, &["Rs", "RS", "kr", "Kr"]) && tokens.is(at + 1, &["."]) && tokens.glued(at + 1);
    currency(tokens, at).filter(|_| tokens.text(at).len() <= 3).map(|code| (at + 1 + usize::from(is_shortened), code))
}

/// "€", "euros", "US dollars", "dollars canadiens", ",- €", "(millions) d'euros".
fn currency_after(tokens: &Tokens, start: usize) -> Option<(usize, &'static str)> {
    let mut at = start;
    if tokens.is(at, &[",", "."]) && tokens.is(at + 1, &["-", "–"]) && tokens.glued(at + 1) {
        at += 2;
    } else if tokens.meaning(at - 1).is_some_and(|meaning| meaning.scale.is_some()) {
        at = tokens.skip(tokens.skip(at, &["de", "di", "d", "."]), &["'", "’"]);
    }
    if tokens.text(at) == "U" && tokens.text(at + 2) == "S" && currency(tokens, at + 4) == Some("$") {
        return Some((at + 5, "USD"));
    }
    let named = |at| nation(tokens, at).filter(|_| tokens.text(at).len() > 2 || tokens.text(at) == "US");
    if let Some(code) = named(at) {
        let word = tokens.skip(at + 1, &["-"]);
        return currency(tokens, word).map(|_| (word + 1, code));
    }
    let code = currency(tokens, at)?;
    match named(at + 1) {
        Some(exact) if !super::is_code(code) && tokens.text(at + 1).ends_with(['s', 'S']) => Some((at + 2, exact)),
        _ => Some((at + 1 + usize::from(tokens.is(at + 1, &["sterling"])), code)),
    }
}

fn percent(tokens: &Tokens, at: usize) -> Option<usize> {
    if tokens.has_role(at, Role::Percent) {
        return Some(at + 1);
    }
    (tokens.is(at, &["per", "pour", "por"]) && tokens.is(at + 1, &["cent", "ciento", "cento"])).then_some(at + 2)
}

/// "days", "-day", "working days", "jours ouvrables".
fn period(tokens: &Tokens, start: usize) -> Option<(usize, DurationUnit)> {
    let mut at = if tokens.glued(start) { tokens.skip(start, &["-", "‑", ")"]) } else { start };
    let mut working = tokens.has_role(at, Role::Working);
    at += usize::from(working || tokens.has_role(at, Role::Plain));
    let unit = tokens.meaning(at)?.unit?;
    // "an" is a French year only after "un" or 1; elsewhere it is English or German.
    if tokens.is(at, &["an"]) && !(tokens.is(start - 1, &["un", "1"]) && at == start) {
        return None;
    }
    at += 1;
    if unit == DurationUnit::Day && !tokens.is(at - 1, &["day", "days"]) {
        working |= tokens.has_role(at, Role::Working);
        at += usize::from(tokens.has_role(at, Role::Working) || tokens.has_role(at, Role::Plain));
    }
    match (working, unit) {
        (false, unit) => Some((at, unit)),
        (true, DurationUnit::Day) => Some((at, DurationUnit::WorkingDay)),
        (true, _) => None,
    }
}

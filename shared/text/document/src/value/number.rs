//! Numbers in figures (1,200.50; 1.200,50; 1 200,50; 1'200.50; 1,20,000) and in words.

use super::tokens::Tokens;

/// More digits than this are an identifier, and would not survive as a float.
const MAX_DIGITS: usize = 15;

/// A number as it is written, before the words around it settle what a lone separator means.
pub(super) struct Figure {
    /// Digits with at most one decimal point.
    plain: String,
    /// The separator of "1,200" or "1.200", which `plain` reads as a decimal point.
    doubtful: Option<char>,
    /// The token after the number.
    pub end: usize,
}

impl Figure {
    /// The number times ten to the `scale`. `thousands` lists the doubtful separators that group thousands here.
    pub fn value(&self, thousands: &[char], scale: u8) -> Option<f64> {
        let grouped = self.doubtful.is_some_and(|separator| thousands.contains(&separator));
        let plain = if grouped { self.plain.replace('.', "") } else { self.plain.clone() };
        // Scaling in the text keeps "1.1 million" exactly equal to 1,100,000.
        if scale == 0 { plain.parse().ok() } else { format!("{plain}e{scale}").parse().ok() }
    }
}

/// The figure at a position. With `spaced`, an ordinary space can group thousands.
pub(super) fn figure(tokens: &Tokens, at: usize, spaced: bool) -> Option<Figure> {
    let mut groups = vec![(' ', tokens.digits(at)?)];
    let mut end = at + 1;
    loop {
        if let Some(digits) = tokens.digits_after(end, &[",", ".", "'", "’"]) {
            groups.push((tokens.text(end).chars().next()?, digits));
            end += 2;
        } else if let Some(digits) = tokens.digits(end).filter(|digits| digits.len() == 3)
            && groups[0].1.len() <= 3
            && groups.iter().all(|(separator, _)| *separator == ' ')
            && match tokens.gap(end) {
                Some("\u{a0}" | "\u{202f}" | "\u{2009}") => true,
                Some(" ") => spaced || digits.starts_with('0'),
                _ => false,
            }
        {
            groups.push((' ', digits));
            end += 1;
        } else {
            break;
        }
        if groups.len() > MAX_DIGITS {
            return None;
        }
    }
    let (last_separator, last) = groups[groups.len() - 1];
    let has_fraction = matches!(last_separator, '.' | ',') && (groups.len() == 2 || groups[1].0 != last_separator);
    let whole = &groups[..groups.len() - usize::from(has_fraction)];
    if !is_grouped(whole) || groups.iter().map(|(_, digits)| digits.len()).sum::<usize>() > MAX_DIGITS {
        return None;
    }
    let mut plain: String = whole.iter().map(|(_, digits)| *digits).collect();
    let doubtful = has_fraction && whole.len() == 1 && last.len() == 3 && plain.len() <= 3 && !plain.starts_with('0');
    if has_fraction {
        plain.extend([".", last]);
    }
    Some(Figure { plain, doubtful: doubtful.then_some(last_separator), end })
}

/// Groups of three under one separator, or India's groups of two before the last three.
fn is_grouped(groups: &[(char, &str)]) -> bool {
    let [(_, first), middle @ .., (separator, last)] = groups else { return true };
    let all = |length| middle.iter().all(|(other, digits)| other == separator && digits.len() == length);
    first.len() <= 3 && !first.starts_with('0') && last.len() == 3 && (all(3) || (*separator == ',' && all(2)))
}

/// A number in words: "three", "twenty-one", "one hundred and eighty", "quatre-vingt-dix".
pub(super) fn in_words(tokens: &Tokens, at: usize) -> Option<Figure> {
    let word = |at| tokens.meaning(at).and_then(|meaning| meaning.number);
    let mut total = word(at)?;
    let mut end = at + 1;
    loop {
        let joined = tokens.skip(end, &["-"]);
        let next = tokens.skip(tokens.skip(joined, &["and", "et", "y"]), &["-"]);
        total = match word(next) {
            Some(100) if total < 10 && next == joined => total * 100,
            Some(20) if total == 4 && next == joined => 80,
            Some(more) if total.is_multiple_of(100) && more < 100 => total + more,
            Some(more) if total.is_multiple_of(10) && more < 10 => total + more,
            Some(more) if matches!(total, 60 | 80) && more < 20 => total + more,
            _ => break,
        };
        end = next + 1;
    }
    Some(Figure { plain: total.to_string(), doubtful: None, end })
}

pub(super) fn spelled_in(tokens: &Tokens, number: f64) -> bool {
    let mut at = 0;
    while at < tokens.len() {
        match in_words(tokens, at) {
            Some(figure) if figure.value(&[], 0) == Some(number) => return true,
            Some(figure) => at = figure.end,
            None => at += 1,
        }
    }
    false
}

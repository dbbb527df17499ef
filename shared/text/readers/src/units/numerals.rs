//! Numbers as provisions carry them: `12`, `5a`, `2-1`, `IV`, `十二`.

/// A number's place in its sequence: `5a` comes after `5`, and `2-1` after `1-9`.
pub(crate) type Order = Vec<u32>;

/// What is inserted after a number in the Latin manner, in order.
const LATIN: &str = "bis ter quater quinquies sexies septies octies nonies novies decies undecies duodecies terdecies \
    quaterdecies quindecies quinquiesdecies sexdecies sexiesdecies septdecies septiesdecies octodecies duodevicies \
    novodecies undevicies vicies";
/// The zero of each script whose digits are read.
const ZEROS: [char; 7] = ['0', '０', '٠', '۰', '०', '০', '๐'];

fn digit(character: char) -> Option<u32> {
    ZEROS.iter().find_map(|&zero| (character as u32).checked_sub(zero as u32).filter(|value| *value < 10))
}

/// The figure that a text starts with, and its length. Five digits are too many for a provision.
fn figure(text: &str) -> Option<(u32, usize)> {
    let length = text.find(|character| digit(character).is_none()).unwrap_or(text.len());
    let digits = text[..length].chars().filter_map(digit);
    (1..=4).contains(&digits.clone().count()).then(|| (digits.fold(0, |value, next| value * 10 + next), length))
}

/// The number in digits that a text starts with, and its length in bytes.
pub(crate) fn arabic(text: &str) -> Option<(Order, usize)> {
    joined(text, ".-‑–")
}

/// The same after a word such as "Article", where `7:12` is no time of day.
pub(super) fn after_a_word(text: &str) -> Option<(Order, usize)> {
    joined(text, ".-‑–:")
}

fn joined(text: &str, joints: &str) -> Option<(Order, usize)> {
    let (mut order, mut end) = (Order::new(), 0);
    loop {
        let (value, length) = figure(&text[end..])?;
        end += length;
        end += ordinal_sign(&text[end..]);
        let (inserted, length) = insertion(&text[end..]);
        order.extend([value, inserted]);
        end += length;
        match text[end..].chars().next() {
            Some(joint) if joints.contains(joint) && figure(&text[end + joint.len_utf8()..]).is_some() => {
                end += joint.len_utf8();
            }
            _ => return (!text[end..].starts_with(|next: char| next.is_ascii_alphanumeric())).then_some((order, end)),
        }
    }
}

/// The length of the sign in "2º-A" and "2o. Bis", which were put in after "2º", or of the letter in "2o.".
fn ordinal_sign(text: &str) -> usize {
    let is_inside = |sign: &&str| {
        text.strip_prefix(*sign).is_some_and(|rest| rest.starts_with([' ', '-']) && insertion(rest).0 > 0)
    };
    ["º", "º.", "°", "o."].into_iter().find(is_inside).map_or(usize::from(text.starts_with("o.")), str::len)
}

/// The rank and length of what marks a number as put in later: the `a` of `5a`, or ` bis`.
fn insertion(text: &str) -> (u32, usize) {
    let spaced = text.strip_prefix([' ', '-']).unwrap_or(text);
    let word = &spaced[..spaced.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(spaced.len())];
    let (length, after) = (text.len() - spaced.len() + word.len(), &spaced[word.len()..]);
    if let Some(rank) = LATIN.split(' ').position(|latin| latin.eq_ignore_ascii_case(word)) {
        return (rank as u32 + 1, length);
    }
    // "5 a §" and "§ 5 a." have a letter; "5 a trader" has a word.
    let is_letter = word.len() == 1
        && (word.starts_with(char::is_lowercase) || text.starts_with('-'))
        && (after.is_empty() || after.starts_with(['.', ')']) || after.starts_with(" §"));
    match word.len() {
        _ if spaced.len() < text.len() && !is_letter => (0, 0),
        _ if matches!(word, "er" | "st" | "nd" | "rd" | "th") => (0, if word == "er" { length } else { 0 }),
        1..=3 if word.len() == 1 || word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase) => {
            let ranks = word.bytes().map(|letter| u32::from(letter.to_ascii_lowercase() - b'a') + 1);
            (ranks.zip([729, 27, 1]).map(|(rank, weight)| rank * weight).sum(), length)
        }
        _ => (0, 0),
    }
}

/// The value of a Roman numeral below 400, in either case.
pub(crate) fn roman(word: &str) -> Option<u32> {
    let (lower, mut value) = (word.to_ascii_lowercase(), 0);
    let mut rest = lower.as_str();
    let signs = [("c", 100, 3), ("xc", 90, 1), ("l", 50, 1), ("xl", 40, 1), ("x", 10, 3), ("ix", 9, 1), ("v", 5, 1)];
    for (sign, worth, most) in signs.into_iter().chain([("iv", 4, 1), ("i", 1, 3)]) {
        for _ in 0..most {
            let Some(after) = rest.strip_prefix(sign) else { break };
            (rest, value) = (after, value + worth);
        }
    }
    (rest.is_empty() && value > 0).then_some(value)
}

/// A number as a Roman numeral, in small letters.
pub(crate) fn in_roman(mut number: u32) -> String {
    const VALUES: [u32; 13] = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut marker = String::new();
    for (value, numeral) in VALUES.into_iter().zip("m cm d cd c xc l xl x ix v iv i".split(' ')) {
        marker.push_str(&numeral.repeat((number / value) as usize));
        number %= value;
    }
    marker
}

/// The number in Chinese numerals or in digits that a text starts with, and its length.
pub(crate) fn ideographic(text: &str) -> Option<(u32, usize)> {
    let (mut total, mut pending, mut end) = (0u32, 0, 0);
    for character in text.chars().take(8) {
        let value = "〇一二三四五六七八九".chars().position(|it| it == character).or((character == '零').then_some(0));
        match (value, "十百千".chars().position(|it| it == character)) {
            (Some(value), _) => pending = value as u32,
            (_, Some(power)) => total += std::mem::take(&mut pending).max(1) * 10u32.pow(power as u32 + 1),
            _ => break,
        }
        end += character.len_utf8();
    }
    if end > 0 { Some((total + pending, end)) } else { figure(text) }
}

/// A letter's place in the Latin, Cyrillic or Greek alphabet. After `z` come `aa` and `bb`.
pub(crate) fn letter(word: &str) -> Option<u32> {
    let first = word.chars().next()?.to_lowercase().next()?;
    let place = |(start, end): (char, char)| (start..=end).contains(&first).then(|| first as u32 - start as u32 + 1);
    [('a', 'z'), ('а', 'я'), ('α', 'ω')].into_iter().find_map(place).filter(|_| word.chars().count() <= 2)
}

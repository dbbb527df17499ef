//! Damage of the kinds that parsers trip over.

use fastrand::Rng;

const NUMBERS: [&str; 12] = [
    "0",
    "-1",
    "255",
    "65536",
    "2147483648",
    "4294967296",
    "18446744073709551615",
    "99999999999999999999999",
    "1e308",
    "0.000000001",
    "-0",
    "NaN",
];
const PIECES: [&str; 36] = [
    "\0",
    "\r",
    "\n\n",
    "\t",
    "\"",
    "'",
    "\\",
    "<",
    "</",
    ">",
    "&#x110000;",
    "[",
    "]",
    "(",
    ")",
    "{",
    ",",
    ";",
    ":",
    "/",
    "%",
    ".",
    "-",
    "İ",
    "ß",
    "ﬁ",
    "²",
    "½",
    "\u{301}",
    "\u{a0}",
    "\u{202e}",
    "\u{feff}",
    "٣",
    "１",
    "€",
    "😀",
];

/// One to six edits. `other` is a file to take passages from.
pub fn mutated(chance: &mut Rng, bytes: &[u8], other: &[u8]) -> Vec<u8> {
    let passage = |chance: &mut Rng, of: &[u8]| {
        let (start, longest) = (chance.usize(..=of.len()), 1 << chance.u32(..9));
        start..of.len().min(start + chance.usize(..=longest))
    };
    let mut bytes = bytes.to_vec();
    for _ in 0..chance.usize(1..=6) {
        let place = passage(chance, &bytes);
        let here = place.start..place.start;
        let (place, new) = match chance.usize(..20) {
            0..3 => (place, Vec::new()),
            3..5 => (here, bytes[place].repeat(if chance.bool() { 2 } else { chance.usize(..300) })),
            5..8 => (here, bytes[passage(chance, &bytes)].to_vec()),
            8..10 => (place, other[passage(chance, other)].to_vec()),
            10..14 => (here, PIECES[chance.usize(..PIECES.len())].into()),
            14..18 => {
                let start = (place.start..bytes.len()).find(|at| bytes[*at].is_ascii_digit()).unwrap_or(place.start);
                let digits = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                (start..start + digits, NUMBERS[chance.usize(..NUMBERS.len())].into())
            }
            18 => (place.start..bytes.len().min(place.start + 1), vec![chance.u8(..)]),
            _ => (place.start..bytes.len(), Vec::new()),
        };
        bytes.splice(place, new);
    }
    bytes
}

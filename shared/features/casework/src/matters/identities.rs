//! Identity numbers in running text, which search and the assistant mask as a party's are.
//!
//! A number is known by being a party's, by its label, or by a form that nothing else has. It is then masked wherever
//! it stands in the text, however it is spaced.

use std::{collections::HashSet, ops::Range, sync::LazyLock};

use lwd_document::Document as Content;
use lwd_platform::{MatterId, Platform, Result, access::HasTenant, crypto::MASK, retention::lingering};
use regex::Regex;

use super::Matter;

/// A party's number that is shorter would mask years and amounts.
const FEWEST_SIGNS: usize = 5;
/// How many bytes may stand between a label and its number.
const REACH: usize = 50;
const MOST_GROUPS: usize = 8;

fn pattern(source: &str) -> Regex {
    Regex::new(&source.replace(r"\b", r"(?-u:\b)").replace(r"\d", "[0-9]")).expect("a fixed pattern")
}

/// Group 1 is a thing that has such a number too, and is no person.
static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"\b(?i:(project|parcel|property|plot|document|vehicle|case|order|loan|policy|invoice|transaction) )?",
        r"(?:(?i:passport|passeport|pasaporte|passaport[eo]|paspoort|reisepass|passnummer|aadhaa?r|",
        r"social (?:security|insurance)|national (?:insurance|id)|(?:identity|id) (?:card|document)|",
        r"(?:identity|identification|id|tax file|personal|permanent account) (?:number|no\b)|(?:voter|tax|taxpayer|emirates) id|",
        r"driv(?:ing|er.?s?) licen[cs]e|personalausweis|ausweisn|steuer-?id|sozialversicherungsn|personnummer|fødselsnummer|",
        r"carte (?:nationale )?d.identit|sécurité sociale|codice fiscale|burgerservicenummer|cédula)|",
        r"(?:SSN|SIN|ITIN|NINO|NIN|PAN|UID|NRIC|HKID|CNIC|DNI|NIE|CPF|CURP|BSN|PESEL|BVN)\b)|",
        r"身份证|身份證|护照|護照|आधार",
    ))
});
/// Groups of figures, or one word with a figure in it.
static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"\b(?:\d{1,6}(?: \d{2,6}){1,6}\b|[A-Za-z]*\d[A-Za-z0-9]*(?:[./-][A-Z]*\d[A-Z0-9]*)*(?:-[A-Z]\b)?)")
});
/// Between a label and a number, these show that the number is something else.
static OTHER_TOPIC: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"[$€£₹]|\b(?:(?i:fees?|costs?|price|pay|phone|tel|act|section)|EUR|USD|GBP|INR|Rs)\b"));
/// A date, or a run of years.
static DATE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"^(?:\d{1,2}[./-]\d{1,2}[./-](?:\d\d|\d{4})|\d{4}[./-]\d{1,2}[./-]\d{1,2}|(?:19|20)\d\d(?:[ /-](?:19|20)?\d\d)+)$",
    )
});
static FORM: LazyLock<Regex> = LazyLock::new(|| {
    let forms = [
        r"\d{3}-\d\d-\d{4}",                                           // United States
        r"[A-Z]{2} ?\d\d ?\d\d ?\d\d ?[A-D]",                          // United Kingdom
        r"[2-9]\d{3} \d{4} \d{4}|[A-Z]{3}[ABCFGHJLPT][A-Z]\d{4}[A-Z]", // India
        r"\d{6}(?:19|20)\d{9}[0-9X]",                                  // China
        r"\d{3}\.\d{3}\.\d{3}-\d\d",                                   // Brazil
        r"[A-Z]{6}\d\d[A-Z]\d\d[A-Z]\d{3}[A-Z]",                       // Italy
        r"[0-9FGMSTXYZ]\d{7}[A-Z]",                                    // Spain and Singapore
        r"\d{5}-\d{7}-\d",                                             // Pakistan
        r"[A-Z0-9]{6,9}<*\d[A-Z<]{3}\d{7}[MF<]\d{7}[A-Z0-9]*",         // A passport's machine-readable line
    ];
    pattern(&format!(r"\b(?:{})\b", forms.join("|")))
});

/// All but at most its last third.
pub(crate) fn masked(number: &str) -> String {
    let signs: Vec<char> = number.chars().filter(|c| c.is_alphanumeric()).collect();
    MASK.chars().chain(signs[signs.len() - (signs.len() / 3).min(4)..].iter().copied()).collect()
}

fn signs(number: &str) -> String {
    number.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_uppercase()).collect()
}

/// The run of letters and figures that starts at `from`, or next after it.
fn group(text: &str, from: usize) -> Option<Range<usize>> {
    let start = from + text.as_bytes()[from..].iter().position(u8::is_ascii_alphanumeric)?;
    Some(start..start + text.as_bytes()[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count())
}

/// The numbers that are to be masked.
#[derive(Default)]
pub struct IdentityNumbers(HashSet<String>);

impl IdentityNumbers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds those of a matter's parties.
    pub async fn with_parties(mut self, platform: &Platform, tenant: &impl HasTenant, id: MatterId) -> Result<Self> {
        let Some((matter, _)) = lingering::<Matter>(platform, &tenant.tenant(), &id).await? else { return Ok(self) };
        for sealed in matter.identity_numbers.values() {
            let number = signs(&platform.unseal::<String>(tenant, sealed).await?);
            self.0.extend((number.len() >= FEWEST_SIGNS).then_some(number));
        }
        Ok(self)
    }

    /// Adds those that a text labels, or that have a form of their own.
    #[must_use]
    pub fn with_text(mut self, text: &str) -> Self {
        let labels = LABEL.captures_iter(text).filter(|label| label.get(1).is_none()).filter_map(|label| label.get(0));
        let labelled = labels.filter_map(|label| {
            let rest = &text[label.end()..text.ceil_char_boundary(label.end() + 2 * REACH)];
            let number =
                NUMBER.find(rest).filter(|it| it.start() <= REACH && !OTHER_TOPIC.is_match(&rest[..it.start()]));
            number.filter(|it| it.as_str().bytes().filter(u8::is_ascii_digit).count() >= 4)
        });
        let found = labelled.chain(FORM.find_iter(text)).filter(|it| !DATE.is_match(it.as_str()));
        self.0.extend(found.map(|it| signs(it.as_str())).filter(|number| number.len() > FEWEST_SIGNS));
        self
    }

    /// The same for a document, in which a column's header is a label too.
    #[must_use]
    pub fn with_content(self, title: &str, content: &Content) -> Self {
        let cells = content.blocks.iter().flat_map(|block| &block.cells);
        let headed = cells.filter_map(|cell| Some((cell.header.as_ref()?, &cell.text)));
        let labelled = headed.filter(|(header, _)| LABEL.is_match(header));
        let numbers = self.with_text(&title.replace('_', " ")).with_text(&content.text());
        labelled.fold(numbers, |numbers, (header, text)| numbers.with_text(&format!("{header}: {text}")))
    }

    /// Where they stand in a text.
    fn places(&self, text: &str) -> Vec<Range<usize>> {
        let (mut places, mut from) = (Vec::new(), 0);
        while let Some(first) = (!self.is_empty()).then(|| group(text, from)).flatten() {
            let joins =
                |gap: &str| gap.chars().count() <= 3 && gap.chars().all(|c| c.is_whitespace() || "-–./<".contains(c));
            let next = |last: &Range<usize>| group(text, last.end).filter(|next| joins(&text[last.end..next.start]));
            let (mut seen, mut end) = (String::new(), None);
            for part in std::iter::successors(Some(first.clone()), next).take(MOST_GROUPS) {
                seen.extend(text[part.clone()].chars().map(|c| c.to_ascii_uppercase()));
                end = self.0.contains(&seen).then_some(part.end).or(end);
            }
            places.extend(end.map(|end| first.start..end));
            from = end.unwrap_or(first.end);
        }
        places
    }

    pub fn mask(&self, text: &str) -> String {
        let mut text = text.to_owned();
        self.mask_noting(&mut text, |_, _| {});
        text
    }

    /// `moved` is told of each place and the length of its mask, from the last to the first.
    fn mask_noting(&self, text: &mut String, mut moved: impl FnMut(&Range<usize>, usize)) {
        for place in self.places(text).into_iter().rev() {
            let mask = masked(&text[place.clone()]);
            moved(&place, mask.len());
            text.replace_range(place, &mask);
        }
    }

    /// Blocks keep their places, and printed lines their words.
    pub fn mask_content(&self, content: &mut Content) {
        for block in &mut content.blocks {
            self.mask_noting(&mut block.text, |place, length| {
                for line in block.lines.iter_mut().filter(|line| line.end as usize > place.start) {
                    line.end = ((line.end as usize).saturating_sub(place.end) + place.start + length) as u32;
                }
            });
        }
        let cells = content.blocks.iter_mut().flat_map(|block| &mut block.cells).map(|cell| &mut cell.text);
        let names = content.units.iter_mut().flat_map(|unit| [&mut unit.title, &mut unit.label]).flatten();
        cells.chain(names).chain(&mut content.title).for_each(|text| self.mask_noting(text, |_, _| {}));
    }

    /// A masked quote as the document words it. Numbers are looked for from the block `first` on.
    pub(crate) fn restore(&self, quote: &str, content: &Content, first: usize) -> String {
        let (before, after) = content.blocks.split_at(first.min(content.blocks.len()));
        let texts = after.iter().chain(before).map(|block| block.text.as_str());
        let numbers = texts.flat_map(|text| self.places(text).into_iter().map(move |place| &text[place]));
        numbers.fold(quote.to_owned(), |quote, number| quote.replacen(&masked(number), number, 1))
    }
}

//! A part of a web page, known by what it is and not by where it stands.

use std::fmt;

const PREFIX: &str = "part:";
/// How many of its words a part is known by.
pub const SAMPLED_WORDS: usize = 16;
/// Hashes and counts are written as six hex digits.
const LARGEST: u32 = 0xFF_FFFF;
/// With fewer different words, two texts are alike by chance.
const TELLING_WORDS: usize = 3;
/// The likeness of two parts with one tag and one heading, under the same heading.
const NAMESAKE: u32 = 95;

/// What is remembered of a chosen part. As text it is an entry of `select` or `remove`: `part:Fees|section#fees|…`.
///
/// Its hashes are stored in sources' settings, so how they are made must never change.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Part {
    /// What people call it.
    pub name: String,
    pub tag: String,
    /// What no other element with that tag had: `#id`, `.class`, or `!` for the tag itself. It may be empty.
    pub mark: String,
    /// The words of its own heading, or 0.
    pub heading: u32,
    /// The figures of that heading, such as a provision's number, or 0.
    pub number: u32,
    /// The heading that it stands under, and the lines before and after it.
    pub setting: [u32; 3],
    /// The figures of its text.
    pub figures: u32,
    pub bytes: u32,
    /// How like it the likest other part of its page was.
    pub rival: u32,
    /// The lowest hashes of its words, in order. They are a fair sample of a text of any length.
    pub words: Vec<u32>,
}

/// How well a part fits one that was remembered. The greatest is the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    points: u32,
    /// Whether the two have the very same text, as far as can be told.
    pub is_copy: bool,
    nearness_in_size: u32,
}

impl Part {
    /// A hash that is never 0.
    pub fn hash(text: impl Iterator<Item = char>) -> u32 {
        let hash = text.fold(0x811C_9DC5, |hash: u32, it| (hash ^ u32::from(it)).wrapping_mul(0x0100_0193));
        (hash.wrapping_mul(0x9E37_79B1) >> 8).max(1)
    }

    /// One that no page has.
    pub fn lost(name: &str) -> Self {
        Self { name: name.to_owned(), heading: LARGEST, rival: LARGEST, ..Self::default() }
    }

    /// Whether an entry is meant as a part, and not as CSS or XPath.
    pub fn is_meant_by(entry: &str) -> bool {
        entry.starts_with(PREFIX)
    }

    /// The reverse of `to_string`.
    pub fn parse(entry: &str) -> Option<Self> {
        let (rest, digits) = entry.strip_prefix(PREFIX)?.trim_end().rsplit_once('|')?;
        let (name, element) = rest.rsplit_once('|')?;
        let (tag, mark) = element.split_at(element.find(['#', '.', '!']).unwrap_or(element.len()));
        let number = |at: usize| u32::from_str_radix(digits.get(at..at + 6)?, 16).ok();
        let numbers: Vec<u32> = (0..digits.len()).step_by(6).map(number).collect::<Option<_>>()?;
        let (&[heading, number, under, before, after, figures, bytes, rival], words) =
            numbers.split_first_chunk::<8>()?;
        let (name, tag, mark) = (name.to_owned(), tag.to_owned(), mark.to_owned());
        let (setting, words) = ([under, before, after], words.to_vec());
        Some(Self { name, tag, mark, heading, number, setting, figures, bytes, rival, words })
    }

    /// The share of their words that two parts have in common, in percent.
    fn shared_words(&self, other: &Self) -> u32 {
        let (mut mine, mut theirs, mut shared, mut all) = (0, 0, 0, 0);
        while all < SAMPLED_WORDS as u32 && (mine < self.words.len() || theirs < other.words.len()) {
            let [a, b] = [self.words.get(mine), other.words.get(theirs)].map(|it| it.copied().unwrap_or(u32::MAX));
            (mine, theirs) = (mine + usize::from(a <= b), theirs + usize::from(b <= a));
            (shared, all) = (shared + u32::from(a == b), all + 1);
        }
        (shared * 100u32).checked_div(all).unwrap_or(100)
    }

    fn has_mark_of(&self, other: &Self) -> bool {
        !self.mark.is_empty() && self.mark == other.mark && (self.tag == other.tag || self.mark.starts_with('#'))
    }

    /// How alike two parts are in themselves, whatever stands beside them.
    pub fn likeness(&self, other: &Self) -> u32 {
        let heading = if self.heading == 0 { 30 } else { 60 };
        let signs = [
            (self.heading == other.heading, heading),
            (self.has_mark_of(other), 25),
            (self.setting[0] == other.setting[0], 10),
            (self.setting[0] == other.setting[0] && self.heading != 0 && self.heading == other.heading, 20),
            (self.tag == other.tag, 5),
        ];
        self.shared_words(other) / 2 + signs.iter().map(|&(holds, points)| u32::from(holds) * points).sum::<u32>()
    }

    /// `None` unless `other`, on a later version of the page, can be taken for this part.
    pub fn fit(&self, other: &Self) -> Option<Fit> {
        let (shared, likeness) = (self.shared_words(other), self.likeness(other));
        let content = if self.words.len() >= TELLING_WORDS { shared } else { 0 };
        let [under, before, after] = [0, 1, 2].map(|at| self.setting[at] == other.setting[at]);
        let (same_heading, same_mark) = (self.heading == other.heading, self.has_mark_of(other));
        let same_number = same_heading && self.number == other.number;
        let is_copy = same_number && shared == 100 && self.figures == other.figures;

        let is_named = same_mark && (self.mark.starts_with('#') || self.tag == "main");
        // A box whose text is replaced has only its neighbours to be known by.
        let is_in_its_place = self.heading == 0
            && same_heading
            && (before && after && self.tag == other.tag)
            && other.bytes <= 3 * self.bytes + 200;
        // A heading that others share, as "Article" is, says too little without the words under it.
        let is_labelled = same_heading
            && (self.heading != 0 || same_mark)
            && self.words.is_empty() == other.words.is_empty()
            && (content >= 40 || (self.rival < NAMESAKE && (under || before || after)));
        // What was already there beside the part is not the part, however alike.
        let stands_out = likeness > self.rival + 3 && (is_labelled || content >= if same_heading { 60 } else { 80 });
        let is_this_twin =
            (is_copy && (under || before || after)) || (same_number && self.number != 0 && content >= 90);

        (is_named || is_in_its_place || stands_out || is_this_twin).then(|| Fit {
            points: likeness + 15 * (u32::from(before) + u32::from(after)) + 5 * u32::from(same_number),
            is_copy,
            nearness_in_size: u32::MAX - self.bytes.abs_diff(other.bytes),
        })
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { name, tag, mark, heading, number, setting: [under, before, after], figures, bytes, rival, words } =
            self;
        write!(out, "{PREFIX}{name}|{tag}{mark}|")?;
        let mut numbers = [heading, number, under, before, after, figures, bytes, rival].into_iter().chain(words);
        numbers.try_for_each(|&number| write!(out, "{:06x}", number.min(LARGEST)))
    }
}

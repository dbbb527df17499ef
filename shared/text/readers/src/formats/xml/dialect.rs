//! How a dialect of legal XML is described, and how its elements are looked up.

use foldhash::HashMap;
use lwd_document::Status;

use crate::formats::tree::Element;

/// What an element is. One with no role passes its content through: as words within a line, and otherwise as blocks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role<'a> {
    /// Cited by its own number, with this word if it prints none. Within a provision it is a lower level.
    Section(&'a str),
    /// Cited with its word, which is this one if it prints none.
    Schedule(&'a str),
    /// A subsection or a paragraph.
    Level,
    /// A lower level, or in a schedule one of a list.
    Item,
    /// One of a list, which is never cited by its number.
    Listed,
    /// A list whose attributes say how its items are numbered.
    Counted,
    /// A part, a chapter or a cross-heading.
    Container,
    /// Holds a provision, and carries the heading, status and date for it.
    Wrapper,
    /// Holds the whole text, so that its status is that of the text.
    Body,
    /// Holds a number and a heading.
    Head,
    Number,
    Heading,
    /// Has three digits for each level at which its heading stands.
    Rank,
    /// Running text, whose own elements are words.
    Paragraph,
    Inline,
    /// In flat paragraphs: a heading that a lower level can follow on its line, or the number of a fifth level.
    Italic,
    /// A superscript.
    Raised,
    /// Part of a formula, with the signs that stand before it, between its parts, and after it.
    Notation(&'a str, &'a str, &'a str),
    Break,
    /// A character, whose code is in this attribute.
    Sign(&'a str),
    /// Opens what has been repealed, up to the element that has its `ID` as `IDREF`.
    RepealMark,
    /// Text that an amendment puts into another act.
    Quote,
    /// Its numbered parts are not cited by their numbers, as those of a definition.
    Uncited,
    Table,
    /// Keeps values in its attributes.
    Values,
    Footnote,
    /// An editor's.
    Note,
    /// An editor's note that stands apart, and that provisions refer to by its id.
    Endnote,
    Contents,
    /// Its fields are said about the document.
    Metadata,
    /// No text: page numbers, running heads, and what only software reads.
    Hidden,
}

/// A dialect. Each list of patterns is divided by spaces, and a pattern is an element's name or `*`, with
/// `parent/` before it, and one of these after it: `@attribute=value`, `~text`, `>child/grandchild`.
/// A value or a text can have `*` at either end.
pub(super) struct Dialect {
    pub roots: &'static str,
    pub roles: &'static [(Role<'static>, &'static str)],
    /// The role of a section whose number starts with one of these words.
    pub by_word: &'static [(Role<'static>, &'static str)],
    pub statuses: &'static [(Status, &'static str)],
    /// Attributes with the day from which a provision's wording applies, or a reference to it, best first.
    pub dates: &'static str,
    /// The attribute with an id that outlasts edits and renumbering, and how long a value has to be to be one.
    pub id: (&'static str, usize),
    /// Attributes that refer to an endnote.
    pub note_references: &'static str,
    /// What is said about the text, by which elements, and in which attribute (or, with none, in their text).
    pub about: &'static [(About, &'static str, &'static str)],
}

#[derive(Debug, Clone, Copy)]
pub(super) enum About {
    /// The shortest is taken.
    Title,
    /// A line of metadata with this name, or with none that of its attribute.
    Line(&'static str),
    /// That the whole text is repealed, and when.
    Repeal,
    /// The status or the date of the element that it has as its `href`.
    Reference,
}

impl Dialect {
    pub fn is_that_of(&self, root: &Element) -> bool {
        Rules::of([((), self.roots)]).find("", root).is_some()
    }

    pub fn grammar(&self) -> Grammar<'static> {
        Grammar {
            roles: Rules::of(self.roles.iter().copied()),
            by_word: self.by_word,
            statuses: Rules::of(self.statuses.iter().copied()),
            dates: self.dates,
            id: self.id,
            note_references: self.note_references,
            about: Rules::of(self.about.iter().map(|&(about, patterns, attribute)| ((about, attribute), patterns))),
            ..Grammar::default()
        }
    }
}

/// A dialect that is ready for use, whether it is known or was worked out from a document.
#[derive(Default)]
pub(super) struct Grammar<'a> {
    pub roles: Rules<'a, Role<'a>>,
    pub by_word: &'a [(Role<'a>, &'a str)],
    pub statuses: Rules<'a, Status>,
    pub dates: &'a str,
    pub id: (&'a str, usize),
    pub note_references: &'a str,
    pub about: Rules<'a, (About, &'a str)>,
    /// By an element's name, the attribute that has its number, and the one that has its heading.
    pub head_attributes: HashMap<&'a str, [Option<&'a str>; 2]>,
    /// The number of the root, if the file is one provision.
    pub own_number: Option<String>,
}

impl<'a> Grammar<'a> {
    pub fn role(&self, parent: &'a str, element: &'a Element) -> Option<Role<'a>> {
        self.roles.find(parent, element)
    }
}

/// Values by pattern. One that names a parent comes first, then one with a condition, and `*` last.
pub(super) struct Rules<'a, T>(HashMap<(&'a str, &'a str), Vec<(Condition<'a>, T)>>);

impl<T> Default for Rules<'_, T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<'a, T: Copy> Rules<'a, T> {
    pub fn of(lists: impl IntoIterator<Item = (T, &'a str)>) -> Self {
        let mut rules = Self::default();
        for (value, pattern) in lists.into_iter().flat_map(|(it, all)| all.split_whitespace().map(move |one| (it, one)))
        {
            let (path, condition) = pattern.split_at(pattern.find(['@', '~', '>']).unwrap_or(pattern.len()));
            let (parent, name) = path.split_once('/').unwrap_or(("", path));
            let condition = match condition.split_at_checked(1) {
                Some(("@", test)) => test.split_once('=').map_or(Condition::None, |(it, is)| Condition::Value(it, is)),
                Some(("~", text)) => Condition::Text(text),
                Some((_, path)) => Condition::Holds(path),
                None => Condition::None,
            };
            rules.add(parent, name, condition, value);
        }
        rules
    }

    pub fn add(&mut self, parent: &'a str, name: &'a str, condition: Condition<'a>, value: T) {
        let known = self.0.entry((parent, name)).or_default();
        let is_last = matches!(condition, Condition::None);
        let place = known.partition_point(|(other, _)| is_last || !matches!(other, Condition::None));
        known.insert(place, (condition, value));
    }

    pub fn all(&self, parent: &'a str, element: &'a Element) -> impl Iterator<Item = T> {
        let name = element.name.as_str();
        let own = |name| (!parent.is_empty()).then_some((parent, name));
        let keys = [own(name), Some(("", name)), own("*"), Some(("", "*"))].into_iter().flatten();
        let rules = keys.filter_map(|key| self.0.get(&key)).flatten();
        rules.filter(move |(condition, _)| condition.is_met_by(element)).map(|(_, value)| *value)
    }

    pub fn find(&self, parent: &'a str, element: &'a Element) -> Option<T> {
        self.all(parent, element).next()
    }
}

pub(super) enum Condition<'a> {
    None,
    Value(&'a str, &'a str),
    Text(&'a str),
    Holds(&'a str),
}

impl Condition<'_> {
    fn is_met_by(&self, element: &Element) -> bool {
        match *self {
            Self::None => true,
            Self::Value(name, pattern) => element.attribute(name).is_some_and(|value| fits(pattern, value)),
            Self::Text(pattern) => fits(pattern, element.text().trim()),
            Self::Holds(path) => holds(element, path),
        }
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let core = pattern.trim_matches('*');
    match (pattern.starts_with('*'), pattern.ends_with('*')) {
        (true, true) => text.contains(core),
        (true, false) => text.ends_with(core),
        (false, true) => text.starts_with(core),
        (false, false) => text == core,
    }
}

fn holds(element: &Element, path: &str) -> bool {
    let (name, rest) = path.split_once('/').unwrap_or((path, ""));
    element.elements().any(|child| fits(name, &child.name) && (rest.is_empty() || holds(child, rest)))
}

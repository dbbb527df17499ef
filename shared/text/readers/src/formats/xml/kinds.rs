//! How each kind of element is used in a document whose dialect is not known.

use foldhash::{HashMap, HashSet};
use lwd_document::is_ideograph;

use super::dialect::Role;
use super::{fields, names, numbers};
use crate::formats::tree::{Element, Node};
use crate::units::numerals::{self, Order};
use crate::units::{heads, levels};

/// How many of an element's children can be its number and its heading.
const LEADING: usize = 3;
const HEADING_BYTES: usize = 300;
const NUMBER_BYTES: usize = 30;

/// All elements of one name that open with a number or a heading.
#[derive(Default)]
pub(super) struct Kind<'a> {
    pub count: usize,
    /// The place of the first among all such elements.
    pub first: usize,
    pub numbered: usize,
    /// "Article 5", "§ 5", "Part 2".
    pub worded: usize,
    /// Of those, how many have a word that only sections have.
    pub plainly_sections: usize,
    pub bracketed: usize,
    pub headed: usize,
    /// How many follow the one before in sequence, and how many start a new one.
    pub rising: usize,
    pub restarts: usize,
    /// Their short values besides number and heading, and how many of them have one that is a name.
    pub fields: usize,
    pub named: usize,
    /// The kinds that they stand in: how many do, and whether the first that does is number one.
    pub within: HashMap<&'a str, (usize, bool)>,
    /// How often each child, given with its parent, is each part of their head.
    pub parts: HashMap<(&'a str, &'a str), (Role<'a>, usize)>,
    pub attributes: [Option<&'a str>; 2],
    last: Option<Order>,
}

/// What opens one element.
#[derive(Default)]
struct Lead<'a> {
    number: Option<Number>,
    is_headed: bool,
    parts: Vec<(&'a str, &'a str, Role<'a>)>,
    attributes: [Option<&'a str>; 2],
}

struct Number {
    order: Order,
    is_worded: bool,
    is_section: bool,
    is_bracketed: bool,
}

/// Gathers the kinds in an element, but for those in elements with a `skipped` name.
pub(super) fn gather<'a>(root: &'a Element, skipped: &HashSet<&str>) -> HashMap<&'a str, Kind<'a>> {
    let mut census = Census { kinds: HashMap::default(), skipped, open: Vec::new(), place: 0 };
    root.elements().for_each(|child| census.visit(child));
    census.kinds
}

struct Census<'a, 'b> {
    kinds: HashMap<&'a str, Kind<'a>>,
    skipped: &'b HashSet<&'b str>,
    open: Vec<&'a str>,
    place: usize,
}

impl<'a> Census<'a, '_> {
    fn visit(&mut self, element: &'a Element) {
        if self.skipped.contains(&*element.name) {
            return;
        }
        let lead = self.lead(element);
        let is_led = lead.number.is_some() || lead.is_headed;
        let is_new = is_led && !self.open.contains(&&*element.name);
        if is_led {
            self.count(element, &lead);
        }
        self.open.extend(is_new.then_some(&*element.name));
        let is_head = |child: &Element| lead.parts.iter().any(|(_, name, _)| *name == child.name);
        element.elements().filter(|child| !is_led || !is_head(child)).for_each(|child| self.visit(child));
        if is_new {
            self.open.pop();
        }
    }

    fn count(&mut self, element: &'a Element, lead: &Lead<'a>) {
        self.place += 1;
        let kind = self.kinds.entry(&element.name).or_insert_with(|| Kind { first: self.place, ..Kind::default() });
        kind.count += 1;
        kind.headed += usize::from(lead.is_headed);
        let is_one = lead.number.as_ref().is_some_and(|number| number.order.iter().sum::<u32>() == 1);
        if let Some(number) = &lead.number {
            kind.numbered += 1;
            kind.worded += usize::from(number.is_worded);
            kind.plainly_sections += usize::from(number.is_section);
            kind.bracketed += usize::from(number.is_bracketed);
            let last = kind.last.replace(number.order.clone());
            kind.rising += usize::from(last.as_ref().is_some_and(|last| *last < number.order));
            kind.restarts += usize::from(last.is_some() && is_one);
        }
        let is_head = |child: &Element| lead.parts.iter().any(|(_, name, _)| *name == child.name);
        let fields = || element.elements().filter(|child| !is_head(child) && is_field(child));
        kind.fields += fields().count();
        kind.named += usize::from(fields().any(|field| names::is_name(&field.name)));
        for above in &self.open {
            kind.within.entry(above).or_insert((0, is_one)).0 += 1;
        }
        for &(parent, name, role) in &lead.parts {
            kind.parts.entry((parent, name)).or_insert((role, 0)).1 += 1;
        }
        kind.attributes = [0, 1].map(|at| kind.attributes[at].or(lead.attributes[at]));
    }

    fn lead(&self, element: &'a Element) -> Lead<'a> {
        let mut lead = Lead::default();
        let has_own_text = element.has_own_text();
        if !has_own_text {
            take_children(element, false, self.skipped, &mut lead);
        }
        let attributes = || element.attributes.iter().map(|(name, value)| (name.as_str(), value.trim()));
        let heading = attributes().find(|(name, value)| names::is_heading(name) && number(value).is_none());
        let heading = heading.filter(|(_, value)| !value.is_empty() && numbers::head(value).is_none());
        let may_be_bare = |name: &str| {
            let is_provision =
                !has_own_text || heading.is_some() || self.open.last().is_some_and(|it| names::is_section(it));
            names::is_number(name) && (is_provision || names::is_section(&element.name))
        };
        // A number that the text prints too is found there.
        let is_printed = |value: &str| numbers::head(value).is_some_and(|it| opening(element).starts_with(&it.label));
        let in_attribute = attributes().filter(|(name, _)| !names::is_identifier(name)).find_map(|(name, value)| {
            let is_taken =
                !numbers::is_figure(value) && !is_printed(value) || may_be_bare(name) && numbers::is_figure(value);
            Some((name, number(value).filter(|_| is_taken)?))
        });
        if let Some((name, number)) = in_attribute.filter(|_| lead.number.is_none() && !element.children.is_empty()) {
            (lead.attributes, lead.number) = ([Some(name), heading.map(|(name, _)| name)], Some(number));
            lead.is_headed |= heading.is_some();
        }
        lead
    }
}

/// Looks for a number and a heading among the first children, or in the first if it holds just those.
fn take_children<'a>(element: &'a Element, is_head: bool, skipped: &HashSet<&str>, lead: &mut Lead<'a>) {
    let children = || element.elements().filter(|child| !skipped.contains(&*child.name));
    // A table is content too.
    let count = children().count() + usize::from(element.child("table").is_some());
    for (at, child) in children().take(LEADING).enumerate() {
        let Some(text) = short_text(child) else { return };
        if text.is_empty() {
            continue;
        }
        if element.all(&child.name).nth(1).is_some() || names::is_identifier(&child.name) {
            return;
        }
        let is_last = at + 1 == count && !is_head;
        let is_wrapper = !child.has_own_text();
        let role = if is_wrapper && at == 0 && !is_head && !is_last && lead.take_wrapped(child, skipped) {
            Role::Head
        } else if let Some(number) = number(&text).filter(|_| lead.number.is_none() && count > 1 || is_head) {
            // In a head, the word stands in an element of its own.
            let word = lead.parts.last_mut().filter(|_| is_head && at == 1 && !number.is_worded);
            let is_worded = word.map(|(_, _, role)| *role = Role::Number).is_some();
            lead.is_headed &= !is_worded;
            lead.number = Some(Number { is_worded: is_worded || number.is_worded, ..number });
            Role::Number
        } else if names::is_heading(&child.name) && count > 1 || is_heading(child, &text) && !is_last && !lead.is_headed
        {
            lead.is_headed = true;
            let opening = numbers::head(&text).filter(|head| !head.word.is_empty() || names::is_section(&element.name));
            lead.number = lead.number.take().or(opening.map(worded));
            Role::Heading
        } else {
            return;
        };
        lead.parts.push((&element.name, &child.name, role));
    }
}

impl<'a> Lead<'a> {
    fn take_wrapped(&mut self, head: &'a Element, skipped: &HashSet<&str>) -> bool {
        let mut inner = Lead::default();
        take_children(head, true, skipped, &mut inner);
        let parts = head.elements().filter(|part| !part.children.is_empty()).count();
        let is_head = inner.number.is_some() && inner.parts.len() == parts;
        let is_own = head.elements().all(|part| !names::is_among(names::PROSE, &part.name));
        if is_head && is_own {
            *self = inner;
        }
        is_head && is_own
    }
}

fn is_heading(element: &Element, text: &str) -> bool {
    let is_other = names::is_among(names::PROSE, &element.name) || names::is_name(&element.name);
    !is_other && element.has_own_text() && heads::is_title(text) && !text.starts_with(char::is_numeric)
}

fn worded(head: heads::Head) -> Number {
    let is_section = head.is_plainly_a_section();
    Number { is_worded: !head.word.is_empty(), is_section, is_bracketed: false, order: head.order }
}

/// A text that is a number and nothing else.
fn number(text: &str) -> Option<Number> {
    if text.is_empty() || text.len() > NUMBER_BYTES {
        return None;
    }
    if !numbers::is_figure(text) && !numbers::is_marker(text) {
        return numbers::head(text).filter(|head| head.length == text.len()).map(worded);
    }
    let own = text.trim_matches(|sign: char| !sign.is_alphanumeric());
    let first = levels::marker_in(text).is_some_and(|marker| marker.is_first()).then_some(1);
    let counted = || first.or(numerals::ideographic(own).map(|(value, _)| value)).or(numerals::letter(own));
    let order = numerals::arabic(own).map(|(order, _)| order).or_else(|| Some(vec![counted()?, 0]));
    Some(Number {
        order: order.unwrap_or_default(),
        is_worded: false,
        is_section: false,
        is_bracketed: text.ends_with([')', '）']),
    })
}

/// The text of an element that could be a heading, without the cost of reading one that could not.
fn short_text(element: &Element) -> Option<String> {
    fn fits(element: &Element, left: &mut usize) -> bool {
        element.children.iter().all(|node| {
            let size = if let Node::Text(text) = node { text.trim().len() } else { 8 };
            left.checked_sub(size).map(|rest| *left = rest).is_some()
                && !matches!(node, Node::Element(inner) if !fits(inner, left))
        })
    }
    fits(element, &mut { HEADING_BYTES }).then(|| fields::words(element))
}

/// The first words in an element.
fn opening(element: &Element) -> String {
    match element.elements().next().filter(|_| !element.has_own_text()) {
        Some(first) => opening(first),
        None => fields::words(element),
    }
}

/// Whether an element holds one value that is no sentence.
pub(super) fn is_field(element: &Element) -> bool {
    matches!(element.children.as_slice(), [Node::Text(text)] if !text.trim().is_empty() && !is_sentence(text.trim()))
        && !names::is_among(names::PROSE, &element.name)
}

pub(super) fn is_sentence(text: &str) -> bool {
    let is_long = |words| {
        text.split_whitespace().nth(words).is_some()
            || text.chars().take(60).filter(|it| is_ideograph(*it)).count() > 2 * words
    };
    text.ends_with(['。', '；', '：']) || is_long(12) || is_long(2) && text.ends_with(['.', ';', ':', ',', '—', '?'])
}

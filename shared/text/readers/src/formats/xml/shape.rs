//! Working out a dialect from a document's shape: what is repeated, numbered in sequence, headed, and holds prose.

use foldhash::{HashMap, HashSet};
use lwd_document::Status::{NotYetInForce, Repealed};

use super::dialect::{About, Condition, Grammar, Role, Rules};
use super::kinds::{self, Kind};
use super::names::{self, FORMATTING, PROSE, STRUCK, is_among};
use super::{fields, numbers};
use crate::formats::tree::Element;

/// How the value of a status attribute starts, in small letters.
const REPEALED: &str = "repeal revok remov delet abrog derog aufgeh vervall expir kumo";
const NOT_YET_IN_FORCE: &str = "prospect pending notinforce notyet future";

const MAX_STATUSES: usize = 20;
/// A document with more kinds of numbered element than this has no shape to read.
const MAX_KINDS: usize = 500;

/// What a document's elements hold.
#[derive(Default)]
struct Usage<'a> {
    /// The role that a name gives, where it gives one.
    roles: HashMap<&'a str, Option<Role<'a>>>,
    /// Elements whose content says nothing of the shape.
    skipped: HashSet<&'a str>,
    /// Elements among words, each with its parent.
    inline: HashSet<(&'a str, &'a str)>,
    /// Empty elements with values in their attributes, each with its parent.
    valued: HashSet<(&'a str, &'a str)>,
    /// Elements that say when the file was made, each with its parent.
    stamps: HashSet<(&'a str, &'a str)>,
    /// Elements by name: whether any has content.
    is_filled: HashMap<&'a str, bool>,
    attributes: HashSet<&'a str>,
    /// Short values, sentences, and text that plainly runs on.
    fields: usize,
    sentences: usize,
    paragraphs: usize,
}

/// `None` for data.
pub(super) fn grammar_of(root: &Element) -> Option<Grammar<'_>> {
    let mut usage = Usage::default();
    usage.visit(root, false);
    if usage.fields > 4 * usage.sentences + 12 {
        return None;
    }
    let kinds = kinds::gather(root, &usage.skipped);
    let section = section_among(&kinds);
    let own_number = own_number(root).filter(|_| section.is_none() && usage.sentences > 0);
    let heads: usize = kinds.values().flat_map(|kind| kind.parts.values()).map(|(_, count)| count).sum();
    let has_records = kinds.values().any(|kind| kind.count > 1 && is_record(kind));
    let is_prose = usage.paragraphs > usage.fields.saturating_sub(if has_records { 0 } else { heads });
    // Only a provision's history is an editor's note.
    let has_history = usage.roles.values().any(|role| *role == Some(Role::Note));
    if section.is_none() && own_number.is_none() && (!is_prose || has_history) {
        return None;
    }
    let mut grammar =
        Grammar { statuses: Rules::of(STRUCK.split(' ').map(|name| (Repealed, name))), ..Grammar::default() };
    grammar.dates = usage.attributes.iter().copied().filter(|name| is_start_of_effect(name)).min().unwrap_or_default();
    describe_front(root, section, &mut grammar);
    for (name, kind) in &kinds {
        describe_kind(name, kind, section.map(|name| (name, &kinds[name])), &mut grammar);
    }
    if let Some(number) = own_number {
        grammar.own_number = Some(number);
        grammar.roles.add("", &root.name, Condition::None, Role::Section(&root.name));
    }
    usage.describe(&kinds, &mut grammar);
    describe_statuses(root, &usage, &mut grammar, &mut HashSet::default());
    Some(grammar)
}

impl<'a> Usage<'a> {
    fn visit(&mut self, element: &'a Element, is_skipped: bool) {
        let has_own_text = element.has_own_text();
        let is_heading = self.roles.get(&*element.name) == Some(&Some(Role::Heading));
        let is_text = has_own_text || is_heading || is_among("p para al", &element.name);
        if has_own_text && !is_skipped {
            let is_field = kinds::is_field(element);
            let is_running = element.elements().next().is_some() || is_among(PROSE, &element.name);
            self.fields += usize::from(is_field && !is_heading);
            self.sentences += usize::from(!is_field);
            self.paragraphs += usize::from(is_running);
        }
        self.attributes.extend(element.attributes.iter().map(|(name, _)| name.as_str()));
        for child in element.elements() {
            let name = child.name.as_str();
            let role = *self.roles.entry(name).or_insert_with(|| role_by_name(child));
            let is_apart = role.is_some_and(|role| role != Role::Heading);
            self.skipped.extend(is_apart.then_some(name));
            *self.is_filled.entry(name).or_default() |= !child.children.is_empty();
            let is_inline = (has_own_text || is_text && !is_heading) && !is_among(PROSE, name);
            if is_inline {
                self.inline.insert((&element.name, name));
            } else if !is_skipped && kinds::is_field(child) && is_stamp(child) {
                self.stamps.insert((&element.name, name));
            } else if child.children.is_empty() && !child.attributes.is_empty() && !is_skipped && !is_apart {
                self.fields += child.attributes.len().min(3);
                self.valued.insert((&element.name, name));
            }
            self.visit(child, is_skipped || is_apart || is_inline && has_own_text);
        }
    }

    /// Gives the roles that follow from names and from how text is held. Those that were given before come first.
    fn describe(&self, kinds: &HashMap<&str, Kind>, grammar: &mut Grammar<'a>) {
        let mut add = |parent, name, role| grammar.roles.add(parent, name, Condition::None, role);
        let is_plain =
            |name: &str| !self.skipped.contains(name) && kinds.get(name).is_none_or(|it| it.numbered == it.worded);
        for &(parent, name) in self.inline.iter().filter(|(_, name)| is_plain(name)) {
            add(parent, name, if self.is_filled[name] { Role::Inline } else { Role::Break });
        }
        self.stamps.iter().for_each(|&(parent, name)| add(parent, name, Role::Metadata));
        self.valued.iter().for_each(|&(parent, name)| add(parent, name, Role::Values));
        for (&name, role) in &self.roles {
            let by_use = is_among(FORMATTING, name).then_some(Role::Inline);
            add("", name, role.or(by_use).unwrap_or(Role::Paragraph));
        }
    }
}

fn role_by_name(element: &Element) -> Option<Role<'static>> {
    let name = element.name.as_str();
    Some(match name {
        _ if names::is_contents(name) => Role::Contents,
        _ if names::is_history(name) => Role::Note,
        _ if names::is_quotation(name) && !element.has_own_text() => Role::Quote,
        _ if name.eq_ignore_ascii_case("header") => element.has_own_text().then_some(Role::Heading)?,
        _ if names::is_header(name) && !element.has_own_text() => Role::Metadata,
        _ if name.eq_ignore_ascii_case("table") => Role::Table,
        _ if names::is_heading(name) => Role::Heading,
        _ => return None,
    })
}

fn is_stamp(field: &Element) -> bool {
    let value = field.text();
    value.trim_start().starts_with(|first: char| first.is_ascii_digit())
        && value.trim().len() >= 8
        && names::is_day_of_the_file(&field.name)
        && fields::is_day(value.trim())
}

fn is_record(kind: &Kind) -> bool {
    kind.named * 2 > kind.count || kind.fields >= 2 * kind.count
}

fn is_mostly(part: usize, kind: &Kind) -> bool {
    part * 2 > kind.count
}

/// The kind that provisions are cited by: the innermost that is numbered through the text, and worded or headed.
fn section_among<'a>(kinds: &HashMap<&'a str, Kind<'a>>) -> Option<&'a str> {
    let may_be = |(name, kind): &(&&str, &Kind)| {
        let is_plain = is_mostly(kind.plainly_sections, kind);
        let is_called_so = names::is_section(name);
        let is_in_sequence = kind.count > 1 && (kind.rising + kind.restarts) * 5 >= (kind.count - 1) * 3;
        let runs_through = kind.restarts * 4 <= kind.count || is_called_so;
        let is_marked =
            is_called_so || is_mostly(kind.worded, kind) || is_mostly(kind.headed, kind) && kind.fields == 0;
        let has_levels = || kinds.values().any(|other| other.numbered > 0 && other.within.contains_key(*name));
        is_mostly(kind.numbered, kind)
            && !is_mostly(kind.bracketed, kind)
            && (is_plain || !is_record(kind) && is_in_sequence && runs_through && (is_marked || has_levels()))
    };
    let candidates: Vec<_> = kinds.iter().filter(|_| kinds.len() <= MAX_KINDS).filter(may_be).collect();
    let rank = |name: &str, kind: &Kind| {
        (is_mostly(kind.plainly_sections, kind), is_mostly(kind.worded + kind.headed, kind) || names::is_section(name))
    };
    let best = candidates.iter().map(|(name, kind)| rank(name, kind)).max()?;
    let candidates: Vec<_> = candidates.into_iter().filter(|(name, kind)| rank(name, kind) == best).collect();
    let holds_more = |name: &str, count: usize| {
        candidates.iter().any(|(inner, it)| **inner != name && it.within.get(name).is_some_and(|it| it.0 >= count))
    };
    let innermost = candidates.iter().filter(|(name, kind)| !holds_more(name, kind.count));
    innermost.min_by_key(|(_, kind)| (kind.count == 1, kind.first)).map(|(name, _)| **name)
}

fn describe_kind<'a>(name: &'a str, kind: &Kind<'a>, section: Option<(&str, &Kind)>, grammar: &mut Grammar<'a>) {
    let is_worded = is_mostly(kind.worded, kind);
    let is_level = kind.numbered > 0 && !is_worded;
    let role = match section {
        None if kind.count == 1 && !is_mostly(kind.headed, kind) => return,
        Some((section, _)) if section == name => {
            Role::Section(if name.len() > 4 && name.chars().all(char::is_alphabetic) { name } else { "Section" })
        }
        Some((section, sections)) if !kind.within.contains_key(section) => {
            // What comes after the first section, and holds none or counts them afresh, is attached to the text.
            let held = sections.within.get(name);
            let is_attached = kind.first > sections.first && held.is_none_or(|(_, is_afresh)| *is_afresh);
            let is_inner = kind.within.keys().any(|outer| *outer != name && !sections.within.contains_key(outer));
            match () {
                _ if is_attached && !is_inner && !is_mostly(kind.bracketed, kind) => Role::Schedule(name),
                _ if held.is_none() && is_level => Role::Item,
                _ => Role::Container,
            }
        }
        Some(_) if is_level => Role::Level,
        // With no sections, numbers are left as they are printed, for their sequence to tell what they are.
        None if is_level && !is_mostly(kind.headed, kind) => Role::Listed,
        _ => Role::Container,
    };
    grammar.roles.add("", name, Condition::None, role);
    grammar.head_attributes.insert(name, kind.attributes);
    let is_usual =
        |(name, count): (&str, usize)| count * 3 >= kind.count || names::is_heading(name) || names::is_number(name);
    for (&(parent, name), &(role, _)) in kind.parts.iter().filter(|((_, name), (_, count))| is_usual((name, *count))) {
        grammar.roles.add(parent, name, Condition::None, role);
    }
}

/// Before a legal text stand its title, and groups of short values that are said about it.
fn describe_front<'a>(root: &'a Element, section: Option<&str>, grammar: &mut Grammar<'a>) {
    fn is_data(element: &Element) -> bool {
        let is_single = fields::groups(element.elements()).iter().all(|group| group.len() == 1);
        kinds::is_field(element) || !element.has_own_text() && is_single && element.elements().all(is_data)
    }
    for (name, _) in root.attributes.iter().take(10).filter(|(_, value)| fields::is_day(value)) {
        grammar.about.add("", &root.name, Condition::None, (About::Line(""), name));
    }
    for child in root.elements().take(10) {
        let is_group = section.is_some() && child.elements().nth(1).is_some() && Some(&*child.name) != section;
        let is_said = kinds::is_field(child) && names::is_about_the_file(&child.name);
        if is_said || is_group && is_data(child) && root.all(&child.name).count() == 1 {
            grammar.roles.add(&root.name, &child.name, Condition::None, Role::Metadata);
        } else if names::is_heading(&child.name) {
            grammar.about.add(&root.name, &child.name, Condition::None, (About::Title, ""));
        } else if Some(&*child.name) == section || child.elements().nth(1).is_some() && !names::is_header(&child.name) {
            break;
        }
    }
}

/// A file that is one provision keeps its number in its header.
fn own_number(root: &Element) -> Option<String> {
    let header =
        root.elements().find(|child| names::is_header(&child.name)).filter(|_| names::is_section(&root.name))?;
    let is_number = |path: &str| path.rsplit(" › ").next().is_some_and(names::is_number);
    let number = fields::of(header).into_iter().find(|field| is_number(&field.column()))?.text;
    numbers::head(&format!("Article {number}")).map(|_| number)
}

fn is_start_of_effect(name: &str) -> bool {
    let name = name.to_lowercase().replace(['-', '_', '.'], "");
    ["inforce", "effective", "validfrom", "commence"].iter().any(|stem| name.contains(stem))
        && !["end", "until", "to"].iter().any(|end| name.ends_with(end))
}

fn describe_statuses<'a>(
    element: &'a Element,
    usage: &Usage,
    grammar: &mut Grammar<'a>,
    seen: &mut HashSet<(&'a str, &'a str)>,
) {
    let plain = |text: &str| text.to_lowercase().replace(|it: char| !it.is_alphabetic(), "");
    let starts = |text: &str, stems: &str| stems.split(' ').any(|stem| plain(text).starts_with(stem));
    for (name, value) in element.attributes.iter().filter(|(_, value)| value.len() <= 20) {
        let (is_yes, is_no) = (is_among("true yes", value), is_among("false no", value));
        let status = match if is_yes { name } else { value } {
            _ if is_no && plain(name) == "inforce" => NotYetInForce,
            _ if !is_yes && !names::is_about_force(name) && !is_among("state stage", name) => continue,
            said if starts(said, REPEALED) => Repealed,
            said if starts(said, NOT_YET_IN_FORCE) => NotYetInForce,
            _ => continue,
        };
        if seen.len() < MAX_STATUSES && seen.insert((name, value)) {
            grammar.statuses.add("", "*", Condition::Value(name, value), status);
        }
    }
    for child in element.elements().filter(|child| !usage.skipped.contains(&*child.name)) {
        describe_statuses(child, usage, grammar, seen);
    }
}

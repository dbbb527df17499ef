//! What a legal text says about itself, and about its provisions from elsewhere in the file.

use foldhash::HashMap;
use lwd_document::{Status, wording};

use super::dialect::{About, Grammar, Role};
use super::fields::{self, MAX_METADATA_LINES, day};
use crate::formats::tree::Element;

const TITLE_BYTES: usize = 500;
/// From a provision to its period, from that to an event, and from that to its day.
const MAX_REFERENCES: usize = 3;

#[derive(Default)]
pub(super) struct Survey<'a> {
    pub title: Option<String>,
    pub metadata: Vec<String>,
    /// Whether the whole text is repealed, and when.
    pub repeal: Option<Option<String>>,
    pub has_sections: bool,
    pub endnotes: HashMap<&'a str, String>,
    /// By an element's id, its status.
    statuses: HashMap<&'a str, Status>,
    /// By an id, a day or a reference to one.
    days: HashMap<&'a str, &'a str>,
}

pub(super) fn id_of(element: &Element) -> Option<&str> {
    element.attribute("eId").or_else(|| element.attribute("id"))
}

impl<'a> Survey<'a> {
    pub fn of(root: &'a Element, grammar: &Grammar<'a>) -> Self {
        let mut survey = Self::default();
        survey.visit("", root, grammar, false);
        survey
    }

    /// What an attachment says about itself is not said about the whole text.
    fn visit(&mut self, parent: &'a str, element: &'a Element, grammar: &Grammar<'a>, is_attached: bool) {
        for (about, attribute) in grammar.about.all(parent, element).filter(|_| !is_attached) {
            let value = if attribute.is_empty() { Some(fields::words(element)) } else { None };
            let value = value.or_else(|| element.attribute(attribute).map(crate::one_line)).filter(|it| !it.is_empty());
            match (about, value) {
                (About::Title, Some(title)) if self.title.as_ref().is_none_or(|known| title.len() < known.len()) => {
                    self.title = Some(wording::opening(&title, TITLE_BYTES));
                }
                (About::Line(name), Some(value)) if self.metadata.len() < MAX_METADATA_LINES => {
                    let line =
                        fields::said(if name.is_empty() { attribute } else { name }, &day(&value).unwrap_or(value));
                    self.metadata.extend((!self.metadata.contains(&line)).then_some(line));
                }
                (About::Repeal, value) => self.repeal = Some(value.as_deref().and_then(day)),
                (About::Reference, _) => self.take_reference(parent, element, attribute, grammar),
                _ => {}
            }
        }
        let role = grammar.role(parent, element);
        self.has_sections |= matches!(role, Some(Role::Section(_))) && !is_attached;
        if let Some(id) = id_of(element) {
            let first = element.elements().next();
            let day = element.attribute("date").or_else(|| first?.attribute("start"));
            self.days.extend(day.filter(|_| role.is_none()).map(|day| (id, day)));
            if role == Some(Role::Endnote) {
                self.endnotes.insert(id, fields::words(element));
            }
        }
        if !matches!(role, Some(Role::Endnote | Role::Quote)) {
            let is_attached = is_attached || matches!(role, Some(Role::Schedule(_))) && !parent.is_empty();
            element.elements().for_each(|child| self.visit(&element.name, child, grammar, is_attached));
        }
    }

    fn take_reference(&mut self, parent: &'a str, element: &'a Element, attribute: &str, grammar: &Grammar<'a>) {
        let Some(id) = element.attribute("href").and_then(|href| href.strip_prefix('#')) else { return };
        match (grammar.statuses.find(parent, element), element.attribute(attribute)) {
            (Some(status), _) => _ = self.statuses.insert(id, status),
            // Others say where it applies.
            (None, Some(period)) if period.starts_with("#period") => _ = self.days.insert(id, period),
            _ => {}
        }
    }

    pub fn status_of(&self, element: &Element) -> Option<Status> {
        self.statuses.get(id_of(element)?).copied()
    }

    /// The day that one of these attributes, or a reference to the element, gives it.
    pub fn day_of(&self, element: &Element, attributes: &str) -> Option<String> {
        let own = attributes.split_whitespace().find_map(|name| element.attribute(name));
        let first = own.or_else(|| self.days.get(id_of(element)?).copied());
        let chain = std::iter::successors(first, |reference| self.days.get(reference.strip_prefix('#')?).copied());
        chain.take(MAX_REFERENCES + 1).find_map(day)
    }
}

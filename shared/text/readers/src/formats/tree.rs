//! What `quick-xml` parses, as a tree of bounded size and depth. It never fetches anything.
//!
//! The libraries that build a tree, such as `roxmltree`, take only well-formed XML. Publishers serve a bare `&`,
//! HTML's entities, and entities from a DTD that is not in the file.

use std::collections::HashMap;

use lwd_document::Unreadable;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::corrupt;
use super::limits::{Budget, MAX_DEPTH, MAX_PARTS, too_deep, too_many_parts};

/// Names are without their namespace prefix.
#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Node>,
}

pub(super) enum Node {
    Element(Element),
    Text(String),
}

impl Element {
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(|node| if let Node::Element(element) = node { Some(element) } else { None })
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.elements().filter(move |element| element.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.elements().find(|element| element.name == name)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// All the text inside, in order.
    pub fn text(&self) -> String {
        let text = |node: &Node| match node {
            Node::Element(element) => element.text(),
            Node::Text(text) => text.clone(),
        };
        self.children.iter().map(text).collect()
    }

    /// Whether it has words of its own, between any elements.
    pub fn has_own_text(&self) -> bool {
        self.children.iter().any(|node| matches!(node, Node::Text(text) if !text.trim().is_empty()))
    }

    fn push_text(&mut self, text: &str) {
        match self.children.last_mut() {
            Some(Node::Text(last)) => last.push_str(text),
            _ => self.children.push(Node::Text(text.to_owned())),
        }
    }
}

/// Gives the root element. Processing instructions that have these targets become empty elements.
pub(super) fn parse(source: &str, instructions: &[&str]) -> Result<Element, Unreadable> {
    let mut reader = Reader::from_str(source);
    reader.config_mut().allow_dangling_amp = true;
    reader.config_mut().expand_empty_elements = true;
    let mut entities = Entities::default();
    let mut open: Vec<Element> = Vec::new();
    for _ in 0..3 * MAX_PARTS {
        let event = reader.read_event().map_err(|_| {
            let read = &source.as_bytes()[..(reader.error_position() as usize).min(source.len())];
            corrupt(format!("The XML is not valid at line {}.", read.split(|byte| *byte == b'\n').count()))
        })?;
        let text = match &event {
            Event::Start(_) if open.len() == MAX_DEPTH => return Err(too_deep()),
            Event::Start(tag) => {
                open.push(element(tag, &mut entities)?);
                continue;
            }
            Event::End(_) => match (open.pop(), open.last_mut()) {
                (Some(mut element), Some(parent)) => {
                    // Most hold one text, and room for four would double the size of the tree.
                    element.children.shrink_to_fit();
                    element.attributes.shrink_to_fit();
                    parent.children.push(Node::Element(element));
                    continue;
                }
                (root, _) => return Ok(root.unwrap_or_default()),
            },
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(name) => entities.resolve(&name.xml10_content())?.into(),
            Event::DocType(declarations) => {
                entities.declare(&declarations.xml10_content());
                continue;
            }
            Event::PI(instruction) if instructions.contains(&instruction.target()) => {
                let tag = BytesStart::from_content(&**instruction, instruction.target().len());
                if let Some(parent) = open.last_mut() {
                    parent.children.push(Node::Element(element(&tag, &mut entities)?));
                }
                continue;
            }
            Event::Eof => return Err(corrupt("The XML breaks off before its end.")),
            _ => continue,
        };
        if let Some(parent) = open.last_mut() {
            parent.push_text(&text);
        }
    }
    Err(too_many_parts())
}

fn element(tag: &BytesStart, entities: &mut Entities) -> Result<Element, Unreadable> {
    let mut element = Element { name: tag.local_name().as_ref().to_owned(), ..Element::default() };
    for attribute in tag.attributes().with_checks(false).flatten() {
        let key: &str = attribute.key.as_ref();
        if !key.starts_with("xmlns") && !key.starts_with("xsi:") {
            let value = entities.resolve_all(&attribute.value)?;
            element.attributes.push((attribute.key.local_name().as_ref().to_owned(), value));
        }
    }
    Ok(element)
}

/// A document's own entities are put in once and not looked into, so they cannot multiply.
#[derive(Default)]
struct Entities {
    declared: HashMap<String, String>,
    budget: Budget,
}

impl Entities {
    fn declare(&mut self, declarations: &str) {
        let entity = |declaration: &str| {
            let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
            let quote = rest.trim_start().chars().next().filter(|c| matches!(c, '"' | '\''))?;
            Some((name.to_owned(), rest.split(quote).nth(1)?.to_owned()))
        };
        self.declared.extend(declarations.split("<!ENTITY").skip(1).filter_map(entity));
    }

    fn resolve(&mut self, name: &str) -> Result<String, Unreadable> {
        let name = self.declared.get(name).and_then(|text| text.strip_prefix('&')?.strip_suffix(';')).unwrap_or(name);
        let code = match name.strip_prefix('#') {
            Some(number) => {
                number.strip_prefix(['x', 'X']).map_or(number.parse(), |hex| u32::from_str_radix(hex, 16)).ok()
            }
            None => html5ever::data::NAMED_ENTITIES.get(&format!("{name};")).map(|(code, _)| *code),
        };
        let known = self.declared.get(name).cloned().or_else(|| code.and_then(char::from_u32).map(String::from));
        let text = known.unwrap_or_else(|| format!("&{name};"));
        self.budget.spend(text.len()).map(|()| text)
    }

    fn resolve_all(&mut self, value: &str) -> Result<String, Unreadable> {
        let mut parts = value.split('&');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            match part.split_once(';') {
                Some((name, rest)) => text.extend([&self.resolve(name)?, rest]),
                None => text.extend(["&", part]),
            }
        }
        Ok(text)
    }
}

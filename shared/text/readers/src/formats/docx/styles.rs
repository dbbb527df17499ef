//! What a paragraph takes from its style: its rank as a heading, and its numbering.

use std::collections::HashMap;

use super::property;
use crate::formats::tree::Element;

#[derive(Clone, Copy, Default)]
pub(super) struct Look {
    /// From 0; 9 is body text.
    pub outline: Option<u8>,
    pub list: Option<u32>,
    pub depth: Option<usize>,
}

impl Look {
    fn of(properties: Option<&Element>) -> Look {
        let numbering = properties.and_then(|properties| properties.child("numPr"));
        Look {
            outline: properties.and_then(|properties| property(properties, "outlineLvl")?.parse().ok()),
            list: numbering.and_then(|numbering| property(numbering, "numId")?.parse().ok()),
            depth: numbering.and_then(|numbering| property(numbering, "ilvl")?.parse().ok()),
        }
    }

    fn or(self, base: Look) -> Look {
        Look { outline: self.outline.or(base.outline), list: self.list.or(base.list), depth: self.depth.or(base.depth) }
    }
}

/// Each style's own look, and the style that it is based on.
pub(super) struct Styles(HashMap<String, (Look, Option<String>)>);

/// The rank of a built-in style, whose name is English in every language.
fn outline_by_name(name: &str) -> Option<u8> {
    match name.to_ascii_lowercase().as_str() {
        "title" => Some(0),
        name => name.strip_prefix("heading")?.trim().parse::<u8>().ok()?.checked_sub(1),
    }
}

impl Styles {
    pub fn of(part: &Element) -> Styles {
        let style = |style: &Element| {
            let by_name = Look { outline: property(style, "name").and_then(outline_by_name), ..Look::default() };
            let base = property(style, "basedOn").map(str::to_owned);
            Some((style.attribute("styleId")?.to_owned(), (Look::of(style.child("pPr")).or(by_name), base)))
        };
        Styles(part.all("style").filter_map(style).collect())
    }

    pub fn look(&self, paragraph: &Element) -> Look {
        let properties = paragraph.child("pPr");
        let id = properties.and_then(|properties| property(properties, "pStyle"));
        let chain = std::iter::successors(id.and_then(|id| self.0.get(id)), |(_, base)| self.0.get(base.as_ref()?));
        // Styles can be based on each other in a circle.
        let look = chain.take(10).fold(Look::of(properties), |look, (base, _)| look.or(*base));
        look.or(Look { outline: id.and_then(outline_by_name), ..Look::default() })
    }
}

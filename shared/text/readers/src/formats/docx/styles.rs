//! What a paragraph takes from its style: its rank as a heading, its numbering, and whether it is struck out.

use std::collections::HashMap;

use super::{is_on, property};
use crate::formats::prose::rank_of_style;
use crate::formats::tree::Element;

#[derive(Clone, Copy, Default)]
pub(super) struct Look {
    /// From 0; 9 is body text.
    pub outline: Option<u8>,
    pub list: Option<u32>,
    pub depth: Option<usize>,
    pub struck: Option<bool>,
}

impl Look {
    fn of(properties: Option<&Element>) -> Look {
        let numbering = properties.and_then(|properties| properties.child("numPr"));
        Look {
            outline: properties.and_then(|properties| property(properties, "outlineLvl")?.parse().ok()),
            list: numbering.and_then(|numbering| property(numbering, "numId")?.parse().ok()),
            depth: numbering.and_then(|numbering| property(numbering, "ilvl")?.parse().ok()),
            struck: None,
        }
    }

    fn or(self, base: Look) -> Look {
        Look {
            outline: self.outline.or(base.outline),
            list: self.list.or(base.list),
            depth: self.depth.or(base.depth),
            struck: self.struck.or(base.struck),
        }
    }
}

/// Each style's own look, and the style that it is based on.
pub(super) struct Styles(HashMap<String, (Look, Option<String>)>);

/// `None` if a run's properties do not say.
fn strikes(properties: Option<&Element>) -> Option<bool> {
    let set = ["strike", "dstrike"].into_iter().filter(|name| properties.is_some_and(|it| it.child(name).is_some()));
    set.map(|name| is_on(properties, name)).max()
}

impl Styles {
    pub fn of(part: &Element) -> Styles {
        let style = |style: &Element| {
            let by_name = Look {
                outline: property(style, "name").and_then(rank_of_style),
                struck: strikes(style.child("rPr")),
                ..Look::default()
            };
            let base = property(style, "basedOn").map(str::to_owned);
            Some((style.attribute("styleId")?.to_owned(), (Look::of(style.child("pPr")).or(by_name), base)))
        };
        Styles(part.all("style").filter_map(style).collect())
    }

    pub fn look(&self, paragraph: &Element) -> Look {
        let properties = paragraph.child("pPr");
        let id = properties.and_then(|properties| property(properties, "pStyle"));
        self.over(Look::of(properties), id).or(Look { outline: id.and_then(rank_of_style), ..Look::default() })
    }

    /// `None` if a run leaves it to its paragraph.
    pub fn is_struck(&self, run: &Element) -> Option<bool> {
        let properties = run.child("rPr");
        let id = properties.and_then(|properties| property(properties, "rStyle"));
        self.over(Look { struck: strikes(properties), ..Look::default() }, id).struck
    }

    fn over(&self, own: Look, id: Option<&str>) -> Look {
        let chain = std::iter::successors(id.and_then(|id| self.0.get(id)), |(_, base)| self.0.get(base.as_ref()?));
        // Styles can be based on each other in a circle.
        chain.take(10).fold(own, |look, (base, _)| look.or(*base))
    }
}

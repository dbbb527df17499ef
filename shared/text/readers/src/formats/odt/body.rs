//! Paragraphs, lists and tables, in order.

use std::collections::HashMap;

use lwd_document::{BlockKind, Unreadable};

use super::styles::{OUTLINE, Styles};
use crate::formats::counting::{self, Counts, DEPTHS};
use crate::formats::limits::Blocks;
use crate::formats::prose::{self, TableRow};
use crate::formats::struck::Marked;
use crate::formats::tree::{Element, Node};

#[derive(Default)]
pub(super) struct Reader<'a> {
    pub blocks: Blocks,
    styles: Styles<'a>,
    /// Tracked deletions by their id. Each is taken out where it stood.
    deletions: HashMap<&'a str, &'a Element>,
    /// The deletion that is open, where a writer leaves deleted words in their place.
    open_deletion: Option<&'a str>,
    /// The first counts the headings.
    counts: Vec<Counts>,
    /// Which count a later list goes on with, by the id or the style of the earlier one.
    earlier: HashMap<&'a str, usize>,
    is_margin: bool,
    /// Whether any text that is not bold has been read since the table row began.
    has_light_text: bool,
}

/// Where in a list something stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    style: Option<&'a str>,
    count: usize,
    depth: usize,
}

#[derive(Clone, Copy, Default)]
struct Look {
    is_struck: bool,
    is_deleted: bool,
    is_bold: bool,
}

#[derive(Default)]
struct Runs<'a> {
    words: Marked,
    has_live_field: bool,
    /// Notes, comments and frames, which are read after the paragraph.
    asides: Vec<&'a Element>,
}

fn number_in(element: &Element, name: &str) -> Option<u32> {
    element.attribute(name)?.parse().ok()
}

fn is_set(element: &Element, name: &str) -> bool {
    element.attribute(name) == Some("true")
}

impl<'a> Reader<'a> {
    pub fn new(styles: Styles<'a>, text: &'a Element) -> Self {
        let regions = text.all("tracked-changes").flat_map(Element::elements);
        let deletions = regions.filter_map(|it| Some((it.attribute("id")?, it.child("deletion")?))).collect();
        Reader { styles, deletions, counts: vec![Counts::default()], ..Reader::default() }
    }

    pub fn enter_margins(&mut self, styles: Styles<'a>) {
        (self.styles, self.is_margin) = (styles, true);
    }

    pub fn read(&mut self, parent: &'a Element) -> Result<(), Unreadable> {
        parent.elements().try_for_each(|element| self.element(element))
    }

    fn element(&mut self, element: &'a Element) -> Result<(), Unreadable> {
        match element.name.as_str() {
            "h" if self.styles.list_of(element) != Some("") && !is_set(element, "is-list-header") => {
                let depth = number_in(element, "outline-level").unwrap_or(1).saturating_sub(1) as usize;
                let start = number_in(element, "start-value").filter(|_| is_set(element, "restart-numbering"));
                let number = self.number(Place { style: Some(OUTLINE), count: 0, depth }, start);
                self.paragraph(element, Some(&number))
            }
            "p" | "h" => self.paragraph(element, None),
            "list" => self.list(element, None),
            "numbered-paragraph" => {
                let number = element.child("number").map(Element::text).unwrap_or_default();
                element.all("p").chain(element.all("h")).try_for_each(|it| self.paragraph(it, Some(&number)))
            }
            "table" => self.table(element),
            "change" | "change-start" | "change-end" => {
                let mut runs = Runs::default();
                self.change(element, &mut runs);
                self.blocks.extend(prose::paragraph(&runs.words, None, None, false))
            }
            "tracked-changes" => Ok(()),
            _ if element.attribute("display").is_some_and(|shown| matches!(shown, "none" | "false")) => Ok(()),
            _ => self.read(element),
        }
    }

    fn number(&mut self, place: Place, start: Option<u32>) -> String {
        let levels = place.style.and_then(|style| self.styles.levels(style));
        let Some(levels) = levels.filter(|_| place.depth < DEPTHS) else { return String::new() };
        let counts = &mut self.counts[place.count];
        if let Some(start) = start {
            counts[place.depth] = start.checked_sub(1);
        }
        counting::next(levels, counts, place.depth)
    }

    fn list(&mut self, list: &'a Element, outer: Option<Place<'a>>) -> Result<(), Unreadable> {
        let style = list.attribute("style-name").or(outer.and_then(|outer| outer.style));
        let place = match outer {
            Some(outer) => Place { style, depth: outer.depth + 1, ..outer },
            None => {
                let continued =
                    list.attribute("continue-list").or(style.filter(|_| is_set(list, "continue-numbering")));
                let count = continued.and_then(|name| self.earlier.get(name).copied()).unwrap_or(self.counts.len());
                self.counts.resize(self.counts.len().max(count + 1), Counts::default());
                self.earlier.extend(list.attribute("id").into_iter().chain(style).map(|name| (name, count)));
                Place { style, count, depth: 0 }
            }
        };
        for item in list.elements() {
            // Only an item's first paragraph has the number, and an item that opens with a list is not counted.
            let mut is_first = item.name == "list-item";
            for part in item.elements() {
                match part.name.as_str() {
                    "list" => self.list(part, Some(place))?,
                    "p" | "h" if is_first => {
                        let style = place.style.or_else(|| self.styles.list_of(part));
                        let number = self.number(Place { style, ..place }, number_in(item, "start-value"));
                        self.paragraph(part, Some(&number))?;
                    }
                    "p" | "h" => self.paragraph(part, None)?,
                    _ => {
                        self.element(part)?;
                        continue;
                    }
                }
                is_first = false;
            }
        }
        Ok(())
    }

    fn paragraph(&mut self, paragraph: &'a Element, number: Option<&str>) -> Result<(), Unreadable> {
        let mut runs = Runs::default();
        self.gather(paragraph, Look::default(), &mut runs);
        let rank = match paragraph.name.as_str() {
            "h" => Some(number_in(paragraph, "outline-level").unwrap_or(1).clamp(1, 9) as u8 - 1),
            _ => self.styles.is_title(paragraph).then_some(0),
        };
        self.blocks.extend(prose::paragraph(&runs.words, number, rank, self.is_margin && runs.has_live_field))?;
        for aside in runs.asides {
            let first = self.blocks.list.len();
            self.read(aside)?;
            for block in &mut self.blocks.list[first..] {
                block.main &= aside.name != "annotation";
                block.kind = if aside.name == "note-body" { BlockKind::Footnote } else { block.kind };
            }
        }
        Ok(())
    }

    fn gather(&mut self, parent: &'a Element, mut look: Look, runs: &mut Runs<'a>) {
        let property = |name| self.styles.property(parent, name);
        if property("display") == Some("none") {
            return;
        }
        look.is_struck = property("text-line-through-style").map_or(look.is_struck, |style| style != "none");
        look.is_bold = property("font-weight").map_or(look.is_bold, |weight| weight == "bold");
        for node in &parent.children {
            let element = match node {
                Node::Element(element) => element,
                Node::Text(text) => {
                    self.has_light_text |= !look.is_bold && !text.trim().is_empty();
                    runs.words.push(text, look.is_struck || look.is_deleted || self.open_deletion.is_some());
                    continue;
                }
            };
            match element.name.as_str() {
                "s" | "tab" | "line-break" => runs.words.push(" ", false),
                "page-number" | "page-count" | "print-date" | "print-time" => runs.has_live_field = true,
                "date" | "time" if !is_set(element, "fixed") => runs.has_live_field = true,
                "change" | "change-start" | "change-end" if !look.is_deleted => self.change(element, runs),
                "note" => runs.asides.extend(element.child("note-body")),
                "annotation" | "frame" | "custom-shape" | "rect" | "g" => runs.asides.push(element),
                "number" | "change-info" | "ruby-text" | "hidden-text" => {}
                "p" | "h" => {
                    runs.words.push(" ", false);
                    self.gather(element, look, runs);
                }
                _ => self.gather(element, look, runs),
            }
        }
    }

    fn change(&mut self, mark: &'a Element, runs: &mut Runs<'a>) {
        let id = mark.attribute("change-id").unwrap_or_default();
        if mark.name == "change-end" {
            self.open_deletion.take_if(|open| *open == id);
        } else if let Some(deletion) = self.deletions.remove(id) {
            self.open_deletion = self.open_deletion.or((mark.name == "change-start").then_some(id));
            // Its notes were deleted with it.
            let mut deleted = Runs::default();
            self.gather(deletion, Look { is_deleted: true, ..Look::default() }, &mut deleted);
            let words = deleted.words.plain();
            runs.words.push(words.strip_prefix(' ').unwrap_or(words), true);
        }
    }

    fn table(&mut self, table: &'a Element) -> Result<(), Unreadable> {
        let mut rows = Vec::new();
        self.rows(table, &mut rows)?;
        prose::table(rows, &mut self.blocks)
    }

    fn rows(&mut self, group: &'a Element, rows: &mut Vec<TableRow>) -> Result<(), Unreadable> {
        for source in group.elements() {
            if source.name != "table-row" {
                self.rows(source, rows)?;
                continue;
            }
            let mut row = TableRow { repeats: group.name == "table-header-rows", ..TableRow::default() };
            let mut column = 0usize;
            self.has_light_text = false;
            for cell in source.elements().filter(|cell| cell.name.ends_with("table-cell")) {
                let first = self.blocks.list.len();
                self.read(cell)?;
                row.cells.push((column, self.blocks.list.split_off(first)));
                column += number_in(cell, "number-columns-repeated").unwrap_or(1).clamp(1, 1024) as usize;
            }
            rows.push(TableRow { is_bold: !self.has_light_text, ..row });
        }
        Ok(())
    }
}

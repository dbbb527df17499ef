//! An element's values as cells, whatever their order in the file.

use foldhash::HashMap;
use lwd_document::{Block, Cell, Value, ValueKind, wording};

use super::line::Line;
use super::names::{self, FORMATTING, STRUCK, is_among};
use crate::formats::json::{cell, join};
use crate::formats::tree::{Element, Node};
use crate::one_line;

pub(super) const MAX_METADATA_LINES: usize = 20;
const METADATA_BYTES: usize = 300;
/// Attributes that never say anything of a record.
const PRESENTATION: &str = "style lang space schemalocation";

/// An element's text on one line, with what it marks as deleted set off as a web page's is.
pub(super) fn words(element: &Element) -> String {
    fn gather(element: &Element, is_struck: bool, line: &mut Line) {
        let has_own_text = element.has_own_text();
        for node in &element.children {
            match node {
                Node::Text(text) => line.push(text, is_struck),
                Node::Element(inner) => {
                    let is_block = !has_own_text || inner.children.is_empty() || is_among(names::PROSE, &inner.name);
                    let gap = |line: &mut Line| (is_block && !is_among(FORMATTING, &inner.name)).then(|| line.gap());
                    gap(line);
                    gather(inner, is_struck || is_among(STRUCK, &inner.name), line);
                    gap(line);
                }
            }
        }
    }
    if let [Node::Text(text)] = element.children.as_slice() {
        return one_line(text);
    }
    let mut line = Line::default();
    gather(element, false, &mut line);
    line.take()
}

pub(super) fn attributes(element: &Element) -> Vec<Cell> {
    kept_attributes(element).map(|(name, value)| cell(&join("", name), value)).collect()
}

fn kept_attributes(element: &Element) -> impl Iterator<Item = (&str, String)> {
    let mut kept: Vec<_> = element.attributes.iter().filter(|(name, _)| !is_among(PRESENTATION, name)).collect();
    kept.sort();
    kept.into_iter().map(|(name, value)| (name.as_str(), one_line(value))).filter(|(_, value)| !value.is_empty())
}

/// The paths in a list of records, each spelled once however many values have it.
#[derive(Default)]
pub(super) struct Columns<'a> {
    places: HashMap<(Option<usize>, &'a str, bool), usize>,
    paths: Vec<String>,
}

/// A value with its column. That of a record's own text is none.
type Field = (Option<usize>, String);

impl<'a> Columns<'a> {
    /// One cell for each path in a record. Repeated values share one, in an order that is not the file's.
    pub fn cells(&mut self, record: &'a Element) -> Vec<Cell> {
        let (mut cells, mut places) = (Vec::<Cell>::new(), HashMap::default());
        for (column, value) in self.fields(None, record) {
            let column = column.unwrap_or_else(|| self.below(None, &record.name, false));
            let place = *places.entry(column).or_insert(cells.len());
            match cells.get_mut(place) {
                Some(cell) => cell.text.extend(["; ", &value]),
                None => cells.push(cell(&self.paths[column], value)),
            }
        }
        cells
    }

    fn below(&mut self, above: Option<usize>, name: &'a str, is_other: bool) -> usize {
        *self.places.entry((above, name, is_other)).or_insert_with(|| {
            let path = join(above.map_or("", |above| &self.paths[above]), name);
            self.paths.push(if is_other { format!("{path} (other)") } else { path });
            self.paths.len() - 1
        })
    }

    fn fields(&mut self, column: Option<usize>, element: &'a Element) -> Vec<Field> {
        let attributes = kept_attributes(element).map(|(name, value)| (Some(self.below(column, name, false)), value));
        let mut fields: Vec<Field> = attributes.collect();
        let is_formatted = |it: &Element| is_among(FORMATTING, &it.name) && it.attributes.is_empty();
        let is_alone = column.is_some() && element.elements().count() == 1;
        if element.has_own_text() || is_alone && element.elements().all(is_formatted) {
            fields.extend(Some((column, words(element))).filter(|(_, text)| !text.is_empty()));
            return fields;
        }
        for group in groups(element.elements()) {
            // The name that a record goes by has columns of its own, apart from its aliases.
            let has_primary = group.len() > 1 && group.iter().any(|member| is_primary(member));
            let member = |member: &&'a Element| {
                let is_other = has_primary && !is_primary(member);
                let column = self.below(column, &member.name, is_other);
                (is_other, self.fields(Some(column), member))
            };
            let mut members: Vec<_> = group.iter().map(member).collect();
            // Members are sorted whole, so that the parts of one address have the same place in their cells.
            if !is_among("p para", &group[0].name) {
                members.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| self.spelled(&a.1).cmp(self.spelled(&b.1))));
            }
            fields.extend(members.into_iter().flat_map(|(_, fields)| fields));
        }
        fields
    }

    fn spelled<'b>(&'b self, fields: &'b [Field]) -> impl Iterator<Item = (Option<&'b String>, &'b String)> {
        fields.iter().map(|(column, value)| (column.map(|column| &self.paths[column]), value))
    }
}

/// The cells of an element that is not one of a list.
pub(super) fn of(element: &Element) -> Vec<Cell> {
    Columns::default().cells(element)
}

fn is_primary(element: &Element) -> bool {
    let says_so = |value: &str| value.trim_start().get(..7).is_some_and(|start| start.eq_ignore_ascii_case("primary"));
    let is_leaf_that_says_so = |it: &Element| matches!(it.children.as_slice(), [Node::Text(text)] if says_so(text));
    element.attributes.iter().any(|(name, value)| says_so(value) || is_among("primary main", name) && value == "true")
        || element.elements().any(is_leaf_that_says_so)
}

/// Elements by their name, in the order in which the names first appear.
pub(super) fn groups<'a>(elements: impl Iterator<Item = &'a Element>) -> Vec<Vec<&'a Element>> {
    let (mut places, mut groups) = (HashMap::default(), Vec::<Vec<&Element>>::new());
    for element in elements {
        let place = *places.entry(&element.name).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(element);
    }
    groups
}

/// `YYYY-MM-DD`, from that or from `YYYYMMDD`, with or without a time.
pub(super) fn day(text: &str) -> Option<String> {
    let is_packed = matches!(text.len(), 8 | 14) && text.bytes().all(|byte| byte.is_ascii_digit());
    let day =
        if is_packed { format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..8]) } else { text.get(..10)?.into() };
    let is_whole = is_packed || text.len() == 10 || text[10..].starts_with(['T', 'Z', '+']);
    (is_whole && matches!(Value::parse(&day, None), Value::Date { date, .. } if date == day)).then_some(day)
}

pub(super) fn is_day(value: &str) -> bool {
    day(value).is_some() || Value::parse(value, None).kind() == ValueKind::Date
}

pub(super) fn said(name: &str, value: &str) -> String {
    wording::opening(&format!("{name}: {value}"), METADATA_BYTES)
}

/// A header's fields as lines of metadata. One that says whether the text is in force stays main text.
pub(super) fn metadata(header: &Element) -> Vec<Block> {
    let (mut lines, mut main) = (Vec::new(), Vec::new());
    for field in of(header) {
        let name = field.header.as_deref().and_then(|path| path.rsplit(" › ").next()).unwrap_or_default();
        if names::is_about_force(name) {
            main.push(Block::row(vec![cell(name, field.text)]));
        } else if lines.len() < MAX_METADATA_LINES {
            lines.push(Block::metadata(said(name, &field.text)));
        }
    }
    lines.append(&mut main);
    lines
}

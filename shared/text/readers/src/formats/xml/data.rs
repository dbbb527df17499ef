//! XML that holds data: a row for each record, and a line for each value that belongs to none.

use lwd_document::{Block, BlockKind, Cell, Document, Format, Unit, Unreadable};

use super::fields::{self, Columns};
use super::names::{self, PROSE, is_among};
use crate::formats::json::{cell, join};
use crate::formats::limits::Blocks;
use crate::formats::tree::Element;
use crate::units::heads;

/// A value longer than this, outside a record, is prose.
const MAX_FIELD_BYTES: usize = 200;
/// Elements that each hold this many records on average, and little else, are groups of records.
const GROUP_RECORDS: usize = 8;
const GROUP_FIELDS: usize = 4;

/// Records, and what is said of them all.
struct Group<'a> {
    shared: Vec<Cell>,
    records: Vec<&'a Element>,
}

enum Part<'a> {
    List(Vec<Group<'a>>),
    /// An element with no list in it, or the attributes of one that has, and its path.
    Other {
        path: String,
        element: &'a Element,
        is_whole: bool,
    },
}

pub(super) fn read(root: &Element) -> Result<Document, Unreadable> {
    let mut parts = Vec::new();
    divide("", root, &mut parts);
    let lists = parts.iter().filter(|part| matches!(part, Part::List(_))).count();
    let is_register = lists > 0 || root.elements().any(is_emptied_list);
    let (mut document, mut blocks) = (Document::new(Format::Xml, Vec::new()), Blocks::default());
    for part in &parts {
        match part {
            Part::List(groups) => {
                let name = groups.iter().find_map(|group| group.records.first()).filter(|_| lists > 1);
                blocks.extend(name.map(|record| Block::heading(1, join("", &record.name))))?;
                let (start, mut columns) = (blocks.list.len(), Columns::default());
                for Group { shared, records } in groups {
                    for record in records {
                        blocks.push(Block::row(columns.cells(record).into_iter().chain(shared.clone()).collect()))?;
                    }
                }
                mark_names(&mut blocks.list[start..], &mut document);
            }
            Part::Other { path, element, is_whole: false } => {
                values(path, fields::attributes(element), is_register, path.is_empty(), &mut blocks)?;
            }
            Part::Other { path, element, .. } => other(path, element, is_register, &mut blocks)?,
        }
    }
    Ok(Document { blocks: blocks.list, ..document })
}

/// Records that are each only a name have no columns, and are rows all the same.
fn mark_names(records: &mut [Block], document: &mut Document) {
    let is_name = |it: &Block| it.cells.len() == 1 && heads::is_title(it.cells[0].text.trim_end_matches('.'));
    if records.iter().all(is_name) && records.iter().any(|it| it.cells[0].text.starts_with(char::is_alphabetic)) {
        for block in records {
            block.unit = Some(document.add_unit(Unit { title: Some(block.cells[0].text.clone()), ..Unit::row(None) }));
        }
    }
}

fn is_emptied_list(element: &Element) -> bool {
    element.elements().next().is_none() && !element.has_own_text() && element.name.ends_with(['s', 'S'])
}

fn is_text(element: &Element) -> bool {
    element.has_own_text() && (is_among(PROSE, &element.name) || element.elements().next().is_some())
}

/// A list stays one when a single record is left in it, if its name shows that: `ENTITIES`, `sdnList`.
fn is_list(parent: &Element, members: &[&Element]) -> bool {
    let (outer, inner) = (parent.name.to_lowercase(), members[0].name.to_lowercase());
    let stem = inner.strip_suffix("entry").unwrap_or(&inner).trim_end_matches('y');
    let is_named_so = outer.strip_prefix(stem).is_some_and(|end| is_among("s es ies list", end));
    let is_record = |member: &&Element| !is_text(member) && (members.len() > 1 || !member.has_own_text());
    (members.len() > 1 || is_named_so) && members.iter().any(is_record)
}

/// Whether it found a list.
fn divide<'a>(path: &str, element: &'a Element, parts: &mut Vec<Part<'a>>) -> bool {
    let (start, mut has_list) = (parts.len(), false);
    if !element.has_own_text() && (path.is_empty() || !names::is_header(&element.name)) {
        parts.push(Part::Other { path: path.to_owned(), element, is_whole: false });
        let mut lists = fields::groups(element.elements());
        lists.retain(|members| is_list(element, members));
        let listed: foldhash::HashSet<_> = lists.iter().map(|members| &members[0].name).collect();
        for child in element.elements().filter(|child| !listed.contains(&child.name)) {
            has_list |= divide(&join(path, &child.name), child, parts);
        }
        has_list |= !lists.is_empty();
        parts.extend(lists.iter().map(|members| Part::List(records(members))));
    }
    if !has_list && (!path.is_empty() || element.has_own_text()) {
        parts.truncate(start);
        parts.push(Part::Other { path: path.to_owned(), element, is_whole: true });
    }
    has_list
}

/// The members of a list, or, if they are groups such as countries or programmes, the records in them.
fn records<'a>(members: &[&'a Element]) -> Vec<Group<'a>> {
    let inner = |group: &'a Element| {
        let held: Vec<_> = group.elements().filter(|child| !is_field(child)).collect();
        let held = match held[..] {
            [list] if list.attributes.is_empty() && !list.elements().any(is_field) => list.elements().collect(),
            _ => held,
        };
        let is_group = held.iter().all(|record| record.name == held[0].name)
            && group.attributes.len() + group.elements().filter(|child| is_field(child)).count() <= GROUP_FIELDS;
        is_group.then(|| Group { shared: own_fields(group), records: held })
    };
    let groups = members.iter().map(|group| inner(group)).collect::<Option<Vec<_>>>();
    let are_full = |groups: &Vec<Group>| {
        groups.iter().map(|group| group.records.len()).sum::<usize>() >= GROUP_RECORDS * groups.len().max(2)
    };
    groups.filter(are_full).unwrap_or_else(|| vec![Group { shared: Vec::new(), records: members.to_vec() }])
}

fn is_field(element: &Element) -> bool {
    element.has_own_text() || element.elements().next().is_none() && element.attributes.len() < 2
}

/// What a group says of all its records.
fn own_fields(group: &Element) -> Vec<Cell> {
    let mut cells = fields::attributes(group);
    cells.extend(group.elements().filter(|child| is_field(child)).flat_map(fields::of));
    cells.retain(|it| !names::is_about_the_file(&it.column()));
    cells.into_iter().map(|it| cell(&join(&group.name, &it.column()), it.text)).collect()
}

fn other(path: &str, element: &Element, is_register: bool, blocks: &mut Blocks) -> Result<(), Unreadable> {
    if element.has_own_text() {
        let text = fields::words(element);
        if names::is_heading(&element.name) && !is_register {
            return blocks.push(Block::heading(1, text));
        }
        let is_prose = is_text(element) || text.len() > MAX_FIELD_BYTES;
        let mut attributes = fields::attributes(element);
        // In prose an id only serves links, and is often made afresh for each edition.
        attributes.retain(|it| !is_prose || !is_among("id eid guid class align", &it.column()));
        values(path, attributes, is_register, false, blocks)?;
        if is_prose {
            return blocks.push(Block::new(BlockKind::Paragraph, text));
        }
        return values("", vec![cell(path, text)], is_register, false, blocks);
    }
    if is_register && names::is_header(&element.name) {
        return blocks.extend(fields::metadata(element));
    }
    values(path, fields::attributes(element), is_register, false, blocks)?;
    element.elements().try_for_each(|child| other(&join(path, &child.name), child, is_register, blocks))
}

/// A line for each value. Beside a register, one that says when or how the file was made is metadata.
fn values(path: &str, cells: Vec<Cell>, is_register: bool, is_root: bool, out: &mut Blocks) -> Result<(), Unreadable> {
    cells.into_iter().try_for_each(|value| {
        let path = join(path, &value.column());
        let name = path.rsplit(" › ").next().unwrap_or_default();
        let is_said_of_it = || is_root || names::is_about_the_file(name) || fields::is_day(&value.text);
        let is_stamp = names::is_day_of_the_file(name) && value.text.contains(':') && fields::is_day(&value.text);
        let is_law = names::is_date_of_effect(name) || names::is_about_force(name);
        out.push(match (is_stamp || is_register && is_said_of_it()) && !is_law {
            true => Block::metadata(fields::said(name, &value.text)),
            false => Block::row(vec![cell(&path, value.text)]),
        })
    })
}

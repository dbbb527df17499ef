//! The tables of legal texts, in the manner of HTML, of CALS, or of their own.

use lwd_document::{Block, BlockKind, Cell, wording};

use super::dialect::Role;
use super::names::is_among;
use super::walk::{Done, Place, Walker};
use crate::formats::tree::Element;

const ROWS: &str = "row tr tablerow tableheaderrow boxhd header";
/// Rows that name the columns, what holds such rows, and their cells.
const HEADERS: &str = "thead boxhd header tableheaderrow th";
const MAX_COLUMNS: usize = 200;
/// A header is repeated in every row, and so is a cell that spans rows.
const REPEATED_BYTES: usize = 120;

#[derive(Default)]
struct Grid<'a> {
    headers: Vec<String>,
    is_after_header: bool,
    /// The names that CALS gives the columns.
    names: Vec<&'a str>,
    /// For each column, a cell from above, and how many more rows it reaches down.
    hanging: Vec<(String, usize)>,
}

impl<'a> Walker<'a> {
    pub fn table(&mut self, table: &'a Element, place: Place<'a>) -> Done {
        self.finish()?;
        self.rows(table, &mut Grid::default(), Place { is_in_line: false, ..place })
    }

    fn rows(&mut self, group: &'a Element, grid: &mut Grid<'a>, place: Place<'a>) -> Done {
        if group.has_own_text() {
            let words = self.words(group, place)?;
            return self.add(Block::new(BlockKind::Paragraph, words));
        }
        let place = Place { parent: &group.name, ..place };
        for child in group.elements() {
            if is_among(ROWS, &child.name) && !child.has_own_text() {
                self.row(child, grid, place)?;
            } else if child.name == "colspec" && grid.names.len() < MAX_COLUMNS {
                grid.names.push(child.attribute("colname").unwrap_or_default());
            } else if self.grammar.role(&group.name, child).is_none() || holds_rows(child) {
                self.rows(child, grid, place)?;
            } else {
                self.element(child, place)?;
            }
        }
        Ok(())
    }

    fn row(&mut self, row: &'a Element, grid: &mut Grid<'a>, place: Place<'a>) -> Done {
        let status = self.grammar.statuses.find(place.parent, row).unwrap_or(place.status);
        let is_marked = |it: &Element| is_among(HEADERS, &it.name) || it.attribute("TYPE") == Some("HEADER");
        let is_header = is_among(HEADERS, place.parent) || is_marked(row) || row.elements().all(is_marked);
        let mut texts: Vec<_> = grid.hanging.iter().map(|(text, rows)| (*rows > 0).then(|| text.clone())).collect();
        grid.hanging.iter_mut().for_each(|(_, rows)| *rows = rows.saturating_sub(1));
        let (mut column, mut cells) = (0, 0);
        for cell in row.elements().filter(|cell| self.grammar.role(&row.name, cell) != Some(Role::Hidden)) {
            let text = self.words(cell, Place { status, ..place })?;
            let (start, width, height) = grid.extent(cell);
            column = start.unwrap_or(column).max(column);
            column += texts.iter().skip(column).take_while(|taken| taken.is_some()).count();
            texts.resize(texts.len().max(column + width), None);
            let repeated = wording::opening(&text, REPEATED_BYTES);
            texts[column..column + width].fill(Some(if is_header { repeated.clone() } else { String::new() }));
            if height > 1 && column + width <= MAX_COLUMNS {
                grid.hanging.resize(grid.hanging.len().max(column + width), Default::default());
                grid.hanging[column..column + width].fill((String::new(), height - 1));
                grid.hanging[column].0 = repeated;
            }
            texts[column] = Some(text);
            (column, cells) = (column + width, cells + 1);
        }
        let texts: Vec<String> = texts.into_iter().map(Option::unwrap_or_default).collect();
        if cells == 0 {
            return Ok(());
        }
        let is_banner = cells == 1 && texts.iter().skip(1).all(|text| text.is_empty() || *text == texts[0]);
        let block = if is_banner {
            Block::new(BlockKind::Paragraph, &texts[0])
        } else if is_header {
            grid.take_headers(&texts);
            Block {
                kind: BlockKind::TableHeader,
                ..Block::row(texts.into_iter().map(|it| Cell::new(None, it)).collect())
            }
        } else {
            let header = |column: usize| grid.headers.get(column).filter(|header| !header.is_empty()).cloned();
            Block::row(texts.into_iter().enumerate().map(|(column, text)| Cell::new(header(column), text)).collect())
        };
        grid.is_after_header = is_header && !is_banner;
        self.add(block)
    }
}

fn holds_rows(element: &Element) -> bool {
    element.elements().any(|child| is_among(ROWS, &child.name) || is_among("tbody", &child.name))
}

impl Grid<'_> {
    /// A cell's column where it says, its width and its height.
    fn extent(&self, cell: &Element) -> (Option<usize>, usize, usize) {
        let count = |name: &str| {
            let value = cell.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
            value.and_then(|(_, value)| value.parse::<usize>().ok())
        };
        let named = |name| self.names.iter().position(|known| Some(*known) == cell.attribute(name));
        let start = named("namest").or(named("colname")).or(count("col").and_then(|column| column.checked_sub(1)));
        let between = || Some(named("nameend")?.checked_sub(start?)? + 1);
        let width = count("colspan").or_else(between).unwrap_or(1).clamp(1, 30);
        let height = count("rowspan").or(count("morerows").map(|more| more.saturating_add(1))).unwrap_or(1);
        (start.filter(|start| *start < MAX_COLUMNS), width, height)
    }

    /// Header rows that follow each other stack; a later one starts afresh.
    fn take_headers(&mut self, texts: &[String]) {
        if !self.is_after_header {
            self.headers.clear();
        }
        self.headers.resize(self.headers.len().max(texts.len()).min(MAX_COLUMNS), String::new());
        for (header, text) in self.headers.iter_mut().zip(texts) {
            if !header.ends_with(text.as_str()) && header.len() < REPEATED_BYTES {
                header.extend([if header.is_empty() { "" } else { " / " }, &wording::opening(text, REPEATED_BYTES)]);
            }
        }
    }
}

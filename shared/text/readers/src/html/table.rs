//! Tables of data: each row becomes one block that carries its columns' headers.

use ego_tree::{NodeId, NodeRef};
use foldhash::HashSet;
use lwd_document::{Block, BlockKind, Cell};
use scraper::Node;
use scraper::node::Element as Tag;

use super::page::{Line, Tally, attribute};

const MAX_COLUMNS: usize = 1000;
/// A header is repeated in every row. The header row itself keeps the whole text.
const MAX_HEADER_BYTES: usize = 120;
/// With no header cell in the table, a cell with more text than this holds a page, not a value.
const MAX_PLAIN_CELL_BYTES: usize = 1000;

/// Whether a table holds data, as opposed to laying a page out or having a part of a row selected.
pub(super) fn holds_data(table: NodeRef<Node>, selected: &HashSet<NodeId>) -> bool {
    let role = table.value().as_element().and_then(|tag| attribute(tag, "role"));
    let (mut has_header, mut has_page_parts, mut has_columns) = (false, false, false);
    let (mut cells_in_row, mut cell_bytes) = (0, 0);
    for node in table.descendants().skip(1) {
        let tag = match node.value() {
            Node::Element(tag) => tag,
            Node::Text(text) => {
                cell_bytes += text.trim().len();
                has_page_parts |= cell_bytes > MAX_PLAIN_CELL_BYTES;
                continue;
            }
            _ => continue,
        };
        match tag.name() {
            "table" | "main" | "nav" | "h1" => return false,
            "tr" => cells_in_row = 0,
            "thead" | "tbody" | "tfoot" => {}
            _ if !selected.is_empty() && selected.contains(&node.id()) => return false,
            name @ ("td" | "th") => {
                (cells_in_row, cell_bytes) = (cells_in_row + 1, 0);
                has_columns |= cells_in_row > 1;
                has_header |= name == "th";
            }
            "h2" | "form" => has_page_parts = true,
            _ => {}
        }
    }
    has_columns && (has_header || !(has_page_parts || matches!(role, Some("presentation" | "none"))))
}

/// A table being read, row by row.
#[derive(Default)]
pub(super) struct Table {
    headers: Vec<String>,
    /// For each column, a cell from above that reaches down, and for how many more rows.
    hanging: Vec<Option<(Slot, usize)>>,
    row: Vec<(Slot, usize)>,
    tally: Tally,
    has_plain_cell: bool,
    rows: usize,
    after_header: bool,
}

#[derive(Clone)]
struct Slot {
    text: String,
    columns: usize,
}

impl Table {
    pub fn add_cell(&mut self, tag: &Tag, text: String, tally: Tally) {
        let span = |name| attribute(tag, name).and_then(|value| value.trim().parse::<usize>().ok());
        let rows = span("rowspan").map_or(1, |rows| if rows == 0 { usize::MAX } else { rows });
        self.has_plain_cell |= tag.name() == "td" && !text.is_empty();
        self.tally += tally;
        self.row.push((Slot { text, columns: span("colspan").unwrap_or(1).clamp(1, MAX_COLUMNS) }, rows));
    }

    /// A cell does not reach beyond its `<thead>` or `<tbody>`.
    pub fn end_group(&mut self) {
        self.hanging.clear();
    }

    /// Ends a row. Also gives the work that it took, which spans can make far larger than its markup.
    pub fn end_row(&mut self, owner: usize, in_head: bool) -> (Option<Line>, usize) {
        let tally = std::mem::take(&mut self.tally);
        let only_headers = !std::mem::take(&mut self.has_plain_cell);
        let slots = self.place();
        let mut work = self.hanging.len() + slots.len();
        let filled = slots.iter().filter(|(_, slot)| !slot.text.is_empty()).count();
        if filled == 0 {
            return (None, work);
        }
        // Word processors mark a header row only by setting it in bold.
        let has_figure = || slots.iter().any(|(_, slot)| slot.text.contains(|c: char| c.is_ascii_digit()));
        let looks_like_header = self.rows == 0 && tally.bold == tally.all && !has_figure();
        let is_banner = slots.len() == 1;
        let is_header =
            !is_banner && (in_head || looks_like_header || (only_headers && (filled > 1 || self.rows == 0)));
        let block = if is_banner {
            Block::new(BlockKind::Paragraph, slots.into_iter().map(|(_, slot)| slot.text).collect::<String>())
        } else if is_header {
            work += self.take_headers(&slots);
            let cells = slots.into_iter().filter(|(_, slot)| !slot.text.is_empty());
            let row = Block::row(cells.map(|(_, slot)| Cell::new(None, slot.text)).collect());
            Block { kind: BlockKind::TableHeader, ..row }
        } else {
            let cell = |(column, slot): (usize, Slot)| Cell::new(self.header(column, slot.columns), slot.text);
            Block::row(slots.into_iter().map(cell).collect())
        };
        self.rows += usize::from(!is_banner);
        self.after_header = is_header;
        work += block.text.len();
        (Some(Line { block, owner, tally }), work)
    }

    /// Gives each of the row's cells its column, between those that hang down from above.
    fn place(&mut self) -> Vec<(usize, Slot)> {
        let mut own = std::mem::take(&mut self.row).into_iter();
        let (mut slots, mut column) = (Vec::with_capacity(own.len()), 0);
        while own.len() > 0 || column < self.hanging.len() {
            let above = self.hanging.get_mut(column).and_then(Option::take);
            let Some((slot, rows)) = above.or_else(|| own.next()) else {
                column += 1;
                continue;
            };
            if rows > 1 && column < MAX_COLUMNS {
                self.hanging.resize(self.hanging.len().max(column + 1), None);
                self.hanging[column] = Some((slot.clone(), rows - 1));
            }
            let width = slot.columns;
            slots.push((column, slot));
            column += width;
        }
        slots
    }

    /// Header rows that follow each other stack ("Fee / Adult"); a later one starts afresh.
    fn take_headers(&mut self, slots: &[(usize, Slot)]) -> usize {
        if !self.after_header {
            self.headers.clear();
        }
        let width = slots.last().map_or(0, |(column, slot)| column + slot.columns).min(MAX_COLUMNS);
        self.headers.resize(self.headers.len().max(width), String::new());
        for (column, slot) in slots.iter().filter(|(_, slot)| !slot.text.is_empty()) {
            let text = slot.text[..slot.text.floor_char_boundary(MAX_HEADER_BYTES)].trim_end();
            for header in self.headers.iter_mut().skip(*column).take(slot.columns) {
                if header != text && header.len() < MAX_HEADER_BYTES {
                    header.push_str(if header.is_empty() { "" } else { " / " });
                    header.push_str(text);
                }
            }
        }
        width
    }

    fn header(&self, column: usize, columns: usize) -> Option<String> {
        let first = self.headers.get(column).filter(|header| !header.is_empty())?;
        let last = &self.headers[(column + columns).min(self.headers.len()) - 1];
        Some(if last == first || last.is_empty() { first.clone() } else { format!("{first} – {last}") })
    }
}

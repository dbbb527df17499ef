//! Finding a sheet's headings and its column of addresses, under whatever title rows it has.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use lwd_readers::{Sheet, SheetCell, SheetRow, one_line};

use crate::imports::read::{
    address::{bare, has_scheme, is_address, is_plainly_address, without_credentials},
    columns::Column,
};

/// How far down the headings are looked for.
const TOP_ROWS: usize = 50;

pub(super) struct Layout<'a> {
    pub header: Option<&'a SheetRow>,
    /// The rows under the headings.
    pub body: &'a [SheetRow],
    pub address: usize,
    /// The other columns that are read, in the order to apply them.
    pub columns: Vec<(usize, Column)>,
    pub notes: Vec<String>,
}

/// A link can be left over from before its cell was edited, so an address that is written out wins.
pub(super) fn address_in(cell: &SheetCell) -> &str {
    let is_cut_short = cell.text.ends_with('…') || cell.text.ends_with("...");
    let is_written = has_scheme(&bare(&cell.text)) && !is_cut_short;
    cell.link.as_deref().filter(|link| has_scheme(link) && !is_written).unwrap_or(&cell.text)
}

/// 2 for a cell that is an address beyond doubt, and 1 for one that may be.
fn likeness(cell: &SheetCell) -> usize {
    let (text, _) = without_credentials(&bare(address_in(cell)));
    usize::from(is_address(&text)) + usize::from(is_plainly_address(&text))
}

pub(super) fn has_address(row: &SheetRow, column: usize) -> bool {
    row.cells.get(&column).is_some_and(|cell| likeness(cell) > 0)
}

fn headed(row: &SheetRow) -> Vec<(usize, Column)> {
    row.cells.iter().filter_map(|(index, cell)| Some((*index, Column::headed(&cell.text)?))).collect()
}

/// The row near the top with the most headings that are known.
pub(super) fn header_at(sheet: &Sheet) -> Option<usize> {
    let mut best = (0, None);
    let mut is_past_addresses = false;
    for (at, row) in sheet.rows.iter().enumerate().take(TOP_ROWS) {
        let known = headed(row);
        if row.cells.values().any(|cell| likeness(cell) == 2) {
            is_past_addresses = true;
        } else if known.len() > best.0 && (!is_past_addresses || known.iter().any(|it| it.1 == Column::Address)) {
            best = (known.len(), Some(at));
        }
    }
    best.1
}

/// The column that holds the most addresses, among those that `is_wanted`. The leftmost wins a tie.
pub(super) fn fullest(rows: &[SheetRow], is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
    let mut scores = BTreeMap::<usize, usize>::new();
    for (index, cell) in rows.iter().flat_map(|row| &row.cells).filter(|(index, _)| is_wanted(**index)) {
        *scores.entry(*index).or_default() += likeness(cell);
    }
    scores.into_iter().rev().filter(|(_, score)| *score > 0).max_by_key(|(_, score)| *score).map(|(index, _)| index)
}

/// "A", "B", ... "AA".
fn letter(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.to_string() } else { format!("{}{last}", letter(index / 26 - 1)) }
}

impl<'a> Layout<'a> {
    /// `None` for a sheet with no addresses.
    pub(super) fn of(sheet: &'a Sheet) -> Option<Self> {
        let mut layout = match header_at(sheet) {
            Some(at) => Self::under(&sheet.rows[at], &sheet.rows[at + 1..])?,
            None => Self::guessed(&sheet.rows)?,
        };
        let skipped = &sheet.rows[..sheet.rows.len() - layout.body.len()];
        for row in skipped.iter().filter(|row| row.cells.values().any(|cell| likeness(cell) == 2)) {
            layout
                .notes
                .push(format!("Row {} holds an address, but is above the headings and is not read.", row.number));
        }
        let is_read = |index: &usize| *index == layout.address || layout.columns.iter().any(|it| it.0 == *index);
        let filled: BTreeSet<_> = layout.body.iter().flat_map(|row| row.cells.keys()).collect();
        let unread: Vec<_> = filled.into_iter().filter(|index| !is_read(index)).map(|it| layout.title(*it)).collect();
        if !unread.is_empty() {
            layout.notes.push(format!("These columns are not read: {}.", unread.join(", ")));
        }
        layout.columns.sort_by(|a, b| a.1.partial_cmp(&b.1).unwrap_or(std::cmp::Ordering::Equal));
        Some(layout)
    }

    /// A column's heading, or else its letter.
    pub(super) fn title(&self, index: usize) -> String {
        self.header.and_then(|row| row.cells.get(&index)).map_or_else(|| letter(index), |cell| one_line(&cell.text))
    }

    fn under(header: &'a SheetRow, body: &'a [SheetRow]) -> Option<Self> {
        let mut columns = headed(header);
        let headed_as = |wanted| columns.iter().filter(move |it| it.1 == wanted).map(|it| it.0);
        let named: HashSet<_> = headed_as(Column::Address).collect();
        // An export may hold nothing but jurisdictions.
        let is_export = headed_as(Column::RowType).next().is_some();
        let address = (fullest(body, |index| named.contains(&index)))
            .or_else(|| headed_as(Column::Address).next().filter(|_| is_export))
            .or_else(|| fullest(body, |_| true))?;
        columns.retain(|(index, column)| *index != address && *column != Column::Address);
        // A source has one name, so a second column of names would be dropped unseen.
        let name =
            [Column::Name, Column::Label].iter().find_map(|kind| columns.iter().find(|it| it.1 == *kind)).copied();
        columns.retain(|it| !matches!(it.1, Column::Name | Column::Label) || Some(*it) == name);
        Some(Self { header: Some(header), body, address, columns, notes: Vec::new() })
    }

    /// With no heading that is known: a column of words is the names if they differ, and jurisdictions if they repeat.
    fn guessed(rows: &'a [SheetRow]) -> Option<Self> {
        let address = fullest(rows, |_| true)?;
        let (above, body) = rows.split_at(rows.iter().position(|row| has_address(row, address))?);
        let mut layout = Self { header: above.last(), body, address, columns: Vec::new(), notes: Vec::new() };
        layout
            .notes
            .extend(above.last().map(|row| format!("Nothing above row {} is read as a source.", row.number + 1)));
        for index in body[0].cells.keys().filter(|index| **index != address) {
            let cells: Vec<_> = body.iter().filter_map(|row| row.cells.get(index)).collect();
            let is_words =
                cells.iter().all(|cell| cell.text.chars().any(char::is_alphabetic) && !has_scheme(&cell.text));
            let repeats = cells.iter().map(|cell| &cell.text).collect::<HashSet<_>>().len() < cells.len();
            let (column, meaning) = if repeats { (Column::Place, "jurisdictions") } else { (Column::Name, "names") };
            if is_words && layout.columns.iter().all(|it| it.1 != column) {
                layout.columns.push((*index, column));
                layout.notes.push(format!(
                    "Column {} is taken as {meaning}. To say otherwise, head the columns Address, Name and Jurisdiction.",
                    letter(*index)
                ));
            }
        }
        Some(layout)
    }
}

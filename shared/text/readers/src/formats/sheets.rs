//! Spreadsheets cell by cell, for callers that want the grid and not its text.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use calamine::{DataRef, Reader, SheetType, SheetVisible};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use lwd_document::Unreadable;

use super::archive::damaged;
use super::limits::{Budget, too_large};
use super::{corrupt, csv, xlsx};
use crate::encoding;

const MOST_CELLS: usize = 1_000_000;

/// One sheet of a workbook, or a whole delimited file.
#[derive(Debug, Default)]
pub struct Sheet {
    /// `None` for delimited text.
    pub name: Option<String>,
    /// Whether the workbook hides it.
    pub hidden: bool,
    /// Those that are not empty.
    pub rows: Vec<SheetRow>,
}

/// A row that is not empty.
#[derive(Debug, Default)]
pub struct SheetRow {
    /// As a spreadsheet shows it, from 1.
    pub number: usize,
    /// Those that are not empty, by their column from 0.
    pub cells: BTreeMap<usize, SheetCell>,
    /// In delimited text, the row as it is written.
    pub written: Option<String>,
}

/// What a cell holds.
#[derive(Debug, Default)]
pub struct SheetCell {
    /// Trimmed, with its line breaks. A formula that was never calculated is given as written.
    pub text: String,
    /// Where it leads, if it is a hyperlink.
    pub link: Option<String>,
}

/// A text file's text, with the name of its legacy encoding if that had to be guessed. `forced` is a label to use.
pub fn decode_file<'a>(bytes: &'a [u8], forced: Option<&str>) -> (Cow<'a, str>, Option<&'static str>) {
    let forced = forced.and_then(encoding::labelled);
    let (text, used, _) = forced.unwrap_or_else(|| encoding::find(bytes, None)).decode(bytes);
    (text, (forced.is_none() && ![UTF_8, UTF_16LE, UTF_16BE].contains(&used)).then(|| used.name()))
}

fn count(cells: &mut usize, more: usize) -> Result<(), Unreadable> {
    *cells += more;
    if *cells > MOST_CELLS { Err(too_large("The file has more than a million cells.".to_owned())) } else { Ok(()) }
}

/// The address in `HYPERLINK("address", "label")`.
fn linked(formula: &str) -> Option<String> {
    let (function, rest) = formula.trim_start_matches('=').split_once('(')?;
    let (address, after) = rest.trim_start().strip_prefix('"')?.split_once('"')?;
    let is_whole = after.trim_start().starts_with([',', ';', ')']);
    (function.eq_ignore_ascii_case("hyperlink") && is_whole).then(|| address.to_owned())
}

impl SheetCell {
    fn new(text: &str, formula: Option<&str>) -> Option<Self> {
        let link = formula.and_then(linked);
        let text = match (text.trim(), formula) {
            ("", Some(formula)) if link.is_none() => format!("={formula}"),
            (text, Some(formula)) if link.is_some() && (text.is_empty() || text.starts_with('=')) => {
                formula.split('"').nth(3).unwrap_or("").to_owned()
            }
            (text, _) => text.to_owned(),
        };
        (!text.is_empty() || link.is_some()).then_some(Self { text, link })
    }
}

impl Sheet {
    /// Delimited text, whichever separator it was saved with.
    pub fn delimited(text: &str) -> Result<Self, Unreadable> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let (separator, text) = csv::prepared(&text);
        let mut reader = csv::reader(&text, separator);
        let (mut rows, mut record) = (Vec::new(), ::csv::StringRecord::new());
        let (mut number, mut start, mut cells) = (0, 0, 0);
        while reader.read_record(&mut record).map_err(|_| corrupt(format!("Row {} cannot be read.", number + 1)))? {
            let end = reader.position().byte() as usize;
            let written = text[start..end].trim_start_matches('\n');
            number += 1 + (end - start - written.len());
            start = end;
            if csv::has_open_quote(written) {
                return Err(corrupt(format!("Row {number} opens a quotation mark that is never closed.")));
            }
            let cell = |(column, text): (usize, &str)| {
                Some((column, SheetCell::new(text, text.trim_start().starts_with('=').then(|| text.trim_start()))?))
            };
            let row = SheetRow { number, cells: record.iter().enumerate().filter_map(cell).collect(), written: None };
            count(&mut cells, row.cells.len())?;
            rows.extend((!row.cells.is_empty()).then(|| SheetRow { written: Some(written.trim().to_owned()), ..row }));
        }
        Ok(Self { rows, ..Self::default() })
    }

    /// Every sheet of an Excel workbook.
    pub fn workbook(bytes: &[u8]) -> Result<Vec<Self>, Unreadable> {
        let mut workbook = xlsx::open(bytes)?;
        let (mut sheets, mut budget, mut cells) = (Vec::new(), Budget::default(), 0);
        for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
            let mut grid = BTreeMap::new();
            let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(|_| damaged())?;
            while let Some(cell) = reader.next_cell_with_formula().map_err(|_| damaged())? {
                let text = match &cell.value {
                    DataRef::String(text) => text.clone(),
                    DataRef::SharedString(text) => (*text).to_owned(),
                    other => xlsx::shown(other, None),
                };
                // A formula whose result is empty text was calculated, and is an empty cell.
                let is_blank = text.is_empty() && cell.value != DataRef::Empty;
                let formula = cell.formula.as_deref().filter(|formula| !is_blank || linked(formula).is_some());
                budget.spend(text.len() + formula.map_or(0, str::len))?;
                if let Some(found) = SheetCell::new(&text, formula) {
                    count(&mut cells, 1)?;
                    grid.insert(cell.pos, found);
                }
            }
            drop(reader);
            // A cell that is merged downwards, as a country beside its pages, holds for each of its rows.
            let filled: BTreeSet<u32> = grid.keys().map(|(row, _)| *row).collect();
            for merged in workbook.merge_cells_by_sheet_name(&sheet.name).map_err(|_| damaged())? {
                let Some(text) = grid.get(&merged.start).map(|cell: &SheetCell| cell.text.clone()) else { continue };
                for row in filled.range(merged.start.0..=merged.end.0.max(merged.start.0)).skip(1) {
                    count(&mut cells, 1)?;
                    budget.spend(text.len())?;
                    grid.insert((*row, merged.start.1), SheetCell { text: text.clone(), link: None });
                }
            }
            for link in workbook.hyperlinks_by_sheet_name(&sheet.name).map_err(|_| damaged())? {
                let (Some(target), (first, last)) = (link.target, (link.range.start, link.range.end)) else { continue };
                let target = link.location.iter().fold(target, |target, anchor| format!("{target}#{anchor}"));
                for ((_, column), cell) in grid.range_mut(first..=last.max(first)) {
                    budget.spend(target.len() + 1)?;
                    if (first.1..=last.1).contains(column) {
                        cell.link = Some(target.clone());
                    }
                }
            }
            let mut rows: BTreeMap<usize, SheetRow> = BTreeMap::new();
            for ((row, column), cell) in grid {
                let number = row as usize + 1;
                let row = rows.entry(number).or_insert_with(|| SheetRow { number, ..SheetRow::default() });
                row.cells.insert(column as usize, cell);
            }
            let hidden = sheet.visible != SheetVisible::Visible;
            sheets.push(Self { name: Some(sheet.name), hidden, rows: rows.into_values().collect() });
        }
        Ok(sheets)
    }
}

//! The sheets of a workbook as one document, and the formats that are read a whole sheet at a time.

use std::io::Cursor;

use calamine::{Data, DataRef, Ods, OdsError, Reader, Sheet, SheetType, SheetVisible, Xls, XlsError};
use lwd_document::{Block, Document, Format, Unreadable};

use super::archive::{Archive, damaged, locked};
use super::limits::{Blocks, Budget, too_many_parts};
use super::table::{self, Row};
use super::{one_line, xlsx};

/// Reads an OpenDocument spreadsheet, or one in either of Excel's formats.
pub(super) fn read(format: Format, bytes: &[u8]) -> Result<Document, Unreadable> {
    let sheets = if format == Format::Xlsx {
        xlsx::sheets(bytes)
    } else if format == Format::Xls {
        sheets(Xls::new(Cursor::new(bytes)).map_err(|error| match error {
            XlsError::Password => locked(),
            XlsError::CellLimitExceeded { .. } => too_many_parts(),
            _ => damaged(),
        })?)
    } else {
        Archive::open(bytes)?.unpacked_size()?;
        sheets(Ods::new(Cursor::new(bytes)).map_err(|error| match error {
            OdsError::Password => locked(),
            OdsError::CellLimitExceeded { .. } => too_many_parts(),
            _ => damaged(),
        })?)
    };
    document(format, sheets?)
}

fn sheets<'a>(mut workbook: impl Reader<Cursor<&'a [u8]>>) -> Result<Vec<(Sheet, Vec<Row>)>, Unreadable> {
    let (mut sheets, mut budget) = (Vec::new(), Budget::default());
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let grid = workbook.worksheet_range(&sheet.name).map_err(|_| damaged())?;
        let mut rows = Vec::new();
        for row in grid.rows().map(|row| table::row_of(row.iter().map(shown))).filter(|row| !row.is_empty()) {
            budget.spend(row.iter().map(|(_, text)| text.len()).sum())?;
            rows.push(row);
        }
        sheets.push((sheet, rows));
    }
    Ok(sheets)
}

fn shown(value: &Data) -> String {
    match value {
        Data::Float(number) => xlsx::shown(&DataRef::Float(*number), None),
        Data::DateTime(moment) => xlsx::shown(&DataRef::DateTime(*moment), None),
        Data::DateTimeIso(moment) => moment.trim_end_matches("T00:00:00").replace('T', " "),
        other => one_line(&other.to_string()),
    }
}

fn document(format: Format, mut sheets: Vec<(Sheet, Vec<Row>)>) -> Result<Document, Unreadable> {
    sheets.retain(|(_, rows)| !rows.is_empty());
    let has_several = sheets.iter().filter(|(sheet, _)| sheet.visible == SheetVisible::Visible).count() > 1;
    let mut blocks = Blocks::default();
    let mut title = None;
    for (sheet, rows) in sheets {
        let first = blocks.list.len();
        blocks.extend(has_several.then(|| Block::heading(1, one_line(&sheet.name))))?;
        let own_title = table::read(rows, &mut blocks)?;
        title = title.or(own_title);
        blocks.list[first..].iter_mut().for_each(|block| block.main &= sheet.visible == SheetVisible::Visible);
    }
    Ok(Document { title, ..Document::new(format, blocks.list) })
}

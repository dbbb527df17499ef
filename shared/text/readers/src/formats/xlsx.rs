//! Excel workbooks: every sheet, with dates, percentages and currencies as the cells show them.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};
use lwd_document::Unreadable;

use super::archive::{Archive, damaged};
use super::limits::{Budget, MAX_PARTS, too_many_parts};
use super::one_line;
use super::table::Row;
use super::text::struck_out;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn open(bytes: &[u8]) -> Result<Workbook<'_>, Unreadable> {
    Archive::open(bytes)?.unpacked_size()?;
    Xlsx::new(Cursor::new(bytes)).map_err(|_| damaged())
}

/// Reads cell by cell: one stray cell in a far corner would make a whole grid enormous.
pub(super) fn rows(workbook: &mut Workbook, sheet: &str, budget: &mut Budget) -> Result<Vec<Row>, Unreadable> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(|_| damaged())?;
    let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
    let signs: Vec<_> = formats.map(|format| format.and_then(|format| sign(&format.format_code))).collect();
    let fonts = reader.styles().iter().map(|style| style.font.as_ref());
    let struck: Vec<bool> = fonts.map(|font| font.is_some_and(|font| font.strikethrough)).collect();
    let mut cells = Vec::new();
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(|_| damaged())? {
        let mut text = shown(cell.get_value(), signs.get(style).and_then(Option::as_deref));
        if struck.get(style) == Some(&true) {
            text = struck_out(&text);
        }
        budget.spend(text.len())?;
        cells.extend((!text.is_empty()).then_some((cell.get_position(), text)));
        if cells.len() > MAX_PARTS {
            return Err(too_many_parts());
        }
    }
    cells.sort_by_key(|(position, _)| *position);
    let rows = cells.chunk_by_mut(|a, b| a.0.0 == b.0.0);
    Ok(rows
        .map(|row| row.iter_mut().map(|((_, column), text)| (*column as usize, std::mem::take(text))).collect())
        .collect())
}

/// The percent or currency sign in a number format such as `0.0%`, `#,##0 "€"` or `[$CHF-807] 0`.
fn sign(format: &str) -> Option<String> {
    let format = format.split(';').next()?;
    if let Some((_, locale)) = format.split_once("[$") {
        return locale.split(['-', ']']).next().filter(|sign| !sign.is_empty()).map(str::to_owned);
    }
    let mut unquoted = format.split('"').step_by(2);
    if unquoted.any(|part| part.contains('%') && !part.contains("\\%")) {
        return Some("%".to_owned());
    }
    let is_code = |part: &&str| part.len() == 3 && part.bytes().all(|byte| byte.is_ascii_uppercase());
    let code = format.split('"').skip(1).step_by(2).map(str::trim).find(is_code);
    code.or_else(|| format.matches(['$', '€', '£', '¥', '₹']).next()).map(str::to_owned)
}

pub(super) fn shown(value: &DataRef, sign: Option<&str>) -> String {
    let number = match value {
        DataRef::Int(number) => *number as f64,
        DataRef::Float(number) => *number,
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => return one_line(text),
        DataRef::SharedString(text) => return one_line(text),
        DataRef::Bool(value) => return value.to_string(),
        DataRef::DateTime(moment) => return date(moment),
        DataRef::Error(error) => return error.to_string(),
        DataRef::Empty => return String::new(),
    };
    // Excel shows 15 digits; beyond them lies only the noise of binary fractions.
    let rounded = |number: f64| format!("{number:.14e}").parse().unwrap_or(number);
    match sign {
        Some("%") => format!("{}%", rounded(number * 100.0)),
        Some(sign) if sign.starts_with(char::is_alphabetic) => format!("{} {sign}", rounded(number)),
        Some(sign) => format!("{sign}{}", rounded(number)),
        None => rounded(number).to_string(),
    }
}

fn date(moment: &ExcelDateTime) -> String {
    if moment.is_duration() || moment.as_f64() < 1.0 {
        let seconds = (moment.as_f64() * 86_400.0).round() as i64;
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

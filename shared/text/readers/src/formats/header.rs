//! Which row of a grid names its columns, if any does. A record that is taken for the header is lost.

use itertools::Itertools;
use lwd_document::Value;
use lwd_document::wording::has_digit;

/// A row's cells that are not empty, each with its column.
pub(super) type Row = Vec<(usize, String)>;

const MAX_HEADER_BYTES: usize = 200;
/// How many rows can stand above the header, and how many show what a record looks like.
const ROWS_ABOVE: usize = 30;
const SAMPLE_ROWS: usize = 500;

/// Where the table starts, below any titles and notes, and whether that row is a header. No row may be empty.
pub(super) fn find(rows: &[Row]) -> (usize, bool) {
    let rows = &rows[..rows.len().min(SAMPLE_ROWS)];
    let usual = usual_columns(rows);
    // The first column often has no name, and a title is all that stands in it.
    let reach = |row: &Row| usual.iter().skip(1).filter(|column| cell_at(row, **column).is_some()).count();
    let mut best: Option<usize> = None;
    let mut first_record = None;
    for (at, row) in rows.iter().enumerate().take(ROWS_ABOVE).filter(|(_, row)| row.len() > 1) {
        let below: Vec<&Row> = rows[at + 1..].iter().filter(|other| other.len() > 1 && *other != row).collect();
        let is_names = below.first().is_some_and(|next| holds_only_names(row, next));
        // "Generated on | 1 May 2026" stands above a wider table.
        let is_label = row.len() == 2 && (usual.len() > 2 || row[0].1.ends_with(':') && !row[1].1.ends_with(':'));
        if !is_label && is_record(row, is_names, &below) {
            first_record = Some(at);
            break;
        }
        let is_wider = best.is_none_or(|best| reach(row) > reach(&rows[best]));
        if is_names && is_wider && reach(row) * 2 >= usual.len().saturating_sub(1) && !(is_label && is_said(row)) {
            best = Some(at);
        }
    }
    let first_wide = || rows.iter().position(|row| row.len() > 1 && row.len() * 2 > usual.len());
    let start = || first_record.into_iter().chain(first_wide()).min().unwrap_or(0);
    best.map_or_else(|| (start(), false), |at| (at, true))
}

fn is_said(label: &Row) -> bool {
    label[0].1.ends_with(':') || has_digit(&label[1].1)
}

/// The columns that at least half of the rows fill, in order.
fn usual_columns(rows: &[Row]) -> Vec<usize> {
    // The later rows, as a short table can have as many notes above it as records.
    let wide: Vec<&Row> = rows.iter().filter(|row| row.len() > 1).collect();
    let later = &wide[wide.len() / 2..];
    let filled = later.iter().copied().flatten().counts_by(|(column, _)| *column);
    filled.into_iter().filter(|(_, rows)| rows * 2 >= later.len()).map(|(column, _)| column).sorted().collect()
}

/// Whether a row is like those below it: it has figures where they have, or says what one of them says.
fn is_record(row: &Row, is_names: bool, below: &[&Row]) -> bool {
    let (mut alike, mut unlike) = (0, 0);
    for (column, text) in row {
        let others: Vec<&str> = below.iter().filter_map(|other| cell_at(other, *column)).collect();
        let mostly = |holds: &dyn Fn(&str) -> bool| others.iter().filter(|it| holds(it)).count() * 2 > others.len();
        let has_figures = mostly(&has_digit);
        // "Address 1" and "2026" can name a column of figures. "QD-104" above "QD-105" does not.
        let is_same_kind = has_digit(text) && has_figures && (!is_names || mostly(&|other| is_same_code(text, other)));
        alike += usize::from(is_same_kind || others.contains(&text.as_str()));
        unlike += usize::from(has_figures && !has_digit(text));
    }
    alike > unlike || (alike > 0 && !is_names)
}

/// Whether two references differ only in their figures.
fn is_same_code(a: &str, b: &str) -> bool {
    let letters = |text| str::chars(text).filter(|c| !c.is_numeric());
    a.contains(char::is_alphabetic) && letters(a).eq(letters(b))
}

/// Whether a row could name columns: it holds no values, other than years or dates above figures.
pub(super) fn holds_only_names(row: &Row, next: &Row) -> bool {
    let is_time = |text: &str| match Value::parse(text, None) {
        Value::Number { value } => text.len() == 4 && (1900.0..2100.0).contains(&value),
        other => matches!(other, Value::Date { .. }),
    };
    row.iter().all(|(column, text)| {
        let is_words = || matches!(Value::parse(text, None), Value::Text { .. }) || text.eq_ignore_ascii_case("no");
        let is_figure = |below: &str| has_digit(below) && !is_time(below);
        let heads_figures = || is_time(text) && cell_at(next, *column).is_none_or(is_figure) && row.len() > 2;
        text.len() <= MAX_HEADER_BYTES && (is_words() || heads_figures())
    })
}

pub(super) fn cell_at(row: &[(usize, String)], column: usize) -> Option<&str> {
    row.binary_search_by_key(&column, |(column, _)| *column).ok().map(|at| row[at].1.as_str())
}

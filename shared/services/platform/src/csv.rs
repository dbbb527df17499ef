//! CSV for spreadsheets, in which no cell can become a formula.

use crate::{Error, Result};

/// Spreadsheets in East Asian locales also run the full-width forms.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A spreadsheet that is set to split at semicolons or tabs starts a new cell after these, whatever the quoting.
const OTHER_ENDS: [char; 4] = [';', '\t', '\n', '\r'];

fn would_run(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '\'' | '"')).starts_with(FORMULA_STARTS)
}

/// The parts of a cell that some spreadsheet takes for a cell, each with whether it would run.
fn parts(cell: &str) -> impl Iterator<Item = (&str, bool)> {
    let is_number = cell.parse::<f64>().is_ok_and(f64::is_finite);
    let parts = cell.split_inclusive(OTHER_ENDS).enumerate();
    parts.map(move |(index, part)| (part, !is_number && would_run(if index == 0 { cell } else { part })))
}

/// A cell as text: an apostrophe goes before each part that starts like a formula.
fn inert(cell: &str) -> String {
    parts(cell).flat_map(|(part, runs)| [if runs { "'" } else { "" }, part]).collect()
}

/// What a cell of an exported file held before it was made inert.
pub fn plain(cell: &str) -> String {
    parts(cell).map(|(part, runs)| part.strip_prefix('\'').filter(|_| runs).unwrap_or(part)).collect()
}

/// A file in the making.
pub struct Csv(csv::Writer<Vec<u8>>);

impl Csv {
    pub fn new(columns: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        // Without the byte order mark, Excel reads UTF-8 as a legacy code page.
        let mut file = Self(csv::Writer::from_writer(Vec::from("\u{feff}")));
        file.row(columns).map(|()| file)
    }

    /// Adds a row, which has as many cells as there are columns.
    pub fn row(&mut self, cells: impl IntoIterator<Item: AsRef<str>>) -> Result<()> {
        self.0.write_record(cells.into_iter().map(|cell| inert(cell.as_ref()))).map_err(Error::internal)
    }

    /// About how many bytes it has so far.
    pub fn size(&self) -> usize {
        self.0.get_ref().len()
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        self.0.into_inner().map_err(|error| Error::internal(error.into_error()))
    }
}

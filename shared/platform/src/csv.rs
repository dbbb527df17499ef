//! CSV for spreadsheets, in which no cell can become a formula.

use std::borrow::Cow;

use crate::{Error, Result};

/// Spreadsheets in East Asian locales also run the full-width forms.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

fn would_run(cell: &str) -> bool {
    let is_number = cell.parse::<f64>().is_ok_and(f64::is_finite);
    cell.trim_start_matches('\'').trim_start().starts_with(FORMULA_STARTS) && !is_number
}

/// A cell as text: an apostrophe goes before one that starts like a formula.
fn inert(cell: &str) -> Cow<'_, str> {
    if would_run(cell) { format!("'{cell}").into() } else { cell.into() }
}

/// What a cell of an exported file held before it was made inert.
pub fn plain(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| would_run(rest)).unwrap_or(cell)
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
        self.0.write_record(cells.into_iter().map(|cell| inert(cell.as_ref()).into_owned())).map_err(Error::internal)
    }

    /// About how many bytes it has so far.
    pub fn size(&self) -> usize {
        self.0.get_ref().len()
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        self.0.into_inner().map_err(|error| Error::internal(error.into_error()))
    }
}

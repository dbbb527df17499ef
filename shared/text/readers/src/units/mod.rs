//! Finding the units that a format's own markup does not name.

use lwd_document::{Document, Unreadable};

use crate::ReadOptions;

pub(crate) fn recognise(_document: &mut Document, _options: &ReadOptions) -> Result<(), Unreadable> {
    Ok(())
}

//! A run of paragraphs and tables: the body, a note, a text box, a header or a footer.

use std::mem::take;

use lwd_document::{Block, Unreadable};

use crate::formats::limits::Blocks;
use crate::formats::prose::{self, TableRow};
use crate::formats::struck::Marked;

#[derive(Default)]
pub(super) struct Story {
    pub words: Marked,
    /// RTF holds each clause's number as it was printed.
    pub number: Option<String>,
    pub has_live_field: bool,
    /// Whether any text of the open table row is not bold.
    pub has_light_text: bool,
    /// Notes and text boxes, which are read after the paragraph.
    pub asides: Vec<Block>,
    pub row: TableRow,
    pub is_margin: bool,
    cell: Vec<Block>,
    rows: Vec<TableRow>,
    blocks: Blocks,
}

impl Story {
    pub fn end_paragraph(&mut self, rank: Option<u8>, is_in_table: bool) -> Result<(), Unreadable> {
        // A bullet is a glyph of some symbol font.
        let is_number = |number: &String| number.contains(char::is_alphanumeric) && number.trim() != "o";
        let number = self.number.take().map(|number| Some(number).filter(is_number).unwrap_or_default());
        let may_count_pages = take(&mut self.has_live_field) && self.is_margin;
        let block = prose::paragraph(&take(&mut self.words), number.as_deref(), rank, may_count_pages);
        let blocks = block.into_iter().chain(take(&mut self.asides));
        if is_in_table {
            self.cell.extend(blocks);
            return Ok(());
        }
        self.end_row();
        prose::table(take(&mut self.rows), &mut self.blocks)?;
        self.blocks.extend(take(&mut self.cell).into_iter().chain(blocks))
    }

    pub fn end_cell(&mut self) -> Result<(), Unreadable> {
        self.end_paragraph(None, true)?;
        self.row.cells.push((self.row.cells.len(), take(&mut self.cell)));
        Ok(())
    }

    pub fn end_row(&mut self) {
        let row = TableRow { is_bold: !take(&mut self.has_light_text), ..take(&mut self.row) };
        self.rows.extend((!row.cells.is_empty()).then_some(row));
    }

    pub fn finish(mut self, rank: Option<u8>) -> Result<Vec<Block>, Unreadable> {
        self.end_paragraph(rank, false)?;
        Ok(self.blocks.list)
    }
}

//! Sections that a page sets out as something else: as the rows of a table, or as a list of publications.

use lwd_document::{Block, BlockKind, Cell, Document, UnitKind};

use super::heads::{self, Head};
use super::{matter, sequence};

/// Makes paragraphs of a table that only puts each section beside its marginal note.
pub(super) fn unfold_tables(document: &mut Document) {
    let is_row = |block: &Block| {
        block.main && block.kind == BlockKind::TableRow && block.cells.iter().all(|cell| cell.header.is_none())
    };
    let paragraph = |row: &Block, text: &str| Block { region: row.region, ..Block::new(BlockKind::Paragraph, text) };
    let opening = |row: &Block| {
        let text = &row.cells.last().filter(|_| row.cells.len() <= 2)?.text;
        heads::head(0, &paragraph(row, text)).filter(|_| text.ends_with(['.', '—', ':']) && text.len() > 30)
    };
    let lays_out_sections = |rows: &[Block]| {
        let found: Vec<Head> = rows.iter().filter(|row| is_row(row)).filter_map(opening).collect();
        found.len() >= 3 && count_up(&found) && rows.iter().all(|row| row.unit.is_none())
    };
    let tables = || document.blocks.chunk_by(|a, b| is_row(a) && is_row(b));
    if !tables().any(lays_out_sections) {
        return;
    }
    let mut blocks = Vec::with_capacity(document.blocks.len());
    for rows in tables() {
        if lays_out_sections(rows) {
            for row in rows {
                let Some((text, beside)) = row.cells.split_last() else { continue };
                let heading = |cell: &Cell| Block { region: row.region, ..Block::heading(6, &cell.text) };
                blocks.extend(beside.iter().map(heading).chain([paragraph(row, &text.text)]));
            }
        } else {
            blocks.extend_from_slice(rows);
        }
    }
    document.blocks = blocks;
}

/// Articles that each have a link and a date look like a list of publications, but they count up and have text.
pub(super) fn undo_entries(document: &mut Document) {
    let entries = document.count(UnitKind::Entry);
    if entries == 0 {
        return;
    }
    let is_act = matter::has_a_laws_title(document);
    let opening = |(at, block): (usize, &Block)| {
        heads::head(at, block).filter(|it| it.is_plainly_a_section() || is_act && block.kind == BlockKind::Heading)
    };
    let listed = || document.blocks.iter().enumerate().filter(|(_, block)| block.main && block.unit.is_some());
    let found: Vec<Head> = listed().filter_map(opening).collect();
    let sentences = listed().filter(|(_, block)| block.text.ends_with(['.', '。'])).count();
    if found.len() * 2 > entries && sentences * 2 > entries && count_up(&found) {
        document.blocks.iter_mut().for_each(|block| block.unit = None);
        document.units.clear();
        document.is_list = false;
    }
}

fn count_up(found: &[Head]) -> bool {
    let steps = found.windows(2).filter(|pair| sequence::is_next(&pair[0], &pair[1])).count();
    steps > 0 && steps * 2 >= found.len() - 1
}

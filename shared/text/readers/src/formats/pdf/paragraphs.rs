//! Lines into paragraphs, headings and table rows, so that where a line or a page breaks is no part of the text.

use std::collections::BTreeMap;

use lwd_document::{Block, BlockKind, Cell, PrintedLine, Value};

use super::drafts::{Draft, drafts};
use super::hyphens::Hyphens;
use super::page::Page;
use crate::formats::text::{append_line, starts_with_marker};

const MAX_HEADING_BYTES: usize = 160;

pub(super) fn blocks(pages: &[Page]) -> Vec<Block> {
    let mut all: Vec<Draft> = Vec::new();
    let mut last_main: Option<usize> = None;
    for draft in pages.iter().flat_map(drafts) {
        match last_main {
            Some(last) if draft.main && all[last].runs_on_into(&draft) => all[last].absorb(draft),
            _ => {
                last_main = if draft.main && !draft.is_margin { Some(all.len()) } else { last_main };
                all.push(draft);
            }
        }
    }
    let hyphens = Hyphens::of(&all);
    let body = body_type(pages);
    let mut header: Option<&Draft> = None;
    let mut blocks = Vec::new();
    for draft in &all {
        let mut block = block(draft, &hyphens, body);
        if block.cells.is_empty() {
            header = header.filter(|_| !draft.main || draft.is_margin);
        } else if block.cells.iter().all(|cell| matches!(Value::parse(&cell.text, None), Value::Text { .. })) {
            header = header.filter(|header| header.cells.len() >= draft.cells.len()).or(Some(draft));
        } else if let Some(header) = header {
            // The row's text stays as it is printed: a guess at the columns must not be able to make a change.
            for (index, cell) in block.cells.iter_mut().enumerate() {
                cell.header = header.cell_above(&draft.cells[index]);
            }
        }
        blocks.push(block);
    }
    blocks.extend(pages.iter().filter(|page| page.is_scan()).map(|page| Block::unread(page.number)));
    blocks
}

/// The size of the type in which most of the document is set, and whether that is bold.
fn body_type(pages: &[Page]) -> (f32, bool) {
    let mut letters: BTreeMap<(u32, bool), usize> = BTreeMap::new();
    for line in pages.iter().flat_map(|page| &page.lines) {
        let count: usize = line.segments.iter().map(|segment| segment.text.len()).sum();
        *letters.entry(((line.size * 2.0).round() as u32, line.is_bold)).or_default() += count;
    }
    let commonest = letters.into_iter().max_by_key(|(_, count)| *count);
    commonest.map_or((0.0, false), |((half_points, is_bold), _)| (half_points as f32 / 2.0, is_bold))
}

fn block(draft: &Draft, hyphens: &Hyphens, (body_size, body_is_bold): (f32, bool)) -> Block {
    let mut block = Block { main: draft.main, ..Block::new(BlockKind::Paragraph, "") };
    for pieces in &draft.cells {
        block.text.push_str(if block.text.is_empty() { "" } else { " " });
        let start = block.text.len();
        block.text.push_str(&pieces[0].text);
        for (index, piece) in pieces.iter().enumerate() {
            if index > 0 && hyphens.only_breaks(&pieces[index - 1].text, &piece.text) {
                block.text.pop();
                if let Some(line) = block.lines.last_mut() {
                    line.end -= 1;
                }
                block.text.push_str(&piece.text);
            } else if index > 0 {
                append_line(&mut block.text, &piece.text);
            }
            block.lines.push(PrintedLine { end: block.text.len() as u32, rect: piece.rect });
        }
        block.cells.extend((draft.cells.len() > 1).then(|| Cell::new(None, block.text[start..].to_owned())));
    }
    block.page = block.lines.first().map(|line| line.rect.page);
    let is_title =
        block.text.len() <= MAX_HEADING_BYTES && !draft.is_margin && block.text.contains(char::is_alphabetic);
    (block.kind, block.level) = match draft.size / body_size {
        _ if !block.cells.is_empty() => (BlockKind::TableRow, 0),
        1.5.. if is_title => (BlockKind::Heading, 1),
        1.15.. if is_title && !block.text.ends_with('.') => (BlockKind::Heading, 2),
        _ if is_title && draft.is_bold && !body_is_bold && !block.text.ends_with('.') => (BlockKind::Heading, 3),
        _ if starts_with_marker(&block.text) => (BlockKind::ListItem, 0),
        _ => (BlockKind::Paragraph, 0),
    };
    block
}

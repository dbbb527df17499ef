//! Registers: the rows of tables, and the names that a provision lists.

use std::ops::Range;

use lwd_document::{
    Block, BlockKind, Document, Format, Register, Table, Unit, UnitKind, Unreadable, UnreadableKind, wording,
};

use super::levels;

/// In a page or a PDF, fewer names than this are a provision's ordinary items.
const FEWEST_NAMES: usize = 8;
const TITLE_BYTES: usize = 120;

/// Makes rows of the names that provisions list, before their numbers are taken for those of paragraphs.
pub(super) fn find_names(document: &mut Document) {
    let is_item = |block: &Block| {
        let in_provision = block.unit.is_some_and(|unit| document.unit(unit).kind == UnitKind::Provision);
        let is_numbered = || block.numbering == 0 && block.kind == BlockKind::Paragraph && item_number(block) > 0;
        in_provision && (block.kind == BlockKind::ListItem || is_numbered())
    };
    let main: Vec<usize> = (0..document.blocks.len())
        .filter(|&at| document.blocks[at].main && !document.blocks[at].is_cited_note())
        .collect();
    let blocks = &document.blocks;
    let fewest = if document.format == Format::Xml { 2 } else { FEWEST_NAMES };
    let runs = main.chunk_by(|&a, &b| is_item(&blocks[a]) && is_item(&blocks[b]) && blocks[a].unit == blocks[b].unit);
    let are_names = |run: &&[usize]| {
        run.len() >= fewest && run.iter().filter(|&&at| is_name(&blocks[at])).count() * 5 >= run.len() * 4
    };
    for at in runs.filter(are_names).flatten().copied().collect::<Vec<_>>() {
        let block = &mut document.blocks[at];
        block.numbering = block.numbering.max(item_number(block) as u16);
        let name =
            block.words().split([';', '(']).next().filter(|name| !name.trim().is_empty()).unwrap_or(block.words());
        let row =
            Unit { parent: block.unit, title: Some(wording::opening(name.trim(), TITLE_BYTES)), ..Unit::row(None) };
        document.blocks[at].unit = Some(document.add_unit(row));
    }
}

/// The length of an item's number, which in a list of names often has no full stop.
fn item_number(block: &Block) -> usize {
    let bare = block
        .text
        .split_once(' ')
        .filter(|(number, _)| number.len() <= 6 && number.chars().all(|it| it.is_ascii_digit() || it == '.'));
    levels::marker(block).map(|marker| marker.length).or(bare.map(|(number, _)| number.len() + 1)).unwrap_or(0)
}

fn is_name(block: &Block) -> bool {
    let text = block.text.get(usize::from(block.numbering).max(item_number(block))..).unwrap_or_default();
    let name = text.split(['(', ',']).next().unwrap_or_default();
    let words = || name.split(' ').filter(|word| word.len() > 3);
    // German writes its nouns with capitals, too.
    let is_sentence = text.ends_with('.') && text.split('(').next().unwrap_or_default().split(' ').count() > 6;
    let is_named =
        !is_sentence && words().filter(|word| !word.starts_with(char::is_lowercase)).count() * 3 >= words().count() * 2;
    is_named
        && !text.starts_with(char::is_lowercase)
        && !text.ends_with([';', ',', ':'])
        && !wording::states_a_duty(name)
}

/// Makes each run of table rows a register.
pub(super) fn find_registers(document: &mut Document) {
    for (run, name) in runs(document) {
        document.registers.push(Register { name, ..Register::default() });
        let register = Some(document.registers.len() as u32 - 1);
        for at in run.filter(|&at| is_row(document, at)).collect::<Vec<_>>() {
            let row = Some(document.add_unit(Unit { parent: document.blocks[at].unit, ..Unit::row(register) }));
            let files =
                document.blocks[at + 1..].iter().take_while(|block| block.kind == BlockKind::Attachment).count();
            document.blocks[at..=at + files].iter_mut().for_each(|block| block.unit = row);
        }
    }
}

/// Finds what identifies, and what names, the rows of each register. `chosen` columns hold wherever a table has them.
pub(super) fn identify(document: &mut Document, chosen: &[String]) -> Result<(), Unreadable> {
    let mut rows = vec![Vec::new(); document.registers.len()];
    for block in document.blocks.iter().filter(|block| block.kind == BlockKind::TableRow) {
        let row = block.unit.and_then(|row| Some((row, document.units[row as usize].register?)));
        row.into_iter().for_each(|(row, register)| rows[register as usize].push((row, block)));
    }
    for (register, rows) in document.registers.iter_mut().zip(rows) {
        let table = Table::of(rows.iter().map(|(_, block)| *block));
        let own =
            chosen.iter().map(|name| table.column(name)).collect::<Option<Vec<_>>>().filter(|own| !own.is_empty());
        register.key_is_chosen = own.is_some();
        let key = own.unwrap_or_else(|| Table::identifying(&[&table], &[]));
        for ((row, _), title) in rows.iter().zip(table.titles(&key)) {
            document.units[*row as usize].title = Some(wording::opening(&title, TITLE_BYTES));
        }
        register.key_columns = key.iter().map(|&column| table.columns[column].clone()).collect();
        register.columns = table.columns;
    }
    if chosen.is_empty() || document.registers.iter().any(|register| register.key_is_chosen) {
        return Ok(());
    }
    let columns = document.registers.first().map(|it| format!(" Its columns are: {}.", it.columns.join(", ")));
    let reason = format!(
        "No table in the document has the identifying columns that were chosen ({}).{}",
        chosen.join(", "),
        wording::opening(&columns.unwrap_or_default(), 500)
    );
    Err(Unreadable::new(UnreadableKind::NothingSelected, reason))
}

fn is_row(document: &Document, at: usize) -> bool {
    let block = &document.blocks[at];
    let is_free = block.unit.is_none_or(|unit| document.unit(unit).kind == UnitKind::Provision);
    // In data, a lone value under its path is a setting; in a sheet of one column it is a name.
    let is_record = || {
        let headers = document.blocks[..at].iter().rev().take(20).take_while(|it| it.kind == BlockKind::TableRow);
        let mut records = headers.chain(document.blocks.get(at + 1)).filter(|it| it.cells.len() > 1);
        records.any(|record| record.cells.iter().any(|cell| cell.header == block.cells[0].header))
    };
    block.main
        && block.kind == BlockKind::TableRow
        && !block.cells.is_empty()
        && block.numbering == 0
        && is_free
        && (block.cells.len() > 1 || !matches!(document.format, Format::Json | Format::Xml) || is_record())
}

/// Each table's blocks, and the heading or line that it stands under.
fn runs(document: &Document) -> Vec<(Range<usize>, Option<String>)> {
    let mut runs: Vec<(Range<usize>, Option<String>)> = Vec::new();
    let (mut above, mut header, mut is_open) = (None, None, false);
    for (at, block) in document.blocks.iter().enumerate().filter(|(_, it)| it.main && it.kind != BlockKind::Attachment)
    {
        if is_row(document, at) {
            match runs.last_mut().filter(|(run, _)| is_open && document.blocks[run.start].unit == block.unit) {
                Some((run, _)) => run.end = at + 1,
                None => runs.push((at..at + 1, above.map(|text| wording::opening(text, TITLE_BYTES)))),
            }
            is_open = true;
        } else if block.kind == BlockKind::TableHeader {
            // A table that runs over a page repeats its header.
            is_open &= header.replace(&block.text) == Some(&block.text);
        } else {
            (above, is_open) = (Some(block.text.as_str()), false);
        }
    }
    let is_sheet = |run: &Range<usize>| run.len() > 1 && document.blocks.len() <= 2 * run.len();
    runs.retain(|(run, _)| is_sheet(run) || document.blocks[run.clone()].iter().any(|block| block.cells.len() > 1));
    runs
}

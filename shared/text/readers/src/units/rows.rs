//! Registers: the rows of tables, and the names that a provision lists.

use std::ops::Range;

use foldhash::HashSet;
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
    let main: Vec<usize> = (0..document.blocks.len()).filter(|&at| document.blocks[at].main).collect();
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
    let is_named = words().filter(|word| !word.starts_with(char::is_lowercase)).count() * 3 >= words().count() * 2;
    is_named
        && !text.starts_with(char::is_lowercase)
        && !text.ends_with([';', ',', ':'])
        && !wording::states_a_duty(name)
}

/// Makes each run of table rows a register, and finds what identifies and what names its rows.
pub(super) fn find_registers(document: &mut Document, chosen: &[String]) -> Result<(), Unreadable> {
    let mut unknown: HashSet<&String> = chosen.iter().collect();
    for (run, name) in runs(document) {
        let lines: Vec<usize> = run.filter(|&at| is_row(document, &document.blocks[at])).collect();
        let table = Table::of(lines.iter().map(|&at| &document.blocks[at]));
        let own: Option<Vec<usize>> = chosen.iter().map(|name| table.column(name)).collect();
        let own = own.filter(|own| !own.is_empty());
        unknown.retain(|_| own.is_none());
        let key = own.clone().unwrap_or_else(|| Table::identifying(&[&table], &[]));
        let titles: Vec<_> = table.titles(&key).map(|title| wording::opening(&title, TITLE_BYTES)).collect();
        let key_columns = key.iter().map(|&column| table.columns[column].clone()).collect();
        let register = Register { name, columns: table.columns, key_columns, key_is_chosen: own.is_some() };
        document.registers.push(register);
        let register = Some(document.registers.len() as u32 - 1);
        for (at, title) in lines.into_iter().zip(titles) {
            let row = Unit { parent: document.blocks[at].unit, title: Some(title), ..Unit::row(register) };
            let row = Some(document.add_unit(row));
            let files =
                document.blocks[at + 1..].iter().take_while(|block| block.kind == BlockKind::Attachment).count();
            document.blocks[at..=at + files].iter_mut().for_each(|block| block.unit = row);
        }
    }
    if unknown.is_empty() {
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

fn is_row(document: &Document, block: &Block) -> bool {
    let is_free = block.unit.is_none_or(|unit| document.unit(unit).kind == UnitKind::Provision);
    // In data, a lone value under its path is a setting; in a sheet of one column it is a name.
    let is_record = block.cells.len() > 1 || !matches!(document.format, Format::Json | Format::Xml);
    block.main
        && block.kind == BlockKind::TableRow
        && !block.cells.is_empty()
        && block.numbering == 0
        && is_free
        && is_record
}

/// Each table's blocks, and the heading or line that it stands under.
fn runs(document: &Document) -> Vec<(Range<usize>, Option<String>)> {
    let mut runs: Vec<(Range<usize>, Option<String>)> = Vec::new();
    let (mut above, mut header, mut is_open) = (None, None, false);
    for (at, block) in document.blocks.iter().enumerate().filter(|(_, it)| it.main && it.kind != BlockKind::Attachment)
    {
        if is_row(document, block) {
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

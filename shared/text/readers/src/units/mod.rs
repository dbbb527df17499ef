//! Finding the units that a format's own markup does not name.

mod disguises;
pub(crate) mod heads;
pub(crate) mod levels;
mod matter;
mod notes;
pub(crate) mod numerals;
mod restarts;
mod rows;
mod sections;
mod sequence;
mod spans;
mod status;

use lwd_document::{BlockKind, Document, Format, UnitKind, Unreadable};

use crate::ReadOptions;

pub(crate) fn recognise(document: &mut Document, options: &ReadOptions) -> Result<(), Unreadable> {
    // Their members have been through this one by one, before the source's options were applied.
    if matches!(document.format, Format::Zip | Format::Email) {
        rows::identify(document, &options.key_columns)?;
        put_in_order(document);
        restarts::tell_apart(document);
        return Ok(());
    }
    let is_data = matches!(document.format, Format::Csv | Format::Xlsx | Format::Xls | Format::Ods | Format::Feed);
    let lifted = notes::lift(&mut document.blocks);
    let has_sections = !is_data && document.count(UnitKind::Provision) == 0 && find_sections(document);
    if has_sections && matter::is_law(document) {
        notes::settle(document);
        matter::drop_stamps(document);
    } else {
        notes::put_back(&mut document.blocks, &lifted);
    }
    rows::find_names(document);
    levels::divide(document);
    rows::find_registers(document);
    rows::identify(document, &options.key_columns)?;
    unnumber_entries(document);
    put_in_order(document);
    restarts::tell_apart(document);
    status::mark(document);
    Ok(())
}

/// Finds sections by their numbering, and says whether there are any.
fn find_sections(document: &mut Document) -> bool {
    notes::drop_arrows(&mut document.blocks);
    if document.format == Format::Html {
        disguises::undo_entries(document);
        disguises::unfold_tables(document);
    }
    sections::find(document);
    if document.count(UnitKind::Provision) == 0 {
        return false;
    }
    matter::drop_contents(document);
    matter::part_off_the_end(document);
    true
}

/// An entry's place in its list is not what it says.
fn unnumber_entries(document: &mut Document) {
    for block in document.blocks.iter_mut().filter(|block| block.kind == BlockKind::ListItem) {
        if block.unit.is_some_and(|unit| document.units[unit as usize].kind == UnitKind::Entry) {
            block.numbering = levels::marker_in(&block.text).map_or(0, |marker| marker.length as u16);
        }
    }
}

/// Numbers the units in reading order, each before those within it, and drops those that hold no main text.
fn put_in_order(document: &mut Document) {
    let (mut places, mut order) = (vec![None; document.units.len()], Vec::with_capacity(document.units.len()));
    for unit in document.blocks.iter().filter(|block| block.main).filter_map(|block| block.unit) {
        let unplaced: Vec<u32> = document.ancestry(unit).take_while(|&it| places[it as usize].is_none()).collect();
        for unit in unplaced.into_iter().rev() {
            places[unit as usize] = Some(order.len() as u32);
            order.push(unit);
        }
    }
    let placed = |unit: Option<u32>| document.ancestry(unit?).find_map(|it| places[it as usize]);
    let of_blocks: Vec<_> = document.blocks.iter().map(|block| placed(block.unit)).collect();
    document.blocks.iter_mut().zip(of_blocks).for_each(|(block, unit)| block.unit = unit);
    let mut units: Vec<_> = order.into_iter().map(|unit| std::mem::take(&mut document.units[unit as usize])).collect();
    units.iter_mut().for_each(|unit| unit.parent = unit.parent.and_then(|parent| places[parent as usize]));
    document.units = units;
}

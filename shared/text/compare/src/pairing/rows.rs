//! Rows: by the columns that identify them in both versions, never by their position.

use foldhash::{HashMap, HashSet};
use lwd_document::{Block, BlockKind, Cell, Status, Table, UnitKind, wording};

use super::{NEW, OLD, Pairing};
use crate::key::key;
use crate::words::Bag;
use crate::{FieldChange, meaning};

/// The least likeness, in percent, of two rows that have no key and are one.
const VERY_ALIKE: usize = 70;
/// Beyond this many pairs to try, rows with no key are not paired by likeness.
const MAX_TRIED: usize = 10_000;

const RESET: &str = "Only the order, layout or spelling of the row differs.";
const HEADER: &str = "Only a column's name differs, which is reported once.";

pub(super) fn pair(pairing: &mut Pairing) {
    let documents = pairing.documents;
    let mut registers = documents.map(|document| vec![Vec::new(); document.registers.len()]);
    let mut names: HashMap<Option<u32>, [Vec<u32>; 2]> = HashMap::default();
    for side in [OLD, NEW] {
        for row in pairing.of_kind(side, UnitKind::Row) {
            let unit = documents[side].unit(row);
            let list = if side == OLD { unit.parent.and_then(|it| pairing.partner(OLD, it)) } else { unit.parent };
            match unit.register {
                Some(register) => registers[side][register as usize].push(row),
                None if list.is_some() || unit.parent.is_none() => names.entry(list).or_default()[side].push(row),
                None => {}
            }
        }
    }
    names.values().for_each(|[old, new]| pair_names(pairing, [old, new]));
    for [old, new] in same_registers(pairing, &registers) {
        let chosen = Some(&documents[NEW].registers[new]).filter(|it| it.key_is_chosen).map(|it| &it.key_columns[..]);
        pair_register(pairing, [&registers[OLD][old], &registers[NEW][new]], chosen);
    }
}

fn block<'a>(pairing: &Pairing<'a>, side: usize, row: u32) -> &'a Block {
    &pairing.documents[side].blocks[pairing.trees[side].span(row).start]
}

/// Letters and digits in lower case: how a key or a name is spelled does not tell two rows apart.
fn plain(text: &str) -> String {
    let letters = key(text).replace(|it: char| it.is_ascii_punctuation() && !"<>=+%".contains(it), "").to_lowercase();
    if letters.is_empty() { text.to_owned() } else { letters }
}

fn pair_names(pairing: &mut Pairing, rows: [&[u32]; 2]) {
    let documents = pairing.documents;
    let is_gone = |side: usize, row: u32| documents[side].unit(row).status == Status::Repealed;
    let number = |pairing: &Pairing, side: usize, row: u32| {
        let block = block(pairing, side, row);
        block.text.get(..block.numbering.into()).filter(|number| !number.is_empty()).map(plain)
    };
    pairing.pair_by(rows, |pairing, side, row| Some((number(pairing, side, row), pairing.wording(side, row))));
    pairing.pair_by(rows, |pairing, side, row| (!is_gone(side, row)).then(|| pairing.wording(side, row)));
    pairing.pair_by(rows, |_, side, row| {
        documents[side].unit(row).title.as_deref().filter(|_| !is_gone(side, row)).map(plain)
    });
    // A remark that the item is repealed stands in the place of the name.
    pairing.pair_where(rows, number, |_, [_, new]| is_gone(NEW, new));
    for row in pairing.alone(NEW, rows[NEW]).into_iter().filter(|&row| is_gone(NEW, row)) {
        pairing.excuses[NEW][row as usize] = Some("It only marks the place of a name that is no longer listed.");
    }
}

/// Tables are the same if they stand under the same words, and failing that if they share rows or columns.
fn same_registers(pairing: &Pairing, rows: &[Vec<Vec<u32>>; 2]) -> Vec<[usize; 2]> {
    let documents = pairing.documents;
    if rows.iter().all(|registers| registers.len() == 1) {
        return vec![[0, 0]];
    }
    let title = |side: usize, row: &u32| documents[side].unit(*row).title.as_deref().unwrap_or_default();
    let mut homes: HashMap<&str, Vec<usize>> = HashMap::default();
    let mut by_name: HashMap<Option<&str>, Vec<usize>> = HashMap::default();
    for (old, register) in rows[OLD].iter().enumerate() {
        register.iter().for_each(|row| homes.entry(title(OLD, row)).or_default().push(old));
        by_name.entry(documents[OLD].registers[old].name.as_deref()).or_default().push(old);
    }
    let mut scored = Vec::new();
    for (new, register) in documents[NEW].registers.iter().enumerate() {
        let near = |all: &Vec<usize>| {
            let middle = all.partition_point(|old| *old < new);
            all[middle.saturating_sub(8)..all.len().min(middle + 8)].to_vec()
        };
        let mut shared: HashMap<usize, usize> = HashMap::default();
        let holders = rows[NEW][new].iter().filter_map(|row| homes.get(title(NEW, row))).flat_map(near);
        holders.for_each(|old| *shared.entry(old).or_default() += 1);
        by_name
            .get(&register.name.as_deref())
            .map(near)
            .into_iter()
            .flatten()
            .for_each(|old| _ = shared.entry(old).or_default());
        for (old, shared) in shared {
            let earlier = &documents[OLD].registers[old];
            let (is_namesake, has_columns) = (earlier.name == register.name, earlier.columns == register.columns);
            let is_equal = rows[OLD][old]
                .first()
                .zip(rows[NEW][new].first())
                .is_some_and(|(old, new)| block(pairing, OLD, *old).text == block(pairing, NEW, *new).text);
            let score = (is_namesake && (has_columns || shared > 0), shared.min(rows[NEW][new].len()), is_equal);
            scored.extend((score.0 || shared > 0).then_some((std::cmp::Reverse(score), old.abs_diff(new), [old, new])));
        }
    }
    scored.sort_unstable();
    let mut taken = [HashSet::default(), HashSet::default()];
    let is_free =
        |&[old, new]: &[usize; 2]| !taken[OLD].contains(&old) && taken[NEW].insert(new) && taken[OLD].insert(old);
    scored.into_iter().map(|(.., pair)| pair).filter(is_free).collect()
}

fn pair_register(pairing: &mut Pairing, rows: [&[u32]; 2], chosen: Option<&[String]>) {
    let [mut old, mut new] = [OLD, NEW].map(|side| Table::of(rows[side].iter().map(|&row| block(pairing, side, row))));
    let renamed = share_columns(&mut old, &mut new);
    let tables = [&old, &new];
    let places: [HashMap<u32, usize>; 2] =
        rows.map(|rows| rows.iter().enumerate().map(|(at, row)| (*row, at)).collect());
    let mut ignored: Vec<usize> =
        (0..new.columns.len().min(3)).filter(|&it| old.is_position(it) && new.is_position(it)).collect();
    let content = |side: usize, at: usize, ignored: &[usize]| {
        let mut cells = tables[side].rows[at].clone();
        cells.retain(|(column, _)| !ignored.contains(column));
        cells.sort_unstable();
        cells
    };
    let mut columns = match chosen {
        Some(chosen) => chosen.iter().filter_map(|name| new.column(name)).collect(),
        None => Table::identifying(&tables, &ignored),
    };
    // An id that is made afresh for each edition identifies nothing: most rows are the same but for it.
    if let (&[column], None) = (&columns[..], chosen) {
        let rest = [&ignored[..], &[column]].concat();
        let ids: HashMap<_, _> =
            (0..old.rows.len()).map(|at| (content(OLD, at, &rest), old.value(at, column))).collect();
        let is_fresh = |at: &usize| ids.get(&content(NEW, *at, &rest)).is_some_and(|id| *id != new.value(*at, column));
        let is_code = (0..new.rows.len())
            .all(|at| wording::has_digit(new.value(at, column)) && !new.value(at, column).contains(' '));
        let are_told_apart = ids.len() == old.rows.len() && new.columns.len() > rest.len() + 1;
        if is_code && are_told_apart && (0..new.rows.len()).filter(is_fresh).count() > (new.rows.len() / 2).max(2) {
            columns = Table::identifying(&tables, &rest);
            ignored = rest;
        }
    }
    pairing.pair_by(rows, |_, side, row| Some(content(side, places[side][&row], &ignored)));
    pairing.pair_by(rows, |_, side, row| {
        let values: Vec<_> = columns.iter().map(|&it| plain(tables[side].value(places[side][&row], it))).collect();
        values.iter().any(|value| !value.is_empty()).then_some(values)
    });
    if columns.is_empty() {
        pair_alike(pairing, rows);
    }
    // A header that is a line of the text is reported as that.
    let first = rows[NEW].first().map_or(0, |&row| pairing.trees[NEW].span(row).start);
    let is_headed = pairing.documents[NEW].blocks[..first].last().is_some_and(|it| it.kind == BlockKind::TableHeader);
    let mut untold = if is_headed { Vec::new() } else { renamed };
    for (at, &row) in rows[NEW].iter().enumerate() {
        let Some(earlier) = pairing.partner(NEW, row) else { continue };
        if block(pairing, OLD, earlier).text == block(pairing, NEW, row).text {
            continue;
        }
        let mut fields = fields([places[OLD][&earlier], at], tables, &ignored);
        fields.append(&mut untold);
        if fields.is_empty() {
            let is_relabelled = block(pairing, OLD, earlier).cells.iter().any(|it| new.column(&it.column()).is_none());
            pairing.excuses[NEW][row as usize] = Some(if is_relabelled { HEADER } else { RESET });
        } else {
            pairing.fields.insert(row, fields);
        }
    }
}

/// Gives both tables the later one's columns, and after them those that only the earlier has. Gives those renamed.
fn share_columns(old: &mut Table, new: &mut Table) -> Vec<FieldChange> {
    let known: HashMap<String, usize> = new.columns.iter().enumerate().rev().map(|(at, it)| (plain(it), at)).collect();
    let same = |(at, name): (usize, &String)| {
        if new.columns.get(at) == Some(name) { Some(at) } else { known.get(&plain(name)).copied() }
    };
    let mut places: Vec<Option<usize>> = old.columns.iter().enumerate().map(same).collect();
    let (kept, mut renamed): (HashSet<usize>, _) = (places.iter().flatten().copied().collect(), Vec::new());
    // A header is renamed if the column in its place is new, and both are filled in most rows.
    let is_filled = |table: &Table, column: usize| {
        table.rows.iter().filter(|row| row.iter().any(|it| it.0 == column)).count() * 2 > table.rows.len()
    };
    let width = new.columns.len();
    for (at, place) in places.iter_mut().enumerate().filter(|(_, place)| place.is_none()) {
        if at < width.min(200) && !kept.contains(&at) && is_filled(old, at) && is_filled(new, at) {
            let (before, after) = (Some(old.columns[at].clone()), Some(new.columns[at].clone()));
            let is_unnamed = [&before, &after].into_iter().flatten().any(|name| *name == format!("Column {}", at + 1));
            renamed.extend((!is_unnamed).then(|| FieldChange {
                name: format!("Name of column {}", at + 1),
                before,
                after,
            }));
            *place = Some(at);
        } else {
            new.columns.push(old.columns[at].clone());
            *place = Some(new.columns.len() - 1);
        }
    }
    old.rows.iter_mut().flatten().for_each(|(column, _)| *column = places[*column].unwrap_or_default());
    old.columns.clone_from(&new.columns);
    renamed
}

fn fields(rows: [usize; 2], tables: [&Table; 2], ignored: &[usize]) -> Vec<FieldChange> {
    // A header can stand over several columns.
    let mut values: std::collections::BTreeMap<usize, [Vec<&str>; 2]> = Default::default();
    for side in [OLD, NEW] {
        tables[side].rows[rows[side]]
            .iter()
            .for_each(|(column, text)| values.entry(*column).or_default()[side].push(text));
    }
    let moved = |(column, texts): (usize, [Vec<&str>; 2])| {
        let name = &tables[NEW].columns[column];
        let [before, after] = texts.map(|texts| (!texts.is_empty()).then(|| texts.join(" | ")));
        let row = |text: &String| Block::row(vec![Cell::new(Some(name.clone()), text.clone())]);
        let is_same = before
            .as_ref()
            .zip(after.as_ref())
            .is_some_and(|(old, new)| old == new || meaning::why_cosmetic(&row(old), &row(new)).is_some());
        (!is_same && !ignored.contains(&column)).then(|| FieldChange { name: name.clone(), before, after })
    };
    values.into_iter().filter_map(moved).collect()
}

fn pair_alike(pairing: &mut Pairing, rows: [&[u32]; 2]) {
    let [old, new] = [OLD, NEW].map(|side| pairing.alone(side, rows[side]));
    if old.len() * new.len() > MAX_TRIED {
        return;
    }
    let bags: Vec<_> = new.iter().map(|&row| Bag::of(&block(pairing, NEW, row).text)).collect();
    for row in old.iter().copied() {
        let own = Bag::of(&block(pairing, OLD, row).text);
        let free = new.iter().zip(&bags).filter(|(other, _)| pairing.partner(NEW, **other).is_none());
        let best = free.map(|(other, bag)| (own.likeness(bag), *other)).max();
        if let Some((_, other)) = best.filter(|(likeness, _)| *likeness >= VERY_ALIKE || old.len() + new.len() == 2) {
            pairing.link([row, other]);
        }
    }
}

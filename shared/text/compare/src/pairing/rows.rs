//! Rows: by the columns that identify them in both versions, never by their position.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use lwd_document::{Block, BlockKind, Status, Table, UnitKind, wording};

use super::columns::{fields, plain, share_columns};
use super::rekeyed::{is_phrase, is_same_row};
use super::{NEW, OLD, Pairing, positions};
use crate::words::Bag;

/// The least likeness, in percent, of two rows that have no key and are one.
const VERY_ALIKE: usize = 70;
const NEARLY_THE_SAME: usize = 90;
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
    // A name that is spelled otherwise is the same only under the same number, or with all of its aliases.
    let likeness = |pairing: &Pairing, pair: [u32; 2]| {
        let [old, new] = [OLD, NEW].map(|side| Bag::of(block(pairing, side, pair[side]).words()));
        old.likeness(&new)
    };
    pairing.pair_where(rows, number, |pairing, pair| likeness(pairing, pair) >= VERY_ALIKE);
    pair_alike(pairing, rows, NEARLY_THE_SAME);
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
        let mut shared = rows[NEW][new].iter().filter_map(|row| homes.get(title(NEW, row))).flat_map(near).counts();
        for namesake in by_name.get(&register.name.as_deref()).map(near).unwrap_or_default() {
            shared.entry(namesake).or_default();
        }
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
    let places = rows.map(positions);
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
        pair_alike(pairing, rows, VERY_ALIKE);
    }
    // A phrase in running words describes its row, and names none: it can be reworded.
    let [old_described, new_described] = [OLD, NEW].map(|side| {
        let is_described = |row: &u32| columns.iter().any(|&it| is_phrase(tables[side].value(places[side][row], it)));
        pairing.alone(side, rows[side]).into_iter().filter(is_described).collect::<Vec<_>>()
    });
    if chosen.is_none() {
        pair_alike(pairing, [&old_described, &new_described], VERY_ALIKE);
        pair_first(pairing, rows, |[old, new]| {
            !columns.is_empty() && is_same_row(tables, [places[OLD][&old], places[NEW][&new]], &columns, &ignored)
        });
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

fn pair_first(pairing: &mut Pairing, rows: [&[u32]; 2], is_same: impl Fn([u32; 2]) -> bool) {
    let [old, new] = [OLD, NEW].map(|side| pairing.alone(side, rows[side]));
    for &row in old.iter().filter(|_| old.len() * new.len() <= MAX_TRIED) {
        if let Some(&other) = new.iter().find(|&&it| pairing.partner(NEW, it).is_none() && is_same([row, it])) {
            pairing.link([row, other]);
        }
    }
}

fn pair_alike(pairing: &mut Pairing, rows: [&[u32]; 2], least: usize) {
    let [old, new] = [OLD, NEW].map(|side| pairing.alone(side, rows[side]));
    if old.len() * new.len() > MAX_TRIED {
        return;
    }
    let bags: Vec<_> = new.iter().map(|&row| Bag::of(&block(pairing, NEW, row).text)).collect();
    for row in old.iter().copied() {
        let own = Bag::of(&block(pairing, OLD, row).text);
        let free = new.iter().zip(&bags).filter(|(other, _)| pairing.partner(NEW, **other).is_none());
        let best = free.map(|(other, bag)| (own.likeness(bag), *other)).max();
        if let Some((_, other)) = best.filter(|(likeness, _)| *likeness >= least) {
            pairing.link([row, other]);
        }
    }
}

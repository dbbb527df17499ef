//! Which of the lines that start with a number are the sections: those that count up through the text.

use std::collections::BTreeMap;

use foldhash::HashMap;
use lwd_document::{Block, BlockKind};

use super::heads::{self, Head};
use super::spans::next_main;

/// How many earlier heads are tried as the one before a head.
const REACH: usize = 60;
/// A numbered paragraph with less text than this, on average, is an item in a list.
const CLAUSE_BYTES: usize = 120;

/// The heads of a text's sections, and of the parts and chapters around them.
#[derive(Default)]
pub(super) struct Sequence {
    pub sections: Vec<Head>,
    pub containers: Vec<usize>,
    /// Lines of a table of contents.
    pub contents: Vec<usize>,
}

pub(super) fn find(blocks: &[Block], mut all: Vec<Head>) -> Sequence {
    let contents = contents(blocks, &all);
    all.retain(|head| contents.binary_search(&head.block).is_err());
    let mut families: BTreeMap<&str, Vec<&Head>> = BTreeMap::new();
    all.iter().for_each(|head| families.entry(&head.word).or_default().push(head));
    let mut bare = families.remove("").unwrap_or_default();
    let outermost = bare.iter().map(|head| blocks[head.block].nesting).min();
    bare.retain(|head| head.depth() > 1 || Some(blocks[head.block].nesting) == outermost);
    let chain = |family: Vec<_>| from_first_wording(blocks, in_sequence(blocks, &family, true), &family);
    let mut worded: Vec<_> = families.into_values().map(chain).collect();
    worded.retain(|family| !family.is_empty() && is_sound(blocks, family));
    // What counts from one again within articles that count on is their paragraphs.
    if worded.iter().any(|family| family[0].is_an_article() && family.len() > 1 && !restarts(family)) {
        worded.retain(|family| !restarts(family));
    }
    let chosen = (0..worded.len())
        .max_by_key(|&at| (worded[at].len(), worded[at][0].is_plainly_a_section(), worded[at][0].block));
    let clauses = Some(in_sequence(blocks, &bare, false)).filter(|clauses| are_clauses(blocks, clauses));
    let mut sections = match (chosen, clauses) {
        (Some(at), Some(clauses)) if runs_through(&clauses, &worded[at]) => clauses,
        (Some(at), _) => with_decimals(worded.swap_remove(at), &bare),
        (None, Some(clauses)) => clauses,
        (None, None) => return Sequence::default(),
    };
    sections.sort_by_key(|head| head.block);
    // A chapter is followed by a section, or by a further heading, before any text.
    let opens_sections = |head: &&Head| {
        let next = sections.get(sections.partition_point(|section| section.block < head.block));
        let between = |next: &&Head| blocks[head.block..next.block].iter().filter(|block| block.main).take(7);
        next.is_some_and(|next| between(next).count() < 7 && between(next).all(|block| heads::is_title(&block.text)))
    };
    let mut containers: Vec<_> =
        all.iter().filter(|head| !head.word.is_empty()).filter(opens_sections).map(|it| it.block).collect();
    containers.retain(|block| sections.binary_search_by_key(block, |head| head.block).is_err());
    Sequence { sections: sections.into_iter().cloned().collect(), containers, contents }
}

fn restarts(chain: &[&Head]) -> bool {
    chain.windows(2).any(|pair| pair[1].order <= pair[0].order)
}

/// A section that is printed in its old wording and then in its new one starts with the first.
fn from_first_wording<'a>(blocks: &[Block], mut chain: Vec<&'a Head>, family: &[&'a Head]) -> Vec<&'a Head> {
    let mut floor = 0;
    for head in &mut chain {
        let place = family.partition_point(|other| other.block < head.block);
        let is_same = |other: &&&Head| {
            let block = &blocks[other.block];
            other.number == head.number && block.kind == blocks[head.block].kind && !is_short(blocks, other)
        };
        *head = family[floor..place].iter().rev().take_while(is_same).last().unwrap_or(head);
        floor = place + 1;
    }
    chain
}

/// Runs of short heads with no text between them, each of which stands again further down with the same words.
fn contents(blocks: &[Block], all: &[Head]) -> Vec<usize> {
    let letters = |text: &str| -> String {
        text.chars().filter(|it| it.is_alphabetic()).flat_map(char::to_lowercase).take(12).collect()
    };
    let name = |head: &Head| {
        let own = letters(&blocks[head.block].text[head.length..]);
        let below = || next_main(blocks, head.block).map(|next| letters(&blocks[next].text)).unwrap_or_default();
        (head.order.clone(), if own.is_empty() { below() } else { own })
    };
    let last: HashMap<_, _> = all.iter().map(|head| (name(head), head.block)).collect();
    let is_listed = |head: &&Head| {
        let text = blocks[head.block].text.trim_end_matches('.');
        heads::is_title(text) && last[&name(head)] > head.block
    };
    let listed: Vec<_> = all.iter().filter(is_listed).collect();
    let are_close = |a: &&Head, b: &&Head| {
        b.block - a.block <= 4 && blocks[a.block + 1..b.block].iter().all(|it| !it.main || heads::is_title(&it.text))
    };
    // A list that is repeated for several cases is no table of contents: what that names has text under it.
    let has_text = |head: &&&Head| {
        let there = last[&name(head)];
        blocks[there].kind == BlockKind::Heading
            || next_main(blocks, there).is_some_and(|it| !heads::is_title(&blocks[it].text))
    };
    let runs =
        listed.chunk_by(are_close).filter(|run| run.len() >= 2 && run.iter().filter(has_text).count() * 2 > run.len());
    runs.flatten().map(|head| head.block).collect()
}

/// The longest chain of a family's heads that counts up. Sections may start again from one in each chapter.
fn in_sequence<'a>(blocks: &[Block], family: &[&'a Head], may_restart: bool) -> Vec<&'a Head> {
    let is_heading = |head: &&&Head| blocks[head.block].kind == BlockKind::Heading;
    let mut family = family.to_vec();
    // Where headings carry the numbers, a paragraph that starts with one is a reference, or a part of its section.
    let headed = family.iter().filter(is_heading).count();
    if headed >= 2 && (!may_restart || headed * 2 >= family.len()) {
        let least = family.iter().filter(is_heading).map(|head| head.depth()).min().unwrap_or(1);
        family.retain(|head| is_heading(&head) || head.depth() > least || !may_restart && is_short(blocks, head));
    }
    let worth = |head: &&Head| 3 + i64::from(is_heading(&head)) * 3 + i64::from(is_short(blocks, head));
    let mut best: Vec<(i64, Option<usize>)> = Vec::with_capacity(family.len());
    let mut leader: Option<usize> = None;
    for (at, head) in family.iter().enumerate() {
        let linked = (at.saturating_sub(REACH)..at).chain(leader).filter_map(|before| {
            let step = step(family[before], head, may_restart)?;
            Some((best[before].0 + step, Some(before)))
        });
        let (score, before) = linked.chain([(0, None)]).max_by_key(|(score, _)| *score).unwrap_or_default();
        best.push((score + worth(head), before));
        leader = leader.filter(|&leader| best[leader].0 >= best[at].0).or(Some(at));
    }
    let mut chain: Vec<_> = std::iter::successors(leader, |&at| best[at].1).map(|at| family[at]).collect();
    if let [last, before, ..] = chain[..]
        && last.word.is_empty()
        && last.order[0] > before.order[0] + 3
        && blocks[last.block].kind != BlockKind::Heading
    {
        // A year or a street number, below the last section.
        chain.remove(0);
    }
    chain.reverse();
    chain
}

fn is_short(blocks: &[Block], head: &Head) -> bool {
    blocks[head.block].kind != BlockKind::ListItem && heads::is_title(&blocks[head.block].text)
}

/// What it counts for that one head follows another, if it can.
fn step(before: &Head, after: &Head, may_restart: bool) -> Option<i64> {
    if is_a_decimal_step(before, after) {
        return Some(2);
    }
    if after.order <= before.order {
        return (may_restart && (after.order == [1, 0] || after.part() != before.part())).then_some(-4);
    }
    let is_roman = |head: &Head| head.word.is_empty() && !head.number.starts_with(char::is_numeric);
    match after.order[0] - before.order[0] {
        _ if is_roman(before) != is_roman(after) && before.depth() == 1 && after.depth() == 1 => None,
        _ if is_next(before, after) => Some(2),
        // A year or a street number is far from the last section's.
        30.. if before.word.is_empty() => Some(-8),
        _ => Some(-2),
    }
}

/// Where numbers are read as decimals, 7.15 was put in between 7.1 and 7.2: whether this is either of those steps.
fn is_a_decimal_step(before: &Head, after: &Head) -> bool {
    let ([above @ .., was, _], [same @ .., is, _]) = (&before.order[..], &after.order[..]) else { return false };
    let is_put_in = |number: u32| number > 10 && !number.is_multiple_of(10);
    let (enters, leaves) = (is_put_in(*is) && is / 10 == *was, is_put_in(*was) && *is == was / 10 + 1);
    !above.is_empty() && above == same && (enters || leaves)
}

/// Whether the heads are those of a code that leaves room between its sections: 12.100, 12.105, 12.110.
fn leaves_room(blocks: &[Block], chain: &[&Head]) -> bool {
    let is_alike = |head: &&Head| {
        head.depth() > 1 && head.order[0] == chain[0].order[0] && blocks[head.block].kind == BlockKind::Heading
    };
    chain.len() >= 3 && chain.iter().all(is_alike)
}

pub(super) fn is_next(before: &Head, after: &Head) -> bool {
    let same = before.order.iter().zip(&after.order).take_while(|(a, b)| a == b).count();
    let starts_anew = after.order.iter().skip(same + 1).all(|part| *part <= 1);
    let (was, is) = (before.order.get(same).copied().unwrap_or(0), after.order.get(same).copied().unwrap_or(0));
    starts_anew && (is == was + 1 || same % 2 == 1 && is > was)
}

fn steps(chain: &[&Head]) -> usize {
    chain.windows(2).filter(|pair| is_next(pair[0], pair[1]) || is_a_decimal_step(pair[0], pair[1])).count()
}

fn is_sound(blocks: &[Block], chain: &[&Head]) -> bool {
    let first = chain[0];
    let stand_out = chain.iter().all(|head| blocks[head.block].kind == BlockKind::Heading);
    if first.is_plainly_a_section() {
        let is_divided = || {
            let below = blocks[first.block..].iter().filter(|block| block.main).take(4);
            below.into_iter().any(|block| block.text.contains("(1)") || block.text.starts_with("(a)"))
        };
        let are_titles = chain.iter().all(|head| is_short(blocks, head));
        let are_extracts = || chain.len() >= 3 && chain.iter().all(|head| is_set_off(blocks, head));
        return stand_out || steps(chain) > 0 || are_titles && (chain.len() > 1 || is_divided()) || are_extracts();
    }
    let counts_up = chain.len() >= 3 && steps(chain) * 3 >= (chain.len() - 1) * 2;
    leaves_room(blocks, chain) || counts_up && (stand_out || holds_the_text(blocks, chain))
}

/// Whether a full stop or a dash parts the number from the text, as it does not in a reference.
fn is_set_off(blocks: &[Block], head: &Head) -> bool {
    blocks[head.block].text[..head.length].trim_end().ends_with(['.', '-', '–', '—'])
}

fn are_clauses(blocks: &[Block], chain: &[&Head]) -> bool {
    let headed = chain.iter().filter(|head| blocks[head.block].kind == BlockKind::Heading).count();
    let is_decimal = chain.iter().all(|head| head.depth() > 1);
    let counts_up = leaves_room(blocks, chain) || chain.len() >= 2 && steps(chain) * 2 >= chain.len();
    counts_up && (headed >= 2 || (chain.len() >= 3 || is_decimal) && holds_the_text(blocks, chain))
}

/// Whether most of the text lies between the first head and the last, with more than a line of a list under each.
fn holds_the_text(blocks: &[Block], chain: &[&Head]) -> bool {
    let bytes = |blocks: &[Block]| blocks.iter().filter(|it| it.main).map(|it| it.text.len()).sum::<usize>();
    let (first, last) = (chain[0].block, chain[chain.len() - 1].block);
    let end = (last + 1..blocks.len()).find(|&at| blocks[at].kind == BlockKind::Heading).unwrap_or(blocks.len());
    let (between, held) = (bytes(&blocks[first..=last]), bytes(&blocks[first..end]));
    let has_levels = chain.iter().any(|head| head.depth() > 1)
        || blocks[first..end].iter().any(|block| block.text.starts_with('(') || block.text.contains("(1) "));
    let has_titles = chain.iter().all(|head| is_short(blocks, head)) && end - first >= 2 * chain.len();
    held * 2 >= bytes(blocks)
        && between * 4 >= held
        && (has_levels || has_titles || between >= CLAUSE_BYTES * chain.len())
}

/// Whether bare numbers count on from one worded head to the next, as an act's sections do through its parts.
fn runs_through(clauses: &[&Head], worded: &[&Head]) -> bool {
    let under = |clause: &Head| worded.partition_point(|head| head.block < clause.block);
    let whole: Vec<_> = clauses.iter().filter(|clause| clause.depth() == 1).collect();
    let crossings =
        whole.windows(2).filter(|pair| under(pair[0]) != under(pair[1]) && is_next(pair[0], pair[1])).count();
    let crosses_most = crossings * 3 >= worded.len() * 2 - 1 || crossings > 0 && crossings + 1 >= worded.len();
    let is_one_part = worded.len() == 1 && !worded[0].is_plainly_a_section();
    whole.len() > worded.len() && (crosses_most || is_one_part)
}

/// Adds the clauses that carry their section's number: 4.1 and 4.2 under "Article 4".
fn with_decimals<'a>(sections: Vec<&'a Head>, bare: &[&'a Head]) -> Vec<&'a Head> {
    let mut last: Option<&Head> = None;
    let belongs = |head: &&'a Head| {
        let section =
            sections.partition_point(|section| section.block < head.block).checked_sub(1).map(|at| sections[at]);
        let Some(section) = section.filter(|it| head.depth() > it.depth() && head.order.starts_with(&it.order)) else {
            return false;
        };
        let follows = last.is_none_or(|last| last.block < section.block || last.order < head.order);
        last = if follows { Some(head) } else { last };
        follows
    };
    let decimals: Vec<_> = bare.iter().copied().filter(belongs).collect();
    sections.into_iter().chain(decimals).collect()
}

//! Quoting a text by its provisions.

use lwd_document::{Document, UnitKind};
use lwd_facts::{Anchor, spanning};

const MOST_BYTES: usize = 4_000;
/// What stands before a number in a question about a text whose own labels have no word, or another.
const CITING_WORDS: [&str; 10] =
    ["section", "s", "article", "art", "§", "rule", "regulation", "reg", "clause", "paragraph"];

/// The first provision that a question names and this text has: the whole of it, or the start of a long one, and
/// whether it is only that.
pub(super) fn named_in(question: &str, text: &Document) -> Option<(Anchor, bool)> {
    let spaced = question.replace('§', " § ");
    let words: Vec<_> =
        spaced.split_whitespace().map(|word| word.trim_end_matches(['?', '.', ',', ':', ';'])).collect();
    let unit = words.windows(2).filter(|pair| pair[1].contains(char::is_numeric)).find_map(|pair| {
        let is_citing = CITING_WORDS.contains(&pair[0].to_lowercase().as_str());
        text.provision(&pair.join(" ")).or_else(|| text.provision(pair[1]).filter(|_| is_citing))
    })?;
    let (mut blocks, mut room) = (Vec::new(), MOST_BYTES);
    for (index, block) in text.tree().blocks(unit) {
        blocks.push((index, block.text.floor_char_boundary(room)));
        room = room.saturating_sub(block.text.len());
        if room == 0 {
            break;
        }
    }
    let is_cut = text.tree().blocks(unit).map(|(_, block)| block.text.len()).sum::<usize>() > MOST_BYTES;
    Some((spanning(text, (blocks.first()?.0, 0), *blocks.last()?), is_cut))
}

/// A passage, cut where a subsection or an entry ends, so that each piece has one citation.
pub(super) fn pieces(text: &Document, passage: &Anchor) -> Vec<Anchor> {
    let is_citable = |unit: &u32| match text.unit(*unit) {
        unit if unit.kind != UnitKind::Provision => unit.kind == UnitKind::Entry,
        unit => unit.is_section() || unit.parent.is_some_and(|parent| text.unit(parent).is_section()),
    };
    let blocks = text.blocks.iter().enumerate().skip(passage.block.map_or(usize::MAX, |first| first as usize));
    let lines =
        blocks.filter(|(_, block)| block.main).zip(passage.quote.lines()).filter_map(|((index, block), line)| {
            let (start, unit) =
                (block.text.find(line)?, block.unit.and_then(|unit| text.ancestry(unit).find(is_citable)));
            Some((unit, (index, start), (index, start + line.len())))
        });
    let lines: Vec<_> = lines.collect();
    lines.chunk_by(|a, b| a.0 == b.0).map(|run| spanning(text, run[0].1, run[run.len() - 1].2)).collect()
}

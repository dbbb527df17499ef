//! The provision that a question names.

use lwd_document::Document;
use lwd_facts::{Anchor, spanning};

const MOST_BYTES: usize = 4_000;
/// What stands before a number in a question about a text whose own labels have no word, or another.
const CITING_WORDS: [&str; 10] =
    ["section", "s", "article", "art", "§", "rule", "regulation", "reg", "clause", "paragraph"];

/// The whole of the first that this text has, or its beginning if it is long.
pub(super) fn named_in(question: &str, text: &Document) -> Option<Anchor> {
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
    Some(spanning(text, (blocks.first()?.0, 0), *blocks.last()?))
}

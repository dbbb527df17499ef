//! What a question is about, and the part of a passage that answers it.

use lwd_document::{BlockKind, Document, sentences_of, values_in};
use lwd_facts::{Anchor, Hint, anchor_near, bears_on, relevance};

/// English words with which people ask, and which no text needs to have to answer them.
const MANNER: &str = "actually changed current currently exactly explain give hello hi know latest like moment please \
    recently right show status tell thanks today want";

/// A question without its words of manner, for searching.
pub(crate) fn gist(question: &str) -> String {
    let is_manner = |word: &str| {
        let plain = word.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
        MANNER.split(' ').any(|known| known == plain.trim_end_matches("'s").trim_end_matches("’s"))
    };
    question.split_whitespace().filter(|word| !is_manner(word)).collect::<Vec<_>>().join(" ")
}

/// A passage from its first paragraph that has a word of the question, to its last sentence or row with one or a figure.
pub(crate) fn pinpoint(document: &Document, passage: &Anchor, question: &str) -> Option<Anchor> {
    let blocks = document.blocks.iter().enumerate().skip(passage.block? as usize).filter(|(_, block)| block.main);
    let statements = blocks.zip(passage.quote.lines()).flat_map(|((index, block), line)| match block.kind {
        BlockKind::TableRow => vec![(index, line, true)],
        BlockKind::Heading => Vec::new(),
        _ => sentences_of(line).map(|sentence| (index, sentence, sentence.ends_with(['.', '。']))).collect(),
    });
    // A figure can answer without repeating what was asked.
    let may_answer = |words: &str| relevance(question, words) > 0.0 || !values_in(words).is_empty();
    let mut bearing: Vec<_> = statements.filter(|(_, words, _)| may_answer(words)).collect();
    let opening = bearing.iter().find(|(_, words, _)| relevance(question, words) > 0.0)?.0;
    bearing.retain(|(block, ..)| *block >= opening);
    // One that is not whole, such as a label, leads on to what answers.
    let ((block, first, _), (_, last, _)) = bearing.first().zip(bearing.last().filter(|(.., is_whole)| *is_whole))?;
    let start_of = |part: &str| part.as_ptr().addr() - passage.quote.as_ptr().addr();
    let words = &passage.quote[start_of(first)..start_of(last) + last.len()];
    let hint = Hint { block: u32::try_from(*block).ok(), ..Hint::default() };
    anchor_near(document, words, &hint).filter(|_| bears_on(question, words))
}

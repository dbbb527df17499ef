//! How well each passage, and each value in it, answers a prompt.

use lwd_document::{BlockKind, Value, ValueKind};

use super::candidates::{Candidate, Candidates, Passage};
use super::query::{Hits, Matches, Query, rarity};

// What a term is worth where it is found, against 1 in the passage itself.
const LOOSE: f32 = 0.6;
const SAME_SENTENCE: f32 = 0.8;
const IN_HEADING: f32 = 0.55;
const JUST_BEFORE: f32 = 0.5;
const NEARBY: f32 = 0.25;
/// Added for a term that follows the same word as in the prompt.
const IN_PHRASE: f32 = 0.35;
/// Added for a term within [`NEAR_BYTES`] of the value, or in its column's header.
const BY_THE_VALUE: f32 = 0.3;
const NEAR_BYTES: usize = 60;

pub(super) struct Ranking<'a> {
    all: &'a Candidates<'a>,
    kinds: Vec<ValueKind>,
    /// Each term's weight: the rarer in this document, the higher.
    weights: Vec<f32>,
    scanned: Vec<Matches>,
    scores: Vec<f32>,
}

impl<'a> Ranking<'a> {
    pub fn new(all: &'a Candidates<'a>, prompt: &str) -> Self {
        let mut query = Query::new(prompt);
        let scan = |passage: &Passage| query.matches(&all.document.blocks[passage.block].text[passage.span.clone()]);
        let scanned: Vec<Matches> = all.passages.iter().map(scan).collect();
        let weights = (0..query.len()).map(|term| rarity(&scanned, term)).collect();
        let mut ranking = Ranking { all, kinds: query.kinds, weights, scanned, scores: Vec::new() };
        ranking.scores = ranking.score_passages();
        ranking
    }

    fn score_passages(&self) -> Vec<f32> {
        let (blocks, passages) = (&self.all.document.blocks, &self.all.passages);
        let outline = self.all.document.outline();
        let mut by_block = vec![Hits::default(); blocks.len()];
        passages.iter().zip(&self.scanned).for_each(|(passage, scanned)| by_block[passage.block] |= scanned.hits);
        let mean_words = self.scanned.iter().map(|s| s.words).sum::<usize>().max(1) as f32 / passages.len() as f32;
        // The sentence that introduces the list or table that is being read.
        let mut lead_in = Hits::default();
        let score = |(index, own): (usize, &Matches)| {
            let block = passages[index].block;
            let is_listed = matches!(blocks[block].kind, BlockKind::ListItem | BlockKind::TableRow);
            let previous = index.checked_sub(1).filter(|previous| !is_listed || passages[*previous].block == block);
            let mut before = previous.map(|previous| self.scanned[previous].hits).unwrap_or_default();
            if is_listed {
                before |= lead_in;
            } else {
                lead_in = own.hits;
            }
            let mut sentence = if passages[index].continues { before } else { Hits::default() };
            if passages.get(index + 1).is_some_and(|next| next.continues) {
                sentence |= self.scanned[index + 1].hits;
            }
            let heading = outline.parent(block);
            let mut nearby = by_block[block];
            std::iter::successors(heading, |above| outline.parent(*above)).for_each(|above| nearby |= by_block[above]);
            let length = 1.0 / (0.85 + 0.15 * own.words as f32 / mean_words);
            let heading = heading.map(|heading| by_block[heading]).unwrap_or_default();
            let places = [
                (own.hits, length.max(SAME_SENTENCE)),
                (sentence, SAME_SENTENCE),
                (heading, IN_HEADING),
                (before, JUST_BEFORE),
                (nearby, NEARBY),
            ];
            let in_phrase = own.places.iter().fold(0, |all, place| all | place.in_phrase);
            self.worth(&places) + self.worth(&[(Hits { exact: in_phrase, loose: in_phrase }, IN_PHRASE)])
        };
        self.scanned.iter().enumerate().map(score).collect()
    }

    /// Each term counts once, at the best of the places that have it.
    fn worth(&self, places: &[(Hits, f32)]) -> f32 {
        let mut left = places.iter().fold(0, |all, (hits, _)| all | hits.loose);
        let mut total = 0.0;
        while left != 0 {
            let term = left.trailing_zeros();
            let at = |(hits, worth): &(Hits, f32)| match (hits.exact >> term & 1, hits.loose >> term & 1) {
                (1, _) => *worth,
                (_, 1) => worth * LOOSE,
                _ => 0.0,
            };
            total += self.weights[term as usize] * places.iter().map(at).fold(0.0, f32::max);
            left &= left - 1;
        }
        total
    }

    fn fit(&self, kind: ValueKind) -> f32 {
        match self.kinds.iter().position(|asked| *asked == kind) {
            Some(0) => 1.0,
            Some(_) => 0.85,
            None if self.kinds.is_empty() => 1.0,
            // Tables leave the unit to their header.
            None if kind == ValueKind::Number => 0.6,
            None => 0.5,
        }
    }

    pub fn of_value(&self, candidate: &Candidate) -> f32 {
        let reach = match &candidate.header {
            Some(header) => header.clone(),
            None => candidate.span.start.saturating_sub(NEAR_BYTES)..candidate.span.end + NEAR_BYTES / 2,
        };
        let mut near = Hits::default();
        let (places, start) =
            (&self.scanned[candidate.passage].places, self.all.passages[candidate.passage].span.start);
        places.iter().filter(|place| reach.contains(&(start + place.at))).for_each(|place| near |= place.hits);
        // Orders the facts that the prompt says nothing about.
        let prior = match candidate.value {
            Value::Money { .. } | Value::Percentage { .. } => 0.04,
            Value::Date { .. } | Value::Duration { .. } => 0.03,
            Value::Number { .. } | Value::YesNo { .. } => 0.02,
            Value::Text { .. } => 0.01,
        };
        (self.scores[candidate.passage] + self.worth(&[(near, BY_THE_VALUE)]) + prior)
            * self.fit(candidate.value.kind())
    }

    /// A passage's score as an answer in words, if it has any of the prompt's own.
    pub fn of_statement(&self, passage: usize) -> Option<f32> {
        let hits = self.scanned[passage].hits;
        (hits.exact != 0)
            .then(|| (self.scores[passage] + self.worth(&[(hits, BY_THE_VALUE / 2.0)])) * self.fit(ValueKind::Text))
    }
}

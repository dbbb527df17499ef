//! Ranking chunks by keywords, by vectors, or by both.

use std::{collections::BTreeMap, sync::Arc};

use lwd_index::{Keywords, Query, Strictness, Vector, Vectors};
use lwd_platform::Result;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// How many of each ranking are fused.
const DEPTH: usize = 50;
/// The usual constant of reciprocal rank fusion.
const DAMPING: f32 = 60.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = RetrievalMode)]
pub enum Mode {
    Keyword,
    Vector,
    /// Both rankings, fused.
    #[default]
    Hybrid,
}

/// Orders chunks for a question. Its methods block.
pub struct Ranker {
    keywords: Keywords,
    vectors: Option<Arc<Vectors>>,
}

impl Ranker {
    pub fn new(texts: impl Iterator<Item = String>, vectors: Option<Arc<Vectors>>) -> Result<Self> {
        Ok(Self { keywords: Keywords::of(texts)?, vectors })
    }

    /// The places of the best chunks, best first. Without vectors on both sides, every mode goes by keywords.
    pub fn rank(&self, mode: Mode, question: &str, vector: Option<&Vector>) -> Result<Vec<usize>> {
        let near = self.vectors.as_ref().zip(vector).filter(|_| mode != Mode::Keyword);
        let mut rankings: Vec<_> = near.map(|(all, vector)| all.near(vector, DEPTH)).into_iter().collect();
        if mode != Mode::Vector || rankings.is_empty() {
            rankings.push(self.keywords.search(&Query::parse(question, Strictness::AnyWord), DEPTH)?);
        }
        let mut scores = BTreeMap::<usize, f32>::new();
        for (rank, chunk) in rankings.iter().flat_map(|ranking| ranking.iter().enumerate()) {
            *scores.entry(*chunk).or_default() += 1.0 / (DAMPING + 1.0 + rank as f32);
        }
        let mut best: Vec<_> = scores.keys().copied().collect();
        best.sort_by(|a, b| scores[b].total_cmp(&scores[a]));
        Ok(best)
    }
}

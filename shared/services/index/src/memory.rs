//! An index that is made for the occasion, and never stored.

use anyhow::Result;
use tantivy::Searcher;

use crate::{
    Entry, Filter, Query,
    engine::{self, Image},
};

/// Texts, known by their places in a list. Its methods block.
pub struct Keywords(Searcher);

impl Keywords {
    pub fn of(texts: impl Iterator<Item = String>) -> Result<Self> {
        let entry =
            |(place, text): (usize, _)| Entry { key: place.to_string(), tags: Vec::new(), title: String::new(), text };
        Image::default().with(&texts.enumerate().map(entry).collect::<Vec<_>>(), &[])?.searcher().map(Self)
    }

    /// Best first.
    pub fn search(&self, query: &Query, most: usize) -> Result<Vec<usize>> {
        engine::search(&self.0, query, &Filter::default(), most)?.iter().map(|key| Ok(key.parse()?)).collect()
    }
}

//! One build of a knowledge base: its pages, their chunks and vectors, and ranking those.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::{Arc, Mutex, PoisonError},
};

use lwd_document::Document;
use lwd_index::{Keywords, Query, Strictness, Vector, Vectors};
use lwd_platform::{Error, JobId, Platform, Result, RevisionId, access::Tenant, blocking};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::knowledge::{Chunk, KnowledgeBase, KnowledgeBaseId, feeds::FeedId};

/// How many of each ranking are fused.
const DEPTH: usize = 50;
/// The usual constant of reciprocal rank fusion.
const DAMPING: f32 = 60.0;
/// Beyond this much stored JSON, the builds that were used longest ago are let go.
const KEPT_BYTES: usize = 128 << 20;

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

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Leaf {
    pub feed: FeedId,
    /// It stays the same from build to build.
    pub key: String,
    pub title: String,
    pub url: Option<String>,
    /// For a watched source.
    pub revision: Option<RevisionId>,
    pub document: Arc<Document>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Corpus {
    pub pages: Vec<Leaf>,
    /// Each with the place of its page.
    pub chunks: Vec<(usize, Chunk)>,
    pub vectors: Option<Arc<Vectors>>,
}

impl Corpus {
    pub(crate) fn texts(&self) -> impl Iterator<Item = String> {
        self.chunks.iter().map(|(page, chunk)| chunk.words(&self.pages[*page].document))
    }

    pub(crate) async fn store(
        self,
        platform: &Platform,
        tenant: &Tenant,
        base: KnowledgeBaseId,
        build: JobId,
    ) -> Result<()> {
        let bytes = blocking(move || Ok(serde_json::to_vec(&self)?)).await?;
        platform.blobs(tenant)?.within(&KnowledgeBase::folder(base, build)).put("corpus", bytes.into()).await
    }

    /// With its size. It loses a race if another build has taken its place.
    pub(crate) async fn load(
        platform: &Platform,
        tenant: &Tenant,
        base: KnowledgeBaseId,
        build: JobId,
    ) -> Result<(Self, usize)> {
        let folder = platform.blobs(tenant)?.within(&KnowledgeBase::folder(base, build));
        let bytes = folder.find("corpus").await?.ok_or_else(Error::raced)?;
        blocking(move || Ok((serde_json::from_slice(&bytes)?, bytes.len()))).await
    }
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

/// A build that is ready for questions. None is ever rewritten, so a process keeps those that it has read.
pub(crate) struct Opened {
    pub corpus: Corpus,
    pub ranker: Ranker,
    name: (Tenant, JobId),
    size: usize,
}

impl Opened {
    pub(crate) async fn get(
        platform: &Platform,
        tenant: &Tenant,
        base: KnowledgeBaseId,
        build: JobId,
    ) -> Result<Arc<Self>> {
        static KEPT: Mutex<VecDeque<Arc<Opened>>> = Mutex::new(VecDeque::new());
        let (kept, name) = (|| KEPT.lock().unwrap_or_else(PoisonError::into_inner), (*tenant, build));
        let known = kept().iter().find(|it| it.name == name).cloned();
        let opened = match known {
            Some(known) => known,
            None => {
                let (corpus, size) = Corpus::load(platform, tenant, base, build).await?;
                let size = size + (64 << 10);
                let open = move || {
                    Ok(Self { ranker: Ranker::new(corpus.texts(), corpus.vectors.clone())?, corpus, name, size })
                };
                Arc::new(blocking(open).await?)
            }
        };
        let mut kept = kept();
        kept.retain(|it| it.name != name);
        while kept.iter().map(|it| it.size).sum::<usize>() + opened.size > KEPT_BYTES && kept.pop_front().is_some() {}
        kept.push_back(opened.clone());
        Ok(opened)
    }
}

//! What may bear on a question.

use lwd_index::{Filter, Index, Query, Strictness};
use lwd_platform::{
    Platform, Result,
    access::Tenant,
    http::Paging,
    indexing::{Indexed, Stale},
    retry_on_conflict,
};

use crate::search::{
    indexer::{NAME, Shelved},
    subjects::with_key,
};

const MOST_RANKED: usize = 200;
const MOST_UNINDEXED: usize = 10;

/// What has any of the words, best first, and what has changed too lately to be in the index. Nobody's rights have been
/// looked at, and some may be in the trash.
pub(crate) async fn candidates(
    platform: &Platform,
    tenant: &Tenant,
    words: &str,
    only_sources: bool,
) -> Result<[Vec<Indexed>; 2]> {
    let query = Query::parse(words, Strictness::AnyWord);
    let filter =
        Filter { all_of: only_sources.then(|| "source".to_owned()).into_iter().collect(), none_of: Vec::new() };
    retry_on_conflict(|| async {
        let marks = platform.table().list::<Stale>(tenant, Stale::PARTITION).newest_first();
        let unindexed = marks.page(&Paging::of(MOST_UNINDEXED)).await?.map(|mark| mark.subject).items;
        let Some(state) = platform.table().find::<Shelved>(tenant, &()).await?.filter(|_| !query.is_empty()) else {
            return Ok([Vec::new(), unindexed]);
        };
        let index = Index::open(platform, *tenant, NAME, &state.manifest).await?;
        let keys = index.search(&query, filter.clone(), MOST_RANKED).await?;
        Ok([keys.iter().filter_map(|key| with_key(key)).collect(), unindexed])
    })
    .await
}

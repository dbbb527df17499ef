//! Where conversations are kept, with the assistant or with a bot. A message and its answer are one item, so there is
//! never half of a turn.

use std::time::Duration;

use lwd_platform::{
    Platform, Result,
    access::{HasTenant, InWorkspace, Tenant},
    http::{Page, Paging},
    retry_on_conflict,
    table::{Change, Record},
    validate::{one_line, shorten},
};

/// A turn quotes texts that may be purged, so it does not last.
pub(crate) const KEPT_FOR: Duration = Duration::from_hours(90 * 24);
pub(crate) const TURNS_A_PAGE: usize = 20;

/// The record at the head of a conversation. Its key says whose it is.
pub(crate) trait Threaded: Record<Level = InWorkspace> {
    type Turn: Record<Level = InWorkspace>;
    /// How many turns a model is reminded of.
    const RECALLED: usize;

    /// The partition of its turns, and what their sort keys begin with.
    fn turns(id: &Self::Id) -> (String, String);

    /// What was asked and answered, unless the turn has only one of them.
    fn exchange(turn: Self::Turn) -> Option<(String, String)>;
}

pub(crate) fn title_of(first_message: &str) -> String {
    shorten(&one_line(first_message), 100)
}

/// One conversation, whether or not it has begun.
pub(crate) struct Thread<'a, C: Threaded> {
    pub platform: &'a Platform,
    pub tenant: Tenant,
    pub id: C::Id,
}

impl<'a, C: Threaded> Thread<'a, C> {
    pub(crate) fn of(platform: &'a Platform, asker: &impl HasTenant, id: C::Id) -> Self {
        Self { platform, tenant: asker.tenant(), id }
    }

    /// Newest first.
    pub(crate) async fn page(&self, paging: Paging) -> Result<Page<C::Turn>> {
        let (partition, prefix) = C::turns(&self.id);
        let turns = self.platform.table().list::<C::Turn>(&self.tenant, &partition).starting_with(&prefix);
        Ok(turns.newest_first().page(&paging.at_most(TURNS_A_PAGE)).await?.map(|turn| turn.into_inner()))
    }

    /// The last questions with their answers, oldest first.
    pub(crate) async fn recall(&self) -> Result<Vec<(String, String)>> {
        Ok(self.page(Paging::of(C::RECALLED)).await?.items.into_iter().rev().filter_map(C::exchange).collect())
    }

    /// Stores a turn and what `next` makes of the head, in one transaction with whatever `change` holds.
    pub(crate) async fn add<'c, S: HasTenant + 'c>(
        &self,
        turn: &C::Turn,
        next: impl Fn(Option<&C>) -> Result<C>,
        change: impl Fn() -> Change<'c, S>,
    ) -> Result<()> {
        retry_on_conflict(|| async {
            let old = self.platform.table().find::<C>(&self.tenant, &self.id).await?;
            let new = next(old.as_deref())?;
            change().save(old.as_ref(), &new).create(turn).commit().await
        })
        .await
    }
}

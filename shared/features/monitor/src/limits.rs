//! The operator's limit on an organisation's sources.

use std::collections::HashSet;

use lwd_platform::{
    Error, Platform, Result,
    access::{HasTenant, Tenant},
    http::Paging,
};

use crate::{projects::Project, sources::Source};

/// How many more sources the organisation may have. `None` is any number.
///
/// Sources are counted only where there is a limit, and no further than it. Two that are added in the same moment can
/// both take the last place.
pub(crate) async fn room_for_sources(platform: &Platform, tenant: &impl HasTenant) -> Result<Option<u64>> {
    let Some(mut room) = platform.organisation(tenant).await?.limits.sources else { return Ok(None) };
    for workspace in platform.workspaces(tenant).await? {
        let tenant = Tenant { workspace: workspace.id, ..tenant.tenant() };
        let live: HashSet<_> = Project::list(platform, &tenant).all().await?.iter().map(|project| project.id).collect();
        let (sources, mut paging) = (Source::list(platform, &tenant, None), Some(Paging::largest()));
        while let Some(current) = paging.filter(|_| room > 0) {
            let page = sources.page_where(&current, |source| live.contains(&source.project_id)).await?;
            room = room.saturating_sub(page.items.len() as u64);
            paging = current.after(&page);
        }
    }
    Ok(Some(room))
}

/// The same for linked documents, which leave the last tenth of the limit to the sources that people add.
pub(crate) async fn room_for_documents(platform: &Platform, tenant: &impl HasTenant) -> Result<Option<u64>> {
    let kept = platform.organisation(tenant).await?.limits.sources.unwrap_or(0) / 10;
    Ok(room_for_sources(platform, tenant).await?.map(|room| room.saturating_sub(kept)))
}

/// Refuses `count` more sources where they would pass the limit.
pub(crate) async fn admit_sources(platform: &Platform, tenant: &impl HasTenant, count: u64) -> Result<()> {
    if room_for_sources(platform, tenant).await?.is_some_and(|room| room < count) {
        return Err(Error::conflict(
            "Your organisation would have more sources than it is allowed. Delete some, or ask whoever runs this service.",
        ));
    }
    Ok(())
}

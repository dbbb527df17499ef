//! Taking identity numbers out of what an earlier release indexed and answered.

use lwd_casework::matters::{Matter, documents::Document};
use lwd_platform::{
    Platform, Result,
    access::Tenant,
    indexing::Indexed,
    retry_on_conflict,
    table::{RawItem, Record},
};
use lwd_tickets::Ticket;

use crate::{answers::mask, chat::Turn};

fn id_of<R: Record>(item: &RawItem) -> Option<R::Id> {
    item.is::<R>().then(|| item.open::<R>()).flatten().map(|record| record.id())
}

pub async fn upgrade(platform: &Platform, tenant: &Tenant, item: &RawItem) -> Result<()> {
    let indexed = (id_of::<Document>(item).map(Indexed::Document))
        .or(id_of::<Matter>(item).map(Indexed::Matter))
        .or(id_of::<Ticket>(item).map(Indexed::Ticket));
    if let Some(subject) = indexed {
        return platform.bookkeeping(tenant).reindex(subject).commit().await;
    }
    let Some(id) = id_of::<Turn>(item) else { return Ok(()) };
    retry_on_conflict(|| async {
        let Some(old) = platform.table().find::<Turn>(tenant, &id).await? else { return Ok(()) };
        let mut new = old.draft();
        let numbers = mask(platform, tenant, &mut new.answer.citations).await?;
        if numbers.is_empty() {
            return Ok(());
        }
        new.answer.answer = numbers.mask(&new.answer.answer);
        platform.table().replace(tenant, &old, &new).await
    })
    .await
}

//! One message to a chat for a flood of alerts.

use lwd_platform::{
    MessageId, Platform, Result,
    access::Tenant,
    retry_on_conflict,
    validate::{one_line, shorten},
    work::{Crew, Envelope, Handles, Queue, Work},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    Integration, IntegrationId,
    bulletin::body,
    chat::{Card, Passage},
    courier::Deliver,
    delivery::{Delivery, DeliveryId, Status},
};
use crate::{flood::Alert, notice::page_url};

/// The rest are counted. Teams takes 28 KB in all.
const MOST_LISTED: usize = 10;

#[derive(Serialize, Deserialize)]
pub(crate) struct PostRollUp {
    pub integration: IntegrationId,
    pub roll: MessageId,
}

impl Work for PostRollUp {
    const KIND: &'static str = "roll_up.post";
    const QUEUE: Queue = Queue::Notify;
}

fn delivery_id(of: MessageId) -> DeliveryId {
    uuid::Uuid::from(of).into()
}

impl PostRollUp {
    async fn run(&self, platform: &Platform, tenant: Tenant, id: DeliveryId) -> Result<()> {
        let table = platform.table();
        let Some(integration) = table.find::<Integration>(&tenant, &self.integration).await? else { return Ok(()) };
        if table.find::<Delivery>(&tenant, &(integration.id, id)).await?.is_some() {
            return Ok(());
        }
        let alerts = Alert::all_in(platform, tenant, self.roll).await?;
        let keys: Vec<_> = alerts.iter().take(MOST_LISTED).map(|it| (integration.id, delivery_id(it.id))).collect();
        let found = table.find_many::<Delivery>(&tenant, keys.clone()).await?;
        let listed: Vec<_> = keys.iter().filter_map(|key| found.get(key)).collect();
        let (old, new) = match listed[..] {
            [] => return Ok(()),
            [only] if only.status != Status::RolledUp => return Ok(()),
            [only] => (Some(only), only.draft().restarted(platform.now())),
            [first, ..] => {
                let passages = listed.iter().filter_map(|it| {
                    let (title, gist) = (shorten(&one_line(&it.title), 200), it.gist.as_ref()?);
                    Some(Passage::linking(format!("{title}\n{}", shorten(&gist.place, 120)), "Open", &gist.url))
                });
                let more = Some(alerts.len() - listed.len()).filter(|more| *more > 0);
                let passages = std::iter::once(Passage::from(Alert::tally(&alerts))).chain(passages);
                let card = Card {
                    title: format!("{} alerts, the most severe first", alerts.len()),
                    passages: passages.chain(more.map(|more| format!("And {more} more.").into())).collect(),
                    label: "See all changes",
                    url: page_url(platform, tenant, "/changes"),
                };
                let body = body(integration.kind, &card, Value::Null);
                (None, Delivery::new(id, integration.id, first.topic, &card.title, body, platform.now()))
            }
        };
        platform.bookkeeping(&tenant).save(old, &new).enqueue(&Deliver::of(&new)).commit().await
    }
}

struct Roller(Platform);

impl Handles<PostRollUp> for Roller {
    async fn handle(&self, message: &Envelope, work: PostRollUp) -> Result<()> {
        retry_on_conflict(|| work.run(&self.0, message.tenant, delivery_id(message.id))).await
    }
}

pub(super) fn crew(platform: &Platform) -> Crew {
    Crew::default().with::<PostRollUp>(Roller(platform.clone()))
}

//! What of an event may leave the team by an integration.

use lwd_platform::{
    Platform, Result, Time,
    access::{Member, Tenant},
    events::{
        RevisionChanged, SourceFailing, SourceRecovered, TicketAssigned, TicketCommented, TicketCreated, TicketDue,
        TicketReopened, TicketResolved,
    },
    work::{Envelope, Work},
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use utoipa::ToSchema;

use super::{Kind, chat::Card};
use crate::{
    line::{Line, url_of},
    notice::{Notice, NotificationKind, page_url},
};

/// The fields of events that a webhook gets. One that an event gains later stays inside until it is named here.
const PUBLIC_FIELDS: [&str; 15] = [
    "revision_id",
    "source",
    "summary",
    "severity",
    "effective_date",
    "differences",
    "change_count",
    "reverted",
    "reason",
    "ticket",
    "author",
    "excerpt",
    "due_date",
    "resolution",
    "resolved_at",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[schema(as = IntegrationEvent)]
pub(super) enum Topic {
    #[serde(rename = "revision.changed")]
    Changed,
    #[serde(rename = "source.failing")]
    Failing,
    #[serde(rename = "source.recovered")]
    Recovered,
    #[serde(rename = "ticket.created")]
    Created,
    #[serde(rename = "ticket.assigned")]
    Assigned,
    /// Shared comments only.
    #[serde(rename = "ticket.commented")]
    Commented,
    #[serde(rename = "ticket.due")]
    Due,
    #[serde(rename = "ticket.resolved")]
    Resolved,
    #[serde(rename = "ticket.reopened")]
    Reopened,
}

pub(super) struct Bulletin {
    pub topic: Topic,
    pub notice: Notice,
    at: Time,
    data: Map<String, Value>,
}

impl Bulletin {
    /// `None` for an event that stays inside: an internal note, or a change that is kept quiet.
    pub(super) async fn of(platform: &Platform, event: &Envelope) -> Result<Option<Self>> {
        let news = |lead: &str, ticket| Notice::of_ticket(NotificationKind::Ticket, lead, &ticket);
        let public = |name: &&str| Some(((*name).to_owned(), event.body.get(name)?.clone()));
        let mut data: Map<String, Value> = PUBLIC_FIELDS.iter().filter_map(public).collect();
        if event.open::<RevisionChanged>()?.is_some_and(|change| change.muted) {
            return Ok(None);
        }
        let (topic, notice) = if let Some((notice, _)) = Notice::of_source(event)? {
            match event.kind.as_str() {
                SourceFailing::KIND => (Topic::Failing, notice),
                SourceRecovered::KIND => (Topic::Recovered, notice),
                _ => (Topic::Changed, notice),
            }
        } else if let Some(TicketCreated { ticket, .. }) = event.open()? {
            (Topic::Created, news("New ticket:", ticket))
        } else if let Some(TicketAssigned { ticket, assignee, by, .. }) = event.open()? {
            let member = platform.table().find::<Member>(&event.tenant, &assignee).await?;
            let name = member.map_or_else(|| "a former member".to_owned(), |member| member.into_inner().name);
            data.extend([("assignee".into(), json!({ "id": assignee, "name": name })), ("by".into(), json!(by))]);
            (Topic::Assigned, news(&format!("Assigned to {name}:"), ticket))
        } else if let Some(comment) = event.open::<TicketCommented>()?.filter(|it| !it.internal && !it.edited) {
            (Topic::Commented, Notice::of_comment(NotificationKind::Reply, &comment, "commented on"))
        } else if let Some(due) = event.open::<TicketDue>()? {
            (Topic::Due, Notice::of_due(&due))
        } else if let Some(TicketResolved { ticket, resolution, .. }) = event.open()? {
            (Topic::Resolved, Notice { quote: Some(resolution), ..news("Resolved:", ticket) })
        } else if let Some(TicketReopened { ticket, .. }) = event.open()? {
            (Topic::Reopened, news("Reopened:", ticket))
        } else {
            return Ok(None);
        };
        Ok(Some(Self { topic, notice, at: event.not_before, data }))
    }

    /// The body of a request to an integration of this kind.
    pub(super) fn body(&self, platform: &Platform, tenant: Tenant, kind: Kind) -> String {
        let url = page_url(platform, tenant, &self.notice.link);
        let mut data = self.data.clone();
        data.extend([("title".into(), json!(self.notice.title)), ("url".into(), json!(url))]);
        let sent = data.get_mut("differences").and_then(Value::as_array_mut).into_iter().flatten();
        for (sent, difference) in sent.zip(&self.notice.differences) {
            sent["url"] = json!(url_of(difference, platform, tenant));
        }
        let card = Card::of(&self.notice, Line::all(&self.notice.differences, platform, tenant), url);
        body(kind, &card, json!({ "type": self.topic, "timestamp": self.at, "data": data }))
    }
}

fn body(kind: Kind, card: &Card, event: Value) -> String {
    match kind {
        Kind::Slack => card.for_slack().to_string(),
        Kind::Teams => card.for_teams().to_string(),
        Kind::Webhook => event.to_string(),
    }
}

pub(super) const TEST_TITLE: &str = "A test message from LegalWatchDog";

pub(super) fn test_body(platform: &Platform, tenant: Tenant, kind: Kind) -> String {
    let url = page_url(platform, tenant, "/settings/integrations");
    let event =
        json!({ "type": "integration.test", "timestamp": platform.now(), "data": { "title": TEST_TITLE, "url": url } });
    let passages = vec!["If you can read this, the integration works.".to_owned().into()];
    let card = Card { title: TEST_TITLE.to_owned(), passages, label: "See the integrations", url };
    body(kind, &card, event)
}

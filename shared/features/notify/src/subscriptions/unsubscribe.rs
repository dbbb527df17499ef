//! The way out that every notice and digest carries (RFC 8058), and the way back.

use axum::{extract::State, response::Redirect};
use lwd_platform::{
    Error, ErrorKind, Platform, ProjectId, Result, UserId,
    access::{Origin, Tenant},
    http::{API_PREFIX, Json, Query},
    retry_on_conflict,
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Choice, Preference, Subscription, project_name};
use crate::{
    digest::Cadence,
    notice::page_url,
    pass::{Holder, Pass, Presented},
};

const PURPOSE: &str = "unsubscribe";

/// What a link turns off.
#[derive(Clone, Copy)]
pub(crate) enum Topic {
    Project(ProjectId),
    /// Every project that is in this digest.
    Digest(Cadence),
}

impl Topic {
    fn read(subject: &str) -> Option<Self> {
        let digest = [Cadence::Daily, Cadence::Weekly].into_iter().find(|cadence| cadence.name() == subject);
        digest.map(Self::Digest).or_else(|| subject.parse().ok().map(Self::Project))
    }

    fn covers(self, choice: Choice) -> bool {
        match self {
            Self::Project(_) => choice.mails(),
            Self::Digest(cadence) => choice.cadence() == Some(cadence),
        }
    }
}

/// The addresses in a mail by which its reader leaves.
#[derive(Serialize)]
pub(crate) struct Exit {
    page: String,
    settings: String,
    pub one_click: String,
}

fn page(platform: &Platform, key: &str) -> String {
    platform.link(&format!("/unsubscribe?key={key}"))
}

impl Exit {
    pub(crate) async fn new(platform: &Platform, tenant: Tenant, user: UserId, topic: Topic) -> Result<Self> {
        let subject = match topic {
            Topic::Project(project) => project.to_string(),
            Topic::Digest(cadence) => cadence.name().to_owned(),
        };
        let key = Pass { tenant, user, subject }.sign(platform, PURPOSE).await?;
        Ok(Self {
            page: page(platform, &key),
            settings: page_url(platform, tenant, "/settings/notifications"),
            one_click: platform.link(&format!("{API_PREFIX}/unsubscribe?key={key}")),
        })
    }
}

#[derive(Serialize, ToSchema)]
struct Unsubscription {
    organisation: String,
    email: String,
    /// The digest that the link is about. Null if it is about one project.
    digest: Option<Cadence>,
    /// The names of the projects that it turns off, or has turned off.
    projects: Vec<String>,
    /// Whether any of this is still mailed.
    subscribed: bool,
    can_undo: bool,
}

/// Someone who came by a link.
struct Reader<'a> {
    platform: &'a Platform,
    holder: Holder,
    topic: Topic,
}

impl<'a> Reader<'a> {
    async fn of(platform: &'a Platform, key: &str) -> Result<Self> {
        let holder = Pass::open(platform, PURPOSE, key).await?;
        let reader =
            holder.and_then(|holder| Some(Self { platform, topic: Topic::read(&holder.pass.subject)?, holder }));
        let detail = "This link is incomplete, or you no longer belong to the team that it came from.";
        reader.ok_or_else(|| Error::new(ErrorKind::NotFound, detail))
    }

    async fn projects(&self) -> Result<Vec<ProjectId>> {
        if let Topic::Project(project) = self.topic {
            return Ok(vec![project]);
        }
        let Pass { tenant, user, .. } = self.holder.pass;
        let all = self.platform.table().list::<Preference>(&tenant, &Preference::all_of(user)).all().await?;
        let concerned = all.iter().filter(|one| self.topic.covers(one.unsubscribed_from.unwrap_or(one.choice)));
        Ok(concerned.map(|preference| preference.project).collect())
    }

    async fn subscription(&self, project: ProjectId) -> Result<Subscription> {
        Subscription::find(self.platform, &self.holder.pass.tenant, self.holder.pass.user, project).await
    }

    fn way_back(&self, subscription: &Subscription) -> Option<Choice> {
        subscription.unsubscribed_from().filter(|choice| self.topic.covers(*choice))
    }

    /// Turns off what the link covers, or brings back what it turned off.
    async fn switch(&self, origin: Origin, off: bool) -> Result<Json<Unsubscription>> {
        let who = self.holder.acting(origin);
        for project in self.projects().await? {
            retry_on_conflict(|| async {
                let found = self.subscription(project).await?;
                match self.way_back(&found) {
                    Some(back) if !off => found.save(self.platform, &who, "subscription.resumed", back, None).await,
                    None if off && self.topic.covers(found.choice()) => {
                        let was = found.choice();
                        found.save(self.platform, &who, "subscription.ended", was.without_mail(), Some(was)).await
                    }
                    _ => Ok(()),
                }
            })
            .await?;
        }
        self.status().await
    }

    async fn status(&self) -> Result<Json<Unsubscription>> {
        let (mut projects, mut subscribed, mut can_undo) = (Vec::new(), false, false);
        for project in self.projects().await? {
            let found = self.subscription(project).await?;
            let (on, undoable) = (self.topic.covers(found.choice()), self.way_back(&found).is_some());
            (subscribed, can_undo) = (subscribed || on, can_undo || undoable);
            if on || undoable || matches!(self.topic, Topic::Project(_)) {
                projects.extend(project_name(self.platform, &self.holder.pass.tenant, project).await?);
            }
        }
        let digest = if let Topic::Digest(cadence) = self.topic { Some(cadence) } else { None };
        let (organisation, email) = (self.holder.organisation.name.clone(), self.holder.email.clone());
        Ok(Json(Unsubscription { organisation, email, digest, projects, subscribed, can_undo }))
    }
}

pub(super) fn routes() -> OpenApiRouter<Platform> {
    (OpenApiRouter::new().routes(routes!(open_unsubscribe_page, unsubscribe)))
        .routes(routes!(get_unsubscription))
        .routes(routes!(undo_unsubscribe))
}

/// Go to the page that asks whether to unsubscribe. This changes nothing, as mail scanners open links.
#[utoipa::path(get, path = "/unsubscribe", security(()), params(Presented), responses((status = 303)))]
async fn open_unsubscribe_page(State(platform): State<Platform>, Query(link): Query<Presented>) -> Result<Redirect> {
    Reader::of(&platform, &link.key).await?;
    Ok(Redirect::to(&page(&platform, &link.key)))
}

/// Stop this mail in one click, as RFC 8058 describes. Notifications in the app go on. Any body is ignored.
#[utoipa::path(post, path = "/unsubscribe", security(()), params(Presented), responses((status = 200, body = Unsubscription)))]
async fn unsubscribe(
    State(platform): State<Platform>,
    origin: Origin,
    Query(link): Query<Presented>,
) -> Result<Json<Unsubscription>> {
    Reader::of(&platform, &link.key).await?.switch(origin, true).await
}

/// See what an unsubscribe link is about.
#[utoipa::path(get, path = "/unsubscribe/status", security(()), params(Presented), responses((status = 200, body = Unsubscription)))]
async fn get_unsubscription(
    State(platform): State<Platform>,
    Query(link): Query<Presented>,
) -> Result<Json<Unsubscription>> {
    Reader::of(&platform, &link.key).await?.status().await
}

/// Bring back what an unsubscribe link turned off.
#[utoipa::path(post, path = "/unsubscribe/undo", security(()), params(Presented), responses((status = 200, body = Unsubscription)))]
async fn undo_unsubscribe(
    State(platform): State<Platform>,
    origin: Origin,
    Query(link): Query<Presented>,
) -> Result<Json<Unsubscription>> {
    Reader::of(&platform, &link.key).await?.switch(origin, false).await
}

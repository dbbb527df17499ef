//! A project's changes as an Atom feed (RFC 4287), at an address that is one person's secret.

use axum::{
    extract::State,
    http::{StatusCode, header},
    response::IntoResponse,
};
use lwd_monitor::audience::{project_name, recent_changes};
use lwd_platform::{
    Error, Platform, ProjectId, Result, Time, UserId,
    access::{Allowed, Caller, InWorkspace, ReadSources},
    crypto::derived_id,
    http::{API_PREFIX, Json, Path, Query},
    id,
    table::{Key, Record},
};
use minijinja::{context, value::Serde};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    line::Line,
    notice::{Notice, page_url},
    pass::{Holder, Pass, Presented},
    templates::render,
};

const PURPOSE: &str = "feed";
const MOST_ENTRIES: usize = 50;

id!(FeedId);

/// The address is signed, and not stored. It is good while it names this record's `id`.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Feed {
    id: FeedId,
    user: UserId,
    project: ProjectId,
    created_at: Time,
}

impl Record for Feed {
    const KIND: &'static str = "feed";
    type Level = InWorkspace;
    type Id = (UserId, ProjectId);

    fn id(&self) -> Self::Id {
        (self.user, self.project)
    }

    fn key((user, project): &Self::Id) -> Key {
        Key::new(format!("FEEDS#{user}"), project)
    }
}

fn url(platform: &Platform, key: &str) -> String {
    platform.link(&format!("{API_PREFIX}/feeds/atom?key={key}"))
}

impl Feed {
    fn subject(&self) -> String {
        format!("{}-{}", self.project, self.id)
    }

    async fn address(&self, platform: &Platform, caller: &Caller) -> Result<String> {
        let pass = Pass { tenant: caller.tenant, user: self.user, subject: self.subject() };
        Ok(url(platform, &pass.sign(platform, PURPOSE).await?))
    }

    /// With its holder and its project's name. `None` for an address that does not work, whatever the reason.
    async fn open(platform: &Platform, key: &str) -> Result<Option<(Self, Holder, String)>> {
        let Some(holder) = Pass::open(platform, PURPOSE, key).await? else { return Ok(None) };
        let Pass { tenant, user, subject } = &holder.pass;
        let Some(project) = subject.split('-').next().and_then(|id| id.parse().ok()) else { return Ok(None) };
        let feed =
            platform.table().find::<Self>(tenant, &(*user, project)).await?.filter(|feed| feed.subject() == *subject);
        let found = feed.zip(project_name(platform, tenant, project).await?);
        Ok(found.map(|(feed, name)| (feed.into_inner(), holder, name)))
    }
}

/// The caller's address for a project, if they have one.
pub(crate) async fn address(platform: &Platform, caller: &Caller, project: ProjectId) -> Result<Option<String>> {
    match platform.table().find::<Feed>(caller, &(caller.member.user, project)).await? {
        Some(feed) => feed.address(platform, caller).await.map(Some),
        None => Ok(None),
    }
}

/// The same for every reader, and wherever the deployment moves.
fn urn(of: impl std::fmt::Display) -> String {
    derived_id::<uuid::Uuid>(&format!("feed {of}")).urn().to_string()
}

#[derive(Serialize)]
struct Entry {
    id: String,
    updated: Time,
    url: String,
    notice: Notice,
    lines: Vec<Line>,
}

#[derive(Serialize, ToSchema)]
struct FeedAddress {
    url: String,
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(create_feed, revoke_feed)).routes(routes!(read_feed))
}

/// Make your secret address of a project's Atom feed. An earlier one stops working.
#[utoipa::path(post, path = "/subscriptions/{id}/feed", responses((status = 201, body = FeedAddress)))]
async fn create_feed(
    caller: Allowed<ReadSources>,
    State(platform): State<Platform>,
    Path(project): Path<ProjectId>,
) -> Result<(StatusCode, Json<FeedAddress>)> {
    project_name(&platform, &caller, project).await?.ok_or_else(|| Error::not_found("project"))?;
    let feed = Feed { id: FeedId::generate(), user: caller.member.user, project, created_at: platform.now() };
    let old = platform.table().find(&caller, &feed.id()).await?;
    platform.change(&caller, "feed.created", project).save(old.as_ref(), &feed).commit().await?;
    Ok((StatusCode::CREATED, Json(FeedAddress { url: feed.address(&platform, &caller).await? })))
}

/// Stop your address of a project's feed from working.
#[utoipa::path(delete, path = "/subscriptions/{id}/feed", responses((status = 204)))]
async fn revoke_feed(
    caller: Allowed<ReadSources>,
    State(platform): State<Platform>,
    Path(project): Path<ProjectId>,
) -> Result<StatusCode> {
    let feed = platform.table().get::<Feed>(&caller, &(caller.member.user, project)).await?;
    platform.change(&caller, "feed.revoked", project).remove(&feed).commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Read a project's latest 50 changes, as Atom.
#[utoipa::path(get, path = "/feeds/atom", security(()), params(Presented), responses((status = 200, body = String, content_type = "application/atom+xml")))]
async fn read_feed(State(platform): State<Platform>, Query(link): Query<Presented>) -> Result<impl IntoResponse> {
    let (feed, holder, name) = Feed::open(&platform, &link.key).await?.ok_or_else(|| Error::not_found(Feed::KIND))?;
    let tenant = holder.pass.tenant;
    let changes = recent_changes(&platform, &tenant, feed.project, MOST_ENTRIES).await?;
    let entries = changes.iter().map(|change| {
        let notice = Notice::of_change(change, change.reverted.then_some("This undoes a recent change."));
        Entry {
            id: urn(change.revision_id),
            updated: change.revision_id.at,
            url: page_url(&platform, tenant, &notice.link),
            lines: Line::all(&notice.differences, &platform, tenant),
            notice,
        }
    });
    let context = context! {
        id => urn(feed.project),
        project => name,
        organisation => holder.organisation.name,
        updated => Serde(changes.first().map_or(feed.created_at, |latest| latest.revision_id.at)),
        own_url => url(&platform, &link.key),
        page_url => page_url(&platform, tenant, &format!("/projects/{}/changes", feed.project)),
        entries => Serde(entries.collect::<Vec<_>>()),
    };
    Ok(([(header::CONTENT_TYPE, "application/atom+xml; charset=utf-8")], render("feed.xml", context)?))
}

//! Seeing whose mail is stopped, and turning it back on.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result, Time,
    access::{Allowed, EditMembers, ReadNotifications},
    http::{Json, Page, Paging, Path, Query, Search},
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::suppression::{Barrier, Cause, STOPS, Stop, mailbox};

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    (OpenApiRouter::new().routes(routes!(get_mail_status)).routes(routes!(resume_mail)))
        .routes(routes!(list_stopped_mail))
        .routes(routes!(lift_mail_stop))
}

#[derive(Serialize, ToSchema)]
struct MailStop {
    cause: Cause,
    since: Time,
}

#[derive(Serialize, ToSchema)]
struct MailStatus {
    email: String,
    /// Null while mail is sent to you.
    stopped: Option<MailStop>,
    /// The zone in whose morning digests are sent.
    time_zone: String,
}

/// See whether this organisation's mail to your address is stopped.
#[utoipa::path(get, path = "/notifications/mail", responses((status = 200, body = MailStatus)))]
async fn get_mail_status(
    caller: Allowed<ReadNotifications>,
    State(platform): State<Platform>,
) -> Result<Json<MailStatus>> {
    let email = caller.member.email.clone();
    let barrier = Barrier::find(&platform, caller.tenant, &mailbox(&email)).await?;
    let stopped = barrier.cause().map(|(cause, since)| MailStop { cause, since });
    let time_zone = platform.organisation(&caller).await?.into_inner().time_zone.unwrap_or_else(|| "UTC".to_owned());
    Ok(Json(MailStatus { email, stopped, time_zone }))
}

/// Have mail sent to your address again, after a bounce or a complaint.
#[utoipa::path(post, path = "/notifications/mail/resume", responses((status = 204)))]
async fn resume_mail(caller: Allowed<ReadNotifications>, State(platform): State<Platform>) -> Result<StatusCode> {
    let barrier = Barrier::find(&platform, caller.tenant, &mailbox(&caller.member.email)).await?;
    if barrier.cause().is_some() {
        barrier.lift(platform.change(&caller, "mail.resumed", caller.member.user)).commit().await?;
    }
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct StoppedAddress {
    id: String,
    email: String,
    cause: Cause,
    since: Time,
}

/// List the members, invitees and participants who are not getting the organisation's mail.
#[utoipa::path(get, path = "/notifications/mail/stopped", params(Paging, Search), responses((status = 200, body = Page<StoppedAddress>)))]
async fn list_stopped_mail(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
) -> Result<Json<Page<StoppedAddress>>> {
    let wanted = |stop: &Stop| stop.email.as_deref().is_some_and(|email| search.matches([email]));
    let page = platform.table().list::<Stop>(&caller, STOPS).page_where(&paging, wanted).await?;
    Ok(Json(page.map(|stop| {
        let Stop { mailbox, email, cause, since } = stop.into_inner();
        StoppedAddress { id: mailbox, email: email.unwrap_or_default(), cause, since }
    })))
}

/// Have mail sent again to an address that bounced. Only its owner can take back a complaint.
#[utoipa::path(delete, path = "/notifications/mail/stopped/{id}", responses((status = 204)))]
async fn lift_mail_stop(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let unknown = || Error::not_found("stopped address");
    if id.len() != mailbox("").len() {
        return Err(unknown());
    }
    let email = platform.table().get::<Stop>(&caller, &id).await?.into_inner().email.ok_or_else(unknown)?;
    let barrier = Barrier::find(&platform, caller.tenant, &id).await?;
    if matches!(barrier.cause(), Some((Cause::Complaint, _))) {
        return Err(Error::conflict("They marked a message as spam, so only they can turn their mail back on."));
    }
    barrier.lift(platform.change(&caller, "mail.resumed", &id).naming(&email)).commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

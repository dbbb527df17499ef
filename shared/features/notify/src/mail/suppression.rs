//! Addresses to which the whole deployment sends nothing, after a bounce or a complaint.

use std::time::Duration;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Platform, Result, Time,
    access::{Allowed, Deployment, Global, ReadNotifications},
    crypto::sha256,
    http::Json,
    retry_on_conflict,
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

/// A participant, or someone who is invited, has no settings in which to say that their mailbox works again.
const BOUNCE_LASTS: Duration = Duration::from_hours(30 * 24);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = MailStopCause)]
pub(super) enum Cause {
    Bounce,
    /// The reader marked a mail as spam.
    Complaint,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Suppression {
    /// A hash, as this outlives any organisation that knew the address.
    mailbox: String,
    cause: Cause,
    since: Time,
}

impl Record for Suppression {
    const KIND: &'static str = "stopped address";
    const HIDDEN: &'static [&'static str] = &["mailbox"];
    type Level = Global;
    type Id = String;

    fn id(&self) -> String {
        self.mailbox.clone()
    }

    fn key(mailbox: &String) -> Key {
        Key::new(format!("SUPPRESSION#{mailbox}"), "SUPPRESSION")
    }

    fn expires_at(&self) -> Option<Time> {
        (self.cause == Cause::Bounce).then(|| self.since + BOUNCE_LASTS)
    }
}

/// SES repeats an address as the remote server spelled it, at times with a name.
fn mailbox(address: &str) -> String {
    let bare = address.rsplit('<').next().unwrap_or(address).trim().trim_end_matches('>');
    sha256(bare.to_lowercase())
}

async fn find(platform: &Platform, address: &str) -> Result<Option<Stored<Suppression>>> {
    platform.table().find(&Deployment, &mailbox(address)).await
}

pub(super) async fn stops(platform: &Platform, address: &str) -> Result<bool> {
    Ok(find(platform, address).await?.is_some())
}

pub(super) async fn stop(platform: &Platform, address: &str, cause: Cause) -> Result<()> {
    retry_on_conflict(|| async {
        let old = find(platform, address).await?;
        if old.as_ref().is_some_and(|old| old.cause >= cause) {
            return Ok(());
        }
        let new = Suppression { mailbox: mailbox(address), cause, since: platform.now() };
        platform.bookkeeping(&Deployment).save(old.as_ref(), &new).commit().await
    })
    .await
}

/// Stops mail to the recipients of a permanent bounce or a complaint, and ignores any other event.
///
/// `event` is SES's record, by itself or as the `detail` of an EventBridge event.
pub async fn take_ses_event(platform: &Platform, event: &Value) -> Result<()> {
    let record = event.get("detail").unwrap_or(event);
    let (bounce, complaint) = (&record["bounce"], &record["complaint"]);
    let (cause, recipients) = match record["eventType"].as_str().or(record["notificationType"].as_str()) {
        Some("Bounce") if bounce["bounceType"] == "Permanent" => (Cause::Bounce, &bounce["bouncedRecipients"]),
        Some("Complaint") if complaint["complaintFeedbackType"] != "not-spam" => {
            (Cause::Complaint, &complaint["complainedRecipients"])
        }
        _ => return Ok(()),
    };
    for recipient in recipients.as_array().map_or(&[][..], Vec::as_slice) {
        if let Some(address) = recipient["emailAddress"].as_str() {
            stop(platform, address, cause).await?;
        }
    }
    Ok(())
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(get_mail_status)).routes(routes!(resume_mail))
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

/// See whether mail to your address is stopped.
#[utoipa::path(get, path = "/notifications/mail", responses((status = 200, body = MailStatus)))]
async fn get_mail_status(
    caller: Allowed<ReadNotifications>,
    State(platform): State<Platform>,
) -> Result<Json<MailStatus>> {
    let email = caller.member.email.clone();
    let stopped = find(&platform, &email).await?.map(|found| MailStop { cause: found.cause, since: found.since });
    let time_zone = platform.organisation(&caller).await?.into_inner().time_zone.unwrap_or_else(|| "UTC".to_owned());
    Ok(Json(MailStatus { email, stopped, time_zone }))
}

/// Have mail sent to your address again, after a bounce or a complaint.
#[utoipa::path(post, path = "/notifications/mail/resume", responses((status = 204)))]
async fn resume_mail(caller: Allowed<ReadNotifications>, State(platform): State<Platform>) -> Result<StatusCode> {
    if let Some(found) = find(&platform, &caller.member.email).await? {
        platform.change(&caller, "mail.resumed", caller.member.user).remove(&found).commit().await?;
    }
    Ok(StatusCode::NO_CONTENT)
}

//! What administrators do with invitations.

use std::collections::HashSet;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, ErrorKind, Platform, Result, Time,
    access::{Allowed, Caller, EditMembers, Member, OrganisationRole, SignInMethod, WorkspaceRole},
    http::{Json, Page, Paging, Path, Query, Search},
    retry_on_conflict, rules,
    validate::{self, shorten},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    Invitation, InvitationId,
    invite::{InvitationFate, Invited, Offer},
};
use crate::members::{Rights, RoleName, WorkspaceRoles, check_workspaces, may_touch, name_or_mailbox};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_invitations, invite))
        .routes(routes!(invite_many))
        .routes(routes!(resend_invitation))
        .routes(routes!(revoke_invitation))
}

async fn offer<'a>(
    platform: &'a Platform,
    caller: &'a Caller,
    (role, workspaces, sign_in): (RoleName, Option<WorkspaceRoles>, Option<SignInMethod>),
) -> Result<Offer<'a>> {
    let rights = Rights::named(role, workspaces.unwrap_or_default(), caller.tenant.workspace);
    check_workspaces(platform, caller, &rights.workspaces).await?;
    Offer::new(platform, caller, rights, sign_in).await
}

/// Invites `ada@firm.example`, or `Ada Lovelace <ada@firm.example>` as a mail program writes it.
async fn invite_entry(offer: &Offer<'_>, entry: &str, seen: &mut HashSet<String>) -> Result<Invited> {
    let entry = entry.trim();
    let (name, address) = entry.strip_suffix('>').and_then(|rest| rest.rsplit_once('<')).unwrap_or(("", entry));
    let email = validate::email("email", address.strip_prefix("mailto:").unwrap_or(address))?;
    if !seen.insert(email.clone()) {
        return Err(Error::conflict("This address is in the list twice, and was dealt with the first time."));
    }
    offer.make_to(&email, &name_or_mailbox("email", Some(name.trim().trim_matches('"')), &email)?).await
}

#[derive(Deserialize, ToSchema)]
struct NewInvitation {
    email: String,
    role: RoleName,
    /// A member's roles, by workspace id.
    #[schema(value_type = Option<std::collections::HashMap<String, WorkspaceRole>>)]
    workspaces: Option<WorkspaceRoles>,
    /// Unless told, single sign-on if it is on for the address's domain, and otherwise a password.
    sign_in: Option<SignInMethod>,
}

/// Invite an address, at any domain. An earlier link to it stops working.
#[utoipa::path(post, path = "/invitations", responses((status = 201, body = Invited)))]
async fn invite(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Json(body): Json<NewInvitation>,
) -> Result<(StatusCode, Json<Invited>)> {
    let offer = offer(&platform, &caller, (body.role, body.workspaces, body.sign_in)).await?;
    Ok((StatusCode::CREATED, Json(invite_entry(&offer, &body.email, &mut HashSet::new()).await?)))
}

#[derive(Deserialize, ToSchema)]
struct NewInvitations {
    /// At most 100.
    #[serde(with = "rules::AtMost::<100>")]
    emails: Vec<String>,
    role: RoleName,
    #[schema(value_type = Option<std::collections::HashMap<String, WorkspaceRole>>)]
    workspaces: Option<WorkspaceRoles>,
    sign_in: Option<SignInMethod>,
}

#[derive(Serialize, ToSchema)]
struct AddressFate {
    email: String,
    status: InvitationFate,
    id: Option<String>,
    /// Why it was refused.
    reason: Option<String>,
}

/// Invite many addresses with one role. The answer gives each one's fate, in order.
#[utoipa::path(post, path = "/invitations/bulk", responses((status = 200, body = Page<AddressFate>)))]
async fn invite_many(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Json(body): Json<NewInvitations>,
) -> Result<Json<Page<AddressFate>>> {
    let offer = offer(&platform, &caller, (body.role, body.workspaces, body.sign_in)).await?;
    let (mut fates, mut seen) = (Vec::new(), HashSet::new());
    for entry in &body.emails {
        fates.push(match invite_entry(&offer, entry, &mut seen).await {
            Ok(Invited { id, email, status }) => AddressFate { email, status, id: Some(id), reason: None },
            Err(error) => {
                if matches!(error.kind(), ErrorKind::Internal | ErrorKind::Unavailable) {
                    tracing::error!(%error, "one address of many could not be invited");
                }
                let reason = Some(error.detail().trim_start_matches("email: ").to_owned());
                AddressFate { email: shorten(entry.trim(), 300), status: InvitationFate::Refused, id: None, reason }
            }
        });
    }
    Ok(Json(Page::new(fates, None)))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Invitation)]
struct InvitationView {
    id: InvitationId,
    email: String,
    role: OrganisationRole,
    #[schema(value_type = std::collections::HashMap<String, WorkspaceRole>)]
    workspaces: WorkspaceRoles,
    /// The sender's name.
    invited_by: Option<String>,
    sent_at: Time,
    expires_at: Time,
    /// False once it has expired, or its sender has lost the right to give it. It can be sent again.
    open: bool,
}

/// List the invitations that nobody has accepted. An expired one stays for 30 days.
#[utoipa::path(
    get,
    path = "/invitations",
    params(Paging, Search),
    responses((status = 200, body = Page<InvitationView>))
)]
async fn list_invitations(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
) -> Result<Json<Page<InvitationView>>> {
    let listing = Invitation::all(&platform, &caller);
    let page = listing.page_where(&paging, |invitation| search.matches([&*invitation.email])).await?;
    let senders = page.items.iter().map(|invitation| invitation.invited_by).collect();
    let senders = platform.table().find_many::<Member>(&caller, senders).await?;
    Ok(Json(page.map(|invitation| {
        let sender = senders.get(&invitation.invited_by).map(|sender| &**sender);
        let (open, expires_at) = (invitation.is_open(sender, platform.now()), invitation.runs_out_at());
        let Invitation { id, email, role, workspaces, sent_at, .. } = invitation.into_inner();
        let invited_by = sender.map(|sender| sender.name.clone());
        InvitationView { id, email, role, workspaces, invited_by, sent_at, expires_at, open }
    })))
}

/// Send an invitation again, with a new link and another 48 hours.
#[utoipa::path(post, path = "/invitations/{id}/resend", responses((status = 200, body = Invited)))]
async fn resend_invitation(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Path(id): Path<InvitationId>,
) -> Result<Json<Invited>> {
    let earlier = platform.table().get::<Invitation>(&caller, &id).await?;
    let offer = Offer::new(&platform, &caller, earlier.rights(), Some(SignInMethod::Password)).await?;
    invite_entry(&offer, &earlier.email, &mut HashSet::new()).await.map(Json)
}

/// Revoke an invitation. Its link stops working at once.
#[utoipa::path(delete, path = "/invitations/{id}", responses((status = 204)))]
async fn revoke_invitation(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Path(id): Path<InvitationId>,
) -> Result<StatusCode> {
    retry_on_conflict(|| async {
        let invitation = platform.table().get::<Invitation>(&caller, &id).await?;
        may_touch(&caller, invitation.role)?;
        platform.change(&caller, "invitation.revoked", id).remove(&invitation).commit().await
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}

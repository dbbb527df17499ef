//! What the invited person does with their link.

use axum::{extract::State, http::HeaderMap, response::IntoResponse};
use lwd_platform::{
    Error, OrganisationId, Platform, Result,
    access::{Member, Origin, SignInMethod, Tenant},
    crypto::sha256,
    http::Json,
    organisation::Organisation,
    retry_on_conflict,
    table::Stored,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Invitation, ids_in};
use crate::{
    members::name_or_mailbox,
    proving::{Browser, Claim, Code, Joiner},
    roster::Roster,
    sessions::{AccessToken, SignIn},
    setup_links::LinkToken,
    user::{Entry, User},
};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(check_invitation)).routes(routes!(accept_invitation))
}

fn spent() -> Error {
    Error::invalid("token", "This invitation has been used, has expired or was withdrawn. Ask for a new one.")
}

struct Open {
    invitation: Stored<Invitation>,
    organisation: Organisation,
    sender: Member,
}

async fn open(platform: &Platform, token: &str) -> Result<Open> {
    let token = token.trim();
    let (organisation, id) = ids_in(token).ok_or_else(spent)?;
    let (table, tenant) = (platform.table(), Tenant::whole(organisation));
    let invitation = table.find::<Invitation>(&tenant, &id).await?;
    let invitation = invitation.filter(|invitation| invitation.token_hash == sha256(token)).ok_or_else(spent)?;
    let sender = table.find::<Member>(&tenant, &invitation.invited_by).await?.map(Stored::into_inner);
    let sender = sender.filter(|sender| invitation.is_open(Some(sender), platform.now())).ok_or_else(spent)?;
    let organisation = platform.organisation(&tenant).await?.into_inner();
    organisation.admit().map(|()| Open { invitation, organisation, sender })
}

#[derive(Serialize, ToSchema)]
struct OpenInvitation {
    email: String,
    organisation_id: OrganisationId,
    organisation: String,
    invited_by: String,
    /// If so, accepting takes that account's password. Only the holder of the address's link learns this.
    has_account: bool,
}

/// Read who invites whom, without spending the link.
#[utoipa::path(post, path = "/invitations/check", security(()), responses((status = 200, body = OpenInvitation)))]
async fn check_invitation(
    State(platform): State<Platform>,
    Json(body): Json<LinkToken>,
) -> Result<Json<OpenInvitation>> {
    let Open { invitation, organisation, sender } = open(&platform, &body.token).await?;
    Ok(Json(OpenInvitation {
        has_account: User::at(&platform, &invitation.email).await?.is_some_and(|user| user.account().is_some()),
        email: invitation.into_inner().email,
        organisation_id: organisation.id,
        organisation: organisation.name,
        invited_by: sender.name,
    }))
}

#[derive(Deserialize, ToSchema)]
struct InvitationAcceptance {
    token: String,
    name: Option<String>,
    /// At least 12 characters, with a capital, a digit and a symbol. Someone who has an account gives its password.
    password: String,
    /// For an account with two-step sign-in: a TOTP or recovery code.
    code: Option<String>,
}

/// Accept an invitation, and be signed in to its organisation.
#[utoipa::path(post, path = "/invitations/accept", security(()), responses((status = 200, body = AccessToken)))]
async fn accept_invitation(
    State(platform): State<Platform>,
    origin: Origin,
    headers: HeaderMap,
    Json(body): Json<InvitationAcceptance>,
) -> Result<impl IntoResponse> {
    let email = open(&platform, &body.token).await?.invitation.into_inner().email;
    let name = name_or_mailbox("name", body.name.as_deref(), &email)?;
    let claim = Claim {
        email: &email,
        password: &body.password,
        code: Code::Asked(body.code.as_deref()),
        origin: &origin,
        browser: Browser::Cookies(&headers),
    };
    let joiner = Joiner::identify(&platform, &claim).await?;
    let joined = retry_on_conflict(|| join(&platform, &body.token, &joiner, &name, &origin)).await;
    let (cookie, token) = joiner.settle(&platform, joined).await?.grant(&platform).await?;
    Ok((cookie, Json(token)))
}

async fn join(platform: &Platform, token: &str, joiner: &Joiner, name: &str, origin: &Origin) -> Result<SignIn> {
    let Open { invitation, organisation, .. } = open(platform, token).await?;
    let landing = Tenant { organisation: organisation.id, workspace: invitation.workspace };
    let (stored, user) = joiner.user(platform).await?;
    let old = platform.table().find::<Member>(&landing, &user.id).await?;
    let member = match (old.as_ref().filter(|member| !member.left), invitation.to_member) {
        (None, false) => invitation.rights().member(&user, name),
        (Some(present), true) => Member { sign_in: SignInMethod::Password, name: name.to_owned(), ..present.draft() },
        _ => return Err(spent()),
    };
    let entry = Entry::near(&member, landing).ok_or_else(spent)?;
    let sign_in = SignIn::by_password(platform, &user, &member, entry, origin);
    let change = (platform.change(&sign_in.who, "invitation.accepted", invitation.id))
        .remove(&invitation)
        .save(stored.as_ref(), &user.arrived_at(entry.tenant)?)
        .create(&sign_in.session);
    let mut roster = Roster::read(platform, &landing).await?;
    let change = roster.write(change, old.as_ref(), &member);
    roster.stay_within(organisation.limits.users.filter(|_| !invitation.to_member))?;
    roster.commit(change).await?;
    Ok(sign_in)
}

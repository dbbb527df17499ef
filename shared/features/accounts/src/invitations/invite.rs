//! Inviting one address: by a link, or for single sign-on by adding them at once.

use lwd_platform::{
    Error, Platform, Result,
    access::{Caller, Member, OrganisationRole, SignInMethod},
    crypto::sha256,
    letter::Letter,
    retry_on_conflict,
    table::Stored,
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Invitation, InvitationId, new_token};
use crate::{
    members::{OWNERS_USE_PASSWORDS, Rights, SSO_IS_OFF, may_touch},
    roster::Roster,
    sso::policy::{Occasion, SsoPolicy, welcome},
    user::User,
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum InvitationFate {
    /// A link is on its way.
    Invited,
    /// They are a member from now on, by single sign-on.
    Added,
    /// Only in a list of addresses.
    Refused,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Invited {
    /// The invitation's, or for someone who was added, the member's.
    pub id: String,
    pub email: String,
    pub status: InvitationFate,
}

/// What an administrator offers, to one address or to many.
pub(super) struct Offer<'a> {
    platform: &'a Platform,
    caller: &'a Caller,
    rights: Rights,
    chosen: Option<SignInMethod>,
    policy: Option<SsoPolicy>,
}

/// What the organisation holds about an address.
struct Known {
    user: Option<Stored<User>>,
    member: Option<Stored<Member>>,
    invitation: Option<Stored<Invitation>>,
    roster: Roster,
}

impl<'a> Offer<'a> {
    pub async fn new(
        platform: &'a Platform,
        caller: &'a Caller,
        rights: Rights,
        chosen: Option<SignInMethod>,
    ) -> Result<Self> {
        may_touch(caller, rights.role)?;
        let policy = SsoPolicy::of(platform, caller).await?;
        match chosen {
            Some(SignInMethod::Sso) if policy.is_none() => Err(Error::invalid("sign_in", SSO_IS_OFF)),
            Some(SignInMethod::Sso) if rights.role == OrganisationRole::Owner => {
                Err(Error::invalid("sign_in", OWNERS_USE_PASSWORDS))
            }
            _ => Ok(Self { platform, caller, rights, chosen, policy }),
        }
    }

    fn method(&self) -> SignInMethod {
        let by_sso = self.policy.is_some() && self.rights.role != OrganisationRole::Owner;
        self.chosen.unwrap_or(if by_sso { SignInMethod::Sso } else { SignInMethod::Password })
    }

    /// `name` stands for a single sign-on member until they change it.
    pub async fn make_to(&self, email: &str, name: &str) -> Result<Invited> {
        let (method, id) = (self.method(), InvitationId::of(self.caller.tenant.organisation, email));
        retry_on_conflict(|| async {
            let mut known = self.known_of(email, id).await?;
            let present = known.member.as_ref().filter(|member| !member.left);
            let refuse = |message: String| Error::conflict(&message).about("email", message);
            let to_member = match present {
                None => false,
                Some(member) if member.deactivated => {
                    return Err(refuse(format!("{email} is a deactivated member. Reactivate them instead.")));
                }
                Some(member) if (member.sign_in, method) == (SignInMethod::Sso, SignInMethod::Password) => true,
                Some(_) => return Err(refuse(format!("{email} is a member already."))),
            };
            if !to_member && !known.invitation.as_ref().is_some_and(|open| open.holds_seat(self.platform.now())) {
                known.roster.claim_seat(self.platform, self.caller).await?;
            }
            match method {
                SignInMethod::Password => self.send_link(email, id, to_member, known).await,
                SignInMethod::Sso => self.add(email, name, known).await,
            }
        })
        .await
    }

    async fn known_of(&self, email: &str, id: InvitationId) -> Result<Known> {
        let Self { platform, caller, .. } = *self;
        // First, so that an acceptance between these reads fails the commit.
        let invitation = platform.table().find::<Invitation>(caller, &id).await?;
        invitation.iter().try_for_each(|earlier| may_touch(caller, earlier.role))?;
        let (user, roster) = futures::try_join!(User::at(platform, email), Roster::read(platform, caller))?;
        let member = match &user {
            Some(user) => platform.table().find::<Member>(caller, &user.id).await?,
            None => None,
        };
        Ok(Known { user, member, invitation, roster })
    }

    async fn send_link(&self, email: &str, id: InvitationId, to_member: bool, known: Known) -> Result<Invited> {
        let Self { platform, caller, .. } = *self;
        let token = new_token(caller.tenant.organisation, id);
        let invitation = Invitation {
            id,
            email: email.to_owned(),
            role: self.rights.role,
            workspaces: self.rights.workspaces.clone(),
            workspace: caller.tenant.workspace,
            to_member,
            invited_by: caller.member.user,
            token_hash: sha256(&token),
            sent_at: platform.now(),
        };
        let organisation = platform.organisation(caller).await?.into_inner().name;
        let letter = platform.letter(caller, &letter(&invitation, &caller.member, &organisation, &token)).await?;
        let action = if known.invitation.is_some() { "invitation.resent" } else { "invitation.sent" };
        let change = platform.change(caller, action, id).save(known.invitation.as_ref(), &invitation).enqueue(&letter);
        known.roster.commit(change).await?;
        Ok(Invited { id: id.to_string(), email: invitation.email, status: InvitationFate::Invited })
    }

    async fn add(&self, email: &str, name: &str, mut known: Known) -> Result<Invited> {
        let Self { platform, caller, .. } = *self;
        let user = known.user.as_ref().map_or_else(|| User::new(email), Stored::draft).added_to(caller.tenant)?;
        let member = Member { sign_in: SignInMethod::Sso, ..self.rights.clone().member(&user, name) };
        let letter = welcome(platform, caller, email, Occasion::Added).await?;
        let mut change = platform.change(caller, "member.added", user.id).save(known.user.as_ref(), &user);
        if let Some(earlier) = &known.invitation {
            change = change.remove(earlier);
        }
        let change = known.roster.write(change.enqueue(&letter), known.member.as_ref(), &member);
        known.roster.commit(change).await?;
        Ok(Invited { id: user.id.to_string(), email: member.email, status: InvitationFate::Added })
    }
}

fn letter(invitation: &Invitation, by: &Member, organisation: &str, token: &str) -> Letter {
    let what = if invitation.to_member { "use a password for" } else { "join" };
    let Member { name, email, .. } = by;
    Letter {
        to: invitation.email.clone(),
        subject: format!("{name} invites you to {what} {organisation}"),
        paragraphs: vec![
            format!(
                "{name} ({email}) invites you to {what} {organisation} on LegalWatchDog, which tells a legal team \
                 when a fact that it relies on changes."
            ),
            "The link works once, for 48 hours.".to_owned(),
        ],
        action: Some(("Accept the invitation".to_owned(), format!("/invitation?token={token}"))),
        footer: "If you did not expect this invitation, ignore it. Nothing happens unless you accept.".to_owned(),
    }
}

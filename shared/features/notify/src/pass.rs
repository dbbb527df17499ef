//! The signed key in an address that works without a session: an unsubscribe link, or a feed.

use lwd_platform::{
    Platform, Result, UserId,
    access::{Acting, Actor, ActorKind, Member, Origin, Tenant},
    crypto::Secret,
    organisation::Organisation,
    table::Stored,
};
use serde::Deserialize;
use utoipa::IntoParams;

/// In the query, as paths are logged.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Presented {
    /// As it stands in the address that you were given.
    pub key: String,
}

/// Whose it is, and what it is about.
pub(crate) struct Pass {
    pub tenant: Tenant,
    pub user: UserId,
    /// Safe in a URL.
    pub subject: String,
}

/// Not the key of access tokens, which is rotated: a link in an old mail must still work.
async fn signer(platform: &Platform) -> Result<Secret> {
    Ok(Secret::new(hex::encode(platform.lasting_key("notification links").await?)))
}

/// `None` for someone who has lost access.
pub(crate) async fn member(platform: &Platform, tenant: Tenant, user: UserId) -> Result<Option<Stored<Member>>> {
    let member = platform.table().find::<Member>(&tenant, &user).await?;
    Ok(member.filter(|member| member.standing(tenant.workspace).is_some()))
}

impl Pass {
    pub(crate) async fn sign(&self, platform: &Platform, purpose: &str) -> Result<String> {
        let claim = format!("{}.{}.{}.{}", self.tenant.organisation, self.tenant.workspace, self.user, self.subject);
        Ok(format!("{claim}.{}", signer(platform).await?.sign(purpose, &claim)))
    }

    fn read(claim: &str) -> Option<Self> {
        let mut parts = claim.splitn(4, '.');
        let tenant = Tenant { organisation: parts.next()?.parse().ok()?, workspace: parts.next()?.parse().ok()? };
        Some(Self { tenant, user: parts.next()?.parse().ok()?, subject: parts.next()?.to_owned() })
    }

    /// `None` for a key that was altered, or whose owner has lost access.
    pub(crate) async fn open(platform: &Platform, purpose: &str, key: &str) -> Result<Option<Holder>> {
        let signer = signer(platform).await?;
        let genuine = key.rsplit_once('.').filter(|(claim, signature)| signer.signed(purpose, claim, signature));
        let Some(pass) = genuine.and_then(|(claim, _)| Self::read(claim)) else { return Ok(None) };
        let (member, organisation) = futures::try_join!(
            member(platform, pass.tenant, pass.user),
            platform.table().find::<Organisation>(&pass.tenant, &())
        )?;
        let Some((member, organisation)) = member.zip(organisation) else { return Ok(None) };
        organisation.admit()?;
        Ok(Some(Holder { pass, email: member.into_inner().email, organisation: organisation.into_inner() }))
    }
}

/// Someone who has shown a pass that is still good.
pub(crate) struct Holder {
    pub pass: Pass,
    pub email: String,
    pub organisation: Organisation,
}

impl Holder {
    pub(crate) fn acting(&self, Origin { ip, user_agent, .. }: Origin) -> Acting {
        let actor =
            Actor { kind: ActorKind::Member, user_id: self.pass.user, email: self.email.clone(), ip, user_agent };
        Acting(self.pass.tenant, Some(actor))
    }
}

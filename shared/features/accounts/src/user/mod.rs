//! A person across all of their organisations.

mod membership;
mod second_step;
pub(crate) mod wallet;

use futures::future::try_join_all;
use lwd_platform::{
    Error, ErrorKind, OrganisationId, Platform, Result, UserId,
    access::{Caller, Deployment, Global, Proof, SignInMethod, Tenant, WalletId},
    crypto::{Sealed, derived_id, random_token},
    table::{Key, Record, Stored},
};
pub(crate) use membership::{Entry, Membership, audit_in, way_in};
pub(crate) use second_step::{SecondStep, as_meant};
use serde::{Deserialize, Serialize};
use wallet::{Holder, Link, Wallet};

const MOST_ORGANISATIONS: usize = 200;

/// Which account of the identity port holds a person's password.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Password {
    Under(UserId),
    /// They have only ever been added for single sign-on.
    Unset,
}

/// Found by address.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct User {
    pub id: UserId,
    pub email: String,
    /// Where they last were in each of their organisations. The one that they used last is at the end.
    pub tenants: Vec<Tenant>,
    pub password: Password,
    pub second_step: Option<SecondStep>,
    /// A TOTP secret that was shown, and that no code has confirmed yet.
    pub offered_secret: Option<Sealed>,
    pub wallets: Vec<Link>,
}

impl Record for User {
    const KIND: &'static str = "user";
    /// One organisation's audit trail must not name a person's others.
    const AUDITED: bool = false;
    type Level = Global;
    type Id = String;

    fn id(&self) -> String {
        self.email.clone()
    }

    fn key(email: &String) -> Key {
        Key::new(format!("USER#{email}"), "USER")
    }
}

impl User {
    /// The id is random. One that held its time would tell whoever adds an address that it had an account before.
    pub fn new(email: &str) -> Self {
        let (id, email) = (derived_id(&random_token()), email.to_owned());
        let (tenants, second_step, offered_secret, wallets) = Default::default();
        Self { id, email, tenants, password: Password::Unset, second_step, offered_secret, wallets }
    }

    pub async fn at(platform: &Platform, email: &str) -> Result<Option<Stored<Self>>> {
        platform.table().find(&Deployment, &email.to_owned()).await
    }

    /// The account that a wallet is linked to, and the link's id.
    pub async fn with_wallet(platform: &Platform, wallet: &Wallet) -> Result<Option<(Self, WalletId)>> {
        let Some(holder) = Holder::of(platform, wallet).await? else { return Ok(None) };
        let Some(user) = Self::at(platform, &holder.email).await? else { return Ok(None) };
        let link = user.wallets.iter().find(|link| link.wallet == *wallet).map(|link| link.id);
        Ok(link.map(|link| (user.into_inner(), link)))
    }

    /// The caller's own account, which a session from an organisation's provider has no say over.
    pub async fn of(platform: &Platform, caller: &Caller) -> Result<Stored<Self>> {
        if caller.proof == Proof::Provider {
            let detail = "You signed in through your organisation's provider, which counts for that organisation \
                only. Sign in with a password to do this.";
            return Err(Error::new(ErrorKind::Forbidden, detail));
        }
        platform.table().get(&Deployment, &caller.member.email).await
    }

    /// Reads the user afresh, and refuses if what guards the account has changed since it was proved.
    pub async fn again(&self, platform: &Platform) -> Result<Stored<Self>> {
        let guards = |user: &Self| (user.id, user.password, user.second_step.is_some());
        let same = Self::at(platform, &self.email).await?.filter(|now| guards(now) == guards(self));
        same.ok_or_else(|| Error::conflict("The way to sign in to this account has just changed. Try again."))
    }

    pub fn account(&self) -> Option<UserId> {
        match self.password {
            Password::Under(account) => Some(account),
            Password::Unset => None,
        }
    }

    /// What a session notes of the password that it began with.
    pub fn credential(&self) -> Option<String> {
        self.account().map(|account| account.to_string())
    }

    /// What signing in to this account takes.
    pub fn proof(&self) -> Proof {
        if self.second_step.is_some() { Proof::SecondStep } else { Proof::Password }
    }

    /// False if a session began with a wallet that has been unlinked since.
    pub fn still_has(&self, wallet: Option<WalletId>) -> bool {
        wallet.is_none_or(|id| self.wallets.iter().any(|link| link.id == id))
    }

    /// With this as the place that they used last.
    pub fn arrived_at(&self, tenant: Tenant) -> Result<Self> {
        let mut user = self.without(tenant.organisation);
        user.has_room()?;
        user.tenants.push(tenant);
        Ok(user)
    }

    /// With a place that they did not choose, and that so must not become where they land.
    pub fn added_to(&self, tenant: Tenant) -> Result<Self> {
        let mut user = self.without(tenant.organisation);
        user.has_room()?;
        user.tenants.insert(0, tenant);
        Ok(user)
    }

    pub fn without(&self, organisation: OrganisationId) -> Self {
        let mut user = self.clone();
        user.tenants.retain(|tenant| tenant.organisation != organisation);
        user
    }

    fn has_room(&self) -> Result<()> {
        if self.tenants.len() >= MOST_ORGANISATIONS {
            return Err(Error::conflict(format!("One address can belong to {MOST_ORGANISATIONS} organisations.")));
        }
        Ok(())
    }

    /// The one used last comes first. Deactivated ones are among them.
    pub async fn memberships(&self, platform: &Platform, method: SignInMethod) -> Result<Vec<Membership>> {
        let read: Vec<_> = self.tenants.iter().rev().map(|last| Membership::read(platform, *last, self.id)).collect();
        let found = try_join_all(read).await?.into_iter().flatten();
        Ok(found.filter(|found| found.member.sign_in == method && !found.member.left).collect())
    }

    pub async fn membership(&self, platform: &Platform, organisation: OrganisationId) -> Result<Option<Membership>> {
        match self.tenants.iter().find(|tenant| tenant.organisation == organisation) {
            Some(last) => Membership::read(platform, *last, self.id).await,
            None => Ok(None),
        }
    }
}

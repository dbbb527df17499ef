//! Whose a wallet is. The user lists theirs, and a record for each leads back to the user. Both change together.

use lwd_platform::{
    Platform, Result, Time,
    access::{Deployment, Global, Scope, WalletId},
    table::{Change, Key, Record, Stored},
};
use serde::{Deserialize, Serialize};

use super::Wallet;
use crate::user::User;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Link {
    pub id: WalletId,
    pub(super) wallet: Wallet,
    pub(super) linked_at: Time,
}

/// Its key keeps a wallet to one account.
#[derive(Serialize, Deserialize)]
pub(super) struct Holder {
    pub wallet: Wallet,
    pub email: String,
}

impl Record for Holder {
    const KIND: &'static str = "wallet";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = Wallet;

    fn id(&self) -> Wallet {
        self.wallet.clone()
    }

    fn key(Wallet { chain, address }: &Wallet) -> Key {
        Key::new(format!("WALLET#{}#{address}", chain.name()), "WALLET")
    }
}

impl Holder {
    pub async fn of(platform: &Platform, wallet: &Wallet) -> Result<Option<Stored<Self>>> {
        platform.table().find(&Deployment, wallet).await
    }
}

/// The account that a wallet is linked to, and the link's id.
pub(super) async fn account_of(platform: &Platform, wallet: &Wallet) -> Result<Option<(User, WalletId)>> {
    let Some(holder) = Holder::of(platform, wallet).await? else { return Ok(None) };
    let Some(user) = User::at(platform, &holder.email).await? else { return Ok(None) };
    let link = user.wallets.iter().find(|link| link.wallet == *wallet).map(|link| link.id);
    Ok(link.map(|link| (user.into_inner(), link)))
}

/// Frees these wallets, in the change that takes them from their user.
pub(crate) async fn release<'a, S: Scope<Global>>(
    platform: &Platform,
    mut change: Change<'a, S>,
    links: &[Link],
) -> Result<Change<'a, S>> {
    for link in links {
        if let Some(holder) = Holder::of(platform, &link.wallet).await? {
            change = change.remove(&holder);
        }
    }
    Ok(change)
}

//! Whose a wallet is. The user lists theirs, and a record for each leads back to the user. Both change together.

use std::fmt;

use lwd_platform::{
    Error, Platform, Result, Time,
    access::{Deployment, Global, Scope, WalletId},
    table::{Change, Key, Record, Stored},
};
use serde::{Deserialize, Serialize};

use crate::chains::Chain;

/// An account on a chain. Its address has one spelling, so equal wallets are equal values.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Wallet {
    pub chain: Chain,
    pub address: String,
}

impl Wallet {
    pub fn new(chain: Chain, address: &str) -> Result<Self> {
        let wrong = || Error::invalid("address", format!("This is not an address on {}.", chain.name()));
        Ok(Self { chain, address: chain.address(address.trim()).ok_or_else(wrong)? })
    }
}

impl fmt::Display for Wallet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} wallet {}", self.chain.name(), self.address)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Link {
    pub id: WalletId,
    pub wallet: Wallet,
    pub linked_at: Time,
}

/// Its key keeps a wallet to one account.
#[derive(Serialize, Deserialize)]
pub(crate) struct Holder {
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

//! The text that a wallet signs. It is written and kept here, so a signature is only ever checked against this site's
//! own words: for one wallet, for one purpose, once, and for five minutes.

use std::time::Duration;

use lwd_platform::{
    Error, Platform, Result, Time, UserId,
    access::{Deployment, Global},
    crypto::{random_token, sha256},
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{branding::organisation_by_code, chains::Chain, user::wallet::Wallet};

const LIFETIME: Duration = Duration::from_mins(5);
pub(super) const WRONG_SIGNATURE: &str =
    "This is not that wallet's signature of our message. A smart-contract wallet cannot be used.";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Purpose {
    SignIn,
    Link(UserId),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Challenge {
    nonce: String,
    pub wallet: Wallet,
    purpose: Purpose,
    message: String,
    expires_at: Time,
}

impl Record for Challenge {
    const KIND: &'static str = "wallet challenge";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = String;

    fn id(&self) -> String {
        self.nonce.clone()
    }

    fn key(nonce: &String) -> Key {
        Key::new(format!("CHALLENGE#{}", sha256(nonce)), "CHALLENGE")
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.expires_at)
    }
}

#[derive(Deserialize, ToSchema)]
#[schema(as = WalletChallengeRequest)]
pub(super) struct Request {
    chain: Chain,
    /// For Cosmos, the one on the Cosmos Hub.
    address: String,
    /// Of the page that asks: this site's, which is the default, or an organisation's subdomain of it.
    origin: Option<String>,
    /// The network that an Ethereum wallet is on, 1 unless told. It is only shown.
    chain_id: Option<u64>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = WalletChallenge)]
pub(super) struct Issued {
    nonce: String,
    /// To be signed exactly as it is.
    message: String,
    expires_at: Time,
}

#[derive(Deserialize, ToSchema)]
#[schema(as = WalletSignature)]
pub(super) struct Signed {
    /// The challenge's.
    nonce: String,
    /// For Ethereum, `0x` and hex. For Solana and Cosmos, base 64.
    signature: String,
}

/// The scheme and the host that a wallet will compare with those of the page.
async fn site(platform: &Platform, origin: Option<&str>) -> Result<(String, String)> {
    let own = platform.link("").to_lowercase();
    let foreign = || Error::invalid("origin", format!("Wallets work only at this service's own address, {own}."));
    let (scheme, host) = own.split_once("://").ok_or_else(foreign)?;
    let asked = origin.unwrap_or(&own).strip_prefix(&format!("{scheme}://")).ok_or_else(foreign)?;
    if asked != host {
        let code = asked.strip_suffix(&format!(".{host}")).ok_or_else(foreign)?;
        let named = organisation_by_code(platform, code).await?;
        named.filter(|it| it.code.as_deref() == Some(code) || it.id.to_string() == code).ok_or_else(foreign)?;
    }
    Ok((scheme.to_owned(), asked.to_owned()))
}

impl Request {
    /// The message is that of EIP-4361, which Sign In With Solana shares. Cosmos has none of its own.
    pub async fn issue(&self, platform: &Platform, purpose: Purpose) -> Result<Issued> {
        let wallet = Wallet::new(self.chain, &self.address)?;
        let (scheme, host) = site(platform, self.origin.as_deref()).await?;
        let (nonce, now) = (random_token(), platform.now());
        let expires_at = now + LIFETIME;
        // An Ethereum wallet takes a bare host for https. The others know no scheme there.
        let domain = match self.chain {
            Chain::Ethereum if scheme != "https" => format!("{scheme}://{host}"),
            _ => host.clone(),
        };
        let network = match self.chain {
            Chain::Ethereum => format!("Chain ID: {}\n", self.chain_id.unwrap_or(1)),
            Chain::Solana | Chain::Cosmos => String::new(),
        };
        let statement = match purpose {
            Purpose::SignIn => "Sign in to LegalWatchDog.",
            Purpose::Link(_) => "Link this wallet to your LegalWatchDog account.",
        };
        let (chain, address) = (self.chain.name(), &wallet.address);
        let message = format!(
            "{domain} wants you to sign in with your {chain} account:\n{address}\n\n\
             {statement} This sends no transaction and costs nothing.\n\n\
             URI: {scheme}://{host}\nVersion: 1\n{network}Nonce: {nonce}\nIssued At: {now}\nExpiration Time: {expires_at}"
        );
        let challenge = Challenge { nonce: nonce.clone(), wallet, purpose, message, expires_at };
        platform.bookkeeping(&Deployment).create(&challenge).commit().await?;
        Ok(Issued { nonce, message: challenge.message, expires_at })
    }
}

impl Signed {
    /// The challenge that this answers. Whoever acts on it removes it in the same transaction.
    pub async fn challenge(&self, platform: &Platform, purpose: Purpose) -> Result<Stored<Challenge>> {
        let spent =
            || Error::invalid("nonce", "This request to your wallet has been used or has expired. Start again.");
        let found = platform.table().find::<Challenge>(&Deployment, &self.nonce).await?;
        found.filter(|challenge| challenge.purpose == purpose).ok_or_else(spent)
    }

    pub fn meets(&self, Challenge { wallet, message, .. }: &Challenge) -> bool {
        wallet.chain.signed(&wallet.address, message, &self.signature)
    }
}

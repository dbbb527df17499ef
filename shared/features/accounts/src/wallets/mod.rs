//! Signing in with a wallet that its holder has linked to their account. It stands in for the password and for nothing
//! else, and only in the organisations that allow it.

mod chains;
mod challenge;
mod links;
mod own;
mod policy;
mod sign_in;

use std::fmt;

use chains::Chain;
pub(crate) use links::{Link, release};
use lwd_platform::{Error, Platform, Result};
use serde::{Deserialize, Serialize};
use utoipa_axum::router::OpenApiRouter;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    sign_in::routes().merge(own::routes()).merge(policy::routes())
}

/// An account on a chain. Its address has one spelling, so equal wallets are equal values.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Wallet {
    chain: Chain,
    address: String,
}

impl Wallet {
    fn new(chain: Chain, address: &str) -> Result<Self> {
        let wrong = || Error::invalid("address", format!("This is not an address on {}.", chain.name()));
        Ok(Self { chain, address: chain.address(address.trim()).ok_or_else(wrong)? })
    }
}

impl fmt::Display for Wallet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} wallet {}", self.chain.name(), self.address)
    }
}

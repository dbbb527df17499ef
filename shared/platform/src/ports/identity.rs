//! Accounts and their passwords.

use async_trait::async_trait;

use crate::{Result, UserId};

/// Proves who someone is. Accounts are named by user id: the table alone maps an address to a user, so two people
/// racing for one address can never overwrite each other's password.
#[async_trait]
pub trait Identity: Send + Sync {
    /// Makes the account of a new user.
    async fn enrol(&self, user: UserId, email: &str, password: &str) -> Result<()>;
    /// False for a wrong password and for an unknown user, in about the same time.
    async fn verify(&self, user: UserId, password: &str) -> Result<bool>;
    /// Removes an account. One that is already gone is no error.
    async fn remove(&self, user: UserId) -> Result<()>;
}

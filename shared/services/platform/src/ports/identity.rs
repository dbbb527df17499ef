//! Accounts and their passwords.

use async_trait::async_trait;

use crate::{Result, UserId};

/// Proves who someone is. An account holds one password and never another: a new password is a new account, which counts
/// once the table points the address at it. So people who race can never overwrite each other's password.
#[async_trait]
pub trait Identity: Send + Sync {
    /// Makes an account, under an id that was never used before.
    async fn enrol(&self, user: UserId, email: &str, password: &str) -> Result<()>;
    /// False for a wrong password and for an unknown user, in about the same time.
    async fn verify(&self, user: UserId, password: &str) -> Result<bool>;
    /// Removes an account. One that is already gone is no error.
    async fn remove(&self, user: UserId) -> Result<()>;
}

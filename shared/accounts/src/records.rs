//! Users, as they are stored.

use lwd_platform::{
    UserId,
    access::{Global, Tenant},
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};

/// A person, found by address, across all of their organisations.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct User {
    pub id: UserId,
    pub email: String,
    /// One workspace of each of their organisations, in the order in which they joined.
    pub tenants: Vec<Tenant>,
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

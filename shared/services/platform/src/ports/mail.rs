//! Sending mail.

use async_trait::async_trait;

use crate::{MessageId, Result};

/// One message to one person.
#[derive(Debug, Clone)]
pub struct Mail {
    /// The same on every attempt to send this message.
    pub id: MessageId,
    pub to: String,
    /// One line, without control characters.
    pub subject: String,
    pub text: String,
    pub html: String,
    /// An address that takes the one-click `POST` of RFC 8058.
    pub unsubscribe: Option<String>,
}

impl Mail {
    /// The headers that it has beyond those of any message.
    pub fn headers(&self) -> Vec<(&'static str, String)> {
        let Some(url) = &self.unsubscribe else { return Vec::new() };
        vec![("List-Unsubscribe", format!("<{url}>")), ("List-Unsubscribe-Post", "List-Unsubscribe=One-Click".into())]
    }
}

/// What the mail server said.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sent {
    Accepted,
    /// It refused the recipient for good.
    Bounced,
}

#[async_trait]
pub trait Mailer: Send + Sync {
    /// An error makes the caller try again later.
    async fn send(&self, mail: &Mail) -> Result<Sent>;
}

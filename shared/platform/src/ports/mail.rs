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
}

#[async_trait]
pub trait Mailer: Send + Sync {
    /// An error makes the caller try again later.
    async fn send(&self, mail: &Mail) -> Result<()>;
}

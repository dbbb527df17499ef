//! The mark that a mail has gone, for those that have no notification to bear one.

use std::time::Duration;

use lwd_platform::{
    ErrorKind, MessageId, Platform, Result, Time,
    access::{Deployment, Global},
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};

/// As long as SQS can keep a message.
const KEPT: Duration = Duration::from_hours(14 * 24);

/// It is global, as a letter can outlive its organisation.
#[derive(Serialize, Deserialize)]
struct Receipt {
    mail: MessageId,
    sent_at: Time,
}

impl Record for Receipt {
    const KIND: &'static str = "sent mail";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = MessageId;

    fn id(&self) -> MessageId {
        self.mail
    }

    fn key(mail: &MessageId) -> Key {
        Key::new(format!("SENT#{mail}"), "SENT")
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.sent_at + KEPT)
    }
}

/// Sends, unless this mail has been sent, and then marks.
pub(crate) async fn once(platform: &Platform, mail: MessageId, send: impl Future<Output = Result<()>>) -> Result<()> {
    if platform.table().find::<Receipt>(&Deployment, &mail).await?.is_some() {
        return Ok(());
    }
    send.await?;
    match platform.table().insert(&Deployment, &Receipt { mail, sent_at: platform.now() }).await {
        Err(error) if error.kind() == ErrorKind::Raced => Ok(()),
        other => other,
    }
}

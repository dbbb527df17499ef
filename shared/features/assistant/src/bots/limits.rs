//! Counting a bot's messages and tokens against its limits.

use std::time::Duration;

use lwd_context::Context;
use lwd_platform::{
    Error, ErrorKind, Result, Time,
    access::{InWorkspace, Tenant, network_of},
    crypto::sha256,
    retry_on_conflict,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};

use super::bot::Bot;

const MINUTE: Duration = Duration::from_mins(1);
const TOKENS: &str = "tokens";

/// One visitor's messages in one minute.
#[derive(Clone, Serialize, Deserialize)]
struct Window {
    visitor: String,
    count: u32,
    until: Time,
}

impl Record for Window {
    const KIND: &'static str = "visitor's count";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = String;

    fn id(&self) -> String {
        self.visitor.clone()
    }

    fn key(visitor: &String) -> Key {
        Key::new("BOT_VISITORS", visitor)
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.until)
    }
}

impl Bot {
    fn counter(&self, now: Time) -> String {
        format!("BOT#{}#{}", self.id, now.timestamp().strftime("%Y-%m"))
    }

    /// This month's.
    pub(crate) async fn tokens_used(&self, app: &Context, tenant: &Tenant) -> Result<u64> {
        Ok(app.table().counts(tenant, &self.counter(app.now()), [TOKENS]).await?[0])
    }

    pub(crate) async fn count_tokens(&self, app: &Context, tenant: &Tenant, usage: lwd_llm::Usage) -> Result<()> {
        if usage.total() > 0 {
            app.table().count(tenant, &self.counter(app.now()), &[(TOKENS, usage.total())]).await?;
        }
        app.count_tokens(tenant, usage).await
    }

    /// Counts a visitor's message, or refuses it.
    pub(crate) async fn admit(&self, app: &Context, tenant: &Tenant, ip: &str) -> Result<()> {
        let (visitor, now) = (sha256(format!("{} {}", self.id, network_of(ip))), app.now());
        retry_on_conflict(|| async {
            let old = app.table().find::<Window>(tenant, &visitor).await?;
            let (count, until) = old.as_ref().map_or((0, now + MINUTE), |old| (old.count, old.until));
            if count >= self.access.messages_a_minute {
                return Err(Error::new(
                    ErrorKind::Throttled(until.since(now)),
                    "That was a lot at once. Try again in a minute.",
                ));
            }
            app.bookkeeping(tenant)
                .save(old.as_ref(), &Window { visitor: visitor.clone(), count: count + 1, until })
                .commit()
                .await
        })
        .await?;
        if app.table().count_today(tenant, &format!("BOT#{}", self.id), now).await? > self.access.messages_a_day.into()
        {
            return Err(Error::new(
                ErrorKind::Throttled(60 * MINUTE),
                "This assistant has had all of today's messages. Try again tomorrow.",
            ));
        }
        Ok(())
    }
}

//! Who may talk to a bot, how often, and at what cost. These settings hold at once, whatever version is published.

use std::time::Duration;

use axum::extract::State;
use lwd_context::Context;
use lwd_platform::{
    Error, ErrorKind, Result, Time,
    access::{Allowed, Caller, EditBots, InWorkspace, PublishBots, Tenant, network_of},
    crypto::{Sealed, sha256},
    http::{Json, Path},
    retry_on_conflict,
    table::{Key, Record},
    validate,
};
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::bots::{
    bot::{Bot, BotId},
    widget::WidgetKey,
};

const MINUTE: Duration = Duration::from_mins(1);
const TOKENS: &str = "tokens";

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = BotAccess)]
pub(crate) struct Access {
    /// The sites that may show the widget, like `https://www.example.com`. With none, it is off.
    pub allowed_origins: Vec<String>,
    /// From one visitor's address.
    pub messages_a_minute: u32,
    /// From all visitors, in a day in UTC.
    pub messages_a_day: u32,
    /// Beyond it the bot answers with passages. The organisation's budget holds too.
    pub monthly_token_budget: u64,
}

impl Default for Access {
    fn default() -> Self {
        Self {
            allowed_origins: Vec::new(),
            messages_a_minute: 12,
            messages_a_day: 1_000,
            monthly_token_budget: 1_000_000,
        }
    }
}

/// The `Authorization` header of a flow's requests to one site.
#[derive(Serialize, Deserialize)]
pub(crate) struct Credential {
    bot: BotId,
    pub origin: String,
    pub authorization: Sealed,
}

impl Record for Credential {
    const KIND: &'static str = "bot credential";
    const HIDDEN: &'static [&'static str] = &["authorization"];
    type Level = InWorkspace;
    type Id = BotId;

    fn id(&self) -> BotId {
        self.bot
    }

    fn key(bot: &BotId) -> Key {
        Key::new(Bot::partition(*bot), "CREDENTIAL")
    }
}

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

/// People paste a page's address, or leave out the scheme.
fn origin(field: &str, given: &str) -> Result<String> {
    let given = validate::words(field, given, 300)?;
    let url = Url::parse(&if given.contains("://") { given.clone() } else { format!("https://{given}") }).ok();
    let url =
        url.filter(|url| matches!(url.scheme(), "http" | "https") && !url.host_str().unwrap_or("*").contains('*'));
    url.map(|url| url.origin().ascii_serialization())
        .ok_or_else(|| Error::invalid(field, format!("“{given}” is not a site like https://www.example.com.")))
}

#[derive(Serialize, ToSchema)]
struct BotAccessView {
    #[serde(flatten)]
    access: Access,
    /// This month.
    tokens_used: u64,
    /// The site that the flow's `Authorization` header is sent to, if one is set.
    credential_origin: Option<String>,
    /// Names the bot in the widget's routes. It is no secret.
    widget_key: String,
    /// For the widget's script tag: its `src`. The key goes in `data-bot`.
    script_url: String,
}

#[derive(Deserialize, ToSchema)]
struct CredentialInput {
    origin: String,
    /// The whole header's value, like `Bearer abc`.
    authorization: String,
}

#[derive(Deserialize, ToSchema)]
struct BotAccessInput {
    #[serde(flatten)]
    access: Access,
    /// Leave it out to keep the one that is set. Null removes that.
    #[serde(default, deserialize_with = "validate::nullable")]
    #[schema(value_type = Option<CredentialInput>)]
    credential: Option<Option<CredentialInput>>,
}

pub(crate) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(get_bot_access, put_bot_access))
}

async fn view(app: &Context, caller: &Caller, id: BotId) -> Result<Json<BotAccessView>> {
    let bot = app.table().get::<Bot>(caller, &id).await?;
    Ok(Json(BotAccessView {
        tokens_used: bot.tokens_used(app, &caller.tenant).await?,
        credential_origin: app.table().find::<Credential>(caller, &id).await?.map(|it| it.into_inner().origin),
        widget_key: WidgetKey { tenant: caller.tenant, bot: id }.to_string(),
        script_url: app.link("/widget.js"),
        access: bot.into_inner().access,
    }))
}

/// Read where a bot's widget may be shown, its limits, and the tokens that it has used.
#[utoipa::path(get, path = "/bots/{id}/access", responses((status = 200, body = BotAccessView)))]
async fn get_bot_access(
    caller: Allowed<EditBots>,
    State(app): State<Context>,
    Path(id): Path<BotId>,
) -> Result<Json<BotAccessView>> {
    view(&app, &caller, id).await
}

/// Replace a bot's allowed origins and limits.
#[utoipa::path(put, path = "/bots/{id}/access", responses((status = 200, body = BotAccessView)))]
async fn put_bot_access(
    caller: Allowed<PublishBots>,
    State(app): State<Context>,
    Path(id): Path<BotId>,
    Json(body): Json<BotAccessInput>,
) -> Result<Json<BotAccessView>> {
    retry_on_conflict(|| async {
        let (old, given) = (app.table().get::<Bot>(&caller, &id).await?, &body.access);
        validate::count("allowed_origins", given.allowed_origins.len(), 50)?;
        for (field, limit, most) in
            [("messages_a_minute", given.messages_a_minute, 600), ("messages_a_day", given.messages_a_day, 100_000)]
        {
            if !(1..=most).contains(&limit) {
                return Err(Error::invalid(field, format!("This must be from 1 to {most}.")));
            }
        }
        let origins =
            given.allowed_origins.iter().filter(|it| !it.trim().is_empty()).map(|it| origin("allowed_origins", it));
        let access = Access { allowed_origins: origins.collect::<Result<_>>()?, ..given.clone() };
        let mut change = app
            .change(&caller, &format!("{}.access_updated", old.design.noun()), id)
            .update(&old, &Bot { access, ..old.draft() });
        match (&body.credential, app.table().find::<Credential>(&caller, &id).await?) {
            (Some(Some(_)), _) if old.versions == 0 => {
                return Err(Error::conflict(
                    "Publish the flow first. A draft expires, and must leave no secret behind.",
                ));
            }
            (Some(Some(given)), known) => {
                let value =
                    validate::words("credential.authorization", &validate::one_line(&given.authorization), 4_000)?;
                let (origin, authorization) =
                    (origin("credential.origin", &given.origin)?, app.seal(&caller, &value).await?);
                change = change.save(known.as_ref(), &Credential { bot: id, origin, authorization });
            }
            (Some(None), Some(known)) => change = change.remove(&known),
            _ => {}
        }
        change.commit().await
    })
    .await?;
    view(&app, &caller, id).await
}

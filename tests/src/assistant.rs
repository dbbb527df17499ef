//! The assistant, knowledge bases and bots.

use reqwest::Method;
use serde_json::{Value, json};

use crate::{Answer, Client, array, eventually, text};

pub const GUIDE: &str = "<h1>Guide</h1><h2>Appeals</h2><p>An appeal must be lodged within 30 days of the refusal.</p>\
    <h2>Photographs</h2><p>Bring two recent photographs with a white background.</p>";
pub const ORIGIN: &str = "https://www.firm.example";

/// Of an answer's citations.
pub fn quotes(answer: &Value) -> Vec<&str> {
    array(&answer["citations"]).iter().map(|citation| text(&citation["quote"])).collect()
}

/// For a scripted model: its choice of tools.
pub fn calls(calls: &[(&str, Value)]) -> Value {
    let call = |(tool, arguments): &(&str, Value)| {
        let pairs = arguments.as_object().unwrap().iter().map(|(name, value)| json!({ "name": name, "value": value }));
        json!({ "tool": tool, "arguments": pairs.collect::<Value>() })
    };
    json!({ "calls": calls.iter().map(call).collect::<Value>() })
}

impl Client {
    pub async fn ask(&self, message: &str) -> Value {
        self.ask_about(message, Value::Null).await
    }

    pub async fn ask_about(&self, message: &str, context: Value) -> Value {
        self.post("/assistant/messages", json!({ "message": message, "context": context })).await.is(200)
    }

    /// `decision` is `confirm` or `decline`.
    pub async fn decide(&self, turn: &Value, action: usize, decision: &str) -> Answer {
        let (conversation, action) = (text(&turn["conversation_id"]), text(&turn["actions"][action]["id"]));
        self.post(&format!("/assistant/conversations/{conversation}/actions/{action}/{decision}"), json!({})).await
    }
}

pub struct Base {
    pub client: Client,
    pub id: String,
}

impl Base {
    pub async fn start(client: &Client) -> Self {
        Self { client: client.clone(), id: client.create("/knowledge-bases", json!({ "name": "Guides" })).await }
    }

    pub async fn with_file(client: &Client, file_name: &str, bytes: &[u8]) -> Self {
        let base = Self::start(client).await;
        base.add_file(file_name, bytes).await;
        base
    }

    pub fn path(&self, rest: &str) -> String {
        format!("/knowledge-bases/{}{rest}", self.id)
    }

    /// Once no job is under way.
    pub async fn settled(&self) -> Value {
        eventually("indexing", async || {
            Some(self.client.get(&self.path("")).await.is(200)).filter(|it| it["progress"].is_null())
        })
        .await
    }

    /// Gives the feed, once it has been indexed.
    pub async fn add(&self, feed: Value) -> Value {
        self.client.post(&self.path("/feeds"), feed).await.is(200);
        array(&self.settled().await["draft"]["feeds"]).last().unwrap().clone()
    }

    pub async fn add_file(&self, file_name: &str, bytes: &[u8]) -> Value {
        let upload = self.client.post(&self.path("/uploads"), json!({ "size": bytes.len() })).await.is(201);
        Answer::to(self.client.http.put(text(&upload["upload_url"])).body(bytes.to_vec())).await.is(200);
        self.add(json!({ "kind": "file", "upload_id": upload["upload_id"], "file_name": file_name })).await
    }

    pub async fn publish(&self) -> Value {
        self.client.post(&self.path("/versions"), json!({})).await.is(201)
    }

    /// The quotes found, best first.
    pub async fn query(&self, query: Value) -> Vec<String> {
        let found = self.client.post(&self.path("/queries"), query).await.is(200);
        array(&found["hits"]).iter().map(|hit| text(&hit["quote"]).to_owned()).collect()
    }
}

/// A visitor of a published bot, on [`ORIGIN`].
pub struct Visitor {
    client: Client,
    key: String,
    pub conversation: Value,
}

impl Visitor {
    /// Publishes the bot, and lets it be shown there with these limits.
    pub async fn of(owner: &Client, bot: &str, limits: Value) -> Self {
        owner.post(&format!("/bots/{bot}/versions"), json!({})).await.is(201);
        let mut access = json!({ "allowed_origins": ["WWW.firm.example/help"], "messages_a_minute": 100, "messages_a_day": 100, "monthly_token_budget": 100_000 });
        access.as_object_mut().unwrap().extend(limits.as_object().unwrap().clone());
        let key = text(&owner.put(&format!("/bots/{bot}/access"), access).await.is(200)["widget_key"]).to_owned();
        Self { client: Client { token: None, ..owner.clone() }, key, conversation: Value::Null }
    }

    pub async fn post_from(&self, origin: &str, route: &str, mut body: Value) -> Answer {
        body["conversation"] = self.conversation.clone();
        let request = self.client.request(Method::POST, &format!("/widget/{}/{route}", self.key));
        Answer::to(request.header("origin", origin).header("content-type", "text/plain").body(body.to_string())).await
    }

    pub async fn post(&self, route: &str, body: Value) -> Answer {
        self.post_from(ORIGIN, route, body).await
    }

    /// Gives the turn.
    pub async fn say(&mut self, message: &str) -> Value {
        let mut answer = self.post("messages", json!({ "message": message })).await.is(200);
        self.conversation = answer["conversation"].take();
        answer["turn"].take()
    }
}

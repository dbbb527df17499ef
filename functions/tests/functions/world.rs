//! A stand-in account with one organisation, one project and one source, all made by the real functions.

use std::path::PathBuf;

use axum::{Router, response::Html, routing::get};
use lwd_aws_stand_in::{Cloud, Function, TABLE, listen};
use lwd_platform::{Time, crypto::random_token};
use serde_json::{Value, json};

use crate::template::{functions, read, template};

pub const PUBLIC_URL: &str = "https://watch.firm.example";
/// As the samples bear it.
pub const EDGE_KEY: &str = "5f0c1d20-9a3b-11f0-8de9-0242ac120002";
pub const PAGE: &str = "<!doctype html><title>Visa fees</title><main><h1>Visa fees</h1>\
    <p>Every applicant pays the fee when the application is lodged. It is not refunded if the visa is refused.</p>\
    <table><tr><th>Visa fee</th><td>60 EUR</td></tr></table></main>";

pub struct World {
    pub cloud: Cloud,
    /// The ids and addresses in the samples, each with what it stands for here.
    stand_ins: Vec<(String, String)>,
    /// The source's path in the API.
    pub source: String,
    /// Variables that a deployer has set otherwise than the template's defaults.
    pub chosen: Vec<(String, String)>,
    binary: Box<dyn Fn(&str) -> PathBuf>,
}

/// The variables that the template gives a function, and no others. A queue, bucket or secret is named after its own.
fn variables(binary: &str) -> Vec<(String, String)> {
    let template = template();
    let (_, function) = functions(&template).find(|(name, _)| *name == binary).expect(binary);
    let given = [&template["Globals"]["Function"], function].map(|part| part["Environment"]["Variables"].as_object());
    let value = |name: &str, written: &Value| match name {
        "LWD_TABLE" => TABLE.to_owned(),
        "LWD_BUCKET" => "blobs".to_owned(),
        "LWD_PUBLIC_URL" => PUBLIC_URL.to_owned(),
        "LWD_ALLOW_PRIVATE_HOSTS" => "true".to_owned(),
        "LWD_HOST_INTERVAL_MS" => "0".to_owned(),
        "LWD_EDGE_KEY" => EDGE_KEY.to_owned(),
        "LWD_USER_POOL_DOMAIN" => "http://127.0.0.1:9".to_owned(),
        "LWD_BROWSER" => "none".to_owned(),
        _ => {
            let resource = written["!Ref"].as_str().unwrap_or_default();
            let default = template["Parameters"][resource]["Default"].as_str();
            written.as_str().or(default).unwrap_or(resource).to_owned()
        }
    };
    given.into_iter().flatten().flatten().map(|(name, written)| (name.clone(), value(name, written))).collect()
}

/// The JSON in a field that holds it as text.
pub fn parse(text: &Value) -> Value {
    serde_json::from_str(text.as_str().unwrap()).unwrap()
}

impl World {
    /// `binary` finds a function's executable by its name.
    pub async fn new(binary: impl Fn(&str) -> PathBuf + 'static) -> Self {
        let cloud = Cloud::start().await;
        for (id, text) in
            [("SigningKey", random_token()), ("SealingKey", random_token()), ("ModelSettings", "{}".into())]
        {
            cloud.account().put_secret(id, &text, Time::from_millis(0));
        }
        let site = format!("http://{}", listen(Router::new().route("/visa-fees", get(Html(PAGE)))).await);
        let mut world =
            Self { cloud, stand_ins: Vec::new(), source: String::new(), chosen: Vec::new(), binary: Box::new(binary) };
        world.stand_in("https://www.ministry.example", &json!(site));

        let link = world.invoke("operator", &world.sample("operator")).await;
        let token = link["setup_link"].as_str().unwrap().split_once("token=").unwrap().1;
        let owner =
            json!({"token": token, "name": "Firm", "email": "ada@firm.example", "password": "Correct horse 9!"});
        let organisation = world.api("accounts-api", "POST", "/organisations", owner).await;
        world.stand_in("ACCESS_TOKEN", &organisation["access_token"]);
        let me = world.api("accounts-api", "GET", "/me", Value::Null).await;
        let project = json!({"name": "Immigration", "prompt": "Visa fees"});
        let project = world.api("monitor-api", "POST", "/projects", project).await;
        let source = json!({"project_id": project["id"], "url": format!("{site}/visa-fees")});
        let source = world.api("monitor-api", "POST", "/sources", source).await;
        let fetch = world.take("FetchQueue").remove(0);

        world.source = format!("/sources/{}", source["id"].as_str().unwrap());
        world.stand_in("0199c3a0a1b27c10a4e5d1f0c2b3a401", &me["organisation"]["id"]);
        world.stand_in("0199c3a0a1b27c10a4e5d1f0c2b3a402", &me["workspace"]["id"]);
        world.stand_in("0199c3a0a1b27c10a4e5d1f0c2b3a403", &me["id"]);
        world.stand_in("0199c3a1f3d47e21b7c8e2a1d4c5b604", &project["id"]);
        world.stand_in("0199c3a2b5e67a32886d93b2e5d6c705", &source["id"]);
        world.stand_in("0199c8c90c187b43997ea4c3f6e7d806", &fetch["body"]["check"]);
        world
    }

    fn stand_in(&mut self, sample: &str, real: &Value) {
        self.stand_ins.push((sample.to_owned(), real.as_str().unwrap().to_owned()));
    }

    /// Fetches the source, so that the extractor's sample has a snapshot to read.
    pub async fn fetch(&mut self) {
        self.invoke("fetcher", &self.sample("fetcher")).await;
        let real = self.take("ExtractQueue").remove(0);
        let sample = parse(&self.sample("extractor")["Records"][0]["body"]);
        for field in ["/body/visit_key", "/body/snapshot/sha256"] {
            self.stand_in(sample.pointer(field).unwrap().as_str().unwrap(), real.pointer(field).unwrap());
        }
    }

    /// Makes the API key that the external API's sample bears, and gives its id.
    pub async fn add_key(&mut self) -> Value {
        let mut key = self.api("accounts-api", "POST", "/api-keys", json!({"name": "Intranet"})).await;
        self.stand_in("API_KEY", &key["key"]);
        key["id"].take()
    }

    /// A function's file in `events/`, with this world's ids.
    pub fn sample(&self, function: &str) -> Value {
        let text = read(&format!("events/{function}.json"));
        serde_json::from_str(&self.stand_ins.iter().fold(text, |text, (sample, real)| text.replace(sample, real)))
            .unwrap()
    }

    pub async fn start(&self, function: &str) -> Function {
        let mut variables = variables(function);
        for (name, value) in &self.chosen {
            variables.iter_mut().filter(|(given, _)| given == name).for_each(|(_, default)| default.clone_from(value));
        }
        Function::start(&(self.binary)(function), &self.cloud, &variables).await
    }

    /// The response of a new instance.
    pub async fn invoke(&self, function: &str, event: &Value) -> Value {
        self.start(function).await.invoke(event).await.expect(function)
    }

    /// The body of a successful answer to the owner's request.
    pub async fn api(&self, function: &str, method: &str, path: &str, body: Value) -> Value {
        let mut event = self.sample("monitor-api");
        event["httpMethod"] = json!(method);
        event["path"] = json!(format!("/api/v1{path}"));
        event["body"] = json!(body.to_string());
        let response = self.invoke(function, &event).await;
        assert!(response["statusCode"].as_u64() < Some(300), "{method} {path}: {response}");
        if response["statusCode"] == 204 { Value::Null } else { parse(&response["body"]) }
    }

    /// Empties a queue, and gives its messages.
    pub fn take(&self, queue: &str) -> Vec<Value> {
        let entries = self.cloud.account().queues.remove(queue).unwrap_or_default();
        entries.iter().map(|entry| parse(&entry["MessageBody"])).collect()
    }
}

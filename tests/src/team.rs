//! An organisation with its owner signed in and one project.

use std::ops::Deref;

use serde_json::{Value, json};

use crate::{Answer, Client, Deployment, Mail, eventually, text};

pub const PASSWORD: &str = "Correct-horse-42";

pub struct Team {
    pub client: Client,
    pub email: String,
    pub project: String,
}

impl Deref for Team {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Team {
    pub fn new_address() -> String {
        format!("owner-{}@example.com", uuid::Uuid::new_v4().simple())
    }

    pub async fn on(deployment: &Deployment) -> Self {
        Self::found(&deployment.client(), &deployment.setup_token()).await
    }

    pub async fn found(anonymous: &Client, token: &str) -> Self {
        let email = Self::new_address();
        let founder = json!({ "token": token, "name": "Example LLP", "email": email, "password": PASSWORD });
        let client = anonymous.signed_in(&anonymous.post("/organisations", founder).await.is(201));
        let project = client.create("/projects", json!({ "name": "Immigration", "prompt": "Visa fees" })).await;
        Self { client, email, project }
    }

    /// Someone who has an account already. Their project is not known.
    pub async fn signing_in(anonymous: &Client, email: &str) -> Self {
        let team = Self { client: anonymous.clone(), email: email.to_owned(), project: String::new() };
        Self { client: team.signed_in(&team.log_in().await.is(200)), ..team }
    }

    pub async fn log_in(&self) -> Answer {
        self.post("/auth/login", json!({ "email": self.email, "password": PASSWORD })).await
    }

    /// Adds a source to the project, without waiting for its first check.
    pub async fn add(&self, mut settings: Value) -> Source {
        settings["project_id"] = json!(self.project);
        Source { client: self.client.clone(), id: self.create("/sources", settings).await }
    }

    /// Adds a source, and waits for its baseline.
    pub async fn watch(&self, settings: Value) -> Source {
        let source = self.add(settings).await;
        let first = source.nth_check(1).await;
        assert_eq!(first["outcome"], "baseline", "{first}");
        source
    }

    /// Gives the upload's id.
    pub async fn upload(&self, file_name: &str, bytes: &[u8]) -> Value {
        let upload = self.post("/uploads", json!({ "file_name": file_name, "size": bytes.len() })).await.is(201);
        Answer::to(self.http.put(text(&upload["upload_url"])).body(bytes.to_vec())).await.is(200);
        upload["id"].clone()
    }

    /// Waits for a job to end, and gives it as `route` shows it.
    pub async fn job(&self, route: &str, started: &Answer) -> Value {
        let path = format!("{route}/{}", text(&started.is(202)["id"]));
        let is_over = |job: &Value| !matches!(text(&job["status"]), "queued" | "running");
        eventually("a job", async || Some(self.get(&path).await.is(200)).filter(is_over)).await
    }

    /// Waits for this many notifications, and gives all that there are, oldest first.
    pub async fn notifications(&self, count: usize) -> Vec<Value> {
        let enough = async || Some(self.list("/notifications").await).filter(|found| found.len() >= count);
        eventually("notifications", enough).await.into_iter().rev().collect()
    }

    /// Waits for this many mails, and gives all that there are.
    pub async fn mail(&self, deployment: &Deployment, count: usize) -> Vec<Mail> {
        eventually("mail", async || Some(deployment.mail(&self.email)).filter(|found| found.len() >= count)).await
    }
}

pub struct Source {
    pub client: Client,
    pub id: String,
}

impl Source {
    pub fn path(&self, rest: &str) -> String {
        format!("/sources/{}{rest}", self.id)
    }

    pub async fn read(&self) -> Value {
        self.client.get(&self.path("")).await.is(200)
    }

    pub async fn edit(&self, edit: Value) -> Answer {
        self.client.patch(&self.path(""), edit).await
    }

    /// Oldest first.
    pub async fn checks(&self) -> Vec<Value> {
        self.client.list(&self.path("/checks")).await.into_iter().rev().collect()
    }

    /// Oldest first.
    pub async fn revisions(&self) -> Vec<Value> {
        self.client.list(&self.path("/revisions")).await.into_iter().rev().collect()
    }

    /// Waits for a check to end, counting from 1.
    pub async fn nth_check(&self, number: usize) -> Value {
        eventually("a check", async || self.checks().await.get(number - 1).cloned()).await
    }

    /// Waits for the check that an answer has queued, and gives it in full.
    pub async fn result_of(&self, queued: &Answer) -> Value {
        let path = self.path(&format!("/checks/{}", text(&queued.is(202)["id"])));
        eventually("a check", async || Some(self.client.get(&path).await).filter(|found| found.status != 404))
            .await
            .is(200)
    }

    pub async fn check_now(&self) -> Value {
        self.result_of(&self.client.post(&self.path("/checks"), json!({})).await).await
    }

    /// Checks now, expecting this outcome.
    pub async fn expect(&self, outcome: &str) -> Value {
        let check = self.check_now().await;
        assert_eq!(check["outcome"], outcome, "{check}");
        check
    }
}

//! Reviews, the submitting party, and opinions.

use serde_json::{Value, json};

use crate::{Answer, Client, Mail, Team, array, eventually, matters::Matter, text, tickets::mail_about, token_of};

pub const SALE: &str = "Sale deed\n\nSeller: Ola Berg\n\nBuyer: Kari Lund\n\nPrice: EUR 310,000\n\nProperty address: 12 Harbour Road, Bergen\n\n\
    Registration date: 3 March 2021\n\nRegistration number: 4471/2021\n\nSurvey number: 18/2\n\nArea: 1,200 sq ft\n\n\
    Stamp duty of EUR 7,750 was paid on signing.";

/// Two that [`SALE`] speaks of, and one that it does not.
pub fn checklist() -> Value {
    json!([
        { "id": "R1", "text": "Stamp duty was paid.", "category": "Dues" },
        { "id": "R2", "text": "The buyer is named." },
        { "id": "R3", "text": "Flood insurance exists." },
    ])
}

pub struct Review {
    pub client: Client,
    pub id: String,
}

impl Review {
    /// Waits for its first run.
    pub async fn with(matter: &Matter, fields: Value) -> Self {
        let review =
            Self { client: matter.client.clone(), id: matter.client.create(&matter.path("/reviews"), fields).await };
        review.settled().await;
        review
    }

    pub async fn start(matter: &Matter) -> Self {
        Self::with(matter, json!({ "title": "Title check", "requirements": checklist() })).await
    }

    pub fn path(&self, rest: &str) -> String {
        format!("/reviews/{}{rest}", self.id)
    }

    pub async fn post(&self, rest: &str, body: Value) -> Answer {
        self.client.post(&self.path(rest), body).await
    }

    /// Its workspace, once no run is under way.
    pub async fn settled(&self) -> Value {
        let look = async || {
            Some(self.client.get(&self.path("/workspace")).await.is(200))
                .filter(|it| it["review"]["progress"].is_null())
        };
        eventually("a run", look).await
    }

    pub async fn run(&self) -> Value {
        self.post("/runs", json!({})).await.is(202);
        self.settled().await
    }

    pub async fn judge(&self, requirement: &str, status: &str) {
        self.post(
            "/overrides",
            json!({ "requirement_id": requirement, "status": status, "reason": "Read by counsel" }),
        )
        .await
        .is(201);
    }

    /// Judges what is unjudged as covered, and locks it.
    pub async fn complete(&self, outcome: &str) {
        for line in array(&self.settled().await["requirements"]).iter().filter(|line| line["status"] == "needs_review")
        {
            self.judge(text(&line["id"]), "covered").await;
        }
        self.post("/determination", json!({ "outcome": outcome, "statement": "The title is good, once insured." }))
            .await
            .is(200);
    }

    pub async fn report(&self, format: &str) -> Vec<u8> {
        self.client.download(&self.post("/reports", json!({ "format": format })).await.is(200)["url"]).await.bytes
    }
}

/// A guest of a matter, who has spent their link.
pub struct Party {
    pub client: Client,
    pub id: String,
    pub email: String,
    pub link: String,
}

impl Party {
    pub async fn admit(matter: &Matter, mail_to: impl Fn(&str) -> Vec<Mail>) -> Self {
        let (email, nobody) = (Team::new_address(), Client { token: None, ..matter.client.clone() });
        let id = matter.client.create(&matter.path("/guests"), json!({ "email": email, "name": "Anita Rao" })).await;
        let mail = mail_about(mail_to, &email, "invites you").await;
        let link = token_of(mail.text.split_whitespace().find(|word| word.contains("/portal?token=")).expect("a link"));
        Self {
            client: nobody.signed_in(&nobody.post("/portal/session", json!({ "token": link })).await.is(200)),
            id,
            email,
            link,
        }
    }

    pub async fn sees(&self) -> Value {
        self.client.get("/portal/matter").await.is(200)
    }

    /// Waits for it to arrive, and gives its id.
    pub async fn upload(&self, file_name: &str, bytes: &[u8]) -> String {
        let started =
            self.client.post("/portal/documents", json!({ "file_name": file_name, "size": bytes.len() })).await.is(201);
        Answer::to(self.client.http.put(text(&started["upload_url"])).body(bytes.to_vec())).await.is(200);
        let has_come =
            async || array(&self.sees().await["documents"]).iter().any(|it| it["id"] == started["id"]).then_some(());
        eventually("an upload", has_come).await;
        text(&started["id"]).to_owned()
    }
}

pub struct Opinion {
    pub client: Client,
    pub id: String,
}

impl Opinion {
    /// Waits for its draft.
    pub async fn start(matter: &Matter, fields: Value) -> Self {
        let opinion =
            Self { client: matter.client.clone(), id: matter.client.create(&matter.path("/opinions"), fields).await };
        opinion.read().await;
        opinion
    }

    pub fn path(&self, rest: &str) -> String {
        format!("/opinions/{}{rest}", self.id)
    }

    pub async fn read(&self) -> Value {
        eventually("a draft", async || {
            Some(self.client.get(&self.path("")).await.is(200)).filter(|it| it["drafting"] == false)
        })
        .await
    }

    /// Replaces its words with one section of facts.
    pub async fn write(&self, paragraphs: Value) -> Answer {
        let sections = json!([{ "heading": "Title", "role": "facts", "paragraphs": paragraphs }]);
        let edit =
            json!({ "edition": self.read().await["edition"], "sections": sections, "recommendation": "positive" });
        self.client.put(&self.path("/body"), edit).await
    }

    pub async fn step(&self, by: &Client, step: &str) -> Answer {
        by.post(
            &self.path("/steps"),
            json!({ "step": step, "edition": self.read().await["edition"], "comment": "As discussed" }),
        )
        .await
    }

    pub async fn issue(&self, manager: &Client) -> Value {
        self.step(&self.client, "submit").await.is(200);
        self.step(manager, "approve").await.is(200);
        self.step(&self.client, "issue").await.is(200)
    }

    pub async fn pdf(&self) -> Vec<u8> {
        self.client.download(&self.client.get(&self.path("/pdf")).await.is(200)["url"]).await.bytes
    }
}

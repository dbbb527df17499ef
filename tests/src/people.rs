//! Colleagues for a team, brought in as real ones are: by an invitation in their mail.

use std::path::Path;

use reqwest::Method;
use serde_json::json;

use crate::{Answer, Client, Deployment, Mail, PASSWORD, Team, eventually, mail_in, text};

/// Where a test finds mail: a deployment, or a data folder.
pub trait Post {
    fn mail_to(&self, address: &str) -> Vec<Mail>;
}

impl Post for Deployment {
    fn mail_to(&self, address: &str) -> Vec<Mail> {
        self.mail(address)
    }
}

impl Post for Path {
    fn mail_to(&self, address: &str) -> Vec<Mail> {
        mail_in(self, address)
    }
}

/// Waits for a mail to this address that links to `page` with a token other than the `known` ones, and gives it.
pub async fn mailed_token(post: &(impl Post + ?Sized), address: &str, page: &str, known: &[&str]) -> String {
    let token_in = |mail: Mail| {
        let (_, rest) = mail.text.split_once(&format!("{page}?token="))?;
        Some(rest.chars().take_while(char::is_ascii_alphanumeric).collect::<String>())
    };
    let is_new = |token: &String| !known.contains(&token.as_str());
    eventually("a link by mail", async || post.mail_to(address).into_iter().filter_map(token_in).find(is_new)).await
}

/// Spends the refresh cookie that an answer set. `browser` is its idempotency key.
pub async fn refresh(client: &Client, with: &Answer, browser: Option<&str>) -> Answer {
    let cookie = with.header("set-cookie").split(';').next().unwrap();
    let request = client.request(Method::POST, "/auth/refresh").header("cookie", format!("theme=dark; {cookie}"));
    Answer::to(browser.iter().fold(request, |request, key| request.header("idempotency-key", *key))).await
}

impl Team {
    /// Invites an address that has no other invitation in its mail, and gives the token.
    pub async fn invite(&self, post: &(impl Post + ?Sized), email: &str, role: &str) -> String {
        self.post("/invitations", json!({ "email": email, "role": role })).await.is(201);
        mailed_token(post, email, "/invitation", &[]).await
    }

    /// A new person with this role, signed in, on the same project. Their mail holds the invitation.
    pub async fn colleague(&self, post: &(impl Post + ?Sized), role: &str) -> Team {
        let email = Self::new_address().replacen("owner", role, 1);
        let token = self.invite(post, &email, role).await;
        let acceptance = json!({ "token": token, "name": format!("The {role}"), "password": PASSWORD });
        let client = self.signed_in(&self.post("/invitations/accept", acceptance).await.is(200));
        Team { client, email, project: self.project.clone() }
    }

    pub async fn user_id(&self) -> String {
        text(&self.get("/me").await.is(200)["id"]).to_owned()
    }
}

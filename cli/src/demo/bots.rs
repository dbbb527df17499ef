//! The sample firm's knowledge base, with a chatbot and a chatflow that answer from it.

use anyhow::Result;
use serde_json::{Value, json};

use super::api::{Api, text};

async fn knowledge_base(api: &Api, project: &str) -> Result<String> {
    let id = api.create("/knowledge-bases", json!({ "name": "Moving to Examplia" })).await?;
    let (path, guide) = (format!("/knowledge-bases/{id}"), include_str!("files/guide.html"));
    let slot = api.post(&format!("{path}/uploads"), json!({ "size": guide.len() })).await?;
    api.upload(&slot, guide).await?;
    let file = json!({ "kind": "file", "upload_id": slot["upload_id"], "file_name": "Client guide.html" });
    for feed in [file, json!({ "kind": "project", "project_id": project })] {
        api.post(&format!("{path}/feeds"), feed).await?;
    }
    api.settled(&path).await?;
    api.post(&format!("{path}/versions"), json!({})).await.map(|_| id)
}

fn enquiries(base: &str, (source, fact): (&str, &str)) -> Value {
    let steps = [
        ("start", (1, 0), json!({ "kind": "start" })),
        (
            "About cost?",
            (1, 1),
            json!({ "kind": "condition", "variable": "message", "test": "contains", "value": "cost" }),
        ),
        ("Look up the fee", (0, 2), json!({ "kind": "fact", "source_id": source, "name": fact, "variable": "fee" })),
        ("Give the price", (0, 3), json!({ "kind": "answer", "text": "A short-stay visa costs {{fee}} today." })),
        (
            "Search the guide",
            (2, 2),
            json!({ "kind": "retrieve", "query": "{{message}}", "knowledge_base_ids": [base], "variable": "passages" }),
        ),
        (
            "Word an answer",
            (1, 3),
            json!({ "kind": "model", "instructions": "Be brief.", "prompt": "{{message}}", "choices": [], "variable": "reply" }),
        ),
        ("Give the answer", (1, 4), json!({ "kind": "answer", "text": "{{reply}}" })),
        (
            "Ask for a name",
            (2, 3),
            json!({ "kind": "ask", "question": "That is one for a lawyer. What is your name?", "choices": [], "variable": "name" }),
        ),
        (
            "Call a lawyer",
            (2, 4),
            json!({ "kind": "hand_over", "text": "Thank you, {{name}}. One of us will reply here." }),
        ),
    ];
    let edges = [
        ("start", "next", "About cost?"),
        ("About cost?", "yes", "Look up the fee"),
        ("Look up the fee", "next", "Give the price"),
        ("About cost?", "no", "Search the guide"),
        ("Search the guide", "next", "Word an answer"),
        ("Word an answer", "next", "Give the answer"),
        ("Search the guide", "no", "Ask for a name"),
        ("Ask for a name", "next", "Call a lawyer"),
    ];
    json!({
        "name": "Enquiries",
        "nodes": steps.map(|(id, (column, row), step)| json!({ "id": id, "x": 280 * column, "y": 150 * row, "step": step })),
        "edges": edges.map(|(from, exit, to)| json!({ "from": from, "exit": exit, "to": to })),
        "look": { "starters": ["What does a visa cost?", "Can I appeal a refusal?"], "colour": "#0f766e" },
    })
}

/// Publishes a bot for the site, has a visitor talk to it, and gives its script tag.
async fn launch(api: &Api, bot: &str, site: &str, messages: &[&str]) -> Result<String> {
    api.post(&format!("/bots/{bot}/versions"), json!({})).await?;
    let mut access = api.get(&format!("/bots/{bot}/access")).await?;
    access["allowed_origins"] = json!([site]);
    let access = api.put(&format!("/bots/{bot}/access"), access).await?;
    let (key, mut conversation) = (text(&access, "widget_key")?, Value::Null);
    for message in messages {
        let said = json!({ "message": message, "conversation": conversation });
        conversation = api.post_from(site, &format!("/widget/{key}/messages"), said).await?["conversation"].take();
    }
    api.post_from(
        site,
        &format!("/widget/{key}/ratings"),
        json!({ "conversation": conversation, "number": 1, "rating": "up" }),
    )
    .await?;
    Ok(format!(r#"<script src="{}" data-bot="{key}" async></script>"#, text(&access, "script_url")?))
}

/// Gives the script tags of the chatbot and of the chatflow.
pub async fn publish(api: &Api, project: &str, fee: (&str, &str), site: &str) -> Result<[String; 2]> {
    let base = knowledge_base(api, project).await?;
    let look = json!({ "starters": ["What should I bring to the appointment?", "What is the minimum salary?"] });
    let chatbot = json!({ "name": "Visa questions", "instructions": "Be brief and friendly.", "knowledge_base_ids": [base], "look": look });
    let (chatbot, chatflow) =
        (api.create("/chatbots", chatbot).await?, api.create("/chatflows", enquiries(&base, fee)).await?);
    Ok([
        launch(api, &chatbot, site, &["Can my spouse apply with me?"]).await?,
        launch(api, &chatflow, site, &["What does a visa cost?", "My company is being sold. Am I affected?", "Tomas"])
            .await?,
    ])
}

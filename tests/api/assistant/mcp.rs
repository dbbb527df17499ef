//! What an API key reaches over MCP. `tests/browser` tries the protocol with the official client.

use lwd_tests::{Answer, Client, Team, array, each, matters::Matter, text};
use reqwest::Method;
use serde_json::{Value, json};

use crate::{start, watch_fees};

async fn call(team: &Team, key: &Value, tool: &str, arguments: Value) -> Value {
    let request = Client { token: None, ..team.client.clone() }.request(Method::POST, "/mcp");
    let request =
        request.header("x-api-key", text(&key["key"])).header("accept", "application/json, text/event-stream");
    let body = json!({ "jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": { "name": tool, "arguments": arguments } });
    Answer::to(request.json(&body)).await.is(200)["result"].take()
}

#[tokio::test]
async fn a_key_reads_its_projects_and_only_with_leave_the_teams_work() {
    let (_deployment, team, site) = start().await;
    let (source, matter) = (watch_fees(&team, &site).await, Matter::open(&team).await);
    let document = matter.add("memo.txt", b"Our client disputes the visa fee.").await;
    let other = team.create("/projects", json!({ "name": "Tax" })).await;
    team.post("/api-keys", json!({ "name": "x", "project_ids": [other], "reads_work": true }))
        .await
        .refuses("reads_work");
    let reach = async |settings: Value| {
        let key = team.post("/api-keys", settings).await.is(201);
        let found = call(&team, &key, "search", json!({ "query": "visa fee" })).await.to_string();
        let facts = call(&team, &key, "read_facts", json!({ "source_id": source.id })).await;
        let page = call(&team, &key, "read_page", json!({ "document_id": document.id, "page": 1 })).await;
        assert_eq!(call(&team, &key, "check_source", json!({ "source_id": source.id })).await["isError"], true);
        [found.contains("60 EUR"), facts["isError"] != true, found.contains("disputes"), page["isError"] != true]
    };
    assert_eq!(reach(json!({ "name": "Other", "project_ids": [other] })).await, [false; 4]);
    assert_eq!(reach(json!({ "name": "Plain" })).await, [true, true, false, false]);
    assert_eq!(reach(json!({ "name": "Work", "reads_work": true })).await, [true; 4]);
    matter.edit(json!({ "restricted_to": [team.user_id().await] })).await.is(200);
    assert_eq!(reach(json!({ "name": "Work", "reads_work": true })).await, [true, true, false, false]);
}

#[tokio::test]
async fn a_page_is_read_to_its_end_and_no_amount_is_cut_in_two() {
    let (_deployment, team, _site) = start().await;
    let sentence = format!("The tenant pays {}and nothing else.", "1 200 EUR ".repeat(500));
    let document = Matter::open(&team).await.add("lease.txt", sentence.as_bytes()).await;
    let key = team.post("/api-keys", json!({ "name": "Work", "reads_work": true })).await.is(201);
    let page = call(&team, &key, "read_page", json!({ "document_id": document.id, "page": 1 })).await;
    let quotes = each(array(&page["structuredContent"]["results"]), "quote");
    assert_eq!(quotes.join(" "), sentence);
    assert_eq!(quotes.iter().map(|quote| quote.matches("1 200 EUR").count()).sum::<usize>(), 500);
}

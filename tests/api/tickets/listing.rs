//! Finding tickets.

use jiff::{Timestamp, ToSpan, tz::TimeZone};
use lwd_tests::{
    Team,
    tickets::{Ticket, change_fee, changed_fee},
};
use serde_json::json;

use super::lists;
use crate::start;

#[tokio::test]
async fn lists_filter_by_status_assignee_project_jurisdiction_and_due_date() {
    let (_deployment, team, site) = start().await;
    let place = |name, parent| json!({ "project_id": team.project, "name": name, "parent_id": parent });
    let union = team.create("/jurisdictions", place("Union", None)).await;
    let north = team.create("/jurisdictions", place("North", Some(&union))).await;
    let source = team.watch(json!({ "url": site.url("/fees"), "jurisdiction_id": north })).await;
    let northern = change_fee(&source, &site, "/fees", 80).await;
    let project = team.create("/projects", json!({ "name": "Tax", "prompt": "Fees" })).await;
    let tax = Team { project, client: team.client.clone(), email: team.email.clone() };
    let taxing = changed_fee(&tax, &site).await;

    let (me, today) = (team.user_id().await, Timestamp::now().to_zoned_datetime(TimeZone::UTC).date());
    let day = |days: i32| (today + days.days()).to_string();
    let make = |fields| Ticket::with(&team, fields);
    make(json!({ "revision_id": northern, "title": "Far", "due_date": day(30), "labels": ["Embassy"] })).await;
    make(json!({ "revision_id": northern, "title": "Late", "due_date": day(-3), "assignee_id": me })).await;
    let near = make(json!({ "revision_id": taxing, "title": "Near", "due_date": day(3), "priority": "low" })).await;
    near.edit(json!({ "status": "in_progress" })).await.is(200);
    make(json!({ "revision_id": taxing, "title": "Undated" })).await;
    let done = make(json!({ "revision_id": taxing, "title": "Done", "due_date": day(-9), "assignee_id": me })).await;
    done.resolve("The gazette misprinted it.").await;

    let cases: [(&str, &[&str]); 16] = [
        ("limit=2", &["Done", "Undated", "Near", "Late", "Far"]),
        ("status=unresolved&limit=1", &["Late", "Near", "Far", "Undated"]),
        ("status=in_progress", &["Near"]),
        ("status=resolved", &["Done"]),
        ("assignee=me", &["Done", "Late"]),
        (&format!("assignee={me}&status=open"), &["Late"]),
        ("assignee=none", &["Undated", "Near", "Far"]),
        (&format!("project_id={}", tax.project), &["Done", "Undated", "Near"]),
        (&format!("jurisdiction_id={union}&limit=1"), &["Late", "Far"]),
        ("due=overdue", &["Late"]),
        ("due=soon", &["Late", "Near"]),
        ("due=none", &["Undated"]),
        (&format!("due_from={}&due_to={}", day(-3), day(3)), &["Near", "Late"]),
        ("label=embassy", &["Far"]),
        ("priority=low", &["Near"]),
        ("q=%235+GAZETTE", &["Done"]),
    ];
    for (query, titles) in cases {
        lists(&team, &format!("/tickets?{query}"), "title", titles).await;
    }
    for field in ["status", "assignee", "project_id", "jurisdiction_id", "due", "due_to"] {
        team.get(&format!("/tickets?{field}=whatever")).await.refuses(field);
    }

    source.edit(json!({ "jurisdiction_id": union })).await.is(200);
    lists(&team, &format!("/tickets?jurisdiction_id={north}"), "title", &[]).await;
}

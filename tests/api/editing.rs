//! What differs across an edit of a source's settings.

use lwd_tests::{Reply, Source, each, eventually, fee_page, page, text};
use serde_json::{Value, json};

use crate::{start, watch_fees};

/// The check that an edit brings.
async fn after(source: &Source, edit: Value) -> Value {
    let count = source.checks().await.len();
    source.edit(edit).await.is(200);
    source.nth_check(count + 1).await
}

fn selecting(selector: &str) -> Value {
    json!({ "read_options": { "select": [selector] } })
}

#[tokio::test]
async fn a_mended_address_reports_what_differs_and_says_that_it_came_with_an_edit() {
    let (deployment, team, site) = start().await;
    let hook = json!({ "name": "Hook", "kind": "webhook", "url": site.serve("/hook", Reply::of("text/plain", "ok")) });
    team.post("/integrations", hook).await.is(201);
    let source = watch_fees(&team, &site).await;
    site.serve("/fees", Reply::status(404));
    source.expect("failed").await;

    let mended = after(&source, json!({ "url": site.serve("/new", fee_page(120)) })).await;
    assert!(mended["outcome"] == "changed" && text(&mended["reason"]).contains("60 EUR → 120 EUR"), "{mended}");
    assert_eq!(each(&team.list("/changes").await, "edit"), ["address"]);
    assert!(team.mail(&deployment, 1).await[0].text.contains("came with an edit of the source’s address"));
    let posted: Value = eventually("the webhook", async || site.visits("/hook").pop()).await.body.parse().unwrap();
    assert_eq!(posted["data"]["edit"], "address");

    let same = after(&source, json!({ "url": site.serve("/newer", fee_page(120)) })).await;
    assert_eq!(same["outcome"], "baseline");
    source.expect("unchanged").await;
    site.serve("/newer", fee_page(130));
    source.expect("changed").await;
    assert_eq!(source.revisions().await.last().unwrap()["edit"], Value::Null);
}

#[tokio::test]
async fn a_selector_reports_what_the_law_did_and_not_what_came_into_view() {
    let (_deployment, team, site) = start().await;
    let serve = |first: &str, class: &str, fee: u32| {
        let visa =
            format!("<section class='{class}'><p>The visa fee is {fee} EUR.</p><p>It is paid in cash.</p></section>");
        site.serve("/fees", page(&format!("{first}{visa}<section><p>Parking costs 3 EUR a day.</p></section>"), ""))
    };
    serve("", "old", 60);
    let source = watch_fees(&team, &site).await;
    for selector in [".old", "main", ".old"] {
        assert_eq!(after(&source, selecting(selector)).await["outcome"], "baseline");
    }

    // A redesign: the new selector matches nothing in the saved copy.
    serve("", "new", 60);
    source.expect("failed").await;
    assert_eq!(after(&source, selecting(".new, .new + section")).await["outcome"], "baseline");
    source.expect("unchanged").await;
    assert!(team.list("/changes").await.is_empty());
    serve("", "newer", 120);
    assert_eq!(after(&source, selecting(".newer")).await["outcome"], "changed");

    // Another: in the saved copy it matches the parking.
    serve("<section><p>Our office has moved.</p></section>", "newest", 150);
    assert_eq!(after(&source, selecting(".newest, .newer + section")).await["outcome"], "changed");

    let changes = team.list("/changes").await;
    assert_eq!(each(&changes, "edit"), ["selector"; 2]);
    for (change, fees) in changes.iter().zip(["120 EUR → 150 EUR", "60 EUR → 120 EUR"]) {
        assert!(text(&change["summary"]).ends_with(fees) && change["change_count"] == 1, "{change}");
    }
}

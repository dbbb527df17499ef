//! Pages of which a script fills only a part, in the real Chromium.

use std::time::Duration;

use lwd_tests::{Deployment, Reply, Site, Team, array, binary, page, text, world::World};
use serde_json::json;

use crate::OPEN;

fn waiting_for(data: &str) -> String {
    let script = format!(
        "fetch('/me'); fetch('{data}').then(r => r.json()).then(d => `The visa fee is ${{d.fee}} EUR.`)\
         .catch(() => 'Sorry, we could not get the fees just now.').then(text => fee.textContent = text)"
    );
    page(&format!("<div id='fee'>Loading…</div><script>{script}</script>"), "")
}

fn data(fee: u32) -> Reply {
    Reply::of("application/json", json!({ "fee": fee }).to_string()).header("access-control-allow-origin", "*")
}

#[tokio::test]
async fn a_waiting_region_is_read_in_the_browser_and_refused_data_is_a_failure() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let (team, site, api) = (Team::on(&deployment).await, Site::start().await, Site::start().await);
    // Being refused who is signed in does the page no harm.
    site.serve("/me", Reply::status(401));
    let url = site.serve("/fees", waiting_for(&api.serve("/fee", data(60))));
    let source = team.watch(json!({ "url": url })).await;
    api.serve("/fee", Reply::status(403));
    let reason = source.expect("failed").await["reason"].take();
    assert!(text(&reason).contains(&api.url("/fee")) && text(&reason).contains("403"), "{reason}");
    assert_eq!(team.add(json!({ "url": url })).await.nth_check(1).await["outcome"], "failed");

    api.serve("/fee", data(80));
    assert!(text(&source.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));
    let preview = team.job("/previews", &team.post("/previews", json!({ "url": url })).await).await;
    assert_eq!(preview["result"]["facts"][0]["value"], "80 EUR", "{preview}");
}

#[tokio::test]
async fn with_no_browser_the_source_says_that_a_part_is_unread() {
    let deployment = Deployment::binary(&OPEN, &[("LWD_BROWSER", "none")]);
    let (team, site) = (Team::on(&deployment).await, Site::with_fees().await);
    let url = site.serve("/waiting", waiting_for("/fee"));
    let source = team.watch(json!({ "url": url })).await;
    assert!(text(&source.read().await["unread"][0]).contains("needs a browser"));
    assert!(text(&source.check_now().await["reason"]).contains("is not read"));
    let preview = team.job("/previews", &team.post("/previews", json!({ "url": url })).await).await;
    assert!(text(&preview["result"]["unread"][0]).contains("needs a browser"), "{preview}");

    // A fee that moves behind a script has not been removed.
    let plain = team.watch(json!({ "url": site.url("/fees") })).await;
    site.serve("/fees", waiting_for("/fee"));
    assert!(text(&plain.expect("failed").await["reason"]).contains("needs a browser"));
}

#[tokio::test]
async fn what_a_script_had_filled_all_along_is_no_change() {
    let world = World::start().await;
    let url = world.site.serve("/waiting", waiting_for(&world.site.serve("/fee", data(60))));
    let source = world.team.watch(json!({ "url": url, "rendering": { "mode": "never" } })).await;
    source.edit(json!({ "rendering": { "mode": "auto" } })).await.is(200);
    // This check runs beside the edit's own.
    source.check_now().await;
    world.quiet().await;
    let revisions = source.revisions().await;
    assert!(revisions.iter().all(|revision| revision["was_change_detected"] == false), "{revisions:?}");
    assert_eq!(revisions.last().unwrap()["facts"][0]["value"], "60 EUR");
    assert!(array(&source.read().await["unread"]).is_empty());
}

#[tokio::test]
async fn a_browser_that_added_nothing_is_tried_again_only_after_a_week() {
    let mut world = World::start().await;
    let outer =
        |fee| page(&format!("<p>The fee is {fee} EUR.</p><div id='late'></div><script src=/app.js></script>"), "");
    world.site.serve("/app.js", Reply::of("text/javascript", ""));
    let source = world.team.watch(json!({ "url": world.site.serve("/page", outer(60)) })).await;
    source.expect("unchanged").await;
    world.site.serve("/page", outer(80));
    source.expect("changed").await;
    assert_eq!(world.site.visits("/app.js").len(), 1);

    world.site.serve("/app.js", Reply::of("text/javascript", "late.textContent = 'Applications are suspended.'"));
    world.pass(Duration::from_hours(8 * 24)).await;
    let source = world.source(&source.id);
    assert!(text(&source.expect("changed").await["reason"]).contains("suspended"));
}

#[tokio::test(flavor = "multi_thread")]
async fn diff_follows_a_stub_to_a_page_whose_frame_from_another_origin_needs_a_script() {
    let (site, other) = (Site::start().await, Site::start().await);
    let [before, after] = [60, 80].map(|fee| {
        let framed = other.serve(&format!("/frame/{fee}"), waiting_for(&other.serve(&format!("/{fee}"), data(fee))));
        site.serve(&format!("/page/{fee}"), page(&format!("<iframe src='{framed}'></iframe>"), ""));
        let stub = format!("<html><meta http-equiv=refresh content='10;url=/page/{fee}'><p>We have moved.</p></html>");
        site.serve(&format!("/old/{fee}"), stub)
    });
    let diff = tokio::task::spawn_blocking(move || binary().args(["diff", &before, &after]).output().unwrap());
    let output = diff.await.unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("60 EUR → 80 EUR"), "{output:?}");
}

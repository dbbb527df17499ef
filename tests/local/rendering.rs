//! Pages that need JavaScript, in the real Chromium.

use lwd_tests::{Deployment, Reply, Site, Team, text};
use serde_json::json;

use crate::OPEN;

const SHELL: &str = "<!doctype html><html><head><title>Fees</title></head><body><div id='root'></div>\
    <noscript>You need to enable JavaScript to run this app.</noscript><script src='/app.js'></script></body></html>";

fn app(fee: u32) -> Reply {
    let script = format!(
        "document.getElementById('root').innerHTML = '<main><h1>Fees</h1><p>The visa fee is {fee} EUR.</p></main>'"
    );
    Reply::of("text/javascript", script)
}

#[tokio::test]
async fn a_bare_shell_is_rendered_by_itself_and_its_screenshot_is_kept() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let (team, site) = (Team::on(&deployment).await, Site::start().await);
    site.serve("/app.js", app(60));
    let source = team.watch(json!({ "url": site.serve("/fees", SHELL.to_owned()) })).await;
    site.serve("/app.js", app(80));

    let changed = source.expect("changed").await;
    assert!(text(&changed["reason"]).contains("60 EUR → 80 EUR"));
    let screenshot = team.download(&changed["snapshot"]["screenshot_url"]).await;
    assert!(screenshot.bytes.starts_with(b"\x89PNG") && screenshot.header("content-type") == "image/png");
}

#[tokio::test]
async fn steps_are_carried_out_in_a_preview() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let (team, site) = (Team::on(&deployment).await, Site::start().await);
    let button =
        "<button id='show' onclick=\"fee.textContent = 'The visa fee is 60 EUR.'\">Show</button><p id='fee'></p>";
    let url = site.serve("/fees", lwd_tests::page(button, ""));
    let settings = json!({ "url": url, "rendering": { "steps": [{ "action": "click", "selector": "#show" }] } });
    let preview = team.job("/previews", &team.post("/previews", settings).await).await;
    assert_eq!(preview["result"]["facts"][0]["value"], "60 EUR", "{preview}");
    assert!(team.download(&preview["result"]["screenshot_url"]).await.bytes.starts_with(b"\x89PNG"));
}

#[tokio::test]
async fn with_no_browser_the_check_fails_and_says_so() {
    let deployment = Deployment::binary(&OPEN, &[("LWD_BROWSER", "none")]);
    let (team, site) = (Team::on(&deployment).await, Site::start().await);
    let check = team.add(json!({ "url": site.serve("/fees", SHELL.to_owned()) })).await.nth_check(1).await;
    assert!(check["outcome"] == "failed" && text(&check["reason"]).contains("browser"), "{check}");
}

#[tokio::test]
async fn the_browser_sends_a_sources_post_and_the_operators_contact() {
    let deployment = Deployment::binary(&OPEN, &[("LWD_CONTACT", "monitor@firm.example")]);
    let (team, site) = (Team::on(&deployment).await, Site::start().await);
    site.serve("/app.js", app(60));
    let url = site.serve("/search", SHELL.to_owned());
    team.watch(json!({ "url": url, "post": { "kind": "json", "body": "[1]" } })).await;
    let (pages, scripts) = (site.visits("/search"), site.visits("/app.js"));
    assert!(pages.len() > 1 && pages.iter().all(|visit| visit.body == "[1]") && scripts[0].body.is_empty());
    for visit in pages.iter().chain(&scripts).chain(&site.visits("/robots.txt")) {
        assert!(visit.headers["user-agent"].to_str().unwrap().ends_with("monitor; +mailto:monitor@firm.example)"));
    }
}

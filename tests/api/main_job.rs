use std::sync::Arc;

use lwd_tests::{Reply, array, each, eventually, fee_page, page, text};
use serde_json::json;
use tokio::sync::Semaphore;

use crate::{start, watch_fees};

#[tokio::test]
async fn a_changed_fee_is_caught_once_and_nothing_else_is() {
    let (deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    source.expect("unchanged").await;

    site.serve("/fees", page("<p>The visa fee is 60 EUR.</p>", "Ministry of the Interior, now on social media"));
    let cosmetic = source.expect("cosmetic").await;
    assert!(text(&cosmetic["cosmetic"][0]["after"]).contains("social media"), "{cosmetic}");

    site.serve("/fees", Reply::status(404));
    assert!(text(&source.expect("failed").await["reason"]).contains("404"));
    assert_eq!(source.read().await["health"]["status"], "failing");

    site.serve("/fees", fee_page(80));
    let changed = source.expect("changed").await;
    assert_eq!(each(&source.checks().await, "outcome"), ["baseline", "unchanged", "cosmetic", "failed", "changed"]);

    let [first, second] = &source.revisions().await[..] else { panic!("there should be two revisions") };
    assert_eq!((&first["was_change_detected"], &second["was_change_detected"]), (&json!(false), &json!(true)));
    assert_eq!(
        (&first["facts"][0]["value"], &first["facts"][0]["quote"]),
        (&json!("60 EUR"), &json!("The visa fee is 60 EUR."))
    );
    let [change] = array(&second["changes"]) else { panic!("{second}") };
    assert_eq!((&change["old_value"], &change["new_value"]), (&json!("60 EUR"), &json!("80 EUR")));
    assert_eq!((&second["id"], &second["compiled_prompt"]), (&changed["revision_id"], &json!("Visa fees")));

    let link = format!("/changes/{}", text(&second["id"]));
    let [mail] = &team.mail(&deployment, 1).await[..] else { panic!("there should be one mail") };
    assert!(mail.subject.contains("60 EUR → 80 EUR"), "{}", mail.subject);
    for part in [&mail.text, &mail.html] {
        assert!(part.contains("60 EUR") && part.contains("80 EUR") && part.contains(&link), "{part}");
    }
    assert_eq!(each(&team.notifications(1).await, "link"), [link]);
    let feed = team.list("/changes").await;
    assert_eq!((each(&feed, "id"), each(&feed, "source_name")), (vec![text(&second["id"])], vec!["Visa fees"]));
    assert_eq!(team.list("/changes?q=80+eur").await.len(), 1);
    assert_eq!(each(&team.list(&source.path("/checks?q=failed")).await, "outcome"), ["failed"]);
    assert_eq!(team.list(&source.path("/revisions?q=80")).await, std::slice::from_ref(second));
    assert!(team.list("/changes?q=customs").await.is_empty());
    assert!(team.list("/dead-letters").await.is_empty());
}

#[tokio::test]
async fn the_schedule_brings_a_change_to_the_team_by_itself() {
    let (deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    site.serve("/fees", fee_page(80));
    let soon = jiff::Timestamp::now() + std::time::Duration::from_secs(70);
    let schedule =
        json!({ "kind": "cron", "expression": soon.strftime("%-M %-H * * *").to_string(), "time_zone": "UTC" });
    let due = source.edit(json!({ "schedule": schedule })).await.is(200)["health"]["next_check_at"].clone();

    assert_eq!(source.nth_check(2).await["outcome"], "changed");
    assert!(team.mail(&deployment, 1).await[0].text.contains("80 EUR"));
    let next = source.read().await["health"]["next_check_at"].clone();
    let [due, next] = [due, next].map(|time| text(&time).parse::<jiff::Timestamp>().unwrap().as_second());
    assert_eq!(next - due, 24 * 3600);
}

#[tokio::test]
async fn new_settings_set_a_baseline_and_a_change_that_comes_with_them_is_still_caught() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;

    source.edit(json!({ "prompt": "Refunds", "read_options": { "select": ["main p"] } })).await.is(200);
    assert_eq!(source.nth_check(2).await["outcome"], "baseline");
    source.expect("unchanged").await;

    team.patch(&format!("/projects/{}", team.project), json!({ "prompt": "All charges" })).await.is(200);
    site.serve("/fees", fee_page(80));
    source.expect("changed").await;

    source.edit(json!({ "url": site.serve("/elsewhere", fee_page(95)) })).await.is(200);
    assert_eq!(source.nth_check(5).await["outcome"], "changed");

    let revisions = source.revisions().await;
    assert_eq!(each(&revisions, "cause"), ["first", "settings", "settings", "source", "source"]);
    assert_eq!(each(&team.list("/changes").await, "id"), [4, 3].map(|at| text(&revisions[at]["id"])));
    assert_eq!(revisions[3]["compiled_prompt"], "All charges\n\nRefunds");
}

#[tokio::test]
async fn a_snapshot_is_the_bytes_as_served_and_never_a_live_page() {
    let (_deployment, team, site) = start().await;
    site.serve("/fees", Reply::from(fee_page(60)).header("x-served-by", "ministry"));
    let revision = watch_fees(&team, &site).await.revisions().await.remove(0);

    let snapshot = team.get(&format!("/revisions/{}/snapshot", text(&revision["id"]))).await.is(200);
    assert_eq!(snapshot["final_url"], site.url("/fees"));
    assert_eq!(snapshot["sha256"], lwd_platform::crypto::sha256(fee_page(60)));
    assert!(array(&snapshot["headers"]).contains(&json!({ "name": "x-served-by", "value": "ministry" })));
    let file = team.download(&snapshot["download_url"]).await;
    assert_eq!(file.bytes, fee_page(60).as_bytes());
    assert_eq!(file.header("content-type"), "application/octet-stream");
    assert!(file.header("content-disposition").starts_with("attachment"));
}

#[tokio::test]
async fn any_two_revisions_can_be_compared_word_by_word() {
    let (_deployment, team, site) = start().await;
    let rules: String =
        (b'a'..=b'j').map(|letter| format!("<p>Applicants must follow rule {}.</p>", letter as char)).collect();
    let serve = |fee: u32| site.serve("/fees", page(&format!("{rules}<p>The visa fee is {fee} EUR.</p>"), ""));
    serve(60);
    let source = watch_fees(&team, &site).await;
    for fee in [80, 95] {
        serve(fee);
        source.expect("changed").await;
    }
    let revisions = source.revisions().await;
    let ids = each(&revisions, "id");

    let diff = team.get(&format!("/revisions/{}/diff?from={}", ids[2], ids[0])).await.is(200);
    assert_eq!(
        (&diff["changes"][0]["old_value"], &diff["changes"][0]["new_value"]),
        (&json!("60 EUR"), &json!("95 EUR"))
    );
    let [context, _, row] = array(&diff["items"]) else { panic!("{diff}") };
    assert_eq!(context["skipped"], 10);
    let marked = |side: &str| array(&row[side]).iter().find(|span| span["changed"] == true).unwrap()["text"].clone();
    assert_eq!((marked("before"), marked("after")), (json!("60"), json!("95")));

    let whole = team.get(&format!("/revisions/{}/diff?full=true", ids[2])).await.is(200);
    assert_eq!((array(&whole["items"]).len(), &whole["from"]["id"]), (13, &json!(ids[1])));
}

#[tokio::test]
async fn a_source_that_hangs_holds_up_no_other_and_its_late_answer_overtakes_nothing() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    let gate = Arc::new(Semaphore::new(0));
    site.once("/fees", Reply::from(fee_page(70)).behind(&gate));
    let slow = team.post(&source.path("/checks"), json!({})).await;
    eventually("the slow visit", async || (site.visits("/fees").len() == 2).then_some(())).await;
    assert_eq!(source.read().await["health"]["checking"], true);

    team.watch(json!({ "url": site.serve("/other", fee_page(10)) })).await;
    site.serve("/fees", fee_page(80));
    source.edit(json!({ "prompt": "Visa fees" })).await.is(200);
    assert_eq!(source.nth_check(2).await["outcome"], "changed");
    gate.add_permits(1);

    assert_ne!(source.result_of(&slow).await["outcome"], "changed");
    assert_eq!(source.revisions().await.last().unwrap()["facts"][0]["value"], "80 EUR");
    source.expect("unchanged").await;
}

#[tokio::test]
async fn a_page_cannot_write_markup_or_headers_into_mail() {
    let (deployment, team, site) = start().await;
    let source = team.watch(json!({ "url": site.url("/fees"), "name": "<b>Fees</b>\r\nBcc: other@example.com" })).await;
    site.serve("/fees", page("<p>The visa fee is 60 EUR.</p><p>You must not &lt;img src=x&gt; apply twice.</p>", ""));
    source.expect("changed").await;

    let mail = team.mail(&deployment, 1).await.remove(0);
    assert!(mail.text.contains("<img src=x>") && mail.subject.contains("<b>Fees</b> Bcc:"), "{mail:?}");
    assert!(
        mail.html.contains("&lt;img src=x&gt;") && !mail.html.contains("<img") && !mail.html.contains("<b>"),
        "{}",
        mail.html
    );
}

#[tokio::test]
async fn a_long_passage_or_a_huge_number_is_reported_by_the_part_that_changed() {
    let (deployment, team, site) = start().await;
    let serve = |duty: &str, digit: u32| {
        let (preamble, zeros) = ("Having regard to the treaty, ".repeat(40), "0".repeat(140));
        site.serve(
            "/fees",
            page(&format!("<p>{preamble}you {duty} sign the form.</p><p>The cap is {digit}{zeros} EUR.</p>"), ""),
        )
    };
    serve("may", 1);
    let source = watch_fees(&team, &site).await;
    serve("must", 2);
    source.expect("changed").await;
    let mail = team.mail(&deployment, 1).await.remove(0).text;
    assert!(mail.contains("you may sign") && mail.contains("you must sign"), "{mail}");
}

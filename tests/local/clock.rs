//! What happens as time passes.

use std::time::Duration;

use lwd_monitor::Schedule;
use lwd_platform::Time;
use lwd_tests::{Answer, Reply, each, fee_page, text, token_of};
use reqwest::Method;
use serde_json::{Value, json};

use crate::world::World;

const MINUTE: Duration = Duration::from_mins(1);
const HOUR: Duration = Duration::from_hours(1);

#[tokio::test]
async fn links_and_tokens_expire() {
    let world = World::start().await;
    let token = token_of(&lwd_accounts::issue_setup_link(&world.monitor).await.unwrap());
    let check = || world.team.post("/setup-links/check", json!({ "token": token }));
    let upload = world.team.post("/uploads", json!({ "file_name": "a.txt", "size": 2 })).await.is(201);
    let send = |url: &str, bytes: &'static str| Answer::to(world.team.http.put(url).body(bytes));
    let url = text(&upload["upload_url"]);
    send(url, "abc").await.refuses("body");
    send(&url.replace("uploads", "snapshots"), "ab").await.is(403);
    send(url, "ab").await.is(200);

    world.skip(16 * MINUTE);
    world.team.get("/me").await.is(401);
    send(url, "ab").await.is(403);
    world.skip(47 * HOUR);
    check().await.is(204);
    world.skip(HOUR);
    check().await.refuses("token");
}

#[tokio::test]
async fn a_refresh_token_that_is_used_again_later_ends_the_session() {
    let world = World::start().await;
    let refresh = |with: &Answer| {
        let cookie = with.header("set-cookie").split(';').next().unwrap();
        Answer::to(world.team.request(Method::POST, "/auth/refresh").header("cookie", cookie))
    };
    let login = world.team.log_in().await;
    let refreshed = refresh(&login).await;
    world.skip(MINUTE);
    refresh(&login).await.is(401);
    refresh(&refreshed).await.is(401);
    world.team.signed_in(&refreshed.is(200)).get("/me").await.is(401);
}

fn firings(schedule: Value, from: &str, count: usize) -> Vec<String> {
    let schedule: Schedule = serde_json::from_value(schedule).unwrap();
    let times =
        std::iter::successors(Some(Time::try_from(from.to_owned()).unwrap()), |time| schedule.next_after(*time));
    times.skip(1).take(count).map(|time| time.timestamp().strftime("%d %H:%M").to_string()).collect()
}

#[test]
fn a_schedule_fires_once_on_the_nights_when_the_clocks_change() {
    let daily = json!({ "kind": "daily", "time": "02:30", "time_zone": "Europe/Berlin" });
    let cron = |expression| json!({ "kind": "cron", "expression": expression, "time_zone": "Europe/Berlin" });
    // In UTC. Berlin skips 02:00 to 03:00 on 28 March 2027, and has that hour twice on 31 October.
    for schedule in [daily, cron("30 2 * * *")] {
        assert_eq!(firings(schedule.clone(), "2027-03-27T00:00:00Z", 3), ["27 01:30", "28 01:00", "29 00:30"]);
        assert_eq!(firings(schedule, "2027-10-30T00:00:00Z", 3), ["30 00:30", "31 00:30", "01 01:30"]);
    }
    assert_eq!(firings(cron("0 */2 * * *"), "2027-10-30T23:00:00Z", 2), ["31 00:00", "31 03:00"]);
    let weekly = json!({ "kind": "weekly", "weekday": "sunday", "time": "01:30", "time_zone": "America/New_York" });
    assert_eq!(firings(weekly, "2027-11-01T00:00:00Z", 2), ["07 05:30", "14 06:30"]);
}

#[tokio::test]
async fn a_source_is_checked_when_it_is_due_once_and_not_while_anything_above_it_is_paused() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("hourly")).await;
    let project = format!("/projects/{}", world.team.project);
    world.pass(55 * MINUTE).await;
    assert_eq!(world.tick().await, 0);
    world.pass(30 * HOUR).await;
    let (first, second) = tokio::join!(world.tick(), world.tick());
    assert_eq!((first + second, world.tick().await), (1, 0));
    world.source(&id).nth_check(2).await;

    world.team.patch(&project, json!({ "paused": true })).await.is(200);
    world.pass(HOUR).await;
    world.tick().await;
    world.quiet().await;
    assert_eq!(world.site.visits("/fees").len(), 2);

    world.team.patch(&project, json!({ "paused": false })).await.is(200);
    world.pass(HOUR).await;
    assert_eq!(world.tick().await, 1);
    world.source(&id).nth_check(3).await;

    world.team.delete(&project).await.is(204);
    for expected in [1, 0] {
        world.pass(2 * HOUR).await;
        assert_eq!(world.tick().await, expected, "a deleted project's source leaves the schedule");
        world.quiet().await;
    }
    assert_eq!(world.site.visits("/fees").len(), 3);
}

#[tokio::test]
async fn after_a_passing_fault_a_weekly_source_is_tried_again_soon() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("weekly")).await;
    world.site.serve("/fees", Reply::status(503));
    world.source(&id).expect("failed").await;
    assert_eq!(world.site.visits("/fees").len(), 1 + 3);

    world.site.serve("/fees", fee_page(80));
    world.pass(16 * MINUTE).await;
    assert_eq!(world.tick().await, 1);
    assert_eq!(world.source(&id).nth_check(3).await["outcome"], "changed");
}

#[tokio::test]
async fn a_rewritten_page_reaches_the_watchers_of_a_weekly_source_within_the_hour() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("weekly")).await;
    world.site.serve("/fees", "<html><body><p>Visados: ya no se cobra tasa alguna.</p></body></html>".to_owned());
    world.source(&id).expect("failed").await;
    for _ in 0..8 {
        world.pass(6 * MINUTE).await;
        world.tick().await;
        world.quiet().await;
    }
    assert_eq!((world.site.visits("/fees").len(), world.mail_count()), (1 + 3, 1));
    assert!(text(&world.team.notifications(1).await[0]["body"]).contains("ya no se cobra"));
}

#[tokio::test]
async fn a_flip_that_was_held_back_is_told_once_it_has_lasted() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("weekly")).await;
    for fee in [80, 60, 80] {
        world.site.serve("/fees", fee_page(fee));
        world.source(&id).expect("changed").await;
    }
    world.source(&id).expect("unchanged").await;
    world.quiet().await;
    assert_eq!(world.mail_count(), 2);

    world.pass(21 * HOUR).await;
    assert_eq!(world.tick().await, 1);
    let last = world.team.notifications(3).await.remove(2);
    assert!(text(&last["title"]).contains("60 EUR → 80 EUR") && text(&last["body"]).contains("settled"), "{last}");
    world.source(&id).expect("unchanged").await;
    world.quiet().await;
    assert_eq!(world.mail_count(), 3);
}

#[tokio::test]
async fn the_table_of_facts_can_be_read_as_of_any_date() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("weekly")).await;
    let mut days = Vec::new();
    for fee in [80, 95] {
        world.pass(24 * HOUR).await;
        days.push(world.monitor.now());
        world.pass(48 * HOUR).await;
        world.site.serve("/fees", fee_page(fee));
        world.source(&id).expect("changed").await;
    }
    days.push(world.monitor.now());
    let mut fees = Vec::new();
    for day in days {
        let path = format!("/projects/{}/facts?as_of={}", world.team.project, day.timestamp().strftime("%Y-%m-%d"));
        fees.push(world.team.list(&path).await[0]["facts"][0].clone());
    }
    assert_eq!(each(&fees, "value"), ["60 EUR", "80 EUR", "95 EUR"]);
}

#[tokio::test]
async fn a_server_that_always_answers_304_hides_a_change_for_a_week_at_most() {
    let mut world = World::start().await;
    let site = world.site.clone();
    let serve = |fee| {
        site.respond("/fees", move |visit| match visit.headers.contains_key("if-none-match") {
            true => Reply::status(304),
            false => Reply::from(fee_page(fee)).header("etag", "\"never-changes\""),
        })
    };
    serve(60);
    let id = world.watch_fees(json!("daily")).await;
    serve(80);
    let mut outcomes = Vec::new();
    for _ in 0..7 {
        world.pass(24 * HOUR).await;
        outcomes.push(world.source(&id).check_now().await);
    }
    assert_eq!(each(&outcomes, "outcome").iter().filter(|outcome| **outcome == "changed").count(), 1);
}

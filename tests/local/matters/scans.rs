//! Text recognition, by the real Tesseract.

use std::sync::Arc;

use async_trait::async_trait;
use lwd_platform::work::{Envelope, Worker};
use lwd_tests::{
    Answer, Deployment, Reply, Site, Team, binary, each, eventually,
    matters::{Matter, RECEIPT, SCAN},
    text,
    tickets::Ticket,
    world::World,
};
use serde_json::json;
use tokio::sync::Mutex;

use crate::OPEN;

#[tokio::test]
async fn a_scan_and_a_picture_are_read_with_the_place_of_each_word() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let team = Team::on(&deployment).await;
    let matter = Matter::open(&team).await;
    let (scan, receipt) = (matter.add("1.pdf", SCAN).await, matter.add("2.png", RECEIPT).await);
    let read = scan.settled().await;
    assert_eq!((&read["type"], &read["recognised_pages"]), (&json!("encumbrance_certificate"), &json!(1)));
    let owner = scan.fields().await["owner"].take();
    assert_eq!((&owner["value"], &owner["flags"]), (&json!("Anitha Rao"), &json!(["recognised"])));
    assert!(read["warning"].is_null(), "{read}");
    assert_eq!(receipt.fields().await["tax_paid"]["value"], "Rs. 18,400");

    let found = team.search("wayleave").await.remove(0);
    let rect = &found["passages"][0]["anchor"]["rects"][0];
    let [x, y, width] = ["x", "y", "width"].map(|name| rect[name].as_f64().unwrap());
    assert!((WAYLEAVE_X - x).abs() < 0.01 && (WAYLEAVE_Y - y).abs() < 0.01 && (0.06..0.11).contains(&width), "{rect}");
}

#[tokio::test]
async fn a_script_that_the_engine_lacks_is_marked_unread_and_never_taken_for_words() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let team = Team::on(&deployment).await;
    let matter = Matter::open(&team).await;
    let mixed = matter.add("1.png", include_bytes!("../../files/two-scripts.png")).await;
    let warning = mixed.settled().await["warning"].take();
    assert!(text(&warning).starts_with("Page 1 is a scan") && text(&warning).contains("script"), "{warning}");
    let read = each(&team.list(&mixed.path("/text")).await, "text").join(" ");
    let words = read.split(" Page 1").next().unwrap();
    assert!(words.starts_with("The owner of the land") && words.ends_with("entered in the register."), "{read}");

    let russian = matter.upload("2.png", include_bytes!("../../files/cyrillic.png")).await.settled().await;
    assert!(russian["status"] == "failed" && text(&russian["failure"]["reason"]).contains("script"), "{russian}");
}

/// Where the word stands on the page that the scan was made from.
const WAYLEAVE_X: f64 = 0.711;
const WAYLEAVE_Y: f64 = 0.344;

#[tokio::test]
async fn a_reading_goes_on_after_a_crash() {
    let mut deployment = Deployment::binary(&OPEN, &[]);
    let team = Team::on(&deployment).await;
    let mut scan = Matter::open(&team).await.upload("scan.pdf", SCAN).await;
    deployment.restart();
    scan.client.address = deployment.client().address;
    assert_eq!(scan.settled().await["status"], "ready");
}

static READING: Mutex<()> = Mutex::const_new(());

/// Begins no reading while a test holds [`READING`].
struct Held(Arc<dyn Worker>);

#[async_trait]
impl Worker for Held {
    async fn handle(&self, message: &Envelope) -> lwd_platform::Result<()> {
        if message.kind == "document.read" {
            drop(READING.lock().await);
        }
        self.0.handle(message).await
    }
}

#[tokio::test]
async fn a_reading_can_be_cancelled_and_begun_again() {
    let world = World::with_workers(|worker| Arc::new(Held(worker))).await;
    let (team, matter, held) = (&world.team, Matter::open(&world.team).await, READING.lock().await);
    let scan = matter.upload("scan.pdf", SCAN).await;
    let is_under_way = async || team.get(&scan.path("")).await.is(200)["latest"].is_object().then_some(());
    eventually("its arrival", is_under_way).await;
    let stopped = team.post(&scan.path("/cancel"), json!({})).await.is(200);
    assert_eq!([&stopped["status"], &stopped["failure"]["cause"]], ["failed", "cancelled"]);
    drop(held);
    world.quiet().await;
    assert_eq!(scan.settled().await, stopped);
    team.post(&scan.path("/read"), json!({})).await.is(202);
    assert_eq!(scan.settled().await["status"], "ready");
}

#[tokio::test]
async fn without_tesseract_a_scan_is_kept_and_says_what_is_missing() {
    let deployment = Deployment::binary(&OPEN, &[("PATH", "/nowhere")]);
    let team = Team::on(&deployment).await;
    let failure = Matter::open(&team).await.upload("scan.pdf", SCAN).await.settled().await["failure"].take();
    assert!(
        failure["cause"] == "no_text_layer" && text(&failure["reason"]).contains("apt install tesseract-ocr"),
        "{failure}"
    );
}

#[tokio::test]
async fn a_scanned_source_is_watched_and_its_evidence_verifies() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let (team, site) = (Team::on(&deployment).await, Site::start().await);
    let source = team.watch(json!({ "url": site.serve("/notice", Reply::of("image/png", RECEIPT)) })).await;
    assert!(each(lwd_tests::array(&source.revisions().await[0]["facts"]), "value").contains(&"Rs. 18,400"));
    site.serve("/notice", Reply::of("application/pdf", SCAN));
    let ticket = Ticket::open(&team, text(&source.expect("changed").await["revision_id"])).await;

    let export = team.get(&ticket.path("/evidence")).await.is(200);
    let bundle = team.download(&export["url"]).await;
    let file = deployment.data().join("bundle.zip");
    std::fs::write(&file, bundle.bytes).unwrap();
    let verified = binary().arg("verify").arg(file).args(["--key", text(&export["fingerprint"])]).output().unwrap();
    assert!(
        verified.status.success() && String::from_utf8_lossy(&verified.stdout).contains("text recognition"),
        "{verified:?}"
    );
}

#[tokio::test]
async fn a_download_address_lasts_a_quarter_of_an_hour_and_the_one_that_storage_signs_a_minute() {
    let world = World::start().await;
    let (team, document) = (&world.team, Matter::open(&world.team).await.add("a.txt", b"Some words.").await);
    world.stop_the_clock();
    let url = team.get(&document.path("/download")).await.is(200)["url"].take();
    let signed = team.downloading(&url).send().await.unwrap().url().clone();
    assert!(signed.path().starts_with("/files/"), "{signed}");
    for (seconds, expected) in [(58, [200, 200]), (3, [403, 200]), (838, [403, 200]), (2, [403, 403])] {
        world.skip(std::time::Duration::from_secs(seconds));
        assert_eq!(
            [Answer::to(team.http.get(signed.clone())).await.status, team.download(&url).await.status],
            expected
        );
    }
}

#[tokio::test]
async fn an_upload_address_takes_only_its_size_and_only_for_an_hour() {
    let world = World::start().await;
    let (team, matter) = (&world.team, Matter::open(&world.team).await);
    let started =
        team.post("/documents", json!({ "matter_id": matter.id, "file_name": "a.txt", "size": 5 })).await.is(201);
    let put =
        async |body: &'static str| Answer::to(team.http.put(text(&started["upload_url"])).body(body)).await.status;
    world.skip(std::time::Duration::from_mins(59));
    assert_eq!([put("four").await, put("longer").await], [400, 400]);
    world.skip(std::time::Duration::from_mins(2));
    assert_eq!(put("right").await, 403);
}

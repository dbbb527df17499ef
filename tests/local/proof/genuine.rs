//! Every bundle that the product makes has to verify.

use std::{fs, path::Path};

use lwd_tests::{Reply, Source, Team, page, text, tickets::Ticket};
use serde_json::{Value, json};

use super::{Bundle, exported, start, verify, verify_trusting};

async fn bundle_of_latest(team: &Team, source: &Source) -> Bundle {
    let ticket = Ticket::open(team, text(&source.revisions().await.pop().unwrap()["id"])).await;
    team.delete(&source.path("")).await.is(204);
    let bundle = Bundle::at(team, &ticket.path("/evidence")).await;
    verify_trusting(&bundle.zip).is(0, "WHOLE");
    bundle
}

#[tokio::test]
async fn the_key_can_be_given_in_every_form_that_it_is_published_in() {
    let (bundle, key) = exported().await;
    let fingerprint = text(&key["fingerprint"]);
    let folder = tempfile::tempdir().unwrap();
    let saved = |name: &str, content: String| {
        fs::write(folder.path().join(name), content).unwrap();
        folder.path().join(name).to_str().unwrap().to_owned()
    };
    let files = [
        saved("key.json", key.to_string()),
        saved("key.pem", format!("\u{feff}{}", text(&key["pem"]).replace('\n', "\r\n"))),
    ];
    for form in
        [fingerprint, &fingerprint.to_uppercase(), text(&key["public_key"]), text(&key["pem"]), &files[0], &files[1]]
    {
        verify(&bundle.zip, &["--key", form]).is(0, "That is the key that you gave.");
    }
    for neither in ["", "no-such-file.pem", &fingerprint[..20]] {
        verify(&bundle.zip, &["--key", neither]).is(2, "--key cannot be used");
    }
    verify(&bundle.zipped(|again| again.put("snapshots/", "")), &["--json", "--key", fingerprint])
        .is(0, "\"whole\": true");
}

#[tokio::test]
async fn every_kind_of_change_in_an_uploaded_file_verifies_once_its_source_is_deleted() {
    let (_deployment, team, _site) = start().await;
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/text/tests/cases");
    let listed = fs::read_to_string(cases.join("manifest.jsonl")).unwrap();
    let listed = listed.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    for case in listed.filter(|case| case["label"] == "change" || case["id"] == "pdf-metadata-only") {
        let upload = async |side: &str| {
            let path = cases.join(text(&case["files"][side]));
            json!({ "upload_id": team.upload(path.file_name().unwrap().to_str().unwrap(), &fs::read(&path).unwrap()).await })
        };
        let source = team.watch(upload("before").await).await;
        source.result_of(&team.put(&source.path("/file"), upload("after").await).await).await;
        let bundle = bundle_of_latest(&team, &source).await;
        assert_eq!(bundle.manifest()["change"]["differences"][0].is_object(), case["label"] == "change", "{case}");
        assert!(bundle.text("snapshots/after.warc").contains("WARC-Type: resource"));
    }
}

#[tokio::test]
async fn quotes_are_checked_with_the_options_of_their_time() {
    let (_deployment, team, site) = start().await;
    let publish =
        |fee| site.serve("/fees", page(&format!("<p>The visa fee (ref. {fee}7A) is {fee} EUR, or 𓂀 ٦٠.</p>"), ""));
    let options = json!({ "ignore_patterns": ["\\(ref\\. \\w+\\)"] });
    let source = team.watch(json!({ "url": publish(60), "read_options": options })).await;
    publish(80);
    let change = source.expect("changed").await;
    source.edit(json!({ "read_options": { "select": ["h1"] } })).await.is(200);

    let ticket = Ticket::open(&team, text(&change["revision_id"])).await;
    let bundle = Bundle::at(&team, &ticket.path("/evidence")).await;
    assert!(bundle.report().contains("The visa fee is 80 EUR") && bundle.report().contains("show as boxes"));
    verify_trusting(&bundle.zip).is(0, "WHOLE");
}

#[tokio::test]
async fn a_rendered_page_comes_with_its_screenshots() {
    let (_deployment, team, site) = start().await;
    let publish =
        |fee| site.serve("/fee.js", Reply::of("text/javascript", format!("fee.textContent = 'The fee is {fee} EUR.'")));
    publish(60);
    let url = site.serve("/app", page("<p id='fee'></p><script src='/fee.js'></script>", ""));
    let source = team.watch(json!({ "url": url, "rendering": { "mode": "always" } })).await;
    publish(80);
    source.expect("changed").await;
    let bundle = bundle_of_latest(&team, &source).await;
    assert_eq!(bundle.manifest()["after"]["capture"], "rendered");
    assert!(
        ["before", "after"].iter().all(|side| bundle.files[&format!("snapshots/{side}.png")].starts_with(b"\x89PNG"))
    );
}

#[tokio::test]
async fn the_quotes_of_an_entrys_document_are_checked_against_its_own_copy() {
    let (_deployment, team, site) = start().await;
    let serve = |numbers: &[u32]| {
        let item =
            |it| format!("<item><title>Circular {it}</title><link>{}</link></item>", site.url(&format!("/{it}")));
        let feed =
            format!("<rss version='2.0'><channel>{}</channel></rss>", String::from_iter(numbers.iter().map(item)));
        site.serve("/feed", Reply::of("application/rss+xml", feed))
    };
    let source = team.watch(json!({ "url": serve(&[1]) })).await;
    site.serve("/2", page("<p>The visa fee is 80 EUR.</p>", ""));
    serve(&[2, 1]);
    source.expect("changed").await;
    let bundle = bundle_of_latest(&team, &source).await;
    assert_eq!(bundle.manifest()["documents"][0]["quotes"][0], "The visa fee is 80 EUR.");
    let forged = bundle.forged(|_, manifest| manifest["documents"][0]["quotes"][0] = json!("The visa fee is 8 EUR."));
    assert_eq!(verify(&forged, &["--json"]).faults(), ["quote snapshots/document-1.warc"]);
}

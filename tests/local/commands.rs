//! `text`, `outline`, `entries`, `extract` and `diff`.

use std::{fs, path::Path};

use lwd_tests::{Site, binary, fee_page, page, text};
use serde_json::{Value, json};

struct Ran {
    code: i32,
    out: String,
    error: String,
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

fn run(folder: &Path, arguments: &[&str]) -> Ran {
    let output = binary().current_dir(folder).args(arguments).output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { code: output.status.code().unwrap(), out, error }
}

fn samples() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let with_parking =
        |fee| page(&format!("<p id='parking'>Parking costs 3 EUR.</p><p>The visa fee is {fee} EUR.</p>"), "");
    for (name, content) in [
        ("60.html", fee_page(60)),
        ("80.html", fee_page(80)),
        ("footer.html", page("<p>The visa fee is 60 EUR.</p>", "Follow us")),
        ("parking-60.html", with_parking(60)),
        ("parking-80.html", with_parking(80)),
        ("empty.html", String::new()),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}

#[test]
fn diff_exits_0_for_the_same_1_for_changed_and_2_for_unreadable() {
    let folder = samples();
    let diff = |more: &[&str]| run(folder.path(), &[&["diff"], more].concat());
    let same = diff(&["60.html", "footer.html", "--json"]);
    assert_eq!((same.code, &same.json()["changed"], &same.json()["changes"]), (0, &json!(false), &json!([])));

    let changed = diff(&["60.html", "80.html", "--json", "--prompt", "opening hours"]);
    assert_eq!((changed.code, &changed.json()["changes"][0]["new_value"]), (1, &json!("80 EUR")));
    assert!(diff(&["60.html", "80.html"]).out.contains("60 EUR → 80 EUR"));
    assert_eq!(diff(&["parking-60.html", "parking-80.html", "--select", "#parking"]).code, 0);

    for name in ["empty.html", "missing.html", "."] {
        let unreadable = diff(&["60.html", name, "--json"]);
        assert_eq!((unreadable.code, &unreadable.json()["changed"]), (2, &json!(false)));
        assert!(unreadable.error.contains(&format!("{name} cannot be read")), "{}", unreadable.error);
    }
    assert!(diff(&["60.html", "80.html", "--select", "p >>"]).error.contains("select"));
}

#[test]
fn diff_doubts_what_a_check_would_unless_it_is_accepted() {
    let folder = samples();
    let blocked = "<html><body><h1>Request Access</h1><p>Programs are to use our API.</p></body></html>";
    fs::write(folder.path().join("blocked.html"), blocked).unwrap();
    let doubted = run(folder.path(), &["diff", "60.html", "blocked.html", "--json"]);
    assert_eq!((doubted.code, &doubted.json()["changed"]), (2, &json!(false)));
    assert!(doubted.error.contains("--accept"), "{}", doubted.error);
    assert_eq!(run(folder.path(), &["diff", "60.html", "blocked.html", "--accept"]).code, 1);
}

#[test]
fn extract_puts_what_the_prompt_asks_for_first_and_hides_nothing() {
    let folder = samples();
    for (prompt, values) in [("visa fee", ["60 EUR", "3 EUR"]), ("parking", ["3 EUR", "60 EUR"])] {
        let found = run(folder.path(), &["extract", "parking-60.html", "--prompt", prompt, "--json"]).json();
        let amounts = lwd_tests::array(&found["facts"]).iter().filter(|fact| fact["typed"]["type"] == "money");
        assert_eq!(amounts.map(|fact| text(&fact["value"])).collect::<Vec<_>>(), values);
        assert!(text(&found["facts"][0]["quote"]).contains(values[0]));
    }
}

#[test]
fn review_offers_the_best_passage_first_and_claims_nothing() {
    let folder = samples();
    std::fs::write(folder.path().join("lease.txt"), "The tenant keeps the garden.").unwrap();
    std::fs::write(
        folder.path().join("list.json"),
        r#"[{"id": "a", "text": "Who tends gardens?"}, {"id": "b", "text": "Arbitration"}]"#,
    )
    .unwrap();
    let found = run(folder.path(), &["review", "60.html", "lease.txt", "--checklist", "list.json", "--json"]).json();
    assert_eq!(lwd_tests::each(lwd_tests::array(&found["findings"]), "status"), ["needs_review", "missing"]);
    let best = &found["findings"][0]["evidence"][0];
    assert_eq!([text(&best["quote"]), text(&best["file"])], ["The tenant keeps the garden.", "lease.txt"]);
    let refused = run(folder.path(), &["review", "60.html", "--checklist", "lease.txt"]);
    assert!(refused.code == 2 && refused.error.contains("No column"), "{}", refused.error);
}

#[tokio::test(flavor = "multi_thread")]
async fn text_reads_a_file_and_an_address_alike() {
    let (folder, site) = (samples(), Site::with_fees().await);
    let from_file = run(folder.path(), &["text", "60.html"]).out;
    assert!(from_file.ends_with("The visa fee is 60 EUR.\n") && !from_file.contains("Ministry"), "{from_file}");
    assert_eq!(run(folder.path(), &["text", &site.url("/fees")]).out, from_file);
    let missing = run(folder.path(), &["text", &site.url("/gone")]);
    assert!(missing.code == 2 && missing.error.contains("404"), "{}", missing.error);
}

#[tokio::test(flavor = "multi_thread")]
async fn discover_proposes_sources_best_first_and_keeps_to_the_pages_allowed() {
    let site = Site::start().await;
    let home = lwd_tests::regulator::serve(&site);
    let discover = |more: &[&str]| {
        let output = binary().env("LWD_HOST_INTERVAL_MS", "0").args(["discover", &home]).args(more).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let found = |more: &[&str]| serde_json::from_str::<Value>(&discover(&[&["--json"], more].concat())).unwrap();
    let best = found(&["--prompt", "overtredelsesgebyr"])["candidates"][0].take();
    assert_eq!(["url", "kind", "title"].map(|field| text(&best[field])), [&site.url("/vedtak"), "list", "Vedtak"]);
    assert!(discover(&[]).starts_with("feed      Siste nytt\n"));
    assert_eq!(found(&["--max-pages", "4"])["visits"], 4);
    let missing = run(Path::new("."), &["discover", &site.url("/gone")]);
    assert!(missing.code == 2 && missing.error.contains("404"), "{}", missing.error);
}

fn official_cases() -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/text/tests/official-cases")
}

#[test]
fn outline_prints_the_tree_of_provisions() {
    let outline =
        |more: &[&str]| run(&official_cases(), &[&["outline", "act-section-marked-removed/after.xml"], more].concat());
    let provisions = outline(&["--json"]).json()["provisions"].take();
    let fields = |it: &Value| ["number", "citation", "label", "title", "status"].map(|field| it[field].clone());
    assert_eq!(json!(fields(&provisions[2])), json!(["3", "3", "Section 3", "Offences", "repealed"]));
    assert_eq!(json!(fields(&provisions[1]["children"][0])), json!(["2", "2(1)", "Section 2(1)", null, "in_force"]));
    assert!(outline(&[]).out.starts_with("An act with 3 sections.\nSection 1  Scope\n  Section 1(1)\n"));
}

#[test]
fn entries_prints_a_pages_publications_without_its_menus() {
    let listed =
        run(&official_cases(), &["entries", "news-page-rolls-on-under-a-pinned-item/after.html", "--json"]).json();
    let (entries, title) = (listed["entries"].as_array().unwrap(), "Hazel Bank is fined 80,000 EUR");
    let text = format!("{title}\n10 Aug 2026\nEnforcement notice 2026/8.");
    assert_eq!(
        entries[1],
        json!({ "title": title, "url": "/news/7", "date": "2026-08-10", "text": text, "links": ["/news/7"] })
    );
    assert_eq!(entries.len(), 6);
}

#[test]
fn diff_gives_each_change_its_unit_and_effect() {
    let diff = |case: &str, ending: &str, more: &[&str]| {
        let [before, after] = ["before", "after"].map(|version| format!("{case}/{version}.{ending}"));
        run(&official_cases(), &[&["diff", &before, &after, "--json"], more].concat()).json()
    };
    let report = diff("act-subsection-inserted", "xml", &[]);
    let change = &report["changes"][0];
    assert_eq!(
        (&change["effect"], &change["renumbered"]),
        (&json!("inserted"), &json!([{ "from": "2(2)", "to": "2(3)" }]))
    );
    let unit = ["kind", "number", "citation", "label", "title", "url"].map(|field| &change["unit"][field]);
    assert_eq!(json!(unit), json!(["provision", "2", "2(2)", "Section 2(2)", "Licences", null]));
    assert!(text(&report["summary"]).starts_with("Section 2(2) inserted") && report["severity"] == "high", "{report}");
    assert_eq!(diff("register-row-replaced", "csv", &["--key-column", "country"])["changes"][0]["effect"], "amended");
}

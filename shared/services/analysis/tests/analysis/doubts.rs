//! Which later versions are not believed at once.

use lwd_analysis::{Analyst, Doubt};
use lwd_document::Document;

use crate::support::{ACT, Source, brief, document, feed, file};

fn page(title: &str, main: &str) -> Document {
    let frame = "<nav><a href='/'>Home</a> <a href='/visas'>Visa fees</a></nav>";
    file("a.html", &format!("<html><head><title>{title}</title></head><body>{frame}<main>{main}</main></body></html>"))
}

fn fees(lines: &str) -> Document {
    page("Visa fees", &format!("<h1>Visa fees</h1>{lines}"))
}

fn table(rows: usize) -> String {
    (1..=rows).fold("Service,Office,Fee\n".to_owned(), |table, row| {
        format!("{table}Permit {row},Office {},{} EUR\n", row % 7, 20 + row % 50)
    })
}

#[test]
fn a_short_page_that_keeps_almost_nothing_is_doubted_in_any_language() {
    let long = fees("<p>You pay when you apply.</p><p>The visa fee is 60 EUR.</p><p>A decision takes 15 days.</p>");
    for before in [long, fees("<p>Visa fee: 60 EUR</p>"), document(ACT), file("a.csv", &table(600))] {
        for (title, main) in [
            (
                "Request Access",
                "<h1>Request Access</h1><p>Due to scraping, access is limited to our APIs.</p><p>Your address is 192.0.2.1.</p>",
            ),
            (
                "Visa fees",
                "<h1>Visa fees</h1><p>We are making improvements.</p><p>The site is back within 2 hours.</p>",
            ),
            ("Hetki", "<h1>Hetkinen</h1><p>Selaimesi ratkaisee laskutehtävää. Vaikeus: 4.</p>"),
            (
                "Cache",
                "<h1>Guru meditation</h1><table><tr><th>Node</th><th>Id</th></tr><tr><td>fra-2</td><td>8812</td></tr></table>",
            ),
            ("お知らせ", "<p>ただいまアクセスが集中しております。しばらくしてからお試しください。</p>"),
        ] {
            assert_eq!(
                Doubt::about(&before, &page(title, main)),
                Some(Doubt::Unlike),
                "{title} after {}",
                before.text()
            );
        }
    }
    assert_eq!(
        Doubt::about(&file("a.json", r#"{"fee": 60}"#), &file("a.json", r#"{"quota": "spent"}"#)),
        Some(Doubt::Unlike)
    );
}

#[test]
fn a_short_page_that_changes_wholly_and_is_still_itself_is_believed() {
    let items = |names: [&str; 3]| fees(&format!("<ul><li>{}</li></ul>", names.join("</li><li>")));
    for (before, after) in [
        (fees("<p>Visa fee: 60 EUR</p>"), fees("<p>Visa fee: 80 EUR</p>")),
        (fees("<p>Applications are open.</p>"), fees("<p>Closed until further notice.</p>")),
        (file("a.txt", "Fee: 60 EUR"), file("a.txt", "Fee: 1,200 EUR")),
        (file("a.txt", "60"), file("a.txt", "80")),
        (file("a.json", r#"{"status": "open"}"#), file("a.json", r#"{"status": "closed"}"#)),
        (file("a.txt", "签证费为60欧元。"), file("a.txt", "签证费为80欧元。")),
        (
            fees("<p>Pay first. Then apply by post. Wait a month.</p>"),
            fees("<p>Pay first.</p><p>Then apply by post.</p><p>Wait a month.</p>"),
        ),
        (items(["bring a photo", "bring a passport", "pay cash"]), items(["book online", "upload scans", "use cards"])),
        (
            feed("News", &[(2, "Fees rise"), (1, "Office moves")]),
            feed("News", &[(4, "Quota filled"), (3, "Strike ends")]),
        ),
        (file("a.csv", "Name,Country\nAster,FR\nBirch,DE\n"), file("a.csv", "Name,Country\nCedar,IT\nDill,ES\n")),
    ] {
        assert_eq!(Doubt::about(&before, &after), None, "{}", after.text());
    }
}

#[test]
fn a_table_that_ends_anywhere_within_a_row_is_refused_or_doubted() {
    let (whole, start) = (table(600), table(58).len());
    for before in [file("a.csv", &whole), file("a.csv", whole.trim_end())] {
        for end in start + 1..table(59).len() - 1 {
            let input = lwd_document::Input { bytes: &whole.as_bytes()[..end], content_type: None, url: Some("a.csv") };
            let doubt = lwd_readers::read(&input, &Default::default()).map(|after| Doubt::about(&before, &after));
            assert!(matches!(doubt, Err(_) | Ok(Some(Doubt::CutShort))), "{:?}: {doubt:?}", &whole[start..end]);
        }
    }
    assert_eq!(Doubt::about(&file("a.csv", &whole), &file("a.csv", whole.trim_end())), None);
    assert_eq!(Doubt::about(&file("a.csv", &whole), &file("a.csv", table(599).trim_end())), None);
}

#[test]
fn a_page_that_breaks_off_is_doubted_and_one_that_drops_its_last_sentence_is_not() {
    let html = |end: &str| {
        file("a.html", &format!("<html><body><h1>Fees</h1><p>You pay when you apply.</p><p>The fee is 60 EUR.{end}"))
    };
    let before = html(" It is not returned.</p><p>Appeals are free.</p></body></html>");
    assert_eq!(Doubt::about(&before, &html(" It is not ret")), Some(Doubt::CutShort));
    assert_eq!(Doubt::about(&before, &html(" It is not returned.</p>")), Some(Doubt::CutShort));
    assert_eq!(Doubt::about(&before, &html("</p></body></html>")), None);
}

#[tokio::test]
async fn a_large_loss_is_said_in_one_line_that_hides_no_other_change() {
    let (analyst, before) = (Analyst::new(Vec::new()), file("a.csv", &table(600)));
    let after = file("a.csv", &table(60).replace("Permit 3,Office 3,23", "Permit 3,Office 3,99"));
    assert!(matches!(Doubt::about(&before, &after), Some(Doubt::Loss(loss)) if (loss.of, loss.left) == (600, 60)));
    assert_eq!(Doubt::about(&before, &file("a.csv", &table(590))), None);

    let verdict = Source::of(&analyst, before, brief("")).await.becomes(&analyst, after).await;
    let summary = verdict.summary.unwrap();
    assert!(summary.starts_with("540 of its 600 rows are gone; ") && summary.ends_with("23 EUR → 99 EUR"), "{summary}");
    assert_eq!(verdict.changes.len(), 541);
}

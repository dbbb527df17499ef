//! Which differences in the main text are changes, and how they are reported.

use lwd_compare::{ChangeKind, Churn, Comparison, compare, side_by_side};

use crate::pages::*;

fn sentence() -> String {
    page("<p>{}</p>")
}

fn table(rows: &str) -> String {
    let rows: String = rows.split(';').map(|row| format!("<tr><td>{}", row.replace(',', "<td>"))).collect();
    format!("<table><tr><th>Permit<th>Adult<th>Child{rows}</table>")
}

fn texts(comparison: &Comparison) -> Vec<(Option<&str>, Option<&str>)> {
    comparison.changes.iter().map(|change| (change.before.as_deref(), change.after.as_deref())).collect()
}

#[test]
fn a_change_says_what_and_where() {
    let template = page(r#"<div id="fees"><h2>Fees</h2><p>The fee is {} EUR.</p></div><p>Posted {} minutes ago</p>"#);
    let comparison = assert_change(&template, "40", "50");
    assert_eq!(texts(&comparison), [(Some("The fee is 40 EUR."), Some("The fee is 50 EUR."))]);
    let change = &comparison.changes[0];
    assert_eq!((change.kind, change.material), (ChangeKind::Changed, true));
    assert_eq!((change.heading.as_deref(), change.selector.as_deref()), (Some("Fees"), Some("div#fees")));
    assert_eq!(comparison.cosmetic.len(), 1);
}

#[test]
fn small_edits_that_matter_are_changes() {
    let edits = [
        ("Pay 1.200 EUR.", "Pay 1.20 EUR.", true),
        ("Pay 60 EUR.", "Pay 60 USD.", true),
        ("Reply in 15 days.", "Reply in 15 working days.", true),
        ("It applies from 01/02/2027.", "It applies from 02/01/2027.", true),
        ("Last updated: 1 May 2027", "Last updated: 2 May 2027", true),
        ("You may appeal.", "You must appeal.", true),
        ("Les enfants sont admis.", "Les enfants ne sont pas admis.", true),
        ("You were convicted 5 years ago.", "You were convicted 3 years ago.", true),
        ("Maximum visitors: 20", "Maximum visitors: 30", true),
        ("You last ate more than 2 hours ago", "You last ate more than 6 hours ago", true),
        ("Served on 3 May 2027", "Served on 4 May 2027", true),
        ("Updated 1 May 2027 at 10:00", "Updated 2 May 2027 at 11:30", true),
        ("Build 3 ramps", "Build 4 ramps", false),
        ("5,000 shares", "7,000 shares", false),
        ("", "Office shut · 2 hours ago", true),
        ("Bring a photo.", "<s>Bring a photo.</s>", true),
        ("See section 1.1.", "See section 1.10.", true),
        ("Use forms 1 2 and 3.", "Use forms 12 and 3.", false),
        ("We provide the services.", "We provide the Services.", false),
        ("Packing, for shipment.", "Packing for shipment.", false),
        ("The fee of 60 EUR goes to the bank.", "The fee of 60 EUR goes to the office.", false),
    ];
    for (before, after, material) in edits {
        assert_eq!(assert_change(&sentence(), before, after).changes[0].material, material, "{after}");
    }
}

#[test]
fn respelling_and_stamps_are_cosmetic() {
    let edits = [
        ("Pay €1200 by 1 May 2027.", "Pay EUR 1,200.00 by May 1, 2027."),
        ("The \"fee\" - if any...", "The “fee” – if any…"),
        ("Le délai : caf\u{e9}", "Le délai: cafe\u{301}"),
        ("appli&shy;cation", "application"),
        ("Bring a photo", "Bring a photo."),
        ("NO WARRANTY IS GIVEN", "No warranty is given"),
        ("Updated yesterday", "Updated over a week ago"),
        ("Mis à jour il y a 2 jours", "Mis à jour il y a 3 semaines"),
        ("By Ana · 3 min ago · 1,204 views", "By Ana · 2 hours ago · 1,377 views"),
        ("The fee is 60 EUR. Fees updated 5 minutes ago.", "The fee is 60 EUR. Fees updated 1 hour, 2 minutes ago."),
        ("Office reopens 2 hours ago", "Office reopens 3 hours ago"),
        ("Last updated 1 May 2027 at 10:00", "Last updated 1 May 2027 at 11:30"),
        ("Page generated in 0.021 seconds", "Page generated in 0.034 seconds"),
        ("You are visitor number 81", "You are visitor number 95"),
        (
            "© 2026 Example Ltd, VAT 1234. It must not be copied.",
            "© 2027 Example Ltd, VAT 1234. It must not be copied.",
        ),
        ("", "Posted just now"),
        ("Page views: 10412", "Page views: 10977"),
        ("12 out of 40 found this helpful", "13 out of 44 found this helpful"),
        ("Request ID: 8a1f03c2", "Request ID: 77ab03"),
        ("Pay first.<br>Then wait.", "Pay first. Then wait."),
    ];
    for (before, after) in edits {
        assert_noise(&sentence(), before, after);
    }
}

#[test]
fn sorting_a_table_is_cosmetic_and_moving_a_value_is_not() {
    let (template, before) = (page("{}"), table("Work,60,30;Study,90,;Visit,20,10"));
    assert_noise(&template, &before, &table("Visit,20,10;Study,90,;Work,60,30"));
    assert_change(&template, &before, &table("Work,60,30;Study,,90;Visit,20,10"));
    assert_change(&template, &before, &table("Work,30,60;Study,90,;Visit,20,10"));
    assert_change(&template, &before, &before.replace("Adult<th>Child", "Child<th>Adult"));
    assert_noise(
        &template,
        &before,
        &table("Work,30,60;Study,,90;Visit,10,20").replace("Adult<th>Child", "Child<th>Adult"),
    );
    assert_noise(&template, &table("Work,60,30").replace("<th>", "<td>"), &table("Work,60,30"));
    let comparison = assert_change(&template, &before, &table("Visit,25,10;Study,90,;Work,60,30"));
    let expected = (Some("Permit: Visit | Adult: 20 | Child: 10"), Some("Permit: Visit | Adult: 25 | Child: 10"));
    assert_eq!(texts(&comparison), [expected]);
}

#[test]
fn a_column_of_ages_is_cosmetic_unless_another_cell_changes() {
    let row = |fee: u8, days: u8| format!("<table><tr><th>Fee<th>Updated<tr><td>{fee}<td>{days} days ago</table>");
    assert_noise(&page("{}"), &row(60, 2), &row(60, 3));
    assert_change(&page("{}"), &row(60, 2), &row(80, 3));
}

#[test]
fn headers_in_another_case_or_order_are_cosmetic_and_values_are_not() {
    let (csv, plain) = ("{}", "Permit,Fee,Office\nWork,60 EUR,Bern\nStudy,40 EUR,Chur\n");
    assert_noise(csv, plain, "PERMIT,FEE,OFFICE\nWork,60 EUR,Bern\nStudy,40 EUR,Chur\n");
    assert_noise(csv, plain, "permit,office,fee\nWork,Bern,60 EUR\nStudy,Chur,40 EUR\n");
    assert_change(csv, plain, "PERMIT,FEE,OFFICE\nWork,80 EUR,Bern\nStudy,40 EUR,Chur\n");
    let (before, after) = (table("Work,60,30"), table("Work,60,30").replace("Adult", "ADULT"));
    assert_noise(&page("{}"), &before, &after);
}

#[test]
fn json_and_text_have_stamps_too() {
    let json = r#"{"fee": 60, "meta": {"generated_at": "2027-05-0{}T10:00:00Z", "request_id": "a{}f"}}"#;
    assert_noise(json, "1", "2");
    assert_change(r#"{"fee": 60, "valid_from": "2027-05-0{}T10:00:00Z"}"#, "1", "2");
    assert_noise("The fee is 60 EUR.\n\nGenerated on {} May 2027\n", "1", "2");
}

#[test]
fn moving_under_another_heading_or_label_is_a_change() {
    let lists = |free: &str, needed: &str| {
        format!("<h2>No visa</h2><ul><li>Peru{free}</ul><h2>Visa</h2><ul>{needed}<li>Mali</ul>")
    };
    let comparison = assert_change(&page("{}"), &lists("<li>Chad", ""), &lists("", "<li>Chad"));
    assert_eq!(texts(&comparison), [(Some("No visa › Chad"), Some("Visa › Chad"))]);
    let led = |list: String| list.replace("<h2>", "<p>").replace("</h2>", ":</p>");
    assert_change(&page("{}"), &led(lists("<li>Chad", "")), &led(lists("", "<li>Chad")));
    let broken = |list: String| led(list).replace("<li>", "<br>");
    assert_change(&page("{}"), &broken(lists("<li>Chad", "")), &broken(lists("", "<li>Chad")));
    let terms = |work: &str, study: &str| format!("<dl><dt>Work<dd>{work}<dt>Study<dd>{study}</dl>");
    for (first, second) in [("60 EUR", "90 EUR"), ("Yes", "No"), ("Apply at the consulate.", "Apply online.")] {
        assert_change(&page("{}"), &terms(first, second), &terms(second, first));
    }
}

#[test]
fn reordering_that_keeps_every_setting_is_cosmetic() {
    let parts = [
        ("<h2>Fees</h2><p>Pay first.</p>", "<h2>Appeals</h2><p>Write to us.</p>"),
        ("<li>A photo</li>", "<li>A passport</li>"),
        ("<dt>Work</dt><dd>60 EUR</dd>", "<dt>Study</dt><dd>90 EUR</dd>"),
    ];
    for (first, second) in parts {
        assert_noise(&page("{}"), &format!("{first}{second}"), &format!("{second}{first}"));
    }
}

#[test]
fn a_new_step_is_one_change_however_many_it_renumbers() {
    let template = page("<ol><li>Apply online.{}<li>Pay the fee.<li>Book a visit.</ol>");
    assert_eq!(texts(&assert_change(&template, "", "<li>Send a photo.")), [(None, Some("2. Send a photo."))]);
    assert_change(&page(r#"<ol start="{}"><li>Pay the fee.</ol>"#), "1", "2");
}

#[test]
fn a_linked_file_is_known_by_its_name_and_edition() {
    let template = page(r#"<p>See the <a href="{}">schedule</a>.</p>"#);
    for (before, after) in
        [("/2026/fees.pdf", "/2027/fees.pdf"), ("a.xlsx?v=3", "a.xlsx?v=4"), ("/get?file=a.docx", "/get?file=b.docx")]
    {
        assert_change(&template, before, after);
    }
    assert_change(&page(r#"<a href="/media/{}/download">Fees (PDF, 80 KB)</a>"#), "1204", "1377");
    assert_change(&page(r#"<iframe src="/fees-{}.pdf"></iframe>"#), "2026", "2027");
    let same = [
        ("/fees.pdf?token=81", "/fees.pdf?token=c7"),
        ("/fees.pdf;jsessionid=81", "/fees.pdf;jsessionid=c7"),
        ("/fees.pdf?v=1766311200", "https://cdn.example/fees.pdf?v=1766397600"),
        ("/files/fees.pdf", "/assets/fees.pdf"),
    ];
    for (before, after) in same {
        assert_noise(&template, before, after);
    }
}

/// Whether each of a run of versions alerts, as the source's history grows.
fn alerts(versions: impl IntoIterator<Item = String>, churn: &mut Churn) -> Vec<bool> {
    let documents: Vec<_> = versions.into_iter().map(|content| document(&page(&content))).collect();
    let check = |pair: &[_]| {
        let comparison = compare(&pair[0], &pair[1], churn);
        churn.learn(&comparison);
        !comparison.changes.is_empty()
    };
    documents.windows(2).map(check).collect()
}

#[test]
fn history_mutes_a_bare_counter_and_no_wording() {
    let run = |template: &str| (0..8).map(|at| template.replace("{}", &(100 + at * 7).to_string())).collect::<Vec<_>>();
    for counter in ["<p>People in the queue: {}</p>", "<p>Jonossa ({})</p>", "<p>待ち人数：{}</p>"] {
        assert_eq!(alerts(run(counter), &mut Churn::default()), [true, true, true, false, false, false, false]);
    }
    for wording in ["<p>Valitus tehdään {} arkipäivässä.</p>", "<p>Maksu: {} rahaa</p>", "<p>Maksu 60 ({})</p>"] {
        assert_eq!(alerts(run(wording), &mut Churn::default()), [true; 7], "{wording}");
    }
    let duties = ('a'..='h').map(|letter| format!(r#"<div class="tip">Hakemus jätetään ovelle {letter}</div>"#));
    assert_eq!(alerts(duties, &mut Churn::default()), [true; 7]);
}

#[test]
fn history_never_mutes_an_amount_a_date_a_duty_or_the_text_itself() {
    let runs: [fn(usize) -> String; 7] = [
        |day| format!(r#"<div class="rate">Today: {day}.5%</div>"#),
        |day| format!(r#"<div class="next">Next sitting: {day} May 2027</div>"#),
        |day| format!(r#"<div class="quota">Quota left: {day}</div>"#),
        |day| format!(r#"<div class="term">Uiterlijk in week {day}</div>"#),
        |day| format!(r#"<div class="rule">You must use door {}</div>"#, ["A", "B"][day % 2]),
        |day| format!("<p>Bring a {}.</p>", ["pen", "photo"][day % 2]),
        |day| {
            format!(
                r#"<ul class="news">{}</ul>"#,
                (0..day).map(|item| format!("<li>Circular {}", "I".repeat(item + 1))).collect::<String>()
            )
        },
    ];
    for run in runs {
        assert_eq!(alerts((1..8).map(run), &mut Churn::default()), [true; 6], "{}", run(1));
    }
}

#[test]
fn what_is_learned_stays_small() {
    let version = |number: usize| {
        (0..500)
            .map(|line| format!("<p>Desk {}: {number}</p>", format!("{line:b}").replace('0', "o").replace('1', "i")))
            .collect()
    };
    let mut churn = Churn::default();
    alerts((0..3).map(version), &mut churn);
    let stored = serde_json::to_string(&churn).unwrap();
    assert!((100..2048).contains(&stored.len()), "{}", stored.len());
    assert_eq!(serde_json::from_str::<Churn>(&stored).unwrap(), churn);
}

#[test]
fn side_by_side_marks_the_words_that_differ() {
    let before = document(&page("<p>Old rule here.</p><h2>Fees</h2><p>The fee is 60 EUR a year.</p>"));
    let after = document(&page("<h2>Fees</h2><p>The fee is 80 EUR a month.</p><p>Pay online.</p>"));
    let shown = |spans: &[lwd_compare::DiffSpan]| -> String {
        spans.iter().map(|span| if span.changed { format!("<{}>", span.text) } else { span.text.clone() }).collect()
    };
    let rows = side_by_side(&before, &after);
    let rows: Vec<_> =
        rows[3..].iter().map(|row| format!("{} {} / {}", row.changed, shown(&row.before), shown(&row.after))).collect();
    let expected = [
        "true <Old rule here.> / ",
        "false Fees / Fees",
        "true The fee is <60> EUR a <year>. / The fee is <80> EUR a <month>.",
        "true  / <Pay online.>",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn an_item_put_into_a_numbered_history_moves_none_of_the_others() {
    let history = |notes: &[(u8, &str)]| {
        let item = |(day, note): &(u8, &str)| format!("<li><time>{day} May 2026</time><p>{note}</p></li>");
        crate::pages::page(&format!("<ol>{}</ol>", notes.iter().map(item).collect::<String>()))
    };
    let notes = [(9, "New form"), (8, "New figures"), (8, "New address"), (7, "New figures"), (7, "New hours")];
    let changes = crate::pages::diff(&history(&notes[1..]), &history(&notes)).changes;
    assert_eq!(
        changes.iter().map(|it| it.after.as_deref()).collect::<Vec<_>>(),
        [Some("1. 9 May 2026"), Some("New form")]
    );
}

#[test]
fn steps_that_change_places_are_a_change() {
    let steps = ["<li>Pay the fee.<li>Book a visit.", "<li>Book a visit.<li>Pay the fee."];
    assert_change(&page("<ol><li>Apply online.{}</ol>"), steps[0], steps[1]);
}

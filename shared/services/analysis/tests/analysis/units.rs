//! Verdicts on provisions, entries and rows, with no model.

use lwd_analysis::Severity::{High, Low, Medium};
use lwd_analysis::{Analyst, Brief, Field, Verdict};
use lwd_compare::Effect;
use lwd_document::{Block, Document, Status, ValueKind};

use crate::support::*;

async fn verdict(before: Document, after: Document) -> Verdict {
    let analyst = Analyst::new(Vec::new());
    Source::of(&analyst, before, brief("")).await.becomes(&analyst, after).await
}

async fn amended(edits: &[(&str, &str)]) -> Verdict {
    verdict(act(&[]), act(edits)).await
}

#[tokio::test]
async fn a_provision_is_one_change_that_leads_with_its_money() {
    let verdict = amended(&[("8 EUR", "12 EUR"), ("1 May 2026", "1 May 2028"), ("30 June", "31 July")]).await;
    assert_eq!(verdict.summary.as_deref(), Some("Section 1(2) amended: 8 EUR → 12 EUR; Section 4 amended"));
    let [fare, _] = &verdict.changes[..] else { panic!("{verdict:#?}") };
    assert_eq!((fare.effect, fare.unit.as_ref().unwrap().citation.as_deref()), (Some(Effect::Amended), Some("1(2)")));
    assert_eq!(
        (fare.name.as_deref(), fare.new_number, fare.values.len()),
        (Some("Section 1(2) – Fare for each crossing"), Some(12.0), 2)
    );
    assert_eq!(fare.before.as_deref(), Some("(2) The fare is 8 EUR for each crossing, and is reviewed on 1 May 2026."));
}

#[tokio::test]
async fn each_effect_has_its_words_and_its_severity() {
    let harbours = "A harbour master keeps the quay clear, as far as section 2(3) allows.";
    for (old, new, summary, severity) in [
        ("30 days", "14 days", "Section 2(2) amended: 30 days → 14 days", High),
        (harbours, "[Repealed]", "Section 3 repealed", High),
        ("operators.", "operators.\n\n(4) The list is free.", "Section 2(4) inserted: “The list is free.”", Medium),
        (
            "operators.",
            "operators.\n\n(4) A master shall carry it.",
            "Section 2(4) inserted: “A master shall carry it.”",
            High,
        ),
        ("on board.", "on board. It is red.", "Section 2(1) amended: “It is red.” added", Medium),
        ("on board", "ashore", "Section 2(1) amended: “An operator must", High),
        ("registrar", "registar", "Section 2(3) amended: “The registrar", Low),
        ("section 2(3)", "section 2(1)", "Section 3 amended: “A harbour master", Medium),
    ] {
        let verdict = amended(&[(old, new)]).await;
        assert!(verdict.summary.as_ref().unwrap().starts_with(summary), "{:?}", verdict.summary);
        assert_eq!((verdict.severity, verdict.changes.len()), (Some(severity), 1), "{new}");
    }
}

#[tokio::test]
async fn a_reference_that_follows_a_renumbering_is_editorial() {
    let inserted = "(3) A refusal gives its reasons.\n\n(4) The registrar";
    let verdict = amended(&[("(3) The registrar", inserted), ("section 2(3)", "section 2(4)")]).await;
    let [new, reference] = &verdict.changes[..] else { panic!("{verdict:#?}") };
    assert_eq!((new.effect, &*new.renumbered[0].to), (Some(Effect::Inserted), "2(4)"));
    assert_eq!((new.before.as_deref(), new.after.as_deref()), (None, Some("(3) A refusal gives its reasons.")));
    assert_eq!((reference.severity, reference.values.len()), (Some(Low), 0));
}

#[tokio::test]
async fn the_repeal_of_the_whole_text_is_said_in_a_word_with_its_date() {
    let repealed = Document { status: Status::Repealed, status_date: Some("2027-01-01".into()), ..act(&[]) };
    let verdict = verdict(act(&[]), repealed).await;
    assert_eq!(
        (verdict.summary.as_deref(), verdict.severity, verdict.effective_date.as_deref()),
        (Some("Repealed"), Some(High), Some("2027-01-01"))
    );
}

#[tokio::test]
async fn a_commencement_is_high_and_dated_by_the_provision_that_cites_it() {
    let after = act(&[("fleet.", "fleet. Section 3 comes into force on 1 April 2027.")]);
    let mut before = after.clone();
    let harbours = before.provision("3").unwrap();
    before.units[harbours as usize].status = Status::NotYetInForce;
    let verdict = verdict(before, after).await;
    assert_eq!(
        (verdict.summary.as_deref(), verdict.severity, verdict.effective_date.as_deref()),
        (Some("Section 3 came into force"), Some(High), Some("2027-04-01"))
    );
}

#[tokio::test]
async fn the_date_of_effect_is_that_of_the_changed_unit_or_none() {
    let fare = ("8 EUR", "12 EUR");
    for (edits, date) in [
        (&[("8 EUR", "12 EUR from 1 March 2027")][..], Some("2027-03-01")),
        (&[fare, ("fleet.", "fleet. Section 1(2) comes into force on 1 April 2027.")], Some("2027-04-01")),
        (&[fare, ("fleet.", "fleet. It meets from 1 April 2027.")], None),
        (&[fare], None),
    ] {
        assert_eq!(amended(edits).await.effective_date.as_deref(), date, "{edits:?}");
    }

    let marked = |mut act: Document, citation: &str, date: &str| {
        let unit = act.provision(citation).unwrap();
        act.units[unit as usize].date = Some(date.into());
        act
    };
    for (citation, now, date) in
        [("1", "2027-02-01", Some("2027-02-01")), ("1", "2020-01-01", None), ("2", "2027-02-01", None)]
    {
        let verdict = verdict(marked(act(&[]), citation, "2020-01-01"), marked(act(&[fare]), citation, now)).await;
        assert_eq!(verdict.effective_date.as_deref(), date, "{citation} {now}");
    }

    let mut noted = act(&[fare]);
    let unit = noted.provision("1(2)");
    let at = noted.blocks.iter().rposition(|block| block.unit == unit).unwrap();
    noted.blocks.insert(at + 1, Block { unit, ..Block::note("Sum substituted (6.4.2027) by the Fares Order") });
    assert_eq!(verdict(act(&[]), noted).await.effective_date.as_deref(), Some("2027-04-06"));
}

#[tokio::test]
async fn new_entries_are_counted_and_named_and_replace_nothing() {
    let old = [(3, "Birch Bank is warned"), (2, "Cedar Bank is cleared"), (1, "Alder Bank is fined 10,000 EUR")];
    let (kapok, larch) = ((4, "Kapok Bank is fined 110,000 EUR"), (5, "Larch Bank is closed"));
    for (title, new, summary) in [
        ("News", &[kapok][..], "New entry: Kapok Bank is fined 110,000 EUR"),
        ("Latest decisions", &[larch, kapok], "2 new decisions: Larch Bank is closed; Kapok Bank is fined 110,000 EUR"),
        ("Banks", &[(5, "Order 8"), (4, "Order 7")], "2 new orders: Order 8; Order 7"),
        ("Banks", &[(7, "A"), (6, "B"), (5, "C"), (4, "D")], "4 new entries: A; B; C and 1 more"),
    ] {
        let verdict = verdict(feed(title, &old), feed(title, &[new, &old[..2]].concat())).await;
        assert_eq!(verdict.summary.as_deref(), Some(summary));
        assert_eq!((verdict.severity, verdict.effective_date, verdict.changes.len()), (Some(Medium), None, new.len()));
        assert!(verdict.changes.iter().all(|change| change.old_value.is_none() && change.before.is_none()));
    }
}

#[tokio::test]
async fn a_corrected_entry_is_editorial_unless_its_amount_moved() {
    let news = |title| feed("News", &[(2, title), (1, "Alder Bank is warned")]);
    for (title, summary, severity) in [
        ("Birch Bank plc is fined 10 EUR", "Corrected: Birch Bank plc is fined 10 EUR", Low),
        ("Birch Bank is fined 90 EUR", "Corrected: Birch Bank is fined 90 EUR (10 EUR → 90 EUR)", High),
    ] {
        let verdict = verdict(news("Birch Bank is fined 10 EUR"), news(title)).await;
        assert_eq!((verdict.summary.as_deref(), verdict.severity), (Some(summary), Some(severity)));
    }
}

#[tokio::test]
async fn rows_are_listed_delisted_and_amended_by_name() {
    let aster = "7,Aster Ltd,2025-05-17,70 EUR\n";
    for (after, summary) in [
        (format!("{aster}8,Dill Ltd,2025-06-01,90 EUR"), "Listed: Dill Ltd"),
        (String::new(), "Delisted: Aster Ltd"),
        (aster.replace("05-17", "05-19"), "Aster Ltd amended: due date 2025-05-17 → 2025-05-19"),
        (aster.replace("70", "75"), "Aster Ltd limit: 70 EUR → 75 EUR"),
        (
            aster.replace("70", "75").replace("05-17", "05-19"),
            "Aster Ltd amended: limit 70 EUR → 75 EUR, due date 2025-05-17 → 2025-05-19",
        ),
    ] {
        let verdict = verdict(register(3, 10, aster), register(3, 10, &after)).await;
        assert_eq!((verdict.summary.as_deref(), verdict.severity), (Some(summary), Some(High)));
        assert_eq!(verdict.changes.len(), 1);
    }
    let replaced = verdict(register(3, 10, aster), register(3, 10, "8,Dill Ltd,2025-05-17,90 EUR")).await;
    assert!(
        replaced.changes.iter().flat_map(|it| &it.values).all(|it| it.old_value.is_none() || it.new_value.is_none())
    );
}

#[tokio::test]
async fn a_new_paragraph_beside_a_table_dates_its_amended_row() {
    let fees = |visa: u32, note: &str| {
        file(
            "fees.md",
            &format!("# Fees\n\n| Service | Fee |\n|-|-|\n| Visa | {visa} EUR |\n| Permit | 90 EUR |\n\n{note}"),
        )
    };
    let noted = verdict(fees(60, ""), fees(80, "The new fee applies to applications made from 1 March 2027.")).await;
    assert_eq!(noted.summary.as_deref(), Some("Visa fee: 60 EUR → 80 EUR, and 1 more change"));
    assert_eq!(noted.effective_date.as_deref(), Some("2027-03-01"));
    let stamped = verdict(fees(60, "Fees as of 1 May 2026"), fees(80, "Fees as of 1 March 2027")).await;
    assert_eq!(stamped.effective_date, None);
}

#[tokio::test]
async fn a_summary_of_a_thousand_changes_is_short_and_counts_the_rest() {
    let verdict = verdict(register(1000, 10, ""), register(1000, 20, "")).await;
    let summary = verdict.summary.unwrap();
    assert!(summary.len() < 350 && summary.ends_with("and 994 more changes"), "{summary}");
    assert_eq!(verdict.changes[999].name.as_deref(), Some("Vessel V999 limit"));
}

#[tokio::test]
async fn a_field_stays_with_its_provision_through_a_renumbering() {
    let fields = vec![Field { name: "Appeal".into(), kind: ValueKind::Duration, description: None }];
    let analyst = Analyst::new(Vec::new());
    let mut source = Source::of(&analyst, act(&[]), Brief { prompt: String::new(), fields }).await;
    let inserted =
        [("(3) The reg", "(4) The reg"), ("(2) An appeal", "(2) A notice of appeal takes 7 days.\n\n(3) An appeal")];
    source.becomes(&analyst, act(&inserted)).await;
    assert_eq!(facts(&source.reading)[0], "Appeal: 30 days");
    let verdict = source.becomes(&analyst, act(&[inserted[0], inserted[1], ("30 days", "14 days")])).await;
    assert_eq!(fact_changes(&verdict), ["Appeal: 30 days > 14 days"]);
}

#[tokio::test]
async fn a_new_passage_is_one_change_and_a_link_says_where_it_leads() {
    let added =
        format!("{PAGE}\nA visa extension costs 30 EUR, takes 5 days and can be had from the desk in the hall.");
    let passage = verdict(document(PAGE), document(&added)).await;
    assert!(passage.summary.unwrap().starts_with("Added: “A visa extension costs 30 EUR"));
    assert_eq!((passage.changes.len(), passage.changes[0].values.len()), (1, 2));

    let page = |year: u32| {
        let link = format!("<a href='https://law.example/rules-{year}'>rules in force</a>");
        file(
            "page.html",
            &format!("<main><h1>Ferries</h1><p>Every operator follows the {link} on each crossing.</p></main>"),
        )
    };
    let summary = verdict(page(2026), page(2027)).await.summary;
    assert_eq!(summary.as_deref(), Some("“rules in force” now links to https://law.example/rules-2027"));
}

#[tokio::test]
async fn a_status_that_leaves_an_entry_is_named_and_is_no_editorial_correction() {
    let list = |status: &str| {
        let card = |(n, status): (u8, &str)| {
            format!("<li><h3><a href=/news/{n}>Notice {n} to all banks</a></h3><p>{n} May 2026</p>{status}</li>")
        };
        let cards = [(6, status), (5, ""), (4, "")].map(card).concat();
        file("page.html", &format!("<main><h1>Notices</h1><ul>{cards}</ul></main>"))
    };
    let verdict = verdict(list("<p>Suspended</p>"), list("")).await;
    assert_eq!(verdict.summary.as_deref(), Some("Corrected: Notice 6 to all banks (Removed: “Suspended”)"));
    assert_eq!(verdict.severity, Some(Medium));
}

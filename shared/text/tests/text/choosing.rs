//! A chosen part is found again by what it is, or else said to be gone.

use lwd_document::{Part, UnreadableKind};
use lwd_readers::ReadOptions;

use crate::pages::*;

const HOURS: &str = "<section><h2>Opening hours</h2><p>The desk opens at nine.</p><p>It shuts at noon.</p></section>";
const NEWS: &str = "<section><h2>News</h2><p>We have a new hall.</p><p>Come and see it.</p></section>";
const APPEALS: &str = "<section><h2>Appeals</h2><p>Write to the tribunal.</p><p>Say why we erred.</p></section>";

fn fees(fee: u32) -> String {
    format!("<section><h2>Fees</h2><p>The fee is {fee} EUR.</p><p>Pay it at the desk.</p></section>")
}

/// The innermost part around these words, as a click in the preview gives it.
fn chosen(source: &str, words: &str, options: &ReadOptions) -> String {
    let document = try_read(source, options).unwrap();
    let block = document.blocks.iter().find(|block| block.text.contains(words)).unwrap();
    document.regions[block.region.unwrap() as usize].selector.clone()
}

fn reading(source: &str, words: &str) -> ReadOptions {
    ReadOptions { select: vec![chosen(source, words, &ReadOptions::default())], ..Default::default() }
}

fn ignoring(source: &str, words: &str) -> ReadOptions {
    ReadOptions { remove: vec![chosen(source, words, &ReadOptions::default())], ..Default::default() }
}

#[test]
fn a_part_to_read_is_found_wherever_it_moves_and_however_it_is_edited() {
    let options = reading(&page(&format!("{HOURS}{}{APPEALS}", fees(60))), "60 EUR");
    options.validate().unwrap();
    let text = |content: String| try_read(page(&content), &options).unwrap().text();
    let raised = "Fees\nThe fee is 80 EUR.\nPay it at the desk.";
    assert_eq!(text(format!("{NEWS}{HOURS}{}{APPEALS}", fees(80))), raised);
    assert_eq!(text(format!("{}{HOURS}", fees(80))), raised);
    assert_eq!(text(format!("<div>{HOURS}<div>{}</div></div>", fees(80).replace("section", "article"))), raised);
    assert_eq!(text(format!("{NEWS}{}", fees(80).replace("Fees", "Charges"))), raised.replace("Fees", "Charges"));
    let rewritten = "<section><h2>Fees</h2><p>Permits are now free of charge.</p></section>";
    assert_eq!(text(format!("{NEWS}{HOURS}{rewritten}")), "Fees\nPermits are now free of charge.");
}

#[test]
fn a_provision_is_followed_through_a_renumbering_and_is_not_its_successor() {
    let texts = ["A trader keeps books of account.", "The fee is 60 EUR a year.", "An appeal goes to the tribunal."];
    let act = |texts: &[&str]| {
        let article = |(at, text)| format!("<section><h2>Article {}</h2><p>{text}</p></section>", at + 1);
        page(&texts.iter().enumerate().map(article).collect::<String>())
    };
    let options = reading(&act(&texts), "60 EUR");
    let later = act(&[texts[0], "A stall is no wider than its pitch.", "The fee is 80 EUR a year.", texts[2]]);
    assert_eq!(try_read(later, &options).unwrap().text(), "Article 3\nThe fee is 80 EUR a year.");
    assert_eq!(try_read(act(&[texts[0], texts[2]]), &options).unwrap_err().kind, UnreadableKind::NothingSelected);
}

#[test]
fn a_part_to_read_that_is_gone_fails_the_read_by_its_name() {
    let source = page(&format!("{HOURS}{}{APPEALS}", fees(60)));
    let mut options = reading(&source, "60 EUR");
    options.select.extend(reading(&source, "at nine").select);
    let failure = try_read(page(&format!("{HOURS}{NEWS}{APPEALS}")), &options).unwrap_err();
    assert_eq!(failure.kind, UnreadableKind::NothingSelected);
    assert!(failure.reason.contains("“Fees”") && !failure.reason.contains("part:"), "{}", failure.reason);
    let unwrapped = page(&format!("{HOURS}<h2>Fees</h2><p>It is free.</p>{APPEALS}"));
    assert_eq!(try_read(unwrapped, &options).unwrap_err().kind, UnreadableKind::NothingSelected);
    assert_eq!(try_read(html("<p>Checking your browser.</p>"), &options).unwrap_err().kind, UnreadableKind::Challenge);
}

#[test]
fn a_part_to_ignore_hides_nothing_else() {
    let classed = |section: &str| section.replace("<section>", r#"<section class="card">"#);
    for news in [NEWS.to_owned(), classed(NEWS)] {
        let options = ignoring(&page(&format!("{HOURS}{news}{APPEALS}")), "new hall");
        let fees = if news == NEWS { fees(80) } else { classed(&fees(80)) };
        let moved = news.replace("We have a new hall.", "Our choir sings on Friday.");
        let read = try_read(page(&format!("{HOURS}{fees}{moved}{APPEALS}")), &options).unwrap();
        assert!(read.text().contains("80 EUR") && !read.text().contains("choir"), "{}", read.text());
        assert_eq!(read.unfound_parts, [""; 0]);
        let read = try_read(page(&format!("{HOURS}{fees}{APPEALS}")), &options).unwrap();
        assert!(read.text().contains("80 EUR"), "{}", read.text());
        assert_eq!(read.unfound_parts, ["News"]);
    }
}

#[test]
fn a_box_with_no_heading_is_known_by_its_words_or_its_neighbours() {
    let boxed = |first: &str, second: &str| format!("<div><p>{first}</p><p>{second}</p></div>");
    let (tip, fee) =
        (boxed("Meet our team today", "Photos from a picnic"), boxed("The fee is 80 EUR.", "Pay it here."));
    let options = ignoring(&page(&format!("{tip}{APPEALS}")), "picnic");
    let text = |content: String| try_read(page(&content), &options).unwrap().text();
    assert!(!text(format!("{}{APPEALS}", boxed("Try the new app", "Win tickets"))).contains("Win"));
    let pushed_down = text(format!("{fee}{tip}{APPEALS}"));
    assert!(pushed_down.contains("80 EUR") && !pushed_down.contains("picnic"), "{pushed_down}");
}

#[test]
fn a_part_is_the_same_whatever_else_is_ignored() {
    let source = page(&format!("{NEWS}<div><p>Bring a pen.</p><p>Bring a photo.</p></div>{APPEALS}"));
    let [alone, beside] =
        [ReadOptions::default(), ignoring(&source, "new hall")].map(|it| chosen(&source, "a pen", &it));
    let [alone, beside] = [alone, beside].map(|entry| Part { rival: 0, ..Part::parse(&entry).unwrap() });
    assert_eq!(alone, beside);
}

#[test]
fn a_stored_part_keeps_its_meaning_and_a_damaged_one_is_refused() {
    let stored = "part:Fees|section|3a1f3b0000000714b6efc47d5ee692764a5300002100001f33eedf58092b843edaafd93e\
        d3cb59d80045d9a6c3fc5c61";
    assert_eq!(chosen(&page(&format!("{HOURS}{}{APPEALS}", fees(60))), "60 EUR", &ReadOptions::default()), stored);
    for damaged in ["part:Fees", "part:Fees|section|12", "part:Fees|section|ééééé"] {
        let options = ReadOptions { select: vec![damaged.to_owned()], ..Default::default() };
        assert!(options.validate().unwrap_err().message.contains("Choose it again"), "{damaged}");
    }
}

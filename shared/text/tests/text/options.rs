//! A source's options, the regions to choose from, and the rules offered for noise.

use lwd_compare::{Churn, compare, hider, suggest_ignore_rules};
use lwd_document::{IgnoreKind, UnreadableKind};
use lwd_readers::ReadOptions;

use crate::pages::*;

fn list(entries: &[&str]) -> Vec<String> {
    entries.iter().map(|entry| entry.to_string()).collect()
}

fn select(css: &str) -> ReadOptions {
    ReadOptions { select: list(&[css]), ..Default::default() }
}

#[test]
fn what_is_selected_is_exactly_the_main_text() {
    let table = r#"<table><tr><th>Permit<th>Fee<tr id="work"><td>Work<td class="fee">60 EUR</table>"#;
    let source = page(&format!(r#"<p>It takes <span id="days">15 days</span> or so.</p>{table}"#));
    for (css, text) in
        [("#days", "15 days"), ("nav", "Home Permits"), ("#work", "Permit: Work | Fee: 60 EUR"), (".fee", "60 EUR")]
    {
        assert_eq!(try_read(&source, &select(css)).unwrap().text(), text);
    }
}

#[test]
fn removed_parts_and_ignored_patterns_are_left_out() {
    let options = ReadOptions { remove: list(&[".tip"]), ignore_patterns: list(&[r"\(ref \d+\)"]), ..select("#fees") };
    let source = page(r#"<div id="fees"><p>Pay (ref 81) now<b class="tip"> or else</b>.</p><p>(ref 9)</p></div>"#);
    assert_eq!(try_read(source, &options).unwrap().text(), "Pay now.");
}

#[test]
fn xpath_selects_and_removes_beside_css() {
    let source = page(
        r#"<h2>Fees</h2><p class="fee due">Pay 60 EUR<b> today</b>.</p><p>Bring a pen.</p>
        <table><tr><td id="early">Early</td></tr><p>Misplaced</p></table>"#,
    );
    for (path, text) in [
        ("//h2[normalize-space() = 'Fees']/following-sibling::p[1]", "Pay 60 EUR today."),
        ("/html/body/main/p[contains(@class, 'fee')]/b", "today"),
        ("(//main//p | //td)[last()]", "Early"),
        ("xpath:id('early') | //H2", "Fees\nEarly"),
        ("//p[starts-with(., 'Bring')]/text()", "Bring a pen."),
    ] {
        assert_eq!(try_read(&source, &select(path)).unwrap().text(), text, "{path}");
    }
    for (path, text) in [("//p/b", "Pay 60 EUR."), ("//p[b]/text()[1]", "today.")] {
        let options = ReadOptions { remove: list(&[path]), ..select(".fee") };
        assert_eq!(try_read(&source, &options).unwrap().text(), text, "{path}");
    }
    assert_eq!(try_read(&source, &select("//h5")).unwrap_err().kind, UnreadableKind::NothingSelected);
}

#[test]
fn an_xpath_that_cannot_work_is_refused_with_the_reason() {
    for (path, reason) in [
        ("//p[", "cannot be used as XPath"),
        ("//p[@id and matches(., 'a')]", "unknown function: matches"),
        ("//p[contains(.)]", "expects 2"),
        ("//p[$name]", "$name"),
        ("//svg:text", "no prefix"),
        ("//a/@href", "not a part of the page"),
        ("xpath:count(//p)", "not a part of the page"),
    ] {
        let message = select(path).validate().unwrap_err().message;
        assert!(message.contains(reason) && message.contains(path), "{message}");
    }
    let long = page(&"<p>Bring a pen.</p>".repeat(6000));
    for path in ["//p[count(//p[count(//p) > 1]) > 1]", "//main[p[position() > 2] != p[position() > 2]]"] {
        let reason = try_read(&long, &select(path)).unwrap_err().reason;
        assert!(reason.contains("too much work"), "{reason}");
    }
}

#[test]
fn options_that_leave_nothing_fail_the_read() {
    let remove_all = ReadOptions { remove: list(&["main"]), ..Default::default() };
    let ignore_all = ReadOptions { ignore_patterns: list(&[".*"]), ..Default::default() };
    for options in [select("#gone"), remove_all, ignore_all] {
        assert_eq!(try_read(page(""), &options).unwrap_err().kind, UnreadableKind::NothingSelected);
    }
    let missing = html(&format!("{}<main><h1>Page not found</h1></main>", MENU.repeat(30)));
    assert_eq!(try_read(missing, &select("main")).unwrap_err().kind, UnreadableKind::NotFound);
    let status = page(r#"<p id="status">Service unavailable</p>"#);
    assert_eq!(try_read(status, &select("#status")).unwrap().text(), "Service unavailable");
    let challenge = html("<p>Checking your browser.</p>");
    for css in ["#fees", "body"] {
        assert_eq!(try_read(&challenge, &select(css)).unwrap_err().kind, UnreadableKind::Challenge);
    }
}

#[test]
fn a_bad_option_names_its_field() {
    let none = ReadOptions::default;
    let bad = [
        ("select", select("p >")),
        ("select", select(&format!("{}p{}", ":is(".repeat(100), ")".repeat(100)))),
        ("remove", ReadOptions { remove: list(&[" "]), ..none() }),
        ("ignore_patterns", ReadOptions { ignore_patterns: list(&["(a"]), ..none() }),
        ("json_path", ReadOptions { json_path: Some("$[".into()), ..none() }),
        ("encoding", ReadOptions { encoding: Some("klingon".into()), ..none() }),
    ];
    for (field, options) in bad {
        assert_eq!(options.validate().unwrap_err().field, field);
    }
    assert_eq!(select("main > p:not(.a)").validate(), Ok(()));
}

#[test]
fn every_region_selects_its_own_lines() {
    let boxes = r#"<div class="box"><p>One.</p><p>Two.</p></div><div class="box"><ul><li>Three<li>Four</ul><p id="last">Five.</p></div>"#;
    let source = framed("", boxes, "<footer><p>Six</p><p>Seven</p></footer>");
    let whole = document(&source);
    assert!(whole.regions.len() >= 7, "{:#?}", whole.regions);
    for (index, region) in whole.regions.iter().enumerate() {
        let is_within = |start| {
            std::iter::successors(start, |&at: &u32| whole.regions[at as usize].parent).any(|at| at as usize == index)
        };
        let own: Vec<_> =
            whole.blocks.iter().filter(|block| is_within(block.region)).map(|block| &*block.text).collect();
        assert_eq!(try_read(&source, &select(&region.selector)).unwrap().text(), own.join("\n"), "{}", region.selector);
    }
}

#[test]
fn each_offered_rule_hides_the_noise_and_not_the_fee() {
    let version = |queue: u32, fee: u32| {
        page(&format!(
            r#"<p>The fee is {fee} EUR.</p><div class="queue"><p>People waiting (all desks): {queue} now</p></div>"#
        ))
    };
    let noise = diff(&version(12, 60), &version(31, 60)).changes;
    let rules = suggest_ignore_rules(&noise);
    assert_eq!(rules.iter().map(|rule| rule.kind).collect::<Vec<_>>(), [IgnoreKind::Pattern, IgnoreKind::Region]);
    let fee_change = &diff(&version(12, 60), &version(12, 80)).changes[0];
    for rule in rules {
        assert!(hider(&rule)(&noise[0]) && !hider(&rule)(fee_change), "{rule:?}");
        let mut options = ReadOptions::default();
        options.add(&rule);
        options.add(&rule);
        assert_eq!(options.remove.len() + options.ignore_patterns.len(), 1);
        options.validate().unwrap();
        let [before, after] = [version(7, 60), version(1044, 80)].map(|source| try_read(source, &options).unwrap());
        let changes = compare(&before, &after, &Churn::default()).changes;
        assert_eq!(
            changes.iter().map(|change| change.after.as_deref()).collect::<Vec<_>>(),
            [Some("The fee is 80 EUR.")]
        );
    }
}

#[test]
fn a_region_with_much_of_the_text_is_never_offered() {
    let clauses = format!("<section>{}</section>", "<p>We may close an account that is not used.</p>".repeat(9));
    let nested = page(&format!(r#"<div class="terms"><p>Draft version {{}}</p>{clauses}</div>"#));
    let grown = page(r#"<div class="terms"><p>Version 1</p>{}</div>"#);
    for (template, before, after) in [(&nested, "A", "B"), (&grown, "<p>Draft</p>", &clauses)] {
        let rules = suggest_ignore_rules(&assert_change(template, before, after).changes);
        assert!(!rules.is_empty() && rules.iter().all(|rule| rule.kind == IgnoreKind::Pattern), "{rules:#?}");
    }
}

//! The rules that are offered for noise, proposed by history, or restated: each hides the least that it can.

use lwd_compare::{
    Churn, TextChange, compare, hider, narrowed, narrowed_part, propose_ignore_rules, suggest_ignore_rules,
};
use lwd_document::IgnoreKind;
use lwd_readers::ReadOptions;

use crate::pages::*;

/// The later texts of what is reported between two pages.
fn reported(options: &ReadOptions, versions: [String; 2]) -> Vec<String> {
    options.validate().unwrap();
    let [before, after] = versions.map(|source| try_read(source, options).unwrap());
    compare(&before, &after, &Churn::default()).changes.into_iter().filter_map(|change| change.after).collect()
}

fn patterns(ignore_patterns: Vec<String>) -> ReadOptions {
    ReadOptions { ignore_patterns, ..Default::default() }
}

fn counted(template: &str, fee: u32, count: u32) -> String {
    page(&template.replace("FEE", &fee.to_string()).replace("COUNT", &count.to_string()))
}

#[test]
fn no_offered_rule_for_a_counter_hides_the_fee_beside_it() {
    for template in [
        r#"<div class="fee"><p>The fee is FEE EUR (COUNT applications)</p></div>"#,
        r#"<div class="fee"><p>COUNT applications so far, each at FEE EUR</p></div>"#,
        r#"<div class="fee"><p>Fee: FEE EUR</p><p>Applications so far: COUNT</p></div>"#,
        r#"<div class="fee"><p>Maksu on FEE rahaa (COUNT hakemusta)</p></div>"#,
        r#"<div class="fee"><p>手数料はFEE円です（COUNT件）</p></div>"#,
        "<table><tr><th>Permit<th>Fee<tr><td>Work<td>FEE EUR (COUNT applications)<tr><td>Study<td>5 EUR</table>",
    ] {
        let version = |fee, count| counted(template, fee, count);
        let noise = diff(&version(60, 120), &version(60, 127)).changes;
        let rules = suggest_ignore_rules(&noise);
        assert!(!rules.is_empty(), "{template}");
        for rule in rules {
            let mut options = ReadOptions::default();
            options.add(&rule);
            assert!(hider(&rule)(&noise[0]), "{rule:?}");
            assert!(try_read(version(60, 127), &options).unwrap().text().contains("60"), "{rule:?}");
            assert_eq!(reported(&options, [version(60, 127), version(60, 1044)]), [""; 0], "{rule:?}");
            let raised = reported(&options, [version(60, 127), version(80, 131)]);
            assert!(raised.len() == 1 && raised[0].contains("80"), "{rule:?}: {raised:?}");
        }
    }
}

#[test]
fn a_rule_outlasts_a_new_fee_and_spares_one_that_moved_with_the_counter() {
    let version = |fee, count| counted("<p>The fee is FEE EUR (COUNT applications)</p>", fee, count);
    for noisy_fee in [60, 70] {
        let rule = suggest_ignore_rules(&diff(&version(60, 120), &version(noisy_fee, 127)).changes).remove(0);
        assert!(rule.description.ends_with(&format!("“The fee is {noisy_fee} EUR (___ applications)”")), "{rule:?}");
        let options = patterns(vec![rule.value]);
        assert_eq!(reported(&options, [version(70, 1), version(80, 2)]), ["The fee is 80 EUR (… applications)"]);
        assert_eq!(reported(&options, [version(80, 2), version(80, 3)]), [""; 0]);
    }
}

#[test]
fn a_rule_for_wording_hides_no_amount_or_duty_that_comes_in_its_place() {
    let tip = |words: &str| page(&format!("<p>Tip of the day: {words}</p>"));
    let rule = suggest_ignore_rules(&diff(&tip("meet our team"), &tip("try the app")).changes).remove(0);
    let options = patterns(vec![rule.value]);
    assert_eq!(reported(&options, [tip("try the app"), tip("visit a garden")]), [""; 0]);
    for news in ["the fee is 80 EUR", "you must book first"] {
        assert_eq!(reported(&options, [tip("try the app"), tip(news)]), [format!("Tip of the day: {news}")]);
    }
}

#[test]
fn a_pattern_that_hid_a_whole_line_is_narrowed_to_its_noise() {
    let version = |fee, count| counted("<p>The fee is FEE EUR (COUNT applications)</p>", fee, count);
    let noise = diff(&version(60, 120), &version(60, 127)).changes;
    let wide = [r"^The fee is 60 EUR \S*\d\S* applications\)$", r"^The fee is 60 EUR.*", r"^.*applications\)$"];
    for (pattern, noise) in wide.map(|it| (it, &noise[..])).into_iter().chain([(wide[0], &[][..]), (wide[1], &[][..])])
    {
        let narrow = narrowed(pattern, noise);
        assert!(narrow.len() == 1 && narrowed(&narrow[0], noise).is_empty(), "{pattern}: {narrow:?}");
        let options = patterns(narrow);
        assert_eq!(reported(&options, [version(60, 127), version(60, 131)]), [""; 0], "{options:?}");
        let raised = reported(&options, [version(60, 127), version(80, 131)]);
        assert!(raised.len() == 1 && raised[0].starts_with("The fee is 80 EUR"), "{options:?}: {raised:?}");
    }
    for written in [r"^Last updated.*", r"\(\d+ applications\)", r"^.*(?:applications).*$"] {
        assert_eq!(narrowed(written, &noise), [""; 0]);
    }
    assert_eq!(narrowed_part(&["The fee is 60 EUR (131 applications)"], &noise).map(|it| it.len()), Some(1));
    assert_eq!(narrowed_part(&["Welcome"], &noise), None);
}

#[test]
fn history_proposes_a_rule_for_wording_that_keeps_changing_and_none_for_a_fee() {
    let proposed = |contents: &[String]| {
        let changes: Vec<Vec<TextChange>> =
            contents.windows(2).rev().map(|pair| diff(&page(&pair[0]), &page(&pair[1])).changes).collect();
        let rules = propose_ignore_rules(&changes.iter().map(Vec::as_slice).collect::<Vec<_>>());
        rules.into_iter().map(|rule| rule.kind).collect::<Vec<_>>()
    };
    let fill = |template: &str, words: [&str; 4]| words.map(|word| template.replace("{}", word));
    let moods = fill("<p>The waiting room is {} at the moment.</p>", ["quiet", "busy", "empty", "full"]);
    assert_eq!((proposed(&moods), proposed(&moods[..3])), (vec![IgnoreKind::Pattern], vec![]));
    let tips = fill(r#"<div class="tip">{}</div>"#, ["Meet us", "Try an app", "Visit the garden", "Hear a choir"]);
    assert_eq!(proposed(&tips), [IgnoreKind::Region]);
    let numbers = ["60", "70", "80", "90"];
    assert_eq!(proposed(&fill("<p>The fee is 5 EUR ({} applications)</p>", numbers)), [IgnoreKind::Pattern]);
    for fee in [r#"<div class="fee">The fee is {} EUR.</div>"#, "<p>Fee: {}</p>"] {
        assert_eq!(proposed(&fill(fee, numbers)), [], "{fee}");
    }
}

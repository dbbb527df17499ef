//! Plain text and Markdown.

use lwd_compare::{Churn, compare};

use super::{lines, open, summary};

const RULE: &str = "The visa fee is 60 EUR for each applicant. Apply to the Minister of Justice under section 5. Late \
    applications, e-mailed or posted, are refused (a) in full or (b) in part - without notice.";

fn wrapped(width: usize) -> String {
    let mut column = 0;
    let word = |word: &str| {
        column += word.len() + 1;
        if column > width {
            column = word.len();
            return format!("\n{word}");
        }
        format!(" {word}")
    };
    RULE.split(' ').map(word).collect()
}

#[test]
fn wrapping_text_at_another_width_changes_nothing() {
    for width in 20..120 {
        assert_eq!(lines("rules.txt", format!("Fees\n====\n\n{}", wrapped(width))), ["Fees", RULE], "{width}");
    }
    assert_eq!(lines("rules.txt", "Sent by e-\r\nmail."), ["Sent by e-mail."]);
    assert_eq!(lines("rules.txt", "申請には手数料が\n必要です。"), ["申請には手数料が必要です。"]);
}

#[test]
fn list_items_and_labelled_lines_stay_apart() {
    let list = "Bring:\n- a passport that is\n  still valid\n- a photo\n\n1. Pay.\n2. Wait.";
    assert_eq!(lines("a.txt", list), ["Bring:", "a passport that is still valid", "a photo", "1. Pay.", "2. Wait."]);
    let fees = |permit: u32| open("a.txt", format!("Visa fee: 60 EUR\nPermit fee: {permit} EUR"));
    assert_eq!(fees(90).blocks.len(), 2);
    assert_eq!(summary(&fees(90), &fees(95)), ["Permit fee: 90 EUR → 95 EUR"]);
}

#[test]
fn markdown_is_read_as_it_is_shown() {
    let source = "# Fees\n\nThe fee is **60 EUR**, see [the\norder](https://a.example/x?t=1).\n\n\
                  | Service | Fee |\n|---|---|\n| Permit | 90 EUR |\n";
    let before = open("fees.md", source);
    assert_eq!(before.text(), "Fees\nThe fee is 60 EUR, see the order.\nService | Fee\nService: Permit | Fee: 90 EUR");
    let restyled = open("fees.md", source.replace("**", "__").replace("the\n", "the  \r\n").replace("t=1", "t=2"));
    assert_eq!(compare(&before, &restyled, &Churn::default()).changes, []);
}

//! Each provision has a block of its own, however evenly the lines are spaced.

use super::lines;
use super::pdf_files::{at, column, pdf};

/// Its lines are of much the same length, so that only their words tell where a provision starts.
const ACT: [&str; 9] = [
    "Section 3 Scope of this Act and of the orders under it",
    "(1) This Act applies to every trader who is licensed under",
    "section 4 of the Trading Act, or who is registered under",
    "Section 12 of the Markets Act or exempt under subsection",
    "(2) of this section, wherever the trader may be resident.",
    "(2) A charity is exempt for as long as it is registered.",
    "Article 4. The fee is set by an order, which was first made.",
    "On 5 May the Minister publishes the fee for the next year.",
    "Art. 5a Offences are tried by the court of first instance.",
];

fn provisions() -> Vec<String> {
    [0..1, 1..5, 5..6, 6..8, 8..9].map(|lines| ACT[lines].join(" ")).into()
}

#[test]
fn in_plain_text_a_provision_opens_a_block_and_a_wrapped_reference_does_not() {
    assert_eq!(lines("act.txt", ACT.join("\n")), provisions());
    for act in [
        &["§ 5 Gebühren", "Die Gebühr beträgt 60 Euro.", "§ 5a Befreiung", "Vereine zahlen nichts."][..],
        &["Ley de tasas", "Artículo 3. La tasa es de 60 euros.", "Artículo 4. Están exentas las fundaciones."],
        &["第二条 申请人应当缴纳费用。", "第三条 下列人员免缴：", "（一）学生；", "（二）儿童。"],
        &["1.1 The fee is due at once.", "1.2 It is never refunded."],
    ] {
        assert_eq!(lines("act.txt", act.join("\n")), act);
    }
    let cited = "Die Gebühr wird für jeden Antrag erhoben, der nach\n§ 5 Absatz 2 gestellt wird.";
    assert_eq!(lines("act.txt", cited), [cited.replace('\n', " ")]);
}

#[test]
fn in_a_pdf_a_provision_opens_a_block_and_a_wrapped_reference_does_not() {
    assert_eq!(lines("act.pdf", pdf(&[column(50, 300, &ACT)])), provisions());
}

#[test]
fn a_long_paragraph_stays_with_its_number() {
    let long = format!("1. {}", ["The trader keeps a record of each sale."; 80].join(" "));
    let next = long.replacen("1.", "2.", 1);
    assert_eq!(lines("act.txt", format!("{long} {next}")), [long, next]);

    let hanging = [
        "The trader keeps a record of each sale for six years.",
        "The record is shown to any officer who asks for it.",
    ];
    for number in ["(1)", "2.1"] {
        let page = at(50, 300, number) + &column(90, 300, &hanging);
        assert_eq!(lines("act.pdf", pdf(&[page])), [format!("{number} {}", hanging.join(" "))]);
    }
}

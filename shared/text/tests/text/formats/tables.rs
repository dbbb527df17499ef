use lwd_document::{Format, Value};
use lwd_facts::extract;

use super::{lines, open, summary};

const CLEAN: &str = "Service,Country,Fee\nVisa,España,60 EUR\n\"Permit, work\",Österreich,90 EUR\n";
const ROWS: [&str; 2] =
    ["Service: Visa | Country: España | Fee: 60 EUR", "Service: Permit, work | Country: Österreich | Fee: 90 EUR"];

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let separated = |separator: &str| CLEAN.replace(", ", "\0").replace(',', separator).replace('\0', ", ");
    let utf16: Vec<u8> = format!("\u{feff}{}", separated("\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings = [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}").into_bytes(),
        utf16,
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned(),
        separated(";").into_bytes(),
        separated("|").into_bytes(),
        separated(" , ").into_bytes(),
        format!("sep=;\n{}", separated(";")).into_bytes(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        format!("\n{}", CLEAN.replace('\n', "\n,,\n\n")).into_bytes(),
        CLEAN.lines().map(|line| format!(",{line},\n")).collect::<String>().into_bytes(),
        format!("Consular fees,,\n,,\n{CLEAN}").into_bytes(),
        format!("{CLEAN}Service,Country,Fee\n").into_bytes(),
    ];
    for bytes in spellings {
        assert_eq!(lines("fees.csv", &bytes), ROWS, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_table_is_known_without_a_name_and_prose_is_not_taken_for_one() {
    assert_eq!(open("download", CLEAN).format, Format::Csv);
    assert_eq!(
        open("download", "To apply, write to us.\nIf you are late, pay more.\nOtherwise, wait.").format,
        Format::Text
    );
}

#[test]
fn a_line_above_the_table_is_watched_if_it_states_something() {
    for line in ["Fees from 1 May 2026", "Applications are suspended"] {
        assert_eq!(lines("fees.csv", format!("{line}\n{CLEAN}")), [line, ROWS[0], ROWS[1]]);
    }
    assert_eq!(open("fees.csv", format!("Consular fees\n{CLEAN}")).title.as_deref(), Some("Consular fees"));
}

#[test]
fn the_header_is_found_under_group_names_and_is_not_invented() {
    assert_eq!(lines("fees.csv", format!("What,,Cost\n{CLEAN}"))[1..], ROWS);
    assert_eq!(lines("fees.csv", "Visa,60\nPermit,90"), ["Visa | 60", "Permit | 90"]);
    assert_eq!(lines("fees.csv", "Service,2025,2026\nVisa,60,80"), ["Service: Visa | 2025: 60 | 2026: 80"]);
}

#[test]
fn a_changed_cell_is_named_by_its_row_and_column() {
    let after = open("fees.csv", CLEAN.replace("60", "80"));
    assert_eq!(summary(&open("fees.csv", CLEAN), &after), ["Visa fee: 60 EUR → 80 EUR"]);
}

#[test]
fn doubtful_spellings_follow_the_rest_of_the_table() {
    let typed = |table: &str, name: &str| {
        extract(&open("a.csv", table), "").into_iter().find(|f| f.name == name).unwrap().typed
    };
    assert_eq!(typed("Service;Fee\nVisa;60,50\nPermit;1.200", "Permit fee"), Value::Number { value: 1200.0 });
    assert_eq!(typed("Service;Fee\nVisa;60.50\nPermit;1.200", "Permit fee"), Value::Number { value: 1.2 });
    let date = |date: &str, other: &str| Value::Date { date: date.into(), alternative: Some(other.into()) };
    assert_eq!(typed("Form,Deadline\nA1,3/1/2026\nB2,4/13/2026", "A1 deadline"), date("2026-03-01", "2026-01-03"));
    assert_eq!(typed("Form,Deadline\nA1,3/1/2026\nB2,13/4/2026", "A1 deadline"), date("2026-01-03", "2026-03-01"));
}

//! Tables of which a part is missing, or out of sight.

use lwd_document::UnreadableKind;

use super::{assert_refused, lines, office::zipped, open, summary};

#[test]
fn a_table_that_breaks_off_is_refused_and_one_with_a_last_note_is_not() {
    let rows: String = (1..=20).map(|row| format!("Firm {row},Germany,{row} EUR\n")).collect();
    let table = |end: &str| format!("Name,Country,Fee\n{rows}{end}");
    for end in ["Firm 21,Germ", "Firm 21,Germany,\"21 E", "\"Firm, \"\"the"] {
        assert_refused("a.csv", table(end), UnreadableKind::Corrupt, "Row 22 of the table breaks off");
    }
    for end in ["Total,20", "Source: the ministry", "Firm 21,Germany,", "Firm 21,Germany,5\" pipe", "Firm 21,Germany\n"]
    {
        assert_eq!(lines("a.csv", table(end)).len(), 21, "{end}");
    }
}

#[test]
fn a_hidden_sheet_is_watched_like_the_others() {
    let book = |state: &str, fee: u32| {
        let sheet = |rows: [[&str; 2]; 2]| {
            let cell = |text: &str| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
            let rows = rows.map(|row| format!("<row>{}</row>", row.map(cell).concat()));
            format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows.concat())
        };
        let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        let link = |id: &str| format!("<Relationship Id='{id}' Type='{kind}/worksheet' Target='worksheets/{id}.xml'/>");
        let sheets = format!(
            "<sheet name='Offices' sheetId='1' r:id='a'/><sheet name='Rates' sheetId='2' state='{state}' r:id='b'/>"
        );
        let root = format!("<Relationship Id='w' Type='{kind}/officeDocument' Target='xl/workbook.xml'/>");
        let parts = [
            ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
            ("xl/workbook.xml", format!("<workbook xmlns:r='{kind}'><sheets>{sheets}</sheets></workbook>")),
            ("xl/_rels/workbook.xml.rels", format!("<Relationships>{}{}</Relationships>", link("a"), link("b"))),
            ("xl/worksheets/a.xml", sheet([["Office", "Town"], ["North", "Kiel"]])),
            ("xl/worksheets/b.xml", sheet([["Service", "Fee"], ["Visa", &format!("{fee} EUR")]])),
        ];
        open("a.xlsx", zipped(&parts))
    };
    for state in ["hidden", "veryHidden"] {
        let changes = summary(&book(state, 60), &book(state, 80));
        assert!(matches!(&changes[..], [only] if only.ends_with("60 EUR → 80 EUR")), "{changes:?}");
        assert!(book(state, 60).metadata().eq(["The sheet “Rates” is hidden."]));
        assert_eq!(book(state, 60).text(), book("visible", 60).text());
    }
}

//! Word and Excel.

use std::io::{Cursor, Write};

use lwd_document::{BlockKind, UnreadableKind};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{assert_refused, bomb, lines, open, summary};

pub fn zipped(parts: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored)).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn docx(body: &str, parts: &[(&str, &str)]) -> Vec<u8> {
    let document = format!("<w:document xmlns:w='urn:w'><w:body>{body}</w:body></w:document>");
    zipped(&[&[("word/document.xml", document.as_str())], parts].concat())
}

fn run(text: &str) -> String {
    format!("<w:r><w:t xml:space='preserve'>{text}</w:t></w:r>")
}

fn paragraph(properties: &str, text: &str) -> String {
    format!("<w:p><w:pPr>{properties}</w:pPr>{}</w:p>", run(text))
}

fn table(rows: &[[&str; 2]]) -> String {
    let cell = |text| format!("<w:tc>{}</w:tc>", paragraph("", text));
    format!(
        "<w:tbl>{}</w:tbl>",
        rows.iter().map(|row| format!("<w:tr>{}</w:tr>", row.map(cell).concat())).collect::<String>()
    )
}

#[test]
fn word_clauses_have_their_numbers_and_headings() {
    let level = |depth: u8, format: &str, pattern: &str| {
        format!(
            "<w:lvl w:ilvl='{depth}'><w:start w:val='1'/><w:numFmt w:val='{format}'/>\
             <w:lvlText w:val='{pattern}'/></w:lvl>"
        )
    };
    let levels = [level(0, "decimal", "%1."), level(1, "decimal", "%1.%2"), level(2, "lowerRoman", "(%3)")].concat();
    let numbering = format!(
        "<w:numbering><w:abstractNum w:abstractNumId='0'>{levels}</w:abstractNum>\
         <w:num w:numId='1'><w:abstractNumId w:val='0'/></w:num></w:numbering>"
    );
    let styles = "<w:styles><w:style w:styleId='Titre1'><w:name w:val='heading 1'/>\
                  <w:pPr><w:numPr><w:numId w:val='1'/></w:numPr></w:pPr></w:style></w:styles>";
    let heading = |text| paragraph("<w:pStyle w:val='Titre1'/>", text);
    let clause =
        |depth: u8, text| paragraph(&format!("<w:numPr><w:ilvl w:val='{depth}'/><w:numId w:val='1'/></w:numPr>"), text);
    let body = [
        paragraph("<w:pStyle w:val='Titre1'/><w:sectPr/>", ""),
        heading("Fees"),
        clause(1, "Pay"),
        clause(2, "now"),
        clause(2, "in full"),
        heading("Term"),
        clause(1, "A year"),
    ];
    let document = open("a", docx(&body.concat(), &[("word/numbering.xml", &numbering), ("word/styles.xml", styles)]));
    assert_eq!(document.text(), "1. Fees\n1.1 Pay\n(i) now\n(ii) in full\n2. Term\n2.1 A year");
    assert_eq!(document.outline().heading(5), Some("2. Term"));
}

#[test]
fn word_tracked_changes_and_notes_are_read() {
    let deleted = |text: &str| format!("<w:del><w:r><w:delText>{text}</w:delText></w:r></w:del>");
    let cited = "<w:r><w:footnoteReference w:id='2'/></w:r>";
    let edited =
        [run("Notice is "), deleted("3"), deleted("0 "), format!("<w:ins>{}</w:ins>", run("60")), run(" days.")];
    let body = format!("<w:p>{}{cited}</w:p>{}", edited.concat(), paragraph("", "Signed."));
    let notes = format!(
        "<w:footnotes><w:footnote w:id='2'><w:p>{}{cited}</w:p></w:footnote></w:footnotes>",
        run("In writing.")
    );
    let document = open("a", docx(&body, &[("word/footnotes.xml", &notes)]));
    assert_eq!(document.text(), "Notice is [struck out: 30] 60 days.\nIn writing.\nSigned.");
    assert_eq!(document.blocks[1].kind, BlockKind::Footnote);
}

#[test]
fn word_tables_have_a_header_only_if_they_show_one() {
    let fees = |fee| open("a", docx(&table(&[["Service", "Fee"], ["Visa", fee]]), &[]));
    assert_eq!(fees("60 EUR").text(), "Service | Fee\nService: Visa | Fee: 60 EUR");
    assert_eq!(summary(&fees("60 EUR"), &fees("80 EUR")), ["Visa fee: 60 EUR → 80 EUR"]);
    let terms = table(&[["Customer", "Acme Ltd"], ["Governing law", "England"]]);
    assert_eq!(lines("a", docx(&terms, &[])), ["Customer | Acme Ltd", "Governing law | England"]);
}

#[test]
fn a_word_footer_is_watched_once_and_its_page_number_never() {
    let page = format!("<w:p>{}<w:fldSimple w:instr=' PAGE '>{}</w:fldSimple></w:p>", run("Page "), run("7"));
    let footer = format!("<w:ftr>{}{page}</w:ftr>", paragraph("", "Version 2.1"));
    let parts = [("word/footer1.xml", footer.as_str()), ("word/footer2.xml", footer.as_str())];
    assert_eq!(lines("a", docx(&paragraph("", "Terms"), &parts)), ["Terms", "Version 2.1"]);
}

fn xlsx(rows: &str) -> Vec<u8> {
    let relations = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!("<Relationships><Relationship Id='r1' Type='{kind}' Target='{target}'/></Relationships>")
    };
    let styles = "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='#,##0.00\\ [$CHF-807]'/></numFmts><cellXfs>\
                  <xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='10'/><xf numFmtId='14'/></cellXfs></styleSheet>";
    zipped(&[
        ("_rels/.rels", relations("officeDocument", "xl/workbook.xml").as_str()),
        (
            "xl/workbook.xml",
            "<workbook xmlns:r='urn:r'><sheets><sheet name='Fees' sheetId='1' r:id='r1'/></sheets></workbook>",
        ),
        ("xl/_rels/workbook.xml.rels", &relations("worksheet", "worksheets/sheet1.xml")),
        ("xl/styles.xml", styles),
        ("xl/worksheets/sheet1.xml", &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ])
}

fn text_cell(at: &str, text: &str) -> String {
    format!("<c r='{at}' t='inlineStr'><is><t>{text}</t></is></c>")
}

#[test]
fn excel_cells_read_as_they_are_shown_wherever_the_table_starts() {
    let sheet = |above: &str, row: u32| {
        let names = [("B", "Service"), ("C", "Fee"), ("D", "VAT"), ("E", "From")];
        let header = names.map(|(column, name)| text_cell(&format!("{column}{row}"), name)).concat();
        let row = row + 2;
        let figures = [("C", 1, "60.5"), ("D", 2, "0.07"), ("E", 3, "46143")];
        let figures =
            figures.map(|(column, style, value)| format!("<c r='{column}{row}' s='{style}'><v>{value}</v></c>"));
        xlsx(&format!(
            "<row>{above}</row><row>{header}</row><row>{}{}</row>",
            text_cell(&format!("B{row}"), "Visa"),
            figures.concat()
        ))
    };
    let expected = ["Service: Visa | Fee: 60.5 CHF | VAT: 7% | From: 2026-05-01"];
    assert_eq!(lines("a", sheet("", 1)), expected);
    assert_eq!(lines("a", sheet(&text_cell("A1", "Consular fees"), 1_000_000)), expected);
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let rows = format!("<row>{}</row><row>{}</row>", text_cell("A1", "Fees"), text_cell("XFD1048576", "End"));
    assert_eq!(lines("a", xlsx(&rows)), ["Fees", "End"]);
}

#[test]
fn archives_that_are_bombs_damaged_or_locked_are_refused() {
    for part in ["word/document.xml", "xl/workbook.xml"] {
        // Stored as it is, then declared in both headers to be deflated and a gigabyte long.
        let mut bytes = zipped(&[(part, bomb())]);
        let directory = bytes.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
        for method in [8, directory + 10] {
            (bytes[method], bytes[method + 17]) = (8, 0x40);
        }
        assert_refused("a", bytes, UnreadableKind::TooLarge, "200 MB");
    }
    let whole = docx(&paragraph("", "Terms"), &[]);
    assert_refused("a.docx", &whole[..whole.len() / 2], UnreadableKind::Corrupt, "damaged");
    let mut locked = b"\xd0\xcf\x11\xe0".to_vec();
    locked.resize(1024, 0);
    locked.extend("EncryptedPackage".bytes().flat_map(|b| [b, 0]));
    assert_refused("a.xlsx", locked, UnreadableKind::Encrypted, "password");
}

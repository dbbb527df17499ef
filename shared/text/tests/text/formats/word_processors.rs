//! OpenDocument and RTF.

use lwd_document::{BlockKind, Format, UnreadableKind};

use super::office::zipped;
use super::{assert_refused, lines, open};

fn package(kind: &str, styles: &str, body: &str, entry: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:automatic-styles>{styles}</office:automatic-styles>\
         <office:body><office:{kind}>{body}</office:{kind}></office:body></office:document-content>"
    );
    let manifest = format!("<manifest:manifest><manifest:file-entry>{entry}</manifest:file-entry></manifest:manifest>");
    let kind = format!("application/vnd.oasis.opendocument.{kind}");
    zipped(&[("mimetype", kind), ("META-INF/manifest.xml", manifest), ("content.xml", content)])
}

#[test]
fn opendocument_lists_and_headings_have_their_numbers() {
    let styles = "<text:list-style style:name='L'>\
        <text:list-level-style-number text:level='1' style:num-format='1' style:num-prefix='(' style:num-suffix=')'/>\
        <text:list-level-style-number text:level='2' style:num-format='a' style:num-suffix=')'/></text:list-style>\
        <text:outline-style style:name='Outline'>\
        <text:outline-level-style text:level='1' style:num-format='I' style:num-prefix='Part '/>\
        <text:outline-level-style text:level='2' style:num-format='1' text:display-levels='2'/></text:outline-style>";
    let item = |inner: &str| format!("<text:list-item>{inner}</text:list-item>");
    let list = |how: &str, inner: &str| format!("<text:list {how}>{}</text:list>", item(inner));
    let body = [
        "<text:h text:outline-level='1'>Fees</text:h><text:h text:outline-level='2'>Paying</text:h>".to_owned(),
        list("text:style-name='L'", &format!("<text:p>Pay</text:p>{}", list("", "<text:p>now</text:p>"))),
        "<text:p>or<text:s/>else</text:p>".to_owned(),
        list("text:style-name='L' text:continue-numbering='true'", "<text:p>Wait</text:p><text:p>long</text:p>"),
        list("text:style-name='L'", "<text:p>Again</text:p>"),
    ];
    let document = open("download", package("text", styles, &body.concat(), ""));
    assert_eq!(document.format, Format::Odt);
    assert_eq!(document.text(), "Part I Fees\nI.1 Paying\n(1) Pay\na) now\nor else\n(2) Wait\nlong\n(1) Again");
    assert_eq!(document.outline().path(2), ["Part I Fees", "I.1 Paying"]);
}

#[test]
fn opendocument_deletions_notes_and_tables_are_read() {
    let styles = "<style:style style:name='T' style:family='text'>\
        <style:text-properties style:text-line-through-style='solid'/></style:style>";
    let row = |cells: [&str; 2]| {
        let cells = cells.map(|text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>"));
        format!("<table:table-row>{}</table:table-row>", cells.concat())
    };
    let body = format!(
        "<text:tracked-changes><text:changed-region text:id='c'><text:deletion>\
         <office:change-info><dc:creator>Ada</dc:creator></office:change-info><text:p>30 </text:p>\
         </text:deletion></text:changed-region></text:tracked-changes>\
         <text:p>Notice is <text:change text:change-id='c'/>60 days<text:span text:style-name='T'> at most</text:span>.\
         <text:note><text:note-citation>1</text:note-citation><text:note-body><text:p>In writing.</text:p>\
         </text:note-body></text:note><office:annotation><text:p>Too long?</text:p></office:annotation></text:p>\
         <table:table>{}{}</table:table>",
        row(["Service", "Fee"]),
        row(["Visa", "60 EUR"])
    );
    assert_eq!(
        lines("a", package("text", styles, &body, "")),
        [
            "Notice is [struck out: 30] 60 days [struck out: at most].",
            "In writing.",
            "Service | Fee",
            "Service: Visa | Fee: 60 EUR"
        ]
    );
}

#[test]
fn an_opendocument_sheet_is_a_table() {
    let words =
        |text| format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>");
    let sheet = format!(
        "<table:table table:name='Fees'><table:table-row>{}</table:table-row><table:table-row>{}\
         <table:table-cell office:value-type='float' office:value='60.5'/>\
         <table:table-cell office:value-type='date' office:date-value='2026-05-01'/></table:table-row>\
         <table:table-row table:number-rows-repeated='1048000'><table:table-cell/></table:table-row></table:table>",
        ["Service", "Fee", "From"].map(words).concat(),
        words("Visa")
    );
    assert_eq!(lines("a", package("spreadsheet", "", &sheet, "")), ["Service: Visa | Fee: 60.5 | From: 2026-05-01"]);
    for kind in ["text", "spreadsheet"] {
        let locked = package(kind, "", "", "<manifest:encryption-data/>");
        assert_refused("a", locked, UnreadableKind::Encrypted, "password");
    }
}

#[test]
fn rtf_is_read_in_the_code_page_of_each_font() {
    let source = r"{\rtf1\ansi\ansicpg1252\deff0{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset204 Arial;}
        {\f2\fcharset128 Mincho;}}{\colortbl;\red0;}{\*\generator Writer;}{\info{\title Fees}{\author Ada}}
        Geb\'fchr 60\~\u8364? \{net\}\par{\f1\'d1\'e1\'ee\'f0} {\f2\'8e\'e8\'90\'94\'97\'bf}{\pict\bin2 }}}\par
        {\uc2\u-10179??\u-8704??}}";
    let document = open("a.doc", source);
    assert_eq!((document.format, document.title.as_deref()), (Format::Rtf, Some("Fees")));
    assert_eq!(document.text(), "Gebühr 60 € {net}\nСбор 手数料\n😀");
    assert_refused("a.rtf", &source[..source.len() - 9], UnreadableKind::Corrupt, "incomplete");
    assert_refused("a.rtf", format!(r"{{\rtf1{}", "{".repeat(200)), UnreadableKind::TooLarge, "100 levels");
}

#[test]
fn rtf_clauses_deletions_notes_and_tables_are_read() {
    let source = r"{\rtf1{\stylesheet{\s1 heading 1;}}{\footer Page {\field{\*\fldinst PAGE}{\fldrslt 7}}\par Version 2}
        \pard\s1 Fees\par\pard{\listtext (1)\tab}Notice is {\deleted 3}{\deleted 0} 60 days{\v secret}
        \strike at most\strike0 .{\footnote\pard In writing.}\par
        {\listtext\'b7\tab}{\field{\*\fldinst HYPERLINK x}{\fldrslt Apply}}\par
        \trowd\pard\intbl Service\cell Fee\cell\row\trowd Visa\cell 60 EUR\cell\row\pard Signed.}";
    let document = open("a", source);
    assert_eq!(
        document.text(),
        "Fees\n(1) Notice is [struck out: 30] 60 days [struck out: at most].\nIn writing.\nApply\n\
         Service | Fee\nService: Visa | Fee: 60 EUR\nSigned.\nVersion 2"
    );
    assert_eq!([document.blocks[0].kind, document.blocks[2].kind], [BlockKind::Heading, BlockKind::Footnote]);
}

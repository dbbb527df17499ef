//! What the dialects' schemas allow beyond a plain act.

use lwd_compare::{Churn, compare};
use lwd_document::{Document, Status};

use super::xml_dialects::{notes_of, outline, text_of, xml};

fn clml(body: &str) -> Document {
    xml(format!("<Legislation><Secondary><Body>{body}</Body></Secondary></Legislation>"))
}

fn uslm(main: &str) -> Document {
    xml(format!("<uscDoc><main>{main}</main></uscDoc>"))
}

fn cfr(body: &str) -> Document {
    xml(format!("<DIV8><HEAD>§ 12.3 Records.</HEAD>{body}</DIV8>"))
}

fn formex(head: &str, text: &str) -> Document {
    let article = format!("<ARTICLE><TI.ART>Article 1</TI.ART><ALINEA>{text}</ALINEA></ARTICLE>");
    xml(format!("<CONS.ACT>{head}<CONS.DOC><ENACTING.TERMS>{article}</ENACTING.TERMS></CONS.DOC></CONS.ACT>"))
}

fn citations(document: &Document) -> Vec<&str> {
    document.units.iter().filter_map(|unit| unit.citation.as_deref()).collect()
}

#[test]
fn a_stable_id_follows_a_provision_that_is_renumbered_and_reworded() {
    let dialects = [
        ("<akomaNtoso><act><body>@</body></act></akomaNtoso>", "<section wId='ID'><num>N</num><p>TEXT</p></section>"),
        (
            "<Statute><Identification/><Body>@</Body></Statute>",
            "<Section lims:fid='ID'><Label>N</Label><Text>TEXT</Text></Section>",
        ),
        (
            "<uscDoc><main>@</main></uscDoc>",
            "<section id='id5f0c9d2e-77aa-11ee-b962-0242ac12000ID'><num>N</num><content>TEXT</content></section>",
        ),
    ];
    for (frame, section) in dialects {
        let act = |sections: &[[&str; 3]]| {
            let one =
                |[id, number, text]: &[&str; 3]| section.replace('N', number).replace("ID", id).replace("TEXT", text);
            xml(frame.replace('@', &sections.iter().map(one).collect::<String>()))
        };
        let before = act(&[["7", "1", "Keep a log."]]);
        let after = act(&[["8", "1", "Show a white light."], ["7", "2", "Records of each voyage stay on board."]]);
        let changes = compare(&before, &after, &Churn::default()).changes;
        let reworded = changes.iter().find(|change| change.before.as_ref().is_some_and(|it| it.contains("a log")));
        assert!(reworded.unwrap().after.as_ref().unwrap().contains("each voyage"), "{frame}: {changes:#?}");
    }
}

#[test]
fn an_id_that_follows_the_number_or_the_place_is_no_key() {
    let acts = [
        xml("<akomaNtoso><act><body><section eId='sec_1'><num>1</num><p>Pay.</p></section></body></act></akomaNtoso>"),
        uslm("<section id='d12e34'><num>§ 1.</num><content>Pay.</content></section>"),
        clml("<P1 id='section-1'><Pnumber>1</Pnumber><P1para><Text>Pay.</Text></P1para></P1>"),
    ];
    assert_eq!(acts.map(|act| act.units[0].id.clone()), [None, None, None]);
}

#[test]
fn clml_lists_are_numbered_by_their_attributes() {
    let item =
        |attribute: &str, text: &str| format!("<ListItem {attribute}><Para><Text>{text}</Text></Para></ListItem>");
    let items = [item("", "a log;"), item("NumberOverride='(ca)'", "a chart;")].concat();
    let act = clml(&format!(
        "<P1 id='article-4'><Pnumber>Article 4</Pnumber><P1para><Text>Keep:</Text>
        <OrderedList Type='alpha' Decoration='parens' Start='3'>{items}</OrderedList></P1para></P1>"
    ));
    assert_eq!(citations(&act), ["4", "4(c)", "4(ca)"]);
    assert_eq!(text_of(&act, "4"), "Article 4\nKeep:\n(c) a log;\n(ca) a chart;");
}

#[test]
fn clml_provisions_are_repealed_by_status_or_with_their_words_kept() {
    let act = clml(
        "<P1group Status='Discarded'><Title>Lights</Title><P1><Pnumber>1</Pnumber><P1para><Text>Show one.</Text></P1para></P1></P1group>
        <P1group><Title><Repeal RetainText='true'>Flags</Repeal></Title><P1><Pnumber><Repeal RetainText='true'>2</Repeal></Pnumber>
        <P1para><Text><Repeal RetainText='true'>Fly a flag.</Repeal></Text></P1para></P1></P1group>
        <P1group><Title>Logs</Title><P1><Pnumber>3</Pnumber><P1para><Text>Keep a log.</Text></P1para></P1></P1group>",
    );
    let expected = ["Section 1 | Lights | Repealed", "Section 2 | Flags | Repealed", "Section 3 | Logs"];
    assert_eq!(outline(&act), expected);
}

#[test]
fn uslm_knows_every_way_of_not_being_in_force() {
    let section =
        |(number, mark)| format!("<section {mark}><num>§ {number}.</num><content>Keep a log.</content></section>");
    let marks = ["", "status='transferred'", "status='vacant'", "status='hadItsEffect'", "inEffect='false'"];
    let code = uslm(&(1..).zip(marks).map(section).collect::<String>());
    assert_eq!(outline(&code), ["§ 1", "§ 2 | Repealed", "§ 3 | Repealed", "§ 4 | Repealed", "§ 5 | NotYetInForce"]);
}

#[test]
fn uslm_watches_an_authors_note_and_not_an_editors() {
    let code = uslm(
        "<section><num>§ 1.</num><content><p>Keep a <line>12</line>log.</p><note><p>A diary is a log.</p></note></content>
        <notes><note topic='amendments'><p>2020: log for book.</p></note></notes></section>",
    );
    assert_eq!(text_of(&code, "1"), "§ 1.\nKeep a log.\nA diary is a log.");
    assert_eq!(notes_of(&code, "1"), ["2020: log for book."]);
}

#[test]
fn the_cfr_runs_a_first_part_on_from_its_heading_and_sets_a_fifth_level_in_italics() {
    let body = "<P>(a) <I>Logs.</I> (1) <I>Form</I>—(i) A log is bound.</P><P>(A) It has a cover.</P>
        <P>(<I>1</I>) The cover is blue.</P><P>(<I>2</I>) It bears a name.</P><P>(B)(<I>1</I>) It has pages.</P>
        <P>(ii) It is dry.</P><P>(2) It stays on board.</P><P>(b) <I>Chart</I> (<I>see</I> § 12.4) means a map.</P>";
    let parts = [
        "",
        "(a)",
        "(a)(1)",
        "(a)(1)(i)",
        "(a)(1)(i)(A)",
        "(a)(1)(i)(A)(1)",
        "(a)(1)(i)(A)(2)",
        "(a)(1)(i)(B)",
        "(a)(1)(i)(B)(1)",
        "(a)(1)(ii)",
        "(a)(2)",
        "(b)",
    ];
    for body in [body.to_owned(), body.replace("<I>", "\n<E T='03'>").replace("</I>", "</E>\n")] {
        let section = cfr(&body);
        assert_eq!(citations(&section), parts.map(|part| format!("12.3{part}")));
        assert_eq!(text_of(&section, "12.3(b)"), "(b) Chart (see § 12.4) means a map.");
    }
}

#[test]
fn figures_that_markup_keeps_apart_do_not_run_together() {
    let section = |text: &str| clml(&format!("<P1><Pnumber>1</Pnumber><P1para><Text>{text}</Text></P1para></P1>"));
    let cases = [
        (
            cfr("<P>Use 8<FR>1/2</FR> inches, for $60<SU>2</SU> on the 1<sup>st</sup>.</P>"),
            "Use 8 1/2 inches, for $60^2 on the 1st.",
        ),
        (section("Add 2<Fraction><Numerator>1</Numerator><Denominator>4</Denominator></Fraction>%."), "Add 2 1/4%."),
        (section("At <Character Name='Minus'/>18 degrees."), "At −18 degrees."),
        (section("Pay <math><mfrac><mn>3</mn><msup><mn>10</mn><mn>2</mn></msup></mfrac></math>."), "Pay (3)/(10^(2))."),
        (
            formex(
                "",
                "Where <FORMULA><EXPR>1</EXPR><OVER/><EXPR>1 – R</EXPR><OP.CMP TYPE='LE'/>10<EXPONENT>3</EXPONENT></FORMULA>.",
            ),
            "Where (1) / (1 – R) ≤ 10^(3).",
        ),
    ];
    for (document, line) in cases {
        assert_eq!(document.text().lines().last(), Some(line));
    }
}

#[test]
fn formex_gives_a_term_and_its_definition_one_line_and_one_citation() {
    let item = |prefix: &str| {
        format!(
            "<DLIST><DLIST.ITEM>{prefix}<TERM>ferry</TERM><DEFINITION>means a ship.</DEFINITION></DLIST.ITEM></DLIST>"
        )
    };
    assert_eq!(text_of(&formex("", &item("<PREFIX>(a)</PREFIX>")), "1(a)"), "(a) ferry means a ship.");
    assert_eq!(text_of(&formex("", &item("")), "1"), "Article 1\nferry means a ship.");
}

#[test]
fn a_consolidation_that_ends_by_repeal_is_repealed() {
    let act = |end: &str| formex(&format!("<INFO.CONSLEG END='{end}' END.DATE='20260331'/>"), "Keep a log.");
    assert_eq!(act("NEW.MOD").status, Status::InForce);
    let repealed = act("REPEALED");
    assert_eq!((repealed.status, repealed.status_date.as_deref()), (Status::Repealed, Some("2026-03-31")));
}

#[test]
fn a_capital_i_before_a_small_second_numeral_is_a_letter() {
    let letters: String = ('A'..='I').map(|letter| format!("<P>({letter}) A log.</P>")).collect();
    let section = cfr(&format!("<P>(i) Keep:</P>{letters}<P>(ii) Show them.</P>"));
    assert_eq!(citations(&section)[9..], ["12.3(i)(H)", "12.3(i)(I)", "12.3(ii)"]);
}

//! Legal texts in the dialects of XML that are known.

use lwd_document::{BlockKind, Document, Status, UnitKind};

use super::open;

pub fn xml(source: impl AsRef<[u8]>) -> Document {
    open("a.xml", source)
}

/// Each provision's label, with its title, status and date where it has them.
pub fn outline(document: &Document) -> Vec<String> {
    let provisions = document.units.iter().filter(|unit| unit.kind == UnitKind::Provision);
    provisions
        .map(|unit| {
            let status = Some(format!("{:?}", unit.status)).filter(|_| !unit.status.is_in_force());
            let parts = [unit.label.clone(), unit.title.clone(), status, unit.date.clone()];
            parts.into_iter().flatten().collect::<Vec<_>>().join(" | ")
        })
        .collect()
}

#[track_caller]
pub fn text_of(document: &Document, citation: &str) -> String {
    document.tree().text(document.provision(citation).unwrap())
}

#[track_caller]
pub fn notes_of<'a>(document: &'a Document, citation: &str) -> Vec<&'a str> {
    document.tree().notes(document.provision(citation).unwrap()).collect()
}

pub fn rows(document: &Document) -> Vec<String> {
    document.tree().rows().map(|row| row.text).collect()
}

fn akoma_ntoso(meta: &str, body: &str, after: &str) -> Document {
    xml(format!("<akomaNtoso><act><meta>{meta}</meta><body>{body}</body>{after}</act></akomaNtoso>"))
}

#[test]
fn akoma_ntoso_gives_sections_their_levels_and_schedules() {
    let meta = r#"<identification><FRBRWork><FRBRalias name="title" value="Ferries Act"/></FRBRWork>
        <FRBRManifestation><FRBRdate date="2026-02-09" name="generated"/></FRBRManifestation></identification>"#;
    let body = r#"<part><num>Part 1</num><heading>Licences</heading>
        <section eId="sec_1"><num>1.</num><heading>Duty</heading><subsection><num>(1)</num><content><blockList>
          <listIntroduction>An owner must keep:</listIntroduction>
          <item><num>(a)</num><p>a log<authorialNote><p>See the rules.</p></authorialNote> on board;</p></item>
          <item><num>(b)</num><p>a chart.</p></item></blockList>
          <p><remark status="editorial">[subsection amended by Act 4 of 2021]</remark></p></content></subsection></section>
        <section status="removed"><num>2.</num><content><p>A ferry must fly a flag.</p></content></section></part>"#;
    let schedule = r#"<attachments><attachment><heading>FIRST SCHEDULE</heading><subheading>Fees</subheading>
        <doc name="schedule"><meta><FRBRWork><FRBRalias name="title" value="Fees"/></FRBRWork></meta><mainBody><table>
        <tr><th>Service</th><th>Fee</th></tr><tr><td rowspan="2"><p>Survey</p></td><td>60 EUR</td></tr>
        <tr><td>80 EUR</td></tr></table></mainBody></doc></attachment></attachments>"#;
    let act = akoma_ntoso(meta, body, schedule);
    let expected = [
        "Section 1 | Duty",
        "Section 1(1)",
        "Section 1(1)(a)",
        "Section 1(1)(b)",
        "Section 2 | Repealed",
        "First Schedule | Fees",
    ];
    assert_eq!(outline(&act), expected);
    assert_eq!(text_of(&act, "1(1)"), "(1) An owner must keep:\n(a) a log on board;\nSee the rules.\n(b) a chart.");
    assert_eq!(notes_of(&act, "1(1)"), ["[subsection amended by Act 4 of 2021]"]);
    assert_eq!(rows(&act), ["Service: Survey | Fee: 60 EUR", "Service: Survey | Fee: 80 EUR"]);
    assert_eq!(act.tree().provisions()[1].under.as_deref(), Some("Part 1 Licences"));
    assert_eq!(act.title.as_deref(), Some("Ferries Act"));
    assert_eq!(act.metadata().collect::<Vec<_>>(), ["Generated: 2026-02-09"]);
    let opening = act.blocks.iter().find(|block| block.text == "1. Duty").unwrap();
    assert_eq!((opening.kind, opening.words()), (BlockKind::Heading, "Duty"));
}

#[test]
fn a_section_that_holds_articles_is_a_heading_and_quoted_provisions_are_text() {
    let body = "<section><num>Section 1</num><article><num>Art. 2-1</num><content><p>After article 7 insert:<mod>
        <quotedStructure><article><num>7a</num><paragraph><num>(1)</num><content><p>Lights must be white.</p></content>
        </paragraph></article></quotedStructure></mod></p></content></article></section>";
    let act = akoma_ntoso("", body, "");
    assert_eq!(outline(&act), ["Art. 2-1"]);
    assert_eq!(text_of(&act, "2-1"), "Art. 2-1\nAfter article 7 insert:\n“7a\n“(1) Lights must be white.”");
}

#[test]
fn akoma_ntoso_takes_status_dates_and_notes_from_its_metadata() {
    let meta = r##"<lifecycle><eventRef eId="e1" date="2024-03-01"/><eventRef type="repeal" date="2027-01-01"/></lifecycle>
        <analysis><restrictions><restriction href="#r1" refersTo="#period-1"/></restrictions>
        <otherAnalysis><status href="#r2" refersTo="#status-prospective"/></otherAnalysis></analysis>
        <temporalData><temporalGroup eId="period-1"><timeInterval start="#e1"/></temporalGroup></temporalData>
        <notes><note eId="n1"><p>Words substituted by S.I. 2024/1</p></note></notes>"##;
    let body = r##"<hcontainer name="regulation" eId="r1"><num>1</num><content><p>Pay<noteRef href="#n1"/> now.</p></content>
        </hcontainer><hcontainer name="regulation" eId="r2"><num>2</num><content><p>Pay more.</p></content></hcontainer>"##;
    let act = akoma_ntoso(meta, body, "");
    assert_eq!(outline(&act), ["Regulation 1 | 2024-03-01", "Regulation 2 | NotYetInForce"]);
    assert_eq!(notes_of(&act, "1"), ["Words substituted by S.I. 2024/1"]);
    assert_eq!((act.status, act.status_date.as_deref()), (Status::Repealed, Some("2027-01-01")));
}

#[test]
fn inline_markup_and_indentation_change_nothing() {
    let text = |words: &str| {
        akoma_ntoso("", &format!("<section><num>1</num><content><p>{words}</p></content></section>"), "").text()
    };
    for same in [
        "<i>Under the Act,</i> pay (<b>now</b>).",
        "<i>Under the Act</i><span>, pay (now).</span>",
        "\n  <i>Under\n the Act</i>\n  , pay (\n <ref href='#x'>now</ref>\n ).\n",
    ] {
        assert_eq!(text(same), "1\nUnder the Act, pay (now).");
    }
}

#[test]
fn clml_takes_heading_status_and_date_from_a_provisions_group() {
    let act = |title: &str| {
        xml(format!(
            r#"<Legislation xmlns:ukm="m" xmlns:dc="d" RestrictStartDate="2026-05-01"><ukm:Metadata><dc:title>{title}</dc:title>
            <dc:modified>2026-06-02</dc:modified></ukm:Metadata><Primary><Body><Part><Number>Part 1</Number><Title>Ferries</Title>
            <P1group RestrictStartDate="2021-04-06"><Title>Logs</Title><P1 id="section-1"><Pnumber><CommentaryRef Ref="c1"/>1</Pnumber>
            <P1para><P2><Pnumber>1</Pnumber><P2para><Text>Keep a <Repeal>paper </Repeal>log for—</Text>
            <P3><Pnumber>a</Pnumber><P3para><Text><Substitution CommentaryRef="c1">two years</Substitution>.</Text></P3para></P3>
            </P2para></P2></P1para></P1></P1group>
            <P1group Status="Prospective"><Title>Lights</Title><P1 id="section-2"><Pnumber>2</Pnumber><P1para><Text>Show a light.</Text></P1para></P1></P1group>
            <P1group><Title>Flags</Title><P1 id="section-3"><Pnumber>3</Pnumber><P1para><Text>. . . . . .</Text></P1para></P1></P1group></Part></Body>
            <Schedules><Schedule><Number>SCHEDULE 1</Number><TitleBlock><Title>Routes</Title></TitleBlock><ScheduleBody>
            <P1><Pnumber>1</Pnumber><P1para><Text>A route must be marked.</Text></P1para></P1></ScheduleBody></Schedule></Schedules></Primary>
            <Commentaries><Commentary id="c1"><Para><Text>S. 1 amended by 2021 c. 3</Text></Para></Commentary></Commentaries></Legislation>"#
        ))
    };
    let (act, repealed) = (act("Ferries Act 2020"), act("Ferries Act 2020 (repealed)"));
    let expected = [
        "Section 1 | Logs | 2021-04-06",
        "Section 1(1)",
        "Section 1(1)(a)",
        "Section 2 | Lights | NotYetInForce",
        "Section 3 | Flags | Repealed",
        "Schedule 1 | Routes",
        "Schedule 1(1)",
    ];
    assert_eq!(outline(&act), expected);
    assert_eq!(text_of(&act, "1"), "1 Logs\n(1) Keep a [struck out: paper] log for—\n(a) two years.");
    assert_eq!(notes_of(&act, "1"), ["S. 1 amended by 2021 c. 3"]);
    assert_eq!((act.status, repealed.status), (Status::InForce, Status::Repealed));
}

#[test]
fn uslm_sets_notes_and_page_numbers_aside() {
    let code = xml(
        r#"<uscDoc><meta><docPublicationName>Online@119-4</docPublicationName></meta><main><title><num>Title 9—</num>
        <toc><layout><tocItem><column>101.</column></tocItem></layout></toc>
        <section><num value="101">§ 101.</num><heading> Ferry logs</heading><subsection><num>(a)</num><heading>In general</heading>
        <chapeau>An owner <page>131 STAT. 12</page>shall keep—</chapeau><paragraph><num>(1)</num><content>a log.</content></paragraph></subsection>
        <sourceCredit>(Pub. L. 99–1, § 2.)</sourceCredit></section>
        <section status="repealed"><num>[§ 102.</num><heading> Flags]</heading></section>
        <section><num>SEC. 103. </num><content>Add:<quotedContent><paragraph><num>“(2)</num><content>a chart.”</content></paragraph></quotedContent></content>
        </section></title></main></uscDoc>"#,
    );
    let expected =
        ["§ 101 | Ferry logs", "§ 101(a) | In general", "§ 101(a)(1)", "§ 102 | Flags | Repealed", "Sec. 103"];
    assert_eq!(outline(&code), expected);
    assert_eq!(text_of(&code, "101(a)"), "(a) In general\nAn owner shall keep—\n(1) a log.");
    assert_eq!(notes_of(&code, "101"), ["(Pub. L. 99–1, § 2.)"]);
    assert!(!code.text().contains("101.\n"));
}

#[test]
fn both_editions_of_the_cfr_give_the_same_provisions() {
    let body =
        "<P>(a) <I>Logs.</I> An owner must keep:</P><P>(1) A log; and</P><P>(2) A chart.</P><CITA>[80 FR 1]</CITA>";
    let electronic = xml(format!(
        r#"<DIV5 N="12" TYPE="PART"><HEAD>PART 12—FERRIES</HEAD><DIV8 N="12.3" NODE="1:2"><HEAD>§ 12.3   Records.</HEAD>{body}</DIV8>
        <DIV9><HEAD>Appendix A to Part 12—Fees</HEAD><DIV><TABLE><TR><TH>Service</TH><TH>Fee</TH></TR><TR><TD>Survey</TD><TD>$60</TD></TR></TABLE></DIV></DIV9>
        <DIV9><HEAD>Appendix A to Subpart B of Part 12—Forms</HEAD><img src="/graphics/form1.gif"/></DIV9></DIV5>"#
    ));
    let annual = xml(format!(
        r#"<CFRDOC><AMDDATE>Jan. 1, 2026</AMDDATE><PART><EAR>Pt. 12</EAR><HD>PART 12—FERRIES</HD><CONTENTS><SECTNO>12.3</SECTNO></CONTENTS>
        <SECTION><SECTNO>§ 12.3</SECTNO><SUBJECT>Records.</SUBJECT>{body}</SECTION>
        <APPENDIX><EAR>App. A</EAR><HD>Appendix A to Part 12—Fees</HD><GPOTABLE><BOXHD><CHED>Service</CHED><CHED>Fee</CHED></BOXHD>
        <ROW><ENT>Survey</ENT><ENT>$60</ENT></ROW></GPOTABLE></APPENDIX>
        <APPENDIX><HD>Appendix A to Subpart B of Part 12—Forms</HD><img src="form1.gif"/></APPENDIX></PART></CFRDOC>"#
    ));
    let expected = [
        "§ 12.3 | Records",
        "§ 12.3(a)",
        "§ 12.3(a)(1)",
        "§ 12.3(a)(2)",
        "Appendix A | Fees",
        "Appendix A to Subpart B of Part 12 | Forms",
    ];
    assert_eq!(outline(&electronic), expected);
    assert_eq!(rows(&electronic), ["Service: Survey | Fee: $60"]);
    assert!(electronic.text().ends_with("[picture: form1.gif]"));
    assert_eq!((annual.text(), &annual.units), (electronic.text(), &electronic.units));
}

#[test]
fn formex_shows_what_a_consolidation_marks_as_deleted() {
    let act = xml(
        r#"<CONS.ACT><INFO.CONSLEG START.DATE="20240520"/><CONS.DOC><BIB.INSTANCE><LG.DOC>EN</LG.DOC></BIB.INSTANCE>
        <PREAMBLE><CONSID><NP><NO.P>(1)</NO.P><TXT>Ferries cross borders.</TXT></NP></CONSID></PREAMBLE><ENACTING.TERMS>
        <DIVISION><TITLE><TI><P>CHAPTER I</P></TI><STI><P>Duties</P></STI></TITLE>
        <ARTICLE><TI.ART>Article 4a</TI.ART><STI.ART>Logs</STI.ART><PARAG><NO.PARAG>1.</NO.PARAG><ALINEA><P>A <QUOT.START CODE="2018"/>log<QUOT.END CODE="2019"/> shows:</P>
        <LIST><ITEM><NP><NO.P>(a)</NO.P><TXT>the route.</TXT></NP></ITEM></LIST></ALINEA></PARAG></ARTICLE>
        <?CLG.MDFO ID="O1" IDREF="C1" ACTION="DELETED"?><ARTICLE><TI.ART>Article 5</TI.ART><ALINEA>Fly a flag.</ALINEA></ARTICLE><?CLG.MDFC ID="C1" IDREF="O1"?>
        <ARTICLE><TI.ART>Article 6</TI.ART><ALINEA>Show a light.</ALINEA></ARTICLE></DIVISION></ENACTING.TERMS>
        <CONS.ANNEX><TITLE><TI><P>ANNEX II</P></TI><STI>Persons</STI></TITLE><CONTENTS><NP><NO.P>1.</NO.P><TXT>Aster Trading Ltd</TXT></NP>
        <NP><NO.P>2.</NO.P><TXT>Borage Shipping Ltd</TXT></NP></CONTENTS></CONS.ANNEX></CONS.DOC></CONS.ACT>"#,
    );
    let expected = [
        "Article 4a | Logs",
        "Article 4a(1)",
        "Article 4a(1)(a)",
        "Article 5 | Repealed",
        "Article 6",
        "Annex II | Persons",
    ];
    assert_eq!(outline(&act), expected);
    assert_eq!(text_of(&act, "4a(1)"), "1. A ‘log’ shows:\n(a) the route.");
    assert_eq!(rows(&act), ["1. Aster Trading Ltd", "2. Borage Shipping Ltd"]);
    assert_eq!(act.metadata().collect::<Vec<_>>(), ["Applies from: 2024-05-20"]);
}

#[test]
fn canada_keeps_related_provisions_as_notes_and_coming_amendments_as_text() {
    let act = |section: &str| {
        xml(format!(
            r#"<Statute xmlns:lims="l" lims:current-date="2025-09-29"><Identification><ShortTitle>Ferries Act</ShortTitle></Identification>
            <Body><Heading level="1"><TitleText>Listing</TitleText></Heading>
            <Section lims:inforce-start-date="2018-05-23" lims:lastAmendedDate="2025-09-28"><MarginalNote>List</MarginalNote><Label>1</Label>{section}
            <HistoricalNote><HistoricalNoteSubItem>2025, c. 2, s. 1</HistoricalNoteSubItem></HistoricalNote></Section>
            <Section><Label>2</Label><Text><Repealed>[Repealed, 2020, c. 1, s. 4]</Repealed></Text></Section></Body>
            <Schedule id="RelatedProvs"><BillPiece><RelatedOrNotInForce><Section><Label>9</Label><Text>Old licences continue.</Text></Section></RelatedOrNotInForce></BillPiece></Schedule>
            <Schedule id="NifProvs"><ScheduleFormHeading><TitleText>AMENDMENTS NOT IN FORCE</TitleText></ScheduleFormHeading><BillPiece><RelatedOrNotInForce>
            <Section><Label>7</Label><Text>Section 1 is repealed.</Text></Section></RelatedOrNotInForce></BillPiece></Schedule>
            <RecentAmendments><Amendment><AmendmentCitation>2025, c. 2</AmendmentCitation></Amendment></RecentAmendments></Statute>"#
        ))
    };
    let listing = act(
        "<Text>These are listed:</Text><List><Item><Text>Aster Trading Ltd</Text></Item><Item><Text>Borage Shipping Ltd</Text></Item></List>",
    );
    let expected = ["Section 1 | List | 2025-09-28", "Section 2 | Repealed", "Amendments Not in Force | NotYetInForce"];
    assert_eq!(outline(&listing), expected);
    assert_eq!(rows(&listing), ["Aster Trading Ltd", "Borage Shipping Ltd"]);
    assert_eq!(notes_of(&listing, "1"), ["2025, c. 2, s. 1"]);
    assert!(listing.text().ends_with("7 Section 1 is repealed.") && !listing.text().contains("Old licences"));
    assert_eq!(listing.metadata().collect::<Vec<_>>(), ["Current to: 2025-09-29", "Amended by: 2025, c. 2"]);
    let emptied = act("<Text><Repealed>[Repealed, 2025, c. 2, s. 1]</Repealed></Text>");
    assert_eq!((listing.status, emptied.status), (Status::InForce, Status::Repealed));
}

#[test]
fn germany_has_flat_paragraphs_and_a_state_that_is_metadata_until_it_announces_a_repeal() {
    let act = |kind: &str| {
        let norm = |head: &str, text: &str| {
            format!(
                "<norm><metadaten><jurabk>FährG</jurabk>{head}</metadaten><textdaten><text><Content>{text}</Content></text></textdaten></norm>"
            )
        };
        let state = format!(
            "<standangabe><standtyp>{kind}</standtyp><standkommentar>durch Art. 2 G v. 1.2.2026</standkommentar></standangabe>"
        );
        let norms = [
            norm(&format!("<langue>Fährgesetz</langue>{state}"), ""),
            norm("<enbez>Inhaltsübersicht</enbez>", "<P>§ 5a Buch</P>"),
            norm(
                "<gliederungseinheit><gliederungskennzahl>010</gliederungskennzahl><gliederungsbez>Teil 1</gliederungsbez></gliederungseinheit>",
                "",
            ),
            norm(
                "<enbez>§ 5a</enbez><titel>Buch</titel>",
                "<P>(1) Das Buch nennt <DL><DT>1.</DT><DD><LA>den Weg,</LA></DD><DT>2.</DT><DD><LA>die Zeit.</LA></DD></DL></P><P>(2) Es bleibt an Bord.</P>",
            ),
            norm("<enbez>(XXXX) §§ 6 bis 8</enbez><titel>(weggefallen)</titel>", ""),
            norm("<enbez>Anlage 2</enbez><titel>Gebühren</titel>", "<P>Die Gebühr beträgt 60 Euro.</P>"),
        ];
        xml(format!(r#"<dokumente builddate="20260705213052">{}</dokumente>"#, norms.concat()))
    };
    let amended = act("Stand");
    let expected = [
        "§ 5a | Buch",
        "§ 5a(1)",
        "§ 5a(1)(1)",
        "§ 5a(1)(2)",
        "§ 5a(2)",
        "§§ 6 bis 8 | (weggefallen) | Repealed",
        "Anlage 2 | Gebühren",
    ];
    assert_eq!(outline(&amended), expected);
    assert!(amended.text().starts_with("Fährgesetz\nTeil 1\n§ 5a Buch\n(1) Das Buch nennt\n1. den Weg,"));
    assert!(act("Aufh").text().contains("durch Art. 2 G v. 1.2.2026"));
}

#[test]
fn a_text_with_no_sections_is_cited_by_paragraph_and_a_remark_can_stand_for_one() {
    let body = r#"<division><heading>Duties</heading><paragraph><num>1.</num><content><p>Keep a log.</p></content></paragraph>
        <paragraph><num>2.</num><content><p><remark status="editorial">[repealed by Act 4 of 2021]</remark></p></content></paragraph></division>"#;
    assert_eq!(outline(&akoma_ntoso("", body, "")), ["Paragraph 1", "Paragraph 2 | Repealed"]);
}

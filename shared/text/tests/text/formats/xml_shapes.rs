//! XML in no known dialect: texts that are read by their shape, and data.

use lwd_compare::{Churn, compare};
use lwd_document::{Document, Status, UnitKind};

use super::xml_dialects::{notes_of, outline, rows, text_of, xml};

fn changes(before: &Document, after: &Document) -> usize {
    compare(before, after, &Churn::default()).units.len()
}

#[test]
fn numbers_in_children_give_chapters_articles_levels_and_annexes() {
    let article = |number: u32, state: &str| {
        format!(
            r#"<bepaling status="{state}" stamp="{number}77"><top><woord>Artikel</woord><cijfer>{number}</cijfer><opschrift>Logboek</opschrift></top>
            <deel><teken>1</teken><zin>De eigenaar houdt een logboek bij:</zin><rij><punt><merk>a.</merk><zin>aan boord van het schip.</zin></punt></rij></deel>
            <deel><teken>2</teken><zin>Hij bewaart het <nadruk>twee</nadruk> jaar.</zin></deel>
            <meta-data><gewijzigd>2026-01-0{number}</gewijzigd></meta-data></bepaling>"#
        )
    };
    let act = xml(format!(
        "<wet><groep><top><woord>Hoofdstuk</woord><cijfer>1</cijfer></top>{}{}</groep>
        <aanhangsel><top><woord>Bijlage</woord><cijfer>1</cijfer></top><zin>Het tarief is 60 euro per jaar.</zin></aanhangsel></wet>",
        article(1, "goed"),
        article(2, "vervallen")
    ));
    let first =
        ["Artikel 1 | Logboek", "Artikel 1(1)", "Artikel 1(1)(a)", "Artikel 1(2)", "Artikel 2 | Logboek | Repealed"];
    assert_eq!(outline(&act)[..5], first);
    assert_eq!(outline(&act).last().unwrap(), "Bijlage 1");
    assert_eq!(text_of(&act, "1(2)"), "(2) Hij bewaart het twee jaar.");
    assert_eq!(act.tree().provisions()[0].under.as_deref(), Some("Hoofdstuk 1"));
    assert!(!act.text().contains("2026") && !act.text().contains("77"));
}

#[test]
fn numbers_in_attributes_open_their_text_and_a_header_is_metadata() {
    let rules = xml(
        r#"<rules><issue><office>Ferry Board</office><day>2026-01-01</day></issue><toc><line>§ 12.1 Scope.</line></toc>
        <unit><subject>§ 12.1 Scope.</subject><point mark="(a)" key="12-1-a"><content>This part applies to ferries.</content>
          <point mark="(1)"><content>It applies at night too.</content></point></point><history>Amended in 2024.</history></unit>
        <unit><subject>§ 12.2 Logs.</subject><point mark="(a)"><content>An owner must keep a log.</content></point></unit>
        <guide><title>Supplement I to Part 12—Comments</title><topic><title>Section 12.1—Scope</title>
          <remark mark="1."><content>A raft is not a ferry.</content></remark></topic></guide></rules>"#,
    );
    let expected = [
        "§ 12.1 | Scope",
        "§ 12.1(a)",
        "§ 12.1(a)(1)",
        "§ 12.2 | Logs",
        "§ 12.2(a)",
        "Supplement I | Comments",
        "Supplement I(1)",
    ];
    assert_eq!(outline(&rules), expected);
    assert!(rules.text().starts_with("§ 12.1 Scope.\n(a) This part applies to ferries.\n(1) It applies at night too."));
    assert_eq!(notes_of(&rules, "12.1"), ["Amended in 2024."]);
    assert_eq!(rules.metadata().collect::<Vec<_>>(), ["office: Ferry Board", "day: 2026-01-01"]);
}

#[test]
fn bare_numbers_need_a_sequence_and_numerals_can_be_ideographs() {
    let bare = xml(
        r#"<code><clause n="1" title="Scope" in-force-from="2026-03-01">These terms apply to every crossing.</clause>
        <clause n="2" title="Fares" status="prospective">A fare is paid before boarding.</clause></code>"#,
    );
    assert_eq!(outline(&bare), ["Clause 1 | Scope | 2026-03-01", "Clause 2 | Fares | NotYetInForce"]);
    let japanese =
        xml("<法><条文><見出>（目的）</見出><番号>第一条</番号><文>この法律は、渡船について定める。</文></条文>
        <条文><見出>（日誌）</見出><番号>第二条</番号><文>所有者は、日誌を備えなければならない。</文></条文></法>");
    assert_eq!(outline(&japanese), ["第一条 | （目的）", "第二条 | （日誌）"]);
}

#[test]
fn numbers_that_are_only_in_the_text_are_found_there() {
    let block = |number: u32| {
        format!(
            r#"<bloque id="a{number}" titulo="Artículo {number}"><version fecha="20200101"><p class="a">Artículo {number}. Diario.</p>
            <p class="b">1. El titular llevará un diario.</p><p class="b">2. Lo conservará a bordo.</p></version></bloque>"#
        )
    };
    let act = xml(format!("<texto>{}{}</texto>", block(1), block(2)));
    assert_eq!(act.count(UnitKind::Provision), 2);
    assert_eq!(text_of(&act, "2(2)"), "2. Lo conservará a bordo.");
}

#[test]
fn a_file_of_one_provision_takes_its_number_from_its_header_and_shows_its_status() {
    let article = |id: u32, state: &str| {
        xml(format!(
            "<ARTICLE><META><ID>{id}</ID><NUM>L12-3</NUM><ETAT>{state}</ETAT></META>
            <TEXTE><p>Le propriétaire tient un journal de bord.</p></TEXTE></ARTICLE>"
        ))
    };
    assert_eq!(outline(&article(1, "VIGUEUR")), ["Article L12-3"]);
    assert_eq!(changes(&article(1, "VIGUEUR"), &article(2, "VIGUEUR")), 0);
    assert_eq!(changes(&article(1, "VIGUEUR"), &article(1, "ABROGE")), 1);
    assert_eq!(article(1, "VIGUEUR").status, Status::InForce);
}

fn person(id: u32, name: &str, aliases: &[(&str, &str)]) -> String {
    let alias =
        |(quality, name): &(&str, &str)| format!("<alias><quality>{quality}</quality><name>{name}</name></alias>");
    let aliases: String = aliases.iter().map(alias).collect();
    format!(
        "<person><no>{id}</no><name>{name}</name>{aliases}<reason>{name} has held assets for a listed person.</reason></person>"
    )
}

fn register(day: &str, people: &[String]) -> Document {
    xml(format!(
        r#"<list generated="{day}T02:00:00Z"><info><Publish_Date>{day}</Publish_Date><Record_Count>{}</Record_Count></info>
        <persons>{}</persons><vessels><vessel imo="900" name="Clover"/></vessels></list>"#,
        people.len(),
        people.concat()
    ))
}

#[test]
fn a_register_is_a_row_for_each_record_in_whatever_order() {
    let (ada, bo) = (person(1, "Ada Aster", &[("low", "Ace"), ("good", "Addy")]), person(2, "Bo Borage", &[]));
    let before = register("2026-01-05", &[ada, bo.clone()]);
    let expected = [
        "no: 1 | name: Ada Aster | alias › quality: good; low | alias › name: Addy; Ace | reason: Ada Aster has held assets for a listed person.",
        "no: 2 | name: Bo Borage | reason: Bo Borage has held assets for a listed person.",
        "imo: 900 | name: Clover",
    ];
    assert_eq!(rows(&before), expected);
    let names: Vec<_> = before.registers.iter().map(|register| register.name.as_deref().unwrap()).collect();
    assert_eq!(names, ["person", "vessel"]);
    assert_eq!(before.metadata().count(), 3);
    let shuffled = [bo.clone(), person(1, "Ada Aster", &[("good", "Addy"), ("low", "Ace")])];
    assert_eq!(changes(&before, &register("2026-02-09", &shuffled)), 0);
    let swapped = [person(1, "Ada Aster", &[("good", "Ace"), ("low", "Addy")]), bo.clone()];
    assert_eq!(changes(&before, &register("2026-02-09", &swapped)), 1);
    assert_eq!(rows(&register("2026-02-09", &[bo])), expected[1..]);
}

#[test]
fn records_in_groups_carry_their_groups_values() {
    let banks = |country: &str| {
        let banks: String =
            (0..8).map(|at| format!("<bank><code>{country}{at}</code><city>Port {at}</city></bank>")).collect();
        format!(r#"<country name="{country}" count="8">{banks}</country>"#)
    };
    let all = rows(&xml(format!("<licences>{}{}</licences>", banks("MT"), banks("CY"))));
    assert_eq!((all.len(), all[8].as_str()), (16, "code: CY0 | city: Port 0 | country › name: CY"));
}

#[test]
fn values_outside_records_stay_text_unless_they_date_the_file() {
    let fees = xml(r#"<tariff validFrom="2026-05-01"><lastUpdated>2026-04-02</lastUpdated><surcharge>5%</surcharge>
        <fee service="Survey">60</fee><fee service="Permit">80</fee></tariff>"#);
    assert_eq!(
        fees.text(),
        "validFrom: 2026-05-01\nsurcharge: 5%\nservice: Survey | fee: 60\nservice: Permit | fee: 80"
    );
    let settings = xml(r#"<settings currency="EUR"><visa><fee>60</fee><date>2026-05-01</date></visa></settings>"#);
    assert_eq!(settings.text(), "currency: EUR\nvisa › fee: 60\nvisa › date: 2026-05-01");
}

#[test]
fn a_primary_name_is_kept_apart_and_bare_names_are_rows() {
    let names = r#"<name kind="alias">Ace</name><name kind="primary">Ada Aster</name>"#;
    let listed = xml(format!("<targets><target><id>7</id>{names}</target></targets>"));
    let expected = "id: 7 | name › kind: primary | name: Ada Aster | name (other) › kind: alias | name (other): Ace";
    assert_eq!(rows(&listed), [expected]);
    let firms = xml("<barred><firm>Aster Trading Ltd</firm><firm>Borage Shipping Ltd</firm></barred>");
    let titles: Vec<_> = firms.tree().rows().map(|row| row.title).collect();
    assert_eq!(titles, ["Aster Trading Ltd", "Borage Shipping Ltd"]);
}

#[test]
fn a_number_that_is_printed_twice_is_read_once_and_quoted_sections_are_text() {
    let act = xml(
        "<act><sect><number>1.</number><title>Fees</title><p><b>1.</b>—(1) the fee is <euro/>60 for each crossing.</p></sect>
        <sect><number>2.</number><title>Charts</title><p>The following section is added:</p>
        <quoted-block><sect><number>9.</number><p>An owner must keep a chart.</p></sect></quoted-block></sect></act>",
    );
    assert_eq!(outline(&act), ["Section 1 | Fees", "Section 1(1)", "Section 2 | Charts"]);
    assert_eq!(text_of(&act, "1(1)"), "(1) the fee is €60 for each crossing.");
}

#[test]
fn only_the_days_of_the_file_are_set_aside() {
    let act = xml(r#"<act as-at="2026-04-05"><front><p>An Act to regulate ferries.</p>
        <consolidatedOn>2026-04-06</consolidatedOn><commences>2026-05-01</commences></front>
        <section><no>§ 1</no><p>Ferries built after <buildDate>1 May 2020</buildDate> need a log.</p></section></act>"#);
    assert_eq!(act.metadata().collect::<Vec<_>>(), ["as-at: 2026-04-05", "consolidatedOn: 2026-04-06"]);
    assert_eq!(act.text(), "An Act to regulate ferries.\n2026-05-01\n§ 1\nFerries built after 1 May 2020 need a log.");
    let duties =
        xml(r#"<duties><exportDuty>5%</exportDuty><good code="1" rate="2%"/><good code="2" rate="3%"/></duties>"#);
    assert!(duties.text().starts_with("exportDuty: 5%"));
}

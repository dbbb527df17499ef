//! A new sentence outside the main text is reported in any language, unless it is a menu's or a teaser's.

use lwd_compare::side_by_side;

use crate::pages::*;

const SENTENCES: [&str; 6] = [
    "Hakemukset jätetään vain verkossa.",
    "Başvurular yalnızca randevuyla alınır.",
    "Οι αιτήσεις γίνονται δεκτές μόνο ηλεκτρονικά.",
    "窓口は予約制になりました。",
    "आवेदन केवल ऑनलाइन लिए जाएंगे।",
    "สำนักงานรับคำขอทางออนไลน์เท่านั้นตั้งแต่นี้เป็นต้นไป",
];

fn reported(template: &str, before: &str, after: &str) -> Vec<String> {
    let [old, new] = versions(template, before, after);
    diff(&old, &new).changes.into_iter().filter_map(|change| change.after).collect()
}

fn column(items: &[&str]) -> String {
    let items: String =
        items.iter().map(|title| format!(r#"<li><a href="/{}">{title}</a></li>"#, title.len())).collect();
    format!("<aside><h2>Ajankohtaista</h2><ul>{items}</ul></aside>")
}

#[test]
fn a_new_sentence_counts_in_a_banner_a_footer_or_a_side_column() {
    for place in [
        framed("<div>{}</div>", "", ""),
        framed(r#"<div><a href="/n">{}</a></div>"#, "", ""),
        framed("<header><p>{}</p></header>", "", ""),
        framed("", "", "<aside><p>{}</p></aside>"),
        framed(
            "",
            "",
            r#"<aside><ul><li><a href="/a">A long title of some other page on this site</a></ul><p>{}</p></aside>"#,
        ),
        framed("", "", r#"<footer><a href="/a">About</a><p>{}</p><p>© 2026 Permits</p></footer>"#),
    ] {
        for sentence in SENTENCES {
            assert_eq!(reported(&place, "", sentence), [sentence], "{place}");
            assert_eq!(reported(&place, sentence, ""), [""; 0], "{place}");
        }
    }
    let banner = "Toimisto on suljettu toistaiseksi";
    assert_eq!(reported(&framed("<div>{}</div>", "", ""), "", banner), [banner]);
    let [old, new] = versions(&framed("", "", "<footer>{}</footer>"), "", SENTENCES[0]).map(|it| document(&it));
    let rows: Vec<_> = side_by_side(&old, &new).into_iter().filter(|row| row.changed).collect();
    assert_eq!((rows.len(), rows[0].after[0].text.as_str()), (1, SENTENCES[0]));
}

#[test]
fn a_figure_in_a_footer_counts_unless_it_is_a_stamp_or_a_count() {
    let footer = |line: &str| framed("", "", &format!("<footer><p>{line}</p></footer>"));
    assert_eq!(reported(&footer("Valitusaika on {} arkipäivää."), "30", "14"), ["Valitusaika on 14 arkipäivää."]);
    for term in ["Valitusaika on {} arkipäivää.", "Hakemus maksaa 4{} EUR."] {
        assert_eq!(reported(&footer(term), "14", "30"), [term.replace("{}", "30")]);
    }
    for stamp in [
        "Sivu luotiin kello 09:{}:07.",
        "Sivu luotiin 0,0{} sekunnissa.",
        "Palvelun versio on a{}f3.",
        "Meillä on jo {},000+ käyttäjää.",
        "This page was last updated on {} May 2027.",
        "Kävijöitä tänään {}",
        "You are visitor {}.",
        "Sivulla on käynyt 45{} kävijää.",
    ] {
        assert_noise(&footer(stamp), "12", "17");
    }
    assert_noise(&framed("<div>{}</div>", "", ""), "", "Dernière mise à jour le 4 mai 2027");
}

#[test]
fn news_in_a_side_column_counts_and_menus_and_teasers_do_not() {
    let [first, second, third, new] = [
        "Uusi laki ulkomaalaisten työluvista tulee voimaan",
        "Virasto avaa uuden palvelupisteen Oulun keskustaan",
        "Hakemusten käsittely on nopeutunut selvästi kesän aikana",
        "Opiskelijan oleskeluluvan ehdot muuttuvat ensi keväänä",
    ];
    let beside = framed("", "", "{}");
    let before = column(&[first, second, third]);
    assert_eq!(reported(&beside, &before, &column(&[new, first, second])), [new]);
    let dated = format!(r#"<aside><ul><li><time>3.5.2027</time><h3><a href="/n">{new}</a></h3></li></ul></aside>"#);
    assert_eq!(reported(&beside, &before, &dated), [new]);

    assert_noise(&beside, &before, &column(&[third, first, second]));
    assert_noise(&beside, &before, &column(&[first, new, third]));
    assert_noise(&beside, &column(&["Luvat", "Maksut"]), &column(&["Yhteystiedot", "Luvat", "Maksut"]));
    assert_noise(&beside, "", &format!("<nav><p>{}</p>{before}</nav>", SENTENCES[0]));
    let teaser = format!(r#"<aside><div><h3><a href="/n">{new}</a></h3><p>{}</p></div></aside>"#, SENTENCES[0]);
    assert_noise(&beside, "", &teaser);
    assert_noise(
        &framed("", "", "<footer><p>{}</p></footer>"),
        "Sisäministeriö",
        "Sisäministeriö ja sen neljä virastoa",
    );
    let once = format!("<footer><p>{}</p></footer>", SENTENCES[0]);
    assert_noise(&beside, &once, &format!("<aside><p>{}</p></aside>{once}", SENTENCES[0]));
}

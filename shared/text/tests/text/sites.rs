//! How real sites are built, how they churn, and where they put what matters.

use lwd_document::UnreadableKind;
use lwd_readers::ReadOptions;

use crate::pages::*;

const TEASER: &str = r#"<div><h3><a href="/n">Minister opens a new border post in the north</a></h3>
    <p>The minister went north on Monday, and met officials to talk about the new post and who will staff it.</p></div>"#;

/// A page with no landmarks, and markup above and below its text.
fn plain(above: &str, below: &str) -> String {
    html(&format!("{above}{INTRO}{below}"))
}

#[test]
fn a_label_and_a_value_that_only_a_style_parts_are_two_words() {
    let joined = "<p><span>Updated</span><span>January 10, 2027</span></p><p><b>Fee due</b><time>1 May</time></p>";
    assert_eq!(lines(joined), ["Updated January 10, 2027", "Fee due 1 May"]);
    assert_eq!(lines("<p><span>i</span><span>Phone</span> <b>1</b><b>2</b></p>"), ["iPhone 12"]);
    assert_noise(&page("<p>{}</p>"), "<span>Share</span><span>Point</span><span>365</span>", "SharePoint365");
}

#[test]
fn raised_numbers_and_icons_carry_meaning() {
    let sentence = page("<p>The limit is {} a day.</p>");
    assert_change(&sentence, "10<sup>-2</sup>", "10-2");
    assert_change(&sentence, "5<sub>1</sub>", "51");
    let cell = page("<table><tr><th>Permit<th>Work<tr><td>Study<td>{}</table>");
    assert_change(&cell, r#"<i class="fa fa-check"></i>"#, r#"<i class="fa fa-times"></i>"#);
    assert_change(
        &cell,
        r#"<span class="material-icons">check</span>"#,
        r#"<span class="material-icons">close</span>"#,
    );
    assert_noise(&cell, r#"<i class="fa fa-check"></i>"#, r#"<i class="bi bi-check-lg"></i>"#);
}

#[test]
fn swapped_values_are_a_change_and_sorted_entries_are_not() {
    let terms = page("<dl>{}</dl>");
    let before = "<dt>Fiji<dd>Green list<dt>Chad<dd>Red list<dt>Peru<dd>Red list";
    assert_change(&terms, before, "<dt>Fiji<dd>Red list<dt>Chad<dd>Green list<dt>Peru<dd>Red list");
    assert_noise(&terms, before, "<dt>Chad<dd>Red list<dt>Fiji<dd>Green list<dt>Peru<dd>Red list");
    let (nested, before) = (page("<ul>{}</ul>"), "<li>Cabin<ul><li>Knives<li>Pens</ul><li>Hold<ul><li>Guns</ul>");
    let moved = assert_change(&nested, before, "<li>Cabin<ul><li>Pens</ul><li>Hold<ul><li>Guns<li>Knives</ul>");
    assert_eq!(moved.changes[0].after.as_deref(), Some("Hold › Knives"));
    assert_noise(&nested, before, "<li>Hold<ul><li>Guns</ul><li>Cabin<ul><li>Pens<li>Knives</ul>");
}

#[test]
fn deadlines_and_small_print_count_around_the_content() {
    for (below, before, after) in [
        ("<aside><dl><dt>Closing date<dd>{} 2027</dl></aside>", "1 May", "9 June"),
        ("<aside><dl><dt>Status<dd>{}</dl></aside>", "In force", "Repealed"),
        ("<aside><p>Citizens of {} can apply online.</p></aside>", "Chad and Peru", "Chad"),
        ("<aside><p>Termin składania wniosków: {} 2027</p></aside>", "1 maja", "9 czerwca"),
        ("<aside><p>申請の締切は{}です。</p></aside>", "5月1日", "6月9日"),
        ("<footer><p>These terms are governed by the laws of {}.</p></footer>", "Ireland", "Malta"),
        ("<div role=dialog><p>Disputes go to arbitration in {}.</p></div>", "London", "Paris"),
        ("<div role=alert><p>Employers must sign up by {} 2027.</p></div>", "1 May", "9 June"),
        ("<div><p><sup>1</sup> Not for {}.</p></div>", "children", "students"),
        ("<noscript><p>The surcharge is {} EUR.</p></noscript>", "5", "9"),
    ] {
        assert_change(&framed("", "", below), before, after);
    }
    let banner = r#"<div><a href="/n">Applications are suspended until further notice.</a></div>"#;
    assert_change(&framed("{}", "", ""), "", banner);
}

#[test]
fn sections_named_like_widgets_are_text() {
    for section in [
        r#"<div id="share"><h2>Who sees your data</h2><p>We share it with {}.</p><button>More</button></div>"#,
        r#"<div class="ads"><h2>Advertising</h2><p>We sell your data to {}.</p></div>"#,
        r#"<div><h2>Cookies</h2><p>Our cookies are read by {}.</p><button>Accept cookies</button></div>"#,
        r#"<div class="social-security"><h3><a href="/p">Pensions</a></h3><p>They are taxed by {}.</p></div>"#,
    ] {
        assert_change(&page(section), "nobody", "brokers");
    }
}

#[test]
fn a_short_text_is_read_beside_a_long_column_of_teasers() {
    let columns = format!("<div><h2>Photos</h2><p>Bring {{}}.</p></div><div>{}</div>", TEASER.repeat(3));
    assert_change(&html(&columns), "two", "three");
}

#[test]
fn the_days_date_is_noise_only_above_the_title_and_on_its_own() {
    let (monday, tuesday) = ("Monday, 21 December 2026", "Tuesday, 22 December 2026");
    assert_noise(&plain("<div>{}</div>", ""), monday, tuesday);
    assert_noise(&plain("<div>{}</div>", ""), "14:02:11", "09:15:40");
    assert_change(&plain("<div>{}: consulate shut</div>", ""), monday, tuesday);
    assert_change(&plain("<div>Last updated {}</div>", ""), monday, tuesday);
    assert_change(&plain("", "<h2>Hearing</h2><p>{}</p>"), monday, tuesday);
}

#[test]
fn widgets_that_come_and_go_are_noise() {
    for widget in [
        r#"<h2>Related articles</h2><ul><li><a href="/n">A new border post</a></ul>"#,
        r#"<div><h2>Leggi anche</h2><ul><li><a href="/n">Un nuovo valico</a></ul></div>"#,
        &format!(r#"<div class="relatedposts">{TEASER}</div>"#),
        r#"<div class="weather-box">Oslo 3°C</div>"#,
        r#"<ol class="comment-list"><li>Does anybody know about Peru?</ol>"#,
        r#"<div class="notice"><p>Take our short survey.</p><a href="/s">Start</a></div>"#,
        r#"<div><label>Phone</label><input><p>Leave this field blank.</p></div>"#,
        r##"<p><a href="#top">Back to top</a></p>"##,
    ] {
        assert_noise(&page("{}"), "", widget);
    }
    for (text, button) in [("Ta strona używa plików cookie.", "Zgadzam się"), ("本网站使用Cookie。", "我知道了")]
    {
        assert_noise(&plain("", "{}"), "", &format!("<div><p>{text}</p><button>{button}</button></div>"));
    }
    let link = page(r#"<p>See <a href="/act">the Act{}</a>.</p>"#);
    assert_noise(&link, "", r#"<span class="sr-only"> (opens in a new tab)</span>"#);
}

#[test]
fn stamps_are_noise_and_their_lookalikes_are_not() {
    let line = |text: &str| page(&format!("<p>{text}</p>"));
    for stamp in [
        "Visualizzazioni: {}",
        "{} keer bekeken",
        "{} godzin temu",
        "来源：办公厅 阅读：{}",
        "Post Views: {}",
        "Page 1 of {}",
        "Cite as: Work permit (last visited Dec. {}, 2026).",
        "Comments close on 5 May 2027 ({} days left)",
        "Your IP address: 203.0.113.{}",
        "What is {} + 4?",
    ] {
        assert_noise(&line(stamp), "12", "17");
    }
    for rule in ["{} days left", "Updated closing time {}:00", "访问：{} 天"] {
        assert_change(&line(rule), "12", "17");
    }
}

#[test]
fn a_stand_in_is_known_within_the_sites_own_frame() {
    let kind = |body: &str| try_read(html(body), &ReadOptions::default()).err().map(|error| error.kind);
    let footer =
        "<footer><p>Calls cost 0.10 EUR a minute.</p><p>You must be 18 or over.</p></footer><script src=a.js></script>";
    for title in ["Page not found", "Strona nie istnieje", "Deze pagina bestaat niet", "الصفحة غير موجودة"]
    {
        let framed = format!("{MENU}<main><h1>{title}</h1></main>{footer}");
        let columns = format!("<div><h2>{title}</h2></div><div>{}</div>", TEASER.repeat(3));
        assert_eq!([kind(&framed), kind(&columns)], [Some(UnreadableKind::NotFound); 2], "{title}");
    }
    assert_eq!(kind(&format!("{MENU}<main><div id=app></div></main>{footer}")), Some(UnreadableKind::Shell));
}

//! Which parts of a page count, wherever and however a site builds them.

use crate::pages::*;

#[test]
fn rules_count_wherever_they_stand() {
    let places = [
        framed(r#"<div role="alert">{}</div>"#, "", ""),
        framed(r#"<div class="site-banner"><p>{}</p></div>"#, "", ""),
        framed("<header><p>{}</p></header>", "", ""),
        framed("", "<aside>{}</aside>", ""),
        framed("", "<footer>{}</footer>", ""),
        framed("", r#"<div class="modal" role="dialog" hidden>{}</div>"#, ""),
        framed("", r#"<div class="card-footer"><a href="/a">Apply</a> {}</div>"#, ""),
        framed("", "", "<aside><h2>Key facts</h2><p>{}</p></aside>"),
        framed("", "", r#"<footer><p>{}</p><a href="/privacy">Privacy</a></footer>"#),
        html(&format!("<header>{INTRO}<p>{{}}</p>")),
        html(&format!(r#"<div class="layout sidebar-left">{INTRO}<p>{{}}</p></div>"#)),
        html(&format!("{MENU}<main><p>Permits</p></main><div>{INTRO}<p>{{}}</p></div>")),
        html(&format!("<form><div>{INTRO}</div><div>{{}}</div></form>")),
    ];
    for place in &places {
        assert_change(place, "The fee is 60 EUR.", "The fee is 80 EUR.");
        assert_change(place, "", "Applications are suspended.");
        assert_change(place, "Children must attend.", "Children need not attend.");
    }
}

#[test]
fn wording_counts_in_content_that_is_named_like_furniture() {
    let sections = [
        r#"<section id="cookies"><h2>Cookies</h2><p>We keep cookies for {}.</p></section>"#,
        r#"<div class="cookie-policy"><p>You can accept cookies for {}.</p><button>Cookie settings</button></div>"#,
        r#"<section id="social-media"><h2>Social media</h2><p>We look at <a href="/posts">your public posts</a> for {}.</p></section>"#,
        r#"<div id="cookie-consent"><p>You <a href="/c">choose</a> to accept our cookies for {}.</p></div>"#,
        r#"<div id="navigation"><h2>Navigation</h2><p>Ships keep to the channel for {}.</p></div>"#,
        r#"<div id="row-7ad3-nav" class="x9Ad2"><p>Open for {}.</p></div><div id="c41ad07"><a href="/a">For {}</a></div>"#,
        r#"<div><p>On this page</p><p><a href="/a">Fees</a></p><p>We keep your letter for {} after we decide.</p></div>"#,
        r#"<h2 class="section-header">For {}</h2>"#,
        r#"<div class="accordion-header"><button aria-expanded="false">For {}</button></div>"#,
        r#"<h2>Guidance</h2><ul><li><a href="/a">Pilots</a></li><li><a href="/b">Crews for {}</a></li></ul>"#,
        r#"<div><h2>Related legislation</h2><ul><li><a href="/a">An Act for {}</a></li></ul></div>"#,
    ];
    for section in sections {
        assert_change(&page(section), "some time", "ever");
    }
    assert_change(&framed(r#"<div class="alert"><p>Our Lyon office is {}.</p></div>"#, "", ""), "open", "shut");
    assert_change(&framed("", "", "<footer><p>* Pilots {} a second form.</p></footer>"), "send", "keep");
}

#[test]
fn a_list_of_publications_is_content() {
    let items = (1..9)
        .map(|number| format!(r#"<li><a href="/c/{number}">Circular {number} on the safekeeping of client money</a>"#));
    let list = format!("<ul>{{}}{}</ul>", items.collect::<String>());
    for template in [
        html(&format!("{MENU}<main><h1>Circulars</h1>{list}</main>")),
        html(&format!("<div><h1>Circulars</h1></div><div>{list}</div>")),
    ] {
        assert_change(&template, "", r#"<li><a href="/c/9">Outsourcing</a>"#);
    }
}

#[test]
fn furniture_is_cosmetic_and_listed() {
    let links = r#"<a href="/a">About</a> <a href="/b">{}</a>"#;
    let bare = |above: &str, below: &str| html(&format!("{above}<div>{INTRO}</div>{below}"));
    let places = [
        framed("", &format!(r#"<div class="breadcrumbs">{links}</div>"#), ""),
        framed("", &format!(r#"<section><h2>Related articles</h2>{links}</section>"#), ""),
        framed("", &format!(r#"<div class="shareBar">{links}</div>"#), ""),
        framed("", &format!("<div><div>{links}</div><div>© Permits</div></div>"), ""),
        framed("", "<select><option>English<option>{}</select>", ""),
        framed("", "<div><button>{}</button></div>", ""),
        framed(r#"<div class="top">New: {} <a href="/new">Read more</a></div>"#, "", ""),
        framed("", "", "<div><p>We and {} use cookies to measure visits.</p><button>Accept</button></div>"),
        framed("", "", r#"<div id="cookie-banner">Cookies must be stored for 30 days by {}.</div>"#),
        framed("", "", &format!("<aside>{links}</aside>")),
        framed("", "", r#"<aside><h3><a href="/n">New rules</a></h3><p>Firms must tell {} by 1 May.</p></aside>"#),
        framed("", "", r#"<footer><a href="/fees">Fees</a> <a href="/a">About</a> {} 24</footer>"#),
        framed("", r#"<div><div>{}</div><input role="combobox"></div>"#, ""),
        html(&format!("<div>{links}</div>{INTRO}")),
        bare(&format!("<div>{links}</div>"), ""),
        bare("", &format!("<div><div>Company</div><div>{links}</div></div>")),
    ];
    for place in &places {
        assert_eq!(assert_noise(place, "Jobs", "Press").cosmetic.len(), 1, "{place}");
    }
}

#[test]
fn a_footer_that_stamps_itself_is_cosmetic() {
    let stamps = [
        ("© 2026 Permits Office", "© 2027 The Permits Office. All rights reserved."),
        ("Build 4.2.1-a81f", "Build 4.3.0-77bc"),
        ("Generated at 2026-12-21 10:01:07 UTC", "Generated at 2026-12-22 09:12:44 UTC"),
        ("", "Copyright 2027 Permits Office"),
    ];
    for (before, after) in stamps {
        let unmarked = html(&format!("{INTRO}<p>{{}}</p>"));
        for template in
            [framed("", "", "<footer>{}</footer>"), framed("", "", "<div>{}</div>"), page("<p>{}</p>"), unmarked]
        {
            let cosmetic = assert_noise(&template, before, after).cosmetic;
            assert_eq!(cosmetic.last().unwrap().after.as_deref(), Some(after));
        }
    }
}

#[test]
fn text_that_is_only_classed_differently_has_not_changed() {
    let links = r#"<ul><li><a href="/a">Pilots</a><li><a href="/b">Crews</a></ul>"#;
    assert_noise(&page("{}"), &format!("<div>{links}</div>"), &format!("<nav>{links}</nav>"));
    // The same word in the menu of both versions does not excuse its going from the text.
    assert_change(&framed("<nav><p>Pilots</p></nav>", "<ul><li>Crews</li>{}</ul>", ""), "<li>Pilots</li>", "");
}

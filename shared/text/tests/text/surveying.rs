//! What a page's markup says of what a visitor would see beyond it.

use lwd_document::Input;
use lwd_readers::{PagePart, ReadOptions, Survey, pack_page, read, survey};

const URL: &str = "https://example.org/visas/fees";
const PROSE: &str = "<p>You pay when you apply, and the money is not returned if we refuse your application.</p>";

fn input(html: &str) -> Input<'_> {
    Input { bytes: html.as_bytes(), content_type: Some("text/html"), url: Some(URL) }
}

fn page(head: &str, main: &str, paragraphs: usize) -> String {
    let prose = PROSE.repeat(paragraphs);
    format!("<!doctype html><head>{head}</head><body><main><h1>Visa fees</h1>{prose}{main}</main></body>")
}

fn surveyed(html: &str) -> Survey {
    survey(&input(html), None, &ReadOptions::default()).unwrap()
}

#[test]
fn only_a_page_that_sends_every_visitor_on_is_followed() {
    let refresh = |content: &str| format!("<meta http-equiv=refresh content=\"{content}\">");
    let script = |code: &str| format!("<script>{code}</script>");
    // Whether a stub is followed, and whether a full page is.
    for (head, stub, full) in [
        (refresh("0;url=new"), true, true),
        (refresh("1 , URL = 'new'"), true, true),
        (refresh("0; new"), true, true),
        (refresh("15; url=new"), true, false),
        (refresh("900; url=new"), false, false),
        (refresh("5"), false, false),
        (refresh("0; url=fees#top"), false, false),
        (refresh("20; url=?t=1"), false, false),
        (refresh("0; url=javascript:go()"), false, false),
        (format!("<noscript>{}</noscript>", refresh("0;url=new")), false, false),
        (format!("<!-- {}{} -->", refresh("0;url=new"), script("location='new'")), false, false),
        (script("location = 'new'"), true, true),
        (script("<!--\n// Moved\nwindow.location.href = \"https://example.org/visas/new\";\n//-->"), true, true),
        (script("setTimeout(function () { top.location.replace('new'); }, 10000);"), true, false),
        (script("setTimeout(() => location.assign('new'), 1200000)"), false, false),
        (script("if (screen.width < 600) location = 'new'"), false, false),
        (script("function leave() { location.href = 'new' }"), false, false),
        (script("location = 'new' + location.search"), false, false),
    ] {
        for (paragraphs, follows) in [(1, stub), (20, full)] {
            let target = surveyed(&page(&head, "", paragraphs)).moves_to.map(String::from);
            assert_eq!(target.as_deref(), follows.then_some("https://example.org/visas/new"), "{head} {paragraphs}");
        }
    }
    assert_eq!(surveyed(&page(&script("location = base + '/new'"), "", 1)).waiting, 1);
}

#[test]
fn frames_of_content_are_found_and_advertisements_maps_and_players_are_not() {
    for (frame, path) in [
        ("<iframe src=table></iframe>", Some("/visas/table")),
        ("<iframe src=about:blank data-src=/table></iframe>", Some("/table")),
        ("<iframe src=https://data.example.com/embed/7 allowfullscreen></iframe>", Some("/embed/7")),
        ("<object data=/maps/zones.pdf><embed src=/copy.pdf></object>", Some("/maps/zones.pdf")),
        ("<iframe src='/pdfjs/viewer.html?file=/order.pdf'></iframe>", Some("/order.pdf")),
        ("<iframe src=https://www.youtube.com/embed/x></iframe>", None),
        ("<iframe src=https://films.example.com/7 allow='autoplay; fullscreen'></iframe>", None),
        ("<iframe src=https://www.google.com/maps/embed?pb=1></iframe>", None),
        ("<iframe src=/slot width=300 height=250></iframe>", None),
        ("<div class=advert><iframe src=/slot></iframe></div>", None),
        ("<iframe src=/pixel style='display: none'></iframe>", None),
        ("<noscript><iframe src=/tags></iframe></noscript>", None),
        ("<nav><iframe src=/menu></iframe></nav>", None),
        ("<object data=/seal.svg></object>", None),
        ("<iframe src=fees></iframe>", None),
    ] {
        let frames = surveyed(&page("", frame, 2)).frames;
        assert_eq!(frames.iter().map(|url| url.path()).collect::<Vec<_>>(), Vec::from_iter(path), "{frame}");
    }
    let html = page("", "<iframe id=a src=/a></iframe><iframe id=b src=/b></iframe>", 2);
    let only_b = [
        ReadOptions { remove: vec!["#a".into()], ..ReadOptions::default() },
        ReadOptions { select: vec!["#b".into()], ..ReadOptions::default() },
    ];
    for options in only_b {
        let frames = survey(&input(&html), None, &options).unwrap().frames;
        assert!(frames.len() == 1 && frames[0].path() == "/b", "{frames:?}");
    }
}

#[test]
fn a_region_waits_if_the_page_has_scripts_and_the_region_is_in_its_content() {
    for (region, waits) in [
        ("<div id=fee>Loading…</div>", true),
        ("<div id=fee><p>Ielādē datus...</p></div>", true),
        ("<div id=fee></div>", true),
        ("<p>The fee is <span id=fee></span>.</p>", true),
        ("<p>The fee is {{ fee }}.</p>", true),
        ("<table><thead><tr><th>Fee</th></tr></thead><tbody></tbody></table>", true),
        ("<fee-table></fee-table>", true),
        ("<div class=spinner></div>", true),
        ("<p id=fee>Odota</p><script>document.getElementById('fee').textContent = fee</script>", true),
        ("<p id=fee>The fee is 60 EUR.</p>", false),
        ("<div class=clear></div><h2><span id=anchor></span>Refunds</h2>", false),
        ("<div id=seal><img src=seal.png></div>", false),
        ("<div id=share-buttons></div><div id=map></div><nav><div id=menu></div></nav>", false),
        ("<p><a id=more href=more>Read more…</a></p>", false),
    ] {
        assert_eq!(surveyed(&page("<script src=app.js></script>", region, 2)).waiting > 0, waits, "{region}");
    }
    assert_eq!(surveyed(&page("", "<div id=fee>Loading…</div>", 2)).waiting, 0);
}

#[test]
fn a_packed_frame_is_read_in_its_place_in_its_own_encoding_with_its_own_links() {
    let outer =
        page("", "<iframe src=/a></iframe><iframe srcdoc='<p>Cash only.</p>'></iframe><p>Keep the receipt.</p>", 1);
    let bytes = b"<html><title>T</title><main><p>Geb\xfchr: 60 EUR, see <a href=rules>the rules</a>.</p></main></html>";
    let (content_type, url) = (Some("text/html; charset=iso-8859-1"), Some("https://example.com/b/c"));
    let frame = PagePart { asked: "https://example.org/a", served: Input { bytes, content_type, url } };
    let (file, content_type) = pack_page(&[PagePart { asked: URL, served: input(&outer) }, frame]);
    let packed = Input { bytes: &file, content_type: Some(&content_type), url: Some(URL) };
    let document = read(&packed, &ReadOptions::default()).unwrap();
    let text = document.text();
    assert!(text.ends_with("Gebühr: 60 EUR, see the rules.\nCash only.\nKeep the receipt."), "{text}");
    assert_eq!(document.links[0].url, "https://example.com/b/rules");
}

//! RSS, Atom, JSON Feed and sitemaps.

use lwd_document::{Document, Format};

use super::open;

const URL: &str = "https://gazette.example/feed";

/// Each entry's id, title, url, date and text.
fn entries(feed: &Document) -> Vec<[String; 5]> {
    let all = feed.units.iter().zip(feed.tree().entries().collect::<Vec<_>>());
    all.map(|(unit, it)| {
        [unit.id.clone(), Some(it.title), it.url, it.date, Some(it.text)].map(Option::unwrap_or_default)
    })
    .collect()
}

#[test]
fn every_kind_of_feed_gives_the_same_entry() {
    let feeds = [
        "<rss><channel><title>Gazette</title><item><title>Fees & charges</title><link>/order</link>\
         <guid isPermaLink='false'>n7</guid><pubDate>Mon, 04 May 2026 23:30:00 -0500</pubDate>\
         <description>&lt;p>The fee is&nbsp;60 EUR.&lt;/p></description></item></channel></rss>",
        "<RDF xmlns='http://purl.org/rss/1.0/'><channel><title>Gazette</title></channel><item rdf:about='n7'>\
         <title>Fees &amp; charges</title><link>https://gazette.example/order</link><dc:date>2026-05-04</dc:date>\
         <description>The fee is 60 EUR.</description></item></RDF>",
        "<feed><title>Gazette</title><entry><id>n7</id><title>Fees &amp; charges</title>\
         <link rel='self' href='/7.xml'/><link href='/order'/><updated>2026-06-01T08:00:00Z</updated>\
         <published>2026-05-04T08:00:00Z</published><summary>The fee is 60 EUR.</summary></entry></feed>",
        r#"{"version":"https://jsonfeed.org/version/1.1","title":"Gazette","items":[{"id":"n7","url":"/order",
            "title":"Fees & charges","content_html":"<p>The fee is 60 EUR.</p>",
            "date_published":"2026-05-04T08:00:00Z"}]}"#,
    ];
    let entry =
        ["n7", "Fees & charges", "https://gazette.example/order", "2026-05-04", "Fees & charges\nThe fee is 60 EUR."];
    for source in feeds {
        let feed = open(URL, source);
        assert_eq!(entries(&feed), [entry], "{source}");
        assert_eq!((feed.format, feed.title.as_deref(), feed.is_list), (Format::Feed, Some("Gazette"), true));
    }
}

#[test]
fn time_stamps_are_shown_and_not_watched() {
    let atom = |stamp: &str| {
        let entry = format!("<entry><id>n7</id><title>Order</title><updated>{stamp}</updated></entry>");
        open(URL, format!("<feed><title>Gazette</title><updated>{stamp}</updated>{entry}</feed>"))
    };
    let (before, after) = (atom("2026-05-04T08:00:00Z"), atom("2026-05-09T08:00:00Z"));
    assert!(before.has_the_text_of(&after));
    assert_eq!(after.metadata().collect::<Vec<_>>(), ["Updated: 2026-05-09T08:00:00Z"]);
    assert_eq!(entries(&after)[0][3], "2026-05-09");
}

#[test]
fn an_entry_makes_do_without_a_title_or_a_link() {
    let items = "<item><guid>https://gazette.example/7</guid><description>The office is shut.</description></item>\
                 <item><title>Order</title><enclosure url='/order.pdf'/></item>";
    let feed = entries(&open(URL, format!("<rss><channel>{items}</channel></rss>")));
    assert_eq!(feed[0][1..3], ["The office is shut.", "https://gazette.example/7"]);
    assert_eq!(feed[1][1..3], ["Order", "https://gazette.example/order.pdf"]);
}

#[test]
fn an_id_that_all_entries_share_is_no_id() {
    let item = |title| format!("<item><guid>news</guid><title>{title}</title><link>/{title}</link></item>");
    let feed = open(URL, format!("<rss><channel>{}</channel></rss>", ["a", "b", "c"].map(item).concat()));
    assert_eq!(feed.units[1].entry_key(), "gazette.example/b");
}

#[test]
fn a_sitemap_lists_addresses() {
    let address = "https://gazette.example/orders/7";
    for (root, name) in [("urlset", "url"), ("sitemapindex", "sitemap")] {
        let source = format!("<{root}><{name}><loc>{address}</loc><lastmod>2026-05-04</lastmod></{name}></{root}>");
        assert_eq!(entries(&open("sitemap.xml", source)), [["", address, address, "2026-05-04", address]]);
    }
}

#[test]
fn an_empty_feed_is_a_list() {
    let json = r#"{"version":"https://jsonfeed.org/version/1","items":[]}"#;
    for source in ["<rss><channel/></rss>", "<feed><title>Gazette</title></feed>", "<urlset/>", json] {
        assert_eq!(open(URL, source).description(), "A list with 0 entries", "{source}");
    }
}

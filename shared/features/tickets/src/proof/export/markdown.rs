//! A comment's Markdown as printed text. No word of it is dropped, as it is evidence.

use lwd_typeset::Text;
use pulldown_cmark::{Event, Parser, Tag, TagEnd};

pub(super) fn printed(markdown: &str) -> Text {
    let (mut text, mut bold, mut emphasis) = (Text::default(), 0, 0);
    // The next number of each list that is open, and the address of each link.
    let (mut lists, mut links) = (Vec::<Option<u64>>::new(), Vec::new());
    let (mut started, mut ended) = (false, false);
    for event in Parser::new(markdown) {
        let mut words = String::new();
        match event {
            Event::Start(Tag::Strong | Tag::Heading { .. }) => bold += 1,
            Event::End(TagEnd::Strong) => bold -= 1,
            Event::End(TagEnd::Heading(_)) => (bold, ended) = (bold - 1, true),
            Event::Start(Tag::Emphasis | Tag::BlockQuote(_)) => emphasis += 1,
            Event::End(TagEnd::Emphasis | TagEnd::BlockQuote(_)) => emphasis -= 1,
            Event::Start(Tag::List(first)) => lists.push(first),
            Event::End(TagEnd::List(_)) => (_, ended) = (lists.pop(), true),
            Event::Start(Tag::Item) => {
                let number = lists.last_mut().and_then(|next| next.replace(next.as_ref()? + 1));
                let mark = number.map_or("•".to_owned(), |number| format!("{number}."));
                (words, ended) = (format!("{}{mark} ", "\u{2003}".repeat(lists.len().clamp(1, 5) - 1)), true);
            }
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => links.push(dest_url),
            Event::End(TagEnd::Link | TagEnd::Image) => words.extend(links.pop().map(|url| format!(" ({url})"))),
            Event::Text(piece) | Event::Code(piece) | Event::Html(piece) | Event::InlineHtml(piece) => words += &piece,
            Event::SoftBreak | Event::HardBreak | Event::Rule | Event::End(TagEnd::Paragraph) => ended = true,
            _ => {}
        }
        if words.is_empty() {
            continue;
        }
        if std::mem::take(&mut ended) && started {
            text = text.plain("\n");
        }
        started = true;
        text = match (bold, emphasis) {
            (0, 0) => text.plain(&words),
            (0, _) => text.emphasis(&words),
            _ => text.bold(&words),
        };
    }
    text
}

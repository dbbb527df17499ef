//! A notice in the markup of Slack and of Teams. The only link and the only styles are the product's own.

use lwd_platform::validate::{one_line, shorten};
use serde_json::{Value, json};

use crate::notice::Notice;

/// Slack takes 3,000 characters in a block, which this leaves room to escape. Teams takes 28 KB in all.
const LONGEST_PASSAGE: usize = 560;
const MOST_DIFFERENCES: usize = 5;

pub(super) struct Card {
    pub title: String,
    /// Plain text.
    pub passages: Vec<String>,
    pub label: &'static str,
    pub url: String,
}

impl Card {
    pub(super) fn of(notice: &Notice, url: String) -> Self {
        let value = |text: &Option<String>, absent| shorten(&one_line(text.as_deref().unwrap_or(absent)), 220);
        let differences = notice.differences.iter().take(MOST_DIFFERENCES).map(|difference| {
            let name = shorten(&one_line(difference.name.as_deref().unwrap_or("Wording")), 100);
            format!(
                "{name}\nWas: {}\nNow: {}",
                value(&difference.old, "(not there)"),
                value(&difference.new, "(removed)")
            )
        });
        let more = notice.more + notice.differences.len().saturating_sub(MOST_DIFFERENCES);
        let passages = std::iter::once(format!("{} › {}", notice.source.project_name, notice.source.name))
            .chain(differences)
            .chain((more > 0).then(|| format!("And {more} more.")))
            .chain(notice.quote.iter().map(|quote| format!("“{}”", one_line(quote))))
            .chain(notice.remarks.clone())
            .filter(|passage| !passage.is_empty())
            .map(|passage| shorten(&passage, LONGEST_PASSAGE));
        Self {
            title: shorten(&one_line(&notice.title), 300),
            passages: passages.collect(),
            label: notice.kind.action(),
            url,
        }
    }

    /// Mentions and links are written in angle brackets, and `plain_text` has no other markup.
    pub(super) fn for_slack(&self) -> Value {
        let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let plain = |text: &String| json!({ "type": "section", "text": { "type": "plain_text", "text": escaped(text), "emoji": false } });
        let link =
            json!({ "type": "mrkdwn", "text": format!("<{}|{}>", escaped(&self.url), self.label), "verbatim": true });
        let blocks = std::iter::once(&self.title)
            .chain(&self.passages)
            .map(plain)
            .chain([json!({ "type": "section", "text": link })]);
        // `text` is what a phone's notification shows.
        json!({ "text": escaped(&self.title), "mrkdwn": false, "unfurl_links": false, "blocks": blocks.collect::<Vec<_>>() })
    }

    /// A `TextBlock` would read Markdown, and a `TextRun` does not. It does read `{{DATE(..)}}`.
    pub(super) fn for_teams(&self) -> Value {
        let line = |text: &str, weight: &str, spacing: &str| {
            let run = json!({ "type": "TextRun", "text": text.replace("{{", "{\u{200b}{"), "weight": weight });
            json!({ "type": "RichTextBlock", "spacing": spacing, "inlines": [run] })
        };
        let mut body = vec![line(&self.title, "Bolder", "Default")];
        for passage in &self.passages {
            let spacings = std::iter::once("Default").chain(std::iter::repeat("None"));
            body.extend(passage.lines().zip(spacings).map(|(text, spacing)| line(text, "Default", spacing)));
        }
        let card = json!({
            "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
            "type": "AdaptiveCard",
            "version": "1.2",
            "body": body,
            "actions": [{ "type": "Action.OpenUrl", "title": self.label, "url": self.url }],
        });
        let attachment =
            json!({ "contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": null, "content": card });
        json!({ "type": "message", "attachments": [attachment] })
    }
}

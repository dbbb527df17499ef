//! What an element says about itself, by its tag, its ARIA role and the words in its class and id.

use scraper::node::Element as Tag;

use super::page::attribute;

/// The part that an element plays on a page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Main,
    Article,
    Menu,
    Header,
    Footer,
    Sidebar,
    Dialog,
    /// A request for consent to cookies.
    Consent,
    /// Teasers, sharing, feedback, advertising, sign-up forms.
    Extra,
    /// A drop-down list or a text box.
    Control,
    /// Shown only without JavaScript.
    Fallback,
    Notice,
    Footnotes,
}

impl Role {
    pub fn label(self) -> &'static str {
        match self {
            Role::Main => "Main content",
            Role::Article => "Article",
            Role::Menu => "Menu",
            Role::Header => "Header",
            Role::Footer => "Footer",
            Role::Sidebar => "Sidebar",
            Role::Dialog => "Dialog",
            Role::Consent => "Cookie banner",
            Role::Extra => "Extras",
            Role::Control => "Form control",
            Role::Fallback => "Text shown without JavaScript",
            Role::Notice => "Notice",
            Role::Footnotes => "Footnotes",
        }
    }
}

/// The role that the tag or the `role` attribute declares.
pub(super) fn declared(tag: &Tag) -> Option<Role> {
    Some(match (attribute(tag, "role").unwrap_or_default(), tag.name()) {
        ("doc-footnote" | "doc-endnote" | "doc-endnotes", _) => Role::Footnotes,
        ("alert" | "note" | "doc-notice", _) => Role::Notice,
        ("main", _) | (_, "main") => Role::Main,
        ("navigation" | "menu" | "menubar" | "search" | "toolbar" | "doc-toc", _) | (_, "nav" | "search") => Role::Menu,
        ("banner", _) | (_, "header") => Role::Header,
        ("contentinfo", _) | (_, "footer") => Role::Footer,
        ("complementary", _) | (_, "aside") => Role::Sidebar,
        ("dialog" | "alertdialog", _) | (_, "dialog") => Role::Dialog,
        ("listbox" | "combobox", _) | (_, "select" | "datalist") => Role::Control,
        ("article", _) | (_, "article") => Role::Article,
        (_, "noscript") => Role::Fallback,
        _ => return None,
    })
}

/// The roles that the class, id, label and custom tag name hint at, as a set.
///
/// A hint proves nothing: a privacy policy has sections named `cookies` and `advertising`.
#[derive(Default, Clone, Copy)]
pub(super) struct Hints(u16);

impl Hints {
    pub fn of(tag: &Tag) -> Self {
        let mut hints = Self::default();
        let named = tag.attrs().filter(|(name, _)| matches!(*name, "class" | "id" | "aria-label" | "data-testid"));
        let custom = Some(tag.name()).filter(|name| name.contains('-'));
        for name in named.map(|(_, value)| value).chain(custom).flat_map(str::split_ascii_whitespace) {
            // Utility classes such as `top-[var(--header-height)]` and states such as `has-sidebar` name no part.
            let is_state = ["has-", "with-", "no-", "is-", "not-"].iter().any(|prefix| name.starts_with(prefix));
            if !is_state && !name.contains([':', '[', '(']) {
                for_each_word(name, |word| hints.0 |= hinted(word).map_or(0, |role| 1 << role as u16));
            }
        }
        hints
    }

    pub fn has(self, role: Role) -> bool {
        self.0 & (1 << role as u16) != 0
    }
}

/// Whether one of these words, in small letters, is among those that an attribute is made of.
pub(super) fn has_word(tag: &Tag, name: &str, words: &[&str]) -> bool {
    let mut found = false;
    for_each_word(attribute(tag, name).unwrap_or_default(), |word| {
        found |= words.iter().any(|known| known.as_bytes() == word);
    });
    found
}

/// Splits `siteFooter__links` into `site`, `footer`, `links`.
///
/// A hash such as `7ad3` spells short words by chance, so those count only between separators or at the start of a name.
fn for_each_word(name: &str, mut visit: impl FnMut(&[u8])) {
    for piece in name.as_bytes().split(|byte| !byte.is_ascii_alphanumeric()) {
        let has_digit = piece.iter().any(u8::is_ascii_digit);
        let same_word = |a: &u8, b: &u8| {
            a.is_ascii_alphabetic() && (b.is_ascii_lowercase() || (a.is_ascii_uppercase() && b.is_ascii_uppercase()))
        };
        for (index, word) in piece.chunk_by(same_word).enumerate() {
            let is_sure =
                word.len() > 3 || word == b"Nav" || (index == 0 && !has_digit && (word.len() > 2 || word == piece));
            if let Some(small) = [0; 16].get_mut(..word.len()).filter(|_| is_sure) {
                small.copy_from_slice(word);
                small.make_ascii_lowercase();
                visit(small);
            }
        }
    }
}

fn hinted(word: &[u8]) -> Option<Role> {
    Some(match word {
        b"nav" | b"navbar" | b"navigation" | b"subnav" | b"sidenav" | b"topnav" | b"menu" | b"submenu" => Role::Menu,
        b"megamenu" | b"breadcrumb" | b"breadcrumbs" | b"pagination" | b"pager" | b"toc" | b"skip" => Role::Menu,
        b"skiplink" | b"skiplinks" | b"toolbar" | b"language" | b"languages" | b"locale" | b"lang" => Role::Menu,
        b"header" | b"masthead" | b"topbar" => Role::Header,
        b"footer" | b"colophon" => Role::Footer,
        b"sidebar" | b"aside" | b"rail" => Role::Sidebar,
        b"modal" | b"popup" | b"dialog" => Role::Dialog,
        b"cookie" | b"cookies" | b"consent" | b"gdpr" | b"cmp" | b"cookiebar" | b"cookiebanner" => Role::Consent,
        b"cookieconsent" | b"cookienotice" | b"cookiebot" | b"onetrust" | b"didomi" | b"usercentrics" => Role::Consent,
        b"tarteaucitron" | b"axeptio" | b"cmplz" | b"cky" | b"osano" | b"truste" | b"iubenda" => Role::Consent,
        b"related" | b"recommended" | b"popular" | b"trending" | b"share" | b"social" | b"newsletter" => Role::Extra,
        b"feedback" | b"helpful" | b"promo" | b"advert" | b"advertisement" | b"ad" | b"ads" => Role::Extra,
        b"sponsored" | b"subscribe" | b"reactions" | b"relatedposts" | b"chatbot" | b"livechat" => Role::Extra,
        b"alert" | b"alerts" | b"notice" | b"emergency" | b"warning" | b"important" | b"advisory" => Role::Notice,
        b"footnote" | b"footnotes" | b"endnote" | b"endnotes" | b"fn" | b"ftn" => Role::Footnotes,
        _ => return None,
    })
}

/// Whether an element with this tag name starts and ends a line.
pub(super) fn breaks_line(name: &str) -> bool {
    matches!(name, "p" | "div" | "li" | "ul" | "ol" | "dl" | "dt" | "dd" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
        || matches!(name, "table" | "caption" | "thead" | "tbody" | "tfoot" | "tr" | "td" | "th" | "hr" | "pre")
        || matches!(name, "main" | "article" | "section" | "nav" | "aside" | "header" | "footer" | "hgroup" | "menu")
        || matches!(name, "form" | "fieldset" | "legend" | "select" | "datalist" | "option" | "textarea" | "search")
        || matches!(name, "details" | "summary" | "dialog" | "figure" | "figcaption" | "blockquote" | "address")
        || matches!(name, "center" | "noscript" | "body" | "html")
}

/// Whether no visitor ever sees what the element holds. What is merely hidden may be a closed panel, and is read.
pub(super) fn is_unseen(tag: &Tag) -> bool {
    match tag.name() {
        "head" | "title" | "script" | "style" | "svg" | "iframe" | "canvas" | "video" | "audio" => true,
        "noembed" | "noframes" | "rt" | "rp" | "annotation" => true,
        // Repeats the title for screen readers, or not, depending on how the page was reached.
        name if name.ends_with("route-announcer") => true,
        "template" => attribute(tag, "shadowrootmode").is_none(),
        // An icon font draws a picture in place of a word such as `chevron_right`.
        "i" | "span" => attribute(tag, "class")
            .is_some_and(|class| class.contains("material-icons") || class.contains("material-symbols")),
        _ => false,
    }
}

pub(super) fn is_struck(tag: &Tag) -> bool {
    let is_striking = |class| matches!(class, "line-through" | "strike" | "strikethrough" | "strikeout" | "struck");
    matches!(tag.name(), "del" | "s" | "strike")
        || attribute(tag, "class").is_some_and(|class| class.split_ascii_whitespace().any(is_striking))
}

pub(super) fn heading_level(tag: &Tag) -> Option<u8> {
    match tag.name().as_bytes() {
        [b'h', digit @ b'1'..=b'6'] => Some(digit - b'0'),
        _ if attribute(tag, "role") == Some("heading") => {
            Some(attribute(tag, "aria-level").and_then(|level| level.parse().ok()).unwrap_or(2).clamp(1, 6))
        }
        // The title of a closed panel heads what is in it, below any real heading.
        b"summary" => Some(6),
        _ => None,
    }
}

/// Whether a button or link is the title of an accordion's panel or of a tab.
pub(super) fn opens_a_panel(tag: &Tag) -> bool {
    attribute(tag, "aria-haspopup").is_none()
        && tag.attrs().any(|(name, value)| match name {
            "aria-expanded" => tag.name() == "button",
            "role" => value == "tab",
            "data-toggle" | "data-bs-toggle" => matches!(value, "collapse" | "tab"),
            "class" => value.contains("accordion"),
            _ => false,
        })
}

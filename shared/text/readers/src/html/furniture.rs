//! What a site puts among its text that is no part of it, known by its words.

use lwd_document::wording::{self, Phrases, Words};

use super::page::Line;

const SHORT_BYTES: usize = 80;
const CAPTION_BYTES: usize = 60;
/// The longest line of a cookie banner.
const BANNER_BYTES: usize = 1500;

static COOKIES: Phrases = Phrases::new(
    "cookie*, *cookies, traceurs, témoins, tracking technolog*, similar technolog*, your privacy, privacy preference*,
    consent preference*, kakor, ciasteczk*, куки, クッキー",
);

static CONSENT: Phrases = Phrases::new(
    "accept*, agree, allow, reject*, decline, deny, got it, ok, okay, i understand, dismiss, confirm my, save preferences,
    refuser, autoriser, d accord, *akzeptieren, zustimmen, ablehnen, einverstanden, verstanden, acept*, rechazar, aceit*,
    rejeitar, accett*, rifiut*, akkoord, weigeren, godkänn*, akceptuj*, принять, 同意, 接受",
);

static EXTRAS: Phrases = Phrases::new(
    "related article*, related post*, related content, related stories, related news, related pages, related links,
    you may also like, you might also like, you may also be interested, recommended for you, recommended articles,
    most read, most viewed, most popular, popular articles, popular posts, trending, recent posts, recently viewed,
    more articles, more stories, read next, articles in this section, share this, share on, follow us,
    was this page, was this article, was this helpful, is this page useful, did this answer,
    did you find what, articles connexes, articles similaires, articles liés, à lire aussi, lire aussi, sur le même sujet,
    partager, suivez nous, ähnliche artikel, verwandte artikel, meistgelesen, seite teilen, das könnte sie auch,
    artículos relacionados, te puede interesar, artigos relacionados, articoli correlati, 相关文章, 関連記事",
);

static CONTENTS: Phrases = Phrases::new(
    "on this page, in this article, table of contents, contents, jump to, sommaire, sur cette page, inhalt,
    inhaltsverzeichnis, auf dieser seite, en esta página, índice, indice, 目录, 目次",
);

static FURTHER_READING: Phrases = Phrases::new(
    "more from, more like this, similar articles, similar posts, vous aimerez aussi, mehr zum thema, lesen sie auch,
    noticias relacionadas, lea también, potrebbe interessarti, ti potrebbe interessare, leggi anche, notizie correlate,
    lees ook, gerelateerde artikelen, leia também, veja também, notícias relacionadas, zobacz także, zobacz również,
    czytaj także, läs också, читайте также, おすすめ記事, 人気記事, 相关链接, 相关阅读, 相关新闻, 推荐阅读, أخبار ذات صلة, اقرأ أيضا",
);

static TODAY: Phrases = Phrases::new(
    "today, monday, tuesday, wednesday, thursday, friday, saturday, sunday, lundi, mardi, mercredi, jeudi, vendredi,
    samedi, dimanche, montag, dienstag, mittwoch, donnerstag, freitag, samstag, sonntag, lunes, martes, miércoles, jueves,
    viernes, sábado, domingo, lunedì, martedì, mercoledì, giovedì, venerdì, sabato, domenica, segunda feira, terça feira,
    quarta feira, quinta feira, sexta feira, maandag, dinsdag, woensdag, donderdag, vrijdag, zaterdag, zondag,
    poniedziałek, wtorek, środa, czwartek, piątek, sobota, niedziela, 今天是",
);

static UPWARDS: Phrases = Phrases::new(
    "top, back to top, to top, top of page, return to top, haut de page, nach oben, volver arriba, torna su, naar boven,
    voltar ao topo, do góry, 返回顶部, ページの先頭, ページトップ",
);

static NEW_WINDOW: Phrases = Phrases::new(
    "new tab, new window, external link, link is external, external site, nouvelle fenêtre, nouvel onglet, neuem fenster,
    neues fenster, externer link, nueva ventana, nuova finestra, nova janela, nieuw venster, nowym oknie",
);

static DECOY: Phrases =
    Phrases::new("leave this field blank, leave this field empty, field is for validation, if you are human");

static SURVEY: Phrases = Phrases::new("short survey, quick survey, take our survey, take the survey, help us improve");

static TRACKING: Phrases = Phrases::new("information on a device, ملفات تعريف الارتباط, çerez*, 쿠키");

/// Whether this is the heading of a table of contents.
pub(super) fn introduces_contents(text: &str) -> bool {
    CONTENTS.after_opening(text, CAPTION_BYTES) == Some(0)
}

/// Whether this heads links to other pages, or a sharing or feedback box.
pub(super) fn introduces_extras(text: &str) -> bool {
    let spare = [EXTRAS.after_opening(text, CAPTION_BYTES), FURTHER_READING.after_opening(text, SHORT_BYTES)];
    spare.into_iter().flatten().any(|spare| spare <= 3)
}

/// Whether a line above the page's title is a clock, the day's date or a trail of links to the page.
pub(super) fn is_masthead(line: &Line) -> bool {
    let text = line.block.text.as_str();
    let is_clock = text.contains(':') && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b':');
    // A weekday and a month leave no room for news: "Monday 5 May: office shut".
    let long_words = || text.split(' ').filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 2).count();
    let is_today = || {
        wording::has_digit(text)
            && TODAY.after_opening(text, SHORT_BYTES).is_some()
            && long_words() <= 2 + usize::from(text.starts_with("Today is"))
    };
    let is_trail = line.tally.linked > 0 && text.matches(['>', '›', '»', '→']).count() >= 2;
    is_clock || is_trail || is_today()
}

pub(super) fn leads_to_top(line: &Line) -> bool {
    line.tally.jumps == line.tally.all && matches!(UPWARDS.after_opening(&line.block.text, SHORT_BYTES), Some(0 | 1))
}

/// Whether words meant for screen readers only say how a link opens.
pub(super) fn describes_a_link(text: &str) -> bool {
    text.len() <= SHORT_BYTES && NEW_WINDOW.occur_in(&Words::of(text))
}

/// Whether this belongs to a field that is there to trap robots, and whose label is made up on each visit.
pub(super) fn is_decoy(text: &str) -> bool {
    DECOY.occur_in(&Words::of(text))
}

pub(super) fn invites_to_survey(text: &str) -> bool {
    SURVEY.occur_in(&Words::of(text))
}

/// Whether the text speaks of cookies, by that name or another.
pub(super) fn mentions_tracking(text: &str) -> bool {
    COOKIES.occur_in(&Words::of(&text[..text.floor_char_boundary(BANNER_BYTES)]))
        || (text.len() <= 1000 && (text.contains("Cookie") || TRACKING.occur_in(&Words::of(text))))
}

/// Whether a button or link with this text accepts or refuses something.
pub(super) fn offers_consent(text: &str) -> bool {
    text.len() <= BANNER_BYTES && CONSENT.occur_in(&Words::of(text))
}

//! What a site puts among its text that is no part of it, known by its words.

use lwd_document::wording::{self, Phrases, Words};

use super::page::Line;

const SHORT_BYTES: usize = 80;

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

/// How many words follow the phrase that a short text starts with.
fn after_opening(phrases: &Phrases, text: &str) -> Option<usize> {
    let words = (text.len() <= SHORT_BYTES).then(|| Words::of(text))?;
    let (before, after) = words.around(phrases.find(&words)?);
    (before == 0).then_some(after)
}

/// Whether this heads links to other pages, or a sharing or feedback box.
pub(super) fn introduces_extras(text: &str) -> bool {
    wording::introduces_extras(text) || after_opening(&FURTHER_READING, text).is_some_and(|spare| spare <= 3)
}

/// Whether a line above the page's title is a clock, the day's date or a trail of links to the page.
pub(super) fn is_masthead(line: &Line) -> bool {
    let text = line.block.text.as_str();
    let is_clock = text.contains(':') && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b':');
    // A weekday and a month leave no room for news: "Monday 5 May: office shut".
    let long_words = || text.split(' ').filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 2).count();
    let is_today = || {
        wording::has_digit(text)
            && after_opening(&TODAY, text).is_some()
            && long_words() <= 2 + usize::from(text.starts_with("Today is"))
    };
    let is_trail = line.tally.linked > 0 && text.matches(['>', '›', '»', '→']).count() >= 2;
    is_clock || is_trail || is_today()
}

pub(super) fn leads_to_top(line: &Line) -> bool {
    line.tally.jumps == line.tally.all && after_opening(&UPWARDS, &line.block.text).is_some_and(|spare| spare <= 1)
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
    wording::mentions_cookies(text)
        || (text.len() <= 1000 && (text.contains("Cookie") || TRACKING.occur_in(&Words::of(text))))
}

//! What an address tells before it is visited.

use lwd_document::{link_key, wording::has_digit};
use percent_encoding::percent_decode_str;
use url::{Position, Url};

const LONGEST: usize = 2_000;
const NO_TEXT: &str = "avi css dmg exe gif ico ics jpeg jpg js mov mp3 mp4 png svg tif tiff wav webm webp woff woff2";

/// The address, if it can lead to text.
pub(crate) fn readable(text: &str) -> Option<Url> {
    let mut url = Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
    url.set_fragment(None);
    (url.as_str().len() <= LONGEST && !ends_in(&url, NO_TEXT)).then_some(url)
}

/// Whether its file's ending is one of these.
pub(crate) fn ends_in(url: &Url, endings: &str) -> bool {
    let ending = url.path().rsplit_once('.').map_or("", |(_, ending)| ending);
    endings.split(' ').any(|known| ending.eq_ignore_ascii_case(known))
}

/// The same for all addresses of one page: `example.gov/news?page=2`.
pub(crate) fn key(url: &Url) -> String {
    let (folder, file) = url.path().rsplit_once('/').unwrap_or_default();
    let file = file.to_ascii_lowercase();
    let is_index = file.split_once('.').is_some_and(|(name, ending)| {
        matches!(name, "index" | "default")
            && matches!(ending, "html" | "htm" | "shtml" | "php" | "asp" | "aspx" | "jsp")
    });
    let (host, path) = (&url[Position::BeforeHost..Position::AfterPort], if is_index { folder } else { url.path() });
    link_key(&format!("://{host}{path}?{}", url.query().unwrap_or_default()))
}

/// A key without its query.
pub(crate) fn path(key: &str) -> &str {
    key.split('?').next().unwrap_or(key)
}

/// A key without its query and its file's ending: what the pages under it begin with.
pub(crate) fn stem(key: &str) -> &str {
    let path = path(key);
    let is_ending = |ending: &str| (2..=5).contains(&ending.len()) && ending.bytes().all(|it| it.is_ascii_alphabetic());
    path.rsplit_once('.').filter(|(name, ending)| name.contains('/') && is_ending(ending)).map_or(path, |it| it.0)
}

/// The folders that a key stands in, innermost first and down to its host.
pub(crate) fn folders(key: &str) -> impl Iterator<Item = &str> {
    let path = path(key);
    path.rmatch_indices('/').map(move |(at, _)| &path[..at])
}

pub(crate) fn is_under(key: &str, folder: &str) -> bool {
    key.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '?']))
}

/// Whether it is on the same host, or on one below it.
pub(crate) fn is_on_site(url: &Url, site: &Url) -> bool {
    let [host, own] = [url, site].map(|url| url.host_str().unwrap_or_default().trim_start_matches("www."));
    url.port() == site.port() && host.strip_suffix(own).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// Whether `key` is `other` with a number added or changed, as that of a list's later page is.
pub(crate) fn is_numbered_after(key: &str, other: &str) -> bool {
    fn shape(key: &str) -> impl Iterator<Item = char> {
        key.chars().filter(|c| !c.is_ascii_digit())
    }
    let is_count = |rest: &str| {
        let is_brief = rest.contains('?') || shape(rest).count() <= "/seite-/index.html".len();
        has_digit(rest) && !rest.starts_with(char::is_alphabetic) && is_brief
    };
    key != other && (shape(key).eq(shape(other)) || key.strip_prefix(stem(other)).is_some_and(is_count))
}

/// Its path and query, as words.
pub(crate) fn words(url: &Url) -> String {
    percent_decode_str(&url[Position::BeforePath..]).decode_utf8_lossy().into_owned()
}

/// What looks like the code of a language in it: `/fr/`, `/pt-br/`, `fr.example.gov`, `news_fr` or `?lang=fr`.
pub(crate) fn language(url: &Url) -> Option<String> {
    let is_code = |text: &&str| {
        let is_pair = |part: &str| part.len() == 2 && part.bytes().all(|byte| byte.is_ascii_alphabetic());
        text.len() <= 5 && text.split(['-', '_']).all(is_pair)
    };
    let asked = url.query_pairs().find(|(name, _)| name.contains("lang") || matches!(&**name, "hl" | "locale"));
    let places = [
        asked.as_ref().map(|(_, value)| &**value),
        url.path().split('/').nth(1),
        stem(url.path()).rsplit_once('_').map(|(_, last)| last),
        url.domain().filter(|host| host.matches('.').count() > 1).and_then(|host| host.split('.').next()),
    ];
    places.into_iter().flatten().find(is_code).map(|code| code[..2].to_ascii_lowercase())
}

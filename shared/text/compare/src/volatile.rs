//! Text that changes by itself: ages, counters, clocks, build numbers and copyright years.

use std::sync::LazyLock;

use lwd_document::wording;
use regex::Regex;

use crate::runs::shared_ends;

/// A stamp is a short sentence of its own. In a longer one, "two years ago" may be part of a rule.
const MAX_STAMP_BYTES: usize = 160;
const MAX_SPARE_WORDS: usize = 4;

const START: &str = "(?:^|[·|•(–—] ?| - )";
const END: &str = r"(?:$|\.$|\)| ?[·|•–—])";
const POSTED: &str = "posted|updated?|published|edited|modified|reviewed|checked|refreshed|added|created|changed|replied\
    |commented|answered|synced|publié|mise? à jour|modifié|aktualisiert|veröffentlicht|actualizado|publicado\
    |atualizado|aggiornato|bijgewerkt|更新于|发布于";

/// One kind of stamp.
struct Stamp {
    reason: &'static str,
    /// For text in small letters. The group that takes part in a match is what changes.
    pattern: Regex,
    /// Whether a text says too much to be taken for this stamp.
    is_ruled_out: fn(&str) -> bool,
}

static STAMPS: LazyLock<[Stamp; 7]> = LazyLock::new(|| {
    let stamp = |reason, pattern: String, is_ruled_out| Stamp {
        reason,
        pattern: Regex::new(&pattern).expect("the pattern is fixed and tested"),
        is_ruled_out,
    };
    let year = "© ?(?:[^0-9.]{1,40})?((?:19|20)[0-9]{2}(?: ?[-–] ?[0-9]{2,4})?)";
    [
        stamp("Only how long ago it was posted differs.", age(), wording::states_a_duty as fn(&str) -> bool),
        stamp("Only a counter differs.", counter(), wording::states_a_rule),
        stamp("Only the time at which the page was made differs.", clock(), wording::states_a_duty),
        stamp("Only a build or request number differs.", serial(), wording::states_a_rule),
        stamp("Only the time left until the same date differs.", countdown(), wording::states_a_duty),
        stamp("Only something made for this one visit differs.", visit(), wording::states_a_duty),
        stamp("Only the copyright year differs.", year.to_owned(), |_| false),
    ]
});

fn age() -> String {
    let hours = "sec(?:ond)?s?|min(?:ute)?s?|hours?|hrs?";
    let span = format!("(?:[0-9]+|an?|one|a few) ?(?:{hours}|days?|weeks?|months?|years?|[smhdwy]|mo)");
    let age = format!(
        "(?:(?:about|over|almost|less than|more than) )?(?:{span},? )+ago|just now|moments ago|today|yesterday\
         |(?:this|last) (?:week|month|year)|aujourd'hui|hier|heute|gestern|hoy|ayer\
         |(?:il y a|vor|hace|há) (?:plus d[e'] ?|über |más de |environ )?(?:[0-9]+|une?|una|uma?|eine[mr]) \
         (?:sec|seg|sek|min|heure|hora|stunde|jour|tag|d[ií]a|sema|woche|mois|monat|m[eê]s|an|año|jahr)[a-z]*\
         |[0-9]+ [a-z]+ (?:fa|geleden|temu)|منذ [0-9]+ [ء-ي]+|[0-9]+ ?(?:秒|分钟|分|小时|時間|天|日)前"
    );
    // Hours ago is a stamp after any words, unless it is a bound: the branch with no group ends the search.
    format!(
        "(?:{START}|(?:{POSTED})(?: by [^0-9]{{1,30}}?)?:? ?)({age})(?:{END}| by | in )\
         |(?:than|least|most) [0-9]| ([0-9]+ (?:{hours}) ago){END}"
    )
}

fn counter() -> String {
    let count = "[0-9](?:[0-9,. ]*[0-9])?[km]?";
    let reads = "(?:page ?)?views?|hits|likes|comments?|followers|downloads|min read|(?:users|people|visitors) online\
        |(?:visitor|view|hit) count(?:er)?|vues|aufrufe|seitenaufrufe|visualizzazioni|visualizações|visualizaciones\
        |keer bekeken|weergaven|wyświetleń|wyświetlenia|liczba (?:odwiedzin|wyświetleń|odsłon)|просмотров|عدد المشاهدات";
    // These stand among a byline's other fields, with only spaces between.
    let unspaced = "(?:浏览|阅读|点击)(?:次数|数|量)?|访问(?:次数|量)|閲覧数|アクセス数|조회수";
    // "Visitors: 20" may be a limit or a fee.
    let (visits, many) = ("visitors|visits|visiteurs|visites|besucher|visitas|visitantes", "[0-9][0-9,. ]{2,}[0-9]");
    format!(
        "(?:{START}|total |site |unique |post )(?:{reads}) ?[:：]? ?({count}){END}\
         |(?:^|[/·|•,] ?)(?:(?:number|no\\.) of )?(?:{reads}) ?\\(({count})\\)\
         |(?:^| )(?:{visits})(?: today)? ?: ?({many}){END}\
         |{START}({count} (?:{reads})|{many} (?:{visits}))(?:{END}| today| so far)\
         |(?:{unspaced}) ?[:：]? ?({count})(?:$| |次|\\))\
         |20[0-9][0-9],? ([0-9][0-9,]* views)$\
         |^(?:rating:? )?([0-9.]+ ?/ ?5 \\([0-9,]+ (?:votes?|ratings?))\\)$\
         |^page [0-9]+ (?:of|sur) ([0-9]+)$\
         |^read ([0-9][0-9,]+) times$\
         |(?:^|been )(?:viewed|downloaded|visited) (?:by )?({count}) (?:times|people)\
         |visitor (?:number |no\\.? ?|#)({count})\
         |([0-9]+(?: (?:out )?of [0-9]+)?) (?:people |users |readers )?(?:found|are viewing|are reading) this"
    )
}

fn clock() -> String {
    let parts = "(?:[-0-9:/.,+ ]|(?:mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\
        |at|am|pm|utc|gmt|[a-z]{1,2}[sd]?t|nd|rd|th|um|à|[tz])*";
    let moment =
        format!("{parts}(?:[0-9]:[0-9]|20[0-9][0-9]){parts}|[0-9.]+ ?(?:ms|s|seconds?)(?: with [0-9]+ queries)?");
    let made = "generated|retrieved|accessed|printed|cached|fetched|last visited|last accessed|généré|consulté|generiert\
        |abgerufen|generado|consultado";
    // A judgment is rendered and a notice is served, so those words need "page" before them.
    // Of "last updated", only the time of day is a stamp: another date is always reported.
    format!(
        "(?:(?:(?:{START}|[.›] ?)(?:{made})|page (?:was )?(?:{made}|rendered|served|loaded))(?:[ _]?(?:at|on|in|am|le|el))?\
         |(?:current|server|local)[ _](?:time|date)(?: is)?|today is|today's date):? ({moment}){END}\
         |^(?:page )?(?:last )?(?:{POSTED})(?::?(?: today| yesterday)?,?(?: at| à| um)?|[^.]{{0,30}}?[0-9][^.]{{0,12}}?) ([0-9]{{1,2}}(?::[0-9]{{2}}){{1,2}}(?: ?[ap]m)?)"
    )
}

/// With no date beside it, the time left is all that says when the deadline is.
fn countdown() -> String {
    format!("20[0-9][0-9][^0-9]{{1,4}}([0-9]+ (?:days?|hours?)) (?:left|remaining|to go){END}")
}

/// The visitor's own address, a session's timer, or the sum that a form asks for.
fn visit() -> String {
    "your ip(?: address)?(?: is)?:? ([0-9a-f]*[0-9][0-9a-f.:]+)|session (?:will expire|expires) in:? ([0-9]+:[0-9:]+)\
     |what is ([0-9]{1,2} ?[+×] ?[0-9]{1,2}) ?[?]|^([0-9]{1,2} [+] [0-9]{1,2}) =$"
        .to_owned()
}

fn serial() -> String {
    format!(
        "(?:{START}(?:build|commit|served by)|(?:build|request|trace|session|ray|correlation|server)[ _-]?id)\
         :? #?([-a-z._]*[0-9][-0-9a-z._]*){END}"
    )
}

/// Why the two texts differ, if it is only in what changes by itself.
pub(super) fn explain(before: &str, after: &str) -> Option<&'static str> {
    // A stamp may be one sentence of a paragraph.
    let [old, new] = [before, after].map(|text| text.split_inclusive(". ").collect::<Vec<_>>());
    let (start, end) = shared_ends(&old, &new, PartialEq::eq);
    let [old, new] = [old, new].map(|sentences| sentences[start..sentences.len() - end].concat());
    // The full stop in "Dec. 21" ends no sentence.
    explain_whole(old.trim_end(), new.trim_end()).or_else(|| explain_whole(before, after).filter(|_| start + end > 0))
}

fn explain_whole(before: &str, after: &str) -> Option<&'static str> {
    let ((old, reason), (new, _)) = (masked(before)?, masked(after)?);
    (old == new).then_some(reason)
}

/// The reason, if a line that comes or goes is nothing but a stamp.
pub(super) fn explain_alone(text: &str) -> Option<&'static str> {
    if wording::is_copyright_line(text) {
        return Some("Only the copyright line differs.");
    }
    let (rest, reason) = masked(text)?;
    // What is left may only be the stamp's own label: "Office shut · 2 hours ago" is news.
    let is_bare = wording::Words::of(&rest).count() <= MAX_SPARE_WORDS && LABEL.is_match(&rest);
    (is_bare && !wording::has_digit(&rest)).then_some(reason)
}

static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    let words =
        "page|last|total|generated|retrieved|at|on|in|build|request|id|views|visitors|comments|current|server|time";
    Regex::new(&format!("^(?:[ -/:-@·•|\u{1}]|{POSTED}|{words})*$")).expect("the pattern is fixed and tested")
});

/// The text in small letters with its stamps blanked out, if it has any, and the reason for the first.
fn masked(original: &str) -> Option<(String, &'static str)> {
    if original.len() > MAX_STAMP_BYTES {
        return None;
    }
    let (mut text, mut found) = (original.to_lowercase().replace('’', "'"), None);
    for stamp in STAMPS.iter() {
        // Matches share their separators, so each is blanked before the next is looked for.
        while stamp.pattern.is_match(&text)
            && !(stamp.is_ruled_out)(original)
            && let Some(part) = stamp.pattern.captures(&text).and_then(|groups| groups.iter().skip(1).flatten().next())
        {
            text.replace_range(part.range(), "\u{1}");
            found = found.or(Some(stamp.reason));
        }
    }
    Some((text, found?))
}

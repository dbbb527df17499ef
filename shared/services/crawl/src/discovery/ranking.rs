//! Putting what was found in order. Its shape says how much it is worth watching, and the prompt how much to this team.

use jiff::civil::Date;
use lwd_document::words::words;
use lwd_facts::{relevance, relevance_to};

use super::{
    candidate::{Candidate, Kind, days_between},
    sighting::Sighting,
};

const MOST_CANDIDATES: usize = 40;
const MOST_PAGES: usize = 10;
/// Below every feed, list, act and register that says something of its own, and above plain pages.
const MIRROR: f32 = 25.0;

/// From 10 for a plain page to about 80 for a long list that is in use. `latest` is the site's newest day.
fn shape(it: &Sighting, latest: Date, today: Date) -> f32 {
    let size = (it.size as f32).ln_1p();
    let worth = match it.kind {
        Kind::Page => 10.0 + if it.states_amounts { 5.0 } else { 0.0 },
        Kind::Act => 50.0 + 4.0 * size.min(5.0),
        Kind::Register => 42.0 + 5.0 * size.min(6.0),
        Kind::Feed | Kind::List if it.size == 0 => 20.0,
        Kind::Feed | Kind::List => {
            let dates = match it.days.first().filter(|_| it.is_dated()).map(|newest| days_between(*newest, latest)) {
                // Dates that lie ahead are those of events or vacancies, and not of publication.
                _ if it.days.iter().filter(|day| days_between(today, **day) > 1).count() * 2 > it.days.len() => 0.0,
                Some(..=120) => 34.0,
                Some(121..=400) => 26.0,
                Some(401..=1100) => 14.0,
                _ => 4.0,
            };
            // A feed is made to be watched, and outlasts a new design.
            34.0 + dates + 2.0 * size.min(3.0) + if it.kind == Kind::Feed { 5.0 } else { 0.0 }
        }
    };
    let doubts = [(it.is_mixed, 0.7), (it.is_entry, 0.6), (it.is_in_footer && it.kind != Kind::Feed, 0.65)];
    doubts.iter().filter(|(holds, _)| *holds).fold(worth, |worth, (_, share)| worth * share)
}

/// How much of the prompt each has in its names, and in its text: from 0 to 1.
fn matches(all: &[&Sighting], prompt: &str, site: &str) -> Vec<[f32; 2]> {
    // A word of the site's own name is on its every page, and says nothing of any.
    let telling = words(prompt).map(|(_, word)| word).take(300).filter(|word| relevance(word, site) <= 0.0);
    let telling = telling.collect::<Vec<_>>().join(" ");
    let texts: Vec<_> = all.iter().map(|it| it.lines.join("\n")).collect();
    let (mut in_names, mut in_text) = (relevance_to(&telling), relevance_to(prompt));
    let mut found = Vec::new();
    for (it, text) in all.iter().zip(&texts) {
        let lines = it.lines.iter().filter(|line| in_text(line) > 0.0).count() as f32 / it.lines.len().max(1) as f32;
        found.push([in_names(&it.names), f32::midpoint(in_text(text), lines)]);
    }
    found
}

fn scores(all: &[&Sighting], prompt: &str, site: &str, today: Date) -> Vec<f32> {
    let days = all.iter().flat_map(|it| &it.days).copied();
    let (latest, matches) = (days.filter(|day| *day <= today).max().unwrap_or(today), matches(all, prompt, site));
    // No page has much of a long prompt, so each is measured against the best.
    let best = |part: usize| matches.iter().map(|it| it[part]).fold(0.1, f32::max);
    let (best_name, best_text) = (best(0), best(1));
    let score = |(it, [name, text]): (&&Sighting, &[f32; 2])| {
        let relevance = match it.kind {
            // "About us" speaks of all that the site does, so a plain page has to be named for the topic.
            Kind::Page => 65.0 * name.sqrt() + 8.0 * text / best_text,
            _ => 30.0 * name / best_name + 30.0 * text / best_text,
        };
        let score = shape(it, latest, today) + relevance * if it.is_in_footer || it.is_entry { 0.6 } else { 1.0 };
        if it.is_foreign { score / 20.0 } else { score }
    };
    all.iter().zip(&matches).map(score).collect()
}

pub(super) fn rank(sightings: &[Sighting], prompt: &str, site: &str, today: Date) -> Vec<Candidate> {
    // An article is news once, and its list is what to watch.
    let is_article = |it: &Sighting| it.is_entry && (it.kind == Kind::Page || it.is_mixed);
    let is_wanted = |it: &&Sighting| !is_article(it) && !sightings.iter().any(|other| it.continues(other));
    let all: Vec<_> = sightings.iter().filter(is_wanted).collect();
    let mut scored: Vec<_> = scores(&all, prompt, site, today).into_iter().zip(all).collect();
    // A page that shows a few of a list's entries never leads that list.
    scored.sort_by(|a, b| a.1.is_mixed.cmp(&b.1.is_mixed).then(b.0.total_cmp(&a.0)));
    let mut ranked: Vec<(f32, &Sighting, Option<String>)> = Vec::new();
    for (score, it) in scored {
        let leader =
            ranked.iter().find(|(_, other, same_as)| same_as.is_none() && !other.is_foreign && it.mirrors(other));
        let same_as = leader.map(|(_, other, _)| other.url.clone());
        let most = leader.map_or(score, |(above, ..)| (MIRROR + score / 100.0).min(*above));
        ranked.push((score.min(most), it, same_as));
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut pages = 0;
    ranked.retain(|(_, it, _)| {
        pages += usize::from(it.kind == Kind::Page);
        it.kind != Kind::Page || pages <= MOST_PAGES
    });
    ranked.into_iter().take(MOST_CANDIDATES).map(|(_, it, same_as)| it.candidate(same_as)).collect()
}

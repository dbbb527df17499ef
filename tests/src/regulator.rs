//! A regulator's site, in a language for which the product has no lists of words.

use crate::{Reply, Site};

/// A week apart, newest first.
const DAYS: [&str; 5] = ["2024-03-29", "2024-03-22", "2024-03-15", "2024-03-08", "2024-03-01"];
const NAMES: [&str; 5] = ["Ask", "Bjørk", "Eik", "Furu", "Gran"];

pub fn page(title: &str, main: &str) -> String {
    format!(
        "<!doctype html><html><head><title>{title} | Pengetilsynet</title>\
         <link rel='alternate' type='application/atom+xml' href='/atom'></head><body><nav>\
         <a href='/en/news'>English</a> <a href='/om-oss'>Om oss</a> <a href='/logg-inn'>Logg inn</a> \
         <a href='/intern'>For ansatte</a> <a href='/nyheter'>Nyheter</a> <a href='/vedtak'>Vedtak</a> \
         <a href='/regelverk'>Regelverk</a></nav><main><h1>{title}</h1>{main}</main>\
         <footer><a href='/jobb'>Ledige stillinger</a></footer></body></html>"
    )
}

fn items(path: &str, subject: &str, days: &[&str]) -> String {
    let item = |(number, (day, name)): (u32, (&&str, &str))| {
        format!("<li><a href='{path}/{number}'>{subject} {name}</a> <time datetime='{day}'>{day}</time></li>")
    };
    format!("<ul>{}</ul>", String::from_iter((1..).zip(days.iter().zip(NAMES)).map(item)))
}

/// Five dated entries, under `path`.
pub fn list(title: &str, path: &str, subject: &str, more: &str) -> String {
    page(title, &(items(path, subject, &DAYS) + more))
}

pub fn sitemap(site: &Site, paths: &[impl AsRef<str>]) -> Reply {
    let pages = String::from_iter(paths.iter().map(|it| format!("<url><loc>{}</loc></url>", site.url(it.as_ref()))));
    Reply::of(
        "application/xml",
        format!("<urlset xmlns='http://www.sitemaps.org/schemas/sitemap/0.9'>{pages}</urlset>"),
    )
}

fn serve_news(site: &Site) {
    let (subject, mut entries) = ("Tilsynet har vært på besøk hos", String::new());
    for (number, (day, name)) in (1..).zip(DAYS.iter().zip(NAMES)) {
        let text = format!("<p>Vi har gått gjennom rutinene til {name}, og rapporten kommer senere i år.</p>");
        let url = site.serve(&format!("/nyheter/{number}"), page(&format!("{subject} {name}"), &text));
        entries +=
            &format!("<entry><title>{subject} {name}</title><link href='{url}'/><updated>{day}</updated></entry>");
    }
    let feed = format!("<feed xmlns='http://www.w3.org/2005/Atom'><title>Siste nytt</title>{entries}</feed>");
    site.serve("/atom", Reply::of("application/atom+xml", feed));
    site.respond("/nyheter", move |visit| match visit.query.is_empty() {
        true => list("Nyheter", "/nyheter", subject, "<a href='?side=2'>Eldre saker</a>").into(),
        false => {
            let days = ["2024-02-23", "2024-02-16", "2024-02-09", "2024-02-02"];
            page("Nyheter, side 2", &items("/nyheter/eldre", "Årsrapporten er klar for", &days)).into()
        }
    });
    let welcome = "<p>Vi fører tilsyn med banker og andre foretak, slik at du kan være trygg på pengene dine.</p>";
    site.serve("/", page("Pengetilsynet", &format!("{welcome}{}", items("/nyheter", subject, &DAYS[..3]))));
    site.serve("/en/news", list("News", "/en/news", "The authority has made a visit to the offices of", ""));
}

/// Gives the home page's address. Only a sitemap leads to `/horinger/`, and robots.txt forbids `/intern`.
pub fn serve(site: &Site) -> String {
    serve_news(site);
    site.serve("/vedtak", list("Vedtak", "/vedtak", "Overtredelsesgebyr er ilagt banken", ""));
    site.serve("/horinger/", list("Høringer", "/horinger", "Forslag om nye kapitalkrav for", ""));
    site.serve("/jobb", list("Ledige stillinger", "/jobb", "Vi søker en rådgiver til avdeling", ""));
    let about = "<p>Vi ilegger overtredelsesgebyr, holder høringer om kapitalkrav og gir råd til departementet.</p>";
    site.serve("/om-oss", page("Om oss", about));
    site.serve("/logg-inn", page("Logg inn", "<form><input name='bruker'><input type='password'></form>"));
    let rules = "<p>Her finner du <a href='/regelverk/lov'>loven</a> og <a href='/foretak.csv'>alle foretak</a>.</p>";
    site.serve("/regelverk", page("Regelverk", rules));
    let section = |(number, name)| {
        format!("<h2>§ {number}. Regler for {name}</h2><p>Foretaket skal melde fra til tilsynet om alt ved {name}.</p>")
    };
    site.serve("/regelverk/lov", page("Lov om pengeforetak", &String::from_iter((1..).zip(NAMES).map(section))));
    let firms = String::from_iter((100..).zip(NAMES).map(|(number, name)| format!("{number},{name} Bank,Oslo\n")));
    site.serve("/foretak.csv", Reply::of("text/csv", format!("Nummer,Navn,Sted\n{firms}")));

    let map = site.serve("/kart/sider.xml", sitemap(site, &["/om-oss", "/horinger/1", "/horinger/2", "/horinger/3"]));
    let index = format!("<sitemapindex><sitemap><loc>{map}</loc></sitemap></sitemapindex>");
    let index = site.serve("/kart/alle.xml", Reply::of("application/xml", index));
    site.serve("/robots.txt", Reply::of("text/plain", format!("User-agent: *\nDisallow: /intern\nSitemap: {index}\n")));
    site.url("/")
}

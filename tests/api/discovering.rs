use lwd_tests::{Reply, Site, Team, array, each, regulator, text};
use serde_json::{Value, json};

use crate::start;

async fn discover(team: &Team, project: &str, url: String) -> Value {
    team.job("/discoveries", &team.post("/discoveries", json!({ "project_id": project, "url": url })).await).await
}

/// The candidates' addresses, without the site's.
fn paths(site: &Site, job: &Value) -> Vec<String> {
    each(array(&job["result"]["candidates"]), "url").iter().map(|url| url.replace(&site.url(""), "")).collect()
}

#[tokio::test]
async fn what_publishes_leads_and_nothing_is_proposed_twice() {
    let (_deployment, team, site) = start().await;
    let project = team.create("/projects", json!({ "name": "No prompt" })).await;
    let job = discover(&team, &project, regulator::serve(&site)).await;
    let (found, candidates) = (paths(&site, &job), array(&job["result"]["candidates"]));
    let mut leading: Vec<_> = found.iter().map(String::as_str).zip(each(candidates, "kind")).take(5).collect();
    leading.sort_unstable();
    let expected = [
        ("/atom", "feed"),
        ("/foretak.csv", "register"),
        ("/horinger/", "list"),
        ("/regelverk/lov", "act"),
        ("/vedtak", "list"),
    ];
    assert_eq!(leading, expected, "{job:#}");
    let at = |path: &str| &candidates[found.iter().position(|it| it == path).unwrap_or_else(|| panic!("{path}"))];
    assert_eq!(at("/nyheter")["same_as"], site.url("/atom"));
    assert_eq!((&at("/atom")["frequency"], &at("/om-oss")["kind"]), (&json!("About 1 a week"), &json!("page")));
    assert_eq!(each(array(&at("/vedtak")["entries"]), "date"), ["2024-03-29", "2024-03-22", "2024-03-15"]);
    assert_eq!(found.last().unwrap(), "/en/news");
    assert!(!found.iter().any(|path| path.contains("side=") || path.starts_with("/nyheter/")), "{found:?}");

    assert_eq!(["/intern", "/", "/vedtak"].map(|path| site.visits(path).len()), [0, 1, 1]);
    assert!(text(&job["result"]["notes"][0]).starts_with("2 of its pages could not be read"), "{job:#}");
    let articles: usize = (1..=5).map(|number| site.visits(&format!("/nyheter/{number}")).len()).sum();
    assert!(articles <= 3, "a few articles show what the rest are");
}

#[tokio::test]
async fn the_prompt_orders_what_is_found_and_one_request_adds_the_chosen() {
    let (_deployment, team, site) = start().await;
    let (home, mut jobs) = (regulator::serve(&site), Vec::new());
    let act = team.watch(json!({ "url": site.url("/regelverk/lov") })).await;
    for (prompt, best) in [("Overtredelsesgebyr", "/vedtak"), ("Høringer om kapitalkrav", "/horinger/")] {
        team.patch(&format!("/projects/{}", team.project), json!({ "prompt": prompt })).await.is(200);
        jobs.push(discover(&team, &team.project, home.clone()).await);
        assert_eq!(paths(&site, jobs.last().unwrap())[0], best);
    }
    let watched = |job: &Value| {
        let marked = array(&job["result"]["candidates"]).iter().filter(|it| it["source_id"].is_string());
        marked.map(|it| text(&it["url"]).replace(&site.url(""), "")).collect::<Vec<_>>()
    };
    assert_eq!(watched(&jobs[0]), ["/regelverk/lov"]);

    let path = format!("/discoveries/{}", text(&jobs[0]["id"]));
    let add = async |urls: &[&str]| {
        let urls: Vec<_> = urls.iter().map(|path| site.url(path)).collect();
        team.post(&format!("{path}/sources"), json!({ "urls": urls })).await
    };
    add(&["/vedtak", "/fees"]).await.refuses("urls");
    for _twice in 0..2 {
        assert_eq!(watched(&add(&["/vedtak", "/regelverk/lov"]).await.is(200)), ["/vedtak", "/regelverk/lov"]);
    }
    let sources = team.list("/sources").await;
    assert_eq!(each(&sources, "name")[1..], ["Vedtak"]);
    let added = lwd_tests::Source { client: team.client.clone(), id: text(&sources[1]["id"]).to_owned() };
    assert_eq!(added.nth_check(1).await["outcome"], "baseline");
    team.delete(&act.path("")).await.is(204);
    assert_eq!(watched(&team.get(&path).await.is(200)), ["/vedtak"]);
}

#[tokio::test]
async fn a_search_keeps_to_its_budget_and_says_why_it_found_nothing() {
    let (_deployment, team, site) = start().await;
    let pages: Vec<_> = (0..90).map(|number| format!("/topic-{number}")).collect();
    for path in &pages {
        site.serve(path, regulator::page(path, "<p>Tilsynet følger med på dette området gjennom hele året.</p>"));
    }
    site.serve("/vedtak", regulator::list("Vedtak", "/vedtak", "Gebyr til bank", ""));
    let links = String::from_iter(pages.iter().map(|path| format!("<a href='{path}'>Tema</a> ")));
    let home = site.serve("/", format!("<html><body><nav>{links}<a href='/vedtak'>Vedtak</a></nav></body></html>"));
    site.serve("/sitemap.xml", regulator::sitemap(&site, &["/vedtak/1", "/vedtak/2", "/vedtak/3"]));
    let job = discover(&team, &team.project, home.clone()).await;
    assert_eq!((&job["result"]["visits"], &*paths(&site, &job)[0]), (&json!(60), "/vedtak"), "{job:#}");
    assert!(pages.iter().map(|path| site.visits(path).len()).sum::<usize>() < 60);
    assert!(text(&job["result"]["notes"][0]).contains("stopped after 60 pages"));

    site.serve("/", Reply::status(403));
    assert!(text(&discover(&team, &team.project, home).await["error"]).contains("403"));
    team.post("/discoveries", json!({ "project_id": team.project, "url": "ftp://localhost/" })).await.refuses("url");
}

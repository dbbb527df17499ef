use lwd_tests::{Source, each, page, text};
use serde_json::json;

use super::{Import, says, zip_of};
use crate::start;

fn notice_page(fee: u32, build: &str) -> String {
    let fees =
        format!("<div id='fees'><p>The visa fee is {fee} EUR.</p><p>Edition (draft) {build} of the tariff</p></div>");
    page(&format!("{fees}<p>The clerk on duty is {build}.</p>"), "Ministry")
}

#[tokio::test]
async fn a_changedetection_backup_keeps_its_tags_filters_and_intervals_and_shows_no_secret() {
    let (_deployment, team, site) = start().await;
    let url = site.serve("/tariff", notice_page(60, "Alder"));
    let settings = json!({ "app_guid": "1", "settings": {
        "requests": { "time_between_check": { "hours": 6, "minutes": null } },
        "application": { "fetch_backend": "html_requests", "global_subtractive_selectors": [".advert"],
                         "notification_urls": ["json://SECRET"], "llm": { "api_key": "SECRET" } },
    }});
    let watches = [
        json!({ "url": url, "title": "Tariff", "tags": ["t1", "t2"], "llm_intent": "The fee",
                "include_filters": ["//main/div[@id='fees']"], "ignore_text": ["edition (DRAFT)", "/(?<=a)b/"],
                "headers": { "X-Key": "SECRET", "Host": "SECRET" }, "trigger_text": ["EUR"],
                "time_between_check_use_default": true, "time_between_check": { "days": 9 } }),
        json!({ "url": url, "paused": true, "include_filters": ["#fees", "//p[last()]"], "fetch_backend": "html_webdriver",
                "time_between_check_use_default": false, "time_between_check": { "seconds": 30 },
                "browser_steps": [{ "operation": "Goto site" }, { "operation": "Click element", "selector": "#more" },
                                  { "operation": "Execute JS", "optional_value": "SECRET" }] }),
        json!({ "url": site.url("/search"), "method": "POST", "body": "SECRET" }),
        json!({ "url": site.url("/{% now 'UTC', '%Y' %}") }),
    ];
    let backup = zip_of(&[
        ("changedetection.json", settings.to_string()),
        ("url-watches.json", json!({ "watching": { "deleted": { "url": site.url("/gone") } } }).to_string()),
        (
            "t1/tag.json",
            json!({ "title": "UK law", "llm_intent": "In pounds", "subtractive_selectors": ["aside"] }).to_string(),
        ),
        ("t2/tag.json", json!({ "title": "visa" }).to_string()),
        ("w1/watch.json", watches[0].to_string()),
        ("w2/watch.json", watches[1].to_string()),
        ("w3/watch.json", watches[2].to_string()),
        ("w4/watch.json", watches[3].to_string()),
        ("w5/watch.json", "{\"url\": SECRET".to_owned()),
    ]);
    let upload = team.upload("changedetection-backup.zip", &backup).await;
    let done = Import::preview(&team, json!({ "upload_id": upload })).await.run(&team).await;
    assert_eq!(done.fates(), ["added", "added", "refused", "refused", "refused"]);
    assert!(!json!([done.view, done.rows]).to_string().contains("SECRET"));
    says(done.notes(), &["earlier snapshots", "where alerts were sent"]);
    says(&done.rows[0]["notes"], &["left out: visa", "trigger words", "header host", "(?<=a)b"]);
    says(&done.rows[1]["notes"], &["every 5 minutes", "“Execute JS”"]);

    let (first, second) = (done.source(&team, 0).await, done.source(&team, 1).await);
    assert_eq!((text(&first["name"]), text(&first["schedule_text"])), ("Tariff", "Every 6 hours"));
    assert_eq!(first["jurisdiction_path"], json!(["UK law"]));
    assert_eq!(first["compiled_prompt"], "Visa fees\n\nIn pounds\n\nThe fee");
    assert_eq!(first["read_options"]["remove"], json!(["aside", ".advert"]));
    assert_eq!(
        (&second["paused"], &second["read_options"]["select"]),
        (&json!(true), &json!(["#fees", "//p[last()]"]))
    );
    assert_eq!(second["rendering"], json!({ "mode": "always", "steps": [{ "action": "click", "selector": "#more" }] }));

    let source = Source { client: team.client.clone(), id: text(&first["id"]).to_owned() };
    assert_eq!(source.nth_check(1).await["outcome"], "baseline");
    assert_eq!(site.visits("/tariff")[0].headers["x-key"], "SECRET");
    site.serve("/tariff", notice_page(60, "Birch"));
    source.expect("cosmetic").await;
    site.serve("/tariff", notice_page(80, "Birch"));
    source.expect("changed").await;

    // The backup is not kept.
    team.post("/imports", json!({ "project_id": team.project, "upload_id": upload })).await.refuses("upload_id");
    let again = Import::of_file(&team, "backup.zip", &backup).await.run(&team).await;
    assert_eq!(again.fates()[..2], ["existing"; 2]);

    let old = json!({ "url": site.url("/old"), "tag": "Tax, VAT", "css_filter": "json:fees[0]", "minutes_between_check": 90 });
    let old = zip_of(&[("url-watches.json", json!({ "watching": { "w": old } }).to_string())]);
    let old = Import::of_file(&team, "2021.zip", old).await.run(&team).await.source(&team, 0).await;
    assert_eq!((&old["jurisdiction_path"], text(&old["schedule_text"])), (&json!(["Tax"]), "Every 90 minutes"));
    assert_eq!(old["read_options"]["json_path"], "$.fees[0]");
}

#[tokio::test]
async fn urlwatch_jobs_come_over_and_their_commands_are_never_run() {
    let (_deployment, team, site) = start().await;
    let folder = tempfile::tempdir().unwrap();
    let command = format!("touch {}", folder.path().join("ran").display());
    let (fees, app, old) = (site.url("/fees"), site.url("/app"), site.url("/old"));
    let jobs = format!(
        "# Jobs\nname: Visa fees\nurl: {fees}\ntags: !!python/object/apply:builtins.frozenset\n- - visa\n\
         cookies: {{session: SECRET}}\nssl_no_verify: true\nfilter:\n\
         - css: {{selector: main, exclude: .banner}}\n- html2text: {{method: re}}\n- grepi: Last updated\n\
         - shellpipe: {command}\ndiff_tool: {command}\n\
         ---\nname: Disk space\ncommand: {command}\n\
         ---\nurl: {app}\nuse_browser: yes\nenabled: no\nwait_for_selector: '#fees'\nfilters:\n\
         - xpath: //table[2]\n- execute: {command}\n- keep_lines_containing: EUR\n\
         ---\nurl: [never closed\n\
         ---\nurl: {old}\nfilter: element-by-id:fees,html2text,shellpipe:{command}\n\
         ---\nurl: {old}/a\nurl: {old}/b\n\
         ---\na: &a [1, 1]\nb: &b [*a, *a, *a, *a, *a]\nc: [*b, *b, *b, *b, *b]\n---\n"
    );
    let done = Import::of_file(&team, "urls.yaml", &jobs).await.run(&team).await;
    assert_eq!(done.fates(), ["added", "refused", "added", "refused", "added", "refused", "refused"]);
    says(
        &done.rows[0]["notes"],
        &["“shellpipe” is a shell command", "“diff_tool” is a shell command", "ssl_no_verify"],
    );
    says(&done.rows[2]["notes"], &["“execute” is a shell command", "keep_lines_containing"]);
    for (row, cause) in [(1, "never run"), (3, "not valid YAML"), (5, "given twice"), (6, "8 aliases")] {
        assert!(text(&done.rows[row]["reason"]).contains(cause), "{}", done.rows[row]);
    }
    let shown = json!([done.view, done.rows]).to_string();
    assert!(!shown.contains("SECRET") && !shown.contains("touch"), "{shown}");

    let (first, rendered) = (done.source(&team, 0).await, done.source(&team, 2).await);
    let options = &first["read_options"];
    assert_eq!(
        json!([options["select"], options["remove"], first["jurisdiction_path"]]),
        json!([["main"], [".banner"], ["visa"]])
    );
    assert_eq!(options["ignore_patterns"], json!(["^.*(?:Last updated).*$"]));
    assert_eq!(
        (&rendered["paused"], &rendered["read_options"]["select"]),
        (&json!(true), &json!(["table:nth-of-type(2)"]))
    );
    assert_eq!(
        rendered["rendering"],
        json!({ "mode": "always", "steps": [{ "action": "wait_for", "selector": "#fees" }] })
    );
    assert_eq!(done.source(&team, 4).await["read_options"]["select"], json!(["[id=\"fees\"]"]));
    let source = Source { client: team.client.clone(), id: text(&first["id"]).to_owned() };
    assert_eq!(source.nth_check(1).await["outcome"], "baseline");
    assert_eq!(site.visits("/fees")[0].headers["cookie"], "session=SECRET");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);

    let pasted = Import::of_text(&team, &jobs).await;
    assert_eq!((text(&pasted.view["preview"]["format"]), pasted.fates()[0]), ("urlwatch", "existing"));
}

#[tokio::test]
async fn open_terms_archive_declarations_become_a_jurisdiction_for_each_service() {
    let (_deployment, team, site) = start().await;
    let range = json!({ "startBefore": "#related", "endAfter": "#more" });
    let declaration = json!({ "name": "Example/Pay", "terms": {
        "Privacy Policy": { "select": "main", "combine": [
            { "fetch": site.url("/p1") }, { "fetch": site.url("/p2"), "select": ["h1", range] }] },
        "Terms of Service": { "fetch": site.url("/tos"), "select": "article", "remove": [".share", range],
                              "filter": [{ "removeQueryParams": ["sid"] }] },
    }});
    let done = Import::of_file(&team, "Example.json", declaration.to_string()).await.run(&team).await;
    let names = ["Privacy Policy (1 of 2)", "Privacy Policy (2 of 2)", "Terms of Service"];
    assert_eq!(each(&done.rows, "name"), names.map(|name| format!("Example/Pay: {name}")));
    for (row, select) in [json!(["main"]), json!([]), json!(["article"])].into_iter().enumerate() {
        let source = done.source(&team, row).await;
        assert_eq!(
            (&source["read_options"]["select"], &source["jurisdiction_path"]),
            (&select, &json!(["Example/Pay"]))
        );
    }
    says(&done.rows[1]["notes"], &["selecting from one element to another"]);
    says(&done.rows[2]["notes"], &["leaving out everything from", "removeQueryParams"]);

    let other = json!({ "name": "Other", "documents": { "Imprint": { "fetch": site.url("/imprint") } } });
    let collection = zip_of(&[
        ("main/package.json", "{}".to_owned()),
        ("main/declarations/Broken.json", "{".to_owned()),
        ("main/declarations/Example.json", declaration.to_string()),
        ("main/declarations/Example.history.json", "{}".to_owned()),
        ("main/declarations/Example.filters.js", "export function clean() {}".to_owned()),
        ("main/declarations/Other.json", other.to_string()),
    ]);
    let all = Import::of_file(&team, "collection.zip", collection).await;
    assert_eq!(all.fates(), ["refused", "existing", "existing", "existing", "new"]);
    says(all.notes(), &["no schedule", "earlier declarations"]);
}

#[tokio::test]
async fn changedetection_tags_apply_by_their_address_patterns() {
    let (_deployment, team, site) = start().await;
    let tags = json!({
        "t1": { "title": "Tax", "url_match_pattern": "*/TAX/20[0-9][!0]/*", "subtractive_selectors": [".advert"] },
        "t2": { "title": "Visas", "url_match_pattern": "/Visa.", "llm_intent": "The fee" },
        "t3": { "title": "Chosen", "url_match_pattern": "" },
        "t4": { "title": "Odd", "url_match_pattern": "*[z-a]" },
    });
    let watching = json!({
        "w1": { "url": site.url("/tax/2026/rates"), "tags": [] },
        "w2": { "url": site.url("/tax/2020/visas"), "tags": [] },
        "w3": { "url": site.url("/visa.html"), "tags": ["t2"] },
        "w4": { "url": site.url("/tax/2026/VISA.html"), "tags": ["t3"] },
    });
    let store = json!({ "watching": watching, "settings": { "application": { "tags": tags } } });
    let done = Import::of_file(&team, "url-watches.json", store.to_string()).await.run(&team).await;
    let expected =
        [json!([["Tax"], [".advert"]]), json!([[], []]), json!([["Visas"], []]), json!([["Chosen"], [".advert"]])];
    for (row, expected) in expected.into_iter().enumerate() {
        let source = done.source(&team, row).await;
        assert_eq!(json!([source["jurisdiction_path"], source["read_options"]["remove"]]), expected);
    }
    says(&done.rows[3]["notes"], &["left out: Tax, Visas"]);
    says(done.notes(), &["earlier snapshots", "“Odd” cannot be read"]);
}

#[tokio::test]
async fn a_post_comes_over_sealed() {
    let (_deployment, team, site) = start().await;
    let url = site.url("/fees");
    let jobs = format!(
        "url: {url}\ndata: {{q: visa fees}}\n---\nurl: {url}\ndata: q=permit+fees\n---\nurl: {url}\ndata: '{{\"q\": 1}}'\n\
         ---\nurl: {url}\ndata: user=ann&password=SECRET\n---\nurl: {url}\nmethod: PUT\n"
    );
    let done = Import::of_file(&team, "urls.yaml", jobs).await.run(&team).await;
    assert_eq!(done.fates(), ["added", "added", "added", "added", "refused"]);
    for (row, body) in
        ["q=visa+fees", "q=permit+fees", "{\"q\": 1}", "user=ann&password=SECRET"].into_iter().enumerate()
    {
        let shown = done.source(&team, row).await["post"].to_string();
        assert!(shown.contains("••••") && !shown.contains("SECRET") && !shown.contains("fees"), "{shown}");
        lwd_tests::eventually(body, async || site.visits("/fees").into_iter().find(|visit| visit.body == body)).await;
    }
}

#[tokio::test]
async fn a_distill_export_keeps_its_selections_schedules_and_tags() {
    let (_deployment, team, site) = start().await;
    let config = |index: u32, kind: &str, expr: &str, dynamic: bool| {
        let frame = json!({ "index": index, "includes": [{ "type": kind, "expr": expr }],
                            "excludes": [{ "type": "css", "expr": ".advert" }] });
        json!({ "selections": [{ "frames": [frame], "dynamic": dynamic, "delay": 2 }], "regexp": { "expr": "" } })
            .to_string()
    };
    let schedule = |kind: &str, params| json!({ "type": kind, "params": params }).to_string();
    let (url, path) = (site.serve("/tariff", notice_page(60, "Alder")), "//p[contains(., 'visa fee is')]");
    let export = json!({ "client": { "local": 1 }, "data": [
        { "name": "Tariff", "uri": url, "tags": ["Europe/France", "visa"], "content_type": 2, "state": 40,
          "config": config(0, "xpath", path, false), "schedule": schedule("INTERVAL", json!({ "interval": 21600 })) },
        { "uri": site.url("/app"), "state": 45, "config": config(0, "css", "#fees", true),
          "schedule": schedule("RANDOM", json!({ "min": 1800, "max": 7200 })) },
        { "uri": site.url("/all"), "state": 45, "config": config(0, "css", "body", true), "schedule": schedule("LIVE", json!({})) },
        { "uri": site.url("/script"), "state": 45, "config": config(0, "js", "SECRET", true), "rule": { "config": "{}" } },
        { "uri": site.url("/framed"), "state": 45, "config": config(1, "css", "p", true) },
        { "uri": site.url("/broken"), "state": 45, "config": "{", "schedule": "{" },
        { "uri": site.url("/old"), "state": 90 },
        { "name": "No address" },
    ]});
    let done = Import::of_file(&team, "distill.json", export.to_string()).await.run(&team).await;
    assert_eq!(
        (text(&done.view["preview"]["format"]), &done.fates()[5..]),
        ("distill", &["added", "refused", "refused"][..])
    );
    assert!(!json!([done.view, done.rows]).to_string().contains("SECRET"));
    for (row, expected) in [
        json!([[path], "Every 6 hours", false, "auto"]),
        json!([["#fees"], "Every 30 minutes", true, "always"]),
        json!([[], "Every 5 minutes", true, "auto"]),
    ]
    .into_iter()
    .enumerate()
    {
        let it = done.source(&team, row).await;
        assert_eq!(
            json!([it["read_options"]["select"], it["schedule_text"], it["paused"], it["rendering"]["mode"]]),
            expected
        );
        assert_eq!(it["read_options"]["remove"], json!([".advert"]));
    }
    says(&done.rows[3]["notes"], &["selecting by JavaScript", "its conditions"]);
    says(&done.rows[4]["notes"], &["inside a frame"]);
    says(&done.rows[5]["notes"], &["its selection", "its schedule"]);

    let first = done.source(&team, 0).await;
    assert_eq!((text(&first["name"]), &first["jurisdiction_path"]), ("Tariff", &json!(["Europe", "France"])));
    let source = Source { client: team.client.clone(), id: text(&first["id"]).to_owned() };
    assert_eq!(source.nth_check(1).await["outcome"], "baseline");
    site.serve("/tariff", notice_page(80, "Alder"));
    source.expect("changed").await;
}

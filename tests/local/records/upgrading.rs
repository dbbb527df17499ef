use lwd_tests::{Deployment, Site, Source, Team, array, each, eventually, fee_page, text};
use serde_json::{Value, from_value, json};

use super::store::{Store, TABLE, attribute, kind};
use crate::OPEN;

/// The kinds that release 0.1 stored, each with its fields if it has gained some since.
const RELEASED: [(&str, &str); 16] = [
    ("organisation", "id name created_at"),
    ("workspace", "id name created_at"),
    ("user", "id email tenants"),
    ("password", "user hash"),
    ("member", "user email name role workspaces"),
    ("model settings", ""),
    ("project", ""),
    ("watcher", ""),
    ("jurisdiction", ""),
    ("source", ""),
    ("source state", ""),
    ("baseline", ""),
    ("check", ""),
    ("revision", ""),
    ("upload", ""),
    ("notification", "id user notice read mailed created_at"),
];

fn without(value: &mut Value, names: &[&str]) {
    value.as_object_mut().into_iter().for_each(|fields| fields.retain(|name, _| !names.contains(&name.as_str())));
}

/// An item as release 0.1 would have stored it, if at all.
fn as_released(mut item: Value, organisation: &str, user: &str) -> Option<Value> {
    if kind(&item) == "audit link" {
        let mut entry: Value = text(&item["data"]["M"]["text"]["S"]).parse().unwrap();
        without(&mut entry, &["chain", "subject_name"]);
        without(&mut entry["actor"], &["kind"]);
        let key = json!({ "pk": format!("O#{organisation}#AUDIT"), "sk": entry["id"] });
        let item = json!({ "pk": key["pk"], "sk": key["sk"], "kind": "audit entry", "format": 1, "version": 1, "data": entry });
        return Some(attribute(&item)["M"].take());
    }
    let (name, fields) = RELEASED.into_iter().find(|(name, _)| *name == kind(&item))?;
    without(&mut item, &["gsi3pk", "gsi3sk", "secret_fields"]);
    let data = item["data"]["M"].as_object_mut().unwrap();
    data.retain(|field, _| fields.is_empty() || fields.split(' ').any(|known| known == field));
    match name {
        "member" => item["gsi1sk"]["S"] = user.into(),
        "password" => {
            (item["pk"]["S"], item["data"]["M"]["user"]["S"]) = (format!("G#PASSWORD#{user}").into(), user.into())
        }
        _ => {}
    }
    Some(item)
}

#[tokio::test]
async fn what_the_first_release_stored_opens_whole_and_is_exported_and_deleted_whole() {
    let (mut deployment, site) = (Deployment::binary(&OPEN, &[]), Site::with_fees().await);
    let mut team = Team::on(&deployment).await;
    let (id, user) = (team.organisation_id().await, team.user_id().await);
    let spain = team.create("/jurisdictions", json!({ "project_id": team.project, "name": "Spain" })).await;
    let login = json!({ "username": "firm", "password": "login-secret" });
    let source = team.watch(json!({ "url": site.url("/fees"), "jurisdiction_id": spain, "credentials": login })).await;
    site.serve("/fees", fee_page(80));
    source.expect("changed").await;
    team.mail(&deployment, 1).await;
    let deleted = team.watch(json!({ "upload_id": team.upload("fees.html", fee_page(15).as_bytes()).await })).await;
    team.delete(&deleted.path("")).await.is(204);
    let model = json!({ "provider": "openai", "url": site.url("/v1"), "model": "reader", "api_key": "model-secret" });
    team.put("/settings/model", json!({ "primary": model })).await.is(200);
    let entries = team.list("/audit").await;
    deployment.kill();

    let store = Store::open(deployment.data());
    let items = store.items();
    items.iter().for_each(|item| store.remove(item));
    let two_indexes =
        json!({ "TableName": TABLE, "GlobalSecondaryIndexUpdates": [{ "Delete": { "IndexName": "gsi3" } }] });
    store.0.update_table(from_value(two_indexes).unwrap()).unwrap();
    let released: Vec<_> = items.into_iter().filter_map(|item| as_released(item, &id, &user)).collect();
    released.iter().for_each(|item| store.put(item));
    drop(store);

    deployment.restart();
    team.client = deployment.client();
    team.client = team.signed_in(&team.log_in().await.is(200));
    eventually("the upgrade", async || team.list("/audit?action=audit.sealed").await.pop()).await;
    assert_eq!(each(&team.list("/audit?limit=3").await[2..], "id"), each(&entries, "id"));
    assert_eq!(Source { client: team.client.clone(), id: source.id }.revisions().await.len(), 2);
    assert_eq!((team.list("/changes").await.len(), team.list("/notifications").await.len()), (1, 1));
    assert_eq!(each(&team.list("/trash").await, "name"), ["fees.html"]);
    assert_eq!(team.verify(json!({})).await["intact"], true);

    let export = team.export_all().await;
    for (name, _) in RELEASED.into_iter().filter(|(name, _)| !["user", "password"].contains(name)) {
        let stored = released.iter().filter(|item| kind(item) == name).count();
        assert!(stored > 0 && export.records(&name.replace(' ', "-")).len() == stored, "{name}");
    }
    assert_eq!(export.records("audit-entry").iter().filter(|entry| entry["chain"].is_null()).count(), entries.len());
    assert_eq!(export.mention(":\"1."), None, "a sealed value");

    let store = Store::open(deployment.data());
    let mut entry = store.items().into_iter().find(|item| kind(item) == "audit entry").unwrap();
    entry["data"]["M"]["action"]["S"] = "project.watched".into();
    store.put(&entry);
    assert_eq!(each(array(&team.verify(json!({})).await["findings"]), "kind"), ["altered"]);

    team.delete_organisation().await;
    let left: Vec<_> =
        store.items().into_iter().filter(|item| released.iter().any(|old| old["pk"] == item["pk"])).collect();
    assert_eq!((left, store.blobs("kept")), (vec![], vec![]));
}

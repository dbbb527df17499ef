use lwd_tests::{Client, array, each, people::refresh, text};
use serde_json::json;

use super::{listed, me, start};

async fn enter(client: &Client, workspace: &str) -> Client {
    client.signed_in(&client.post("/auth/switch", json!({ "workspace_id": workspace })).await.is(200))
}

#[tokio::test]
async fn a_member_reaches_a_workspace_only_by_a_role_in_it_and_an_admin_reaches_all() {
    let (deployment, team) = start().await;
    let (ada, admin) = (team.colleague(&deployment, "editor").await, team.colleague(&deployment, "admin").await);
    let tax = team.create("/workspaces", json!({ "name": "Tax" })).await;
    team.post("/workspaces", json!({ "name": "TAX" })).await.refuses("name");
    ada.post("/workspaces", json!({ "name": "Mine" })).await.is(403);

    let in_tax = enter(&admin, &tax).await;
    assert!(in_tax.list("/projects").await.is_empty());
    let project = format!("/projects/{}", in_tax.create("/projects", json!({ "name": "VAT" })).await);
    ada.get(&project).await.is(404);
    ada.post("/auth/switch", json!({ "workspace_id": tax })).await.is(404);
    assert_eq!(each(&ada.list("/workspaces").await, "name"), ["Main"]);

    let role = format!("/workspaces/{tax}/members/{}", ada.user_id().await);
    team.put(&role, json!({ "role": "viewer" })).await.is(204);
    assert_eq!(each(array(&me(&ada).await["workspaces"]), "name"), ["Main", "Tax"]);
    let login = ada.log_in().await;
    let ada_in_tax = enter(&ada.signed_in(&login.is(200)), &tax).await;
    ada_in_tax.get(&project).await.is(200);
    ada_in_tax.delete(&project).await.is(403);
    let refreshed = refresh(&ada, &login, None).await;
    assert_eq!(me(&ada.signed_in(&refreshed.is(200))).await["workspace"]["name"], "Tax");

    team.delete(&role).await.is(204);
    ada_in_tax.get(&project).await.is(401);
    let refreshed = refresh(&ada, &refreshed, None).await;
    assert_eq!(me(&ada.signed_in(&refreshed.is(200))).await["workspace"]["name"], "Main");
}

#[tokio::test]
async fn a_manager_sets_roles_in_their_own_workspace_and_no_other() {
    let (deployment, team) = start().await;
    let (manager, ada) = (team.colleague(&deployment, "manager").await, team.colleague(&deployment, "viewer").await);
    let main = text(&me(&team).await["workspace"]["id"]).to_owned();
    let tax = team.create("/workspaces", json!({ "name": "Tax" })).await;
    let (ada_id, manager_id) = (ada.user_id().await, manager.user_id().await);
    let set = async |workspace: &str, user: &str| {
        manager.put(&format!("/workspaces/{workspace}/members/{user}"), json!({ "role": "manager" })).await
    };
    set(&tax, &manager_id).await.is(404);
    let roles = json!({ "workspaces": { &main: "manager", &tax: "viewer" } });
    team.patch(&format!("/members/{manager_id}"), roles).await.is(200);
    set(&tax, &manager_id).await.is(403);
    manager.patch(&format!("/workspaces/{tax}"), json!({ "name": "Mine" })).await.is(403);
    listed(&enter(&manager, &tax).await, "/members", 2).await;

    set(&main, &team.user_id().await).await.is(403);
    set(&main, &ada_id).await.is(204);
    ada.patch(&format!("/workspaces/{main}"), json!({ "name": "Immigration" })).await.is(200);
    manager.delete(&format!("/workspaces/{main}/members/{ada_id}")).await.is(409);
    let unknown = json!({ "workspaces": { &ada_id: "viewer" } });
    team.patch(&format!("/members/{ada_id}"), unknown).await.refuses("workspaces");
}

use futures::future::join_all;
use lwd_tests::{Deployment, Team, eventually, provider::Provider};
use serde_json::{Value, json};

#[tokio::test]
async fn only_a_verified_domain_leads_to_a_provider_and_for_members_and_strangers_alike() {
    let deployment = Deployment::start();
    let (team, rival) = (Team::on(&deployment).await, Team::on(&deployment).await);
    let _providers = (Provider::in_use(&team).await, Provider::in_use(&rival).await);
    let domain = format!("{}.example", uuid::Uuid::new_v4().simple());
    let (member, stranger) = (format!("ada@{domain}"), format!("nobody@{domain}"));
    let path = format!("/settings/sso/domains/{domain}");
    let sent_to = async |email: &str, tenant: &Value| {
        let answer = deployment.client().post("/auth/sso/start", json!({ "email": email, "tenant": tenant })).await;
        answer.is(200)["provider"]["organisation_id"].clone()
    };
    let both_go_to = async |tenant: &Value, organisation: &Value| {
        assert_eq!([&sent_to(&member, tenant).await, &sent_to(&stranger, tenant).await], [organisation; 2]);
    };
    let id = team.get("/me").await.is(200)["organisation"]["id"].clone();

    for claimant in [&rival, &team] {
        claimant.post("/invitations", json!({ "email": member, "role": "member" })).await.is(201);
        claimant.post("/settings/sso/domains", json!({ "name": format!("@{}", domain.to_uppercase()) })).await.is(204);
    }
    for name in ["gmail.com", "https://www.Outlook.com/", "example", "127.0.0.1", ""] {
        rival.post("/settings/sso/domains", json!({ "name": name })).await.refuses("name");
    }
    rival.post(&format!("{path}/code"), json!({ "mailbox": "mallory" })).await.refuses("mailbox");
    both_go_to(&Value::Null, &Value::Null).await;
    both_go_to(&id, &id).await;

    team.post(&format!("{path}/code"), json!({ "mailbox": "postmaster" })).await.is(204);
    team.post(&format!("{path}/code"), json!({ "mailbox": "admin" })).await.is(429);
    let mail = eventually("the code", async || deployment.mail(&format!("postmaster@{domain}")).pop()).await;
    let code = json!({ "code": mail.text.split_once("Code: ").unwrap().1[..16] });
    let verification = format!("{path}/verification");
    rival.post(&verification, code.clone()).await.refuses("code");
    let racing = join_all((0..4).map(|_| team.post(&verification, code.clone()))).await;
    assert_eq!(racing.iter().filter(|answer| answer.status == 204).count(), 1);

    rival.delete(&path).await.is(204);
    rival.delete(&path).await.is(404);
    both_go_to(&Value::Null, &id).await;
    both_go_to(&json!("no-such-code"), &id).await;
    // On the login page of another organisation, that one alone decides.
    rival.delete("/settings/sso/live").await.is(200);
    both_go_to(&rival.get("/me").await.is(200)["organisation"]["id"], &Value::Null).await;

    team.delete(&path).await.is(204);
    both_go_to(&Value::Null, &Value::Null).await;
}

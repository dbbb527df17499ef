//! The emulator checks no signature, so the test can be the SAML provider itself.

use base64::prelude::{BASE64_STANDARD, Engine};
use lwd_tests::{
    Answer, Deployment, Reply, Site, Team, eventually,
    provider::{Trip, on_emulator, step},
    text,
};
use reqwest::{Method, Url};
use serde_json::{Value, json};

use super::{invite, says};

const METADATA: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<md:EntityDescriptor xmlns:md="urn:oasis:names:tc:SAML:2.0:metadata" entityID="urn:example:provider">
  <md:IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <md:KeyDescriptor use="signing"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">
      <X509Data><X509Certificate>AAAA</X509Certificate></X509Data>
    </KeyInfo></md:KeyDescriptor>
    <md:SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect" Location="SIGN_IN"/>
  </md:IDPSSODescriptor>
</md:EntityDescriptor>"#;

fn pasted(xml: &str) -> Value {
    json!({ "protocol": "saml", "metadata": xml, "email_attribute": "mail" })
}

/// Follows the broker's request, answers it with an assertion about `email`, and ends the trip.
async fn vouch(trip: &Trip, email: &str) -> Answer {
    let request: Url = Answer::to(step(Method::GET, &trip.url)).await.header("location").parse().unwrap();
    assert!(request.as_str().contains("/saml/in?SAMLRequest="), "{request}");
    let relay_state = request.query_pairs().find(|(name, _)| name == "RelayState").unwrap().1;
    let response = format!(
        r#"<p:Response xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol" xmlns="urn:oasis:names:tc:SAML:2.0:assertion">
          <Assertion><Subject><NameID>{}</NameID></Subject><AttributeStatement>
            <Attribute Name="mail"><AttributeValue>{email}</AttributeValue></Attribute>
          </AttributeStatement></Assertion>
        </p:Response>"#,
        email.replace('@', "-")
    );
    let consumer = on_emulator("/saml2/idpresponse");
    let fields = [("SAMLResponse", BASE64_STANDARD.encode(response)), ("RelayState", relay_state.into_owned())];
    let form = Url::parse_with_params(consumer.as_str(), fields).unwrap().query().unwrap().to_owned();
    let post = step(Method::POST, &consumer).header("content-type", "application/x-www-form-urlencoded").body(form);
    let callback = Answer::to(post).await.header("location").parse().unwrap();
    trip.finish(&Trip::returned(&callback).unwrap()).await
}

async fn turn_on(team: &Team, details: Value) {
    let settings = team.put("/settings/sso/draft", details).await.is(200);
    assert_eq!(settings["draft"]["details"]["entity_id"], "urn:example:provider");
    assert!(text(&settings["saml"]["consumer_url"]).ends_with("/saml2/idpresponse"));
    assert_eq!(vouch(&Trip::begin_test(team).await, &team.email).await.is(200)["test"]["email"], team.email);
    team.post("/settings/sso/live", json!({})).await.is(200);
}

#[tokio::test]
async fn saml_signs_in_on_aws_and_is_refused_plainly_by_the_single_binary() {
    let deployment = Deployment::start();
    let (team, site) = (Team::on(&deployment).await, Site::start().await);
    let metadata = METADATA.replace("SIGN_IN", &site.url("/saml/in"));
    if !deployment.is_stack() {
        assert!(team.get("/settings/sso").await.is(200)["saml"].is_null());
        return says(&team.put("/settings/sso/draft", pasted(&metadata)).await, 400, "SAML needs the AWS deployment");
    }
    for (xml, words) in [
        ("<!DOCTYPE html><html></html>", "web page"),
        (&metadata[..300], "valid XML"),
        (&metadata.replace("IDPSSO", "SPSSO"), "not an identity provider"),
        (&metadata.replace("X509Certificate", "X509SKI"), "certificate"),
        (&metadata.replace("HTTP-Redirect", "HTTP-POST"), "HTTP-Redirect"),
        (&metadata.repeat(300), "at most"),
    ] {
        says(&team.put("/settings/sso/draft", pasted(xml)).await, 400, words);
    }
    turn_on(&team, pasted(&format!("\u{feff}\n{metadata}"))).await;
    let email = invite(&team).await;

    let session = vouch(&Trip::begin(&team, &email).await, &email).await.is(200);
    assert_eq!(team.signed_in(&session).get("/me").await.is(200)["email"], email);
    vouch(&Trip::begin(&team, &email).await, "stranger@example.com").await.is(403);

    // Someone edits the broker's address to go by another organisation's provider, which vouches for our member.
    let rival = Team::on(&deployment).await;
    site.serve("/metadata", Reply::of("application/xml", metadata));
    turn_on(&rival, json!({ "protocol": "saml", "metadata_url": site.url("/metadata"), "email_attribute": "mail" }))
        .await;
    let theirs = Trip::begin(&rival, &email).await;
    let edited = Trip::begin(&team, &email).await.with("identity_provider", &theirs.parameter("identity_provider"));
    says(&vouch(&edited, &email).await, 403, "another provider");

    rival.delete("/settings/sso/live").await.is(200);
    rival.delete("/settings/sso/draft").await.is(200);
    let is_gone = async || (Answer::to(step(Method::GET, &theirs.url)).await.status == 400).then_some(());
    eventually("the provider to leave the user pool", is_gone).await;
}

//! `legalwatchdog backup` and `legalwatchdog restore`.

use std::{fs, os::unix::fs::PermissionsExt, path::Path};

use lwd_tests::{Client, Deployment, Server, Site, Source, Team, binary, bundle::Bundle, fee_page, text};
use serde_json::json;

/// What it printed, or else its complaint.
pub fn run(command: &str, file: &Path, data: &Path) -> Result<String, String> {
    let output = binary().arg(command).arg(file).arg("--data").arg(data).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    if output.status.success() { Ok(said) } else { Err(said) }
}

#[tokio::test]
async fn a_backup_of_a_running_server_restores_to_one_that_goes_on_from_there() {
    let (mut deployment, folder) = (Deployment::binary(&crate::OPEN, &[]), tempfile::tempdir().unwrap());
    let (mut team, site) = (Team::on(&deployment).await, Site::with_fees().await);
    team.use_every_feature(&site).await;
    let (file, data) = (folder.path().join("backup.zip"), folder.path().join("restored"));
    let (key, tickets) = (team.get("/evidence/key").await.is(200), team.list("/tickets?status=resolved").await);
    run("backup", &file, deployment.data()).unwrap();
    team.create("/projects", json!({ "name": "Too late" })).await;
    deployment.kill();

    run("restore", &file, &data).unwrap();
    for private in [&file, &data.join("keys/sealing"), &data.join("blobs")] {
        assert_eq!(fs::metadata(private).unwrap().permissions().mode() & 0o077, 0, "{}", private.display());
    }
    let server = Server::start(binary().args(["serve", "--port", "0", "--data"]).arg(&data).args(crate::OPEN));
    team.client = Client::new(&server.address);
    team.client = team.signed_in(&team.log_in().await.is(200));
    assert_eq!(
        (team.list("/projects").await.len(), team.get("/evidence/key").await.is(200)["pem"].take()),
        (1, key["pem"].clone())
    );
    assert_eq!(team.list("/tickets?status=resolved").await, tickets);
    let bundle = Bundle::at(&team, &format!("/tickets/{}/evidence", text(&tickets[0]["id"]))).await;
    assert_eq!(bundle.text("attachments/1-memo.txt"), "Advice to the client");
    assert_eq!(team.verify(json!({})).await["intact"], true);

    // The newest source has a sealed header, and its baseline.
    site.serve("/fees", fee_page(95));
    let newest = team.list("/sources").await.iter().map(|source| text(&source["id"]).to_owned()).max();
    Source { client: team.client.clone(), id: newest.unwrap() }.expect("changed").await;
    assert_eq!(site.visits("/fees").last().unwrap().headers["x-token"], "header-secret");
}

#[test]
fn nothing_is_overwritten_and_a_damaged_backup_leaves_the_folder_empty() {
    let (deployment, folder) = (Deployment::binary(&[], &[]), tempfile::tempdir().unwrap());
    let (file, empty) = (folder.path().join("backup.zip"), folder.path().join("new"));
    let refuses = |command, data: &Path, cause| {
        let complaint = run(command, &file, data).unwrap_err();
        assert!(complaint.contains(cause), "{complaint}");
    };
    refuses("restore", &empty, "cannot be read");
    refuses("backup", &empty, "is not a data folder");
    run("backup", &file, deployment.data()).unwrap();
    refuses("backup", deployment.data(), "exists already");
    refuses("restore", deployment.data(), "is not empty");

    let mut bytes = fs::read(&file).unwrap();
    fs::write(&file, &bytes[..bytes.len() / 2]).unwrap();
    refuses("restore", &empty, "is cut short");
    bytes[300] ^= 1;
    fs::write(&file, bytes).unwrap();
    refuses("restore", &empty, "cannot be restored");
    assert_eq!(fs::read_dir(&empty).unwrap().count(), 0);
}

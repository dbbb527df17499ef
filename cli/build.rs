//! A release binary embeds the built web app. A debug binary reads it from disk, and so needs no rebuild.

use std::{error::Error, path::Path, process::Command};

/// `make` has done this already. `cargo install` has not.
fn build_web_app() -> Result<(), Box<dyn Error>> {
    for arguments in [&["ci", "--no-audit", "--no-fund"][..], &["run", "--workspace", "web", "build"]] {
        let status = Command::new("npm").args(arguments).current_dir("..").stdout(std::io::stderr()).status();
        let status = status.map_err(|error| format!("the web app needs Node 20.19 or later, with npm: {error}"))?;
        if !status.success() {
            return Err(format!("the web app could not be built: npm {} failed", arguments.join(" ")).into());
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let is_release = std::env::var("PROFILE").as_deref() == Ok("release");
    if is_release && !Path::new("../web/dist/index.html").exists() {
        build_web_app()?;
    }
    // The embedding macro resolves the folder as it compiles, which may be before the web app is first built.
    std::fs::create_dir_all("../web/dist")?;
    println!("cargo::rerun-if-changed={}", if is_release { "../web/dist" } else { "build.rs" });
    Ok(())
}

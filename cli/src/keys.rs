//! `legalwatchdog keys`: the signers that this user trusts, which `verify` then accepts without `--key`.

use std::{
    env, fs,
    io::ErrorKind,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, ensure};
use lwd_platform::{signing::PublicKey, validate::one_line};
use lwd_tickets::proof::ExpectedKey;

use crate::say;

/// What was typed, or else what the file of that name holds.
pub fn typed_or_in_file<T: std::str::FromStr<Err = &'static str>>(given: &str) -> Result<T> {
    // The text comes first: a file that a stranger sent along could be named like a fingerprint.
    let parsed = match given.parse::<T>() {
        Err(_) if Path::new(given).is_file() => String::from_utf8_lossy(&fs::read(given)?).parse::<T>(),
        parsed => parsed,
    };
    parsed.map_err(|reason| anyhow!(reason))
}

/// It has a file for each key, named by its fingerprint, that says whose it is.
fn folder() -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from);
    let settings = named("XDG_CONFIG_HOME").or_else(|| Some(env::home_dir()?.join(".config")));
    named("LWD_PINNED_KEYS").or_else(|| Some(settings?.join("legalwatchdog/keys")))
}

/// Whose this key is, if it was pinned.
pub fn pinned(key: PublicKey) -> Option<String> {
    let folder = folder()?;
    [key.fingerprint(), key.hex()].iter().find_map(|name| fs::read_to_string(folder.join(name)).ok())
}

/// Tells whether it had been pinned.
fn unpin(folder: &Path, fingerprint: &str) -> Result<bool> {
    match fs::remove_file(folder.join(fingerprint)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        removed => Ok(removed.map(|()| true)?),
    }
}

#[derive(clap::Args)]
#[command(after_help = "They are kept in ~/.config/legalwatchdog/keys, or in the folder that LWD_PINNED_KEYS names.")]
pub struct Keys {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the pinned keys (the default)
    List,
    /// Trust a key that you have confirmed with its holder
    Pin {
        /// A fingerprint, a public key, or a file that holds one or the answer of /api/v1/evidence/key
        #[arg(allow_hyphen_values = true)]
        key: String,
        /// Whose it is, which `verify` prints
        #[arg(long, default_value = "unnamed")]
        name: String,
    },
    /// Stop trusting a key
    Unpin {
        #[arg(allow_hyphen_values = true)]
        key: String,
    },
}

impl Keys {
    pub fn run(self) -> Result<()> {
        let folder = folder().context("you have no home folder: name one for the keys in LWD_PINNED_KEYS")?;
        let read = |key: &str| typed_or_in_file::<ExpectedKey>(key).context("the key cannot be used");
        match self.action.unwrap_or(Action::List) {
            Action::List if !folder.exists() => {}
            Action::List => {
                for file in fs::read_dir(&folder)? {
                    let file = file?;
                    say(format!("{}  {}", file.file_name().display(), fs::read_to_string(file.path())?));
                }
            }
            Action::Pin { key, name } => {
                let ExpectedKey { trusted, leaked } = read(&key)?;
                fs::create_dir_all(&folder).with_context(|| format!("{} cannot be made", folder.display()))?;
                for fingerprint in trusted {
                    fs::write(folder.join(&fingerprint), one_line(&name))?;
                    say(format!("Pinned {fingerprint}"));
                }
                for fingerprint in leaked {
                    if unpin(&folder, &fingerprint)? {
                        say(format!("Unpinned {fingerprint}, which its holder has declared leaked"));
                    }
                }
            }
            Action::Unpin { key } => {
                let (ExpectedKey { trusted, leaked }, mut was_pinned) = (read(&key)?, false);
                for fingerprint in [trusted, leaked].concat() {
                    was_pinned |= unpin(&folder, &fingerprint)?;
                }
                ensure!(was_pinned, "that key is not pinned");
            }
        }
        Ok(())
    }
}

//! The templates of mail and feeds. In HTML and XML the engine escapes every value.

use std::sync::LazyLock;

use lwd_platform::{Error, Result};
use minijinja::{Environment, Value};

macro_rules! sources {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../templates/", $name)))),*] };
}

/// For an http or https address. The engine's own escaping would obscure its slashes.
fn href(url: &str) -> Value {
    Value::from_safe_string(url.replace('&', "&amp;").replace('"', "%22").replace('<', "%3C").replace('>', "%3E"))
}

static TEMPLATES: LazyLock<Environment> = LazyLock::new(|| {
    let mut templates = Environment::new();
    templates.add_filter("href", href);
    let sources = sources!(
        "frame.html",
        "frame.txt",
        "letter.html",
        "letter.txt",
        "notice.html",
        "notice.txt",
        "digest.html",
        "digest.txt",
        "feed.xml"
    );
    for (name, source) in sources {
        templates.add_template(name, source).expect("the templates are valid");
    }
    templates
});

pub(crate) fn render(name: &str, context: Value) -> Result<String> {
    let text = TEMPLATES.get_template(name).and_then(|template| template.render(context)).map_err(Error::internal)?;
    // XML has no way to write these, and a mail has no use for them.
    let unwritable = |c: char| (c.is_control() && !matches!(c, '\n' | '\t')) || matches!(c, '\u{fffe}' | '\u{ffff}');
    Ok(text.replace(unwritable, ""))
}

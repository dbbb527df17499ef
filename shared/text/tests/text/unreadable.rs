//! Pages that stand in for the real one, and real ones that look like them.

use lwd_document::{UnreadableKind, UnreadableKind::*};
use lwd_readers::{MAX_FILE_BYTES, ReadOptions};

use crate::pages::*;

fn titled(title: &str, body: &str) -> String {
    format!("<!doctype html><html><head><title>{title}</title></head><body>{body}</body></html>")
}

fn failure(source: &str) -> Option<UnreadableKind> {
    try_read(source, &ReadOptions::default()).err().map(|error| error.kind)
}

#[test]
fn stand_ins_fail_with_their_cause() {
    let script = r#"<script src="/app.js"></script>"#;
    let site = |content: &str| format!("{MENU}<main>{content}</main><footer>© 2026 Permits Office</footer>{script}");
    let stand_ins = [
        (
            Challenge,
            "Access Denied",
            "<h1>Access Denied</h1>You don't have permission to access this. Reference #18.4f".into(),
        ),
        (Challenge, "permits.example", "<p>Please verify you are a human.</p><button>Go</button>".into()),
        (Challenge, "Un instant…", site("<p>Nous vérifions que vous êtes humain.</p>")),
        (Challenge, "Permits", "<p>Bitte bestätigen Sie, dass Sie ein Mensch sind.</p>".into()),
        (Challenge, "", r#"<iframe src="https://guard.example/captcha/?id=1"></iframe>"#.into()),
        (
            NotFound,
            "Permits",
            site("<h1>Page not found</h1><p>If you typed the address, check that it is correct.</p>"),
        ),
        (NotFound, "404 | Permits", site(r#"<p>Try the <a href="/">home page</a>.</p>"#)),
        (NotFound, "Permits", site("<h1>Oops!</h1><p>We couldn't find the page.</p>")),
        (NotFound, "Behörde", site("<h1>Seite nicht gefunden</h1>")),
        (NotFound, "Sede", site("<h2>Página no encontrada</h2>")),
        (NotFound, "入管", site("<p>お探しのページが見つかりません。</p>")),
        (Maintenance, "Permits", site("<h1>We'll be back soon</h1><p>Thank you for your patience.</p>")),
        (Maintenance, "Permits", "<p>This site is down for maintenance until 14:00 on 3 May 2027.</p>".into()),
        (Maintenance, "Site en maintenance", site("<p>Merci de revenir plus tard.</p>")),
        (Maintenance, "502 Bad Gateway", "<center><h1>502 Bad Gateway</h1></center><hr>nginx".into()),
        (
            LoginWall,
            "Sign in",
            site(r#"<form><label>Email</label><input><label>Password</label><input type="password"></form>"#),
        ),
        (LoginWall, "Permits", site("<p>Please log in to view this page.</p>")),
        (Shell, "Permits", site("")),
        (Shell, "Permits", site("<h1>Work permit</h1><div>Loading…</div>")),
        (Shell, "Permits", format!("<p>You need to enable JavaScript to use this site.</p>{script}")),
        (Empty, "Permits", "<div> &nbsp; </div>".into()),
        (Empty, "Permits", format!("{MENU}<main></main>")),
    ];
    for (kind, title, body) in stand_ins {
        assert_eq!(failure(&titled(title, &body)), Some(kind), "{title}: {body}");
    }
}

#[test]
fn real_pages_that_use_the_same_words_are_read() {
    let sign_in = r#"<header><form><input name="user"><input type="password"></form></header>"#;
    let real = [
        ("Fees", "<p>The fee is 60 EUR.</p>".to_owned()),
        ("Fees", r#"<p>Closed.</p><script src="/stats.js"></script>"#.into()),
        ("Fees", format!("{sign_in}<main><p>Permits take three weeks.</p></main>")),
        ("Child maintenance", "<h1>Maintenance</h1><p>Both parents pay towards the child's upkeep.</p>".into()),
        (
            "Access denied: your right to see your records",
            format!("<h1>Access denied: your right to see your records</h1>{INTRO}"),
        ),
        (
            "Help",
            format!(
                "{INTRO}<p>If you see “page not found” or “checking your browser”, the site may be under maintenance.</p>"
            ),
        ),
        (
            "Scheduled maintenance",
            "<p>The portal is down for maintenance on 3 May. The deadline moves to 10 May 2027.</p>".into(),
        ),
        ("Section 404", "<h1>Section 404</h1><p>Dredging needs a permit.</p>".into()),
        ("Page not found", INTRO.repeat(6)),
        ("Loading zones", r#"<h1>Loading zones</h1><p>Loading is free.</p><script src="/stats.js"></script>"#.into()),
        ("Permits", format!(r#"<div id="app"></div><noscript>{INTRO}</noscript><script src="/app.js"></script>"#)),
    ];
    for (title, body) in real {
        assert_eq!(failure(&titled(title, &body)), None, "{title}: {body}");
    }
}

#[test]
fn a_refusal_in_plain_text_or_json_is_no_document() {
    assert_eq!(failure("Too Many Requests"), Some(Challenge));
    assert_eq!(failure(r#"{"message": "Internal server error"}"#), Some(Maintenance));
    assert_eq!(failure(" \n"), Some(Empty));
    assert_eq!(failure("The fee is 60 EUR."), None);
}

#[test]
fn a_document_beyond_the_limit_is_refused() {
    assert_eq!(failure(&"a".repeat(MAX_FILE_BYTES + 1)), Some(TooLarge));
}

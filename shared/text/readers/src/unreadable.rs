//! Pages that stand in for the one that was asked for.
//!
//! A stand-in is short and says what it is in its title or in nearly all of its text. An article that
//! mentions the same words is longer, or has more to say in its title.

use lwd_document::wording::{self, Phrases, Words};
use lwd_document::{Block, BlockKind, Document, Unreadable, UnreadableKind};

/// The most text outside links on a page whose title gives it away.
const TITLED_BYTES: usize = 1200;
/// The most on a page that gives itself away only in its text.
const TERSE_BYTES: usize = 350;
/// The fewest lines of menus and footers on a site that its server makes whole.
const FRAME_LINES: usize = 30;
const SENTENCE_BYTES: usize = 60;
/// How many words a title can have beside the telling phrase.
const SPARE_WORDS: usize = 3;

/// What the markup shows, beyond the text.
#[derive(Default)]
pub(super) struct Signs {
    pub has_script: bool,
    pub has_robot_check: bool,
    pub has_password_field: bool,
    /// Whether the content has an empty element that a script could find and fill.
    pub has_empty_place: bool,
    /// How much of the main text is in links.
    pub linked_bytes: usize,
    /// For each block but the linked files, whether it is in the frame that the site puts around every page.
    pub in_margin: Vec<bool>,
}

struct StandIn {
    kind: UnreadableKind,
    reason: &'static str,
    /// Telling wherever they stand on a terse page.
    phrases: Phrases,
    /// Telling only as a whole title.
    titles: Phrases,
}

static STAND_INS: [StandIn; 4] = [
    StandIn {
        kind: UnreadableKind::Challenge,
        reason: "The site answered with a robot check or refused the visit, instead of showing the page.",
        phrases: Phrases::new(
            "checking your browser, verifying your browser, checking if the site connection, you are human, you re human,
            you are a human, are you a robot, are you human, not a robot, not a bot, you were a bot, unusual traffic,
            complete the security check, complete the captcha, solve the captcha, enable javascript and cookies,
            you have been blocked, your request has been blocked, your request was blocked, request unsuccessful,
            requested url was rejected, t have permission to access, not have permission to access,
            too many requests, pardon our interruption, press hold,
            rate limit exceeded, being rate limited, not authorized to access this page, you are now in line,
            content is not available in your, site is not available in your,
            performing security verification, request could not be satisfied, 403 forbidden, undeclared automated tool,
            êtes humain, êtes un humain, pas un robot, vérification de votre navigateur, ein mensch sind, kein roboter,
            browser wird überprüft, eres humano, es un ser humano, no soy un robot, no eres un robot, você é humano,
            non sei un robot, essere umano, geen robot, не робот, 人机验证, 安全验证, ロボットではありません",
        ),
        titles: Phrases::new(
            "just a moment, one moment please, attention required, access denied, forbidden, security check, captcha,
            human verification, bot verification, request rejected, request blocked, un instant, accès refusé,
            einen moment, nur einen moment, zugriff verweigert, un momento, acceso denegado, acesso negado,
            accesso negato, toegang geweigerd, доступ запрещен, 访问被拒绝",
        ),
    },
    StandIn {
        kind: UnreadableKind::NotFound,
        reason: "The site says that this page does not exist. It may have been moved or removed.",
        phrases: Phrases::new(
            "page not found, 404 not found, error 404, 404 error, file not found, page could not be found,
            page cannot be found, page can t be found, page was not found, page does not exist, page doesn t exist,
            page no longer exists, page is no longer available, page you are looking for, page you re looking for,
            page you were looking for, page you requested, find that page, find this page, find the page,
            find that web page, requested url was not found, page introuvable, page non trouvée, page n existe pas,
            page n existe plus, erreur 404, seite nicht gefunden, seite wurde nicht gefunden, seite existiert nicht,
            seite konnte nicht gefunden, fehler 404, página no encontrada, página no existe, página não encontrada,
            pagina non trovata, pagina niet gevonden, sidan hittades inte, nie znaleziono strony, страница не найдена,
            页面不存在, 页面未找到, 找不到页面, 找不到網頁, ページが見つかりません, 페이지를 찾을 수 없,
            errore 404, erro 404, fout 404, błąd 404, pagina non esiste,
            pagina che stai cercando, página não existe, pagina bestaat niet, strona nie istnieje,
            strona nie została znaleziona, sayfa bulunamadı, ページは見つかりません, الصفحة غير موجودة",
        ),
        titles: Phrases::new("404, not found, introuvable, nicht gefunden, no encontrado"),
    },
    StandIn {
        kind: UnreadableKind::Maintenance,
        reason: "The site says that it is down for maintenance or has a fault, instead of showing the page.",
        phrases: Phrases::new(
            "down for maintenance, down for scheduled maintenance, under maintenance, undergoing maintenance,
            undergoing scheduled maintenance, performing maintenance, performing scheduled maintenance,
            performing some maintenance, unavailable for scheduled maintenance, maintenance mode, be back soon,
            be back shortly, be right back, site is temporarily unavailable, website is temporarily unavailable,
            service is temporarily unavailable, site is currently unavailable, website is currently unavailable,
            service temporarily unavailable, service unavailable, service is unavailable, technical difficulties,
            problem with the service, internal server error, bad gateway, gateway timeout, gateway time out,
            unexpected error, error establishing a database, critical error on this website, server error in application,
            connection timed out, web server is down, client side exception,
            en maintenance, en cours de maintenance, maintenance en cours, site est temporairement indisponible,
            momentanément indisponible, service indisponible, wegen wartungsarbeiten, wartungsmodus,
            vorübergehend nicht erreichbar, en mantenimiento, servicio no disponible, em manutenção, in manutenzione,
            in onderhoud, przerwa techniczna, технические работы, 系统维护中, 网站维护中, メンテナンス中",
        ),
        titles: Phrases::new(
            "site maintenance, scheduled maintenance, system maintenance, website maintenance, temporarily unavailable,
            server error, application error, error, something went wrong, oops something went wrong,
            sorry something went wrong, wartungsarbeiten",
        ),
    },
    StandIn {
        kind: UnreadableKind::LoginWall,
        reason: "The site asks visitors to sign in before it shows this page.",
        phrases: Phrases::new(
            "sign in to continue, log in to continue, login to continue, sign in to view, log in to view, login to view,
            logged in to view, signed in to view, logged in to access, your session has expired, 401 unauthorized,
            connectez vous pour continuer, session a expiré, sitzung ist abgelaufen, inicia sesión para continuar,
            inicie sesión para continuar, 请先登录, ログインしてください",
        ),
        titles: Phrases::new("login required, sign in required, authentication required, unauthorized"),
    },
];

static SIGN_IN: Phrases = Phrases::new(
    "sign in, log in, login, log on, signin, password, connexion, se connecter, mot de passe, anmeld*, einloggen,
    passwort, iniciar sesión, contraseña, entrar, senha, accedi, inloggen, войти, 登录, ログイン",
);

static WAITING: Phrases = Phrases::new(
    "loading, please wait, loading please wait, chargement en cours, redirecting, chargement, wird geladen, lädt, cargando, carregando, caricamento, laden,
    загрузка, 加载中, 読み込み中",
);

static SCRIPT: Phrases = Phrases::new("javascript, enable js");

/// Whether a script or frame comes from a service that tells people from robots.
pub(super) fn loads_robot_check(address: &str) -> bool {
    ["captcha", "/challenge", "turnstile", "_Incapsula_"].iter().any(|part| address.contains(part))
}

/// Fails if the page is a stand-in, or has no main text.
pub(super) fn check(document: &Document, signs: &Signs) -> Result<(), Unreadable> {
    let main = || document.blocks.iter().filter(|block| block.main);
    let bytes = main().map(|block| block.text.len()).sum::<usize>().saturating_sub(signs.linked_bytes);
    // The price of a call in the footer is on the site's "not found" page too.
    let own = || {
        let lines = document.blocks.iter().filter(|block| block.kind != BlockKind::Attachment).enumerate();
        lines.filter(|(index, block)| block.main && signs.in_margin.get(*index) != Some(&true)).map(|(_, block)| block)
    };
    let has_amount = |block: &Block| wording::has_amount(&block.text);
    if bytes > TITLED_BYTES || own().any(has_amount) {
        return Ok(());
    }
    let lines: Vec<_> = main().map(|block| Words::of(&block.text)).collect();
    // A menu with no name may stand before the heading.
    let heading = own().take_while(|block| block.kind == BlockKind::Heading || block.text.len() < SENTENCE_BYTES);
    let heading = heading.take(30).find(|block| block.kind == BlockKind::Heading);
    let heading = heading.map(|block| block.text.as_str());
    let titles = document.title.as_deref().into_iter().chain(heading);
    let titles: Vec<_> = titles.flat_map(title_parts).map(Words::of).collect();
    // "The portal is down for maintenance. Applications must be posted by 5 May" is a notice worth reading.
    let gives_notice = || main().any(|block| wording::has_digit(&block.text) && wording::states_a_rule(&block.text));
    let is_terse = bytes <= TERSE_BYTES && !gives_notice() && !main().any(has_amount);
    let is_bare = lines.is_empty();
    // A stand-in comes to the point by its second sentence.
    let sentences = main().enumerate().filter(|(_, block)| block.text.len() >= SENTENCE_BYTES);
    let opening = sentences.map(|(index, _)| index + 1).nth(1).unwrap_or(lines.len());
    for stand_in in &STAND_INS {
        let names_it =
            |title: &Words| fills(&stand_in.phrases, title, SPARE_WORDS) || fills(&stand_in.titles, title, 0);
        let says_it = |line: &Words| stand_in.phrases.occur_in(line);
        let is_in_text = is_terse && lines[..opening].iter().any(says_it);
        let is_in_margin = is_bare && document.blocks.iter().take(10).any(|block| says_it(&Words::of(&block.text)));
        let is_titled =
            titles.iter().any(names_it) && !(stand_in.kind == UnreadableKind::Maintenance && gives_notice());
        if is_titled || is_in_text || is_in_margin {
            return Err(Unreadable::new(stand_in.kind, stand_in.reason));
        }
    }
    let [challenge, not_found, fault, login_wall] = &STAND_INS;
    // A server's or a cache's own error page has its status at the start of its title, in any language, and no menus.
    let is_bare_page = is_terse && document.links.len() <= 2 && document.blocks.iter().all(|block| block.main);
    let stand_in = match document.title.as_deref().into_iter().chain(heading).find_map(status).filter(|_| is_bare_page)
    {
        Some(401 | 403 | 429) => Some(challenge),
        Some(404 | 410) => Some(not_found),
        Some(400 | 408 | 500 | 502..=504 | 520..=526) => Some(fault),
        _ => None,
    };
    if let Some(stand_in) = stand_in {
        return Err(Unreadable::new(stand_in.kind, stand_in.reason));
    }
    let asks_to_sign_in = titles.iter().any(|title| fills(&SIGN_IN, title, SPARE_WORDS)) || is_terse;
    if signs.has_password_field && asks_to_sign_in {
        return Err(Unreadable::new(login_wall.kind, login_wall.reason));
    }
    if is_bare && signs.has_robot_check && !signs.has_script {
        return Err(Unreadable::new(challenge.kind, challenge.reason));
    }
    let is_only_frame = own().all(|block| {
        (block.kind == BlockKind::Heading && !wording::has_digit(&block.text))
            || is_placeholder(&block.text, &Words::of(&block.text))
    });
    let has_files = main().any(|block| block.kind == BlockKind::Attachment);
    // A server that sent all of a large site's frame and a title, and left no place to fill, has nothing to list yet.
    let is_complete = !signs.has_empty_place
        && document.blocks.len() >= FRAME_LINES
        && own().count() > 0
        && own().all(|block| block.kind == BlockKind::Heading && !is_placeholder(&block.text, &Words::of(&block.text)));
    if signs.has_script && is_only_frame && !is_complete && !has_files && (is_terse || own().count() <= 1) {
        let reason = "The page shows its text only once JavaScript has run, so it needs a browser to read it.";
        return Err(Unreadable::new(UnreadableKind::Shell, reason));
    }
    match (is_bare, document.blocks.is_empty()) {
        (true, true) => Err(Unreadable::new(UnreadableKind::Empty, "The page is blank.")),
        (true, false) => {
            let reason = "The page has only menus and the like, and no text of its own. To watch those, select them.";
            Err(Unreadable::new(UnreadableKind::Empty, reason))
        }
        _ => Ok(()),
    }
}

/// Whether a line says that something is loading, or needs scripts.
pub(super) fn is_placeholder(text: &str, line: &Words) -> bool {
    let trails_off = text.ends_with('…') || text.ends_with("...");
    fills(&WAITING, line, if trails_off { SPARE_WORDS } else { 0 }) || SCRIPT.occur_in(line)
}

fn status(title: &str) -> Option<u16> {
    let mut words = title.split([' ', ':']).skip_while(|word| ["error", "http"].contains(&&*word.to_lowercase()));
    words.next()?.parse().ok()
}

/// "Page not found | Example" has two parts.
fn title_parts(title: &str) -> impl Iterator<Item = &str> {
    title.split(['|', '–', '—', '·', '•']).flat_map(|part| part.split(" - "))
}

fn fills(phrases: &Phrases, words: &Words, spare: usize) -> bool {
    phrases.around(words).is_some_and(|(before, after)| before + after <= spare)
}

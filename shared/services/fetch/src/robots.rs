//! robots.txt, as RFC 9309 has it.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use texting_robots::Robot;
use url::{Origin, Url};

use crate::body::Beyond;
use crate::transport::Transport;
use crate::{Failure, FailureKind, ROBOT_NAME, Request};

/// The RFC asks that at least 500 KiB be read and five redirects followed.
const MAX_FILE_BYTES: usize = 512 * 1024;
const MAX_REDIRECTS: usize = 5;
/// At this pace a site can still be visited 2,880 times a day. A slower one would leave sources unwatched.
const LONGEST_DELAY_SECONDS: f32 = 30.0;
const MAX_ORIGINS: usize = 1000;
const MAX_CACHED_BYTES: usize = 8 * 1024 * 1024;

/// The rules of recently visited origins, oldest first.
#[derive(Clone, Default)]
pub(crate) struct Robots(Arc<Mutex<VecDeque<Arc<Rules>>>>);

struct Rules {
    origin: Origin,
    read_at: Instant,
    bytes: usize,
    robot: Option<Robot>,
    /// Its delay has not been passed on yet.
    is_new: AtomicBool,
}

impl Robots {
    pub(crate) async fn check(&self, transport: &Transport, url: &Url, max_age: Duration) -> Result<(), Failure> {
        let origin = url.origin();
        let cached = self.lock().iter().find(|rules| rules.origin == origin).cloned();
        let rules = match cached {
            Some(rules) if rules.read_at.elapsed() < max_age => rules,
            _ => {
                let file = download(transport, url).await?;
                let robot = Robot::new(ROBOT_NAME, &file).ok();
                self.remember(Rules { origin, read_at: Instant::now(), bytes: file.len(), robot, is_new: true.into() })
            }
        };
        if rules.robot.as_ref().is_none_or(|robot| robot.allowed(&url[..url::Position::AfterQuery])) {
            return Ok(());
        }
        Err(Failure::new(
            FailureKind::Robots,
            "The site's robots.txt asks automated visitors not to read this page. \
             If you are entitled to, set this source to ignore robots.txt.",
        ))
    }

    pub(crate) fn new_delays(&self) -> Vec<(Url, Duration)> {
        let delay = |rules: &Arc<Rules>| {
            let seconds = rules.robot.as_ref().and_then(|robot| robot.delay).unwrap_or(0.0);
            let delay = Duration::try_from_secs_f32(seconds.min(LONGEST_DELAY_SECONDS)).unwrap_or_default();
            Some((rules.origin.ascii_serialization().parse::<Url>().ok()?, delay))
        };
        self.lock().iter().filter(|rules| rules.is_new.swap(false, Ordering::Relaxed)).filter_map(delay).collect()
    }

    fn remember(&self, rules: Rules) -> Arc<Rules> {
        let rules = Arc::new(rules);
        let mut cache = self.lock();
        cache.retain(|old| old.origin != rules.origin);
        cache.push_back(rules.clone());
        while cache.len() > MAX_ORIGINS || cache.iter().map(|rules| rules.bytes).sum::<usize>() > MAX_CACHED_BYTES {
            cache.pop_front();
        }
        rules
    }

    /// The sitemaps that the file names, if it has been read.
    pub(crate) fn sitemaps(&self, site: &Url) -> Vec<Url> {
        let cache = self.lock();
        let robot = cache.iter().find(|rules| rules.origin == site.origin()).and_then(|rules| rules.robot.as_ref());
        robot.iter().flat_map(|robot| &robot.sitemaps).filter_map(|named| site.join(named).ok()).collect()
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<Arc<Rules>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The file, empty if the site has none. A site that cannot say may not be visited.
async fn download(transport: &Transport, page: &Url) -> Result<Vec<u8>, Failure> {
    let Ok(mut url) = page.join("/robots.txt") else { return Ok(Vec::new()) };
    for hop in 0..=MAX_REDIRECTS {
        let response = match transport.send(Request::get(url, Vec::new()), Beyond::Cut(MAX_FILE_BYTES)).await {
            Err(failure) if hop > 0 && failure.kind == FailureKind::Refused => break,
            other => other?,
        };
        if let Some(Ok(next)) = response.redirect() {
            url = next;
            continue;
        }
        return match response.check_status() {
            Ok(()) => Ok(whole_lines(&response.body).to_vec()),
            Err(failure) if response.status == 429 || response.status >= 500 => {
                let reason = format!("{} Its robots.txt, which is read first, got this answer.", failure.reason);
                Err(Failure { reason, ..failure })
            }
            Err(_) => break,
        };
    }
    Ok(Vec::new())
}

/// A rule that was cut short would forbid more than it was meant to.
fn whole_lines(file: &[u8]) -> &[u8] {
    if file.len() < MAX_FILE_BYTES {
        return file;
    }
    &file[..file.iter().rposition(|byte| *byte == b'\n').unwrap_or(0)]
}

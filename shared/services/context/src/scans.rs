//! Reading a scan in shifts. Each recognised page is stored, so a long scan takes many short messages.

use std::time::Duration;

use lwd_analysis::{RecognitionError, Scan, unread_scans};
use lwd_document::{Document, Unreadable};
use lwd_platform::{Error, Result, access::Tenant};

use crate::Context;

/// Then the rest goes to the back of the queue, and other people's files get a turn.
const SHIFT: Duration = Duration::from_mins(1);
const PAGES_AT_ONCE: usize = 2;
const BARRED: &str = "Text recognition here is an outside service, which this restricted matter does not allow. \
    Allow it in the matter's access settings, and read the file again.";

/// A file that has been read as far as it can be.
pub struct Scanned {
    pub document: Result<Document, Unreadable>,
    /// Which pages were not read, and why.
    pub gap: Option<String>,
}

impl Context {
    /// Works for one shift. `None` if that did not finish it, or `report` gave false: the caller then queues its
    /// message again. Words are kept under the name `file`, for any job. A refusal holds only for this `job`.
    pub async fn read_scan<Reported: Future<Output = Result<bool>>>(
        &self,
        tenant: &Tenant,
        scan: Scan,
        [file, job]: [&str; 2],
        report: impl Fn(String) -> Reported,
    ) -> Result<Option<Scanned>> {
        if self.bars_recognition() && !scan.pages.is_empty() {
            let gap = Some(format!("{} of its pages are scans, and were not read. {BARRED}", scan.pages.len()));
            return Ok(Some(Scanned { document: scan.without_recognition(BARRED), gap }));
        }
        let Some(recogniser) = self.recogniser().filter(|_| !scan.pages.is_empty()) else {
            return Ok(Some(Scanned { document: scan.plain, gap: None }));
        };
        let (scratch, mut end) = (self.scratch(tenant)?, None);
        let (mut recognised, mut refusal) = (Vec::new(), None);
        for (done, pages) in (0_usize..).step_by(PAGES_AT_ONCE).zip(scan.pages.chunks(PAGES_AT_ONCE)) {
            let name = format!("recognised/{file}/{}", pages[0]);
            if let Some(stored) = scratch.find(&name).await? {
                recognised.append(&mut serde_json::from_slice::<Vec<_>>(&stored)?);
                continue;
            }
            let refused = format!("{name}-{job}");
            if let Some(reason) = scratch.find(&refused).await? {
                refusal = Some(String::from_utf8_lossy(&reason).into_owned());
                continue;
            }
            let is_over = self.now() >= *end.get_or_insert_with(|| self.now() + SHIFT);
            if is_over || !report(format!("Recognising page {} of {}", done + 1, scan.pages.len())).await? {
                return Ok(None);
            }
            match recogniser.recognise(&scan.bytes, pages).await {
                Ok(words) => {
                    scratch.put(&name, serde_json::to_vec(&words)?.into()).await?;
                    recognised.extend(words);
                }
                Err(RecognitionError::Refused(reason)) => {
                    scratch.put(&refused, reason.clone().into()).await?;
                    refusal = Some(reason);
                }
                Err(RecognitionError::Absent(reason)) => {
                    refusal = Some(reason);
                    break;
                }
                Err(passing) => return Err(Error::unavailable(passing)),
            }
        }
        let document = match refusal.as_ref().filter(|_| recognised.is_empty()) {
            Some(reason) => scan.without_recognition(reason),
            None => scan.with(recognised).await,
        };
        let unread = document.as_ref().ok().and_then(unread_scans);
        let gap = unread.into_iter().chain(refusal).reduce(|pages, why| format!("{pages} {why}"));
        Ok(Some(Scanned { document, gap }))
    }
}

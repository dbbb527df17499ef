//! Text recognition by Tesseract. Poppler's `pdftoppm` draws the pages of a PDF for it.

use std::{io::ErrorKind, process::Stdio, time::Duration};

use async_trait::async_trait;
use bytes::Bytes;
use lwd_analysis::{Recogniser, RecognitionError, sure_lines};
use lwd_document::Rect;
use lwd_readers::{RecognisedPage, Word, picture_type};
use tokio::{io::AsyncWriteExt, process::Command, sync::Semaphore};

/// A4 at 300 dots an inch. Fixing the size bounds the memory that any page can take.
const LONG_SIDE: &str = "3508";
const TIME_FOR_A_PROGRAM: Duration = Duration::from_mins(5);
/// Each takes a whole core.
static TURNS: Semaphore = Semaphore::const_new(2);

pub struct Tesseract {
    languages: String,
}

impl Tesseract {
    /// With the languages in `LWD_OCR_LANGUAGES`, such as `eng+deu`.
    pub fn from_env() -> Self {
        let given = std::env::var("LWD_OCR_LANGUAGES").ok().filter(|languages| !languages.trim().is_empty());
        Self { languages: given.unwrap_or_else(|| "eng".to_owned()) }
    }

    async fn words(&self, picture: &[u8], first_page: u32) -> Result<Vec<RecognisedPage>, RecognitionError> {
        // Mode 1 also turns a page that lies on its side.
        let table = run("tesseract", &["stdin", "stdout", "-l", &self.languages, "--psm", "1", "tsv"], picture).await?;
        let pages = parse(&String::from_utf8_lossy(&table), first_page);
        if pages.is_empty() { Err(damaged()) } else { Ok(pages) }
    }
}

fn damaged() -> RecognitionError {
    RecognitionError::Refused("Text recognition could not open it, so it may be damaged.".to_owned())
}

async fn run(program: &str, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>, RecognitionError> {
    let _turn = TURNS.acquire().await;
    let mut command = Command::new(program);
    // It handles hostile files, so it gets none of the secrets in the environment.
    let needed = std::env::vars_os()
        .filter(|(name, _)| ["PATH", "TESSDATA_PREFIX", "LD_LIBRARY_PATH"].iter().any(|known| name == known));
    command.args(arguments).env_clear().envs(needed).env("OMP_THREAD_LIMIT", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
    let mut child = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => RecognitionError::Absent(format!(
            "Text recognition needs {program} on the server (Debian: apt install tesseract-ocr poppler-utils)."
        )),
        _ => RecognitionError::Unavailable(format!("{program}: {error}")),
    })?;
    let mut pipe = child.stdin.take().ok_or_else(damaged)?;
    let feed = async move { drop(pipe.write_all(input).await) };
    let ended =
        tokio::time::timeout(TIME_FOR_A_PROGRAM, async { tokio::join!(feed, child.wait_with_output()).1 }).await;
    let output = ended.map_err(|_| RecognitionError::Refused("Text recognition took over five minutes.".to_owned()))?;
    let output = output.map_err(|error| RecognitionError::Unavailable(format!("{program}: {error}")))?;
    match output.status.success() {
        true => Ok(output.stdout),
        false if String::from_utf8_lossy(&output.stderr).contains("Failed loading language") => {
            Err(RecognitionError::Absent(
                "Text recognition lacks the language that LWD_OCR_LANGUAGES names on the server.".to_owned(),
            ))
        }
        false => Err(damaged()),
    }
}

/// Each row is a level (1 page, 4 line, 5 word), five numbers of place, a box in pixels, a confidence and a text.
fn parse(table: &str, first_page: u32) -> Vec<RecognisedPage> {
    let mut pages = Vec::<((f32, f32), Vec<Vec<_>>)>::new();
    for cells in table.lines().map(|row| row.split('\t').collect::<Vec<_>>()) {
        let [level, _, _, _, _, _, left, top, width, height, confidence, text] = cells[..] else { continue };
        let [left, top, width, height, confidence] =
            [left, top, width, height, confidence].map(|number| number.parse().unwrap_or(0.0f32));
        let page = (first_page + pages.len() as u32).saturating_sub(1);
        match (level, pages.last_mut()) {
            ("1", _) => pages.push(((width.max(1.0), height.max(1.0)), Vec::new())),
            ("4", Some((_, lines))) => lines.push(Vec::new()),
            ("5", Some((size, lines))) if !text.trim().is_empty() => {
                let rect =
                    Rect { page, x: left / size.0, y: top / size.1, width: width / size.0, height: height / size.1 };
                if let Some(line) = lines.last_mut() {
                    line.push((Word { text: text.trim().to_owned(), rect }, confidence));
                }
            }
            _ => {}
        }
    }
    let numbered = pages.into_iter().zip(first_page..);
    numbered
        .map(|((size, lines), number)| RecognisedPage {
            number,
            aspect: Some(size.0 / size.1),
            lines: sure_lines(lines),
        })
        .collect()
}

#[async_trait]
impl Recogniser for Tesseract {
    fn is_outside(&self) -> bool {
        false
    }

    async fn recognise(&self, file: &Bytes, pages: &[u32]) -> Result<Vec<RecognisedPage>, RecognitionError> {
        if picture_type(file).is_some() {
            return self.words(file, 1).await;
        }
        let mut recognised = Vec::new();
        for &page in pages {
            let number = page.to_string();
            let arguments = ["-f", &number, "-l", &number, "-scale-to", LONG_SIDE, "-cropbox", "-gray", "-"];
            let picture = run("pdftoppm", &arguments, file).await?;
            // Tesseract takes what is not a picture for a list of files to open.
            if !picture.starts_with(b"P5") {
                return Err(damaged());
            }
            recognised.extend(self.words(&picture, page).await?);
        }
        Ok(recognised)
    }
}

use std::process::Command;
use std::time::Duration;

use lwd_analysis::Reader;
use lwd_document::{Document, Format, Input, Unreadable, UnreadableKind};
use lwd_readers::ReadOptions;

use crate::support::document;

/// Misbehaves as the document's last word says, or gives the id of its process.
fn parser(input: &Input, options: &ReadOptions) -> Result<Document, Unreadable> {
    match std::str::from_utf8(input.bytes).unwrap().rsplit(' ').next().unwrap() {
        "panic" => panic!("a parser's bug"),
        "hang" => loop {
            std::thread::park();
        },
        "gorge" => Ok(document(&std::hint::black_box(vec![1u8; 1 << 30]).len().to_string())),
        "recurse" => parser(input, options).map(std::hint::black_box),
        "chatter" => {
            std::io::Write::write_all(&mut std::io::stdout(), b"a warning\nand half a line").unwrap();
            Ok(document("read"))
        }
        "pid" => Ok(document(&std::process::id().to_string())),
        _ => lwd_readers::read(input, options),
    }
}

const READER: Reader = Reader { parser, time: Duration::from_secs(60), memory: 512 << 20 };

async fn read_with(reader: Reader, text: &str) -> Result<Document, UnreadableKind> {
    reader.serve_if_child();
    reader.read(text.to_owned().into(), None, None, ReadOptions::default()).await.map_err(|error| error.kind)
}

/// The child's one argument is this test's name, so in a child the harness runs just this.
#[tokio::test]
async fn read_one_document() {
    READER.serve_if_child();
    let reader_id = read_with(READER, "%PDF-1.7 pid").await.unwrap().text();
    assert_ne!(reader_id, std::process::id().to_string());
}

#[tokio::test]
async fn a_panic_fails_that_one_read() {
    for start in ["<html>", "%PDF-1.7"] {
        let [bad, good] = [format!("{start} panic"), format!("{start} pid")];
        let (bad, good) = tokio::join!(read_with(READER, &bad), read_with(READER, &good));
        assert_eq!((bad, good.is_ok()), (Err(UnreadableKind::Corrupt), true));
    }
}

#[tokio::test]
async fn a_hang_fails_that_one_read_and_moves_later_ones_to_a_child() {
    let hasty = Reader { time: Duration::from_millis(500), ..READER };
    assert_eq!(read_with(hasty, "%PDF-1.7 hang").await, Err(UnreadableKind::TimedOut));
    assert_eq!(read_with(READER, "<html> pid").await.unwrap().text(), std::process::id().to_string());

    assert_eq!(read_with(hasty, "<html> hang").await, Err(UnreadableKind::TimedOut));
    assert_ne!(read_with(READER, "<html> pid").await.unwrap().text(), std::process::id().to_string());
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_child_that_runs_out_of_memory_or_stack_fails_that_one_read() {
    for vice in ["%PDF-1.7 gorge", "%PDF-1.7 recurse"] {
        assert_eq!(read_with(READER, vice).await, Err(UnreadableKind::TooLarge), "{vice}");
    }
}

#[tokio::test]
async fn a_child_gives_the_same_result_whatever_the_parser_prints() {
    assert_eq!(read_with(READER, "%PDF-1.7 chatter").await, Ok(document("read")));
    let input = Input { bytes: b"%PDF-1.7 broken", content_type: None, url: None };
    let direct = lwd_readers::read(&input, &ReadOptions::default()).map_err(|error| error.kind);
    assert_eq!(read_with(READER, "%PDF-1.7 broken").await, direct);
}

#[tokio::test]
async fn the_real_parser_gets_the_options() {
    let html = "<html><p>The building has a garden.</p><p id=fee>The visa fee is 60 EUR.</p></html>";
    let options = ReadOptions { select: vec!["#fee".into()], ..ReadOptions::default() };
    let read = lwd_analysis::read(html.into(), Some("text/html".into()), None, options).await.unwrap();
    assert_eq!((read.format, &*read.text()), (Format::Html, "The visa fee is 60 EUR."));
}

/// Runs again from a second name for this executable, which it then replaces.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn reading_goes_on_after_the_executable_was_replaced() {
    let executable = std::env::current_exe().unwrap();
    if executable.ends_with("upgraded") {
        READER.serve_if_child();
        std::fs::remove_file(&executable).unwrap();
        std::fs::write(&executable, "another program").unwrap();
        assert_ne!(read_with(READER, "%PDF-1.7 pid").await.unwrap().text(), std::process::id().to_string());
        return;
    }
    let folder = tempfile::tempdir_in(executable.parent().unwrap()).unwrap();
    let link = folder.path().join("upgraded");
    std::fs::hard_link(&executable, &link).unwrap();
    let run = Command::new(&link).arg("the_executable_was_replaced").output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
    assert_eq!(std::fs::read(&link).unwrap(), b"another program");
}

//! Zips, saved e-mail, and files that nothing can read.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use lwd_compare::{Churn, compare};
use lwd_document::{Document, Format, Input, Status, UnreadableKind};
use lwd_readers::{ReadOptions, read};
use sha2::{Digest, Sha256};

use super::office::{docx, zipped};
use super::pdf_files::{at, pdf};
use super::{assert_refused, bomb, lines, open};

const UNKNOWN: &[u8] = b"\0\x01\x02\x03 a drawing \x04\x05\x06\x07";
const REGISTER: &str = "Name,Country,Listed\nAster Ltd,Cuba,2020-01-05\nBorage SA,Iran,2021-03-09\n";

fn changes(before: &Document, after: &Document) -> usize {
    compare(before, after, &Churn::default()).changes.len()
}

#[test]
fn the_only_member_of_a_zip_reads_as_it_does_by_itself() {
    let packed = open("a.zip", zipped(&[("lists/", ""), ("lists/a.csv", REGISTER), ("__MACOSX/._a.csv", "\0\u{5}")]));
    assert_eq!(packed, Document { format: Format::Zip, ..open("a.csv", REGISTER) });
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(REGISTER.as_bytes()).unwrap();
    assert_eq!(open("a.csv.gz", gzip.finish().unwrap()), packed);
}

#[test]
fn members_are_read_in_the_order_of_their_names_each_under_its_own() {
    let inner = zipped(&[("notice.txt", "Apply by post.")]);
    let printed = pdf(&[at(50, 300, "The fee is 60 EUR.")]);
    let document = open("a.zip", zipped(&[("c.zip", inner), ("a.pdf", printed), ("b.md", b"# Forms".to_vec())]));
    assert_eq!(document.text(), "The fee is 60 EUR.\nForms\nApply by post.");
    let above = |block| document.outline().path(block);
    assert_eq!([above(1), above(5)], [["a.pdf"], ["c.zip › notice.txt"]]);
    assert!(document.blocks.iter().all(|block| block.page.is_none() && block.lines.is_empty()));
}

#[test]
fn each_member_keeps_its_own_provisions_and_register() {
    let act = |word: &str, days: u32| {
        format!("{word} 1 Scope\nIt applies to traders.\n{word} 2 Licences\n(1) Apply.\n(2) Report within {days} days.")
    };
    let edition = |days: u32, register: &str| {
        let members = [
            ("a.txt", act("Section", 30)),
            ("b.csv", "Service,Fee\nVisa,60 EUR\nPermit,90 EUR".to_owned()),
            ("c.csv", register.to_owned()),
            ("d.txt", act("Rule", days)),
        ];
        open("a.zip", zipped(&members))
    };
    let before = edition(30, REGISTER);
    let labels: Vec<_> = before.tree().provisions().into_iter().map(|section| section.label).collect();
    assert_eq!(labels, ["Section 1", "Section 2", "Rule 1", "Rule 2"]);
    let rows: Vec<_> = before.tree().rows().map(|row| format!("{} {:?}", row.title, row.register)).collect();
    assert_eq!(rows, ["Visa Some(0)", "Permit Some(0)", "Aster Ltd Some(1)", "Borage SA Some(1)"]);
    let units = |after: &Document| compare(&before, after, &Churn::default()).units;
    let cited = |after| units(&after).into_iter().map(|change| change.unit.label.unwrap()).collect::<Vec<_>>();
    assert_eq!(cited(edition(14, REGISTER)), ["Rule 2(2)"]);
    assert_eq!(cited(edition(30, &REGISTER.replace("Iran", "Mali"))), ["Borage SA"]);
}

#[test]
fn one_repealed_member_does_not_repeal_the_others() {
    let act = "Section 1 Scope\n\nIt applies to traders.\n\nSection 2 Fees\n\nThe fee is 60 EUR.";
    let repealed = format!("Fees Act\n\n[Repealed]\n\n{act}");
    assert_eq!(open("a.zip", zipped(&[("a.txt", &repealed)])).status, Status::Repealed);
    let both = open("a.zip", zipped(&[("a.txt", repealed.as_str()), ("b.txt", act)]));
    let statuses: Vec<_> = both.tree().provisions().iter().map(|section| section.status).collect();
    assert_eq!(statuses, [Status::Repealed, Status::Repealed, Status::InForce, Status::InForce]);
}

#[test]
fn the_identifying_columns_of_a_packed_register_can_be_chosen() {
    let options = ReadOptions { key_columns: vec!["Country".into()], ..ReadOptions::default() };
    let bytes = zipped(&[("a.txt", "Read this first."), ("b.csv", REGISTER)]);
    let document = read(&Input { bytes: &bytes, content_type: None, url: None }, &options).unwrap();
    assert_eq!(document.registers[0].key_columns, ["Country"]);
}

#[test]
fn a_member_that_is_only_renamed_is_no_change() {
    let edition = |day: &str, fee: u32| {
        let members = [
            (format!("fees-{day}.txt"), format!("The fee is {fee} EUR.").into_bytes()),
            (format!("list-{day}.csv"), REGISTER.into()),
            (format!("map-{day}.dwg"), UNKNOWN.into()),
        ];
        open("a.zip", zipped(&members.each_ref().map(|(name, bytes)| (name.as_str(), bytes))))
    };
    assert_eq!(changes(&edition("2026-01-05", 60), &edition("2026-02-09", 60)), 0);
    assert_eq!(changes(&edition("2026-01-05", 60), &edition("2026-02-09", 80)), 1);
}

#[test]
fn a_file_that_nothing_can_read_is_compared_by_its_hash_and_says_so() {
    let document = open("plan.dwg", UNKNOWN);
    let hash = hex::encode(Sha256::digest(UNKNOWN));
    assert_eq!(document.format, Format::Binary);
    assert_eq!(
        document.text(),
        format!("This file cannot be read, so it is compared by its hash: 19 bytes, SHA-256 {hash}")
    );
    let other = open("plan.dwg", [b"\x07", &UNKNOWN[1..]].concat());
    assert_eq!([changes(&document, &document), changes(&document, &other)], [0, 1]);

    assert_eq!(open("a.zip", zipped(&[("plan.dwg", UNKNOWN)])), document);
    assert_eq!(open("a.pptx", zipped(&[("[Content_Types].xml", "<Types/>")])).format, Format::Binary);
    let mixed = lines("a.zip", zipped(&[("a.txt", &b"Plans"[..]), ("b.png", b"\x89PNG\r\n\x1a\n")]));
    assert!(mixed[0] == "Plans" && mixed[1].contains("8 bytes"), "{mixed:?}");
}

#[test]
fn a_failed_read_is_not_compared_by_its_hash() {
    assert_refused("fees.pdf", UNKNOWN, UnreadableKind::Unsupported, "not of the kind");
    assert_refused("scan.png", b"\x89PNG\r\n\x1a\n", UnreadableKind::NoTextLayer, "recognition");
    let served = |url| read(&Input { bytes: UNKNOWN, content_type: Some("text/html"), url }, &ReadOptions::default());
    assert!(served(Some("https://a.example/fees")).is_err());
    assert!(served(Some("https://a.example/plan.dwg")).is_ok());

    let whole = zipped(&[("a.txt", "Terms")]);
    assert_refused("a.zip", &whole[..whole.len() / 2], UnreadableKind::Corrupt, "damaged");
    assert_refused("a.zip", zipped(&[("act.pdf", "%PDF-1.7\n")]), UnreadableKind::Corrupt, "“act.pdf”");
    let mut locked = whole.clone();
    let directory = locked.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    (locked[6], locked[directory + 8]) = (1, 1);
    assert_refused("a.zip", locked, UnreadableKind::Encrypted, "password");
}

#[test]
fn archives_within_archives_share_the_limits() {
    let nested = (0..101).fold(b"Terms".to_vec(), |inner, _| zipped(&[("a", inner)]));
    assert_refused("a.zip", nested, UnreadableKind::TooLarge, "100 levels");

    // Each is within the limits by itself: 45 MB of spaces, and the empty block that ends a deflate stream.
    let packed = bomb();
    let spaces = [b"\x1f\x8b\x08\0\0\0\0\0\0\x03", &packed[..packed.len() / 201 * 45], b"\x03\0"].concat();
    let mut sum = flate2::Crc::new();
    sum.update(&vec![b' '; 45 << 20]);
    let member = [spaces, sum.sum().to_le_bytes().into(), sum.amount().to_le_bytes().into()].concat();
    let five = zipped(&["a", "b", "c", "d", "e"].map(|name| (name, &member)));
    assert_refused("a.zip", five, UnreadableKind::TooLarge, "200 MB");
}

fn message(id: u32, fee: u32) -> String {
    format!(
        "Received: from relay{id}.example\r\nMessage-ID: <{id}@gazette.example>\r\n\
         Date: Mon, {id} Jun 2026 10:00:00 +0000\r\nFrom: The Gazette <news@gazette.example>\r\n\
         To: ada@firm.example\r\nSubject: =?iso-8859-1?Q?Geb=FChren?=\r\n\
         Content-Type: multipart/mixed; boundary=m{id}\r\n\r\n\
         --m{id}\r\nContent-Type: multipart/alternative; boundary=a\r\n\r\n\
         --a\r\nContent-Type: text/plain\r\n\r\nPay by card or cheque.\r\n\
         --a\r\nContent-Type: text/html\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n\
         <p>Pay by ca=\r\nrd <s>or cheque</s>.</p>\r\n--a--\r\n\
         --m{id}\r\nContent-Type: text/csv\r\nContent-Disposition: attachment; filename=fees-{id}.csv\r\n\r\n\
         Service,Fee\r\nVisa,{fee} EUR\r\n\
         --m{id}\r\nContent-Type: message/rfc822\r\n\r\nSubject: Earlier\r\n\r\nNothing new.\r\n\
         --m{id}\r\nContent-Type: application/pkcs7-signature\r\n\r\nsigned {id}\r\n--m{id}--\r\n"
    )
}

#[test]
fn an_email_is_its_subject_sender_body_and_attachments() {
    let document = open("download", message(1, 60));
    assert_eq!((document.format, document.title.as_deref()), (Format::Email, Some("Gebühren")));
    assert_eq!(
        document.text(),
        "Gebühren\nFrom: The Gazette <news@gazette.example>\nPay by card [struck out: or cheque].\n\
         Earlier\nNothing new.\nService: Visa | Fee: 60 EUR"
    );
    assert!(document.metadata().any(|said| said == "Date: 2026-06-01T10:00:00Z"));
    assert_eq!(changes(&document, &open("a.eml", message(8, 60))), 0);
    assert_eq!(changes(&document, &open("a.eml", message(8, 80))), 1);
    assert_refused("a.eml", &message(1, 60)[..600], UnreadableKind::Corrupt, "incomplete");
}

#[test]
fn a_memo_is_no_email_and_a_word_file_no_plain_zip() {
    assert_eq!(open("memo", "From: ada@firm.example\nReceived: 1 May\n\nPay now.").format, Format::Text);
    assert_eq!(open("a.eml", "From: ada@firm.example\n\nPay now.").format, Format::Email);
    assert_eq!(open("a.zip", docx("<w:p><w:r><w:t>Terms</w:t></w:r></w:p>", &[])).format, Format::Docx);
}

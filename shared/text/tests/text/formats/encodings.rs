//! From bytes to text.

use encoding_rs::{ISO_2022_JP, WINDOWS_1252};

use super::lines;

#[test]
fn a_label_settles_what_the_bytes_leave_open() {
    for page in ["<meta charset='windows-1252'><p>@</p>", "<?xml version='1.0' encoding='ISO-8859-1'?><a><p>@</p></a>"]
    {
        let page = page.replace('@', "You will have to pay a fee of £21.");
        assert_eq!(lines("a", WINDOWS_1252.encode(&page).0), ["You will have to pay a fee of £21."]);
    }
}

#[test]
fn a_character_cut_in_half_spoils_no_other() {
    let page = ["<p>Die Gebühr beträgt 60 €.</p><p>Sp".as_bytes(), b"\xc3...</p>"].concat();
    assert_eq!(lines("a.html", page)[0], "Die Gebühr beträgt 60 €.");
}

#[test]
fn encodings_that_look_like_ascii_need_no_label() {
    assert_eq!(lines("a.txt", ISO_2022_JP.encode("手数料は六十円とする。").0), ["手数料は六十円とする。"]);
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = "The fee is 60 €.".encode_utf16().flat_map(order).collect();
        assert_eq!(lines("a.txt", bytes), ["The fee is 60 €."]);
    }
}

//! PDF files: their operators, fonts and faults.

use lopdf::{EncryptionState, EncryptionVersion, Object, Permissions, Stream, dictionary};
use lwd_document::UnreadableKind;
use proptest::prelude::*;

use super::pdf_files::{at, build, font, pdf, save, stream};
use super::{assert_refused, bomb, lines, open, try_open};

const FEE: &str = "The visa fee is 60 EUR.";

fn simple() -> lopdf::Document {
    build(&[at(50, 300, FEE)], |_| dictionary! {})
}

#[test]
fn every_way_to_show_text_is_read() {
    let content = "BT /F1 10 Tf 40 TL 50 500 Td [(T) 80 (he) -280 (fee)] TJ (Is \\(now\\) 60\\200) ' \
                   1 0 <44756521> \" ET \
                   BI /W 1 /H 1 ID (( EI q Q % remark (\n BT /F1 10 Tf 1 0 0 1 50 300 Tm(End)Tj ET";
    assert_eq!(lines("a", pdf(&[content.into()])), ["The fee", "Is (now) 60€", "Due!", "End"]);
}

#[test]
fn fonts_give_their_letters_by_map_by_glyph_name_or_by_encoding() {
    let content = "BT /Mapped 10 Tf 50 500 Td <000100020005> Tj /Named 10 Tf 0 -50 Td (\\001n\\002 \\003) Tj \
                   /Japanese 10 Tf 0 -50 Td <8ee8909497bf> Tj ET";
    let file = build(&[content.into()], |pdf| {
        let map = "1 beginbfrange <0001> <0003> <0036> endbfrange 1 beginbfchar <0005> <20AC> endbfchar";
        let map = pdf.add_object(stream(dictionary! {}, map));
        let glyphs = || vec![Object::from(dictionary! { "Subtype" => "CIDFontType2" })];
        let names: Vec<Object> = vec![1.into(), "f_i".into(), "eacute".into(), "uni20AC".into()];
        dictionary! { "Font" => dictionary! {
            "Mapped" => dictionary! { "Encoding" => "Identity-H", "DescendantFonts" => glyphs(), "ToUnicode" => map },
            "Named" => dictionary! { "Subtype" => "Type1", "Encoding" => dictionary! { "Differences" => names } },
            "Japanese" => dictionary! { "Encoding" => "90ms-RKSJ-H", "DescendantFonts" => glyphs() },
        }}
    });
    assert_eq!(lines("a", save(file)), ["67€", "finé €", "手数料"]);
}

#[test]
fn forms_use_their_own_fonts_and_may_refer_to_themselves() {
    let file = build(&[at(50, 300, "Page") + "/X Do"], |pdf| {
        let id = pdf.new_object_id();
        let mut shifted = font("Helvetica");
        shifted.set("Encoding", dictionary! { "Differences" => vec![Object::from(80), "W".into()] });
        let resources =
            dictionary! { "Font" => dictionary! { "F1" => shifted }, "XObject" => dictionary! { "X" => id } };
        let form =
            stream(dictionary! { "Subtype" => "Form", "Resources" => resources }, &(at(50, 400, "Page") + "/X Do"));
        pdf.objects.insert(id, form.into());
        dictionary! { "XObject" => dictionary! { "X" => id } }
    });
    assert_eq!(lines("a", save(file)), ["Page", "Wage"]);
}

#[test]
fn what_is_typed_into_a_form_is_read() {
    let mut file = simple();
    let area = |corners: [i32; 4]| corners.map(Object::from).to_vec();
    let typed = file.add_object(stream(dictionary! { "BBox" => area([0, 0, 90, 12]) }, "BT /F1 10 Tf (Ada Obi) Tj ET"));
    let field = dictionary! { "Rect" => area([50, 400, 140, 412]), "AP" => dictionary! { "N" => typed } };
    let page = file.get_pages()[&1];
    file.get_dictionary_mut(page).unwrap().set("Annots", vec![Object::from(field)]);
    assert_eq!(lines("a", save(file)), [FEE, "Ada Obi"]);
}

#[test]
fn a_scan_says_that_it_has_no_text_layer() {
    let picture = "q 600 0 0 800 0 0 cm BI /W 1 /H 1 ID x EI Q\n".to_owned();
    assert_refused("a", pdf(std::slice::from_ref(&picture)), UnreadableKind::NoTextLayer, "no text layer");
    assert_refused("a", pdf(&[picture.clone() + &at(50, 790, "Scanned copy")]), UnreadableKind::NoTextLayer, "scan");
    let mixed = open("a", pdf(&[at(50, 300, FEE), picture]));
    assert_eq!([&mixed.blocks[0].text, &mixed.blocks[1].text], [FEE, "Page 2 is a picture with no text layer."]);
}

#[test]
fn a_page_that_is_not_read_is_named_and_compared_by_what_it_draws() {
    let read = |pixel: &str, producer: &str| {
        let scan = "q 600 0 0 800 0 0 cm /Im Do Q".to_owned();
        let mut file = build(&[at(50, 300, FEE), scan], |file| {
            let picture = file.add_object(stream(dictionary! { "Subtype" => "Image" }, pixel));
            dictionary! { "XObject" => dictionary! { "Im" => picture } }
        });
        let info = file.add_object(dictionary! { "Producer" => Object::string_literal(producer) });
        file.trailer.set("Info", info);
        open("a", save(file))
    };
    let changes = |after| lwd_compare::compare(&read("x", "One"), &after, &Default::default()).changes;
    assert_eq!(read("x", "One").unread(), ["Page 2 is a scan that was not recognised, and is compared by its hash."]);
    assert_eq!(changes(read("x", "Two")), []);
    assert_eq!(changes(read("y", "One")).iter().map(|change| change.page).collect::<Vec<_>>(), [Some(2)]);
}

#[test]
fn glyphs_without_letters_still_show_a_change_and_alone_are_no_text_layer() {
    let with = |known: &str, codes: &str| {
        let nameless =
            dictionary! { "Encoding" => "Identity-H", "DescendantFonts" => vec![Object::from(dictionary! {})] };
        let fonts = dictionary! { "Font" => dictionary! { "F1" => font("Helvetica"), "N" => nameless } };
        save(build(&[format!("{}BT /N 10 Tf 50 100 Td <{codes}> Tj ET", at(50, 300, known))], |_| fonts))
    };
    assert_ne!(open("a", with(FEE, "00160013")).text(), open("a", with(FEE, "00170013")).text());
    assert_refused("a", with("", "00160013"), UnreadableKind::NoTextLayer, "fonts");
}

#[test]
fn a_password_is_reported_but_a_ban_on_copying_is_no_obstacle() {
    let locked = |user_password| {
        let mut file = simple();
        file.trailer.set("ID", vec![Object::string_literal("id"), Object::string_literal("id")]);
        let permissions = Permissions::empty();
        let version = EncryptionVersion::V2 {
            document: &file,
            owner_password: "owner",
            user_password,
            key_length: 128,
            permissions,
        };
        let state = EncryptionState::try_from(version).unwrap();
        file.encrypt(&state).unwrap();
        save(file)
    };
    assert_eq!(lines("a", locked("")), [FEE]);
    assert_refused("a", locked("secret"), UnreadableKind::Encrypted, "password");
}

#[test]
fn a_wrong_index_is_repaired_but_missing_parts_fail_the_read() {
    let whole = save(simple());
    let line_end = whole.iter().position(|byte| *byte == b'\n').unwrap() + 1;
    assert_eq!(
        lines("a", [&whole[..line_end], b"% a remark that shifts every offset\n", &whole[line_end..]].concat()),
        [FEE]
    );
    assert_refused("a", &whole[..whole.len() - 60], UnreadableKind::Corrupt, "incomplete");

    let mut file = build(&[at(50, 300, FEE), at(50, 300, "Second page.")], |_| dictionary! {});
    let second = file.get_page_contents(file.get_pages()[&2])[0];
    file.objects.remove(&second);
    assert_refused("a", save(file), UnreadableKind::Corrupt, "damaged");
}

#[test]
fn pages_and_unpacking_have_limits() {
    let pages = |count| pdf(&vec![at(50, 300, FEE); count]);
    assert_eq!(open("a", pages(2000)).blocks.last().unwrap().page, Some(2000));
    assert_refused("a", pages(2001), UnreadableKind::TooLarge, "2,000 pages");

    let bomb = [b"\x78\x9c".to_vec(), bomb()].concat();
    for kind in ["Contents", "ObjectStream"] {
        let mut file = simple();
        let content = file.get_page_contents(file.get_pages()[&1])[0];
        file.objects.insert(
            content,
            Stream::new(dictionary! { "Type" => kind, "Filter" => "FlateDecode" }, bomb.clone()).into(),
        );
        // The library will not write an object stream that it did not make.
        let mut bytes = save(file);
        if let Some(at) = bytes.windows(12).position(|window| window == b"ObjectStream") {
            bytes[at..at + 12].copy_from_slice(b"ObjStm      ");
        }
        assert_refused("a", bytes, UnreadableKind::TooLarge, "200 MB");
    }
}

proptest! {
    #![proptest_config(super::seeded())]

    /// A panic is caught and reported as damage, so a refusal here would be a panic in the interpreter.
    #[test]
    fn no_sequence_of_operators_fails_a_page(parts in prop::collection::vec(prop::sample::select(vec![
        "BT", "ET", "q", "Q", "/F1 10 Tf", "/F9 0 Tf", "(a-) Tj", "(1) '", "[(b c) -9000 <41>] TJ", "0 -12 Td", "T*",
        "-1 0 0 0 0 0 cm", "0 1 -1 0 9 9 Tm", "99999999999999999999999999999999999999999 Tz", "9 Tc",
        "(", ")", "<", "[", "\\", "/X Do", "ID", "EI", "3", "\"",
    ]), 0..60)) {
        let document = try_open("a", pdf(&[at(50, 300, FEE), parts.join(" ")]));
        prop_assert!(document.is_ok_and(|document| document.text().starts_with(FEE)));
    }
}

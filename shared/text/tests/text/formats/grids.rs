//! Where a register starts, and which row is its header.

use lwd_document::UnreadableKind;

use super::{assert_refused, lines, open};

const LIST: &str = "Name,Country,Programme\nAster Ltd,Cuba,Trade\nBorage SA,Iran,Arms\nCedar LLC,Syria,Oil\n";

#[test]
fn a_file_without_a_header_keeps_its_first_record() {
    for list in [
        "36,Aster Ltd,-0-,Cuba\n173,Borage SA,-0-,Iran\n306,Cedar LLC,vessel,Syria",
        "Aster Ltd,entity,Cuba\nBorage SA,entity,Iran\nCedar LLC,vessel,Syria",
        "QD-104,Aster Ltd,Cuba\nQD-105,Borage SA,Iran\nQD-230,Cedar LLC,Syria",
        "Aster Ltd,Cuba,2019\nBorage SA,Iran,unknown\nCedar LLC,Syria,2021\nDill AG,Mali,2022",
    ] {
        assert_eq!(lines("a.csv", list), list.replace(',', " | ").lines().collect::<Vec<_>>());
    }
}

#[test]
fn lines_above_a_register_do_not_shift_its_header() {
    let rows = lines("a.csv", LIST);
    assert_eq!(rows[0], "Name: Aster Ltd | Country: Cuba | Programme: Trade");
    for (above, read) in [
        ("Generated on,2026-01-05", &["Generated on: 2026-01-05"][..]),
        ("Issued by,The Treasury,\n,,", &["Issued by: The Treasury"]),
        ("Consolidated list\nVersion:,12\nIn force,1 May 2026", &["Version: 12", "In force: 1 May 2026"]),
        ("List,Edition 4,2026-01-05", &["List | Edition 4 | 2026-01-05"]),
    ] {
        let all = lines("a.csv", format!("{above}\n{LIST}"));
        assert_eq!((&all[read.len()..], all[..read.len()] == *read), (&rows[..], true), "{all:?}");
    }
    let narrow = lines("a.csv", "Generated on,2026-01-05\nName,Country\nAster Ltd,Cuba\nBorage SA,Iran");
    assert_eq!(narrow[1], "Name: Aster Ltd | Country: Cuba");
}

#[test]
fn a_cell_keeps_its_column_whatever_is_empty_beside_it() {
    let columns = |list: &str, row: usize| -> Vec<String> {
        open("a.csv", list).blocks[row].cells.iter().map(|cell| cell.column().into_owned()).collect()
    };
    assert_eq!(columns("1,Aster,x,Cuba\n2,,,Iran", 1), ["Column 1", "Column 4"]);
    let unnamed =
        "Name,Alias,Country,\nAster,Star,Cuba\nBorage,,Iran,note\nCedar,Tree,Mali\nDill,Herb,Chad\nElm,Oak,Peru";
    assert_eq!(columns(unnamed, 1), ["Name", "Country", "Column 4"]);
    assert_eq!(columns("Name,Date,Date\nAster,2020-01-05,2021-01-05", 0), ["Name", "Date", "Date (2)"]);
    assert_eq!(
        columns(",Country,Programme\nAster,Cuba,Trade\nBorage,Iran,Arms", 0),
        ["Column 1", "Country", "Programme"]
    );
}

#[test]
fn a_quotation_mark_that_swallows_the_later_rows_fails_the_read() {
    assert_refused("a.csv", LIST.replace("Borage", "\"Borage"), UnreadableKind::Corrupt, "Row 3 of the table opens");
}

//! Binary and text 2DA.

use bevy_mdl::format::{Cause, Place, kotor::table::Table};

use super::{build::binary_table, patched};

const TEXT: &str = "2DA V2.0\n\n  Label Walk\n5 Dirt 1\n5 \"Deep Pit\" ****\n";

/// The count of rows is at 21, the cells at 29, and the pool at 39.
fn binary() -> Vec<u8> {
    binary_table(&["Label", "Walk"], &["Dirt", "1", "Deep Pit", "****"])
}

/// Each row as its cells with `|` between them.
fn cells(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let table = Table::parse(bytes.as_ref()).unwrap();
    let rows = table.rows().map(|row| {
        let cells = table
            .columns()
            .iter()
            .map(|name| row.text(name).unwrap_or("-"));
        Vec::from_iter(cells).join("|")
    });
    rows.collect()
}

fn fault(bytes: impl AsRef<[u8]>) -> String {
    Table::parse(bytes.as_ref()).unwrap_err().to_string()
}

#[test]
fn both_forms_give_the_same_cells() {
    let with_nuls = binary()
        .into_iter()
        .map(|byte| if byte == b'\t' { 0 } else { byte });
    for bytes in [binary(), with_nuls.collect(), TEXT.into()] {
        assert_eq!(cells(bytes), ["Dirt|1", "Deep Pit|-"]);
    }
}

#[test]
fn rows_go_by_position_and_columns_by_their_first_name_in_any_case() {
    let table = Table::parse(b"2DA V2.0\nWalk WALK\n7 a b\n0 c d").unwrap();
    let second = table.row(1).unwrap();
    assert_eq!((second.index(), second.text("WALK")), (1, Some("c")));
    assert_eq!(second.text("run"), None);
    assert!(table.row(2).is_none());
}

#[test]
fn a_table_without_rows_may_end_after_their_count() {
    let table = Table::parse(b"2DA V2.b\nlabel\t\0\0\0\0\0").unwrap();
    assert_eq!(
        (table.columns(), table.rows().len()),
        (&["label".to_owned()][..], 0)
    );
}

#[test]
fn short_rows_take_the_default_and_long_rows_are_cut() {
    let rows = "a b\n0 x\n1 **** \"\"\n2 x y \"z\n3";
    assert_eq!(
        cells(format!("2DA V2.0\n{rows}")),
        ["x|-", "-|-", "x|y", "-|-"]
    );
    for default in ["DEFAULT: 9", "default:9", "DEFAULT:\t\"9\""] {
        let text = format!("2DA V2.0\n{default}\n{rows}");
        assert_eq!(cells(text), ["x|9", "-|-", "x|y", "9|9"]);
    }
}

#[test]
fn text_reads_however_an_editor_saved_it() {
    let utf16 = TEXT.encode_utf16().flat_map(u16::to_le_bytes);
    for bytes in [
        TEXT.replace('\n', " \r\n").into_bytes(),
        TEXT.replace('\n', "\r").into(),
        TEXT.replace("2DA V", "2da\tv").into(),
        format!("\u{feff}\n{TEXT}\t\t\n\x1a").into(),
        [0xff, 0xfe].into_iter().chain(utf16).collect(),
    ] {
        assert_eq!(cells(bytes), ["Dirt|1", "Deep Pit|-"]);
    }
    assert_eq!(cells(b"2DA V2.0\na\n0 caf\xe9"), ["café"]);
}

#[test]
fn numbers_are_decimal_or_hexadecimal() {
    let table = Table::parse(b"2DA V2.0\na b c d e f\n0 -12 0x1F 3.0 1.5 1e39 300").unwrap();
    let row = table.row(0).unwrap();
    let integers = ["a", "b", "c", "z"].map(|column| row.integer::<i32>(column).unwrap());
    assert_eq!(integers, [Some(-12), Some(31), Some(3), None]);
    let numbers = ["a", "b", "d"].map(|column| row.number(column).unwrap());
    assert_eq!(numbers, [Some(-12.0), Some(31.0), Some(1.5)]);
    assert!(row.integer::<i32>("d").is_err() && row.integer::<u8>("f").is_err());
    assert!(row.number("e").is_err());
}

#[test]
fn a_bad_cell_names_its_row_column_and_place() {
    let in_text = Place::Text { line: 5, column: 3 };
    for (bytes, place) in [(binary(), Place::Offset(46)), (TEXT.into(), in_text)] {
        let table = Table::parse(&bytes).unwrap();
        let error = table.row(1).unwrap().number("label").unwrap_err();
        assert_eq!(
            (error.field(), error.place()),
            (Some("row 1, column Label"), place)
        );
        assert!(error.to_string().ends_with("found \"Deep Pit\""), "{error}");
    }
}

#[test]
fn damaged_text_says_where_and_what() {
    for (text, message) in [
        ("", "expected `2DA V2.0` or `2DA V2.b`, found \"the end"),
        ("2DA V3.0\na", "at line 1, column 1: expected `2DA V2.0`"),
        ("2DA V2.0\n", "expected the names of the columns"),
        (
            "2DA V2.0\n a,b\n0,1,2",
            "at line 2, column 2: expected names with spaces",
        ),
        (
            "2DA V2.0\na b\n0 é \"x y",
            "in row 0, column b: at line 3, column 5: expected a closing",
        ),
        (
            "2DA V2.0\na\n0 x\n# y\n1 z",
            "in row 1: at line 4, column 1: expected a row",
        ),
    ] {
        assert!(fault(text).starts_with(message), "{}", fault(text));
    }
}

#[test]
fn a_cell_past_the_pool_is_named() {
    let mut bytes = binary();
    bytes[35] = 200;
    assert!(fault(bytes).starts_with("in row 1, column Walk: at offset 239: the file ends"));
}

#[test]
fn every_truncation_of_a_binary_table_is_an_error() {
    let bytes = binary();
    for length in 0..bytes.len() {
        assert!(Table::parse(&bytes[..length]).is_err(), "{length}");
    }
}

#[test]
fn tables_past_the_limits_are_refused() {
    let long = "x".repeat(1 << 20);
    let wide = "a ".repeat(1024);
    for (bytes, counted) in [
        (patched(&binary(), 21, u32::MAX), "cells"),
        (
            format!("2DA V2.0\n{wide}\n{}", "0\n".repeat(1025)).into(),
            "cells",
        ),
        (format!("2DA V2.0\n{wide}a").into(), "columns"),
        (format!("2DA V2.0\n{long}").into(), "bytes in a name"),
        (
            binary_table(&["a"], &[long.as_str(); 17]),
            "bytes of text in a table",
        ),
        (
            format!("2DA V2.0\nDEFAULT: {long}\n{wide}\n0").into(),
            "bytes of text in a table",
        ),
    ] {
        let error = Table::parse(&bytes).unwrap_err();
        assert!(
            matches!(error.cause(), Cause::PastLimit { what, .. } if *what == counted),
            "{error}"
        );
    }
}

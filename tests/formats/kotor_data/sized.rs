//! A data file of any size in each format, for the benchmark's `growth` row.

use bevy_mdl::format::kotor::{bwm::Bwm, gff::Gff, lip::Lip, module::AreaObjects, table::Table};

use super::build::{Floor, binary_table, float, gff, int, lip, list, resource, string};

pub struct Case {
    pub name: &'static str,
    /// About as many as a large real file has.
    pub usual: usize,
    pub file: fn(usize) -> Vec<u8>,
    /// Gives the count that it found.
    pub parse: fn(&[u8]) -> usize,
}

const COLUMNS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
const CELLS: [&str; 8] = ["guard", "****", "1.813", "3.96", "B", "7", "pmbam", "NORM"];

pub const CASES: &[Case] = &[
    Case {
        name: "binary 2DA, rows",
        usual: 500,
        file: |rows| binary_table(&COLUMNS, &CELLS.repeat(rows)),
        parse: |bytes| Table::parse(bytes).unwrap().rows().len(),
    },
    Case {
        name: "text 2DA, rows",
        usual: 500,
        file: |rows| {
            let row = format!("0 {}\n", CELLS.join(" "));
            format!("2DA V2.0\n{}\n{}", COLUMNS.join(" "), row.repeat(rows)).into_bytes()
        },
        parse: |bytes| Table::parse(bytes).unwrap().rows().len(),
    },
    Case {
        name: "GFF, fields of one struct",
        usual: 1000,
        file: |fields| gff(vec![("Count", int(1)); fields]),
        parse: |bytes| Gff::parse(bytes).unwrap().root.fields().len(),
    },
    Case {
        name: "GIT, doors",
        usual: 200,
        file: |doors| {
            let door = vec![
                ("TemplateResRef", resource("gate")),
                ("Tag", string("Gate")),
                ("X", float(1.0)),
                ("Bearing", float(0.5)),
            ];
            gff(vec![("Door List", list(vec![door; doors]))])
        },
        parse: |bytes| AreaObjects::parse(bytes).unwrap().doors.len(),
    },
    Case {
        name: "WOK, faces",
        usual: 1000,
        file: |faces| Floor::squares(faces as u32 / 2).bytes(),
        parse: |bytes| Bwm::parse(bytes).unwrap().faces.len(),
    },
    Case {
        name: "LIP, keys",
        usual: 500,
        file: |keys| {
            let keys = Vec::from_iter((0..keys).map(|key| (key as f32, (key % 16) as u8)));
            lip(keys.len() as f32, &keys)
        },
        parse: |bytes| Lip::parse(bytes).unwrap().keys.len(),
    },
];

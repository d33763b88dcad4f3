//! The growth of parsing the files that are no models: tables, walkmeshes, scripts, archives and so on.

#[path = "../../../tests/formats/kotor_data/build.rs"]
mod build;
#[path = "../../../tests/formats/kotor_data/sized.rs"]
mod sized;

use std::{hint::black_box, io::Cursor};

use bevy_mdl::format::{
    kotor::texture::Texture,
    picture::Picture,
    quake::{archive::parse_index, shader::Script},
    source::{Material, vpk},
};

use self::sized::Case;
use crate::{
    measure::{Figures, compare, timed},
    synthetic::{quake, source},
};

const OTHERS: [Case; 7] = [
    Case {
        name: "VMT, keys",
        usual: 200,
        file: |count| {
            format!(
                "a {{{}",
                String::from_iter((0..count).map(|it| format!(" $k{it} 1")))
            )
            .into()
        },
        parse: |bytes| Material::parse(bytes).iter().count(),
    },
    Case {
        name: "VPK, files",
        usual: 500,
        file: |count| source::vpk(&vec![("a/b.c".into(), vec![0]); count])[0].clone(),
        parse: |bytes| vpk::parse_index(bytes).unwrap().len(),
    },
    Case {
        name: "VTF, rows",
        usual: 800,
        file: |count| source::vtf([64, count as u16], 12, 1, 0, &vec![1; 256 * count]),
        parse: |bytes| {
            Texture::from_file("a.vtf", bytes, None)
                .unwrap()
                .picture
                .height() as usize
        },
    },
    Case {
        name: "shader script, shaders",
        usual: 200,
        file: |count| {
            (0..count)
                .flat_map(|it| format!("s{it}\n{{\n{{\nmap a\n}}\n}}\n").into_bytes())
                .collect()
        },
        parse: |bytes| Script::parse(bytes).iter().count(),
    },
    Case {
        name: "PAK, files",
        usual: 500,
        file: |count| quake::pak(&vec![("a", &[][..]); count]),
        parse: |bytes| parse_index(Cursor::new(bytes)).unwrap().len(),
    },
    Case {
        name: "PK3, files",
        usual: 500,
        file: |count| quake::pk3(&vec![("a", &[][..]); count]),
        parse: |bytes| parse_index(Cursor::new(bytes)).unwrap().len(),
    },
    Case {
        name: "PCX, rows",
        usual: 800,
        file: |count| {
            let mut file = quake::pcx();
            file[10..12].copy_from_slice(&(count as u16 - 1).to_le_bytes());
            file.splice(128..128, vec![1; 4 * count]);
            file
        },
        parse: |bytes| Picture::from_pcx(bytes).unwrap().height() as usize,
    },
];

/// One parse is too quick to time.
const REPEATS: usize = 20;

/// The time and the peak memory of each case.
pub fn figures() -> Vec<Figures> {
    let mut all = Vec::new();
    for case in sized::CASES.iter().chain(&OTHERS) {
        let (large, usual) = ((case.file)(10 * case.usual), (case.file)(case.usual));
        let parse = |bytes: &[u8]| {
            black_box((case.parse)(black_box(bytes)));
        };
        let time = |bytes| timed(|| (0..REPEATS).for_each(|_| parse(bytes)));
        all.push(compare(15, || time(&large), || time(&usual)).noting(case.name));
        all.push(super::peaks(|| parse(&large), || parse(&usual)).noting(case.name));
    }
    all
}

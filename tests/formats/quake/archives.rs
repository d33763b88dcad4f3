//! PAK and PK3 archives as one game.

use std::fs;

use bevy_mdl::install::GameFolder;
use tempfile::TempDir;

use super::build::{pak, pk3};

fn folder(files: &[(&str, Vec<u8>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (path, content) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

fn read(game: &GameFolder, path: &str) -> String {
    String::from_utf8(game.read_file(path).unwrap().unwrap()).unwrap()
}

#[test]
fn in_quake_the_higher_pak_wins_and_loose_files_lose() {
    let install = folder(&[
        ("ID1/PAK2.PAK", pak(&[("progs/a", b"2"), ("progs/b", b"2")])),
        ("ID1/pak10.pak", pak(&[("Progs/A", b"10")])),
        ("ID1/progs/b", "loose".into()),
        ("ID1/progs/C", "loose".into()),
    ]);
    let game = GameFolder::open(&install).unwrap();
    assert_eq!(
        ["progs/a", "PROGS/b", "progs/c"].map(|it| read(&game, it)),
        ["10", "2", "loose"]
    );
    assert_eq!(game.names(), ["progs/a", "progs/b", "progs/c"]);
    assert!(game.read_file("../ID1/progs/b").is_none());
    assert!(GameFolder::open(install.path().join("ID1/progs")).is_err());
}

#[test]
fn a_mod_wins_over_its_game_and_loose_files_over_pk3s() {
    let install = folder(&[
        (
            "etmain/pak0.pk3",
            pk3(&[
                ("a", b"base"),
                ("b", b"base"),
                ("c", b"base"),
                ("d", b"base"),
            ]),
        ),
        ("mod/a.pk3", pk3(&[("a", b"a"), ("b", b"a"), ("c", b"a")])),
        ("mod/Z.pk3", pk3(&[("a", b"z"), ("b", b"z")])),
        ("mod/a", "loose".into()),
        ("mod/broken.pk3", "PK\x03\x04".into()),
    ]);
    let game = GameFolder::open(install.path().join("mod")).unwrap();
    assert_eq!(
        ["a", "b", "c", "d"].map(|it| read(&game, it)),
        ["loose", "z", "a", "base"]
    );
    assert_eq!(game.warnings().len(), 1);
    let game = GameFolder::open(install.path().join("mod/a.pk3")).unwrap();
    assert_eq!(["a", "d"].map(|it| read(&game, it)), ["a", "base"]);
}

#[test]
fn no_more_is_unpacked_than_is_stated_and_allowed() {
    for (stated, fault) in [(10_u32, "size and checksum"), (1 << 30, "too many bytes")] {
        let mut bytes = pk3(&[("a", &[0; 100_000])]);
        let at = bytes.len() - 22 - 47 + 24;
        bytes[at..at + 4].copy_from_slice(&stated.to_le_bytes());
        let install = folder(&[("a.pk3", bytes)]);
        let error = GameFolder::open(&install)
            .unwrap()
            .read_file("a")
            .unwrap()
            .unwrap_err()
            .to_string();
        assert!(error.contains(fault) && error.contains("a.pk3"), "{error}");
    }
}

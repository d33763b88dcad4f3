use bevy_mdl::{
    format::files::Files,
    install::{GameInstall, InstallFault},
};
use futures_lite::future::block_on;
use tempfile::TempDir;

use super::packing::{erf, install, key, rim};

const PACK: &str = "TexturePacks/swpc_tex_tpa.erf";

fn text(install: &GameInstall, name: &str) -> String {
    String::from_utf8(install.read_file(name).unwrap().unwrap()).unwrap()
}

fn warnings(install: &GameInstall) -> Vec<String> {
    install.warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn each_place_beats_the_later_ones() {
    let places = [
        ("Override/A.MDL", b"0".to_vec()),
        ("Override/Mod/a.mdl", b"1".to_vec()),
        ("PATCH.erf", erf(&[("a.mdl", b"2")])),
        ("Modules/Dan.mod", erf(&[("a.mdl", b"3")])),
        ("Modules/Dan.rim", rim(&[("a.mdl", b"4")])),
        ("Modules/Dan_s.rim", rim(&[("a.mdl", b"5")])),
        (PACK, erf(&[("a.mdl", b"6")])),
        ("TexturePacks/swpc_tex_tpb.erf", erf(&[("a.mdl", b"7")])),
        ("TexturePacks/swpc_tex_gui.erf", erf(&[("a.mdl", b"8")])),
    ];
    for first in 0..=places.len() {
        let files = Vec::from_iter(
            places[first..]
                .iter()
                .map(|(path, bytes)| (*path, &bytes[..])),
        );
        let folder = install(&[("A.mdl", b"9")], &files);
        let install = GameInstall::open_with_modules(&folder, ["dAN"]).unwrap();
        assert_eq!(text(&install, "a.Mdl"), first.to_string());
    }
}

#[test]
fn only_chosen_modules_serve() {
    let files = [
        ("modules/a.rim", &rim(&[("a.mdl", b"")])[..]),
        ("modules/a_dlg.erf", &erf(&[("a.dlg", b"")])),
    ];
    let folder = install(&[], &files);
    assert_eq!(GameInstall::open(&folder).unwrap().names().count(), 0);
    let install = GameInstall::open_with_modules(&folder, ["a.rim", "typo"]).unwrap();
    assert_eq!(Vec::from_iter(install.names()), ["a.dlg", "a.mdl"]);
    assert!(matches!(&warnings(&install)[..], [only] if only.contains("modules/typo.mod")));
}

#[test]
fn a_texture_hides_what_it_shadows() {
    let pack = erf(&[
        ("a.tpc", b""),
        ("b.tpc", b""),
        ("c.tpc", b""),
        ("c.txi", b""),
    ]);
    let folder = install(
        &[
            ("b.tga", b""),
            ("b.txi", b""),
            ("d.tga", b""),
            ("d.txi", b""),
        ],
        &[
            (PACK, &pack),
            ("override/A.tga", b""),
            ("override/d.tga", b""),
        ],
    );
    let install = GameInstall::open(&folder).unwrap();
    assert_eq!(
        Vec::from_iter(install.names()),
        ["a.tga", "b.tpc", "c.tpc", "c.txi", "d.tga", "d.txi"]
    );
}

#[test]
fn within_a_place_a_tpc_beats_a_tga_and_a_tga_a_dds() {
    let empty = |name| (name, &b""[..]);
    let pack = [
        "a.dds", "a.tga", "a.tpc", "b.dds", "b.tga", "c.dds", "d.tpc",
    ];
    let folder = install(
        &["a.txi", "c.tpc", "c.txi"].map(empty),
        &[(PACK, &erf(&pack.map(empty))), empty("override/D.DDS")],
    );
    assert_eq!(
        Vec::from_iter(GameInstall::open(&folder).unwrap().names()),
        ["a.tpc", "b.tga", "c.dds", "c.txi", "d.dds"]
    );
}

#[test]
fn an_install_is_one_flat_folder() {
    let folder = install(&[("Hutt.mdx", b"skin")], &[]);
    let install = GameInstall::open(&folder).unwrap();
    assert_eq!(
        block_on(install.find("HUTT.mdx")).as_deref(),
        Some("hutt.mdx")
    );
    assert_eq!(block_on(install.read("hutt.mdx")).unwrap(), b"skin");
    assert_eq!(block_on(install.find("data/hutt.mdx")), None);
    assert!(
        install
            .origin("hutt.mdx")
            .unwrap()
            .ends_with("Data/Models.BIF")
    );
}

#[test]
fn a_wrong_folder_says_what_was_looked_for() {
    let folder = TempDir::new().unwrap();
    let error = GameInstall::open(&folder).unwrap_err();
    assert!(matches!(error.fault, InstallFault::NotAnInstall { .. }));
    let message = error.to_string();
    assert!(
        message.contains(folder.path().to_str().unwrap()) && message.contains("chitin.key"),
        "{message}"
    );
}

#[test]
fn the_data_of_a_port_is_found_below_its_folder() {
    let folder = TempDir::new().unwrap();
    let data = install(&[("a.mdl", b"port")], &[]);
    std::fs::rename(&data, folder.path().join("SteamAssets")).unwrap();
    assert_eq!(text(&GameInstall::open(&folder).unwrap(), "a.mdl"), "port");
}

#[test]
fn damaged_archives_warn_and_the_rest_serve() {
    let pack = erf(&[("whole.tpc", b"pack"), ("cut.mdl", b"pack")]);
    let folder = install(
        &[("cut.mdl", b"bif")],
        &[
            (PACK, &pack[..pack.len() - 1]),
            ("patch.erf", b"not an archive"),
        ],
    );
    let install = GameInstall::open(&folder).unwrap();
    assert_eq!(
        [text(&install, "whole.tpc"), text(&install, "cut.mdl")],
        ["pack", "bif"]
    );
    let [patch, pack] = warnings(&install).try_into().unwrap();
    assert!(
        patch.contains("patch.erf: at offset 0: expected `ERF V1.0`"),
        "{patch}"
    );
    assert!(pack.contains("swpc_tex_tpa.erf: at offset 228"), "{pack}");
}

#[test]
fn a_key_cannot_lead_out_of_the_install() {
    let outer = install(
        &[("a.mdl", b"outside")],
        &[(
            "game/chitin.key",
            &key(&[("..\\Data\\Models.BIF", &[("a.mdl", b"")])]),
        )],
    );
    let install = GameInstall::open(outer.path().join("game")).unwrap();
    assert_eq!(install.names().count(), 0);
    assert!(matches!(
        install.warnings()[0].fault,
        InstallFault::Missing { .. }
    ));
}

#[test]
fn an_archive_that_shrinks_after_indexing_is_an_error() {
    let folder = install(&[("a.mdl", b"model")], &[]);
    let install = GameInstall::open(&folder).unwrap();
    std::fs::write(install.origin("a.mdl").unwrap(), "").unwrap();
    let error = install.read_file("a.mdl").unwrap().unwrap_err();
    assert!(matches!(error.fault, InstallFault::Damaged(_)));
}

#[test]
fn pictures_rank_by_the_kind_of_archive_before_its_place() {
    let empty = |name| (name, &b""[..]);
    let folder = install(
        &[empty("d.tpc")],
        &[
            ("patch.erf", &erf(&["a.tga", "e.tpc"].map(empty))),
            ("modules/m.mod", &erf(&["b.tga", "d.tga"].map(empty))),
            ("modules/r.rim", &rim(&["c.tga", "e.tga"].map(empty))),
            (PACK, &erf(&["a.tpc", "b.tpc", "c.tpc"].map(empty))),
        ],
    );
    let install = GameInstall::open_with_modules(&folder, ["m", "r"]).unwrap();
    assert_eq!(
        Vec::from_iter(install.names()),
        ["a.tpc", "b.tpc", "c.tga", "d.tga", "e.tga"]
    );
}

#[test]
fn modules_are_listed_once_and_read_by_the_name_of_their_mod() {
    let files = [
        "B.rim",
        "B_s.rim",
        "b_dlg.erf",
        "a.mod",
        "a.rim",
        "a_s.rim",
        "notes.txt",
    ];
    let paths = files.map(|name| format!("Modules/{name}"));
    let files = Vec::from_iter(
        paths
            .iter()
            .zip(files)
            .map(|(path, name)| (&path[..], name.as_bytes())),
    );
    let folder = install(&[], &files);
    let install = GameInstall::open(&folder).unwrap();
    assert_eq!(Vec::from_iter(install.module_names()), ["a", "b"]);
    assert_eq!(install.names().count(), 0);
    for (asked, served) in [
        ("a.mod", "a.mod"),
        ("a.rim", "a.mod"),
        ("b.MOD", "B.rim"),
        ("b_s.rim", "B_s.rim"),
    ] {
        assert_eq!(text(&install, &format!("modules/{asked}")), served);
    }
    assert!(install.read_file("modules/c.mod").is_none());
}

#[test]
fn every_lips_archive_serves_below_the_modules() {
    let folder = install(
        &[("b.lip", b"bif")],
        &[
            ("modules/m.mod", &erf(&[("a.lip", b"module")])),
            (
                "Lips/m_loc.MOD",
                &erf(&[("a.lip", b"own"), ("b.lip", b"own")]),
            ),
            ("Lips/localization.mod", &erf(&[("c.lip", b"common")])),
            ("Lips/notes.txt", b"no archive"),
        ],
    );
    let install = GameInstall::open_with_modules(&folder, ["m"]).unwrap();
    assert_eq!(
        ["a.lip", "b.lip", "c.lip"].map(|name| text(&install, name)),
        ["module", "own", "common"]
    );
    assert!(install.warnings().is_empty());
}

use std::{collections::HashMap, fs};

use bevy_mdl::{
    format::{
        kotor::{
            archive::{Key, parse_bif, parse_capsule},
            layout::Layout,
            texture::{Texture, Txi},
            visibility::RoomVisibility,
        },
        picture::{Layers, Picture},
    },
    install::GameInstall,
};

use super::archives::{from, slice};
use crate::support::corpus;

fn read(path: &str) -> Vec<u8> {
    fs::read(corpus("kotor").join(path)).unwrap()
}

fn texture(path: &str) -> Texture {
    let txi = fs::read(corpus("kotor").join(path).with_extension("txi")).ok();
    Texture::from_file(path, &read(path), txi.as_deref().map(Txi::parse))
        .unwrap_or_else(|error| panic!("{path}: {error}"))
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_texture_reads() {
    let mut count = 0;
    for folder in ["characters", "effects", "rooms", "sabers", "textures"] {
        for entry in fs::read_dir(corpus("kotor").join(folder)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if name.ends_with(".tpc") || name.ends_with(".tga") {
                let Texture { picture, txi, .. } = texture(&format!("{folder}/{name}"));
                assert_eq!(
                    txi.flipbook.is_some(),
                    matches!(picture.layers(), Layers::Frames(_)),
                    "{name}"
                );
                count += 1;
            }
        }
    }
    assert!(count > 70, "{count}");
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn odd_tpcs_keep_their_levels_and_their_txi() {
    let short = texture("textures/lbl_cg_mcgtopr.tpc");
    assert!(short.txi.clamp_u);
    assert_eq!(texture("textures/lbl_alignarr.tpc").picture.mip_levels(), 6);
    let glow = texture("textures/ireb_apb_glow01.tpc");
    assert_eq!(
        (
            glow.picture.layers(),
            glow.picture.width(),
            glow.picture.mip_levels()
        ),
        (Layers::Frames(4), 256, 9)
    );
    assert_eq!(glow.txi.reflection_map(), Some("CM_Bright"));
    let normals = texture("rooms/dan_flr06b.tpc");
    assert!(normals.txi.is_bump_map && !normals.picture.is_grey());
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_mods_dds_has_every_level() {
    let bytes = fs::read(corpus("kotor-modules/formats/paz_holo5a_head.dds")).unwrap();
    let picture = Texture::from_dds(&bytes, None).unwrap().picture;
    assert_eq!(
        (picture.width(), picture.height(), picture.mip_levels()),
        (1024, 1024, 11)
    );
}

/// The mean difference between pixels that meet at an edge when a GPU samples the cube.
fn seam(cube: &Picture, flipped: bool) -> usize {
    let side = cube.width() as i32;
    let mut edges = HashMap::<_, Vec<u8>>::new();
    for (face, along) in (0..6).flat_map(|face| (0..side).map(move |along| (face, along))) {
        let (middle, last) = (2 * along + 1 - side, side - 1);
        for (s, t, x, y) in [
            (middle, -side, along, 0),
            (middle, side, along, last),
            (-side, middle, 0, along),
            (side, middle, last, along),
        ] {
            let directions = [
                [side, -t, -s],
                [-side, -t, s],
                [s, side, t],
                [s, -side, -t],
                [s, -t, side],
                [-s, -t, -side],
            ];
            let y = if flipped { last - y } else { y };
            let green = cube.level(face, 0).unwrap()[((y * side + x) * 4 + 1) as usize];
            edges
                .entry(directions[face as usize])
                .or_default()
                .push(green);
        }
    }
    edges
        .values()
        .map(|pair| pair[0].abs_diff(pair[1]) as usize)
        .sum::<usize>()
        / edges.len()
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn the_faces_of_cubes_meet() {
    for path in [
        "rooms/CM_asith.tpc",
        "rooms/cm_602dan.tpc",
        "textures/file2.tpc",
        "textures/cm_506ond.tga",
    ] {
        let cube = texture(path).picture.into_rgba8();
        assert!(seam(&cube, false) * 3 < seam(&cube, true) * 2, "{path}");
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn real_archives_are_indexed() {
    let key = Key::parse(&read("archives/file1.key")).unwrap();
    let count = |extension| {
        key.entries
            .iter()
            .filter(|entry| entry.id.kind.extension() == Some(extension))
            .count()
    };
    assert_eq!((key.bifs.len(), key.entries.len()), (26, 25_836));
    assert_eq!(
        ["mdl", "mdx", "lyt", "tpc"].map(count),
        [2832, 2832, 124, 0]
    );

    let bif = read("archives/file1.bif");
    let last = *parse_bif(bif.len() as u64, from(&bif))
        .unwrap()
        .last()
        .unwrap();
    assert_eq!((last.offset + last.size) as usize, bif.len());

    for name in ["file1.erf", "file1.rim", "STUNT_00.mod"] {
        let bytes = read(&format!("archives/{name}"));
        let entries = parse_capsule(bytes.len() as u64, from(&bytes)).unwrap();
        assert!(
            entries
                .iter()
                .any(|entry| entry.id.kind.extension() == Some("mdl"))
        );
        for entry in entries {
            let content = slice(&bytes, entry.span);
            match entry.id.kind.extension().unwrap() {
                "mdl" => assert_eq!(content[4..8], (content.len() as u32 - 12).to_le_bytes()),
                "lyt" => assert_eq!(Layout::parse(content).unwrap().rooms.len(), 19),
                "vis" => assert_eq!(RoomVisibility::parse(content).unwrap().rooms().count(), 4),
                "mdx" => {}
                signed => assert!(content.starts_with(signed.to_uppercase().as_bytes())),
            }
        }
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_real_key_warns_of_each_missing_bif() {
    let (key, module) = (read("archives/file1.key"), read("archives/STUNT_00.mod"));
    let folder = super::packing::install(
        &[],
        &[("Chitin.key", &key), ("modules/STUNT_00.mod", &module)],
    );
    let install = GameInstall::open_with_modules(&folder, ["stunt_00"]).unwrap();
    assert_eq!(install.warnings().len(), 26);
    assert!(
        install
            .read_file("Module.ifo")
            .unwrap()
            .unwrap()
            .starts_with(b"IFO ")
    );
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn real_layouts_read() {
    for (name, expected) in [
        ("904mal", (4, 0, 0)),
        ("m26mg", (3, 31, 0)),
        ("m40ad", (13, 0, 13)),
    ] {
        let layout = Layout::parse(&read(&format!("archives/{name}.lyt"))).unwrap();
        assert_eq!(
            (
                layout.rooms.len(),
                layout.tracks.len(),
                layout.door_hooks.len()
            ),
            expected
        );
    }
    let visibility = RoomVisibility::parse(&read("archives/m02ac.vis")).unwrap();
    assert_eq!(visibility.seen_from("M02ac_02e").unwrap().count(), 16);
}

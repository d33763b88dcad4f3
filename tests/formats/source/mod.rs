//! Source's models, materials, textures and archives.

pub mod build;
mod soundness;

use std::{fs, path::Path};

use bevy_mdl::{
    format::{
        Cause,
        kotor::texture::Texture,
        picture::{Encoding, Layers},
        source::{Material, Model},
    },
    install::GameFolder,
};
use glam::Vec3;
use proptest::test_runner::{RngAlgorithm, TestRng};

use self::build::{Sequence, Storage, Studio, vpk, vtf};
use crate::{kotor_data::mutations::mutate, support::corpus};

const VMT: &str = "// A sign.\n\"VertexLitGeneric\"\n{\n\t\"$basetexture\" \"models\\paint\"\n\t$nocull 1\n\t\"$color\" \"{255 255 51}\"\n}\n";
const FRAMES: [i16; 6] = [0, 1, 4, 9, 16, 25];

/// A model with the same frames in each kind of storage.
fn varied() -> Vec<(String, Vec<u8>)> {
    let sequences =
        [Storage::Tracks, Storage::Sections, Storage::ByFrame].map(|storage| Sequence {
            storage,
            ..Sequence::new("a", &FRAMES)
        });
    Studio {
        sequences: sequences.to_vec(),
        ..Studio::sign()
    }
    .files("varied")
}

/// The project's own Source files, by their paths. `BEVY_MDL_BLESS=1` writes them anew.
fn samples() -> Vec<(String, Vec<u8>)> {
    let arrow = Vec::from_iter((0..256_i32).flat_map(|at| {
        let (x, y) = (at % 16, (2 * (at / 16) - 15).abs());
        if ((2..8).contains(&x) && y < 4) || (x >= 8 && y < 28 - 2 * x) {
            [240; 3]
        } else {
            [30, 90, 170]
        }
    }));
    let mut own = Studio::sign().files("sign")[..3].to_vec();
    own.push((
        "materials/models/paint.vtf".into(),
        vtf([16, 16], 2, 1, 1, &arrow),
    ));
    own.push(("materials/models/front.vmt".into(), VMT.into()));
    own.push((
        "materials/models/back.vmt".into(),
        "patch { include materials/models/front.vmt replace { $color 1 } }\n".into(),
    ));
    let mut others = varied();
    others.push(("small_dir.vpk".into(), vpk(&own[4..])[0].clone()));
    let below = |folder: &str, files: Vec<(String, Vec<u8>)>| {
        Vec::from_iter(
            files
                .into_iter()
                .map(|it| (format!("{folder}/{}", it.0), it.1)),
        )
    };
    [
        below("assets/source", own),
        below("tests/samples/source", others),
    ]
    .concat()
}

fn write(path: &Path, bytes: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

#[test]
fn the_samples_are_up_to_date() {
    for (path, bytes) in samples() {
        crate::blessed::assert_up_to_date(&path, &bytes);
    }
}

#[test]
fn every_storage_gives_the_same_frames() {
    let files = varied();
    let model = Model::parse(&files[0].1).unwrap();
    for index in 0..3 {
        let bones = model
            .frames(index, &files[0].1, Some(&files[3].1))
            .unwrap()
            .bones;
        assert_eq!(
            bones[1].positions,
            FRAMES.map(|it| Vec3::X * f32::from(it)),
            "{index}"
        );
        assert_eq!(bones[0].positions, [Vec3::ZERO]);
    }
    assert!(matches!(
        model.frames(1, &files[0].1, None).unwrap_err().cause(),
        Cause::MissingCompanion { .. }
    ));
}

#[test]
fn triangles_face_their_normals_and_another_models_files_are_refused() {
    let mut files = varied();
    let model = Model::parse(&files[0].1).unwrap();
    let read = |files: &[(String, Vec<u8>)]| {
        model.meshes((&files[1].0, &files[1].1), (&files[2].0, &files[2].1))
    };
    let level = read(&files).unwrap().remove(0).levels.remove(0);
    assert_eq!(
        (level.triangles.len(), level.vertices[0].position),
        (2, Vec3::new(0.0, -40.0, 40.0))
    );
    for triangle in &level.triangles {
        let [a, b, c] = triangle.map(|it| level.vertices[it as usize].position);
        assert_eq!((b - a).cross(c - a).normalize(), Vec3::X);
    }
    for (file, at) in [(2, 16), (1, 8)] {
        files[file].1[at] += 1;
        let error = read(&files).unwrap_err().to_string();
        assert!(
            error.contains(&files[file].0) && error.contains("another model"),
            "{error}"
        );
    }
}

#[test]
fn a_material_is_that_of_the_best_pc_however_it_was_saved() {
    let material = Material::parse(VMT.as_bytes()).unwrap();
    assert_eq!(material.color("$color"), Some(Vec3::new(1.0, 1.0, 0.2)));
    let wide = format!("\u{feff}{VMT}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for variant in [
        VMT.replace('\n', " // a\r\n").into_bytes(),
        format!("\u{feff}{}", &VMT[..VMT.len() - 2]).into(),
        wide,
    ] {
        assert_eq!(Material::parse(&variant).unwrap(), material);
    }
    let text = "a { \">=dx90\" { $a 1 } $a 0 \"<dx90\" { $b 1 } Proxies { x { $c 1 } } GPU>=2?$d 1 360?$e 1 $f 1 [$X360] $g 1 [!$X360] }";
    let material = Material::parse(text.as_bytes()).unwrap();
    assert_eq!(
        String::from_iter(
            "abcdefg"
                .chars()
                .filter(|it| material.is_on(&format!("${it}")))
        ),
        "adg"
    );
    let patched = material
        .patched(Material::parse(b"patch { insert { $b 1 } replace { $a 0 $c 1 } }").unwrap());
    assert_eq!(
        ["$a", "$b", "$c"].map(|it| patched.is_on(it)),
        [false, true, false]
    );
}

#[test]
fn a_texture_has_its_largest_level_last_and_may_have_a_seventh_face() {
    let read = |bytes: Vec<u8>| Texture::from_file("a.VTF", &bytes, None).unwrap();
    let texture = read(vtf([2, 1], 3, 2, 4, &[9, 9, 9, 1, 2, 3, 4, 5, 6]));
    assert_eq!(
        (texture.picture.data(), texture.txi.clamp_u),
        (&[3, 2, 1, 255, 6, 5, 4, 255, 9, 9, 9, 255][..], true)
    );
    let cube = read(vtf([2, 1], 5, 2, 0x4000, &Vec::from_iter(0..21))).picture;
    assert_eq!(
        (
            cube.layers(),
            cube.level(1, 0).unwrap()[0],
            cube.level(1, 1).unwrap()[0]
        ),
        (Layers::Cube, 9, 1)
    );
    assert_eq!(
        read(vtf([4, 4], 15, 1, 0, &[0; 16])).picture.encoding(),
        Encoding::Bc3
    );
    assert_eq!(
        read(vtf([1, 1], 20, 1, 0, &[0, 0, 0, 0, 255, 255, 255, 255]))
            .picture
            .data(),
        [0; 4]
    );
}

#[test]
fn loose_files_win_over_a_vpk() {
    let folder = tempfile::TempDir::new().unwrap();
    let [index, data] = vpk(&[
        ("a/b.txt".into(), b"packed".into()),
        ("c.txt".into(), b"packed".into()),
    ]);
    for (path, bytes) in [
        ("pak01_dir.vpk", &index[..]),
        ("pak01_003.vpk", &data),
        ("C.TXT", b"loose"),
    ] {
        write(&folder.path().join(path), bytes);
    }
    let game = GameFolder::open(&folder).unwrap();
    assert_eq!(
        (game.names(), game.warnings().len()),
        (vec!["a/b.txt".into(), "c.txt".into()], 0)
    );
    assert_eq!(
        ["a/b.txt", "c.txt"].map(|it| game.read_file(it).unwrap().unwrap()),
        [&b"packed"[..], b"loose"]
    );
}

#[test]
fn mutated_files_are_refused_or_sound() {
    let (mut random, mut sound) = (TestRng::from_seed(RngAlgorithm::ChaCha, &[1; 32]), [0; 2]);
    let (model, others) = (
        varied(),
        [
            vtf([4, 4], 14, 1, 0, &[7; 16]),
            vpk(&varied())[0].clone(),
            VMT.into(),
        ],
    );
    for round in 0..4000 {
        let (mut files, mut other) = (model.clone(), others[round % 3].clone());
        mutate(&mut files[round % 4].1, &mut random);
        mutate(&mut other, &mut random);
        sound[0] += usize::from(soundness::parse_model(
            [0, 1, 2, 3].map(|it| &files[it].1[..]),
        ));
        sound[1] += usize::from(soundness::parse_other(&other));
    }
    assert!(sound.iter().all(|it| (200..3800).contains(it)), "{sound:?}");
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn corpus_textures_of_one_picture_agree_in_every_format() {
    let read = |name: &str| {
        let texture = Texture::from_file(
            name,
            &fs::read(corpus("source/textures").join(name)).unwrap(),
            None,
        );
        texture
            .unwrap()
            .picture
            .without_mip_levels()
            .into_rgba8()
            .into_data()
    };
    let reference = read("sample_rgba8888.vtf");
    for format in ["abgr8888", "bgr888", "bgra4444", "bgr565", "dxt1"] {
        let pixels = read(&format!("sample_{format}.vtf"));
        let differences = pixels
            .chunks(4)
            .zip(reference.chunks(4))
            .flat_map(|(a, b)| (0..3).map(|it| usize::from(a[it].abs_diff(b[it]))));
        assert!(differences.sum::<usize>() < 8 * pixels.len(), "{format}");
    }
}

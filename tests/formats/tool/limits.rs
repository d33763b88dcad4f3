//! Small files that ask for the same work many times over.

use std::fs;

use bevy_mdl::format::{Cause, quake::archive::parse_index, source::vpk};

use super::{copy_of, folder, mdl};
use crate::{
    quake::build::{Shape, pk3},
    source::build::{Sequence, Studio},
};

#[test]
fn the_material_files_of_a_model_share_one_limit() {
    let game = copy_of("source");
    let front = game.path().join("materials/models/front.vmt");
    fs::write(&front, vec![b' '; 33 << 20]).unwrap();
    mdl(&game, "info models/sign.mdl")
        .ends(0)
        .tells("past 33554432 bytes of material and skin files");
}

#[test]
fn included_models_share_one_limit() {
    // The tracks of each take 255 bones times 3,000 sequences times 192 bytes, which is 140 MiB.
    let large = Studio {
        bones: Vec::from_iter((0..255).map(|it| format!("bone{it}"))),
        sequences: vec![Sequence::new("still", &[0]); 3_000],
        ..Studio::sign()
    };
    let heir = Studio {
        includes: vec!["models/a.mdl", "models/b.mdl"],
        ..Studio::sign()
    };
    let large = large.files("a").remove(0).1;
    let mut files = heir.files("heir");
    files.extend(["a", "b"].map(|stem| (format!("models/{stem}.mdl"), large.clone())));
    let json = mdl(folder(files), "info --json models/heir.mdl").json();
    assert_eq!(json["supermodels"].as_array().unwrap().len(), 1);
    assert!(json["warnings"].to_string().contains("of included models"));
}

#[test]
fn shader_scripts_count_by_what_they_unpack_to() {
    let script = String::from_iter(
        (0..40_000).map(|it| format!("{it}{{{{}}{{}}{{}}{{}}{{}}{{}}{{}}{{}}}}\n")),
    );
    let mut files = vec![("models/a.md3".to_owned(), Shape::square(["a"]).md3())];
    files.extend((0..3).map(|it| (format!("scripts/{it}.shader"), script.clone().into())));
    mdl(folder(files), "info models/a.md3")
        .ends(0)
        .tells("bytes of shader scripts");
}

#[test]
fn the_files_of_a_pk3_cannot_all_share_their_bytes() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise = Vec::from_iter((0..4_096).map(|_| random.u8(..)));
    let one = pk3(&[("a", &noise)]);
    // The directory has one record of 47 bytes, and the end record has 22.
    let (bodies, rest) = one.split_at(one.len() - 69);
    let (record, end) = rest.split_at(47);
    let with_records = |count: u16| {
        let mut end = end.to_vec();
        end[8..14].copy_from_slice(
            [count, count, 47 * count]
                .map(u16::to_le_bytes)
                .as_flattened(),
        );
        let bytes = [bodies, &record.repeat(count.into()), &end].concat();
        parse_index(std::io::Cursor::new(bytes))
    };
    assert_eq!(with_records(4).unwrap().len(), 4);
    let error = with_records(6).unwrap_err().to_string();
    assert!(error.contains("bytes of their own"), "{error}");
}

#[test]
fn a_vpk_has_no_more_files_than_any_other_archive() {
    let entries = [&b"a\0"[..], &[0; 18]].concat().repeat((1 << 20) + 1);
    let tree = [b"x\0y\0", &entries[..], &[0; 3]].concat();
    let header = [0x55AA_1234, 1, tree.len() as u32].map(u32::to_le_bytes);
    let error = vpk::parse_index(&[header.as_flattened(), &tree].concat()).unwrap_err();
    assert!(matches!(error.cause(), Cause::PastLimit { limit, .. } if *limit == 1 << 20));
}

#[test]
fn json_escapes_what_could_command_a_terminal() {
    let model = super::text_model("a\u{202E}b", "NULL");
    let run = mdl(folder([("m.mdl", model)]), "info --json m.mdl");
    assert!(run.out.contains(r"a\u202eb") && run.out.ends_with("}\n"));
    assert_eq!(run.json()["name"], "a\u{202E}b");
}

#[test]
fn an_export_past_the_limit_writes_nothing() {
    // Its one animation has a weight for each of 12,000 frames at each of as many keys: 549 MiB.
    let mut shape = Shape::square((0..12_000).map(|it| format!("run{it}")));
    for (index, (_, vertices)) in shape.frames.iter_mut().enumerate() {
        vertices
            .iter_mut()
            .for_each(|it| it.x = index as f32 / 64.0);
    }
    let game = folder([("a.md3", shape.md3())]);
    mdl(&game, "convert a.md3 a.glb")
        .ends(1)
        .tells("too many bytes in an exported file");
    assert_eq!(super::listing(&game), ["a.md3"]);
}

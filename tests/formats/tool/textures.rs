//! Describing and converting textures.

use std::{fs, path::Path};

use bevy_mdl::format::{
    kotor::texture::{Texture, Txi},
    picture::{Encoding, Layers, Picture},
};
use serde_json::json;

use super::{folder, listing, mdl};
use crate::support::corpus;

/// Each block of four by four pixels has a colour of its own, which compression keeps.
fn blocks(width: u32, height: u32, alpha: u8) -> Picture {
    let pixel = |at: u32| {
        [
            (at % width / 4 * 32) as u8,
            (at / width / 4 * 20) as u8,
            128,
            alpha,
        ]
    };
    Picture::from_rgba8(width, height, (0..width * height).flat_map(pixel).collect()).unwrap()
}

fn read(path: &Path) -> Texture {
    let txi = fs::read(path.with_extension("txi"))
        .ok()
        .map(|it| Txi::parse(&it));
    Texture::from_file(&path.to_string_lossy(), &fs::read(path).unwrap(), txi).unwrap()
}

/// The mean difference between the channels of two pictures of one shape.
fn difference(a: Picture, b: Picture) -> f64 {
    assert_eq!(
        (a.width(), a.height(), a.layers()),
        (b.width(), b.height(), b.layers())
    );
    let [a, b] = [a, b].map(|it| it.without_mip_levels().into_rgba8().into_data());
    a.iter()
        .zip(&b)
        .map(|(a, b)| f64::from(a.abs_diff(*b)))
        .sum::<f64>()
        / a.len() as f64
}

#[test]
fn plain_pictures_cube_maps_and_flipbooks_survive_the_trip_through_tpc() {
    let flipbook = "proceduretype cycle\nnumx 4\nnumy 2\nfps 8\nunknown_word 1\n";
    let cases = [
        (blocks(16, 8, 255), "", Layers::Single, Encoding::Bc1),
        (
            blocks(16, 16, 100),
            "blending additive\n",
            Layers::Single,
            Encoding::Bc3,
        ),
        (blocks(8, 48, 255), "cube 1\n", Layers::Cube, Encoding::Bc1),
        (
            blocks(32, 16, 100),
            flipbook,
            Layers::Frames(8),
            Encoding::Bc3,
        ),
    ];
    for (picture, txi, layers, encoding) in cases {
        for (flag, encoding, most) in [
            ("", encoding, 1.5),
            (" --uncompressed", Encoding::Rgba8, 0.0),
        ] {
            let work = folder([("a.png", picture.to_png()), ("a.txi", txi.into())]);
            assert_eq!(
                mdl(&work, &format!("convert a.png b.tpc{flag}"))
                    .ends(0)
                    .errors,
                ""
            );
            let written = read(&work.path().join("b.tpc")).picture;
            assert_eq!(
                (written.layers(), written.encoding()),
                (layers, encoding),
                "{txi}"
            );
            assert!(written.mip_levels() > 1 || (most == 0.0 && layers == Layers::Frames(8)));

            mdl(&work, "convert b.tpc c.tga").ends(0);
            let back = Picture::from_tga(&fs::read(work.path().join("c.tga")).unwrap()).unwrap();
            assert!(difference(picture.clone(), back) <= most, "{txi}{flag}");
            assert_eq!(
                fs::read_to_string(work.path().join("c.txi")).unwrap_or_default(),
                txi
            );
        }
    }
}

#[test]
fn a_picture_that_cannot_be_compressed_is_stored_whole_with_a_warning() {
    let work = folder([("a.tga", blocks(12, 5, 255).to_tga())]);
    mdl(&work, "convert a.tga a.tpc")
        .ends(0)
        .tells("stored uncompressed");
    assert_eq!(
        difference(blocks(12, 5, 255), read(&work.path().join("a.tpc")).picture),
        0.0
    );
}

#[test]
fn the_txi_of_the_source_may_be_that_of_the_result() {
    let work = folder([
        ("a.tga", blocks(8, 48, 7).to_tga()),
        ("a.txi", b"cube 1".into()),
    ]);
    mdl(&work, "convert a.tga a.png").ends(0);
    assert_eq!(
        Picture::from_png(&fs::read(work.path().join("a.png")).unwrap()),
        Ok(blocks(8, 48, 7))
    );
    let described = json!({
        "file": "a.png", "format": "PNG texture", "width": 8, "height": 8, "encoding": "uncompressed",
        "mip_levels": 1, "shape": "cube map", "layers": 6, "alpha": "blended", "txi": ["cube 1"],
    });
    assert_eq!(mdl(&work, "info a.png --json").json(), described);
    mdl(&work, "convert a.txi b.png")
        .ends(1)
        .tells("not a texture");
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn corpus_textures_survive_the_trip_through_png() {
    let work = folder([("empty", "")]);
    let root = corpus("kotor/textures");
    let mut shapes = Vec::new();
    for name in listing(&root).iter().filter(|it| it.ends_with(".tpc")) {
        fs::copy(root.join(name), work.path().join(name)).unwrap();
        let original = read(&work.path().join(name));
        mdl(&work, &format!("convert {name} png_{name}.png")).ends(0);
        let is_raw = original.picture.encoding() == Encoding::Rgba8;
        let (flag, most) = if is_raw {
            (" --uncompressed", 0.0)
        } else {
            ("", 2.0)
        };
        mdl(&work, &format!("convert png_{name}.png new_{name}{flag}")).ends(0);
        let new = read(&work.path().join(format!("new_{name}")));
        assert_eq!(new.txi, original.txi, "{name}");
        shapes.push(new.picture.layers());
        assert!(difference(original.picture, new.picture) <= most, "{name}");
    }
    assert!(
        shapes.contains(&Layers::Cube) && shapes.iter().any(|it| matches!(it, Layers::Frames(_)))
    );
}

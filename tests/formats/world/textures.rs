use bevy_mdl::format::{
    Cause, Place,
    kotor::texture::{Blending, Texture, Txi},
    picture::{Alpha, Encoding, Layers},
};
use proptest::prelude::*;

use super::pictures::{reds, tga};

const CYCLE: &str = "proceduretype cycle\r\nnumx 2\r\nnumy 2\r\nfps 22.2\r\n";

fn tpc(
    data_size: u32,
    [width, height]: [u16; 2],
    [encoding, levels]: [u8; 2],
    pixels: &[u8],
    txi: &str,
) -> Vec<u8> {
    let mut bytes = [data_size.to_le_bytes(), 1_f32.to_le_bytes()].concat();
    bytes.extend(
        [
            width.to_le_bytes(),
            height.to_le_bytes(),
            [encoding, levels],
        ]
        .concat(),
    );
    bytes.resize(128, 0);
    [&bytes, pixels, txi.as_bytes()].concat()
}

fn read(bytes: &[u8]) -> Texture {
    Texture::from_tpc(bytes, None).unwrap()
}

/// DXT1 blocks that can be told apart by their fifth byte, in all of their rows.
fn blocks(marks: impl IntoIterator<Item = u8>) -> Vec<u8> {
    marks
        .into_iter()
        .flat_map(|mark| [0, 0xf8, 0, 0, mark, mark, mark, mark])
        .collect()
}

#[test]
fn raw_encodings_come_out_as_rgba_with_the_top_row_first() {
    let cases: [(u8, &[u8], [u8; 8]); 4] = [
        (1, &[1, 2], [2, 2, 2, 255, 1, 1, 1, 255]),
        (2, &[1, 2, 3, 5, 6, 7], [5, 6, 7, 255, 1, 2, 3, 255]),
        (4, &[1, 2, 3, 4, 5, 6, 7, 8], [5, 6, 7, 8, 1, 2, 3, 4]),
        (12, &[1, 2, 3, 4, 5, 6, 7, 8], [7, 6, 5, 8, 3, 2, 1, 4]),
    ];
    for (encoding, stored, expected) in cases {
        assert_eq!(
            read(&tpc(0, [1, 2], [encoding, 1], stored, ""))
                .picture
                .data(),
            expected
        );
    }
}

#[test]
fn xbox_pixels_are_unswizzled() {
    let stored = Vec::from_iter((0..8).flat_map(|red| [0, 0, red, 0]));
    let reds = |size| reds(read(&tpc(0, size, [12, 1], &stored, "")).picture.data());
    assert_eq!(reds([4, 2]), [2, 3, 6, 7, 0, 1, 4, 5]);
    assert_eq!(reds([2, 4]), [6, 7, 4, 5, 2, 3, 0, 1]);
}

#[test]
fn blocks_are_turned_over_and_stay_compressed() {
    // The first stored row is solid red, and the others are clear black.
    let block = [
        255, 0, 0x00, 0x90, 0x24, 0x49, 0x92, 0x24, 0, 0xf8, 0, 0, 0, 0x55, 0x55, 0x55,
    ];
    let picture = read(&tpc(16, [4, 4], [4, 3], &block.repeat(3), "")).picture;
    assert_eq!(
        (picture.encoding(), picture.alpha()),
        (Encoding::Bc3, Alpha::CutOut)
    );
    let picture = picture.into_rgba8();
    let red = [255, 0, 0, 255];
    assert_eq!(
        picture.level(0, 0).unwrap(),
        [vec![0; 48], red.repeat(4)].concat()
    );
    assert_eq!(
        picture.level(0, 1).unwrap(),
        [vec![0; 8], red.repeat(2)].concat()
    );
    assert_eq!(picture.level(0, 2).unwrap(), red);
}

#[test]
fn blocks_that_a_gpu_would_misread_are_decoded() {
    let transparent_index = [0, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];
    assert_eq!(
        read(&tpc(8, [4, 4], [2, 1], &transparent_index, ""))
            .picture
            .data(),
        [0, 0, 0, 255].repeat(16)
    );
    let odd = read(&tpc(16, [2, 5], [2, 1], &blocks([0, 0x55]), "")).picture;
    assert_eq!(
        reds(odd.data()),
        [0, 0, 255, 255, 255, 255, 255, 255, 255, 255]
    );
}

#[test]
fn a_transparent_index_outside_the_smallest_level_does_not_count() {
    let stored = [blocks([0, 0]), vec![0, 0, 0, 0, 0xfe, 0xff, 0xff, 0xff]].concat();
    assert_eq!(
        read(&tpc(8, [4, 4], [2, 3], &stored, ""))
            .picture
            .encoding(),
        Encoding::Bc1
    );
}

#[test]
fn a_short_chain_does_not_eat_the_txi() {
    for (stored, levels) in [(4 + 2 + 1, 3), (4 + 2 + 1 + 1 + 1, 5)] {
        for txi in ["", "envmaptexture CM_Baremetal\r\n\0"] {
            let texture = read(&tpc(32, [16, 4], [2, 5], &blocks(0..stored), txi));
            assert_eq!(texture.picture.mip_levels(), levels);
            assert_eq!(texture.txi, Txi::parse(txi.as_bytes()));
        }
    }
}

#[test]
fn only_a_missing_top_level_is_an_error() {
    let bytes = tpc(32, [8, 8], [2, 4], &blocks(0..7), "");
    assert_eq!(read(&bytes[..128 + 43]).picture.mip_levels(), 2);
    let error = Texture::from_tpc(&bytes[..128 + 31], None).unwrap_err();
    assert_eq!(error.place(), Place::Offset(128));
    assert!(matches!(error.cause(), Cause::Truncated { needed: 32, .. }));
}

#[test]
fn cube_faces_stay_as_stored() {
    let stored = Vec::from_iter(0..6 * 5);
    let cube = read(&tpc(0, [2, 12], [1, 2], &stored, "cube 1")).picture;
    assert_eq!((cube.layers(), cube.height()), (Layers::Cube, 2));
    assert_eq!(reds(cube.data()), stored);
}

#[test]
fn a_tga_cube_has_its_first_face_on_top() {
    let cube = Texture::from_tga(&tga([2, 12], [3, 8, 0], &Vec::from_iter(0..24)), None)
        .unwrap()
        .picture;
    assert_eq!(reds(cube.level(0, 0).unwrap()), [20, 21, 22, 23]);
    assert_eq!(reds(cube.level(5, 0).unwrap()), [0, 1, 2, 3]);
}

#[test]
fn an_animated_tpc_holds_whole_frames() {
    let bytes = tpc(96, [8, 8], [2, 1], &blocks(0..12), CYCLE);
    let Texture { picture, txi, .. } = read(&bytes);
    assert_eq!(
        (picture.layers(), picture.width(), picture.mip_levels()),
        (Layers::Frames(4), 4, 3)
    );
    assert_eq!(picture.level(2, 0).unwrap(), blocks([6]));
    assert_eq!(txi.flipbook.unwrap().fps, 22.2);

    let replaced = Texture::from_tpc(&bytes, Some(Txi::parse(b"decal 1"))).unwrap();
    assert_eq!(
        (replaced.picture, replaced.txi.decal, replaced.txi.flipbook),
        (picture, true, None)
    );
}

#[test]
fn a_tga_sheet_plays_from_the_bottom_left() {
    let sheet = tga([2, 4], [3, 8, 0], &[0, 1, 2, 3, 4, 5, 6, 7]);
    let frames = Texture::from_tga(&sheet, Some(Txi::parse(CYCLE.as_bytes())))
        .unwrap()
        .picture;
    assert_eq!(frames.layers(), Layers::Frames(4));
    assert_eq!(reds(frames.data()), [2, 0, 3, 1, 6, 4, 7, 5]);

    let too_fine = Txi::parse(b"proceduretype cycle\nnumx 1e9\nnumy 1e9");
    assert_eq!(
        Texture::from_tga(&sheet, Some(too_fine))
            .unwrap()
            .picture
            .layers(),
        Layers::Single
    );
}

#[test]
fn txi_skips_what_it_does_not_know() {
    let txi = Txi::parse(
        b"# decal 1\nBlending Additive\nchannelscale 2\n0.5 0.5\nbumpyshinytexture A\nenvmaptexture B\n\
          bumpmaptexture NULL\nwateralpha 0,4\nbumpmapscaling nan\nclamp 2\nmipmap 1\nmipmap 0.0\nnumx 2",
    );
    let mut expected = Txi::default();
    expected.blending = Blending::Additive;
    expected.bumpy_shiny_map = Some("A".into());
    expected.environment_map = Some("B".into());
    expected.water_alpha = Some(0.4);
    (expected.clamp_v, expected.mipmap) = (true, false);
    assert_eq!(txi, expected);
    assert_eq!(txi.reflection_map(), Some("B"));
}

proptest! {
    #[test]
    fn any_tpc_that_reads_can_be_decoded(
        data_size in prop_oneof![Just(0), 0..400_u32],
        size in [0..14_u16, 0..26_u16],
        encoding in prop::sample::select(&[1, 2, 4, 12]),
        levels in prop_oneof![0..6_u8, Just(255)],
        mut pixels in prop::collection::vec(any::<u8>(), 0..900),
        animated: bool,
    ) {
        if animated {
            pixels.truncate(data_size as usize);
        }
        let bytes = tpc(data_size, size, [encoding, levels], &pixels, if animated { CYCLE } else { "" });
        if let Ok(Texture { picture, .. }) = Texture::from_tpc(&bytes, None) {
            let (alpha, grey) = (picture.alpha(), picture.is_grey());
            let decoded = picture.into_rgba8().with_mip_levels();
            prop_assert_eq!((decoded.alpha(), decoded.is_grey()), (alpha, grey));
        }
    }
}

use bevy_mdl::format::{
    Cause, Place,
    kotor::texture::{Texture, Txi},
    picture::{Alpha, Encoding, Layers, Picture},
};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};

use super::pictures::{reds, tga};

const RED_BLOCK: [u8; 8] = [0, 0xf8, 0, 0xf8, 0, 0, 0, 0];
/// Red in its first stored row, and black in the others.
const STRIPED_BLOCK: [u8; 8] = [0, 0xf8, 0, 0, 0, 0x55, 0x55, 0x55];

fn dds([width, height]: [u32; 2], channels: u32, pixels: &[u8]) -> Vec<u8> {
    let header = [width, height, channels, 8, 1_f32.to_bits()];
    [header.map(u32::to_le_bytes).as_flattened(), pixels].concat()
}

/// 4 x 4 pixels, with every level.
pub fn red_dds() -> Vec<u8> {
    dds([4, 4], 3, &RED_BLOCK.repeat(3))
}

fn read(bytes: &[u8]) -> Picture {
    Texture::from_dds(bytes, None).unwrap().picture
}

#[test]
fn three_channels_are_dxt1_and_stay_compressed() {
    let picture = read(&red_dds());
    assert_eq!(
        (picture.encoding(), picture.mip_levels()),
        (Encoding::Bc1, 3)
    );
    assert_eq!(picture.into_rgba8().data(), [255, 0, 0, 255].repeat(21));
}

#[test]
fn four_channels_are_dxt5() {
    let picture = read(&dds(
        [4, 4],
        4,
        &[[128, 0, 0, 0, 0, 0, 0, 0], RED_BLOCK].concat(),
    ));
    assert_eq!(
        (picture.encoding(), picture.alpha()),
        (Encoding::Bc3, Alpha::Blended)
    );
    assert_eq!(picture.into_rgba8().data(), [255, 0, 0, 128].repeat(16));
}

#[test]
fn the_first_stored_row_is_the_bottom() {
    let picture = read(&dds([4, 8], 3, &[STRIPED_BLOCK, RED_BLOCK].concat())).into_rgba8();
    let rows = Vec::from_iter(reds(picture.data()).into_iter().step_by(4));
    assert_eq!(rows, [255, 255, 255, 255, 0, 0, 0, 255]);
}

#[test]
fn there_are_as_many_levels_as_fit_whole() {
    // The levels of 8 x 8 take 32, 8, 8 and 8 bytes.
    for (length, levels) in [(32, 1), (39, 1), (40, 2), (56, 4), (99, 4)] {
        let picture = read(&dds([8, 8], 3, &vec![0; length]));
        assert_eq!(picture.mip_levels(), levels, "{length}");
    }
}

#[test]
fn a_fault_is_given_with_its_place() {
    for (bytes, offset, cause) in [
        (red_dds()[..19].to_vec(), 0, "too soon for the DDS header"),
        (red_dds()[..27].to_vec(), 20, "too soon for the pixels"),
        (dds([4, 4], 1, &RED_BLOCK), 8, "3 channels (DXT1) or 4"),
        (dds([0, 4], 3, &RED_BLOCK), 0, "at least one pixel"),
        ([&b"DDS |"[..], &[0; 200]].concat(), 0, "a Microsoft DDS"),
    ] {
        let error = Texture::from_dds(&bytes, None).unwrap_err();
        assert_eq!(error.place(), Place::Offset(offset), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
    let error = Texture::from_dds(&dds([u32::MAX; 2], 4, &[]), None).unwrap_err();
    assert!(matches!(
        error.cause(),
        Cause::PastLimit { limit: 8192, .. }
    ));
}

fn flipbook() -> Txi {
    Txi::parse(b"proceduretype cycle\nnumx 2\nnumy 2")
}

#[test]
fn the_name_of_a_file_tells_its_kind_and_any_kind_takes_a_txi() {
    let mut tpc = vec![0; 132];
    tpc[8..14].copy_from_slice(&[2, 0, 2, 0, 1, 1]);
    for (name, bytes, embeds_txi) in [
        ("a.tga/Red.DDS", red_dds(), false),
        ("red.Tga", tga([2, 2], [3, 8, 0], &[0; 4]), false),
        ("red.tpc", tpc, true),
    ] {
        let texture = Texture::from_file(name, &bytes, Some(flipbook())).unwrap();
        assert_eq!(texture.picture.layers(), Layers::Frames(4), "{name}");
        assert_eq!(Texture::embeds_txi(name), embeds_txi, "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(2033),
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_dds_is_refused_at_an_offset_or_decodes_in_full(
        channels in 3..=4_u32,
        edits in prop::collection::vec(
            (prop_oneof![0..12_usize, 0..212_usize], prop_oneof![0..20_u8, any::<u8>()]),
            0..4,
        ),
        cut: Option<Index>,
        animated: bool,
    ) {
        let mut bytes = dds([16, 8], channels, &STRIPED_BLOCK.repeat(24));
        for (at, byte) in edits {
            bytes[at] = byte;
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        match Texture::from_dds(&bytes, animated.then(flipbook)) {
            Ok(Texture { picture, .. }) => {
                let pixels = picture.width() * picture.height() * picture.layers().count();
                let top = picture.with_mip_levels().into_rgba8().without_mip_levels();
                prop_assert_eq!(top.data().len(), 4 * pixels as usize);
            }
            Err(error) => prop_assert!(matches!(error.place(), Place::Offset(_))),
        }
    }
}

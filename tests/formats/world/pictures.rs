use std::{
    fs,
    path::{Path, PathBuf},
};

use bevy_mdl::format::{
    Cause, FormatError,
    picture::{Alpha, Picture},
};

/// A TGA file of the given type, bits per pixel and descriptor.
pub fn tga(
    [width, height]: [u16; 2],
    [kind, depth, descriptor]: [u8; 3],
    pixels: &[u8],
) -> Vec<u8> {
    let start = [0, 0, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    [
        &start[..],
        &width.to_le_bytes(),
        &height.to_le_bytes(),
        &[depth, descriptor],
        pixels,
    ]
    .concat()
}

/// The red of every pixel.
pub fn reds(pixels: &[u8]) -> Vec<u8> {
    pixels.iter().copied().step_by(4).collect()
}

fn row_of(pixels: impl IntoIterator<Item = [u8; 4]>) -> Picture {
    let data = Vec::from_iter(pixels).into_flattened();
    Picture::from_rgba8(data.len() as u32 / 4, 1, data).unwrap()
}

#[test]
fn every_kind_of_tga_comes_out_top_row_first() {
    let cases: [([u8; 3], &[u8], [u8; 8]); 7] = [
        (
            [2, 32, 0],
            &[1, 2, 3, 4, 5, 6, 7, 8],
            [7, 6, 5, 8, 3, 2, 1, 4],
        ),
        (
            [2, 32, 0x28],
            &[1, 2, 3, 4, 5, 6, 7, 8],
            [3, 2, 1, 4, 7, 6, 5, 8],
        ),
        (
            [2, 24, 0],
            &[1, 2, 3, 5, 6, 7],
            [7, 6, 5, 255, 3, 2, 1, 255],
        ),
        (
            [2, 24, 8],
            &[1, 2, 3, 5, 6, 7],
            [7, 6, 5, 255, 3, 2, 1, 255],
        ),
        ([10, 32, 8], &[0x81, 1, 2, 3, 4], [3, 2, 1, 4, 3, 2, 1, 4]),
        ([3, 8, 0], &[1, 2], [2, 2, 2, 255, 1, 1, 1, 255]),
        ([3, 16, 0], &[1, 2, 3, 4], [3, 3, 3, 4, 1, 1, 1, 2]),
    ];
    for (kind, stored, expected) in cases {
        assert_eq!(
            Picture::from_tga(&tga([1, 2], kind, stored))
                .unwrap()
                .data(),
            expected,
            "{kind:?}"
        );
    }
}

#[test]
fn a_huge_or_cut_tga_is_refused() {
    let cause = |size| {
        Picture::from_tga(&tga(size, [10, 32, 0], &[0xff; 5]))
            .unwrap_err()
            .cause()
            .clone()
    };
    assert!(matches!(cause([9000, 1]), Cause::PastLimit { .. }));
    assert!(matches!(cause([8192, 8192]), Cause::Truncated { .. }));
    assert!(cause([16, 16]).to_string().contains("the end of the file"));
}

#[test]
fn a_jpeg_is_opaque_and_top_row_first() {
    let mut file = Vec::new();
    let grey = [[20; 64], [220; 64]].concat();
    image::codecs::jpeg::JpegEncoder::new(&mut file)
        .encode(&grey, 8, 16, image::ExtendedColorType::L8)
        .unwrap();
    let picture = Picture::from_jpeg(&file).unwrap();
    let reds = reds(picture.data());
    assert!(reds[0].abs_diff(20) < 3 && reds[127].abs_diff(220) < 3);
    assert_eq!(picture.alpha(), Alpha::Opaque);
}

/// Each is 16 by 16 pixels, dark above and light below. The fuzzer starts from them too.
fn samples() -> Vec<(PathBuf, Vec<u8>)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/pictures");
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let pictures = paths.filter(|path| path.extension().is_some());
    let mut all = Vec::from_iter(pictures.map(|path| (path.clone(), fs::read(path).unwrap())));
    all.sort();
    assert_eq!(all.len(), 14);
    all
}

fn read_sample(path: &Path, bytes: &[u8]) -> Result<Picture, FormatError> {
    match path.extension().unwrap().to_str().unwrap() {
        "jpg" => Picture::from_jpeg(bytes),
        "png" => Picture::from_png(bytes),
        "bmp" => Picture::from_bmp(bytes),
        "pcx" => Picture::from_pcx(bytes),
        _ => Picture::from_tga(bytes),
    }
}

#[test]
fn every_way_to_store_a_picture_gives_the_same_pixels() {
    for (path, bytes) in samples() {
        let picture = read_sample(&path, &bytes).unwrap();
        assert_eq!((picture.width(), picture.height()), (16, 16), "{path:?}");
        let reds = reds(picture.data());
        assert!(reds[0].abs_diff(20) < 4, "{path:?}");
        assert!(reds[255].abs_diff(220) < 4, "{path:?}");
        assert_eq!(picture.alpha(), Alpha::Opaque, "{path:?}");
    }
}

#[test]
fn a_mutated_picture_is_refused_or_whole() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for (path, bytes) in samples() {
        for _ in 0..40 {
            let mut bytes = bytes.clone();
            let at = random.usize(..bytes.len().min(200));
            bytes[at] = random.u8(..);
            match read_sample(&path, &bytes) {
                Ok(it) => assert_eq!(it.data().len() as u32, 4 * it.width() * it.height()),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 0);
}

#[test]
fn mip_levels_average_down_to_one_pixel() {
    let data = [0, 10, 100, 200, 20, 30, 255, 245].map(|red| [red, 255, 0, 255 - red]);
    let picture = Picture::from_rgba8(4, 2, data.concat()).unwrap();
    let with_levels = picture.clone().with_mip_levels();
    assert_eq!(with_levels.mip_levels(), 3);
    assert_eq!(
        with_levels.level(0, 1).unwrap(),
        [15, 255, 0, 240, 200, 255, 0, 55]
    );
    assert_eq!(with_levels.level(0, 2).unwrap(), [108, 255, 0, 148]);
    assert_eq!(with_levels.without_mip_levels(), picture);
}

#[test]
fn odd_sides_round_down() {
    let picture = Picture::from_rgba8(3, 5, vec![9; 60])
        .unwrap()
        .with_mip_levels();
    assert_eq!(picture.data(), [9; (15 + 2 + 1) * 4]);
}

#[test]
fn alpha_is_classified_by_how_much_is_partial() {
    let alpha = |counts: &[(u8, usize)]| {
        row_of(
            counts
                .iter()
                .flat_map(|&(alpha, count)| vec![[0, 0, 0, alpha]; count]),
        )
        .alpha()
    };
    assert_eq!(alpha(&[(255, 9), (254, 1)]), Alpha::Opaque);
    assert_eq!(alpha(&[(255, 50), (128, 2), (0, 50)]), Alpha::CutOut);
    assert_eq!(
        alpha(&[(255, 95), (100, 5)]),
        Alpha::Blended,
        "a small window"
    );
    assert_eq!(
        alpha(&[(255, 1), (100, 4), (0, 95)]),
        Alpha::Blended,
        "a small glow"
    );
}

#[test]
fn one_coloured_pixel_is_not_grey() {
    assert!(row_of([[0, 0, 0, 9], [132, 130, 132, 255]]).is_grey());
    assert!(!row_of([[0, 0, 0, 9], [128, 128, 255, 255]]).is_grey());
}

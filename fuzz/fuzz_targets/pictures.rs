//! A picture as JPEG, PNG, BMP and PCX.
#![no_main]

use bevy_mdl::format::picture::Picture;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let readers = [
        Picture::from_jpeg,
        Picture::from_png,
        Picture::from_bmp,
        Picture::from_pcx,
    ];
    for picture in readers.into_iter().flat_map(|read| read(input)) {
        let pixels = picture.width() * picture.height();
        assert_eq!(picture.data().len(), 4 * pixels as usize);
    }
});

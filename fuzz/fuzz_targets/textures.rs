//! A picture as TPC, DDS and TGA, with a TXI.
#![no_main]

use bevy_mdl::format::kotor::texture::{Texture, Txi};
use bevy_mdl_fuzz::split;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [Some(bytes), txi] = split(input) else {
        return;
    };
    let txi = txi.map(Txi::parse);
    let pictures = [
        Texture::from_tpc(bytes, txi.clone()).map(|texture| texture.picture),
        Texture::from_dds(bytes, txi.clone()).map(|texture| texture.picture),
        Texture::from_tga(bytes, txi).map(|texture| texture.picture),
    ];
    for picture in pictures.into_iter().flatten() {
        let _ = (picture.alpha(), picture.is_grey());
        let picture = picture.with_mip_levels().into_rgba8();
        let (layer, level) = (picture.layers().count() - 1, picture.mip_levels() - 1);
        assert!(picture.level(layer, level).is_some());
        let pixels = picture.width() * picture.height() * picture.layers().count();
        assert_eq!(
            picture.without_mip_levels().data().len(),
            4 * pixels as usize
        );
    }
});

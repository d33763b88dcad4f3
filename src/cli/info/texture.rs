//! Describing a texture.

use serde::Serialize;

use super::Report;
use crate::{
    cli::{output::counted, texture::TextureFile},
    format::{
        picture::{Alpha, Encoding, Layers},
        text,
    },
};

#[derive(Serialize)]
pub struct Description {
    file: String,
    format: String,
    /// Of one face or frame.
    width: u32,
    height: u32,
    encoding: &'static str,
    mip_levels: u32,
    shape: &'static str,
    layers: u32,
    alpha: &'static str,
    /// The lines of its TXI.
    txi: Vec<String>,
}

pub fn describe(file: String, texture: &TextureFile) -> Description {
    let (picture, txi) = (&texture.texture.picture, text::decode(&texture.txi));
    Description {
        file,
        format: format!("{} texture", texture.kind),
        width: picture.width(),
        height: picture.height(),
        encoding: match picture.encoding() {
            Encoding::Rgba8 => "uncompressed",
            Encoding::Bc1 => "DXT1",
            Encoding::Bc3 => "DXT5",
        },
        mip_levels: picture.mip_levels(),
        shape: match picture.layers() {
            Layers::Single => "plain",
            Layers::Cube => "cube map",
            Layers::Frames(_) => "flipbook",
        },
        layers: picture.layers().count(),
        alpha: match picture.alpha() {
            Alpha::Opaque => "opaque",
            Alpha::CutOut => "cut out",
            Alpha::Blended => "blended",
        },
        txi: txi
            .lines()
            .map(str::trim)
            .filter(|it| !it.is_empty())
            .map(str::to_owned)
            .collect(),
    }
}

pub fn report(it: &Description) -> Report {
    let mut report = Report::new(&it.file, &it.format);
    report.fact("Size", format!("{} x {}", it.width, it.height));
    if it.layers > 1 {
        report.fact("Shape", format!("{} of {} pictures", it.shape, it.layers));
    }
    report.fact(
        "Pixels",
        format!(
            "{}, {}",
            it.encoding,
            counted(it.mip_levels as usize, "mip level")
        ),
    );
    report.fact("Alpha", it.alpha);
    report.section("TXI", it.txi.clone());
    report
}

//! The options of `mdl convert`.

use std::path::{Path, PathBuf};

use super::destination::Destination;
use crate::format::kotor::TextOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model or texture to read. A folder, an archive or, with --game, a pattern such as
    /// "c_*" converts many
    #[arg(value_name = "IN")]
    pub input: PathBuf,

    /// The file to write, - for standard output, or the folder for many. A compiled model gets
    /// its MDX beside it, and a picture its TXI
    #[arg(value_name = "OUT")]
    pub output: PathBuf,

    /// What to write. It may be left out if the extension of OUT tells
    #[arg(long, ignore_case = true)]
    pub to: Option<Encoding>,

    /// Replace files that exist
    #[arg(long)]
    pub force: bool,

    /// Name the model and its root node after OUT
    #[arg(long, help_heading = KOTOR)]
    pub rename: bool,

    /// Store orientation keys in 4 bytes instead of 16, less accurately
    #[arg(long, help_heading = KOTOR)]
    pub pack_orientations: bool,

    /// Also write the WOK of a room, the PWK of a placeable or the DWKs of a door
    #[arg(long, help_heading = KOTOR)]
    pub walkmesh: bool,

    /// The LYT that places the room, if it is not beside IN or in the install
    #[arg(long, value_name = "FILE", requires = "walkmesh", help_heading = KOTOR)]
    pub layout: Option<PathBuf>,

    /// Keep only the animations that match, such as "walk*". It may be repeated
    #[arg(long, value_name = "PATTERN", help_heading = "glTF")]
    pub animation: Vec<String>,

    /// Keep no animation
    #[arg(long, conflicts_with = "animation", help_heading = "glTF")]
    pub no_animations: bool,

    /// Store the pixels of a TPC as they are, and not as DXT1 or DXT5
    #[arg(long, help_heading = "Textures")]
    pub uncompressed: bool,

    #[command(flatten)]
    pub normals: Normals,
}

const KOTOR: &str = "KotOR models";

impl Arguments {
    /// The flags that were given and mean nothing for this encoding.
    pub fn idle_flags(&self, to: Encoding) -> impl Iterator<Item = &'static str> {
        let (is_kotor, is_gltf) = (to.family() == Family::Kotor, to == Encoding::Gltf);
        let flags = [
            (self.rename && !is_kotor, "--rename"),
            (self.pack_orientations && !is_kotor, "--pack-orientations"),
            (self.walkmesh && !is_kotor, "--walkmesh"),
            (!self.animation.is_empty() && !is_gltf, "--animation"),
            (self.no_animations && !is_gltf, "--no-animations"),
            (self.uncompressed && to != Encoding::Tpc, "--uncompressed"),
        ];
        (flags.into_iter())
            .filter_map(|(is_idle, flag)| is_idle.then_some(flag))
            .chain(self.normals.flags().filter(move |_| !is_kotor))
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Encoding {
    /// A model compiled for KotOR 1 on the PC
    K1,
    /// A model compiled for KotOR 2 on the PC (also: tsl)
    #[value(alias = "tsl")]
    K2,
    /// A KotOR text model (also: ascii)
    #[value(alias = "ascii")]
    Text,
    /// Any model, template or module as glTF (also: glb)
    #[value(alias = "glb")]
    Gltf,
    /// A texture as PNG
    Png,
    /// A texture as TGA
    Tga,
    /// A texture as KotOR's TPC
    Tpc,
}

/// What an encoding is made from.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Kotor,
    AnyModel,
    Texture,
}

impl Encoding {
    /// A bare `.mdl` does not tell which game it is for.
    pub fn of_name(path: &Path) -> Option<Self> {
        if Destination::of(path).is_named_as_text() {
            return Some(Self::Text);
        }
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "glb" | "gltf" => Some(Self::Gltf),
            "png" => Some(Self::Png),
            "tga" => Some(Self::Tga),
            "tpc" => Some(Self::Tpc),
            _ => None,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::K1 | Self::K2 => "mdl",
            Self::Text => "mdl.ascii",
            Self::Gltf => "glb",
            Self::Png => "png",
            Self::Tga => "tga",
            Self::Tpc => "tpc",
        }
    }

    pub fn family(self) -> Family {
        match self {
            Self::K1 | Self::K2 | Self::Text => Family::Kotor,
            Self::Gltf => Family::AnyModel,
            Self::Png | Self::Tga | Self::Tpc => Family::Texture,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Normals of a text model (any of these derives them all afresh)")]
pub struct Normals {
    /// Do not weight faces by their area
    #[arg(long)]
    no_area_weighting: bool,

    /// Weight faces by their angle at the corner
    #[arg(long)]
    angle_weighting: bool,

    /// Keep faces apart whose normals differ by more than this
    #[arg(long, value_name = "DEGREES", value_parser = degrees)]
    crease_angle: Option<f32>,

    /// Do not smooth across the seams between meshes
    #[arg(long)]
    separate_meshes: bool,
}

fn degrees(word: &str) -> Result<f32, &'static str> {
    let angle = word.parse().ok().filter(|it| (0.0..=180.0).contains(it));
    angle.ok_or("expected a number from 0 to 180, such as 22.5")
}

impl Normals {
    /// The flags that were given.
    pub fn flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            (self.no_area_weighting, "--no-area-weighting"),
            (self.angle_weighting, "--angle-weighting"),
            (self.crease_angle.is_some(), "--crease-angle"),
            (self.separate_meshes, "--separate-meshes"),
        ];
        (flags.into_iter()).filter_map(|(is_given, flag)| is_given.then_some(flag))
    }

    pub fn options(&self) -> Option<TextOptions> {
        self.flags().next()?;
        Some(TextOptions {
            area_weighting: !self.no_area_weighting,
            angle_weighting: self.angle_weighting,
            crease_angle: self.crease_angle.map(f32::to_radians),
            smooth_across_meshes: !self.separate_meshes,
        })
    }
}

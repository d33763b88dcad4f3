//! Settings for one load, or for all.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::source::paths;
use crate::{
    format::{files::child, kotor::TextOptions, wolfet},
    import::{Options, Scope},
};

/// How a model is loaded. Set them for one file in its `.meta` file or with
/// `AssetServer::load_builder`, and for all files on the [`MdlAssetPlugin`](super::MdlAssetPlugin).
///
/// A setting that is `None` for a file is taken from the plugin, and then from the default. Rooms and
/// referenced models take `load_textures` and `text` from the file that places them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MdlLoaderSettings {
    /// Whether textures are loaded. A server can do without. Default: true.
    pub load_textures: Option<bool>,
    /// The size of a GoldSrc, Source, Quake or Enemy Territory unit. Default: 0.0254, an inch.
    pub metres_per_unit: Option<f32>,
    /// How the normals of a KotOR text model are derived.
    pub text: Option<TextOptions>,
    /// The folder of the asset source from which an Enemy Territory file's paths count.
    /// Default: any folder above the file.
    pub game_root: Option<String>,
    /// The `.anim` or MDX that poses an Enemy Territory mesh, as a path from the game root.
    /// Default: the character's, or else a guess.
    pub animations: Option<String>,
    /// The `.skin` of an MDM, MD3 or MDC: a path from the game root, or a suffix, as `soldier`
    /// is of `body_soldier.skin`. Default: the character's, or else one beside the mesh.
    pub skin: Option<String>,
    /// The metres from the camera beyond which an MDM, a Source model, or an MD3 or MDC with coarser files
    /// beside it, begins to lose triangles. Default: it never does.
    pub full_detail_distance: Option<f32>,
    /// More animations for an MDL, MD2, MD3 or MDC, whose games keep them in code. They win over
    /// the model's own of the same name. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_clips: Option<Vec<FrameClip>>,
}

/// An animation that is a run of a model's frames. See [`MdlLoaderSettings::frame_clips`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrameClip {
    /// What it is played by.
    pub name: String,
    /// Counted from 0. Each frame of a group counts.
    pub frames: Range<usize>,
    /// Frames a second.
    pub fps: f32,
    /// Whether it repeats.
    pub looping: bool,
}

impl FrameClip {
    /// A loop at ten frames a second, as in Quake.
    pub fn new(name: impl Into<String>, frames: Range<usize>) -> Self {
        Self {
            name: name.into(),
            frames,
            fps: 10.0,
            looping: true,
        }
    }

    fn to_row(&self) -> wolfet::Clip {
        let row = wolfet::Clip::whole(&self.name, self.frames.len().max(1));
        wolfet::Clip {
            first_frame: self.frames.start,
            loop_frames: if self.looping { row.frame_count } else { 0 },
            fps: Some(self.fps)
                .filter(|it| (1e-3..1e6).contains(it))
                .unwrap_or(row.fps),
            ..row
        }
    }
}

impl MdlLoaderSettings {
    pub(super) fn or(&self, defaults: &Self) -> Self {
        Self {
            load_textures: self.load_textures.or(defaults.load_textures),
            metres_per_unit: self.metres_per_unit.or(defaults.metres_per_unit),
            text: self.text.or(defaults.text),
            game_root: self
                .game_root
                .as_ref()
                .or(defaults.game_root.as_ref())
                .cloned(),
            animations: self
                .animations
                .as_ref()
                .or(defaults.animations.as_ref())
                .cloned(),
            skin: self.skin.as_ref().or(defaults.skin.as_ref()).cloned(),
            full_detail_distance: self.full_detail_distance.or(defaults.full_detail_distance),
            frame_clips: self
                .frame_clips
                .as_ref()
                .or(defaults.frame_clips.as_ref())
                .cloned(),
        }
    }

    /// The options for importing the file at `path`, which is spelt as [`paths`] does.
    pub(super) fn options(&self, path: &str) -> Options {
        let in_source = |folder: &String| child(paths::source_root(path), folder);
        Options {
            scope: match self.load_textures {
                Some(false) => Scope::Geometry,
                _ => Scope::Everything,
            },
            outline: false,
            metres_per_unit: self.metres_per_unit,
            full_detail_distance: self.full_detail_distance,
            kotor_text: self.text,
            frame_clips: self
                .frame_clips
                .iter()
                .flatten()
                .map(FrameClip::to_row)
                .collect(),
            wolfet: wolfet::Search {
                game_root: self.game_root.as_ref().map(in_source),
                animations: self.animations.clone(),
                skin: self.skin.clone(),
                ..Default::default()
            },
        }
    }

    /// Fills in what a layout hands down to its rooms, or a model to those that it references.
    pub(super) fn inherit(&mut self, host: &Self) {
        self.load_textures = self.load_textures.or(host.load_textures);
        self.text = self.text.or(host.text);
    }
}

//! Settings for one load, or for all.

use serde::{Deserialize, Serialize};

use super::source::paths;
use crate::{
    format::{files::child, kotor::TextOptions, wolfet},
    import::{Options, Scope},
};

/// How a model is loaded. Set them for one file in its `.meta` file or with
/// `AssetServer::load_builder`, and for all files on the [`MdlAssetPlugin`](super::MdlAssetPlugin).
///
/// What one file's settings leave as `None` comes from the plugin's, and then from the default.
/// A layout's rooms and a model's referenced models first take its `load_textures` and `text`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MdlLoaderSettings {
    /// Whether textures are loaded. A server can do without. Default: true.
    pub load_textures: Option<bool>,
    /// The size of a GoldSrc or Enemy Territory unit. Default: 0.0254, an inch.
    pub metres_per_unit: Option<f32>,
    /// How the normals of a KotOR text model are derived.
    pub text: Option<TextOptions>,
    /// The folder of the asset source from which an Enemy Territory file's paths count.
    /// Default: any folder above the file.
    pub game_root: Option<String>,
    /// The `.anim` or MDX that poses an Enemy Territory mesh, as a path from the game root.
    /// Default: the character's, or else a guess.
    pub animations: Option<String>,
    /// The `.skin` of an Enemy Territory mesh: a path from the game root, or a suffix, as `soldier`
    /// is of `body_soldier.skin`. Default: the character's, or else one beside the mesh.
    pub skin: Option<String>,
    /// The metres from the camera beyond which a mesh with a collapse map, as Enemy Territory's
    /// have, begins to lose triangles. Default: it never does.
    pub full_detail_distance: Option<f32>,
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

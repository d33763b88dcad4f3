//! Settings for one load, or for all.

use serde::{Deserialize, Serialize};

use crate::format::kotor::TextOptions;

/// How a model is loaded. Set them for one file in its `.meta` file or with
/// `AssetServer::load_builder`, and for all files on the [`MdlAssetPlugin`](super::MdlAssetPlugin).
///
/// What one file's settings leave as `None` comes from the plugin's, and then from the default.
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
}

impl MdlLoaderSettings {
    pub(super) fn or(&self, defaults: &Self) -> Self {
        Self {
            load_textures: self.load_textures.or(defaults.load_textures),
            metres_per_unit: self.metres_per_unit.or(defaults.metres_per_unit),
            text: self.text.or(defaults.text),
        }
    }

    pub(crate) fn loads_textures(&self) -> bool {
        self.load_textures.unwrap_or(true)
    }
}

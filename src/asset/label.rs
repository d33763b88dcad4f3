//! Typed labels for the parts of a model.

use std::fmt;

use bevy_asset::AssetPath;

/// A part of a model that can be loaded by itself.
///
/// ```
/// # use bevy_mdl::MdlAssetLabel;
/// let path = MdlAssetLabel::Animation("Run".into()).from_asset("hero.mdl");
/// assert_eq!(path.to_string(), "hero.mdl#Animation/run");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MdlAssetLabel {
    /// `Scene`: the model as a `WorldAsset`.
    Scene,
    /// `Mesh{n}`: the `Mesh` at this index of [`Mdl::meshes`](super::Mdl::meshes).
    Mesh(usize),
    /// `Material{n}`: the `StandardMaterial` of the mesh at this index.
    Material(usize),
    /// `Animation/{name}`: the `AnimationClip` of one of the model's own animations.
    Animation(String),
}

impl MdlAssetLabel {
    /// The path of this part of the model at `path`.
    pub fn from_asset(&self, path: impl Into<AssetPath<'static>>) -> AssetPath<'static> {
        path.into().with_label(self.to_string())
    }
}

impl fmt::Display for MdlAssetLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scene => f.write_str("Scene"),
            Self::Mesh(index) => write!(f, "Mesh{index}"),
            Self::Material(index) => write!(f, "Material{index}"),
            Self::Animation(name) => write!(f, "Animation/{}", name.to_ascii_lowercase()),
        }
    }
}

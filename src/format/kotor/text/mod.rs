//! Models as text, the form in which modders keep and edit them.

mod fields;
mod names;
mod normals;
mod notes;
mod placement;
mod read;
mod saber;
mod weld;
mod write;

pub(super) use read::find_supermodel;
pub use read::{parse_text, parse_text_with};
pub use write::{text_warnings, write_text};

/// How [`parse_text`] derives normals, which the statements of a text model do not hold.
///
/// A corner's normal is the weighted sum of the normals of the faces that meet there and share a
/// bit of their smoothing mask with the corner's own face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "bevy",
    derive(serde::Serialize, serde::Deserialize),
    serde(default)
)]
#[non_exhaustive]
pub struct TextOptions {
    /// Whether a face counts in proportion to its area. On by default.
    pub area_weighting: bool,
    /// Whether a face counts in proportion to its angle at the corner. Off by default.
    pub angle_weighting: bool,
    /// In radians. Faces whose normals differ by more stay apart whatever their masks say.
    pub crease_angle: Option<f32>,
    /// Whether faces of different meshes are smoothed together, which hides the seams between body
    /// parts. On by default.
    pub smooth_across_meshes: bool,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self {
            area_weighting: true,
            angle_weighting: false,
            crease_angle: None,
            smooth_across_meshes: true,
        }
    }
}

//! The inputs with which game code turns or slides bones, on top of the animation.

/// What drives a bone controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ControllerInput {
    /// The value of this number that the game sets, usually 0 to 3.
    Numbered(u8),
    /// How far the mouth is open.
    Mouth,
}

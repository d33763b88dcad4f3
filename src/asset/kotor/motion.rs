//! The nodes and clips of a model, which are all that an heir needs of it.

use bevy_animation::{AnimationClip, AnimationTargetId};

use super::{clips, nodes};
use crate::{
    asset::{Import, Lender, MdlAnimation, axes},
    format::{FormatError, kotor::Model},
};

/// The costly part of the import, which needs no [`Import`] and so can be done on any thread.
pub(super) struct Motion {
    targets: Vec<AnimationTargetId>,
    animations: Vec<(MdlAnimation, AnimationClip)>,
}

impl Motion {
    /// Takes the model's animations.
    pub fn take(model: &mut Model, lender: Lender) -> Result<Self, FormatError> {
        nodes::check_paths(model)?;
        let targets = nodes::targets(model);
        let animations = clips::take(model, &targets, lender);
        Ok(Self {
            targets,
            animations,
        })
    }

    pub fn import(self, import: &mut Import, model: &Model) {
        import.model.axes = axes::facing_y();
        import.model.animation_scale = model.animation_scale;
        import.model.follows_host = model.inheritance_root != 0;
        nodes::import(import, model, self.targets);
        import.model.animations.reserve_exact(self.animations.len());
        for (animation, clip) in self.animations {
            import.add_animation(animation, vec![clip]);
        }
    }
}

//! Clips whose curves read the shared frames.
//!
//! Keys are not converted. That keeps one copy of the frames however many clips overlap, and lets
//! the curves mix frames in model space as the game does, which parent-relative keys cannot.

use std::{fmt, sync::Arc};

use bevy_animation::AnimationClip;
use bevy_math::{
    Quat, Vec3,
    curve::{Curve, Interval},
};
use bevy_reflect::Reflect;

use super::WolfEtClip;
use crate::{
    asset::{Import, MdlAnimation, curves},
    format::{
        Cause,
        limits::Budget,
        wolfet::{Animations, Clip, Mdx},
    },
};

/// A clip fades in over one of its frames, but in no more seconds than this.
const LONGEST_FADE_IN: f32 = 0.2;

/// Stands for the memory that one bone takes in one clip.
type BoneInClip = [u8; 256];

pub(super) fn add_clips(
    import: &mut Import,
    animations: &Animations,
    bones: &[usize],
) -> Result<(), Cause> {
    Budget::default().spend::<BoneInClip>(animations.clips().count() * bones.len())?;
    for (row, mdx) in animations.clips() {
        let frames = Arc::new((row.clone(), mdx.clone()));
        let mut clip = AnimationClip::default();
        clip.curves_mut().reserve(bones.len());
        for (bone, &node) in bones.iter().enumerate() {
            let track = BoneTrack {
                frames: frames.clone(),
                bone,
            };
            let curves = vec![curves::translation(track.clone()), curves::rotation(track)];
            clip.curves_mut()
                .insert(import.model.nodes[node].target, curves);
        }
        import.add_animation(describe(row), vec![clip]);
    }
    Ok(())
}

fn describe(row: &Clip) -> MdlAnimation {
    let mut animation = MdlAnimation::new(row.name.as_str(), row.length());
    if let Some(cycle) = row.cycle() {
        (animation.looping, animation.cycle) = (true, cycle);
    }
    animation.fade_in = row.fps.recip().min(LONGEST_FADE_IN);
    animation.fade_out = (!row.transition.is_zero()).then_some(row.transition.as_secs_f32());
    animation.extras.insert(WolfEtClip(row.clone()));
    animation
}

/// One bone in one clip, relative to its parent.
#[derive(Clone, Reflect)]
#[reflect(opaque, Clone)]
struct BoneTrack {
    frames: Arc<(Clip, Arc<Mdx>)>,
    bone: usize,
}

impl fmt::Debug for BoneTrack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (clip, mdx) = &*self.frames;
        write!(f, "{:?} in {:?}", mdx.bones[self.bone].name, clip.name)
    }
}

impl Curve<Vec3> for BoneTrack {
    fn domain(&self) -> Interval {
        Interval::EVERYWHERE
    }

    fn sample_unchecked(&self, time: f32) -> Vec3 {
        let (clip, mdx) = &*self.frames;
        mdx.local_translation(self.bone, clip.frames_at(time))
    }
}

impl Curve<Quat> for BoneTrack {
    fn domain(&self) -> Interval {
        Interval::EVERYWHERE
    }

    fn sample_unchecked(&self, time: f32) -> Quat {
        let (clip, mdx) = &*self.frames;
        mdx.local_rotation(self.bone, clip.frames_at(time))
    }
}

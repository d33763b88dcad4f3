//! Clips whose tracks read the shared frames.
//!
//! Keys are not converted. That keeps one copy of the frames however many clips overlap, and lets
//! the tracks mix frames in model space as the game does, which parent-relative keys cannot.

use std::sync::Arc;

use glam::{Quat, Vec3};

use crate::{
    format::{
        Cause,
        limits::Budget,
        wolfet::{Animations, Clip, Mdx},
    },
    model::{Animation, BoneSampler, Model, Source, Track},
};

/// A clip fades in over one of its frames, but in no more seconds than this.
const LONGEST_FADE_IN: f32 = 0.2;

/// Stands for the memory that one bone takes in one clip.
type BoneInClip = [u8; 256];

pub(super) fn add_clips(
    model: &mut Model,
    animations: &Animations,
    bones: &[usize],
) -> Result<(), Cause> {
    Budget::default().spend::<BoneInClip>(animations.clips().count() * bones.len())?;
    for (row, mdx) in animations.clips() {
        let frames: Arc<dyn BoneSampler> = Arc::new(Frames(row.clone(), mdx.clone()));
        let tracks = bones.iter().enumerate().map(|(bone, &node)| Track {
            target: model.nodes[node].binding,
            source: Source::Sampler(frames.clone(), bone),
        });
        let clips = vec![tracks.collect()];
        model.animations.push(Animation {
            clips,
            ..describe(row)
        });
    }
    Ok(())
}

fn describe(row: &Clip) -> Animation {
    let mut animation = Animation::new(row.name.as_str(), row.length());
    if let Some(cycle) = row.cycle() {
        (animation.looping, animation.cycle) = (true, cycle);
    }
    animation.fade_in = row.fps.recip().min(LONGEST_FADE_IN);
    animation.fade_out = (!row.transition.is_zero()).then_some(row.transition.as_secs_f32());
    animation
}

/// One clip's stretch of an MDX.
struct Frames(Clip, Arc<Mdx>);

impl BoneSampler for Frames {
    fn translation(&self, bone: usize, time: f32) -> Vec3 {
        self.1.local_translation(bone, self.0.frames_at(time))
    }

    fn rotation(&self, bone: usize, time: f32) -> Quat {
        self.1.local_rotation(bone, self.0.frames_at(time))
    }

    fn frames_per_second(&self) -> f32 {
        self.0.fps
    }
}

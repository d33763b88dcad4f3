//! How a creature stands, walks and runs. See [`Gait`].

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use crate::{Mdl, MdlAnimationSettings, MdlAnimator, format::kotor::rows::Wield, import::Motion};

/// The share of its running speed from which a creature runs.
const RUNS_FROM: f32 = 0.6;
/// A creature that is slower than this, in metres a second, stands.
const STILL: f32 = 0.01;
/// The walk and the run of an ordinary person, for a game without `creaturespeed.2da`.
const USUAL_SPEEDS: [f32; 2] = [1.7, 5.4];

/// The animations that suit a creature and the weapons that it holds. It names only animations that the
/// creature's body has.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::{kotor::Gait, prelude::*};
/// fn patrol(mut creatures: Query<(&Gait, &mut MdlAnimator, &mut Transform)>, time: Res<Time>) {
///     for (gait, mut animator, mut transform) in &mut creatures {
///         let step = transform.forward() * gait.walk_speed() * time.delta_secs();
///         transform.translation += step;
///         gait.animate(&mut animator, gait.walk_speed());
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct Gait {
    stand: Option<Arc<str>>,
    stance: Option<Arc<str>>,
    /// The walk and the run.
    cycles: [Option<Cycle>; 2],
    speeds: [f32; 2],
}

#[derive(Clone, Debug)]
struct Cycle {
    name: Arc<str>,
    seconds: f32,
    /// The speed over the ground at which it plays at its own pace.
    natural_speed: f32,
}

impl Gait {
    pub(super) fn new(motion: &Motion, body: &Mdl) -> Self {
        let find = |humanoid: &[&str], creature: &[&str]| {
            let families = if motion.is_humanoid {
                [humanoid, creature]
            } else {
                [creature, humanoid]
            };
            families.concat().into_iter().find_map(|name| {
                (body.chain())
                    .find_map(|model| Some(&model.animations[model.animation_index(name)?]))
            })
        };
        let speeds =
            [0, 1].map(|index| motion.speeds[index].unwrap_or(USUAL_SPEEDS[index]).max(0.0));
        let (stance, grip) = stance_and_grip(motion);
        let cycle = |index: usize, name: &str| {
            let animation = find(&[&format!("{name}{grip}"), name], &[&format!("c{name}")])?;
            let by_distance = motion.distances[index].map(|metres| metres / animation.length);
            let known = [by_distance, Some(speeds[index])].into_iter().flatten();
            Some(Cycle {
                name: animation.name.clone(),
                seconds: animation.length,
                natural_speed: { known }
                    .find(|it| it.is_finite() && *it > 0.0)
                    .unwrap_or(USUAL_SPEEDS[index]),
            })
        };
        Self {
            stand: find(&["pause1"], &["cpause1"]).map(|it| it.name.clone()),
            stance: find(&[&format!("g{stance}r1")], &["creadyr"]).map(|it| it.name.clone()),
            cycles: [cycle(0, "walk"), cycle(1, "run")],
            speeds,
        }
    }

    /// The animation for standing at ease, such as `pause1`. A creature starts with it.
    pub fn stand(&self) -> Option<&str> {
        self.stand.as_deref()
    }

    /// The animation for standing ready to fight, such as `g2r1`.
    pub fn stance(&self) -> Option<&str> {
        self.stance.as_deref()
    }

    /// The animation for walking.
    pub fn walk(&self) -> Option<&str> {
        Some(&self.cycles[0].as_ref()?.name)
    }

    /// The animation for running.
    pub fn run(&self) -> Option<&str> {
        Some(&self.cycles[1].as_ref()?.name)
    }

    /// How fast the game has it walk, in metres a second.
    pub fn walk_speed(&self) -> f32 {
        self.speeds[0]
    }

    /// How fast the game has it run, in metres a second.
    pub fn run_speed(&self) -> f32 {
        self.speeds[1]
    }

    /// How fast its [`walk`](Self::walk) or its [`run`](Self::run) covers the ground when it plays at
    /// its own pace, in metres a second. Other animations give `None`.
    pub fn ground_speed(&self, animation: &str) -> Option<f32> {
        let mut cycles = self.cycles.iter().flatten();
        Some(
            cycles
                .find(|it| it.name.eq_ignore_ascii_case(animation))?
                .natural_speed,
        )
    }

    /// Stands, walks or runs for this speed in metres a second, so that the feet do not slide.
    /// A negative speed goes backwards. Call it every frame, or whenever the speed changes.
    ///
    /// Standing waits for an animation that [plays once](MdlAnimator::play_once) or has others
    /// [queued](MdlAnimator::queue). Moving cuts it short.
    pub fn animate(&self, animator: &mut MdlAnimator, speed: f32) {
        let [walk, run] = self.cycles.each_ref().map(Option::as_ref);
        let cycle = match speed.abs() {
            fast if fast > STILL && fast >= RUNS_FROM * self.run_speed() => run.or(walk),
            slow if slow > STILL => walk.or(run),
            _ => None,
        };
        let Some(cycle) = cycle else {
            if let Some(stand) = self
                .stand()
                .filter(|_| animator.upcoming().next().is_none())
            {
                animator.play(stand);
            }
            return;
        };
        // A change between cycles keeps the feet where they are in the stride.
        let left = animator
            .base()
            .filter(|base| !base.name().eq_ignore_ascii_case(&cycle.name));
        let phase = left
            .filter(|base| is_cycle(base.name()))
            .and_then(|base| Some(base.time() / base.animation()?.length()));
        let playback = animator
            .play(&cycle.name)
            .set_speed(speed / cycle.natural_speed);
        if let Some(phase) = phase.filter(|phase| phase.is_finite()) {
            playback.seek(phase * cycle.seconds);
        }
    }
}

fn is_cycle(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["walk", "run", "cwalk", "crun"]
        .iter()
        .any(|start| name.starts_with(start))
}

/// The number of the combat stance, and what ends the names of the armed walk and run.
fn stance_and_grip(motion: &Motion) -> (u8, &'static str) {
    match (motion.right_hand, motion.left_hand.is_some()) {
        (Some(Wield::Baton), _) => (1, ""),
        (Some(Wield::Blade), false) => (2, "ss"),
        (Some(Wield::DoubleBlade), _) => (3, "st"),
        (Some(Wield::Blade), true) => (4, "ds"),
        (Some(Wield::Pistol), false) => (5, ""),
        (Some(Wield::Pistol), true) => (6, ""),
        (Some(Wield::Rifle), _) => (7, "rf"),
        (Some(Wield::Heavy), _) => (9, "rf"),
        (Some(Wield::Other(_)) | None, _) => (8, ""),
    }
}

/// Has a creature stand as its new gait does, unless it is doing something else.
pub(super) fn stand_if_idle(world: &mut World, creature: Entity, gait: &Gait) {
    let may_start = (world.get_resource::<MdlAnimationSettings>()).is_some_and(|it| it.autoplay);
    let old = world
        .get::<Gait>(creature)
        .and_then(|old| old.stand.clone());
    let Some((mut animator, stand)) = world.get_mut::<MdlAnimator>(creature).zip(gait.stand())
    else {
        return;
    };
    match animator.base().map(|base| base.name().to_owned()) {
        None if may_start => _ = animator.play(stand),
        // A disguise can bring another family of animations.
        Some(base)
            if old.is_some_and(|old| base.eq_ignore_ascii_case(&old))
                && !base.eq_ignore_ascii_case(stand) =>
        {
            animator.stop(&base);
            animator.play(stand);
        }
        _ => {}
    }
}

//! The systems that feed each emitter's simulation from the world.

use bevy_camera::{Camera, primitives::Frustum};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_math::FloatOrd;
use bevy_time::Time;
use bevy_transform::components::GlobalTransform;
use glam::Vec3A;

use super::{
    EmitterParticles, ParticleSeed, ParticleSettings, ParticleTarget, PrewarmParticles,
    context::{Placement, Pose, Surroundings},
    parameters::Parameters,
    random::Random,
    simulation::Simulation,
    state::Running,
};
use crate::{
    MdlAnimationEvent, MdlInstance, PartOf,
    area::Room,
    asset::AnimatedProperties,
    effects::{Emission, ParticleEmitter},
    effects::{Wind, placement::mean_scale},
    model::Property,
    walkmesh::RayQuery,
};

/// Keeps sizes finite, whatever the scale of a model.
const LARGEST_SCALE: f32 = 1e6;

pub(super) fn detonate_on_cue(
    event: On<MdlAnimationEvent>,
    instances: Query<&MdlInstance>,
    mut emitters: Query<&mut EmitterParticles>,
) {
    if event.cue.name == "detonate"
        && let Ok(instance) = instances.get(event.entity)
    {
        let mut emitters = emitters.iter_many_mut(instance.nodes());
        while let Some(mut particles) = emitters.fetch_next() {
            particles.detonate();
        }
    }
}

/// What an emitter reads from its model. One that is part of no model stands for itself.
#[derive(SystemParam)]
pub(super) struct Models<'w, 's> {
    instances: Query<'w, 's, &'static MdlInstance>,
    transforms: Query<'w, 's, &'static GlobalTransform>,
    parents: Query<'w, 's, &'static ChildOf>,
    prewarms: Query<'w, 's, &'static PrewarmParticles>,
    rooms: Query<'w, 's, (), With<Room>>,
    seeds: Query<'w, 's, &'static ParticleSeed>,
    targets: Query<'w, 's, &'static ParticleTarget>,
}

impl Models<'_, '_> {
    /// `None` while the model is not yet posed or attached.
    fn start(
        &self,
        entity: Entity,
        part: Option<&PartOf>,
        in_room: bool,
        settings: &ParticleSettings,
    ) -> Option<Simulation> {
        let (root, node) = part.map_or((entity, 0), |part| (part.root(), part.node()));
        if self
            .instances
            .get(root)
            .is_ok_and(|instance| !instance.is_shown)
        {
            return None;
        }
        let line = || std::iter::once(entity).chain(self.parents.iter_ancestors(entity));
        let prewarm = match self.prewarms.iter_many(line()).next() {
            Some(prewarm) => prewarm.0,
            None if in_room || line().any(|above| self.rooms.contains(above)) => {
                settings.room_prewarm
            }
            None => 0.0,
        };
        let seed = self.seeds.get(root).map_or(root.to_bits(), |seed| seed.0);
        Some(Simulation::new(
            &Random::new(seed).stream(node as u64),
            prewarm,
        ))
    }

    /// The model's own space, which unlike its root's is in metres whatever it is attached to.
    fn space(&self, root: Entity) -> Option<&GlobalTransform> {
        self.transforms
            .get(self.instances.get(root).ok()?.axes)
            .ok()
    }

    fn target(&self, entity: Entity, root: Entity, emitter: &ParticleEmitter) -> Option<Pose> {
        let target = match self.targets.iter_many([entity, root]).next() {
            Some(target) => target.0,
            None => *self
                .instances
                .get(root)
                .ok()?
                .nodes()
                .get(emitter.target_node?)?,
        };
        let transform = self.transforms.get(target).ok()?.affine();
        transform.is_finite().then(|| Pose::of(&transform))
    }
}

/// Starts new emitters, reads their numbers, shares out the budget, and raises the wind of blasts.
pub(super) fn prepare(
    mut emitters: Query<(
        Entity,
        Ref<ParticleEmitter>,
        &mut EmitterParticles,
        Ref<GlobalTransform>,
        Option<Ref<AnimatedProperties>>,
        Option<&PartOf>,
    )>,
    models: Models,
    settings: Res<ParticleSettings>,
    mut wind: Option<ResMut<Wind>>,
) {
    let (mut reserved, mut active) = (0, 0);
    for (entity, emitter, particles, transform, animated, part) in &mut emitters {
        let particles = particles.into_inner();
        let changed = emitter.is_changed() || animated.as_ref().is_some_and(Ref::is_changed);
        let read = || {
            Parameters::read(|property| {
                let keyed = animated
                    .as_ref()
                    .and_then(|values| values.get(Property::Emitter(property)));
                keyed.or(emitter.values[property])
            })
        };
        match &mut particles.running {
            Some(running) if changed => {
                let before = std::mem::replace(&mut running.parameters, read());
                particles.detonating |=
                    settings.keyed_detonation && running.parameters.detonate && !before.detonate;
            }
            Some(_) => {}
            None => {
                let Some(simulation) = models.start(entity, part, emitter.in_room, &settings)
                else {
                    continue;
                };
                let surroundings = Surroundings::default();
                particles.running = Some(Box::new(Running {
                    simulation,
                    parameters: read(),
                    surroundings,
                }));
                particles.seen = true;
            }
        }
        if particles.detonating {
            match (emitter.emission, &mut wind) {
                (
                    Emission::Explosion {
                        blast_radius,
                        blast_seconds,
                    },
                    Some(wind),
                ) => {
                    wind.blast(transform.translation(), blast_radius, blast_seconds);
                }
                (Emission::Explosion { .. }, None) => {}
                _ => particles.detonating = false,
            }
        }
        particles.idle &= !(changed || particles.detonating || transform.is_changed());
        reserved += particles.peak * emitter.cost();
        active += usize::from(!particles.idle);
    }

    // An equal share of what is left keeps the total in bounds without favouring any emitter.
    let Some(share) = settings
        .max_total
        .saturating_sub(reserved)
        .checked_div(active)
    else {
        return;
    };
    for (_, emitter, mut particles, ..) in &mut emitters {
        particles.cap = settings
            .max_per_emitter
            .min(particles.peak.saturating_add(share / emitter.cost()));
    }
}

pub(super) fn step(
    mut emitters: Query<(
        Entity,
        &ParticleEmitter,
        &mut EmitterParticles,
        &GlobalTransform,
        Option<&PartOf>,
    )>,
    models: Models,
    cameras: Query<(&Camera, &GlobalTransform), With<Frustum>>,
    settings: Res<ParticleSettings>,
    wind: Option<Res<Wind>>,
    rays: RayQuery,
    time: Res<Time>,
) {
    let headless = cameras.is_empty();
    let nearest_eye = |from: &GlobalTransform| {
        let active = cameras.iter().filter(|(camera, _)| camera.is_active);
        let eyes = active.map(|(_, eye)| eye.translation_vec3a());
        eyes.min_by_key(|eye| FloatOrd(eye.distance_squared(from.translation_vec3a())))
    };
    emitters
        .par_iter_mut()
        .for_each(|(entity, emitter, particles, transform, part)| {
            let particles = particles.into_inner();
            let Some(running) = particles.running.as_mut().filter(|_| !particles.idle) else {
                return;
            };
            let root = part.map_or(entity, PartOf::root);
            let model = models.space(root).unwrap_or(transform).affine();
            if !transform.affine().is_finite() || !model.is_finite() {
                return;
            }
            let wind = wind.as_ref().filter(|_| emitter.windblown);
            running.surroundings = Surroundings {
                placement: Placement {
                    emitter: Pose::of(&transform.affine()),
                    model: model.translation,
                },
                scale: mean_scale(model).min(LARGEST_SCALE),
                target: emitter
                    .needs_target()
                    .then(|| models.target(entity, root, emitter))
                    .flatten(),
                wind: wind.map_or(Vec3A::ZERO, |wind| {
                    Vec3A::from(wind.at(transform.translation())) * settings.wind_scale
                }),
                eye: (emitter.dead_space > 0.0)
                    .then(|| nearest_eye(transform))
                    .flatten(),
                cap: particles.cap,
            };

            let detonate = std::mem::take(&mut particles.detonating);
            // Chunks are entities, which Bevy culls by itself.
            let urgent = detonate || headless || particles.seen || emitter.chunk.is_some();
            running.with(emitter, &settings, &rays, |simulation, context| {
                simulation.wait(time.delta_secs(), context);
                if !detonate && simulation.is_idle(context) {
                    simulation.skip();
                    // A target may turn up without any change to the emitter.
                    particles.idle = !emitter.needs_target();
                } else if urgent || simulation.is_overdue() {
                    simulation.catch_up(detonate, context);
                    particles.peak = particles.peak.max(simulation.particles.len());
                }
            });
        });
}

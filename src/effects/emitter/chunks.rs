//! Models in place of sprites: each particle borrows an instance from its emitter's pool.

use bevy_asset::{AssetPath, AssetServer, Handle};
use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Quat, Vec3};

use super::{EmitterParticles, ParticleSettings};
use crate::{
    Mdl, MdlInstance, MdlRoot, PartOf,
    effects::ParticleEmitter,
    schedule::Dress,
    spawn::{self, Helper},
};

/// The instances of an emitter's chunk model, which are children of its node.
#[derive(Component)]
pub(super) struct Chunks {
    path: AssetPath<'static>,
    /// Keeps the model loaded from before the first particle.
    model: Handle<Mdl>,
    /// The seed of each of the oldest particles and its instance, unless that was refused.
    lent: Vec<(u32, Option<Entity>)>,
    spare: Vec<Option<Entity>>,
}

impl Chunks {
    fn despawn_all(&mut self, commands: &mut Commands) {
        let lent = self.lent.drain(..).map(|(_, chunk)| chunk);
        for chunk in lent.chain(self.spare.drain(..)).flatten() {
            commands.entity(chunk).try_despawn();
        }
    }
}

/// Gives each emitter that names a chunk model a pool for that model.
pub(super) fn follow_emitters(
    mut commands: Commands,
    mut emitters: Query<
        (
            Entity,
            &ParticleEmitter,
            Option<&mut Chunks>,
            Option<&PartOf>,
        ),
        Changed<ParticleEmitter>,
    >,
    instances: Query<&MdlInstance>,
    server: Option<Res<AssetServer>>,
) {
    for (entity, emitter, chunks, part) in &mut emitters {
        if emitter.chunk.as_ref() == chunks.as_ref().map(|chunks| &chunks.path) {
            continue;
        }
        if let Some(mut chunks) = chunks {
            chunks.despawn_all(&mut commands);
        }
        match emitter.chunk.clone().zip(server.as_ref()) {
            Some((path, server)) => {
                // The loader may have loaded what the server would refuse or not find here.
                let mut owner = instances.iter_many(part.map(PartOf::root));
                let loose = owner.find_map(|it| it.model.loose_models.get(&path).cloned());
                let model = (loose.or_else(|| server.get_handle(&path)))
                    .unwrap_or_else(|| server.load(&path));
                commands.entity(entity).try_insert(Chunks {
                    path,
                    model,
                    lent: Vec::new(),
                    spare: Vec::new(),
                })
            }
            None => commands.entity(entity).try_remove::<Chunks>(),
        };
    }
}

/// Takes instances back from the dead and lends them to the newborn.
pub(super) fn lend(
    mut commands: Commands,
    mut emitters: Query<(Entity, &EmitterParticles, &mut Chunks)>,
    mut visibilities: Query<&mut Visibility>,
    settings: Res<ParticleSettings>,
) {
    let mut show = |chunk: Option<Entity>, visibility| {
        if let Some(mut current) = chunk.and_then(|chunk| visibilities.get_mut(chunk).ok()) {
            *current = visibility;
        }
    };
    for (entity, particles, mut chunks) in &mut emitters {
        let Some(running) = &particles.running else {
            continue;
        };
        let Chunks { lent, spare, .. } = &mut *chunks;
        let details = &running.simulation.particles.detail;
        let most = settings.max_chunks_per_emitter;
        // Both lists are in order of birth, so one pass matches the survivors.
        let mut living = details
            .iter()
            .map(|detail| detail.seed)
            .take(most)
            .peekable();
        for (_, chunk) in lent.extract_if(.., |(seed, _)| living.next_if_eq(seed).is_none()) {
            show(chunk, Visibility::Hidden);
            spare.push(chunk);
        }
        for seed in living {
            if let Some(chunk) = spare.pop() {
                show(chunk, Visibility::Inherited);
                lent.push((seed, chunk));
            } else {
                commands.queue(move |world: &mut World| {
                    let chunk = spawn_chunk(world, entity, most);
                    if let Some(chunk) = chunk {
                        world.entity_mut(chunk).insert(Helper::new(chunk));
                        world.resource_mut::<HasNewChunks>().0 = true;
                    }
                    if let Some(mut chunks) = world.get_mut::<Chunks>(entity) {
                        chunks.lent.push((seed, chunk));
                    }
                });
            }
        }
    }
}

/// Whether [`lend`] has spawned an instance in this frame.
#[derive(Resource, Default)]
pub(super) struct HasNewChunks(bool);

/// The stages that show and dress a model have passed. New chunks go through them now, so that each
/// is drawn from its first frame.
pub(super) fn settle_new(world: &mut World) {
    if std::mem::take(&mut world.resource_mut::<HasNewChunks>().0) {
        spawn::settle(world);
        let _ = world.try_run_schedule(Dress);
    }
}

/// Chunks count as references of the emitter's model, so chunks of chunks cannot multiply.
fn spawn_chunk(world: &mut World, emitter: Entity, most: usize) -> Option<Entity> {
    let chunks = world.get::<Chunks>(emitter)?;
    let Some(root) = world.get::<PartOf>(emitter).map(PartOf::root) else {
        let model = MdlRoot(chunks.model.clone());
        return Some(world.spawn((model, ChildOf(emitter))).id());
    };
    let path = chunks.path.clone();
    let model = world.get::<MdlInstance>(root)?.model.clone();
    let pools = world.get::<ParticleEmitter>(emitter)?.chunk_emitters.max(1);
    spawn::spawn_referenced(
        world,
        root,
        &model,
        &path,
        emitter,
        pools.saturating_mul(most),
    )
}

/// Moves each instance to its particle. Bevy has already propagated transforms in this frame.
pub(super) fn place(
    emitters: Query<(Entity, &EmitterParticles, &Chunks)>,
    instances: Query<(Entity, &MdlInstance)>,
    mut transforms: Query<(&mut Transform, &mut GlobalTransform, Option<&Children>)>,
    settings: Res<ParticleSettings>,
    mut pending: Local<Vec<(Entity, GlobalTransform)>>,
) {
    for (entity, particles, chunks) in &emitters {
        let (Some(running), Ok((_, &node, _))) = (&particles.running, transforms.get(entity))
        else {
            continue;
        };
        let particles = &running.simulation.particles;
        for (index, &(_, chunk)) in chunks.lent.iter().enumerate().take(particles.len()) {
            let Some((chunk, instance)) = chunk.and_then(|chunk| instances.get(chunk).ok()) else {
                continue;
            };
            let Ok([(mut local, mut global, children), (axes, ..)]) =
                transforms.get_many_mut([chunk, instance.axes])
            else {
                continue;
            };
            // The frame of a launch is in the game's axes, like the nodes of the chunk.
            let upright = axes.rotation.inverse();
            let particle = particles.get(index);
            let place = GlobalTransform::from(Transform {
                translation: particle.position.into(),
                rotation: particle.detail.launch * Quat::from_rotation_x(particle.angle) * upright,
                scale: Vec3::splat(particles.size[index].x * settings.chunk_scale),
            });
            let relative = node.affine().inverse() * place.affine();
            if relative.is_finite() && relative.matrix3.determinant().is_normal() {
                *local = Transform::from_matrix(relative.into());
            }
            *global = place;
            pending.extend(children.into_iter().flatten().map(|&child| (child, place)));
        }
    }
    while let Some((entity, parent)) = pending.pop() {
        if let Ok((local, mut global, children)) = transforms.get_mut(entity) {
            *global = parent * *local;
            pending.extend(
                children
                    .into_iter()
                    .flatten()
                    .map(|&child| (child, *global)),
            );
        }
    }
}

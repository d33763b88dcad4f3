//! Finds the emitters that a camera can see, and hands their quads to the renderer.

use bevy_camera::{
    Camera,
    primitives::{Frustum, Sphere},
    visibility::{InheritedVisibility, RenderLayers},
};
use bevy_color::ColorToComponents;
use bevy_ecs::prelude::*;
use bevy_light::GlobalAmbientLight;
use bevy_time::Time;
use glam::Vec3;

use super::{
    EmitterParticles, MissingSprite, ParticleSettings, SpriteFrames,
    quads::{self, Quad},
    render::{Batch, ParticleFrame},
    simulation::Bounds,
};
use crate::{
    PartOf,
    effects::{ParticleEmitter, ParticleFacing},
    material::Fades,
    walkmesh::RayQuery,
};

/// The most that the stand-ins for one missing texture cover together, in square metres of quad.
const STAND_IN_AREA: f32 = 2.0;

pub(super) fn gather(
    mut frame: ResMut<ParticleFrame>,
    mut emitters: Query<(
        Entity,
        &ParticleEmitter,
        &mut EmitterParticles,
        &InheritedVisibility,
        Option<&PartOf>,
        (Option<&SpriteFrames>, Has<MissingSprite>),
    )>,
    cameras: Query<(&Camera, &Frustum, Option<&RenderLayers>)>,
    render_layers: Query<&RenderLayers>,
    settings: Res<ParticleSettings>,
    ambient: Option<Res<GlobalAmbientLight>>,
    fades: Fades,
    rays: RayQuery,
    time: Res<Time>,
) {
    let ParticleFrame { quads, batches } = &mut *frame;
    quads.clear();
    batches.clear();
    if cameras.is_empty() {
        return;
    }
    let ambient = ambient.map_or(Vec3::ONE, |ambient| ambient.color.to_srgba().to_vec3());

    for (entity, emitter, particles, visibility, part, (frames, is_missing)) in &mut emitters {
        let particles = particles.into_inner();
        particles.seen = false;
        let shows_sprites = !particles.idle && visibility.get() && emitter.chunk.is_none();
        let Some(running) = particles.running.as_mut().filter(|_| shows_sprites) else {
            continue;
        };
        let model = part.map_or(entity, PartOf::root);
        let layers = render_layers
            .iter_many([entity, model])
            .next()
            .unwrap_or_default();
        let in_view = |Bounds { center, radius }| {
            cameras.iter().any(|(camera, frustum, own_layers)| {
                camera.is_active
                    && own_layers.unwrap_or_default().intersects(layers)
                    && frustum.intersects_sphere(&Sphere { center, radius }, false)
            })
        };

        let first = quads.len();
        running.with(emitter, &settings, &rays, |simulation, context| {
            particles.seen = in_view(simulation.reach(context));
            if particles.seen && simulation.is_behind() {
                simulation.catch_up(false, context);
                particles.peak = particles.peak.max(simulation.particles.len());
            }
            if particles.seen && !simulation.particles.is_empty() && in_view(simulation.bounds) {
                let tint = if emitter.tinted { ambient } else { Vec3::ONE };
                quads::build(quads, simulation, tint.extend(fades.of(entity)), context);
            }
        });
        if quads.len() > first {
            if is_missing && emitter.texture.is_none() {
                thin_out(&mut quads[first..]);
            }
            // The app may have given the emitter another texture.
            let frames = frames.filter(|it| it.0.first() == emitter.texture.as_ref());
            let frame = frames.and_then(|it| it.0.get(it.0.index_at(time.elapsed_secs_f64())));
            batches.push(Batch {
                model,
                quads: first..quads.len(),
                center: running.simulation.bounds.center.into(),
                texture: frame.or(emitter.texture.as_ref()).map(Into::into),
                blend: emitter.blend,
                two_sided: is_two_sided(emitter),
                render_order: emitter.render_order,
                layers: layers.clone(),
            });
        }
    }
}

/// A real texture may be nearly clear, so many or large stand-ins are made fainter.
fn thin_out(quads: &mut [Quad]) {
    let area = |quad: &Quad| quad.size.element_product().abs() * quad.color.w;
    let share = STAND_IN_AREA / quads.iter().map(area).sum::<f32>();
    if share < 1.0 {
        quads.iter_mut().for_each(|quad| quad.color.w *= share);
    }
}

/// What is turned to the camera has no back, even where a negative size mirrors it.
fn is_two_sided(emitter: &ParticleEmitter) -> bool {
    use ParticleFacing::{Camera, Ribbon, Streak};
    emitter.two_sided
        || emitter.splats
        || emitter.is_lightning()
        || matches!(emitter.facing, Camera | Streak | Ribbon)
}

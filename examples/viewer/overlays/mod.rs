//! What is drawn over the model to show how it is made.

mod meshes;
mod walkmeshes;

use bevy::{color::palettes::css, platform::collections::HashSet, prelude::*};
use bevy_mdl::{
    MdlSystems, PartOf,
    effects::{MdlLight, ParticleEmitter},
    gameplay::Hitboxes,
};

pub use self::walkmeshes::color_of;
use crate::{Arguments, camera::Orbit, subject::Picked};

pub const MARK: Srgba = css::ORANGE;
const BONE: Srgba = Srgba::rgb(0.35, 0.7, 1.0);

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Overlay {
    Skeleton,
    Wireframe,
    Normals,
    Walkmeshes,
    Hitboxes,
    Lights,
    Emitters,
}

/// Those that are on.
#[derive(Resource, Deref, DerefMut)]
pub struct Overlays(HashSet<Overlay>);

/// Lines that show through the model.
#[derive(Default, Reflect, GizmoConfigGroup)]
struct OnTop;

pub fn plugin(app: &mut App) {
    let asked_for = app
        .world()
        .resource::<Arguments>()
        .show
        .iter()
        .copied()
        .collect();
    let lines = |depth_bias, width| GizmoConfig {
        depth_bias,
        line: GizmoLineConfig { width, ..default() },
        ..default()
    };
    app.insert_resource(Overlays(asked_for))
        .insert_gizmo_config(DefaultGizmoConfigGroup, lines(-0.002, 1.0))
        .insert_gizmo_config(OnTop, lines(-1.0, 1.5))
        .add_systems(Update, walkmeshes::fill)
        .add_systems(
            PostUpdate,
            (
                skeleton.run_if(is_on(Overlay::Skeleton)),
                hitboxes.run_if(is_on(Overlay::Hitboxes)),
                lights.run_if(is_on(Overlay::Lights)),
                emitters.run_if(is_on(Overlay::Emitters)),
                walkmeshes::outline.run_if(is_on(Overlay::Walkmeshes)),
                meshes::draw,
                mark,
            )
                .after(MdlSystems::Simulate)
                .before(bevy::gizmos::GizmoMeshSystems),
        );
}

fn is_on(overlay: Overlay) -> impl Fn(Res<Overlays>) -> bool {
    move |overlays| overlays.contains(&overlay)
}

type Eye<'w, 's> = Single<'w, 's, &'static GlobalTransform, With<Orbit>>;

/// A length that looks the same wherever it is.
fn size_at(place: &GlobalTransform, eye: &Eye) -> f32 {
    0.03 * eye.translation().distance(place.translation())
}

fn skeleton(
    mut gizmos: Gizmos<OnTop>,
    nodes: Query<(&GlobalTransform, &ChildOf), (With<PartOf>, Without<Mesh3d>)>,
    eye: Eye,
) {
    for (node, child_of) in &nodes {
        gizmos.cross(node.translation(), 0.1 * size_at(node, &eye), Color::WHITE);
        if let Ok((parent, _)) = nodes.get(child_of.parent()) {
            gizmos.line(parent.translation(), node.translation(), BONE);
        }
    }
}

/// Each group has a colour of its own.
fn hitboxes(mut gizmos: Gizmos<OnTop>, bones: Query<(&Hitboxes, &GlobalTransform)>) {
    for (Hitboxes(boxes), bone) in &bones {
        for hitbox in boxes {
            let place = Transform::from_translation(hitbox.min.midpoint(hitbox.max));
            let color = Hsla::sequential_dispersed(hitbox.group as u32);
            gizmos.cube(*bone * place.with_scale(hitbox.max - hitbox.min), color);
        }
    }
}

/// A ball in each light's colour. The picked light also gets a sphere for its radius.
fn lights(
    mut gizmos: Gizmos<OnTop>,
    lights: Query<(Entity, &MdlLight, &GlobalTransform)>,
    picked: Res<Picked>,
    eye: Eye,
) {
    for (entity, light, place) in &lights {
        let color =
            Color::srgb_from_array((light.color / light.color.max_element().max(1e-3)).into());
        gizmos
            .sphere(place.translation(), 0.4 * size_at(place, &eye), color)
            .resolution(8);
        if picked.entity == Some(entity) {
            gizmos.sphere(place.translation(), light.radius, color.with_alpha(0.5));
        }
    }
}

/// An arrow along the emitter's Z axis, which is the way that particles leave it.
fn emitters(
    mut gizmos: Gizmos<OnTop>,
    emitters: Query<&GlobalTransform, With<ParticleEmitter>>,
    eye: Eye,
) {
    for place in &emitters {
        let (at, size) = (place.translation(), size_at(place, &eye));
        let rotation = place.rotation();
        gizmos.rect(
            Isometry3d::new(at, rotation),
            Vec2::splat(size),
            css::MAGENTA,
        );
        gizmos.arrow(at, at + rotation * Vec3::Z * 2.0 * size, css::MAGENTA);
    }
}

fn mark(mut gizmos: Gizmos<OnTop>, picked: Res<Picked>, places: Query<&GlobalTransform>, eye: Eye) {
    for place in places.iter_many(picked.entity) {
        let (at, size) = (place.translation(), size_at(place, &eye));
        gizmos.axes(
            Transform::from_translation(at).with_rotation(place.rotation()),
            2.0 * size,
        );
        gizmos.circle(Isometry3d::new(at, eye.rotation()), 0.4 * size, MARK);
    }
}

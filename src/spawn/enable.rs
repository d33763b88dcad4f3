//! Catching up when a `Disabled` entity is enabled.
//!
//! Systems that look for changes never see those made to a disabled entity. A pool disables a model
//! as soon as it is ready, which is before Bevy has seen it at all.

use bevy_app::App;
use bevy_camera::visibility::Visibility;
use bevy_ecs::{component::Mutable, entity_disabling::Disabled, prelude::*};
use bevy_mesh::Mesh3d;
use bevy_transform::components::Transform;

use super::{MdlInstance, PartOf};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(show_bevy_the_model);
}

/// Marks an entity's `C` as changed whenever the entity is enabled.
pub(crate) fn refresh_when_enabled<C: Component<Mutability = Mutable>>(app: &mut App) {
    app.add_observer(
        |enabled: On<Remove, Disabled>, mut all: Query<&mut C, Allow<Disabled>>| {
            if let Ok(mut component) = all.get_mut(enabled.entity) {
                component.set_changed();
            }
        },
    );
}

fn show_bevy_the_model(
    enabled: On<Remove, Disabled>,
    ours: Query<Option<&MdlInstance>, (Or<(With<MdlInstance>, With<PartOf>)>, Allow<Disabled>)>,
    mut watched: Query<(&mut Transform, &mut Visibility, Option<&mut Mesh3d>), Allow<Disabled>>,
) {
    let Ok(instance) = ours.get(enabled.entity) else {
        return;
    };
    let axes = instance.map(|instance| instance.axes);
    let mut entities = watched.iter_many_mut(std::iter::once(enabled.entity).chain(axes));
    while let Some((mut transform, mut visibility, mesh)) = entities.fetch_next() {
        transform.set_changed();
        visibility.set_changed();
        if let Some(mut mesh) = mesh {
            mesh.set_changed();
        }
    }
}

//! What saved scenes hold of this crate's types.

use std::any::TypeId;

use bevy_app::App;
use bevy_ecs::{prelude::*, reflect::ReflectComponentFns};
use bevy_reflect::{FromReflect, GetTypeRegistration, TypePath};

/// Keeps a component out of every `DynamicWorld`, because it only shares a loaded model's data.
/// A restored entity gets it back from the model.
///
/// Scenes take whatever `ReflectComponent::reflect` gives, so for this type that gives nothing.
pub(crate) fn leave_out_of_scenes<C>(app: &mut App)
where
    C: Component + FromReflect + TypePath + GetTypeRegistration,
{
    app.register_type::<C>();
    let mut registry = app.world().resource::<AppTypeRegistry>().write();
    if let Some(registration) = registry.get_mut(TypeId::of::<C>()) {
        registration.insert(ReflectComponent::new(ReflectComponentFns {
            reflect: |_| None,
            ..ReflectComponentFns::new::<C>()
        }));
    }
}

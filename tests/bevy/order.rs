//! The plugin's systems leave the order of Bevy's own sets to the app.

use bevy::{
    animation::AnimationPlugin,
    app::AnimationSystems,
    asset::AssetEventSystems,
    camera::{CameraPlugin, CameraUpdateSystems, visibility::VisibilitySystems},
    ecs::schedule::InternedSystemSet,
    light::{LightPlugin, SimulationLightSystems},
    mesh::MeshPlugin,
    prelude::*,
};
use bevy_mdl::MdlPlugins;

/// Whether the schedule can be built with a system after one set and before the other.
fn allows(has_models: bool, first: InternedSystemSet, then: InternedSystemSet) -> bool {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), TransformPlugin))
        .add_plugins((MeshPlugin, CameraPlugin, LightPlugin, AnimationPlugin))
        // This stands for the renderer's system in that set.
        .add_systems(
            PostUpdate,
            (|| {})
                .in_set(CameraUpdateSystems)
                .before(AssetEventSystems)
                .before(VisibilitySystems::UpdateFrusta),
        );
    if has_models {
        app.add_plugins(MdlPlugins);
    }
    app.add_systems(PostUpdate, (|| {}).after(first).before(then));
    let build = |world: &mut World, schedule: &mut Schedule| schedule.initialize(world).is_ok();
    app.world_mut().schedule_scope(PostUpdate, build)
}

#[test]
fn every_order_that_bevy_allows_among_its_sets_stays_allowed() {
    let sets = [
        AssetEventSystems.intern(),
        AnimationSystems.intern(),
        TransformSystems::Propagate.intern(),
        CameraUpdateSystems.intern(),
        VisibilitySystems::CalculateBounds.intern(),
        VisibilitySystems::VisibilityPropagate.intern(),
        SimulationLightSystems::UpdateBounds.intern(),
        SimulationLightSystems::UpdateDirectionalLightCascades.intern(),
    ];
    let mut allowed = 0;
    for (first, then) in sets.into_iter().flat_map(|a| sets.map(|b| (a, b))) {
        if first != then && allows(false, first, then) {
            assert!(allows(true, first, then), "{first:?} before {then:?}");
            allowed += 1;
        }
    }
    assert!(allowed > sets.len() * 3, "only {allowed} were tried");
}

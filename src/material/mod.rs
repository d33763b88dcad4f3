//! Materials for the meshes of spawned models.
//! A `StandardMaterial` where that can express the surface, and otherwise an [`MdlMaterial`].

mod assign;
mod build;
mod extension;
mod instance;
mod store;

use bevy_app::prelude::*;
use bevy_asset::{AssetApp, AssetEventSystems, Assets, embedded_asset};
use bevy_camera::visibility::VisibilitySystems;
use bevy_ecs::prelude::*;
use bevy_pbr::MaterialPlugin;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use bevy_render::RenderApp;
use bevy_shader::{Shader, load_shader_library};

pub(crate) use self::instance::Fades;
pub use self::{
    extension::{MdlMaterial, MdlMaterialExtension},
    instance::{MdlFade, MdlHologram, MdlTextureOverride},
};
use crate::MdlSystems;
pub use crate::asset::{MdlSurface, MdlTexture};

/// Gives meshes their materials, and animates those. It needs no renderer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlMaterialPlugin;

impl Plugin for MdlMaterialPlugin {
    fn build(&self, app: &mut App) {
        let can_draw = app.get_sub_app(RenderApp).is_some()
            && app.world().contains_resource::<Assets<Shader>>();
        if can_draw {
            load_shader_library!(app, "surface.wgsl");
            embedded_asset!(app, "vertex.wgsl");
            embedded_asset!(app, "fragment.wgsl");
            app.add_plugins(MaterialPlugin::<MdlMaterial>::default());
        } else {
            app.init_asset::<MdlMaterial>();
        }
        let materials = (
            store::forget_unused_materials,
            assign::release_meshes,
            store::advance_materials,
            assign::assign_materials,
        );
        app.init_resource::<MdlMaterialSettings>()
            .init_resource::<store::SharedMaterials>()
            .add_systems(
                PostUpdate,
                (
                    // The renderer learns of a new material from its asset event.
                    materials.chain_ignore_deferred().before(AssetEventSystems),
                    instance::hide_in_holograms.before(VisibilitySystems::VisibilityPropagate),
                )
                    .in_set(MdlSystems::Materials),
            );
    }
}

/// The rules for KotOR's surfaces on which sources disagree. Changes apply at once.
#[derive(Resource, Clone, Debug, PartialEq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MdlMaterialSettings {
    /// Scrolling and jitter advance by a step for each frame that the game draws. 30 by default.
    pub uv_steps_per_second: f32,
    /// For each step of its transparency hint, a transparent mesh is sorted as if it were this many
    /// metres nearer. 1 by default; a negative value turns the order round.
    pub draw_order_step: f32,
    /// Whether self-illumination adds to a lightmap. It does by default.
    pub self_illumination_on_lightmaps: bool,
}

impl Default for MdlMaterialSettings {
    fn default() -> Self {
        Self {
            uv_steps_per_second: 30.0,
            draw_order_step: 1.0,
            self_illumination_on_lightmaps: true,
        }
    }
}

//! Materials for the meshes of spawned models.
//! A `StandardMaterial` where that can express the surface, and otherwise an [`MdlMaterial`].

mod assign;
mod build;
mod extension;
mod flat_cube;
mod instance;
mod look;
mod render;
mod stages;
mod store;

use bevy_app::prelude::*;
use bevy_asset::{AssetApp, AssetEventSystems, Assets};
use bevy_ecs::prelude::*;
use bevy_pbr::MaterialPlugin;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use bevy_render::RenderApp;
use bevy_shader::{Shader, load_shader_library};

pub use self::{
    extension::{MdlMaterial, MdlMaterialExtension},
    instance::{MdlFade, MdlHologram, MdlTextureOverride},
    look::GameLook,
};
pub(crate) use self::{
    instance::Fades,
    look::{DrawStage, DrawStages, Scenery, follow_look, load_look_library},
};
pub use crate::asset::{MdlPicture, MdlSurface, MdlTexture, PictureRole};
use crate::{
    MdlSystems,
    asset::{CustomMaterial, HiddenInHologram},
    schedule::{Dress, DressSystems},
    spawn::refresh_when_enabled,
};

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
            load_shader_library!(app, "stages.wgsl");
            // Loaded now, so that the first mesh to need them does not go undrawn meanwhile.
            load_shader_library!(app, "vertex.wgsl");
            load_shader_library!(app, "fragment.wgsl");
            app.add_plugins(MaterialPlugin::<MdlMaterial>::default());
            render::plugin(app.sub_app_mut(RenderApp));
            look::add_renderer(app);
        } else {
            app.init_asset::<MdlMaterial>();
        }
        refresh_when_enabled::<MdlSurface>(app);
        let shared = (store::forget_unused_materials, store::advance_materials);
        let per_mesh = (
            look::notice_cameras,
            assign::release_meshes,
            assign::assign_materials,
            flat_cube::flatten_cubes,
            instance::hide_in_holograms,
        );
        app.init_resource::<MdlMaterialSettings>()
            .init_resource::<store::SharedMaterials>()
            .init_resource::<flat_cube::FlatCubes>()
            .init_resource::<look::LookInUse>()
            .register_type::<(CustomMaterial, HiddenInHologram, GameLook)>()
            .add_systems(
                PostUpdate,
                // Bevy finds the meshes of a shared material by that material's asset events.
                (shared.chain().before(AssetEventSystems)).before(MdlSystems::Materials),
            )
            .add_systems(Dress, per_mesh.chain().in_set(DressSystems::Materials));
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

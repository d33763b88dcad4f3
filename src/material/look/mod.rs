//! Drawing as the games did. See [`GameLook`].
//!
//! A camera's pipelines learn of the look from a bit in its key (`key`). Blended ones then draw
//! display values, in the games' order (`order`), into a picture of their own (`pass`).

mod convert;
mod key;
mod order;
mod pass;

use bevy_app::App;
use bevy_asset::embedded_asset;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bevy_render::RenderApp;
use bevy_shader::load_shader_library;

pub(crate) use self::{
    key::follow_look,
    order::{DrawStage, DrawStages, Scenery},
};

/// On a 3D camera: draws models as their games did.
///
/// The games did their arithmetic on display (gamma) values, and Bevy does it on light. Without this
/// component, pale smoke and glass look too strong, and glows too dim. With it:
///
/// - models' meshes, particles, flares, blades and grass blend and take fog as in the games;
/// - they are drawn in KotOR's order;
/// - no light makes a surface brighter than its texture;
/// - the camera does no tone mapping, whatever its `Tonemapping` says.
///
/// Your own materials, gizmos and UI are drawn as Bevy draws them without tone mapping. While any
/// camera has this component, every mesh of a model has an [`MdlMaterial`](super::MdlMaterial).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::prelude::*;
/// fn setup(mut commands: Commands) {
///     commands.spawn((Camera3d::default(), GameLook::default()));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
#[non_exhaustive]
pub struct GameLook {}

/// Whether any camera has the [`GameLook`], which a `StandardMaterial` cannot follow.
#[derive(Resource, Default, PartialEq)]
pub(super) struct LookInUse(pub bool);

pub(super) fn notice_cameras(cameras: Query<(), With<GameLook>>, mut in_use: ResMut<LookInUse>) {
    in_use.set_if_neq(LookInUse(!cameras.is_empty()));
}

/// Loads `bevy_mdl::look`, through which every shader of this crate fogs and blends.
pub(crate) fn load_look_library(app: &mut App) {
    load_shader_library!(app, "look.wgsl");
}

pub(super) fn add_renderer(app: &mut App) {
    load_look_library(app);
    embedded_asset!(app, "convert.wgsl");
    let render_app = app.sub_app_mut(RenderApp);
    key::plugin(render_app);
    order::plugin(render_app);
    convert::plugin(render_app);
    pass::plugin(render_app);
}

//! What users set on one instance: a fade, other textures, the hologram flag.

use bevy_asset::Handle;
use bevy_camera::visibility::Visibility;
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

use crate::{
    asset::{HiddenInHologram, MdlTexture},
    model::Opacity,
};

/// Multiplies the opacity of every model at or below this entity, attached ones included.
///
/// 1 changes nothing and 0 is invisible. The fades of an entity and of its ancestors multiply.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlFade(pub f32);

impl Default for MdlFade {
    fn default() -> Self {
        Self(1.0)
    }
}

/// Reads the [`MdlFade`]s that apply to an entity.
#[derive(SystemParam)]
pub(crate) struct Fades<'w, 's> {
    fades: Query<'w, 's, &'static MdlFade>,
    parents: Query<'w, 's, &'static ChildOf>,
}

impl Fades<'_, '_> {
    /// From 0 to 1.
    pub fn of(&self, entity: Entity) -> f32 {
        if self.is_empty() {
            return 1.0;
        }
        let line = std::iter::once(entity).chain(self.parents.iter_ancestors(entity));
        self.fades
            .iter_many(line)
            .map(|fade| unit(fade.0))
            .product()
    }

    pub fn is_empty(&self) -> bool {
        self.fades.is_empty()
    }
}

/// Brings an opacity within 0 to 1. NaN changes nothing.
pub(super) fn unit(opacity: f32) -> f32 {
    if opacity.is_nan() {
        1.0
    } else {
        opacity.clamp(0.0, 1.0)
    }
}

/// Other textures for the instance on this entity, as KotOR's `appearance.2da` gives creatures.
///
/// Attached and referenced models keep their own. Until a texture has loaded, the model's shows.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_mdl::{MdlRoot, MdlTextures, material::MdlTextureOverride};
/// fn spawn_trooper(mut commands: Commands, assets: Res<AssetServer>, textures: MdlTextures) {
///     commands.spawn((
///         MdlRoot(assets.load("pmbim.mdl")),
///         MdlTextureOverride::default()
///             .with_diffuse(textures.load("pmbj01.tpc"))
///             .with_environment(textures.load("cm_baremetal.tpc")),
///     ));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MdlTextureOverride {
    /// Replaces the texture of every mesh, and all that its TXI says.
    pub diffuse: Option<Handle<MdlTexture>>,
    /// Replaces the environment map, or gives one. The texture's alpha is then a mask and not
    /// opacity, even if this map never loads.
    pub environment: Option<Handle<MdlTexture>>,
}

impl MdlTextureOverride {
    /// Sets [`diffuse`](Self::diffuse).
    #[must_use]
    pub fn with_diffuse(mut self, texture: Handle<MdlTexture>) -> Self {
        self.diffuse = Some(texture);
        self
    }

    /// Sets [`environment`](Self::environment).
    #[must_use]
    pub fn with_environment(mut self, map: Handle<MdlTexture>) -> Self {
        self.environment = Some(map);
        self
    }

    pub(super) fn apply(
        &self,
        own: &MdlTexture,
        textures: &bevy_asset::Assets<MdlTexture>,
    ) -> MdlTexture {
        let diffuse = self
            .diffuse
            .as_ref()
            .and_then(|handle| textures.get(handle));
        let mut texture = diffuse.unwrap_or(own).clone();
        if let Some(environment) = &self.environment {
            if let Some(map) = textures.get(environment) {
                texture.reflection.clone_from(&map.frames);
            }
            if matches!(texture.opacity, Opacity::CutOut | Opacity::Blended) {
                texture.opacity = Opacity::Opaque;
            }
        }
        texture
    }
}

/// Hides the meshes that KotOR 2 leaves out of holograms, such as teeth, at or below this entity.
///
/// The blue look belongs to the game, and is not added.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
pub struct MdlHologram;

pub(super) fn hide_in_holograms(
    mut meshes: Query<(Entity, &mut HiddenInHologram, &mut Visibility)>,
    holograms: Query<(), With<MdlHologram>>,
    parents: Query<&ChildOf>,
) {
    let any_hologram = !holograms.is_empty();
    for (entity, mut mesh, mut visibility) in &mut meshes {
        let hide = any_hologram
            && parents
                .iter_ancestors(entity)
                .any(|above| holograms.contains(above));
        if hide != mesh.is_hidden {
            mesh.is_hidden = hide;
            *visibility = if hide {
                Visibility::Hidden
            } else {
                Visibility::Inherited
            };
        }
    }
}

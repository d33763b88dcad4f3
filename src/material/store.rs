//! The materials that exist: one for all equal surfaces, and those of single meshes.

use std::sync::{Arc, Weak};

use bevy_asset::{Handle, StrongHandle, UntypedAssetId, UntypedHandle};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_image::Image;
use bevy_pbr::StandardMaterial;
use bevy_platform::collections::HashMap;
use bevy_render::renderer::RenderDevice;
use bevy_time::Time;

use super::{
    MdlMaterial, MdlMaterialSettings,
    build::{Built, Moment},
    flat_cube::{FlatCubes, has_spare_binding},
    look::LookInUse,
};
use crate::{
    asset::{MdlSurface, Surface},
    schedule::LateAssets,
};

/// A handle to a material of either type.
#[derive(Clone, PartialEq)]
pub(super) enum AnyMaterial {
    Standard(Handle<StandardMaterial>),
    Extended(Handle<MdlMaterial>),
}

impl AnyMaterial {
    pub fn id(&self) -> UntypedAssetId {
        match self {
            Self::Standard(handle) => handle.into(),
            Self::Extended(handle) => handle.into(),
        }
    }

    fn downgrade(&self) -> Weak<StrongHandle> {
        match self {
            Self::Standard(Handle::Strong(handle)) | Self::Extended(Handle::Strong(handle)) => {
                Arc::downgrade(handle)
            }
            _ => Weak::new(),
        }
    }

    fn upgrade(handle: &Weak<StrongHandle>) -> Option<Self> {
        let handle = UntypedHandle::Strong(handle.upgrade()?);
        Some(
            match handle.type_id() == std::any::TypeId::of::<MdlMaterial>() {
                true => Self::Extended(handle.typed()),
                false => Self::Standard(handle.typed()),
            },
        )
    }
}

/// The material of each surface in use. It keeps none alive.
#[derive(Resource, Default)]
pub(super) struct SharedMaterials(HashMap<MdlSurface, Shared>);

impl SharedMaterials {
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

struct Shared {
    material: Weak<StrongHandle>,
    /// What the material shows, if the surface moves.
    moment: Option<Moment>,
}

/// The material of a mesh that is animated, faded or overridden.
#[derive(Component)]
#[component(storage = "SparseSet")]
pub(super) struct OwnMaterial {
    pub material: AnyMaterial,
    surface: Surface,
    moment: Moment,
}

/// Makes and rewrites materials.
#[derive(SystemParam)]
pub(super) struct Store<'w> {
    standard: LateAssets<'w, StandardMaterial>,
    extended: LateAssets<'w, MdlMaterial>,
    images: LateAssets<'w, Image>,
    flat_cubes: ResMut<'w, FlatCubes>,
    device: Option<Res<'w, RenderDevice>>,
    time: Res<'w, Time>,
    pub settings: Res<'w, MdlMaterialSettings>,
    pub look: Res<'w, LookInUse>,
}

impl Store<'_> {
    fn now(&self, surface: &Surface) -> Moment {
        Moment::of(surface, self.time.elapsed_secs_f64(), &self.settings)
    }

    /// Writes over `old` if it is of the right type, and otherwise adds a material.
    fn write(
        &mut self,
        old: Option<&AnyMaterial>,
        surface: &Surface,
        moment: Moment,
    ) -> AnyMaterial {
        fn write<M: bevy_asset::Asset>(
            assets: &mut LateAssets<M>,
            old: Option<&Handle<M>>,
            material: M,
        ) -> Handle<M> {
            match old.and_then(|old| Some((old, assets.get_mut(old)?))) {
                Some((old, slot)) => {
                    *slot = material;
                    old.clone()
                }
                None => assets.add(material),
            }
        }
        let Built {
            mut base,
            mut extension,
        } = Built::new(surface, moment, &self.settings, &self.look);
        if self
            .device
            .as_ref()
            .is_some_and(|it| !has_spare_binding(it))
            && let Some(cube) = extension.as_mut().and_then(|it| it.cube_map.take())
        {
            base.metallic_roughness_texture = Some(self.flat_cubes.of(&cube, &self.images));
        }
        let (standard, extended) = match old {
            Some(AnyMaterial::Standard(old)) => (Some(old), None),
            Some(AnyMaterial::Extended(old)) => (None, Some(old)),
            None => (None, None),
        };
        match extension {
            None => AnyMaterial::Standard(write(&mut self.standard, standard, base)),
            Some(extension) => AnyMaterial::Extended(write(
                &mut self.extended,
                extended,
                MdlMaterial { base, extension },
            )),
        }
    }

    pub fn shared(&mut self, shared: &mut SharedMaterials, key: &MdlSurface) -> AnyMaterial {
        let known = shared.0.get(key);
        known
            .and_then(|it| AnyMaterial::upgrade(&it.material))
            .unwrap_or_else(|| {
                let moment = self.now(key.get());
                let material = self.write(None, key.get(), moment);
                let entry = Shared {
                    material: material.downgrade(),
                    moment: Moment::ever_changes(key.get()).then_some(moment),
                };
                shared.0.insert(key.clone(), entry);
                material
            })
    }

    pub fn own(&mut self, surface: Surface) -> OwnMaterial {
        let moment = self.now(&surface);
        OwnMaterial {
            material: self.write(None, &surface, moment),
            surface,
            moment,
        }
    }

    /// Returns whether anything changed. The material is another one afterwards only if the surface
    /// needs the other type.
    pub fn change(&mut self, own: &mut OwnMaterial, surface: Surface) -> bool {
        let differs = own.surface != surface || self.look.is_changed();
        if differs {
            own.moment = self.now(&surface);
            own.material = self.write(Some(&own.material), &surface, own.moment);
            own.surface = surface;
        }
        differs
    }
}

/// Turns flipbooks, scrolls UVs, and applies new settings.
pub(super) fn advance_materials(
    mut store: Store,
    mut shared: ResMut<SharedMaterials>,
    mut owned: Query<&mut OwnMaterial>,
) {
    let rewrite_all = store.settings.is_changed();
    for (key, entry) in &mut shared.0 {
        let now = entry.moment.map(|_| store.now(key.get()));
        if (rewrite_all || now != entry.moment)
            && let Some(material) = AnyMaterial::upgrade(&entry.material)
        {
            store.write(Some(&material), key.get(), now.unwrap_or_default());
            entry.moment = now;
        }
    }
    for mut own in &mut owned {
        let now = store.now(&own.surface);
        if rewrite_all || now != own.moment {
            store.write(Some(&own.material), &own.surface, now);
            own.moment = now;
        }
    }
}

/// Lets go of the surfaces, and so of the pictures, that no mesh shows any more.
pub(super) fn forget_unused_materials(mut shared: ResMut<SharedMaterials>) {
    shared
        .0
        .retain(|_, entry| entry.material.strong_count() > 0);
}

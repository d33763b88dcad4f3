//! The skins of Quake's formats, and a Quake player's colours.

use std::sync::{Arc, Mutex};

use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;
use bevy_reflect::prelude::*;

use crate::{
    MdlVariants,
    asset::{MdlSurface, Prototype},
    format::quake::{Model, PlayerColors},
    import::{Indexed, MeshVariant, QuakeLeftovers, textures::Sampling},
    loader::{
        shared::{Shared, SharedByLoads},
        texture::add_picture,
    },
    scenes::leave_out_of_scenes,
    schedule::{Dress, DressSystems},
    sync::lock,
};

/// For each skin, the surface of each mesh.
type Skins = Arc<[Vec<MdlSurface>]>;

/// On the root of a Quake MDL.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct QuakeModel {
    indexed: Arc<Indexed>,
    /// In each pair of colours that an instance has asked for.
    skins: Arc<Mutex<HashMap<PlayerColors, Skins>>>,
}

impl QuakeModel {
    /// The effects that the model asks of the game. See [`Model::flags`].
    pub fn flags(&self) -> u32 {
        self.indexed.flags
    }

    fn skins_in(&self, colors: PlayerColors, shared: &Shared) -> Skins {
        let mut known = lock(&self.skins);
        let own = known[&PlayerColors::default()].clone();
        let recolor = || {
            let palette = self.indexed.palette.recolored(colors);
            let recolor = |(index, surfaces): (usize, &Vec<MdlSurface>)| {
                let pictures = self
                    .indexed
                    .skins
                    .get(index)
                    .and_then(|it| palette.lit(it, self.flags() & Model::HOLES != 0).ok());
                let images = Vec::from_iter(
                    pictures
                        .into_iter()
                        .flatten()
                        .map(|it| add_picture(shared, it, Sampling::default())),
                );
                Vec::from_iter(surfaces.iter().map(|surface| {
                    let mut surface = surface.get().clone();
                    surface.texture.frames = images.first().cloned();
                    if let Some(stages) = &mut surface.stages {
                        stages.pictures[0].clone_from(&images);
                    }
                    surface.into()
                }))
            };
            own.iter().enumerate().map(recolor).collect()
        };
        known.entry(colors).or_insert_with(recolor).clone()
    }
}

/// Gives the Quake MDL on this entity a player's colours. It can be set before the model has
/// loaded, and changed at any time.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct QuakePlayerColors {
    /// From 0 to 13, as in the game's `color` command. With 1 it is as painted.
    pub shirt: u8,
    /// From 0 to 13. With 6 they are as painted.
    pub trousers: u8,
}

pub(in crate::loader) fn plugin(app: &mut App) {
    leave_out_of_scenes::<QuakeModel>(app);
    app.add_systems(Dress, recolor_players.before(DressSystems::Surfaces));
}

pub(super) fn add(prototype: &mut Prototype, leftovers: QuakeLeftovers, surfaces: &[MdlSurface]) {
    let of_skin = |(_, materials): &(_, Vec<usize>)| {
        materials.iter().map(|&it| surfaces[it].clone()).collect()
    };
    let skins: Skins = leftovers.skins.iter().map(of_skin).collect();
    if let Some(indexed) = leftovers.indexed {
        let skins = Arc::new(Mutex::new(
            [(PlayerColors::default(), skins.clone())].into(),
        ));
        prototype.extras.insert(QuakeModel { indexed, skins });
    }
    let variant = |slot| MeshVariant {
        group: 0,
        choice: 0,
        slot,
    };
    prototype.extras.insert(MdlVariants {
        groups: Arc::default(),
        skins,
        skin_names: leftovers.skins.into_iter().map(|(name, _)| name).collect(),
        meshes: (0..prototype.meshes.len()).map(variant).collect(),
    });
}

fn recolor_players(
    changed: Query<
        Entity,
        (
            With<QuakePlayerColors>,
            Or<(Changed<QuakePlayerColors>, Changed<QuakeModel>)>,
        ),
    >,
    mut removed: RemovedComponents<QuakePlayerColors>,
    mut models: Query<(&QuakeModel, &mut MdlVariants, Option<&QuakePlayerColors>)>,
    shared: Res<SharedByLoads>,
) {
    for entity in changed.iter().chain(removed.read()) {
        if let Ok((model, mut variants, colors)) = models.get_mut(entity) {
            let colors = colors
                .map(|&QuakePlayerColors { shirt, trousers }| PlayerColors { shirt, trousers });
            variants.skins = model.skins_in(colors.unwrap_or_default(), &shared.0);
        }
    }
}

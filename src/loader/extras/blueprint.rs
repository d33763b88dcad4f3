//! KotOR's templates and modules, as plans that [`KotorPlugin`](crate::kotor::KotorPlugin) follows.

use std::sync::Arc;

use bevy_asset::Handle;
use bevy_ecs::prelude::*;
use bevy_math::Vec3;

use super::layout;
use crate::{
    asset::{Frames, Kept, Mdl, MdlTexture, Prototype},
    effects::Grass,
    format::kotor::{
        bwm::Bwm,
        gff::Struct,
        module::{AreaObjects, AreaSettings, Instance, ModuleInfo},
        rows::Surface,
    },
    import::{Dress, ModuleLeftovers, Object, ObjectLeftovers, Part, Replacement, Subject},
    loader::{
        game::{GameScope, Linked},
        texture::from_look,
    },
    walkmesh::{Obstacle, SurfaceMaterial, Walkmesh},
};

/// On the [`Mdl`] of a template.
#[derive(Component, Clone)]
pub(crate) struct Blueprint(pub Arc<Plan>);

/// On the root of a module. A clone of the root gets its own when it is built.
#[derive(Component, Clone)]
#[component(clone_behavior = Ignore)]
pub(crate) struct ModuleBlueprint(pub Arc<ModulePlan>);

/// One template.
pub(crate) struct Plan {
    pub template: Option<String>,
    pub tag: String,
    pub fields: Option<Struct>,
    pub subject: Subject,
    pub outfit: Arc<Outfit>,
    pub scope: Arc<GameScope>,
}

pub(crate) struct ModulePlan {
    pub name: String,
    pub info: ModuleInfo,
    pub settings: AreaSettings,
    pub objects: AreaObjects,
    pub placed: Vec<(Arc<Plan>, Instance)>,
    pub surfaces: Option<Vec<Surface>>,
    pub scope: Arc<GameScope>,
}

/// A [`Dress`] with its assets.
#[derive(Default)]
pub(crate) struct Outfit {
    pub dress: Dress,
    /// The models that exist.
    pub models: Vec<(Part, Handle<Mdl>)>,
    pub body_texture: Option<Handle<MdlTexture>>,
    pub head_texture: Option<Handle<MdlTexture>>,
    pub reflection_map: Option<Handle<MdlTexture>>,
    /// For each state, in the model's space.
    pub walkmeshes: Vec<Option<(Walkmesh, Obstacle)>>,
    pub _kept: Kept,
}

impl Outfit {
    pub(in crate::loader) fn new(dress: Dress, frames: &[Frames], linked: &Linked) -> Self {
        let add = |look| linked.server.add(from_look(look, frames));
        let texture = |it: &Option<Replacement>| it.as_ref()?.look.map(add);
        let models = (dress.models.iter()).filter_map(|(part, model)| {
            Some((*part, linked.models.get(model.file.as_ref()?)?.clone()))
        });
        let obstacle = |bwm: &Option<Arc<Bwm>>| {
            let bwm = bwm.as_deref()?;
            let use_points = bwm.use_points.into_iter().flatten().collect();
            Some((walkmesh(bwm, Vec3::ZERO)?, Obstacle { use_points }))
        };
        Self {
            models: models.collect(),
            body_texture: texture(&dress.body_texture),
            head_texture: texture(&dress.head_texture),
            // Naming a map makes alpha a mask, even if the map is missing.
            reflection_map: (dress.reflection_map.as_ref())
                .map(|it| add(it.look.unwrap_or_default())),
            walkmeshes: dress.walkmeshes.iter().map(obstacle).collect(),
            _kept: Kept::default(),
            dress,
        }
    }
}

/// In the space of a node at `origin`. `None` if it has no faces.
fn walkmesh(bwm: &Bwm, origin: Vec3) -> Option<Walkmesh> {
    let shift = bwm.offset() - origin;
    let walkmesh = Walkmesh::new(
        bwm.vertices.iter().map(|&vertex| vertex + shift).collect(),
        bwm.faces.iter().map(|face| face.corners).collect(),
        bwm.faces
            .iter()
            .map(|face| SurfaceMaterial(face.material))
            .collect(),
    );
    walkmesh.filter(|_| !bwm.faces.is_empty())
}

fn plan(object: Object, frames: &[Frames], linked: &Linked) -> Arc<Plan> {
    Arc::new(Plan {
        template: object.template,
        tag: object.tag,
        fields: object.fields,
        subject: object.subject,
        outfit: Arc::new(Outfit::new(object.dress, frames, linked)),
        scope: linked.scope.clone(),
    })
}

pub(super) fn add_object(
    prototype: &mut Prototype,
    leftovers: ObjectLeftovers,
    frames: &[Frames],
    linked: Option<&Linked>,
) {
    if let Some(linked) = linked {
        prototype.is_blueprint = true;
        prototype.kept.push(Arc::new(leftovers.tables));
        prototype
            .extras
            .insert(Blueprint(plan(leftovers.object, frames, linked)));
    }
}

pub(super) fn add_module(
    prototype: &mut Prototype,
    module: ModuleLeftovers,
    frames: &[Frames],
    linked: Option<&Linked>,
) {
    let Some(linked) = linked else {
        return;
    };
    layout::add(prototype, module.layout);
    for (room, bwm) in prototype.nodes.iter_mut().zip(module.walkmeshes) {
        if let Some(walkmesh) = bwm.and_then(|bwm| walkmesh(&bwm, room.rest.translation)) {
            room.extras.insert(walkmesh);
        }
    }
    if let Some(grass) = &module.settings.grass
        && let Some(texture) = module.grass_texture.and_then(|id| frames[id.0].first())
    {
        prototype.extras.insert(Grass {
            chances: grass.chances,
            ..Grass::new(texture.clone(), grass.density, grass.size)
        });
    }
    let plans = Vec::from_iter(
        module
            .templates
            .into_iter()
            .map(|it| plan(it, frames, linked)),
    );
    let placed = module
        .placed
        .into_iter()
        .map(|(index, entry)| (plans[index].clone(), entry));
    prototype.kept.push(Arc::new(module.tables));
    prototype
        .extras
        .insert(ModuleBlueprint(Arc::new(ModulePlan {
            name: module.name,
            info: module.info,
            settings: module.settings,
            objects: module.objects,
            placed: placed.collect(),
            surfaces: module.surfaces,
            scope: linked.scope.clone(),
        })));
}

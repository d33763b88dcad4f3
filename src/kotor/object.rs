//! What every object has, and turning a template into that.

use std::sync::Arc;

use bevy_asset::Assets;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::{
    Creature, Door, Placeable,
    creature::{Dressing, Scope},
    wear::{self, NextOutfit},
};
use crate::{
    Mdl, MdlInstance, MdlRoot,
    format::kotor::{gff::Struct, module::Instance},
    import::Subject,
    loader::{Blueprint, Plan},
    spawn::StandIn,
};

/// The name that the game's scripts know an object by. Several objects can have the same.
#[derive(Component, Clone, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq, Hash)]
pub struct Tag(pub String);

impl Tag {
    /// Whether it is this tag, in any case.
    pub fn is(&self, tag: &str) -> bool {
        self.0.eq_ignore_ascii_case(tag)
    }
}

/// Marks an item that lies by itself.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
#[non_exhaustive]
pub struct Item;

/// The files that an object was made from, with the fields that this crate ignores.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct GameObject {
    pub(super) name: Option<String>,
    pub(super) fields: Option<Struct>,
    pub(super) instance: Option<Instance>,
}

impl GameObject {
    /// The template's name, in lower case and without an extension.
    pub fn template(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Every field of the template. It is `None` if the file is missing, and for a waypoint or a
    /// trigger.
    pub fn fields(&self) -> Option<&Struct> {
        self.fields.as_ref()
    }

    /// The object's entry in its module, which also says where a door or trigger leads.
    pub fn instance(&self) -> Option<&Instance> {
        self.instance.as_ref()
    }
}

/// The plan that this entity's [`MdlRoot`] gave it.
#[derive(Component)]
pub(super) struct Followed(Arc<Plan>);

/// Follows loads, swaps and reloads of templates.
pub(super) fn follow_templates(
    mut commands: Commands,
    unbuilt: Query<(Entity, &MdlRoot), (Without<MdlInstance>, Without<Followed>)>,
    made: Query<(Entity, Option<&MdlRoot>, &Followed)>,
    assets: Res<Assets<Mdl>>,
) {
    let plan_of = |root: &MdlRoot| Some(assets.get(&root.0)?.get::<Blueprint>()?.0.clone());
    let mut changed = Vec::from_iter(
        unbuilt
            .iter()
            .filter_map(|(entity, root)| Some((entity, Some(plan_of(root)?)))),
    );
    for (entity, root, Followed(old)) in &made {
        let new = root.and_then(plan_of);
        if new.as_ref().is_none_or(|new| !Arc::ptr_eq(new, old)) {
            changed.push((entity, new));
        }
    }
    for (entity, plan) in changed {
        commands
            .entity(entity)
            .queue_silenced(move |mut entity: EntityWorldMut| {
                if entity.take::<Followed>().is_some() {
                    entity.remove::<(
                        Creature,
                        Door,
                        Placeable,
                        Item,
                        Tag,
                        GameObject,
                        Dressing,
                        Scope,
                    )>();
                }
                match plan {
                    Some(plan) => follow(entity.insert(Followed(plan.clone())), &plan, None),
                    None => wear::take_off(&mut entity),
                }
            });
    }
}

/// Makes an entity the object that `plan` describes. What the app or a saved scene has given it stays.
pub(super) fn follow(entity: &mut EntityWorldMut, plan: &Plan, instance: Option<&Instance>) {
    let tag = instance
        .and_then(|it| it.tag.clone())
        .unwrap_or_else(|| plan.tag.clone());
    let template = GameObject {
        name: plan.template.clone(),
        fields: plan.fields.clone(),
        instance: instance.cloned(),
    };
    entity
        .insert_if_new((StandIn::default(), Tag(tag)))
        .insert((
            template,
            Scope(plan.scope.clone()),
            NextOutfit(plan.outfit.clone()),
        ));
    match plan.subject.clone() {
        Subject::Creature(spec) => entity
            .insert(Dressing::done(spec.clone()))
            .insert_if_new(Creature::of(spec)),
        Subject::Door(state) => entity.insert_if_new(Door { state }),
        Subject::Placeable(state) => entity.insert_if_new(Placeable { state }),
        Subject::Item => entity.insert(Item),
    };
}

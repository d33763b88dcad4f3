//! The components that every object has, and making them from its template.

use std::sync::Arc;

use bevy_asset::{AssetId, Assets};
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::{
    Creature, Door, Gait, Looks, Placeable,
    creature::{Dressing, Scope},
    props::Shown,
    wear::{self, NextOutfit},
};
use crate::{
    Mdl, MdlAnimator, MdlInstance, MdlRoot,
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

/// The plan that an object was made from, and what its [`MdlRoot`] was then. The root of a module's
/// object is the default one.
#[derive(Component)]
pub(super) struct Followed(Arc<Plan>, AssetId<Mdl>);

/// Follows loads, swaps and reloads of templates.
pub(super) fn follow_templates(
    mut commands: Commands,
    others: Query<
        (Entity, &MdlRoot, Has<StandIn>),
        (Without<Followed>, Or<(Without<MdlInstance>, With<StandIn>)>),
    >,
    objects: Query<(Entity, Option<&MdlRoot>, &Followed)>,
    assets: Res<Assets<Mdl>>,
) {
    let plan_of = |root: &MdlRoot| Some(assets.get(&root.0)?.get::<Blueprint>()?.0.clone());
    let mut change =
        |entity, plan| commands.queue(move |world: &mut World| change_plan(world, entity, plan));
    for (entity, root, was_made_in_code) in others.iter().filter(|it| *it.1 != MdlRoot::default()) {
        match plan_of(root) {
            None if !was_made_in_code => {}
            plan => change(entity, plan),
        }
    }
    for (entity, root, Followed(old, old_root)) in &objects {
        let plan = root.and_then(plan_of);
        let is_reloaded = plan.as_ref().is_some_and(|new| !Arc::ptr_eq(new, old));
        if is_reloaded || root.is_none_or(|root| root.0.id() != *old_root) {
            change(entity, plan);
        }
    }
}

fn change_plan(world: &mut World, root: Entity, plan: Option<Arc<Plan>>) {
    let Ok(mut entity) = world.get_entity_mut(root) else {
        return;
    };
    let id = entity
        .get::<MdlRoot>()
        .map(|root| root.0.id())
        .unwrap_or_default();
    if let Some(Followed(old, old_id)) = entity.take() {
        forget(world, root, &old, old_id == id);
    }
    world
        .commands()
        .entity(root)
        .try_remove::<(Dressing, Scope)>();
    match plan {
        Some(plan) => follow(&mut world.commands().entity(root), &plan, id, None),
        None => wear::take_off(world, root),
    }
    world.flush();
}

/// Takes away what the plan `old` gave. What the app has changed outlasts a reload, and what it has
/// inserted along with another template outlasts that swap.
fn forget(world: &mut World, root: Entity, old: &Plan, is_reload: bool) {
    fn forget_one<C: Component + PartialEq>(
        world: &mut World,
        root: Entity,
        given: C,
        is_reload: bool,
    ) {
        let entity = world.entity(root);
        let is_newer = |own: &Ref<C>, model: Ref<MdlRoot>| {
            !model
                .last_changed()
                .is_newer_than(own.last_changed(), world.read_change_tick())
        };
        let is_the_apps = entity.get_ref::<C>().is_some_and(|own| {
            *own != given
                && (is_reload || entity.get_ref().is_some_and(|model| is_newer(&own, model)))
        });
        if !is_the_apps {
            world.commands().entity(root).try_remove::<C>();
        }
    }
    if world.get_entity(root).is_err() {
        return;
    }
    forget_one(world, root, Tag(old.tag.clone()), is_reload);
    match old.subject.clone() {
        Subject::Creature(spec) => forget_one(world, root, Creature::of(spec), is_reload),
        Subject::Door(state) => forget_one(world, root, Door { state }, is_reload),
        Subject::Placeable(state) => forget_one(world, root, Placeable { state }, is_reload),
        Subject::Item => {}
    }
    // The next model may not have the animation in which this one rests.
    let stand = world
        .get::<Gait>(root)
        .and_then(Gait::stand)
        .map(str::to_owned);
    let is_prop = world.get::<Shown>(root).is_some();
    if let Some(mut animator) = world.get_mut::<MdlAnimator>(root).filter(|_| !is_reload)
        && let Some(base) = animator
            .base()
            .filter(|base| base.animation().is_some())
            .map(|it| it.name().to_owned())
        && (is_prop || stand.is_some_and(|it| it.eq_ignore_ascii_case(&base)))
    {
        animator.stop(&base);
    }
    world
        .commands()
        .entity(root)
        .try_remove::<(Item, GameObject, Shown)>();
}

/// Makes an entity the object that `plan` describes. What the app or a saved scene has given it stays.
///
/// It uses commands because an observer of the app's may despawn the entity at any step.
pub(super) fn follow(
    entity: &mut EntityCommands,
    plan: &Arc<Plan>,
    root: AssetId<Mdl>,
    instance: Option<&Instance>,
) {
    let tag = instance
        .and_then(|it| it.tag.clone())
        .unwrap_or_else(|| plan.tag.clone());
    let object = GameObject {
        name: plan.template.clone(),
        fields: plan.fields.clone(),
        instance: instance.cloned(),
    };
    let outfit = NextOutfit {
        outfit: plan.outfit.clone(),
        is_new_object: true,
    };
    entity
        .try_insert((
            Followed(plan.clone(), root),
            Scope(plan.scope.clone()),
            outfit,
            object,
        ))
        .try_insert_if_new((StandIn::default(), Tag(tag)));
    match plan.subject.clone() {
        Subject::Creature(spec) => entity
            .try_insert(Dressing::done(spec.clone()))
            .try_insert_if_new(Creature::of(spec)),
        Subject::Door(state) => entity.try_insert_if_new(Door { state }),
        Subject::Placeable(state) => entity.try_insert_if_new(Placeable { state }),
        Subject::Item => entity.try_insert(Item),
    };
}

/// A clone of a module's object has no template to be made from, but it has its original's looks.
pub(super) fn revive_clones(
    mut commands: Commands,
    clones: Query<(Entity, &MdlRoot, &Looks), (Without<StandIn>, Without<Creature>)>,
) {
    for (entity, _, Looks(outfit)) in clones.iter().filter(|it| *it.1 == MdlRoot::default()) {
        let (outfit, is_new_object) = (outfit.clone(), true);
        commands.entity(entity).try_insert((
            StandIn::default(),
            NextOutfit {
                outfit,
                is_new_object,
            },
        ));
    }
}

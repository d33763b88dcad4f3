//! Putting an outfit's models and textures on an object, all in one frame.

use std::sync::Arc;

use bevy_asset::{AssetServer, Assets, Handle};
use bevy_ecs::prelude::*;
use bevy_reflect::{impl_reflect, prelude::*};

use super::{Creature, Gait, Part, Tag, creature::Scope, gait};
use crate::{
    AttachedTo, Attachments, Mdl, MdlInstance, MdlRoot,
    animation::{PlaybackRule, PlaybackRules},
    asset::{MdlTexture, Prototype},
    format::Format,
    import::{Replacement, axes},
    loader::Outfit,
    material::MdlTextureOverride,
    spawn::{Awaits, Referenced, StandIn},
};

/// The names of the models and textures that the game's rules give an object, whether or not those
/// files exist. They are in lower case.
#[derive(Component, Clone, Reflect)]
#[reflect(opaque, Component, Clone)]
pub struct Looks(pub(super) Arc<Outfit>);

impl Looks {
    /// The model of one part.
    pub fn model(&self, part: Part) -> Option<&str> {
        let mut models = self.0.dress.models.iter();
        models.find_map(|(own, model)| (*own == part).then_some(model.name.as_str()))
    }

    /// What replaces the textures of the body or of the head.
    pub fn texture(&self, part: Part) -> Option<&str> {
        match part {
            Part::Body => name(&self.0.dress.body_texture),
            Part::Head => name(&self.0.dress.head_texture),
            _ => None,
        }
    }

    /// What the body and the head reflect, in place of what their textures say.
    pub fn reflection_map(&self) -> Option<&str> {
        name(&self.0.dress.reflection_map)
    }
}

fn name(texture: &Option<Replacement>) -> Option<&str> {
    texture.as_ref().map(|texture| texture.name.as_str())
}

/// On the root of a creature's head, mask or weapon. It is [`AttachedTo`] the creature or its head.
///
/// The entity stays when its model changes, and goes when the creature no longer has that part.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct Worn(pub Part);

impl_reflect!(
    #[reflect(Clone, Debug, PartialEq)]
    #[type_path = "bevy_mdl::kotor"]
    enum Part {
        Body,
        Head,
        Mask,
        RightHand,
        LeftHand,
    }
);

/// It is put on once all its models have loaded or failed. Until then the old one shows.
#[derive(Component)]
pub(super) struct NextOutfit {
    pub outfit: Arc<Outfit>,
    /// The root is due an [`MdlReady`](crate::MdlReady), even if its body stays.
    pub is_new_object: bool,
}

/// Which textures of an entity's [`MdlTextureOverride`] its outfit has set: the diffuse one, and the
/// environment map. A saved copy has this, and not the outfit to compare with.
#[derive(Component, Clone, Copy, Default, Reflect)]
#[reflect(Component, Clone)]
pub(super) struct OutfitTextures(bool, bool);

/// A head, a mask and two weapons.
const WORN_PARTS: usize = 4;

pub(super) fn put_on(
    mut commands: Commands,
    waiting: Query<(Entity, &NextOutfit)>,
    server: Res<AssetServer>,
) {
    for (root, next) in &waiting {
        let mut models = next.outfit.models.iter();
        if !models.any(|(_, model)| server.load_state(model).is_loading()) {
            commands.queue(move |world: &mut World| change(world, root));
        }
    }
}

/// It inserts by commands, because an observer of the app's may despawn an entity at any step.
fn change(world: &mut World, root: Entity) {
    let next = world
        .get_entity_mut(root)
        .ok()
        .and_then(|mut root| root.take());
    let Some(NextOutfit {
        outfit,
        is_new_object,
    }) = next
    else {
        return;
    };
    let (body, body_model) =
        usable(world, &outfit, Part::Body).unwrap_or_else(|| nothing(world, root));
    let allowance = (world.get::<Referenced>(root).cloned()).map(|it| it.divided(WORN_PARTS));
    let mut hang = |part, host: (Entity, &Mdl), hook| {
        hang(world, &outfit, part, host, hook, allowance.clone())
    };
    let head = hang(Part::Head, (root, &body_model), "headhook");
    let right = hang(Part::RightHand, (root, &body_model), "rhand");
    let left = hang(Part::LeftHand, (root, &body_model), "lhand");
    let mask =
        (head.as_ref()).and_then(|(head, model)| hang(Part::Mask, (*head, model), "gogglehook"));
    if let Some((head, _)) = head {
        replace_textures(world, head, &outfit, |it| &it.head_texture, root);
    }
    replace_textures(world, root, &outfit, |it| &it.body_texture, root);

    if let Some(mut instance) = world.get_mut::<MdlInstance>(root).filter(|_| is_new_object) {
        instance.is_ready = false;
    }
    if world.get::<Creature>(root).is_some() {
        let playbacks = outfit.dress.motion.playbacks.clone();
        let rules = PlaybackRules(Box::new(move |name| {
            playbacks
                .get(name)
                .map_or_else(PlaybackRule::default, |row| PlaybackRule {
                    loops: row.loops,
                    is_overlay: row.is_overlay,
                })
        }));
        let gait = Gait::new(&outfit.dress.motion, &body_model);
        gait::stand_if_idle(world, root, &gait);
        world.commands().entity(root).try_insert((gait, rules));
    } else {
        world
            .commands()
            .entity(root)
            .try_remove::<(Gait, PlaybackRules)>();
    }
    let parts = [head, mask, right, left]
        .into_iter()
        .flatten()
        .map(|it| it.0);
    let worn = (StandIn(Some(body)), Awaits(parts.collect()), Looks(outfit));
    world.commands().entity(root).try_insert(worn);
    world.flush();
}

/// The model of a part, if it has loaded and is a model rather than another template or a module.
fn usable(world: &World, outfit: &Outfit, part: Part) -> Option<(Handle<Mdl>, Mdl)> {
    let (_, handle) = outfit.models.iter().find(|(own, _)| *own == part)?;
    let model = world.resource::<Assets<Mdl>>().get(handle)?;
    let is_model = !matches!(model.format(), Format::KotorTemplate | Format::KotorModule);
    is_model.then(|| (handle.clone(), model.clone()))
}

/// An object without a body still gets an instance, so that it is ready and has its walkmesh.
fn nothing(world: &mut World, root: Entity) -> (Handle<Mdl>, Mdl) {
    let scope = world.get::<Scope>(root).map(|scope| scope.0.path().clone());
    let tag = world.get::<Tag>(root).map(|tag| tag.0.clone());
    let path = scope
        .unwrap_or_default()
        .with_label(tag.unwrap_or_default());
    let mut prototype = Prototype::new(path, Format::KotorBinary);
    prototype.axes.rotation = axes::facing_y().rotation;
    let model = Mdl::new(Arc::new(prototype), &[]);
    (
        world.resource_mut::<Assets<Mdl>>().add(model.clone()),
        model,
    )
}

fn worn_by(world: &World, host: Entity) -> Vec<(Entity, Part)> {
    let attached = world
        .get::<Attachments>(host)
        .into_iter()
        .flat_map(Attachments::iter);
    attached
        .filter_map(|entity| Some((entity, world.get::<Worn>(entity)?.0)))
        .collect()
}

/// Hangs a part on a hook of `host`, or takes it off if there is no such model or no such hook.
fn hang(
    world: &mut World,
    outfit: &Outfit,
    part: Part,
    (host, host_model): (Entity, &Mdl),
    hook: &str,
    allowance: Option<Referenced>,
) -> Option<(Entity, Mdl)> {
    let old = worn_by(world, host)
        .into_iter()
        .find_map(|(entity, own)| (own == part).then_some(entity));
    let Some((handle, model)) =
        usable(world, outfit, part).filter(|_| host_model.model.node_index(hook).is_some())
    else {
        if let Some(old) = old {
            world.commands().entity(old).try_despawn();
        }
        return None;
    };
    let is_new = old
        .and_then(|old| world.get::<MdlRoot>(old))
        .is_none_or(|root| root.0 != handle);
    let mut commands = world.commands();
    let mut entity = match old {
        Some(old) => commands.entity(old),
        None => commands.spawn((Worn(part), AttachedTo::new(host, hook))),
    };
    if let Some(allowance) = allowance {
        entity.try_insert(allowance);
    }
    entity.try_insert_if(MdlRoot(handle), || is_new);
    Some((entity.id(), model))
}

/// Sets what the outfit replaces. An override that the app has set in its place stays.
fn replace_textures(
    world: &mut World,
    entity: Entity,
    outfit: &Outfit,
    texture: fn(&Outfit) -> &Option<Handle<MdlTexture>>,
    root: Entity,
) {
    let old = world.get::<Looks>(root).map(|looks| &looks.0);
    let was_set = world
        .get::<OutfitTextures>(entity)
        .copied()
        .unwrap_or_default();
    let now = world
        .get::<MdlTextureOverride>(entity)
        .cloned()
        .unwrap_or_default();
    let pick =
        |now: &Option<_>, was_set: bool, texture: fn(&Outfit) -> &Option<Handle<MdlTexture>>| {
            let is_ours = now.is_none() || (was_set && old.is_none_or(|old| texture(old) == now));
            (if is_ours { texture(outfit) } else { now }.clone(), is_ours)
        };
    let (diffuse, sets_diffuse) = pick(&now.diffuse, was_set.0, texture);
    let (environment, sets_environment) =
        pick(&now.environment, was_set.1, |it| &it.reflection_map);
    let new = MdlTextureOverride {
        diffuse,
        environment,
    };
    if new != now {
        let set = OutfitTextures(sets_diffuse, sets_environment);
        world.commands().entity(entity).try_insert((new, set));
    }
}

/// Undoes all that an outfit did.
pub(super) fn take_off(world: &mut World, root: Entity) {
    for (part, _) in worn_by(world, root) {
        world.commands().entity(part).try_despawn();
    }
    replace_textures(world, root, &Outfit::default(), |it| &it.body_texture, root);
    (world.commands().entity(root))
        .try_remove::<(StandIn, Awaits, NextOutfit, Looks, Gait, PlaybackRules)>();
}

//! Putting an outfit's models and textures on an object, all in one frame.

use std::sync::Arc;

use bevy_asset::{AssetServer, Assets, Handle};
use bevy_ecs::prelude::*;
use bevy_reflect::{impl_reflect, prelude::*};

use super::{Creature, Gait, Part, Tag, creature::Scope, gait};
use crate::{
    AttachedTo, Attachments, Mdl, MdlRoot,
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
pub(super) struct NextOutfit(pub Arc<Outfit>);

pub(super) fn put_on(
    mut commands: Commands,
    waiting: Query<(Entity, &NextOutfit)>,
    server: Res<AssetServer>,
) {
    for (entity, NextOutfit(outfit)) in &waiting {
        if !outfit
            .models
            .iter()
            .any(|(_, model)| server.load_state(model).is_loading())
        {
            let outfit = outfit.clone();
            commands.queue(move |world: &mut World| change_into(world, entity, outfit));
        }
    }
}

fn change_into(world: &mut World, root: Entity, outfit: Arc<Outfit>) {
    if world.get_entity(root).is_err() {
        return;
    }
    let body = usable(world, &outfit, Part::Body).unwrap_or_else(|| nothing(world, root));
    let on_body = |world: &mut World, part, hook| hang(world, &outfit, part, (root, &body.1), hook);
    let head = on_body(world, Part::Head, "headhook");
    let hands = [(Part::RightHand, "rhand"), (Part::LeftHand, "lhand")]
        .map(|(part, hook)| on_body(world, part, hook));
    let mask = head
        .as_ref()
        .and_then(|(head, model)| hang(world, &outfit, Part::Mask, (*head, model), "gogglehook"));
    if let Some((head, _)) = head {
        replace_textures(world, head, &outfit, |it| &it.head_texture, root);
    }
    replace_textures(world, root, &outfit, |it| &it.body_texture, root);

    let parts = [head, mask]
        .into_iter()
        .chain(hands)
        .flatten()
        .map(|(part, _)| part);
    let mut entity = world.entity_mut(root);
    entity
        .remove::<NextOutfit>()
        .insert((StandIn(Some(body.0)), Awaits(parts.collect())));
    if entity.contains::<Creature>() {
        let playbacks = outfit.dress.motion.playbacks.clone();
        entity.insert(PlaybackRules(Box::new(move |name| {
            playbacks
                .get(name)
                .map_or_else(PlaybackRule::default, |row| PlaybackRule {
                    loops: row.loops,
                    is_overlay: row.is_overlay,
                })
        })));
        gait::adopt(&mut entity, Gait::new(&outfit.dress.motion, &body.1));
    }
    entity.insert(Looks(outfit));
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
) -> Option<(Entity, Mdl)> {
    let old = worn_by(world, host)
        .into_iter()
        .find_map(|(entity, own)| (own == part).then_some(entity));
    let Some((handle, model)) =
        usable(world, outfit, part).filter(|_| host_model.model.node_index(hook).is_some())
    else {
        if let Some(old) = old {
            world.despawn(old);
        }
        return None;
    };
    let allowance = world.get::<Referenced>(host).cloned();
    let mut entity = match old {
        Some(old) => world.entity_mut(old),
        None => world.spawn((Worn(part), AttachedTo::new(host, hook))),
    };
    if let Some(allowance) = allowance {
        entity.insert(allowance);
    }
    let id = entity.id();
    if entity.get::<MdlRoot>().is_none_or(|root| root.0 != handle) {
        entity.insert(MdlRoot(handle));
    }
    // A model past the allowance despawns its root.
    world.get_entity(id).is_ok().then_some((id, model))
}

/// Sets what the outfit replaces. An override that the app has set in its place stays.
fn replace_textures(
    world: &mut World,
    entity: Entity,
    outfit: &Outfit,
    texture: fn(&Outfit) -> &Option<Handle<MdlTexture>>,
    root: Entity,
) {
    let old = world
        .get::<Looks>(root)
        .map(|looks| looks.0.clone())
        .unwrap_or_default();
    let pick = |now: &Option<Handle<MdlTexture>>, old, new: &Option<_>| match now {
        // A restored entity has a handle to nothing.
        Some(own) if now != old && *own != Handle::default() => now.clone(),
        _ => new.clone(),
    };
    let now = world
        .get::<MdlTextureOverride>(entity)
        .cloned()
        .unwrap_or_default();
    let new = MdlTextureOverride {
        diffuse: pick(&now.diffuse, texture(&old), texture(outfit)),
        environment: pick(
            &now.environment,
            &old.reflection_map,
            &outfit.reflection_map,
        ),
    };
    if new != now {
        world.entity_mut(entity).insert(new);
    }
}

/// Undoes all that an outfit did.
pub(super) fn take_off(entity: &mut EntityWorldMut) {
    let root = entity.id();
    entity.world_scope(|world| {
        for (part, _) in worn_by(world, root) {
            world.despawn(part);
        }
        replace_textures(world, root, &Outfit::default(), |it| &it.body_texture, root);
    });
    entity.remove::<(StandIn, Awaits, NextOutfit, Looks, Gait, PlaybackRules)>();
}

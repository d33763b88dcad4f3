//! Moving a mouth in time with a line of speech. See [`Speaking`].

use std::sync::LazyLock;

use bevy_app::App;
use bevy_asset::{
    Asset, AssetApp, AssetLoader, AssetServer, Assets, Handle, LoadContext, io::Reader,
};
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bevy_time::Time;

use super::{Part, Worn};
use crate::{
    Attachments, MdlAnimator, MdlError, MdlInstance,
    format::kotor::lip::Lip,
    loader::{read_file, spellings, unclaimed},
};

pub(super) fn register(app: &mut App) {
    static EXTENSIONS: LazyLock<Vec<String>> = LazyLock::new(|| spellings(["lip"]));
    let loader = LipLoader(unclaimed(app.world().resource(), &EXTENSIONS));
    app.init_asset::<LipSync>()
        .register_asset_loader(loader)
        .add_observer(close_mouth);
}

/// A LIP file: the shapes that a mouth goes through in one line of speech.
#[derive(Asset, Clone, Debug, TypePath)]
#[type_path = "bevy_mdl::kotor"]
pub struct LipSync(pub Lip);

#[derive(TypePath)]
#[type_path = "bevy_mdl"]
struct LipLoader(Vec<&'static str>);

impl AssetLoader for LipLoader {
    type Asset = LipSync;
    type Settings = ();
    type Error = MdlError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<LipSync, MdlError> {
        let path = context.path();
        let bytes = read_file(reader, path).await?;
        Lip::parse(&bytes)
            .map(LipSync)
            .map_err(|error| MdlError::format(path, error))
    }

    fn extensions(&self) -> &[&str] {
        &self.0
    }
}

/// Makes the model on this entity speak a line, on top of whatever plays. The sound is yours to play.
///
/// It starts when the line and the model have loaded, and removes itself at the end. Remove it
/// yourself to break off.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::kotor::Speaking;
/// fn greet(mut commands: Commands, assets: Res<AssetServer>, creature: Entity) {
///     commands.entity(creature).insert(Speaking::new(assets.load("kotor://nm05aazaal03099_.lip")));
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
#[non_exhaustive]
pub struct Speaking {
    /// The line.
    pub line: Handle<LipSync>,
    /// Seconds into the line. It follows virtual time; set it to keep in step with a sound.
    pub time: f32,
}

impl Speaking {
    /// Speaks a line from its beginning.
    pub fn new(line: Handle<LipSync>) -> Self {
        Self { line, time: 0.0 }
    }
}

/// Triggered on an entity whose [`Speaking`] has reached its end, or whose line failed to load.
#[derive(Clone, Copy, Debug, EntityEvent, Reflect)]
#[reflect(Event, Clone, Debug)]
#[non_exhaustive]
pub struct SpeechFinished {
    /// The speaker.
    pub entity: Entity,
}

/// A speaker and its head.
fn mouths(speaker: Entity, attachments: &Query<&Attachments>, worn: &Query<&Worn>) -> Vec<Entity> {
    let attached = attachments.relationship_sources::<Attachments>(speaker);
    let heads = attached.filter(|&entity| worn.get(entity) == Ok(&Worn(Part::Head)));
    heads.chain([speaker]).collect()
}

pub(super) fn speak(
    mut commands: Commands,
    mut speakers: Query<(Entity, &mut Speaking), With<MdlInstance>>,
    mut models: Query<(&MdlInstance, &mut MdlAnimator)>,
    attachments: Query<&Attachments>,
    worn: Query<&Worn>,
    lines: Res<Assets<LipSync>>,
    server: Res<AssetServer>,
    time: Res<Time>,
) {
    for (entity, mut speaking) in &mut speakers {
        let line = lines.get(&speaking.line);
        if line.is_none() && server.load_state(&speaking.line).is_loading() {
            continue;
        }
        if !speaking.is_added() {
            speaking.time += time.delta_secs();
        }
        let Some(LipSync(lip)) = line.filter(|line| speaking.time <= line.0.length) else {
            commands.entity(entity).try_remove::<Speaking>();
            commands.trigger(SpeechFinished { entity });
            continue;
        };
        let (from, to, mix) = lip.sample(speaking.time);
        let mut models = models.iter_many_mut(mouths(entity, &attachments, &worn));
        while let Some((instance, mut animator)) = models.fetch_next() {
            // A model without the table keeps still, as in the games.
            if instance
                .chain()
                .any(|model| model.animations.iter().any(|it| it.is_lip_table))
            {
                animator.set_lips(from.index(), to.index(), mix);
            }
        }
    }
}

fn close_mouth(
    removed: On<Remove, Speaking>,
    mut animators: Query<&mut MdlAnimator>,
    attachments: Query<&Attachments>,
    worn: Query<&Worn>,
) {
    let mut animators = animators.iter_many_mut(mouths(removed.entity, &attachments, &worn));
    while let Some(mut animator) = animators.fetch_next() {
        animator.clear_lips();
    }
}

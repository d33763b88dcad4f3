//! A loader with nothing to work out. Its time is the least that a load through Bevy can take.

use std::{collections::HashMap, io, sync::Arc};

use bevy::{
    asset::{
        AssetLoader, AssetPath, LoadContext,
        io::{Reader, memory::Dir},
    },
    mesh::MeshPlugin,
    prelude::*,
    tasks::AsyncComputeTaskPool,
};

use crate::apps;

/// The asset of a file, which only holds its parts.
#[derive(Asset, TypePath)]
pub struct Cloned {
    #[dependency]
    parts: Vec<UntypedHandle>,
}

/// The finished assets of one file, with their labels.
#[derive(Default)]
struct Parts {
    meshes: Vec<(String, Mesh)>,
    clips: Vec<(String, AnimationClip)>,
}

#[derive(TypePath)]
struct Cloner(HashMap<AssetPath<'static>, Arc<Parts>>);

impl AssetLoader for Cloner {
    type Asset = Cloned;
    type Settings = ();
    type Error = io::Error;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> io::Result<Cloned> {
        reader.read_to_end(&mut Vec::new()).await?;
        let parts = self.0.get(context.path()).cloned().unwrap_or_default();
        // Each pool clones a half, so that it has the same threads as our loader.
        let half = parts.clips.len() / 2;
        let shared = parts.clone();
        let pooled = async move { (shared.meshes.clone(), shared.clips[..half].to_vec()) };
        let pooled = AsyncComputeTaskPool::get().spawn(pooled);
        let mut handles = add(context, parts.clips[half..].to_vec());
        let (meshes, clips) = pooled.await;
        handles.extend(add(context, meshes));
        handles.extend(add(context, clips));
        Ok(Cloned { parts: handles })
    }
}

fn add<A: Asset>(context: &mut LoadContext, assets: Vec<(String, A)>) -> Vec<UntypedHandle> {
    let add = |(label, asset)| context.add_labeled_asset::<A>(label, asset).untyped();
    assets.into_iter().map(add).collect()
}

/// An app that loads a file as [`Cloned`]: as copies of the meshes and clips that it has in `loaded`.
pub fn app(files: &Dir, loaded: &World) -> App {
    let mut parts = HashMap::<_, Parts>::new();
    for (file, mesh) in labelled(loaded) {
        parts.entry(file).or_default().meshes.push(mesh);
    }
    for (file, clip) in labelled(loaded) {
        parts.entry(file).or_default().clips.push(clip);
    }
    let parts = parts.into_iter().map(|(file, it)| (file, Arc::new(it)));
    let mut app = apps::bevy_app(files);
    app.add_plugins(MeshPlugin)
        .init_asset::<Cloned>()
        .register_asset_loader(Cloner(parts.collect()));
    apps::started(app)
}

fn labelled<A: Asset + Clone>(
    world: &World,
) -> impl Iterator<Item = (AssetPath<'static>, (String, A))> {
    let assets = world.resource::<Assets<A>>().iter();
    assets.filter_map(|(id, asset)| {
        let path = world.resource::<AssetServer>().get_path(id)?;
        let file = path.without_label().into_owned();
        Some((file, (path.label()?.to_owned(), asset.clone())))
    })
}

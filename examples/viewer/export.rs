//! Saving what is shown as glTF.

use std::{
    collections::HashMap,
    error::Error,
    sync::{Arc, Mutex},
};

use bevy::{
    asset::{AssetPath, io::ErasedAssetReader},
    prelude::*,
    tasks::futures_lite::StreamExt,
};
use bevy_mdl::{
    MdlBody, MdlSkin, MdlVariants,
    export::{GltfOptions, to_gltf},
    format::files::{Files, Listing, split},
    prelude::*,
};

use crate::{
    inbox::Inbox,
    platform,
    problems::{Begin, Notice, Task},
    subject::{Chosen, Subject},
};

/// Exports the subject in its body and skin, with what the user has attached to it.
#[derive(Event)]
pub struct Export {
    pub with_all_animations: bool,
}

pub fn plugin(app: &mut App) {
    app.add_observer(export);
}

fn export(
    event: On<Export>,
    subject: Single<(Entity, &MdlRoot, &MdlAnimator), With<Subject>>,
    variants: Query<(&MdlVariants, &MdlBody, &MdlSkin)>,
    attached: Query<(&MdlRoot, &AttachedTo), With<Chosen>>,
    children: Query<&Children>,
    server: Res<AssetServer>,
    inbox: Res<Inbox>,
) {
    let (entity, root, animator) = *subject;
    let Some(path) = root.0.path().map(SourceFiles::path) else {
        return;
    };
    let mut options = GltfOptions::default();
    options.search_folders = platform::searched_sources().map(String::from).into();
    if !event.with_all_animations {
        options.animations = Some(
            animator
                .playbacks()
                .map(|it| it.name().to_owned())
                .collect(),
        );
    }
    if let Ok((variants, body, skin)) = variants.get(entity) {
        (options.body, options.skin) = (body.choices(variants), skin.0);
    }
    let attached = attached.iter_many(children.iter_descendants(entity));
    options.attachments = Vec::from_iter(attached.filter_map(|(model, place)| {
        Some((place.node().to_owned(), SourceFiles::path(model.0.path()?)))
    }));

    let (files, inbox) = (SourceFiles::new(&server), inbox.clone());
    inbox.trigger(Begin(Task::Exporting));
    inbox.trigger(Notice::progress(Task::Exporting, "Exporting…"));
    platform::spawn(async move || {
        inbox.trigger(match save(&files, &path, &options).await {
            Ok(report) => Notice::progress(Task::Exporting, report),
            Err(error) => Notice::error(Task::Exporting, format!("The export failed: {error}")),
        });
    });
}

/// Tells what became of it.
async fn save(
    files: &SourceFiles,
    path: &str,
    options: &GltfOptions,
) -> Result<String, Box<dyn Error>> {
    let gltf = to_gltf(files, path, options).await?;
    let stem = split(path).1.split('.').next().unwrap_or_default();
    let Some(saved) = platform::save(&format!("{stem}.glb"), &gltf.bytes).await? else {
        return Ok("Nothing was saved.".into());
    };
    let notes = gltf.warnings.iter().map(|warning| format!("\n{warning}"));
    Ok(format!("Saved {saved}.{}", String::from_iter(notes)))
}

/// All asset sources as one tree, in which each is a folder at the top.
pub struct SourceFiles {
    server: AssetServer,
    listings: Mutex<HashMap<String, Option<Arc<Listing>>>>,
}

/// The folder of the default source.
const UNNAMED: &str = "assets";

impl SourceFiles {
    pub fn new(server: &AssetServer) -> Self {
        Self {
            server: server.clone(),
            listings: default(),
        }
    }

    pub fn path(asset: &AssetPath) -> String {
        let names = asset
            .path()
            .iter()
            .map(|name| format!("/{}", name.display()));
        asset.source().as_str().unwrap_or(UNNAMED).to_owned() + &String::from_iter(names)
    }

    fn locate(&self, path: &str) -> Option<(&dyn ErasedAssetReader, AssetPath<'static>)> {
        let (source, within) = path.split_once('/').unwrap_or((path, ""));
        let mut asset = AssetPath::from_path_buf(within.into());
        if source != UNNAMED {
            asset = asset.with_source(source.to_owned());
        }
        Some((self.server.get_source(asset.source()).ok()?.reader(), asset))
    }

    async fn read_listing(&self, folder: &str) -> Option<Arc<Listing>> {
        let (reader, folder) = self.locate(folder).filter(|it| platform::can_list(&it.1))?;
        let paths = reader.read_directory(folder.path()).await.ok()?;
        let names = paths.filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()));
        let names: Vec<String> = names.collect().await;
        (!names.is_empty()).then(|| Arc::new(names.into_iter().collect()))
    }
}

impl Files for SourceFiles {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        let ((reader, asset), mut bytes) = (self.locate(path)?, Vec::new());
        reader
            .read(asset.path())
            .await
            .ok()?
            .read_to_end(&mut bytes)
            .await
            .ok()?;
        Some(bytes)
    }

    async fn exists(&self, path: &str) -> bool {
        let (folder, name) = split(path);
        match self.list(folder).await {
            Some(listing) => listing.find(name) == Some(name) && self.list(path).await.is_none(),
            None => self.read(path).await.is_some(),
        }
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        if let Some(known) = self.listings.lock().unwrap().get(folder) {
            return known.clone();
        }
        let listing = self.read_listing(folder).await;
        self.listings
            .lock()
            .unwrap()
            .insert(folder.to_owned(), listing.clone());
        listing
    }
}

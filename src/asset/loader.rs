//! The loader, which hands a file to the importer for its format.

use std::sync::Weak;

use async_lock::Semaphore;
use bevy_asset::{AssetLoader, AssetPath, LoadContext, io::Reader};
use bevy_reflect::TypePath;
use bevy_tasks::{AsyncComputeTaskPool, available_parallelism};
use thiserror::Error;

use super::{Finder, Import, Mdl, MdlAssetLabel, MdlLoaderSettings, Sources, kotor, read_file};
use crate::format::{self, Format, FormatError};

/// Why a file could not be loaded.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum MdlError {
    /// The file is broken, or of a kind that is not read.
    #[error("{path}: {error}")]
    #[non_exhaustive]
    Format {
        /// The file.
        path: AssetPath<'static>,
        /// The place and the cause.
        error: FormatError,
    },
    /// The asset source failed.
    #[error("{path}: {error}")]
    #[non_exhaustive]
    Io {
        /// The file.
        path: AssetPath<'static>,
        /// The cause.
        error: std::io::Error,
    },
}

/// Loads a model of any supported format as an [`Mdl`].
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
pub struct MdlLoader {
    sources: Weak<Sources>,
    defaults: MdlLoaderSettings,
    /// Without turns, every file of an area would be read into memory before any was finished.
    turns: Semaphore,
}

impl MdlLoader {
    pub(super) fn new(sources: Weak<Sources>, defaults: MdlLoaderSettings) -> Self {
        // On the web the time goes into waiting, so many requests should be under way at once.
        let turns = if cfg!(target_family = "wasm") {
            64
        } else {
            available_parallelism() + 1
        };
        Self {
            sources,
            defaults,
            turns: Semaphore::new(turns),
        }
    }
}

/// Reads the file that a loader was asked for, and prepares to find its companions.
pub(crate) async fn open(
    sources: &Weak<Sources>,
    reader: &mut dyn Reader,
    path: &AssetPath<'static>,
) -> Result<(Vec<u8>, Finder), MdlError> {
    let io_error = |error| MdlError::Io {
        path: path.clone(),
        error,
    };
    let bytes = read_file(reader).await.map_err(io_error)?;
    let sources = sources
        .upgrade()
        .ok_or_else(|| io_error(std::io::Error::other("the app has closed")))?;
    Ok((bytes, Finder::new(sources, path)))
}

/// Does heavy work on Bevy's pool for that, so that other files are read and imported meanwhile.
pub(crate) async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match AsyncComputeTaskPool::try_get() {
        Some(pool) => pool.spawn(async { work() }).await,
        None => work(),
    }
}

impl AssetLoader for MdlLoader {
    type Asset = Mdl;
    type Settings = MdlLoaderSettings;
    type Error = MdlError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &MdlLoaderSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Mdl, MdlError> {
        let _turn = self.turns.acquire().await;
        let path = context.path().clone();
        let (bytes, finder) = open(&self.sources, reader, &path).await?;
        let settings = settings.or(&self.defaults);
        let imported = import(bytes, &finder, &settings, context).await;
        let mut mdl = imported.map_err(|error| MdlError::Format { path, error })?;
        finder.watch_files_read(context).await;

        // The scene needs a handle of its own: one to the asset that holds it would never be freed.
        let model = context.add_labeled_asset("Model", mdl.clone());
        let scene = crate::spawn::scene(model);
        mdl.scene = Some(context.add_labeled_asset(MdlAssetLabel::Scene.to_string(), scene));
        Ok(mdl)
    }

    /// Only untyped and labelled loads go by these.
    fn extensions(&self) -> &[&str] {
        &[
            "mdl",
            "MDL",
            "Mdl",
            "mdl.ascii",
            "MDL.ASCII",
            "MDL.ascii",
            "lyt",
            "LYT",
            "mdm",
            "MDM",
            "char",
            "CHAR",
            "anim",
        ]
    }
}

async fn import(
    bytes: Vec<u8>,
    finder: &Finder,
    settings: &MdlLoaderSettings,
    context: &mut LoadContext<'_>,
) -> Result<Mdl, FormatError> {
    let format = format::identify(&bytes)?;
    let mut import = Import::new(format, finder, settings, context);
    match format {
        Format::KotorBinary | Format::KotorText => kotor::import(&mut import, bytes).await?,
        Format::KotorLayout => kotor::layout::import(&mut import, &bytes).await?,
        Format::GoldSrc => super::goldsrc::import(&mut import, &bytes).await?,
        Format::WolfEtMesh | Format::WolfEtCharacter => {
            super::wolfet::import_body(&mut import, &bytes).await?
        }
        Format::WolfEtSkeleton | Format::WolfEtAnimationGroup => {
            super::wolfet::import_animations(&mut import, &bytes).await?
        }
    }
    Ok(import.finish())
}

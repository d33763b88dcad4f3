//! Any model as a glTF file, without Bevy. It needs the feature `gltf`. See [`to_gltf`].

mod animations;
mod buffer;
mod curves;
mod document;
mod extras;
pub(crate) mod library;
mod materials;
mod meshes;
mod scene;
mod variants;

use std::sync::Arc;

use wildmatch::WildMatch;

use self::{document::Document, library::Library};
use crate::{
    MdlWarning,
    format::{
        Cause, Format, FormatError,
        files::{Files, Listing},
        identify_named,
    },
    vfs::{Content, Search, Tree},
};

/// What [`to_gltf`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GltfOptions {
    /// Patterns for the animations to keep, in any case, with `*` and `?`. `None` keeps them all.
    pub animations: Option<Vec<String>>,
    /// Whether to write the text of a `.gltf` with its data inside, and not a binary `.glb`.
    pub as_text: bool,
    /// More folders to look for textures and supermodels in, after the model's own.
    pub search_folders: Vec<String>,
    /// The skin to wear, counted from 0. One that the model lacks gives a warning and the first.
    pub skin: usize,
    /// The choice to show of each body group, in order. The groups that are left show their first.
    pub body: Vec<usize>,
    /// Models to attach: the name of a node, and a path. The node is looked for in the model, and
    /// then in what is attached already.
    pub attachments: Vec<(String, String)>,
}

/// An exported model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gltf {
    /// The content of the file. It needs no other.
    pub bytes: Vec<u8>,
    /// What was missing or faulty. One more lists what glTF has no place for.
    pub warnings: Vec<MdlWarning>,
}

/// Exports the model, template or module at `path`, with all the files that it needs.
///
/// The result is Y up, faces +Z and is in metres. It has the nodes, skins, textures, lights and
/// animations, inherited ones included. What glTF cannot hold, such as emitters, is in its `extras`.
///
/// ```
/// use bevy_mdl::{export::{GltfOptions, to_gltf}, vfs::Folder};
///
/// # futures_lite::future::block_on(async {
/// let mut options = GltfOptions::default();
/// options.animations = Some(vec!["walk*".into()]);
/// let gltf = to_gltf(&Folder::new("assets"), "goldsrc/robot.mdl", &options).await?;
/// assert!(gltf.bytes.starts_with(b"glTF"));
/// # Ok::<(), bevy_mdl::format::FormatError>(())
/// # }).unwrap();
/// ```
///
/// # Errors
///
/// If the model is missing or broken, or the result would pass
/// [`EXPORTED_BYTES`](crate::format::limits::EXPORTED_BYTES).
pub async fn to_gltf(
    files: &impl Files,
    path: &str,
    options: &GltfOptions,
) -> Result<Gltf, FormatError> {
    let missing = || Cause::MissingCompanion {
        what: "the model",
        tried: vec![path.to_owned()],
    };
    let path = files.find(path).await.ok_or_else(missing)?;
    let bytes = files.read(&path).await.ok_or_else(missing)?;
    let search = Search {
        files: &AnyFiles(files),
        path: &path,
        search_folders: &options.search_folders,
        module: None,
    };
    export(search, identify_named(&path, &bytes)?, &bytes, options).await
}

/// Exports the file that `search` is for, which holds `bytes`.
pub(crate) async fn export<F: Tree>(
    search: Search<'_, F>,
    format: Format,
    bytes: &[u8],
    options: &GltfOptions,
) -> Result<Gltf, FormatError> {
    let library = Library::gather(search, format, bytes, options).await?;
    let mut document = Document::new(&library);
    let instances = scene::add(&mut document, &options.attachments)?;
    let patterns = options.animations.as_ref().map(|all| {
        Vec::from_iter(
            all.iter()
                .map(|it| (it, WildMatch::new_case_insensitive(it))),
        )
    });
    let is_wanted =
        |name: &str| (patterns.as_ref()).is_none_or(|all| all.iter().any(|it| it.1.matches(name)));
    animations::add(&mut document, &instances, is_wanted)?;
    for (text, pattern) in patterns.iter().flatten() {
        let mut names = document.root.animations.iter().flat_map(|it| &it.name);
        if !names.any(|name| pattern.matches(name)) {
            document.warn(format!("no animation matches {text:?}"));
        }
    }
    document.finish(options.as_text)
}

/// Files that cannot say why a read failed.
struct AnyFiles<'a, F>(&'a F);

impl<F: Files> Files for AnyFiles<'_, F> {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.0.read(path).await
    }

    async fn exists(&self, path: &str) -> bool {
        self.0.exists(path).await
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        self.0.list(folder).await
    }
}

impl<F: Files> Tree for AnyFiles<'_, F> {
    async fn fetch(&self, path: &str) -> Result<Content, String> {
        let bytes = self.0.read(path).await;
        bytes
            .map(Arc::new)
            .ok_or_else(|| "it cannot be read".into())
    }
}

//! The asset sources as one load sees them. See [`SourceFiles`].

use std::{
    collections::BTreeMap,
    hash::BuildHasher,
    io,
    sync::{Arc, Mutex},
};

use bevy_asset::{AssetPath, LoadContext, LoadState};
use bevy_platform::{collections::HashMap, hash::FixedHasher};

use super::{
    Ingredients, Record, SharedListing, Sources, paths,
    read::{self, Fault},
};
use crate::{
    format::{
        Cause, FormatError,
        files::{Files, Listing, child, split},
    },
    loader::{MdlError, companion},
    sync::lock,
    vfs::{Content, Holder, ModuleFolder, Search, Tree},
};

/// A file can name any number of folders. Past this many, its names are tried only as spelled and
/// in lower case.
const MOST_FOLDERS: usize = 1_024;
/// The size up to which a [`Record`] keeps a file's content.
const SMALL_BYTES: usize = 64 << 10;

/// The files that one load may read. It reads each once, and none that another load has read.
pub(in crate::loader) struct SourceFiles {
    sources: Arc<Sources>,
    /// The file that is being loaded.
    path: String,
    /// Bevy has let the app load a file outside its source, so its companions are approved too.
    is_outside: bool,
    /// A reload trusts nothing that was read before.
    is_reload: bool,
    module: Option<Arc<ModuleFolder>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    listings: HashMap<String, Arc<SharedListing>>,
    /// The files that were read or looked for, with any content that may still be wanted.
    seen: HashMap<String, (Arc<Record>, Option<Content>)>,
    /// Those whose content went into the asset.
    used: BTreeMap<String, Arc<Record>>,
    file_faults: BTreeMap<String, Fault>,
    folder_fault: Option<Fault>,
}

impl SourceFiles {
    /// The files for loading `file`. `asked_for` is the path that Bevy knows the asset by.
    pub async fn new(
        sources: &Arc<Sources>,
        file: &AssetPath<'_>,
        asked_for: &AssetPath<'_>,
    ) -> Self {
        let server = &sources.server;
        let has_ended = |id| {
            matches!(
                server.load_state(id),
                LoadState::Loaded | LoadState::Failed(_)
            )
        };
        // Another type's asset, such as an `Image`, may be loaded from the same path.
        let ids = server.get_path_ids(asked_for);
        let files = Self {
            sources: sources.clone(),
            path: paths::spell(file),
            is_outside: file.is_unapproved(),
            is_reload: !ids.is_empty() && ids.into_iter().all(has_ended),
            module: None,
            state: Mutex::default(),
        };
        // Holding these from the start lets loads that wait in line share one listing.
        for folder in files.search().folders() {
            files.shared_listing(folder).await;
        }
        files
    }

    /// The files for work that Bevy does not know as a load, in the module that `file` is used in.
    /// `approved_by` is the file that leads to it.
    pub fn in_module(
        sources: &Arc<Sources>,
        file: &str,
        approved_by: &AssetPath,
        module: Option<Arc<ModuleFolder>>,
    ) -> Self {
        Self {
            sources: sources.clone(),
            path: file.to_owned(),
            is_outside: approved_by.is_unapproved(),
            is_reload: false,
            module,
            state: Mutex::default(),
        }
    }

    /// The files for importing another file on behalf of this load.
    pub fn for_file(&self, path: &str) -> Self {
        let state = lock(&self.state);
        Self {
            sources: self.sources.clone(),
            path: path.to_owned(),
            is_outside: self.is_outside,
            is_reload: self.is_reload,
            module: self.module.clone(),
            state: Mutex::new(State {
                listings: state.listings.clone(),
                seen: state.seen.clone(),
                ..State::default()
            }),
        }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn search(&self) -> Search<'_, Self> {
        Search {
            files: self,
            path: &self.path,
            search_folders: &self.sources.search_folders,
            module: self.module.clone(),
        }
    }

    /// Takes note of the content of the file that is being loaded, which Bevy has read.
    pub async fn set_own_content(&self, bytes: Vec<u8>) -> Content {
        let content = Arc::new(bytes);
        let mut slot = self.sources.records.slot(self.path.clone()).await;
        let record = slot.set(Record::new(Some(&content)));
        let mut state = lock(&self.state);
        state.used.insert(self.path.clone(), record.clone());
        state
            .seen
            .insert(self.path.clone(), (record, Some(content.clone())));
        content
    }

    /// Frees the content of a file that will not be wanted again.
    pub fn release(&self, path: &str) {
        if let Some((_, content)) = lock(&self.state).seen.get_mut(path) {
            *content = None;
        }
    }

    /// The files whose content has been used.
    pub fn ingredients(&self) -> Ingredients {
        lock(&self.state).used.clone().into_iter().collect()
    }

    /// Counts these files as used.
    pub fn adopt(&self, ingredients: &Ingredients) {
        lock(&self.state).used.extend(ingredients.iter().cloned());
    }

    /// Whether none of these files is known to have changed.
    pub async fn are_unchanged(&self, ingredients: &Ingredients) -> bool {
        for (path, then) in ingredients {
            if !self
                .record(path)
                .await
                .is_ok_and(|now| now.version == then.version)
            {
                return false;
            }
        }
        true
    }

    /// A number that changes with the content of any file that has been used.
    pub fn fingerprint(&self) -> u64 {
        let state = lock(&self.state);
        let versions = state.used.iter().map(|(path, it)| (path, it.version));
        FixedHasher.hash_one(Vec::from_iter(versions))
    }

    /// The error for a failed import. If a companion could not be read, that is the cause.
    pub fn blame(&self, error: FormatError) -> MdlError {
        let state = lock(&self.state);
        let in_folder = (state.folder_fault.as_ref()).map(|fault| (&self.path, fault));
        match (
            error.cause(),
            state.file_faults.first_key_value().or(in_folder),
        ) {
            (Cause::MissingCompanion { .. }, Some((path, fault))) => {
                let error = io::Error::new(fault.kind(), fault.clone());
                MdlError::io(&paths::asset_path(path), error)
            }
            _ => MdlError::format(&paths::asset_path(&self.path), error),
        }
    }

    /// Makes the asset reload when any file that was used changes.
    pub async fn watch(&self, context: &mut LoadContext<'_>) {
        if !self.sources.server.watching_for_changes() {
            return;
        }
        let asset = paths::spell(context.path());
        let mut watched = Vec::from_iter(lock(&self.state).used.keys().cloned());
        watched.extend(lock(&self.state).file_faults.keys().cloned());
        for path in watched {
            if self.sources.watchers.link(&asset, &path) {
                companion::watch(context, paths::asset_path(&path)).await;
            }
        }
    }

    /// The asset path of a file or folder, unless this load may not read it.
    fn approved(&self, path: &str) -> Option<AssetPath<'static>> {
        let asset_path = paths::asset_path(path);
        let homes = [self.path()]
            .into_iter()
            .chain(self.module.as_deref().map(ModuleFolder::path));
        let is_in_own_source = (homes.map(paths::asset_path))
            .any(|home| home.source() == asset_path.source())
            && (self.is_outside || self.sources.approves(&asset_path));
        let is_searched = self.sources.search_folders.iter().any(|folder| {
            let below = path.strip_prefix(&child(folder, ""));
            folder == path || below.is_some_and(|it| !paths::asset_path(it).is_unapproved())
        });
        (is_in_own_source || is_searched).then_some(asset_path)
    }

    async fn shared_listing(&self, folder: &str) -> Option<Arc<SharedListing>> {
        {
            let listings = &lock(&self.state).listings;
            if listings.contains_key(folder) || listings.len() >= MOST_FOLDERS {
                return listings.get(folder).cloned();
            }
        }
        let mut slot = self.sources.listings.slot(folder.to_owned()).await;
        let listing = match self.is_reload {
            true => slot.set(SharedListing::new()),
            false => slot.get_or_insert_with(SharedListing::new),
        };
        lock(&self.state)
            .listings
            .insert(folder.to_owned(), listing.clone());
        Some(listing)
    }

    async fn record(&self, path: &str) -> Result<Arc<Record>, Fault> {
        let seen = lock(&self.state).seen.get(path).cloned();
        match seen {
            Some((record, _)) => Ok(record),
            None => Ok(self.look_up(path, false).await?.0),
        }
    }

    /// Takes what other loads know of a file, and reads it only if that is not enough.
    async fn look_up(
        &self,
        path: &str,
        needs_content: bool,
    ) -> Result<(Arc<Record>, Option<Content>), Fault> {
        if let Some(fault) = lock(&self.state).file_faults.get(path) {
            return Err(fault.clone());
        }
        let Some(asset_path) = self.approved(path) else {
            return Ok((Arc::new(Record::new(None)), None));
        };
        let mut slot = self.sources.records.slot(path.to_owned()).await;
        let known = slot.get().filter(|_| !self.is_reload).map(|record| {
            let content = lock(&record.content).upgrade();
            (record, content)
        });
        let found = match known {
            Some((record, content)) if content.is_some() || !needs_content => (record, content),
            _ => {
                let read = read::file(&self.sources.server, &asset_path).await;
                let note = |fault: &Fault| {
                    lock(&self.state)
                        .file_faults
                        .insert(path.to_owned(), fault.clone());
                };
                let content = read.inspect_err(note)?.map(Arc::new);
                let new = Record::new(content.as_ref());
                // Other assets may keep the old record, so it stays while it is true.
                let record = match slot.get().filter(|old| old.version == new.version) {
                    Some(old) => {
                        lock(&old.content).clone_from(&lock(&new.content));
                        old
                    }
                    None => slot.set(new),
                };
                (record, content)
            }
        };
        lock(&self.state)
            .seen
            .insert(path.to_owned(), found.clone());
        Ok(found)
    }

    fn note_use(&self, path: &str, record: Arc<Record>) {
        if record.version.is_some() {
            lock(&self.state).used.insert(path.to_owned(), record);
        }
    }
}

impl Record {
    fn new(content: Option<&Content>) -> Self {
        Self {
            version: content.map(|bytes| FixedHasher.hash_one(bytes)),
            is_web_page: content.is_some_and(|bytes| read::is_web_page(bytes)),
            content: Mutex::new(content.map(Arc::downgrade).unwrap_or_default()),
            _small_content: content.filter(|bytes| bytes.len() <= SMALL_BYTES).cloned(),
        }
    }
}

impl Tree for SourceFiles {
    async fn fetch(&self, path: &str) -> Result<Content, String> {
        let seen = lock(&self.state).seen.get(path).cloned();
        let (record, content) = match seen {
            Some(seen @ (_, Some(_))) => seen,
            _ => (self.look_up(path, true).await).map_err(|fault| fault.to_string())?,
        };
        self.note_use(path, record);
        content.ok_or_else(|| "the file is not there".to_owned())
    }

    fn outranks_module(&self, module: &str, name: &str, holder: Holder) -> bool {
        let module = paths::asset_path(module);
        let install = self.sources.installs.0.get(module.source());
        install.is_some_and(|install| install.outranks_module(name, holder))
    }

    fn fault(&self, name: &str) -> Option<String> {
        let state = lock(&self.state);
        let name = split(name).1.to_lowercase();
        let is_of_name = |path: &str| {
            let file = split(path).1.to_lowercase();
            (file.strip_prefix(&name)).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let own = state.file_faults.iter().find(|(path, _)| is_of_name(path));
        // Without a listing, a name in another case is not found.
        let fault = own.map(|(_, fault)| fault).or(state.folder_fault.as_ref());
        fault.map(ToString::to_string)
    }
}

impl Files for SourceFiles {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.fetch(path).await.ok().map(Arc::unwrap_or_clone)
    }

    async fn exists(&self, path: &str) -> bool {
        let Some(asset_path) = self.approved(path) else {
            return false;
        };
        // Some sources open a name in any case. Only the listing tells the one spelling under
        // which all models must load a file, if they are to share it and see it change.
        let (folder, name) = split(path);
        match self
            .list(folder)
            .await
            .map(|it| it.find(name) == Some(name))
        {
            Some(false) => false,
            // The listing of an absolute path comes from the disk, which the source may not be.
            Some(true) if !read::is_absolute(&asset_path) => {
                !read::is_folder(&self.sources.server, &asset_path).await
            }
            // A file that cannot be read is there, and whoever reads it reports why.
            _ => match self.record(path).await {
                Ok(record) => record.version.is_some() && !record.is_web_page,
                Err(_) => true,
            },
        }
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        let path = self
            .approved(folder)
            .filter(|it| self.sources.may_list(it))?;
        if let Some(install) = self.sources.installs.0.get(path.source()) {
            return install.list(path.path());
        }
        let shared = self.shared_listing(folder).await?;
        let listed = shared.get_or_init(|| read::listing(&self.sources.server, &path));
        listed.await.clone().unwrap_or_else(|fault| {
            lock(&self.state).folder_fault = Some(fault);
            None
        })
    }

    async fn version(&self, path: &str) -> Option<u64> {
        let record = self.record(path).await.ok()?;
        let version = record.version;
        self.note_use(path, record);
        version
    }
}

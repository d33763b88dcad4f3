//! Reading a game's tables, templates and walkmeshes, each once and with one warning at most.

use std::{
    collections::HashMap,
    fmt::Display,
    sync::{Arc, Mutex, Weak},
};

use super::{Replacement, creature::Worn};
use crate::{
    format::{
        kotor::{
            FieldError, MODEL_SUFFIXES, TEXTURE_SUFFIXES,
            bwm::Bwm,
            gff::Struct,
            rows::{CreatureSpeed, Playback},
            table::{Row, Table},
        },
        limits,
    },
    import::{Import, kotor::texture::Textures, textures::Inspector},
    model::{FileRole, MdlWarning, Named, TextureId, TextureKind},
    sync::lock,
    vfs::Tree,
};

/// What a broken file counts as, since it may have unpacked to much before its fault showed.
const BROKEN_FILE_BYTES: usize = 4 << 20;

/// The tables that are in use, by path and version.
#[derive(Default)]
pub(crate) struct TableCache(Mutex<HashMap<(String, u64), Weak<Table>>>);

/// Keeps the tables of an import in the [`TableCache`].
#[derive(Default)]
pub(crate) struct Tables(HashMap<&'static str, Option<(String, Arc<Table>)>>);

/// Whether a file is missed when it is not there.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Expected,
    Optional,
}

/// The game's data, as one import sees it.
pub(super) struct Game<'i, 'a, F, I> {
    pub import: &'i mut Import<'a, F, I>,
    pub items: HashMap<String, Option<Worn>>,
    pub playbacks: Option<Arc<HashMap<String, Playback>>>,
    pub speeds: Option<Vec<CreatureSpeed>>,
    tables: Tables,
    walkmeshes: HashMap<String, Option<Arc<Bwm>>>,
    textures: Textures,
    /// Against [`limits::GAME_DATA_BYTES`].
    bytes: usize,
}

impl<'i, 'a, F: Tree, I: Inspector> Game<'i, 'a, F, I> {
    pub fn new(import: &'i mut Import<'a, F, I>) -> Self {
        Self {
            import,
            items: HashMap::new(),
            playbacks: None,
            speeds: None,
            tables: Tables::default(),
            walkmeshes: HashMap::new(),
            textures: Textures::default(),
            bytes: 0,
        }
    }

    pub async fn picture(&mut self, name: &str) -> Option<TextureId> {
        self.textures.picture(self.import, name).await
    }

    pub fn finish(self) -> Tables {
        self.tables
    }

    /// Finds and parses the file called `name`, which has its extension.
    pub async fn read<T, E: Display>(
        &mut self,
        role: FileRole,
        name: &str,
        need: Need,
        parse: impl FnOnce(&[u8]) -> Result<T, E>,
    ) -> Option<T> {
        let path = self.find(role, name, need).await?;
        self.parse(role, &path, parse).await
    }

    /// Counts the memory of a GFF file that has been read, which can far exceed its size.
    pub fn spend_on(&mut self, fields: &Struct) {
        self.bytes += fields.unpacked_bytes();
    }

    fn is_within_limit(&mut self) -> bool {
        if self.bytes > limits::GAME_DATA_BYTES.max {
            self.import.warn_past(limits::GAME_DATA_BYTES);
        }
        self.bytes <= limits::GAME_DATA_BYTES.max
    }

    async fn find(&mut self, role: FileRole, name: &str, need: Need) -> Option<String> {
        let path = self.import.search.find(name, &[""]).await;
        if path.is_none() && need == Need::Expected {
            self.import.warn_missing(role, name);
            if let Some(outline) = &mut self.import.model.outline {
                outline.missing.push((role.name(), name.to_owned()));
            }
        }
        path
    }

    async fn parse<T, E: Display>(
        &mut self,
        role: FileRole,
        path: &str,
        parse: impl FnOnce(&[u8]) -> Result<T, E>,
    ) -> Option<T> {
        if !self.is_within_limit() {
            return None;
        }
        let parsed = self.import.search.fetch(path).await.and_then(|bytes| {
            self.bytes += bytes.len();
            parse(&bytes).map_err(|error| error.to_string())
        });
        if parsed.is_err() {
            self.bytes += BROKEN_FILE_BYTES;
        }
        parsed
            .map_err(|cause| self.import.warn_broken(role, path, cause))
            .ok()
    }

    /// A table with its path.
    async fn table(&mut self, name: &'static str, need: Need) -> Option<(String, Arc<Table>)> {
        if !self.tables.0.contains_key(name) {
            let table = self.read_table(name, need).await;
            self.tables.0.insert(name, table);
        }
        self.tables.0[name].clone()
    }

    async fn read_table(&mut self, name: &str, need: Need) -> Option<(String, Arc<Table>)> {
        let path = self.find(FileRole::Table, name, need).await?;
        let key = (self.import.search.version(&path).await).map(|version| (path.clone(), version));
        let cache = &self.import.caches.tables.0;
        if let Some(table) = key.as_ref().and_then(|key| lock(cache).get(key)?.upgrade()) {
            return Some((path, table));
        }
        let table = Arc::new(self.parse(FileRole::Table, &path, Table::parse).await?);
        let mut cache = lock(cache);
        cache.retain(|_, table| table.strong_count() > 0);
        cache.extend(key.map(|key| (key, Arc::downgrade(&table))));
        Some((path, table))
    }

    /// Reads the row that something names.
    pub async fn row<T>(
        &mut self,
        table: &'static str,
        index: Option<usize>,
        read: impl FnOnce(Row) -> Result<T, FieldError>,
    ) -> Option<T> {
        let index = index?;
        let (path, table) = self.table(table, Need::Expected).await?;
        let Some(row) = table.row(index) else {
            let text =
                format!("the table {path:?} has no row {index}, so what uses that is left out");
            self.import.warn(MdlWarning::Repaired(text));
            return None;
        };
        read(row)
            .map_err(|error| self.import.warn_broken(FileRole::Table, &path, error))
            .ok()
    }

    /// Reads every row of a table that the game can do without. A damaged one counts as absent.
    pub async fn rows<T>(
        &mut self,
        table: &'static str,
        read: impl Fn(Row) -> Result<T, FieldError>,
    ) -> Option<Vec<T>> {
        let (path, table) = self.table(table, Need::Optional).await?;
        let rows: Result<_, _> = table.rows().map(read).collect();
        rows.map_err(|error| self.import.warn_broken(FileRole::Table, &path, error))
            .ok()
    }

    /// Many rooms and placeables have none.
    pub async fn walkmesh(&mut self, name: String) -> Option<Arc<Bwm>> {
        if !self.walkmeshes.contains_key(&name) {
            let read = self
                .read(FileRole::Walkmesh, &name, Need::Optional, Bwm::parse)
                .await;
            self.walkmeshes.insert(name.clone(), read.map(Arc::new));
        }
        // Each use gets a copy, with a tree of boxes of its own.
        const FACE_BYTES: usize = 128;
        let walkmesh = self.walkmeshes[&name]
            .clone()
            .filter(|_| self.is_within_limit())?;
        self.bytes += size_of_val(&*walkmesh.vertices) + walkmesh.faces.len() * FACE_BYTES;
        Some(walkmesh)
    }

    pub async fn model(&mut self, name: &str) -> Named {
        Named::new(name, self.import.find_model(name, MODEL_SUFFIXES).await)
    }

    pub async fn has_model(&self, name: &str) -> bool {
        self.import
            .search
            .find(name, MODEL_SUFFIXES)
            .await
            .is_some()
    }

    pub async fn has_texture(&self, name: &str) -> bool {
        self.import
            .search
            .find(name, TEXTURE_SUFFIXES)
            .await
            .is_some()
    }

    pub async fn replacement(&mut self, name: Option<String>) -> Option<Replacement> {
        let name = name?;
        let look = match self
            .textures
            .named(self.import, &name, TextureKind::Kotor)
            .await
        {
            Some((picture, traits)) => Some(
                (self.textures)
                    .with_maps(self.import, &name, picture, &traits)
                    .await,
            ),
            None => None,
        };
        Some(Replacement { name, look })
    }
}

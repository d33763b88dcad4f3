//! The archives of a KotOR module, as a folder that is searched before all others.

use std::{collections::HashMap, hash::BuildHasher, ops::Range, sync::Arc};

use foldhash::fast::FixedState;

use super::{Content, Holder, Tree};
use crate::format::{
    FormatError,
    files::{child, split},
    kotor::{
        MODEL_SUFFIXES, TEXTURE_SUFFIXES,
        archive::{Span, parse_capsule},
    },
    limits::Limit,
};

const RESOURCE_BYTES: Limit = Limit::new("bytes in the resources of a module", 128 << 20);

/// A module's resources. Their paths lie below that of the module's own file, so that the same name
/// in two modules is two files.
pub(crate) struct ModuleFolder {
    path: String,
    archives: Vec<Vec<u8>>,
    /// By lower-case name: the archive, and the bytes within it.
    resources: HashMap<String, (usize, Range<usize>)>,
}

impl ModuleFolder {
    pub fn new(path: &str) -> Self {
        Self {
            path: path.to_owned(),
            archives: Vec::new(),
            resources: HashMap::new(),
        }
    }

    /// Adds a MOD or a RIM, below those added before. Returns the first fault among its entries.
    pub fn add(
        &mut self,
        bytes: Vec<u8>,
        files: &impl Tree,
    ) -> Result<Option<FormatError>, FormatError> {
        let length = bytes.len() as u64;
        let range = |span: Span| -> Result<Range<usize>, FormatError> {
            let Span { offset, size } = span.check(length, "a resource")?;
            Ok(if size == 0 {
                0..0
            } else {
                offset as usize..offset as usize + size as usize
            })
        };
        let entries = parse_capsule(length, |span| range(span).map(|it| bytes[it].to_vec()))?;
        let holder = if bytes.starts_with(b"RIM") {
            Holder::Rim
        } else {
            Holder::Erf
        };
        // Entries can share their bytes, so a small archive could hold many large files.
        let mut total = 0_usize;
        let mut count = |range: Range<usize>| {
            total = RESOURCE_BYTES.check(total + range.len())?;
            Ok(range)
        };
        let mut fault = None;
        for entry in entries {
            let name = entry.id.to_string();
            match range(entry.span).and_then(&mut count) {
                // Every module has its own IFO, so none from elsewhere can stand in for it.
                Ok(_)
                    if !name.ends_with(".ifo")
                        && files.outranks_module(&self.path, &name, holder) => {}
                Ok(range) => {
                    _ = self
                        .resources
                        .entry(name)
                        .or_insert((self.archives.len(), range))
                }
                Err(error) => _ = fault.get_or_insert(error),
            }
        }
        self.archives.push(bytes);
        Ok(fault)
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    /// The module itself, the folder that it is in and, if that is `modules`, the game's folder.
    pub fn folders(&self) -> impl Iterator<Item = &str> {
        let beside = split(&self.path).0;
        let (game, name) = split(beside);
        [self.path(), beside]
            .into_iter()
            .chain(name.eq_ignore_ascii_case("modules").then_some(game))
    }

    /// The path of a resource, named in any case.
    pub fn find(&self, name: &str) -> Option<String> {
        let name = name.to_lowercase();
        (self.resources.contains_key(&name)).then(|| child(&self.path, &name))
    }

    /// The content at a path that [`find`](Self::find) gave.
    pub fn get(&self, path: &str) -> Option<&[u8]> {
        let name = path.strip_prefix(&self.path)?.strip_prefix('/')?;
        let (archive, range) = self.resources.get(name)?;
        Some(&self.archives[*archive][range.clone()])
    }

    pub fn fetch(&self, path: &str) -> Option<Content> {
        Some(Arc::new(self.get(path)?.to_vec()))
    }

    pub fn version(&self, path: &str) -> Option<u64> {
        Some(FixedState::default().hash_one(self.get(path)?))
    }

    /// Whether it can change how a model looks, which is then not the same model as elsewhere.
    #[cfg_attr(not(any(feature = "bevy", feature = "cli")), allow(dead_code))]
    pub fn has_graphics(&self) -> bool {
        let suffixes = [MODEL_SUFFIXES, TEXTURE_SUFFIXES, &[".mdx", ".txi"]].concat();
        (self.resources.keys()).any(|name| suffixes.iter().any(|suffix| name.ends_with(suffix)))
    }
}

//! Bounds on what a file may ask for. Each is far above any real file.

use super::Cause;

/// The most of something that is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// What is counted.
    pub what: &'static str,
    /// The largest count that is accepted.
    pub max: usize,
}

impl Limit {
    pub(crate) const fn new(what: &'static str, max: usize) -> Self {
        Self { what, max }
    }

    /// Passes on a count that is within the limit.
    #[inline]
    pub fn check(self, found: usize) -> Result<usize, Cause> {
        if found <= self.max {
            return Ok(found);
        }
        Err(Cause::PastLimit {
            what: self.what,
            found,
            limit: self.max,
        })
    }
}

const MEBIBYTE: usize = 1 << 20;

/// The size of one file, archives aside.
pub const FILE_BYTES: Limit = Limit::new("bytes in one file", 128 * MEBIBYTE);
/// The size of a KotOR model as text, which takes far longer to read than a compiled one.
pub const TEXT_MODEL_BYTES: Limit = Limit::new("bytes in a text model", 64 * MEBIBYTE);
/// Lines of a KotOR model as text.
pub const LINES: Limit = Limit::new("lines", 1 << 21);
/// The size of any other text, with all that it includes.
pub const SCRIPT_BYTES: Limit = Limit::new("bytes of text", MEBIBYTE);
/// The texture files that one model names, and the images that they unpack to.
pub const TEXTURE_BYTES: Limit = Limit::new("bytes of textures", 1_024 * MEBIBYTE);
/// The memory that one model's files may unpack to, however many records share one array.
pub const EXPANDED_BYTES: Limit = Limit::new("bytes once unpacked", 256 * MEBIBYTE);
/// How much more than their own size the arrays of a compiled KotOR model may add up to.
pub const REPEATED_BYTES: Limit = Limit::new("bytes in arrays that overlap", 4 * MEBIBYTE);
/// The size of an exported glTF file.
pub const EXPORTED_BYTES: Limit = Limit::new("bytes in an exported file", 512 * MEBIBYTE);
/// The length of a path, or of a name that has no field of fixed size.
pub const NAME_BYTES: Limit = Limit::new("bytes in a name", 1_024);
/// Files in a PAK, a PK3 or a VPK.
pub(crate) const ARCHIVE_FILES: Limit = Limit::new("files in an archive", 1 << 20);
/// Names in a path.
pub const PATH_DEPTH: Limit = Limit::new("names in a path", 16);
/// Nodes or bones of one model.
pub const NODES: Limit = Limit::new("nodes", 16_384);
/// Levels of a node tree.
pub const DEPTH: Limit = Limit::new("levels of nodes", 256);
/// Animations of one file.
pub const ANIMATIONS: Limit = Limit::new("animations", 16_384);
/// Nodes that one model may spawn through the models that it references.
pub const SPAWNED_NODES: Limit = Limit::new("nodes in referenced models", 262_144);
/// The creatures, doors, waypoints and so on of one KotOR module, of all kinds together.
pub const MODULE_OBJECTS: Limit = Limit::new("objects in a module", 4_096);
/// The items of one KotOR creature.
pub const WORN_ITEMS: Limit = Limit::new("items on a creature", 64);
/// What is read and unpacked for one KotOR module or template, models and textures aside.
pub const GAME_DATA_BYTES: Limit =
    Limit::new("bytes of templates, tables and walkmeshes", 256 * MEBIBYTE);
/// Files in a chain of supermodels, references or includes.
pub const CHAIN: Limit = Limit::new("files in a chain", 16);
/// The width or height of a picture.
pub const TEXTURE_SIDE: Limit = Limit::new("pixels along a texture's side", 8_192);
/// Bones of a GoldSrc model, whose vertices name theirs in a byte.
pub const BONES: Limit = Limit::new("bones", 256);
/// Bone controllers of one model.
pub const CONTROLLERS: Limit = Limit::new("bone controllers", 256);
/// Frames of one animation.
pub const FRAMES: Limit = Limit::new("frames", 65_536);
/// Events of one animation.
pub const EVENTS: Limit = Limit::new("events", 4_096);
/// Blended clips of one animation.
pub const BLEND_CLIPS: Limit = Limit::new("blends", 256);
/// Postures of a transition graph, which names them in a byte.
pub const POSTURES: Limit = Limit::new("transition nodes", 255);
/// Files that the sequences of a GoldSrc model are spread over.
pub const SEQUENCE_GROUPS: Limit = Limit::new("sequence groups", 256);
/// Body parts, submodels and meshes of one model, together.
pub const MESHES: Limit = Limit::new("parts and meshes", 16_384);
/// Textures, or slots for them, of one model.
pub const SKIN_SLOTS: Limit = Limit::new("textures", 4_096);
/// Alternative sets of textures of one model.
pub const SKIN_FAMILIES: Limit = Limit::new("skin families", 1_024);

/// Counts the memory that a file unpacks to, against [`EXPANDED_BYTES`].
#[derive(Debug, Default)]
pub(crate) struct Budget {
    spent: usize,
}

impl Budget {
    /// Call before allocating `count` values of `T`.
    pub(crate) fn spend<T>(&mut self, count: usize) -> Result<(), Cause> {
        self.spent = self
            .spent
            .saturating_add(count.saturating_mul(size_of::<T>()));
        EXPANDED_BYTES.check(self.spent).map(drop)
    }

    pub(crate) fn spent(&self) -> usize {
        self.spent
    }
}

//! Parsed files to the neutral [`Model`], with an importer for each family of formats.

pub(crate) mod axes;
mod builder;
mod goldsrc;
mod kotor;
mod quake;
mod source;
pub(crate) mod supermodels;
pub(crate) mod textures;
mod wolfet;

pub use self::kotor::Part;
use self::textures::Inspector;
pub(crate) use self::{
    builder::Import,
    goldsrc::{GoldSrcLeftovers, MeshVariant},
    kotor::{
        CreatureSpec, Dress, KotorLeftovers, LayoutLeftovers, ModuleLeftovers, Motion, Object,
        ObjectLeftovers, Replacement, Subject, grass_lightmap, import_creature, import_texture,
        is_room, own_texture_files, shown_flares,
    },
    quake::{Indexed, QuakeLeftovers},
    source::{SourceLeftovers, place_among},
    wolfet::WolfEtLeftovers,
};
use crate::{
    format::{
        Format, FormatError,
        kotor::TextOptions,
        wolfet::{Clip, MdxCache, Search as WolfEtSearch},
    },
    model::Model,
    vfs::{Search, Tree},
};

/// How a file is imported.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub scope: Scope,
    /// Whether to list the file's own parts in [`Model::outline`].
    pub outline: bool,
    /// The size of a unit, in the games whose unit is not the metre.
    pub metres_per_unit: Option<f32>,
    /// The metres from which a mesh that has levels of detail begins to use them.
    pub full_detail_distance: Option<f32>,
    pub kotor_text: Option<TextOptions>,
    pub wolfet: WolfEtSearch,
    /// Animations that the app makes of a model's frames of vertices.
    pub frame_clips: Vec<Clip>,
}

/// How much of a model is wanted. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    /// Nodes and animations, which are all that an heir needs.
    Animations,
    /// Meshes and all else, but no textures.
    Geometry,
    #[default]
    Everything,
}

/// What importers share from one file to the next.
#[derive(Default)]
pub(crate) struct Caches {
    skeletons: MdxCache,
    scripts: quake::ScriptCache,
    tables: kotor::TableCache,
}

/// What is left of the parsed files: all that only one family has, such as emitters or hitboxes.
pub(crate) enum Leftovers {
    Kotor(Box<KotorLeftovers>),
    Layout(Box<LayoutLeftovers>),
    Object(Box<ObjectLeftovers>),
    Module(Box<ModuleLeftovers>),
    GoldSrc(Box<GoldSrcLeftovers>),
    WolfEt(Box<WolfEtLeftovers>),
    Quake(Box<QuakeLeftovers>),
    Source(Box<SourceLeftovers>),
}

/// All that an importer is given besides the file.
pub(crate) struct Context<'a, F, I> {
    /// Knows the file's path, and finds its companions.
    pub search: Search<'a, F>,
    pub inspector: &'a I,
    pub options: &'a Options,
    pub caches: &'a Caches,
}

/// Imports the file that holds `bytes`, with its companions. Its supermodel and the models that it
/// references are named, but not read.
pub(crate) async fn import<F: Tree, I: Inspector>(
    format: Format,
    bytes: &[u8],
    context: Context<'_, F, I>,
) -> Result<(Model, Option<Leftovers>), FormatError> {
    let mut import = Import::new(format, context);
    let leftovers = match format {
        Format::KotorBinary | Format::KotorText => kotor::import(&mut import, bytes).await?,
        Format::KotorLayout => kotor::import_layout(&mut import, bytes).await?,
        Format::KotorTemplate => kotor::import_template(&mut import, bytes).await?,
        Format::KotorModule => kotor::import_module(&mut import, bytes).await?,
        Format::GoldSrc => goldsrc::import(&mut import, bytes).await?,
        Format::WolfEtMesh | Format::WolfEtCharacter => {
            wolfet::import_body(&mut import, bytes).await?
        }
        Format::WolfEtSkeleton | Format::WolfEtAnimationGroup => {
            wolfet::import_animations(&mut import, bytes).await?
        }
        Format::Quake | Format::Md2 | Format::Md3 | Format::Mdc => {
            quake::import(&mut import, bytes).await?
        }
        Format::Source => source::import(&mut import, bytes).await?,
        Format::Quake3Player => quake::import_player(&mut import, bytes).await?,
    };
    Ok((import.finish(), leftovers))
}

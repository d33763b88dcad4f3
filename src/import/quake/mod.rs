//! The importer for models that animate by frames of vertices: MDL, MD2, MD3 and MDC.
//!
//! One file is a [part](part::Part): a node with the file's tags and surfaces below it. A Quake 3
//! player has three parts, and an Enemy Territory soldier has one for its head and for each accessory.

mod clips;
mod geometry;
mod part;
mod player;
mod scripts;
mod shading;
mod skins;
mod soldier;

use std::sync::Arc;

use self::{part::Part, skins::Wardrobe};
pub(super) use self::{
    player::import_player, scripts::ScriptCache, shading::Shading,
    soldier::add_head_and_accessories,
};
use super::{Import, Leftovers, axes, textures::Inspector};
use crate::{
    format::{
        Format, FormatError,
        files::split,
        quake::{self, IndexedSkin, Palette},
        wolfet::search::without_extension,
    },
    vfs::Tree,
};

/// What the neutral model leaves out: the other skins, and what recolouring needs.
#[derive(Default)]
pub(crate) struct QuakeLeftovers {
    /// The name of each skin, and the material of each mesh in it.
    pub skins: Vec<(String, Vec<usize>)>,
    /// Only for an MDL.
    pub indexed: Option<Arc<Indexed>>,
}

/// The skins of an MDL as they are stored.
#[derive(Debug)]
pub(crate) struct Indexed {
    pub palette: Palette,
    pub skins: Vec<IndexedSkin>,
    pub flags: u32,
}

pub(super) async fn import<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let (mut file, path) = (quake::Model::parse(bytes)?, import.search.path);
    let name = without_extension(split(path).1);
    import.model.axes = axes::facing_x(import.options);
    if let Some(outline) = &mut import.model.outline {
        outline.name = name.into();
    }
    let mut shading = Shading::new(import);
    let mut indexed = None;
    let wardrobe = match import.model.format {
        Format::Quake => {
            let palette = skins::palette(import, &shading).await;
            let skins = indexed.insert(Arc::new(Indexed {
                palette,
                skins: std::mem::take(&mut file.skins),
                flags: file.flags,
            }));
            Wardrobe::of_mdl(import, skins)?
        }
        Format::Md2 => Wardrobe::of_md2(import, &mut shading, &file).await,
        _ => Wardrobe::of_md3(import, &mut shading, path, &file).await,
    };
    // Every model's part has one name, so that one model can play the clips of another.
    let part = Part::add(import, "model", None, (path, file), 0, &wardrobe).await;
    clips::add_own(import, &part, name)?;
    let skins = skins::combine(&[(&part, &wardrobe)]);
    Ok(Some(Leftovers::Quake(Box::new(QuakeLeftovers {
        skins,
        indexed,
    }))))
}

//! KotOR's rules for putting creatures, doors, placeables, items and modules together.
//!
//! The [`Model`](crate::model::Model) of such a file has no meshes. It lists the models that the
//! rules name, and the leftovers say what goes where.

mod creature;
mod data;
mod module;
mod object;
mod props;

pub use self::object::Part;
pub(crate) use self::{
    creature::import_creature,
    data::{TableCache, Tables},
    module::{ModuleLeftovers, import_module},
    object::{CreatureSpec, Dress, Motion, Object, Replacement, Subject},
};
use self::{data::Game, props::Kind};
use crate::{
    format::{FormatError, files::split},
    import::{Import, Leftovers, Scope, axes, textures::Inspector},
    model::OutlineNode,
    vfs::Tree,
};

/// What a template by itself comes to.
pub(crate) struct ObjectLeftovers {
    pub object: Object,
    pub tables: Tables,
}

pub(crate) async fn import_template<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    import.model.axes = axes::facing_y();
    if !import.wants(Scope::Geometry) {
        return Ok(None);
    }
    let (name, extension) = name_and_extension(import.search.path);
    let kind = Kind::of(&extension, bytes);
    let template = kind.parse(bytes)?;
    let mut game = Game::new(import);
    let object = game.object(Some(&name), kind, Some(template)).await;
    let tables = game.finish();
    if let Some(outline) = &mut import.model.outline {
        outline.name = name;
        let (name, kind) = (object.tag.clone(), kind.name());
        outline.nodes.push(OutlineNode {
            name,
            kind,
            parent: None,
        });
    }
    Ok(Some(Leftovers::Object(Box::new(ObjectLeftovers {
        object,
        tables,
    }))))
}

/// Both are in lower case.
fn name_and_extension(path: &str) -> (String, String) {
    let file = split(path).1.to_lowercase();
    let (name, extension) = file.rsplit_once('.').unwrap_or((&file, ""));
    (name.to_owned(), extension.to_owned())
}

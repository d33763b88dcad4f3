//! Linking a model to its chain of supermodels.

use bevy_asset::{AssetPath, Handle};

use super::{find_model, motion::Motion};
use crate::{
    asset::{FileRole, Finder, Import, Mdl, MdlWarning},
    format::{self, FormatError, kotor, limits},
};

/// Holds a binary's header, and the opening statements of nearly any text.
const OPENING_BYTES: usize = 4096;

pub(super) async fn import(import: &mut Import<'_, '_>, name: &str) {
    let Chain { links, bare, end } = walk(import.finder, &import.model.path, name).await;
    match end {
        End::Whole => {}
        End::Missing(name) if links.is_empty() => import.warn_missing(FileRole::Supermodel, &name),
        // The supermodel that names it logs this.
        End::Missing(name) => import.model.warnings.push(MdlWarning::Missing {
            role: FileRole::Supermodel,
            name: name.to_ascii_lowercase(),
        }),
        End::Endless(name) => {
            import.warn(MdlWarning::EndlessChain {
                role: FileRole::Supermodel,
                name,
            });
            return store_inside(import, &links).await;
        }
    }
    if let Some(shared) = links.get(bare) {
        import.inherit(shared.clone());
    }
    store_inside(import, &links[..bare]).await;
}

struct Chain {
    links: Vec<AssetPath<'static>>,
    /// How many of the first links lack their MDX.
    bare: usize,
    end: End,
}

enum End {
    Whole,
    Missing(String),
    /// It leads back to the model, or past the limit.
    Endless(String),
}

/// Follows the chain by the openings of its files alone.
async fn walk(finder: &Finder, model: &AssetPath<'static>, name: &str) -> Chain {
    let (mut links, mut bare) = (Vec::new(), 0);
    let mut name = name.to_owned();
    let mut link_finder = None;
    let end = loop {
        let Some(found) = find_model(link_finder.as_ref().unwrap_or(finder), &name).await else {
            break End::Missing(name);
        };
        let path = found.asset_path();
        if path == *model || links.len() == limits::CHAIN.max {
            break End::Endless(name);
        }
        if links.contains(&path) {
            // A cycle further up is cut by the models that are on it.
            break End::Whole;
        }
        let (mut next, mut has_rows) = (None, false);
        for length in [OPENING_BYTES, limits::FILE_BYTES.max] {
            let opening = found
                .place
                .files
                .peek(&found.path, length)
                .await
                .unwrap_or_default();
            next = kotor::supermodel(&opening);
            has_rows = kotor::declared_mdx_length(&opening) > 0;
            if next.is_some() || opening.len() < length || kotor::is_binary(&opening) {
                break;
            }
        }
        let link = link_finder.insert(finder.for_file(&path));
        if has_rows
            && bare == links.len()
            && link
                .find_companion(&kotor::mdx_path(&link.path))
                .await
                .is_none()
        {
            bare += 1;
        }
        links.push(path);
        match next {
            Some(next) => name = next,
            None => break End::Whole,
        }
    };
    Chain { links, bare, end }
}

/// Keeps private copies of supermodels that cannot be shared assets: one without its MDX would
/// fail to load, and assets whose handles form a cycle never finish loading and are never freed.
async fn store_inside(import: &mut Import<'_, '_>, links: &[AssetPath<'static>]) {
    let mut above = import.model.supermodel.take();
    for (index, path) in links.iter().enumerate().rev() {
        above = match copy_of(import, path, index, above).await {
            Ok(copy) => Some(copy),
            Err(error) => {
                let (name, cause) = (path.to_string(), error.to_string());
                import.warn(MdlWarning::Broken {
                    role: FileRole::Supermodel,
                    name,
                    cause,
                });
                None
            }
        };
    }
    import.model.supermodel = above;
}

async fn copy_of(
    heir: &mut Import<'_, '_>,
    path: &AssetPath<'static>,
    index: usize,
    supermodel: Option<Handle<Mdl>>,
) -> Result<Handle<Mdl>, FormatError> {
    let finder = heir.finder.for_file(path);
    let bytes = finder
        .files()
        .peek(&finder.path, limits::FILE_BYTES.max + 1)
        .await
        .unwrap_or_default();
    let format = format::identify(&bytes)?;
    let mut model = kotor::parse_for_motion(&bytes)?;

    let mut import = Import::new(format, &finder, heir.settings, heir.context);
    import.label_prefix = format!("Supermodel{index}/");
    import.model.supermodel = supermodel;
    Motion::take(&mut model, import.model.lender)?.import(&mut import, &model);
    let copy = import.finish();
    Ok(heir.add_labeled(format_args!("Supermodel{index}"), copy))
}

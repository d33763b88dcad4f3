//! Finding the models that lend a model their sequences.

use super::sequences::track_bytes;
use crate::{
    format::{limits::Limit, source::Model, wolfet::search::Roots},
    import::{Import, textures::Inspector},
    model::{FileRole, Supermodel},
    vfs::Tree,
};

const INCLUDED: Limit = Limit::new("included models", 64);
/// Each is loaded as a model of its own, with limits of its own.
const UNPACKED_BYTES: Limit = Limit::new("bytes of included models, once unpacked", 256 << 20);

/// Makes them its supermodels: each in turn, followed by those that it includes itself.
pub(super) async fn add<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    file: &Model,
) {
    let (mut found, mut pending, mut tried) = (
        Vec::new(),
        Vec::from_iter(file.includes.iter().rev().cloned()),
        0,
    );
    let mut unpacked = 0_usize;
    while let Some(name) = pending.pop() {
        let path = roots.find(std::slice::from_ref(&name)).await;
        if path
            .as_ref()
            .is_some_and(|path| path == import.search.path || found.contains(path))
        {
            continue;
        }
        tried += 1;
        if tried > INCLUDED.max {
            import.warn_past(INCLUDED);
            break;
        }
        let Some(path) = path else {
            if let Some(outline) = &mut import.model.outline {
                outline.missing.push(("supermodel", name.clone()));
            }
            import.warn_missing(FileRole::Supermodel, &name);
            continue;
        };
        let bytes = import.search.fetch(&path).await;
        match bytes.and_then(|it| Model::parse_with_size(&it).map_err(|it| it.to_string())) {
            Ok((included, size)) => {
                unpacked = (unpacked + size).saturating_add(track_bytes(&included));
                if unpacked > UNPACKED_BYTES.max {
                    import.warn_past(UNPACKED_BYTES);
                    break;
                }
                pending.extend(included.includes.into_iter().rev());
                found.push(path);
            }
            Err(cause) => import.warn_broken(FileRole::Supermodel, &path, cause),
        }
    }
    import.model.supermodel = (!found.is_empty()).then_some(Supermodel::Several(found));
}

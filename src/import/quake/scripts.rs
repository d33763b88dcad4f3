//! Finding the shader scripts of a game. Nothing tells which file defines a name, so all are read.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use crate::{
    format::{files::child, limits::Limit, quake::shader::Script, wolfet::search::has_extension},
    import::{Import, textures::Inspector},
    model::FileRole,
    sync::lock,
    vfs::Tree,
};

const SCRIPTS: Limit = Limit::new("shader scripts", 2_048);
const BYTES: Limit = Limit::new("bytes of shader scripts, as text and unpacked", 64 << 20);

/// The last version of each script that was read, by path, with its size.
#[derive(Default)]
pub(crate) struct ScriptCache(Mutex<HashMap<String, (u64, Arc<Script>, usize)>>);

/// The path and the content of each script below the `roots`. The first that has a name wins.
pub(super) async fn read_all<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &[String],
) -> Vec<(String, Arc<Script>)> {
    let (files, mut paths) = (import.search.files, Vec::new());
    for root in roots {
        if let Some((folder, listing)) = files.find_folder(&child(root, "scripts")).await {
            let names = Vec::from_iter(listing.names().filter(|it| has_extension(it, "shader")));
            paths.extend(names.iter().rev().map(|name| child(&folder, name)));
        }
    }
    let (mut scripts, mut total) = (Vec::new(), 0);
    for (index, path) in paths.into_iter().enumerate() {
        if index == SCRIPTS.max || total > BYTES.max {
            import.warn_past(if total > BYTES.max { BYTES } else { SCRIPTS });
            break;
        }
        match read(files, &import.caches.scripts, &path, &mut total).await {
            Ok(script) => scripts.push((path, script)),
            Err(cause) => import.warn_broken(FileRole::Texture, &path, cause),
        }
    }
    scripts
}

async fn read(
    files: &impl Tree,
    cache: &ScriptCache,
    path: &str,
    total: &mut usize,
) -> Result<Arc<Script>, String> {
    let version = files.version(path).await;
    if let Some((_, script, size)) = lock(&cache.0).get(path).filter(|it| Some(it.0) == version) {
        *total += size;
        return Ok(script.clone());
    }
    let bytes = files.fetch(path).await?;
    *total += bytes.len();
    let script = Arc::new(Script::parse(&bytes).map_err(|it| it.to_string())?);
    let unpacked = script.unpacked_bytes();
    *total += unpacked;
    if let Some(version) = version {
        let size = bytes.len() + unpacked;
        lock(&cache.0).insert(path.into(), (version, script.clone(), size));
    }
    Ok(script)
}

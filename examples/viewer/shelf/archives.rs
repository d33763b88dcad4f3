//! Finding the files inside the archives that the user gives.

use std::{collections::BTreeMap, error::Error, io::Cursor, ops::Range};

use bevy_mdl::format::{
    files::{join, split},
    kotor::archive::{Key, Span, parse_bif, parse_capsule},
    quake::archive::parse_index,
    source::vpk,
};

use super::{Files, Stored};
use crate::platform::Blob;

/// A PAK or a ZIP is read whole to find its index. A browser has no room for a larger one.
const LARGEST_ZIP: u64 = 1 << 30;
/// The other archives have their index within this many bytes of their start.
const INDEX_BYTES: u64 = 16 << 20;

type Given = BTreeMap<String, Blob>;
type Fault = Box<dyn Error + Send + Sync>;
type Entries = Result<Vec<(String, Stored)>, Fault>;

fn extension(path: &str) -> String {
    path.rsplit_once('.').unwrap_or_default().1.to_lowercase()
}

pub fn is_archive(path: &str) -> bool {
    matches!(&*extension(path), "pak" | "pk3" | "zip" | "vpk" | "erf")
}

/// Every file that was given or that an archive holds, and the faults of the archives.
///
/// A loose file wins over an archive's, and an archive whose name sorts later over an earlier one.
/// A KotOR install becomes one flat folder at the top, as the game sees it.
pub async fn unpack(given: &Given) -> (Files, Vec<String>) {
    let install = given
        .keys()
        .find_map(|path| path.strip_suffix("chitin.key"));
    let (mut files, mut faults) = (Files::new(), Vec::new());
    let mut archives = Vec::new();
    for (path, blob) in given {
        let place = match install.and_then(|root| path.strip_prefix(root)) {
            Some(within) if within.starts_with("override/") => split(within).1,
            Some(within) if within.starts_with("modules/") => within,
            Some(_) => continue,
            None => path,
        };
        // A loose file may have grown by the time that it is read.
        files
            .entry(place.to_owned())
            .or_insert(Stored::at(blob, 0..u64::MAX));
        // A module keeps its files to itself.
        let is_capsule = matches!(&*extension(path), "mod" | "rim");
        if is_archive(path) || (is_capsule && given.len() == 1) {
            archives.insert(0, (path.clone(), split(place).0));
        }
    }
    if let Some(root) = install {
        let packs = ["patch.erf", "texturepacks/swpc_tex_tpa.erf", "chitin.key"];
        archives.extend(packs.map(|name| (format!("{root}{name}"), "")));
    }
    for (path, folder) in archives.into_iter().filter(|it| given.contains_key(&it.0)) {
        match entries(&path, given).await {
            Ok(entries) if entries.iter().any(|(name, _)| name == "module.ifo") => {}
            Ok(entries) => {
                // Without an area it is no module, and so nothing to show.
                files.remove(&path);
                for (name, stored) in entries {
                    if let Some(path) = join(folder, &name.to_lowercase()) {
                        files.entry(path).or_insert(stored);
                    }
                }
            }
            Err(fault) => faults.push(format!("{path}: {fault}")),
        }
    }
    (files, faults)
}

async fn entries(path: &str, given: &Given) -> Entries {
    let blob = &given[path];
    match &*extension(path) {
        "key" => of_key(blob, split(path).0, given).await,
        "vpk" => of_vpk(blob, path, given).await,
        "erf" | "mod" | "rim" => {
            let entries = parse_capsule(blob.size, index_of(blob).await?)?.into_iter();
            Ok(entries
                .map(|it| (it.id.to_string(), Stored::at(blob, range(it.span))))
                .collect())
        }
        _ if blob.size > LARGEST_ZIP => Err("it is larger than 1 GB; unpack it first".into()),
        _ => {
            let entries = parse_index(Cursor::new(blob.read(0..blob.size).await?))?.into_iter();
            let stored = |span, packing| Stored {
                packing,
                ..Stored::at(blob, range(span))
            };
            Ok(entries
                .map(|it| (it.path, stored(it.span, it.packing)))
                .collect())
        }
    }
}

async fn of_key(blob: &Blob, root: &str, given: &Given) -> Entries {
    let key = Key::parse(&blob.read(0..INDEX_BYTES).await?)?;
    let mut bifs = Vec::new();
    for name in &key.bifs {
        let bif = join(root, &name.to_lowercase()).and_then(|path| given.get(&path));
        bifs.push(match bif {
            Some(bif) => Some((bif, parse_bif(bif.size, index_of(bif).await?)?)),
            None => None,
        });
    }
    let entries = key.entries.iter().filter_map(|entry| {
        let (bif, spans) = bifs.get(entry.bif)?.as_ref()?;
        Some((
            entry.id.to_string(),
            Stored::at(bif, range(*spans.get(entry.index)?)),
        ))
    });
    Ok(entries.collect())
}

async fn of_vpk(blob: &Blob, path: &str, given: &Given) -> Entries {
    let index = blob.read(0..INDEX_BYTES).await?;
    let stem = path.rsplit_once('_').map_or(path, |it| it.0);
    // A numbered file holds only data.
    if !path.ends_with("_dir.vpk") && given.contains_key(&format!("{stem}_dir.vpk")) {
        return Ok(Vec::new());
    }
    let entries = vpk::parse_index(&index)?.into_iter().map(|entry| {
        let holder = match entry.archive.filter(|_| entry.span.size > 0) {
            Some(number) => format!("{stem}_{number:03}.vpk"),
            None => path.to_owned(),
        };
        let data = given
            .get(&holder)
            .ok_or_else(|| format!("give {holder} along with it"))?;
        let stored = Stored {
            opening: entry.preload,
            ..Stored::at(data, range(entry.span))
        };
        Ok((entry.path, stored))
    });
    entries.collect()
}

/// Returns a way to read the tables at the start of a file.
async fn index_of(blob: &Blob) -> Result<impl Fn(Span) -> Result<Vec<u8>, Fault> + use<>, Fault> {
    let start = blob.read(0..INDEX_BYTES).await?;
    Ok(move |span: Span| {
        let table = start
            .get(span.offset as usize..)
            .and_then(|it| it.get(..span.size as usize));
        Ok(table.ok_or("its index is not at its start")?.to_vec())
    })
}

fn range(span: Span) -> Range<u64> {
    span.offset.into()..u64::from(span.offset) + u64::from(span.size)
}

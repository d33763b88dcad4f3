//! Builds small archives and installs. Both test binaries use it.

use std::fs;

use bevy_mdl::format::kotor::archive::ResourceType;
use tempfile::TempDir;

/// File names and their content.
pub type Resources<'a> = &'a [(&'a str, &'a [u8])];

/// Joins 32-bit numbers.
fn words(words: &[usize]) -> Vec<u8> {
    words
        .iter()
        .flat_map(|&word| (word as u32).to_le_bytes())
        .collect()
}

/// The padded name and the type number of a file name.
fn id(file: &str) -> (Vec<u8>, usize) {
    let (name, extension) = file.rsplit_once('.').unwrap();
    let kind = (0..4000).find(|&kind| ResourceType(kind).extension() == Some(extension));
    (format!("{name:\0<16}").into_bytes(), kind.unwrap().into())
}

/// A header, a table with a record for each resource, and then the resources.
fn pack(
    header: Vec<u8>,
    record_size: usize,
    resources: Resources,
    record: impl Fn(&str, usize, usize) -> Vec<u8>,
) -> Vec<u8> {
    let mut offset = header.len() + record_size * resources.len();
    let mut bytes = header;
    for (file, content) in resources {
        bytes.extend(record(file, offset, content.len()));
        offset += content.len();
    }
    for (_, content) in resources {
        bytes.extend_from_slice(content);
    }
    bytes
}

pub fn erf(resources: Resources) -> Vec<u8> {
    let count = resources.len();
    let mut header = [
        &b"ERF V1.0"[..],
        &words(&[0, 0, count, 0, 160, 160 + 24 * count]),
    ]
    .concat();
    header.resize(160, 0);
    for (name, kind) in resources.iter().map(|(file, _)| id(file)) {
        header.extend([name, words(&[0, kind])].concat());
    }
    pack(header, 8, resources, |_, offset, size| {
        words(&[offset, size])
    })
}

pub fn rim(resources: Resources) -> Vec<u8> {
    let mut header = [&b"RIM V1.0"[..], &words(&[0, resources.len(), 120])].concat();
    header.resize(120, 0);
    pack(header, 32, resources, |file, offset, size| {
        let (name, kind) = id(file);
        [name, words(&[kind, 0, offset, size])].concat()
    })
}

pub fn bif(resources: Resources) -> Vec<u8> {
    let header = [&b"BIFFV1  "[..], &words(&[resources.len(), 0, 20])].concat();
    pack(header, 16, resources, |file, offset, size| {
        words(&[0, offset, size, id(file).1])
    })
}

pub fn key(bifs: &[(&str, Resources)]) -> Vec<u8> {
    let (mut table, mut paths, mut entries) = (Vec::new(), Vec::new(), Vec::new());
    let paths_offset = 24 + 12 * bifs.len();
    for (bif, (path, resources)) in bifs.iter().enumerate() {
        table.extend(words(&[0, paths_offset + paths.len(), path.len() + 1]));
        paths.extend(path.bytes().chain([0]));
        for (index, (name, kind)) in resources.iter().map(|(file, _)| id(file)).enumerate() {
            entries.extend([&name, &words(&[kind])[..2], &words(&[bif << 20 | index])].concat());
        }
    }
    let header = words(&[
        bifs.len(),
        entries.len() / 22,
        24,
        paths_offset + paths.len(),
    ]);
    [b"KEY V1  ".to_vec(), header, table, paths, entries].concat()
}

/// A folder with `packed` in its one BIF, and other files by their paths.
pub fn install(packed: Resources, files: Resources) -> TempDir {
    let folder = TempDir::new().unwrap();
    let (key, bif) = (key(&[("data\\models.bif", packed)]), bif(packed));
    let base: Resources = &[("Chitin.key", &key), ("Data/Models.BIF", &bif)];
    for (path, content) in base.iter().chain(files) {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

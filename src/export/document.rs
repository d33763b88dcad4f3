//! The glTF file that is being put together.

use std::collections::{BTreeSet, HashMap};

use base64::{Engine, prelude::BASE64_STANDARD};
use gltf_json::{Buffer, Extras, Index, Node, Root};
use serde_json::{Map, Value};

use super::{Gltf, library::Library, materials::Materials, meshes::Meshes};
use crate::{
    format::{
        Cause, FormatError,
        limits::{self, Limit},
    },
    model::{MdlWarning, Transform},
};

/// Roughly what a node or an accessor takes, in memory and as text.
const ITEM_BYTES: usize = 400;
/// The same for a channel. A module has a million of them.
const CHANNEL_BYTES: usize = 200;
/// Arrays are copied on their way in, so they get only a part of the file's limit.
const DATA_BYTES: Limit = Limit::new(
    "bytes of vertices, keys and pictures in an export",
    256 << 20,
);

pub(super) struct Document<'a> {
    pub library: &'a Library,
    pub root: Root,
    pub data: Vec<u8>,
    /// Key times are shared by most tracks of an animation.
    pub times: HashMap<Vec<u32>, Index<gltf_json::Accessor>>,
    pub materials: Materials,
    pub meshes: Meshes,
    /// The kinds of thing that glTF has no place for, and that are in its `extras`.
    in_extras: BTreeSet<&'static str>,
    left_out: BTreeSet<&'static str>,
    warnings: Vec<MdlWarning>,
    spent: usize,
    /// How long `data` would be, had nothing been refused.
    wanted: usize,
}

impl<'a> Document<'a> {
    pub fn new(library: &'a Library) -> Self {
        let mut root = Root::default();
        root.asset.generator = Some(concat!("bevy_mdl ", env!("CARGO_PKG_VERSION")).into());
        Self {
            library,
            root,
            data: Vec::new(),
            times: HashMap::new(),
            materials: Materials::default(),
            meshes: Meshes::default(),
            in_extras: BTreeSet::new(),
            left_out: BTreeSet::new(),
            warnings: library.warnings.clone(),
            spent: 0,
            wanted: 0,
        }
    }

    /// Counts some items, and fails once the file is too large.
    pub fn spend(&mut self, items: usize) -> Result<(), Cause> {
        self.spent = self.spent.saturating_add(items.saturating_mul(ITEM_BYTES));
        DATA_BYTES.check(self.wanted)?;
        let total = self.spent.saturating_add(self.wanted);
        limits::EXPORTED_BYTES.check(total).map(drop)
    }

    /// The same for one channel.
    pub fn spend_on_channel(&mut self) -> Result<(), Cause> {
        self.spent += CHANNEL_BYTES;
        self.spend(0)
    }

    /// Counts an array, and tells whether it fits. If not, the next [`spend`](Self::spend) fails.
    pub fn make_room(&mut self, bytes: usize) -> bool {
        self.spent += ITEM_BYTES;
        self.wanted = self.wanted.saturating_add(bytes);
        self.wanted <= DATA_BYTES.max
    }

    pub fn add_node(
        &mut self,
        parent: Option<Index<Node>>,
        name: &str,
        place: Transform,
    ) -> Index<Node> {
        let rest = Transform::IDENTITY;
        let rotation = gltf_json::scene::UnitQuaternion(place.rotation.normalize().to_array());
        let node = self.root.push(Node {
            name: Some(name.into()),
            translation: (place.translation != rest.translation)
                .then_some(place.translation.into()),
            rotation: (place.rotation != rest.rotation).then_some(rotation),
            scale: (place.scale != rest.scale).then_some(place.scale.into()),
            ..Node::default()
        });
        if let Some(parent) = parent {
            self.node(parent)
                .children
                .get_or_insert_default()
                .push(node);
        }
        node
    }

    pub fn node(&mut self, index: Index<Node>) -> &mut Node {
        &mut self.root.nodes[index.value()]
    }

    pub fn use_extension(&mut self, name: &str) {
        if !self.root.extensions_used.iter().any(|used| used == name) {
            self.root.extensions_used.push(name.into());
        }
    }

    /// Makes `extras` of some values. Each key is the name of a kind of thing that glTF lacks.
    pub fn extras(&mut self, values: impl IntoIterator<Item = (&'static str, Value)>) -> Extras {
        let entries = values
            .into_iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(kind, value)| {
                self.in_extras.insert(kind);
                (kind.replace(' ', "_"), value)
            });
        let entries = Map::from_iter(entries);
        let raw = serde_json::value::to_raw_value(&entries)
            .ok()
            .filter(|_| !entries.is_empty());
        self.spent += raw.as_ref().map_or(0, |raw| raw.get().len());
        raw
    }

    pub fn leave_out(&mut self, kind: &'static str) {
        self.left_out.insert(kind);
    }

    pub fn warn(&mut self, text: String) {
        let warning = MdlWarning::Repaired(text);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn finish(mut self, as_text: bool) -> Result<Gltf, FormatError> {
        self.spend(0)?;
        let lists = [
            ("only in extras", &self.in_extras),
            ("left out", &self.left_out),
        ];
        let lists = lists.into_iter().filter(|(_, kinds)| !kinds.is_empty());
        let lists = Vec::from_iter(lists.map(|(fate, kinds)| {
            format!(
                "{fate}: {}",
                Vec::from_iter(kinds.iter().copied()).join(", ")
            )
        }));
        if !lists.is_empty() {
            self.warn(format!("glTF cannot hold everything; {}", lists.join("; ")));
        }

        self.data.resize(self.data.len().next_multiple_of(4), 0);
        if !self.data.is_empty() {
            let uri = || {
                format!(
                    "data:application/octet-stream;base64,{}",
                    BASE64_STANDARD.encode(&self.data)
                )
            };
            self.root.push(Buffer {
                byte_length: self.data.len().into(),
                uri: as_text.then(uri),
                name: None,
                extensions: None,
                extras: None,
            });
        }
        let text = self.root.to_vec().expect("every key is a string");
        Ok(Gltf {
            bytes: if as_text {
                text
            } else {
                binary(text, self.data)
            },
            warnings: self.warnings,
        })
    }
}

/// The container of a `.glb`.
fn binary(mut text: Vec<u8>, mut data: Vec<u8>) -> Vec<u8> {
    let header = |kind: &[u8; 4], chunk: &[u8]| [(chunk.len() as u32).to_le_bytes(), *kind];
    text.resize(text.len().next_multiple_of(4), b' ');
    let mut front = [*b"glTF", 2_u32.to_le_bytes(), [0; 4]].concat();
    front.extend(header(b"JSON", &text).as_flattened());
    front.extend(text);
    if !data.is_empty() {
        front.extend(header(b"BIN\0", &data).as_flattened());
    }
    let length = (front.len() + data.len()) as u32;
    front[8..12].copy_from_slice(&length.to_le_bytes());
    // The data is most of the file, so it is not copied.
    data.reserve_exact(front.len());
    data.splice(..0, front);
    data
}

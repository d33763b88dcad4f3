//! Every field of a compiled model that means something, by the format's offsets.
//!
//! Offsets, padding and leftover memory are left out, so that two layouts can be compared.

use std::collections::BTreeMap;

use super::raw::Raw;

/// The bytes of each field, by owner and then by the field's name.
pub struct Fields(pub BTreeMap<(String, &'static str), Vec<u8>>);

impl Fields {
    pub fn of(raw: &Raw) -> Self {
        let mut reader = Reader {
            raw,
            owner: "model".into(),
            fields: BTreeMap::new(),
        };
        reader.model();
        Self(reader.fields)
    }

    /// The fields that differ, or that only one of the two has.
    pub fn differences<'a>(&'a self, other: &'a Self) -> Vec<(&'a str, &'static str)> {
        let only_in_other = other.0.keys().filter(|key| !self.0.contains_key(key));
        let differing = self
            .0
            .iter()
            .filter(|(key, own)| other.0.get(key) != Some(own));
        let keys = differing.map(|(key, _)| key).chain(only_in_other);
        keys.map(|(owner, field)| (&**owner, *field)).collect()
    }

    /// The names of the fields that differ, each once and in alphabetical order.
    pub fn changed(&self, other: &Self) -> Vec<&'static str> {
        let mut names = Vec::from_iter(self.differences(other).into_iter().map(|it| it.1));
        names.sort();
        names.dedup();
        names
    }

    pub fn get<T: bytemuck::Pod>(&self, owner: &str, field: &'static str) -> Vec<T> {
        bytemuck::pod_collect_to_vec(&self.0[&(owner.into(), field)])
    }
}

struct Reader<'a> {
    raw: &'a Raw,
    owner: String,
    fields: BTreeMap<(String, &'static str), Vec<u8>>,
}

impl<'a> Reader<'a> {
    fn bytes(&self, at: usize, length: usize) -> &'a [u8] {
        self.raw.mdl.get(12 + at..).map_or(&[], |it| &it[..length])
    }

    /// Appends to a field of the present owner.
    fn add(&mut self, field: &'static str, bytes: &[u8]) {
        let key = (self.owner.clone(), field);
        self.fields.entry(key).or_default().extend(bytes);
    }

    fn plain(&mut self, field: &'static str, at: usize, length: usize) {
        self.add(field, self.bytes(at, length));
    }

    /// `NULL` and the empty name are the same.
    fn name(&mut self, field: &'static str, at: usize, room: usize) {
        let name = self.raw.mdl[12 + at..].iter().take(room);
        let mut name = Vec::from_iter(name.copied().take_while(|&byte| byte != 0));
        if name.eq_ignore_ascii_case(b"null") {
            name.clear();
        }
        name.push(0);
        self.add(field, &name);
    }

    /// The offset of each item of the array that is described at `at`.
    fn items(&self, at: usize, size: usize) -> impl Iterator<Item = usize> + use<> {
        let first = self.raw.follow(at);
        (0..self.raw.follow(at + 4)).map(move |index| first + index * size)
    }

    fn array(&mut self, field: &'static str, at: usize, size: usize) {
        self.plain(field, self.raw.follow(at), self.raw.follow(at + 4) * size);
    }

    fn tree(&self, root: usize) -> Vec<usize> {
        let children = self.items(root + 44, 4).map(|at| self.raw.follow(at));
        let below = children.filter(|&it| it != 0).flat_map(|it| self.tree(it));
        std::iter::once(root).chain(below).collect()
    }

    fn model(&mut self) {
        let nodes = self.tree(self.raw.follow(40));
        self.name("name", 8, 32);
        self.plain("node count", 44, 4);
        self.plain("class", 80, 2);
        self.plain("fog", 83, 1);
        self.plain("box", 104, 24);
        self.plain("radius", 128, 4);
        self.plain("animation scale", 132, 4);
        self.name("supermodel", 136, 32);
        let inheritance_root = nodes.iter().position(|&it| it == self.raw.follow(168));
        self.add(
            "inheritance root",
            &inheritance_root.unwrap_or(0).to_le_bytes(),
        );
        self.plain("name count", 188, 4);

        for (index, &at) in nodes.iter().enumerate() {
            self.owner = format!("node {index}");
            self.node(at);
        }
        for (index, at) in self.items(88, 4).enumerate() {
            self.owner = format!("animation {index}");
            self.animation(self.raw.follow(at));
        }
    }

    fn identity(&mut self, at: usize) {
        self.plain("part number", at + 2, 2);
        let entry = self.raw.follow(184) + 4 * usize::from(self.raw.get::<u16>(at + 4));
        self.name("node name", self.raw.follow(entry), usize::MAX);
        let children = self
            .items(at + 44, 4)
            .filter(|&it| self.raw.follow(it) != 0);
        self.add("children", &children.count().to_le_bytes());
    }

    /// By id, the last of each. Packed orientations are unpacked on the way, so only their times
    /// are given.
    fn controllers(&mut self, [times, values]: [&'static str; 2], node: usize, is_animated: bool) {
        let records = self
            .items(node + 56, 16)
            .map(|at| (self.raw.follow(at), at));
        for (id, at) in BTreeMap::from_iter(records) {
            let [keys, time, value] = self.raw.get::<[u16; 3]>(at + 6).map(usize::from);
            let (columns, pool) = (self.raw.get::<u8>(at + 12), self.raw.follow(node + 68));
            self.plain(times, at, 4);
            self.plain(times, pool + 4 * time, 4 * keys);
            if id != 20 || !is_animated {
                let row = usize::from(columns & 0xF) * if columns & 0x10 == 0 { 1 } else { 3 };
                self.plain(values, pool + 4 * value, 4 * row * keys);
            }
        }
    }

    fn animation(&mut self, at: usize) {
        self.name("name", at + 8, 32);
        self.plain("node count", at + 44, 4);
        self.plain("timing", at + 80, 8);
        self.name("root", at + 88, 32);
        for event in self.items(at + 120, 36) {
            self.plain("events", event, 4);
            self.name("events", event + 4, 32);
        }
        for node in self.tree(self.raw.follow(at + 40)) {
            self.identity(node);
            self.controllers(["tracks", "keys"], node, true);
        }
    }

    fn node(&mut self, at: usize) {
        self.identity(at);
        self.plain("kind", at, 2);
        self.plain("name index", at + 4, 2);
        self.plain("position", at + 16, 12);
        self.plain("orientation", at + 28, 16);
        self.controllers(["rest controllers", "rest values"], at, false);
        let (flags, at) = (self.raw.get::<u16>(at), at + 80);
        match flags {
            0x001 => {}
            0x003 => self.light(at),
            0x005 => self.emitter(at),
            0x011 => {
                self.name("reference", at, 32);
                self.plain("reference", at + 32, 4);
            }
            _ => self.mesh(flags, at),
        }
    }

    fn light(&mut self, at: usize) {
        self.plain("light", at, 4);
        self.plain("light", at + 64, 28);
        for (list, size) in [(16, 4), (28, 4), (40, 12)] {
            self.array("flares", at + list, size);
        }
        for entry in self.items(at + 52, 4) {
            self.name("flares", self.raw.follow(entry), usize::MAX);
        }
    }

    fn emitter(&mut self, at: usize) {
        for (field, length) in [(0, 32), (176, 11), (220, 4)] {
            self.plain("emitter", at + field, length);
        }
        for (field, room) in [
            (32, 32),
            (64, 32),
            (96, 32),
            (128, 32),
            (160, 16),
            (187, 32),
        ] {
            self.name("emitter names", at + field, room);
        }
    }

    fn mesh(&mut self, flags: u16, at: usize) {
        self.plain("mesh box", at + 20, 40);
        self.plain("surface", at + 60, 28);
        self.plain("surface", at + 304, 10);
        for (field, room) in [(88, 32), (120, 32), (152, 12), (164, 12)] {
            self.name("textures", at + field, room);
        }
        if self.raw.follow(at + 232) == 1 {
            self.plain("UV animation", at + 236, 16);
        }
        let is_k2 = self.raw.follow(0) == 4285200;
        let k2 = [314, 316, 317, 318, 319, 320].map(|it| self.raw.get::<u8>(at + it));
        self.add("dirt and hologram", &if is_k2 { k2 } else { [0; 6] });
        let footer = at + if is_k2 { 324 } else { 316 };
        self.plain("area", footer, 4);
        let [planes, materials, neighbours, triangles] = match flags {
            0x821 => ["placeholder faces"; 4],
            _ => ["planes", "materials", "adjacency", "triangles"],
        };
        for face in self.items(at + 8, 32) {
            self.plain(planes, face, 16);
            self.plain(materials, face + 16, 4);
            self.plain(neighbours, face + 20, 6);
            self.plain(triangles, face + 26, 6);
        }

        let (first_row, next) = (self.raw.follow(footer + 8), footer + 16);
        if flags == 0x821 {
            for (field, list, size) in [("positions", 0, 12), ("UVs", 4, 8), ("normals", 8, 12)] {
                self.plain(field, self.raw.follow(next + list), 176 * size);
            }
            return;
        }
        let attributes = [
            ("positions", 0x01, 12),
            ("normals", 0x20, 12),
            ("colours", 0x40, 12),
            ("UVs", 0x02, 8),
            ("lightmap UVs", 0x04, 8),
            ("third UVs", 0x08, 8),
            ("fourth UVs", 0x10, 8),
            ("tangents", 0x80, 36),
        ];
        for (index, (field, bit, size)) in attributes.into_iter().enumerate() {
            if self.raw.follow(at + 256) & bit != 0 {
                let column =
                    self.column(at, first_row + self.raw.follow(at + 260 + 4 * index), size);
                self.add(field, &column);
            }
        }
        match flags {
            0x061 => self.skin(at, first_row, next),
            0x121 => {
                self.array("dangly", next, 4);
                self.plain("dangly", next + 12, 12);
            }
            0x221 => self.boxes(self.raw.follow(next)),
            _ => {}
        }
    }

    fn column(&self, mesh: usize, first: usize, size: usize) -> Vec<u8> {
        let rows = 0..usize::from(self.raw.get::<u16>(mesh + 304));
        let starts = rows.map(|row| first + row * self.raw.follow(mesh + 252));
        Vec::from_iter(starts.flat_map(|at| &self.raw.mdx[at..at + size]).copied())
    }

    /// Weights are scaled to sum to 1, so only the bones that they name are given.
    fn skin(&mut self, mesh: usize, first_row: usize, at: usize) {
        let [weights, slots] = [12, 16].map(|field| {
            let column = self.column(mesh, first_row + self.raw.follow(at + field), 16);
            bytemuck::pod_collect_to_vec::<u8, f32>(&column)
        });
        let map = Vec::from_iter(self.items(at + 20, 4).map(|it| self.raw.get::<f32>(it)));
        self.add("bone slots", bytemuck::cast_slice(&map));
        let used = slots
            .iter()
            .zip(weights)
            .filter(|(_, weight)| *weight > 0.0);
        let bones = used.map(|(slot, _)| map.iter().position(|it| it == slot).unwrap());
        self.add("bones", bytemuck::cast_slice(&Vec::from_iter(bones)));
        for node in (0..map.len()).filter(|&node| map[node] >= 0.0) {
            self.plain("bind poses", self.raw.follow(at + 28) + 16 * node, 16);
            self.plain("bind poses", self.raw.follow(at + 40) + 12 * node, 12);
        }
    }

    fn boxes(&mut self, at: usize) {
        if at != 0 {
            self.plain("tree", at, 24);
            self.plain("tree", at + 32, 4);
            self.plain("split axes", at + 36, 4);
            self.boxes(self.raw.follow(at + 24));
            self.boxes(self.raw.follow(at + 28));
        }
    }
}

//! Writes small models in Quake's four formats, and its archives.

use std::io::Write;

use glam::Vec3;

#[derive(Clone)]
pub struct Shape {
    /// The name and the vertices of each frame. An MDL or MD2 holds whole numbers from -128 to 127.
    pub frames: Vec<(String, Vec<Vec3>)>,
    /// Counter-clockwise.
    pub triangles: Vec<[usize; 3]>,
    pub surface: &'static str,
    pub shader: &'static str,
    /// Each is at the first vertex.
    pub tags: Vec<String>,
}

fn words(numbers: &[usize]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|&it| (it as u32).to_le_bytes())
        .collect()
}

fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|it| it.to_le_bytes()).collect()
}

fn field(text: &str, length: usize) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(length, 0);
    bytes
}

fn sixty_fourths(point: Vec3) -> Vec<u8> {
    point
        .to_array()
        .iter()
        .flat_map(|it| ((it * 64.0) as i16).to_le_bytes())
        .collect()
}

/// Where each block starts, if they follow a header of this size, and where the last ends.
fn offsets(header: usize, blocks: &[Vec<u8>]) -> Vec<usize> {
    (0..=blocks.len())
        .map(|count| header + blocks[..count].iter().map(Vec::len).sum::<usize>())
        .collect()
}

/// The texel of each vertex in a skin of 8 by 8, in turn.
const TEXELS: [[usize; 2]; 4] = [[0, 7], [7, 7], [7, 0], [0, 0]];

impl Shape {
    /// A square of 80 units that faces forward. In each frame it is one unit further forward.
    pub fn square<S: ToString>(names: impl IntoIterator<Item = S>) -> Self {
        let corners = [(-40.0, -40.0), (40.0, -40.0), (40.0, 40.0), (-40.0, 40.0)];
        let frame = |(x, name): (usize, S)| {
            (
                name.to_string(),
                corners.map(|(y, z)| Vec3::new(x as f32, y, z)).to_vec(),
            )
        };
        Self {
            frames: names.into_iter().enumerate().map(frame).collect(),
            triangles: vec![[0, 1, 2], [0, 2, 3]],
            surface: "plate_1",
            shader: "models/plate",
            tags: vec!["tag_a".into()],
        }
    }

    fn count(&self) -> usize {
        self.frames[0].1.len()
    }

    fn each_vertex(&self, bytes: impl Fn([usize; 2]) -> Vec<u8>) -> Vec<u8> {
        TEXELS
            .into_iter()
            .cycle()
            .take(self.count())
            .flat_map(bytes)
            .collect()
    }

    fn each_triangle(&self, bytes: impl Fn([usize; 3]) -> Vec<u8>) -> Vec<u8> {
        self.triangles
            .iter()
            .flat_map(|&[a, b, c]| bytes([a, c, b]))
            .collect()
    }

    /// The name and the vertices of a frame, whose normals point forward.
    fn pose(&self, frame: usize) -> Vec<u8> {
        let (name, points) = &self.frames[frame];
        let packed = points
            .iter()
            .flat_map(|it| (it + 128.0).extend(52.0).to_array().map(|it| it as u8));
        field(name, 16).into_iter().chain(packed).collect()
    }

    /// Each skin has 64 indices. With `group_ends`, all frames are one group.
    pub fn mdl(&self, skins: &[[u8; 64]], group_ends: &[f32]) -> Vec<u8> {
        let is_group = !group_ends.is_empty();
        let entries = if is_group { 1 } else { self.frames.len() };
        let counts = words(&[
            skins.len(),
            8,
            8,
            self.count(),
            self.triangles.len(),
            entries,
            0,
            8,
            0,
        ]);
        let mut file = [
            &b"IDPO\x06\0\0\0"[..],
            &floats(&[1.0, 1.0, 1.0, -128.0, -128.0, -128.0, 0.0, 0.0, 0.0, 0.0]),
            &counts,
        ]
        .concat();
        file.extend(skins.iter().flat_map(|it| [&[0; 4][..], it].concat()));
        file.extend(self.each_vertex(|[s, t]| words(&[0, s, t])));
        file.extend(self.each_triangle(|[a, b, c]| words(&[1, a, b, c])));
        if is_group {
            file.extend([words(&[1, self.frames.len(), 0, 0]), floats(group_ends)].concat());
        }
        for frame in 0..self.frames.len() {
            file.extend([vec![0; if is_group { 8 } else { 12 }], self.pose(frame)].concat());
        }
        file
    }

    pub fn md2(&self) -> Vec<u8> {
        let halves = |numbers: &[usize]| {
            numbers
                .iter()
                .flat_map(|&it| (it as u16).to_le_bytes())
                .collect()
        };
        let frame = |frame| {
            [
                floats(&[1.0, 1.0, 1.0, -128.0, -128.0, -128.0]),
                self.pose(frame),
            ]
            .concat()
        };
        let blocks = [
            field(self.shader, 64),
            self.each_vertex(|texel| halves(&texel)),
            self.each_triangle(|corners| halves(&[corners, corners].concat())),
            (0..self.frames.len()).flat_map(frame).collect(),
            Vec::new(),
        ];
        let counts = [
            8,
            8,
            8,
            40 + 4 * self.count(),
            1,
            self.count(),
            self.count(),
            self.triangles.len(),
            0,
            self.frames.len(),
        ];
        [
            b"IDP2".to_vec(),
            words(&counts),
            words(&offsets(68, &blocks)),
            blocks.concat(),
        ]
        .concat()
    }

    /// The triangles, the shader, the UVs and the first `frames` frames of a surface.
    fn surface_blocks(&self, frames: usize) -> Vec<Vec<u8>> {
        let points = self.frames[..frames].iter().flat_map(|it| &it.1);
        vec![
            self.each_triangle(|corners| words(&corners)),
            field(self.shader, 68),
            self.each_vertex(|texel| floats(&texel.map(|it| it as f32 / 7.0))),
            points
                .flat_map(|&it| [sixty_fourths(it), vec![0x40, 0]].concat())
                .collect(),
        ]
    }

    fn surface(&self, frame_counts: &[usize], blocks: &[Vec<u8>]) -> Vec<u8> {
        let counts = [frame_counts, &[1, self.count(), self.triangles.len()]].concat();
        let places = offsets(72 + 4 * (counts.len() + blocks.len() + 1), blocks);
        [
            vec![0; 4],
            field(self.surface, 68),
            words(&counts),
            words(&places),
            blocks.concat(),
        ]
        .concat()
    }

    fn whole(&self, magic: &[u8], rest: &[Vec<u8>]) -> Vec<u8> {
        let blocks = [&[vec![0; 56 * self.frames.len()]], rest].concat();
        let counts = words(&[self.frames.len(), self.tags.len(), 1, 0]);
        [
            field_of(magic),
            counts,
            words(&offsets(96 + 4 * blocks.len(), &blocks)),
            blocks.concat(),
        ]
        .concat()
    }

    /// Its tags are turned a quarter to the left, and have axes of length 2.
    pub fn md3(&self) -> Vec<u8> {
        let axes = floats(&[0.0, 2.0, 0.0, -2.0, 0.0, 0.0, 0.0, 0.0, 2.0]);
        let tag = |name: &String, at: Vec3| {
            [field(name, 64), floats(&at.to_array()), axes.clone()].concat()
        };
        let tags = self
            .frames
            .iter()
            .flat_map(|frame| self.tags.iter().flat_map(|name| tag(name, frame.1[0])));
        let surface = self.surface(
            &[self.frames.len()],
            &self.surface_blocks(self.frames.len()),
        );
        self.whole(b"IDP3\x0f", &[tags.collect(), surface])
    }

    /// The same, with each frame stored as moves from the first, which must be within six units.
    pub fn mdc(&self) -> Vec<u8> {
        let angles = [0_i16, 8175, 0].map(i16::to_le_bytes).concat();
        let tags = self.frames.iter().flat_map(|it| {
            [sixty_fourths(it.1[0]), angles.clone()]
                .concat()
                .repeat(self.tags.len())
        });
        let moves = self.frames[1..]
            .iter()
            .flat_map(|it| it.1.iter().zip(&self.frames[0].1));
        let moves = moves.flat_map(|(to, from)| {
            ((to - from) * 20.0 + 127.0)
                .extend(0.0)
                .to_array()
                .map(|it| it as u8)
        });
        let map = (-1..self.frames.len() as i16 - 1).flat_map(i16::to_le_bytes);
        let mut blocks = self.surface_blocks(1);
        blocks.extend([
            moves.collect(),
            vec![0; 2 * self.frames.len()],
            map.collect(),
        ]);
        let names = self.tags.iter().flat_map(|it| field(it, 64));
        self.whole(
            b"IDPC\x02",
            &[
                names.collect(),
                tags.collect(),
                self.surface(&[self.frames.len() - 1, 1], &blocks),
            ],
        )
    }
}

/// The magic, the version, the name and the flags of an MD3 or MDC.
fn field_of(magic: &[u8]) -> Vec<u8> {
    [magic, &vec![0; 76 - magic.len()]].concat()
}

/// A picture of 3 by 2 whose rows are `[1, 1, 1]` and `[1, 0, 200]`. Colour n is `[n, 0, 255]`.
pub fn pcx() -> Vec<u8> {
    let mut file = field("\n\x05\x01\x08\0\0\0\0\x02\0\x01", 128);
    file[65..67].copy_from_slice(&[1, 4]);
    file.extend([0xC5, 1, 0, 0xC1, 200, 0, 12]);
    file.extend((0..=255).flat_map(|it| [it, 0, 255]));
    file
}

pub fn pak(files: &[(&str, &[u8])]) -> Vec<u8> {
    let blocks = Vec::from_iter(files.iter().map(|it| it.1.to_vec()));
    let places = offsets(12, &blocks);
    let entries = files
        .iter()
        .zip(&places)
        .flat_map(|((name, bytes), &at)| [field(name, 56), words(&[at, bytes.len()])].concat());
    [
        b"PACK".to_vec(),
        words(&[places[files.len()], 64 * files.len()]),
        blocks.concat(),
        entries.collect(),
    ]
    .concat()
}

/// Every file is deflated.
pub fn pk3(files: &[(&str, &[u8])]) -> Vec<u8> {
    let (mut bodies, mut directory) = (Vec::new(), Vec::new());
    for (name, content) in files {
        let mut packer =
            flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(content).unwrap();
        let packed = packer.finish().unwrap();
        let sizes = words(&[
            0,
            rawzip::crc32(content) as usize,
            packed.len(),
            content.len(),
            name.len(),
        ]);
        let shared = [&[20, 0, 0, 0, 8, 0][..], &sizes].concat();
        directory.extend(
            [
                b"PK\x01\x02\x14\0",
                &shared[..],
                &[0; 10],
                &words(&[bodies.len()]),
                name.as_bytes(),
            ]
            .concat(),
        );
        bodies.extend([b"PK\x03\x04", &shared[..], name.as_bytes(), &packed].concat());
    }
    let end = words(&[0, files.len() * 0x1_0001, directory.len(), bodies.len()]);
    [&bodies[..], &directory, b"PK\x05\x06", &end, &[0; 2]].concat()
}

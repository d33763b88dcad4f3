//! Writes a small Source model with its companions, and VTF and VPK files.

use glam::Vec3;

pub const CHECKSUM: i32 = 77;

/// A file that grows at its end, and whose fields are set where they lie.
#[derive(Default)]
struct File(Vec<u8>);

impl File {
    fn add(&mut self, bytes: &[u8]) -> usize {
        self.0.extend_from_slice(bytes);
        self.0.len() - bytes.len()
    }

    fn set<T: bytemuck::Pod>(&mut self, at: usize, values: &[T]) {
        self.0[at..][..size_of_val(values)].copy_from_slice(bytemuck::cast_slice(values));
    }

    /// Adds bytes, and points a field of the record at `base` to them.
    fn point(&mut self, base: usize, field: usize, bytes: &[u8]) -> usize {
        let at = self.add(bytes);
        self.set(base + field, &[(at - base) as i32]);
        at
    }

    fn name(&mut self, base: usize, field: usize, name: &str) {
        self.point(base, field, format!("{name}\0").as_bytes());
    }

    /// Adds blank records, and gives the place of each.
    fn list(&mut self, base: usize, field: usize, count: usize, size: usize) -> Vec<usize> {
        self.set(base + field, &[count as i32]);
        let start = self.point(base, field + 4, &vec![0; count * size]);
        (0..count).map(|index| start + index * size).collect()
    }
}

#[derive(Clone, Copy, Default)]
pub enum Storage {
    /// Run-length coded tracks.
    #[default]
    Tracks,
    /// The same in sections of two frames, in the ANI file.
    Sections,
    ByFrame,
}

#[derive(Clone, Default)]
pub struct Sequence {
    pub name: String,
    pub flags: i32,
    /// For each column of its grid, how far forward the last bone is in each frame, at 10 a second.
    /// The columns are at -90, 0 and 10 of `aim_yaw`.
    pub cells: Vec<Vec<i16>>,
    /// Those of the first bones. The others have 1.
    pub weights: Vec<f32>,
    pub storage: Storage,
}

impl Sequence {
    pub fn new(name: &str, frames: &[i16]) -> Self {
        Self {
            name: name.into(),
            cells: vec![frames.to_vec()],
            ..Self::default()
        }
    }
}

/// A strip of triangles that faces forward and follows the last bone. Each bone hangs on the first.
#[derive(Clone)]
pub struct Studio {
    pub bones: Vec<String>,
    pub vertices: usize,
    pub sequences: Vec<Sequence>,
    pub includes: Vec<&'static str>,
}

impl Studio {
    /// A square of 80 units, with the skins `front` and `back`.
    pub fn sign() -> Self {
        let sway = Sequence {
            flags: 1,
            ..Sequence::new("sway", &[0, 4, 8, 4, 0])
        };
        Self {
            bones: vec!["post".into(), "board".into()],
            vertices: 4,
            sequences: vec![Sequence::new("idle", &[0]), sway],
            includes: Vec::new(),
        }
    }

    /// Each file under its path from the game's folder.
    pub fn files(&self, stem: &str) -> Vec<(String, Vec<u8>)> {
        let mut ani = File(b"IDAG\x31\0\0\0".to_vec());
        let files = [
            ("mdl", self.mdl(&mut ani)),
            ("vvd", self.vvd()),
            ("dx90.vtx", self.vtx()),
            ("ani", ani.0),
        ];
        files
            .map(|(extension, bytes)| (format!("models/{stem}.{extension}"), bytes))
            .to_vec()
    }

    fn mdl(&self, ani: &mut File) -> Vec<u8> {
        const IDENTITY: [f32; 12] = [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0];
        let (mut file, last) = (File(vec![0; 408]), self.bones.len() as i32 - 1);
        file.set(0, &[i32::from_le_bytes(*b"IDST"), 49, CHECKSUM]);
        for (index, (at, name)) in file
            .list(0, 156, self.bones.len(), 216)
            .into_iter()
            .zip(&self.bones)
            .enumerate()
        {
            file.name(at, 0, name);
            file.set(at + 4, &[if index == 0 { -1 } else { 0 }]);
            file.set(
                at + 56,
                &[1.0_f32, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.01, 0.01, 0.01],
            );
            file.set(at + 96, &IDENTITY);
        }
        let set = file.list(0, 172, 1, 12)[0];
        let hitbox = file.list(set, 4, 1, 68)[0];
        file.set(hitbox, &[last, 1]);
        file.set(hitbox + 20, &[1.0_f32; 3]);
        let attachment = file.list(0, 240, 1, 92)[0];
        file.name(attachment, 0, "hook");
        file.set(attachment + 8, &[last]);
        file.set(attachment + 12, &IDENTITY);
        for (at, name) in file.list(0, 204, 2, 64).into_iter().zip(["front", "back"]) {
            file.name(at, 0, name);
        }
        for (at, folder) in file
            .list(0, 212, 2, 4)
            .into_iter()
            .zip(["none/", "Models\\"])
        {
            file.name(0, at, folder);
        }
        file.set(220, &[1, 2]);
        file.point(0, 228, &[0, 0, 1, 0]);
        let part = file.list(0, 232, 1, 16)[0];
        file.name(part, 0, "body");
        file.set(part + 4, &[2]);
        let submodel = file.point(part, 12, &[0; 2 * 148]);
        file.list(submodel, 72, usize::from(self.vertices > 0), 116);
        let parameter = file.list(0, 300, 1, 20)[0];
        file.name(parameter, 0, "aim_yaw");
        file.set(parameter + 8, &[-180.0_f32, 180.0, 360.0]);
        for (at, path) in file
            .list(0, 336, self.includes.len(), 8)
            .into_iter()
            .zip(&self.includes)
        {
            file.name(at, 4, path);
        }
        file.name(0, 348, "models/elsewhere.ani");
        file.list(0, 352, 2, 8);
        self.add_sequences(&mut file, ani);
        file.0
    }

    fn add_sequences(&self, file: &mut File, ani: &mut File) {
        let mut animations = (0_i16..).zip(file.list(
            0,
            180,
            self.sequences.iter().map(|it| it.cells.len()).sum(),
            100,
        ));
        for (at, sequence) in file
            .list(0, 188, self.sequences.len(), 212)
            .into_iter()
            .zip(&self.sequences)
        {
            file.name(at, 4, &sequence.name);
            file.name(at, 8, "ACT_IDLE");
            file.set(at + 12, &[sequence.flags]);
            file.set(at + 68, &[sequence.cells.len() as i32, 1, 0, -1]);
            let weights = Vec::from_iter(
                (0..self.bones.len()).map(|it| sequence.weights.get(it).copied().unwrap_or(1.0)),
            );
            file.point(at, 156, bytemuck::cast_slice(&weights));
            file.point(at, 160, bytemuck::cast_slice(&[-90.0_f32, 0.0, 10.0, 0.0]));
            let event = file.list(at, 24, 1, 80)[0];
            file.set(event, &[0.5_f32.to_bits(), 0, 0x400, u32::from(b'x')]);
            file.name(event, 76, "AE_STEP");
            let mut grid = Vec::new();
            for (frames, (index, at)) in sequence.cells.iter().zip(&mut animations) {
                self.add_animation(file, ani, at, sequence, frames);
                grid.push(index);
            }
            file.point(at, 60, bytemuck::cast_slice(&grid));
        }
    }

    fn add_animation(
        &self,
        file: &mut File,
        ani: &mut File,
        at: usize,
        sequence: &Sequence,
        frames: &[i16],
    ) {
        let by_frame = if matches!(sequence.storage, Storage::ByFrame) {
            0x40
        } else {
            0
        };
        file.set(
            at + 8,
            &[
                10.0_f32.to_bits() as i32,
                sequence.flags & 4 | by_frame,
                frames.len() as i32,
            ],
        );
        let movement = file.list(at, 20, 1, 44)[0];
        file.set(movement + 32, &[f32::from(frames[frames.len() - 1])]);
        let tracks = |frames: &[i16]| {
            let runs = frames
                .chunks(255)
                .flat_map(|run| [&[run.len() as u8; 2][..], bytemuck::cast_slice(run)].concat());
            Vec::from_iter(
                [self.bones.len() as u8 - 1, 4, 0, 0, 6, 0, 0, 0, 0, 0]
                    .into_iter()
                    .chain(runs),
            )
        };
        match sequence.storage {
            Storage::Tracks => _ = file.point(at, 56, &tracks(frames)),
            Storage::Sections => {
                let sections = (0..=frames.len() / 2)
                    .map(|it| &frames[2 * it..])
                    .chain([&frames[frames.len() - 1..]]);
                let table = Vec::from_iter(sections.map(|it| [1, ani.add(&tracks(it)) as i32]));
                file.point(at, 80, bytemuck::cast_slice(&table));
                file.set(at + 84, &[2]);
            }
            Storage::ByFrame => {
                let data = file.point(at, 56, &vec![0; 24 + self.bones.len()]);
                file.set(data + 23 + self.bones.len(), &[0x10_u8]);
                file.set(data + 8, &[12]);
                file.point(
                    data,
                    4,
                    bytemuck::cast_slice(&Vec::from_iter(
                        frames.iter().map(|&it| Vec3::X * f32::from(it)),
                    )),
                );
            }
        }
    }

    /// Its vertices are stored in two runs, the later first.
    fn vvd(&self) -> Vec<u8> {
        let (mut file, half) = (File(vec![0; 64]), self.vertices as i32 / 2);
        file.set(0, &[i32::from_le_bytes(*b"IDSV"), 4, CHECKSUM, 1, 2 * half]);
        let runs = file.list(0, 48, 2, 12)[0];
        file.set(runs, &[0, half, half, 0, 0, half]);
        file.point(0, 56, &[]);
        for index in (half..2 * half).chain(0..half) {
            let (u, v) = ((index % 2) as f32, (index / 2) as f32);
            let at = file.add(bytemuck::cast_slice(&[
                1.0,
                0.0,
                0.0,
                0.0,
                0.0,
                80.0 * u - 40.0,
                40.0 - 80.0 * v,
                1.0,
                0.0,
                0.0,
                u,
                v,
            ]));
            file.set(at + 12, &[self.bones.len() as u8 - 1, 0, 0, 1]);
        }
        file.0
    }

    fn vtx(&self) -> Vec<u8> {
        let mut file = File(vec![0; 36]);
        file.set(0, &[7, 0, 0, 0, CHECKSUM, 1]);
        let mut at = file.list(0, 28, 1, 8)[0];
        for size in [8, 12, 9, 33] {
            at = file.list(at, 0, 1, size)[0];
        }
        file.list(at, 16, 1, 35);
        for (index, vertex) in (0_u16..).zip(file.list(at, 0, self.vertices, 9)) {
            file.set(vertex + 4, &[index]);
        }
        let triangles = Vec::from_iter(
            (2..self.vertices as u16).map(|last| [last - 2 + last % 2, last - 1 - last % 2, last]),
        );
        file.set(at + 8, &[3 * triangles.len() as i32]);
        file.point(at, 12, bytemuck::cast_slice(&triangles));
        file.0
    }
}

/// A texture of version 7.2, whose `data` runs from the smallest of its mip levels to the largest.
pub fn vtf([width, height]: [u16; 2], format: i32, levels: u8, flags: u32, data: &[u8]) -> Vec<u8> {
    let mut file = File(vec![0; 80]);
    file.set(
        0,
        &[
            u32::from_le_bytes(*b"VTF\0"),
            7,
            2,
            80,
            u32::from(width) | u32::from(height) << 16,
            flags,
            1,
        ],
    );
    file.set(52, &[format]);
    file.set(56, &[levels, 255, 255, 255, 255]);
    file.add(data);
    file.0
}

/// An index of version 2, and its archive 3. Each file has its first byte in the index.
pub fn vpk(files: &[(String, Vec<u8>)]) -> [Vec<u8>; 2] {
    let (mut index, mut data) = (File(vec![0; 28]), File::default());
    for (path, content) in files {
        let (folder, name) = path.rsplit_once('/').unwrap_or((" ", path));
        let (stem, extension) = name.rsplit_once('.').unwrap();
        index.add(format!("{extension}\0{folder}\0{stem}\0").as_bytes());
        let entry = index.add(&[255; 18]);
        index.set(
            entry + 4,
            &[
                3 << 16 | 1,
                data.add(&content[1..]) as u32,
                content.len() as u32 - 1,
            ],
        );
        index.add(&[content[0], 0, 0]);
    }
    let tree = index.add(&[0]) + 1 - 28;
    index.set(0, &[0x55AA_1234, 2, tree as u32]);
    [index.0, data.0]
}

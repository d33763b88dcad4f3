//! Files put together and taken apart by the format's offsets, with no help from the crate.

use bevy_mdl::format::{
    FormatError,
    kotor::{Game, Model, Platform, parse},
};
use bytemuck::Pod;

/// The bytes of an MDL and its MDX. Offsets are as the file stores them: from byte 12.
#[derive(Clone)]
pub struct Raw {
    pub mdl: Vec<u8>,
    pub mdx: Vec<u8>,
}

/// Where [`Raw::sample`] puts things. Some are odd, as in real files.
pub const ROOT: usize = 301;
pub const BONE: usize = 400;
pub const SKIN: usize = 600;
pub const MESH: usize = SKIN + 80;
pub const FACE: usize = 1201;
pub const ANIMATION: usize = 1500;
pub const ANIMATED_BONE: usize = 1800;
pub const RECORDS: usize = 1900;
pub const POOL: usize = 2000;

impl Raw {
    pub fn put<T: Pod>(&mut self, offset: usize, values: &[T]) -> &mut Self {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let end = 12 + offset + bytes.len();
        self.mdl.resize(self.mdl.len().max(end), 0);
        self.mdl[12 + offset..end].copy_from_slice(bytes);
        self
    }

    pub fn words(&mut self, offset: usize, words: &[usize]) -> &mut Self {
        self.put(
            offset,
            &Vec::from_iter(words.iter().map(|&word| word as u32)),
        )
    }

    /// Describes an array at `offset`, and puts its values at `at`.
    pub fn array<T: Pod>(&mut self, offset: usize, at: usize, values: &[T]) -> &mut Self {
        self.words(offset, &[at, values.len()]).put(at, values)
    }

    pub fn get<T: Pod>(&self, offset: usize) -> T {
        bytemuck::pod_read_unaligned(&self.mdl[12 + offset..][..size_of::<T>()])
    }

    /// The offset that is stored at an offset.
    pub fn follow(&self, offset: usize) -> usize {
        self.get::<u32>(offset) as usize
    }

    pub fn read(&self) -> Result<Model, FormatError> {
        parse(&self.mdl, Some(&self.mdx))
    }

    fn node(&mut self, at: usize, flags: u16, name_index: u16) -> &mut Self {
        self.put(at, &[flags, 40 + name_index, name_index])
            .put(at + 28, &[1f32])
    }

    pub fn k1() -> Self {
        Self::sample(Game::K1, Platform::Pc)
    }

    /// A root with the children `bone` and `cloak`, a skin of one triangle, and an animation.
    /// Name indices, part numbers and tree positions all differ.
    pub fn sample(game: Game, platform: Platform) -> Self {
        let signature = match (game, platform) {
            (Game::K1, Platform::Pc) => 4273776,
            (Game::K2, Platform::Pc) => 4285200,
            (Game::K1, Platform::Xbox) => 4254992,
            (Game::K2, Platform::Xbox) => 4285872,
        };
        let (mdl, mdx) = (Vec::new(), vec![0xEE; 5]);
        let mut raw = Self { mdl, mdx };
        raw.words(0, &[signature])
            .put(8, b"sample\0junk")
            .words(40, &[ROOT, 999]);
        raw.put(80, &[4u8, 2, 0, 1])
            .put(132, &[0.5f32])
            .put(136, b"S_Base")
            .words(168, &[BONE]);
        raw.array(184, 200, &[220u32, 225, 231, 237])
            .put(220, b"root\0spare\0cloak\0bone\0");

        raw.node(ROOT, 0x01, 0)
            .array(ROOT + 44, 385, &[BONE as u32, 0, SKIN as u32]);
        raw.node(BONE, 0x01, 3)
            .put(BONE + 16, &[1f32, 2.0, 3.0, 0.8, 0.0, 0.0, 0.6]);
        raw.node(SKIN, 0x61, 2);
        raw.skin(game, platform);
        raw.animation();
        raw
    }

    fn skin(&mut self, game: Game, platform: Platform) {
        self.words(MESH + 8, &[FACE, 1])
            .words(FACE + 16, &[7])
            .put(FACE + 26, &[2u16, 0, 1]);
        self.put(MESH + 88, b"cloth\0\xff\xff")
            .put(MESH + 120, b"null")
            .put(MESH + 236, &[f32::NAN; 4]);
        self.put(MESH + 304, &[3u16]).put(MESH + 311, &[1u8, 0, 1]);
        let mut end = MESH + 328;
        if game == Game::K2 {
            self.put(MESH + 314, &[1u16, 3, 2, 1]);
            end += 8;
        }
        self.words(end - 4, &[self.mdx.len()]);

        let positions = [[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
        let (normal, slots): (Vec<u8>, Vec<u8>) = match platform {
            Platform::Pc => {
                self.words(end, &[1240])
                    .put(1240, &positions)
                    .put(1300, &[1f32, 0.0, -1.0]);
                end += 4;
                (bytes([0f32, -1.0, 0.0]), bytes([1f32, 0.0, -1.0, -1.0]))
            }
            Platform::Xbox => {
                self.put(1300, &[1i16, 0, -1]);
                (bytes([0x401u32 << 11]), bytes([1i16, 0, -1, -1]))
            }
        };
        for position @ [u, v, _] in positions {
            let weights = bytes([0.5f32, 1.5, 0.0, 0.0]);
            let row = [
                bytes(position),
                normal.clone(),
                bytes([u, v]),
                weights,
                slots.clone(),
            ];
            self.mdx.extend(row.concat());
        }
        let uv = 12 + normal.len();
        self.words(MESH + 252, &[uv + 24 + slots.len(), 0x23])
            .put(MESH + 260, &[-1i32; 11]);
        self.words(MESH + 260, &[0, 12]).words(MESH + 272, &[uv]);

        self.words(end + 12, &[uv + 8, uv + 24, 1300, 3]);
        self.array(
            end + 28,
            1320,
            &[[1f32, 0.0, 0.0, 0.0], [0.8, 0.0, 0.0, -0.6], [0.0; 4]],
        );
        self.array(end + 40, 1380, &[[0f32; 3], [4.0, 5.0, 6.0], [0.0; 3]]);
    }

    /// `wave` moves the bone along a curve, and gives it a packed rotation and an unsuited colour.
    fn animation(&mut self) {
        self.array(88, 1490, &[ANIMATION as u32])
            .put(ANIMATION + 8, b"wave");
        self.words(ANIMATION + 40, &[1700])
            .put(ANIMATION + 80, &[2f32, 0.25])
            .put(ANIMATION + 88, b"root");
        self.words(ANIMATION + 120, &[1640, 1])
            .put(1640, &[1.5f32])
            .put(1644, b"hit");
        self.node(1700, 0, 0)
            .array(1700 + 44, 1790, &[ANIMATED_BONE as u32]);
        self.node(ANIMATED_BONE, 1, 3);
        let records = [
            [8u16, 0, 16, 2, 0, 2, 0x13, 0],
            [20, 0, 28, 1, 0, 20, 2, 0],
            [76, 0, 0xFFFF, 1, 0, 2, 3, 0],
        ];
        self.array(ANIMATED_BONE + 56, RECORDS, &records);
        let mut pool = [0f32; 21];
        // The second time, the first key's outgoing z, the second key's x, and the packed key.
        (pool[1], pool[10], pool[11]) = (2.0, 8.0, 4.0);
        pool[20] = f32::from_bits(2046 | 1023 << 11 | 511 << 22);
        self.array(ANIMATED_BONE + 68, POOL, &pool);
    }

    /// Gives the animated bone many records that all point at the same 30,000 keys.
    pub fn with_shared_keys(mut self, records: usize) -> Self {
        self.array(ANIMATED_BONE + 68, 3000, &vec![0f32; 120_000]);
        let record = [8u16, 0, 16, 30_000, 0, 30_000, 3, 0];
        self.array(ANIMATED_BONE + 56, 500_000, &vec![record; records]);
        self
    }
}

fn bytes<T: Pod, const N: usize>(values: [T; N]) -> Vec<u8> {
    bytemuck::cast_slice(&values).to_vec()
}

//! The colours of Quake's skins.

use super::IndexedSkin;
use crate::format::{FormatError, bytes::Bytes, picture::Picture};

/// Colours from this index on glow: light does not change them.
const FIRST_BRIGHT: u8 = 224;
const HOLE: u8 = 255;
/// The rows of 16 colours that a player's choices replace.
const SHIRT_ROW: u8 = 1;
const TROUSERS_ROW: u8 = 6;
const LAST_PLAYER_ROW: u8 = 13;
/// Rows from this one on run from light to dark.
const FIRST_BACKWARD_ROW: u8 = 8;

/// 256 colours as red, green and blue. The default is Quake's own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette(pub [[u8; 3]; 256]);

impl Default for Palette {
    fn default() -> Self {
        Self(STANDARD.map(|color| [16, 8, 0].map(|shift| (color >> shift) as u8)))
    }
}

/// The colours that a Quake player has chosen, each from 0 to 13. The default changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlayerColors {
    /// The number of the shirt's colour, as in the game's `color` command.
    pub shirt: u8,
    /// That of the trousers.
    pub trousers: u8,
}

impl Default for PlayerColors {
    fn default() -> Self {
        Self {
            shirt: SHIRT_ROW,
            trousers: TROUSERS_ROW,
        }
    }
}

impl Palette {
    /// Reads a `palette.lmp`.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        Bytes(bytes).read(0, "the palette").map(Self)
    }

    /// This palette with a player's shirt and trousers.
    pub fn recolored(&self, colors: PlayerColors) -> Self {
        let mut palette = self.clone();
        for (row, chosen) in [(SHIRT_ROW, colors.shirt), (TROUSERS_ROW, colors.trousers)] {
            let chosen = chosen.min(LAST_PLAYER_ROW);
            let shades = &mut palette.0.as_chunks_mut::<16>().0[usize::from(row)];
            *shades = self.0.as_chunks().0[usize::from(chosen)];
            if chosen >= FIRST_BACKWARD_ROW {
                shades.reverse();
            }
        }
        palette
    }

    /// Each picture of a skin as light falls on it, with black in place of the colours that glow.
    /// If it `has_holes`, those are clear.
    pub fn lit(&self, skin: &IndexedSkin, has_holes: bool) -> Result<Vec<Picture>, FormatError> {
        self.paint(skin, has_holes, |index| index < FIRST_BRIGHT)
    }

    /// Each picture of a skin with only the colours that glow, or none if it has no such colour.
    pub fn glowing(
        &self,
        skin: &IndexedSkin,
        has_holes: bool,
    ) -> Result<Vec<Picture>, FormatError> {
        let glows = |index| index >= FIRST_BRIGHT && !(has_holes && index == HOLE);
        match skin.pictures.iter().flatten().any(|&index| glows(index)) {
            true => self.paint(skin, has_holes, glows),
            false => Ok(Vec::new()),
        }
    }

    fn paint(
        &self,
        skin: &IndexedSkin,
        has_holes: bool,
        shows: impl Fn(u8) -> bool,
    ) -> Result<Vec<Picture>, FormatError> {
        let colors: [_; 256] = std::array::from_fn(|index| {
            let [red, green, blue] = if shows(index as u8) {
                self.0[index]
            } else {
                [0; 3]
            };
            [
                red,
                green,
                blue,
                if has_holes && index as u8 == HOLE {
                    0
                } else {
                    u8::MAX
                },
            ]
        });
        let paint = |indices: &Vec<u8>| {
            let pixels = Vec::from_iter(indices.iter().map(|&it| colors[usize::from(it)]));
            Picture::from_rgba8(skin.width, skin.height, pixels.into_flattened())
        };
        skin.pictures.iter().map(paint).collect()
    }
}

#[rustfmt::skip]
const STANDARD: [u32; 256] = [
    0x000000, 0x0f0f0f, 0x1f1f1f, 0x2f2f2f, 0x3f3f3f, 0x4b4b4b, 0x5b5b5b, 0x6b6b6b,
    0x7b7b7b, 0x8b8b8b, 0x9b9b9b, 0xababab, 0xbbbbbb, 0xcbcbcb, 0xdbdbdb, 0xebebeb,
    0x0f0b07, 0x170f0b, 0x1f170b, 0x271b0f, 0x2f2313, 0x372b17, 0x3f2f17, 0x4b371b,
    0x533b1b, 0x5b431f, 0x634b1f, 0x6b531f, 0x73571f, 0x7b5f23, 0x836723, 0x8f6f23,
    0x0b0b0f, 0x13131b, 0x1b1b27, 0x272733, 0x2f2f3f, 0x37374b, 0x3f3f57, 0x474767,
    0x4f4f73, 0x5b5b7f, 0x63638b, 0x6b6b97, 0x7373a3, 0x7b7baf, 0x8383bb, 0x8b8bcb,
    0x000000, 0x070700, 0x0b0b00, 0x131300, 0x1b1b00, 0x232300, 0x2b2b07, 0x2f2f07,
    0x373707, 0x3f3f07, 0x474707, 0x4b4b0b, 0x53530b, 0x5b5b0b, 0x63630b, 0x6b6b0f,
    0x070000, 0x0f0000, 0x170000, 0x1f0000, 0x270000, 0x2f0000, 0x370000, 0x3f0000,
    0x470000, 0x4f0000, 0x570000, 0x5f0000, 0x670000, 0x6f0000, 0x770000, 0x7f0000,
    0x131300, 0x1b1b00, 0x232300, 0x2f2b00, 0x372f00, 0x433700, 0x4b3b07, 0x574307,
    0x5f4707, 0x6b4b0b, 0x77530f, 0x835713, 0x8b5b13, 0x975f1b, 0xa3631f, 0xaf6723,
    0x231307, 0x2f170b, 0x3b1f0f, 0x4b2313, 0x572b17, 0x632f1f, 0x733723, 0x7f3b2b,
    0x8f4333, 0x9f4f33, 0xaf632f, 0xbf772f, 0xcf8f2b, 0xdfab27, 0xefcb1f, 0xfff31b,
    0x0b0700, 0x1b1300, 0x2b230f, 0x372b13, 0x47331b, 0x533723, 0x633f2b, 0x6f4733,
    0x7f533f, 0x8b5f47, 0x9b6b53, 0xa77b5f, 0xb7876b, 0xc3937b, 0xd3a38b, 0xe3b397,
    0xab8ba3, 0x9f7f97, 0x937387, 0x8b677b, 0x7f5b6f, 0x775363, 0x6b4b57, 0x5f3f4b,
    0x573743, 0x4b2f37, 0x43272f, 0x371f23, 0x2b171b, 0x231313, 0x170b0b, 0x0f0707,
    0xbb739f, 0xaf6b8f, 0xa35f83, 0x975777, 0x8b4f6b, 0x7f4b5f, 0x734353, 0x6b3b4b,
    0x5f333f, 0x532b37, 0x47232b, 0x3b1f23, 0x2f171b, 0x231313, 0x170b0b, 0x0f0707,
    0xdbc3bb, 0xcbb3a7, 0xbfa39b, 0xaf978b, 0xa3877b, 0x977b6f, 0x876f5f, 0x7b6353,
    0x6b5747, 0x5f4b3b, 0x533f33, 0x433327, 0x372b1f, 0x271f17, 0x1b130f, 0x0f0b07,
    0x6f837b, 0x677b6f, 0x5f7367, 0x576b5f, 0x4f6357, 0x475b4f, 0x3f5347, 0x374b3f,
    0x2f4337, 0x2b3b2f, 0x233327, 0x1f2b1f, 0x172317, 0x0f1b13, 0x0b130b, 0x070b07,
    0xfff31b, 0xefdf17, 0xdbcb13, 0xcbb70f, 0xbba70f, 0xab970b, 0x9b8307, 0x8b7307,
    0x7b6307, 0x6b5300, 0x5b4700, 0x4b3700, 0x3b2b00, 0x2b1f00, 0x1b0f00, 0x0b0700,
    0x0000ff, 0x0b0bef, 0x1313df, 0x1b1bcf, 0x2323bf, 0x2b2baf, 0x2f2f9f, 0x2f2f8f,
    0x2f2f7f, 0x2f2f6f, 0x2f2f5f, 0x2b2b4f, 0x23233f, 0x1b1b2f, 0x13131f, 0x0b0b0f,
    0x2b0000, 0x3b0000, 0x4b0700, 0x5f0700, 0x6f0f00, 0x7f1707, 0x931f07, 0xa3270b,
    0xb7330f, 0xc34b1b, 0xcf632b, 0xdb7f3b, 0xe3974f, 0xe7ab5f, 0xefbf77, 0xf7d38b,
    0xa77b3b, 0xb79b37, 0xc7c337, 0xe7e357, 0x7fbfff, 0xabe7ff, 0xd7ffff, 0x670000,
    0x8b0000, 0xb30000, 0xd70000, 0xff0000, 0xfff393, 0xfff7c7, 0xffffff, 0x9f5b53,
];

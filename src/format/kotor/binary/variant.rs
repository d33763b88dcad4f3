//! The four layouts of a compiled model.

use std::fmt;

use super::{ORIGIN, is_binary};
use crate::format::bytes::Bytes;

/// One of the two games.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Game {
    /// Knights of the Old Republic.
    #[default]
    K1,
    /// Knights of the Old Republic II: The Sith Lords.
    K2,
}

/// What a model was compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Platform {
    /// Desktop releases.
    Pc,
    /// The original Xbox, with packed normals.
    Xbox,
}

/// The layout of a compiled model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Variant {
    /// The game.
    pub game: Game,
    /// The platform.
    pub platform: Platform,
}

impl Variant {
    /// Tells the layout from the first 16 bytes of an MDL, or gives `None` for text.
    /// An unknown signature counts as KotOR 1 for the PC.
    pub fn of(mdl: &[u8]) -> Option<Self> {
        let signature: u32 = Bytes(mdl).read(ORIGIN, "the signature").ok()?;
        let (game, platform) = match signature {
            0x416310 => (Game::K2, Platform::Pc),
            0x40ED10 => (Game::K1, Platform::Xbox),
            0x4165B0 => (Game::K2, Platform::Xbox),
            _ => (Game::K1, Platform::Pc),
        };
        is_binary(mdl).then_some(Self { game, platform })
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let game = match self.game {
            Game::K1 => "KotOR 1",
            Game::K2 => "KotOR 2",
        };
        let platform = match self.platform {
            Platform::Pc => "PC",
            Platform::Xbox => "Xbox",
        };
        write!(f, "{game}, {platform}")
    }
}

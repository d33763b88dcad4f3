//! Each header starts with addresses of the game's own code. Tools tell the games apart by them.

use super::super::Game;

pub struct Functions {
    pub model: [u32; 2],
    pub animation: [u32; 2],
    /// Walkmeshes and blades use these too.
    pub mesh: [u32; 2],
    pub skin: [u32; 2],
    pub dangly: [u32; 2],
}

impl Functions {
    pub const fn of(game: Game) -> Self {
        match game {
            Game::K1 => Self {
                model: [4273776, 4216096],
                animation: [4273392, 4451552],
                mesh: [4216656, 4216672],
                skin: [4216592, 4216608],
                dangly: [4216640, 4216624],
            },
            Game::K2 => Self {
                model: [4285200, 4216320],
                animation: [4284816, 4522928],
                mesh: [4216880, 4216896],
                skin: [4216816, 4216832],
                dangly: [4216864, 4216848],
            },
        }
    }
}

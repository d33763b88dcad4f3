//! `.char`: the mesh, skin and animations that make up one character.

use super::tokens::{self, Tokens, expect};
use crate::format::{FormatError, text};

const KEYWORD: &str = "characterDef";

/// A `.char` file. Its paths count from the game root.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Character {
    /// The MDM.
    pub mesh: String,
    /// What follows the mesh's stem and `_` in the name of the `.skin`.
    pub skin: Option<String>,
    /// A folder of `models/players` in which some mods keep the skin.
    pub skin_group: Option<String>,
    /// What those mods put in place of the mesh's stem, below `skin_group`.
    pub skin_root: Option<String>,
    /// The `.anim`.
    pub animation_group: Option<String>,
    /// The `.script` that picks clips for the states of the game.
    pub animation_script: Option<String>,
    /// The MDM of the body once its uniform is taken.
    pub undressed_corpse_model: Option<String>,
    /// The `skin` of that MDM.
    pub undressed_corpse_skin: Option<String>,
    /// The head model that the HUD shows.
    pub hud_head: Option<String>,
    /// The `.skin` of that head.
    pub hud_head_skin: Option<String>,
    /// The animation file of that head.
    pub hud_head_animations: Option<String>,
}

impl Character {
    /// Reads a `.char` file. Keys that it does not know are skipped.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let text = text::decode_script(bytes)?;
        let mut tokens = Tokens::new(&text).peekable();
        expect(tokens.next().as_ref(), KEYWORD)?;
        expect(tokens.next().as_ref(), "{")?;
        let (mut character, mut mesh) = (Self::default(), None);
        while let Some(key) = tokens.next().filter(|token| !token.is("}")) {
            let field = match key.text.to_lowercase().as_str() {
                "mesh" => &mut mesh,
                "skin" => &mut character.skin,
                "skingroup" => &mut character.skin_group,
                "skinroot" => &mut character.skin_root,
                "animationgroup" => &mut character.animation_group,
                "animationscript" => &mut character.animation_script,
                "undressedcorpsemodel" => &mut character.undressed_corpse_model,
                "undressedcorpseskin" => &mut character.undressed_corpse_skin,
                "hudhead" => &mut character.hud_head,
                "hudheadskin" => &mut character.hud_head_skin,
                "hudheadanims" => &mut character.hud_head_animations,
                _ => {
                    tokens.next_if(|value| !value.is_punctuation() && value.shares_line_with(&key));
                    continue;
                }
            };
            // A bare word on a later line is the next key.
            let value = tokens.next_if(|value| {
                value.quoted || (!value.is_punctuation() && value.shares_line_with(&key))
            });
            *field = value
                .map(|value| value.text)
                .filter(|text| !text.is_empty());
        }
        character.mesh = mesh.ok_or_else(|| tokens::ended_before("a mesh and its path"))?;
        Ok(character)
    }
}

//! `.skin`: the texture of each surface, and the accessories to wear.

use super::{Warning, tokens::Tokens, warning::Warnings};
use crate::format::{Cause, FormatError, limits::Limit, text};

const ENTRIES: Limit = Limit::new("entries in a skin", 4_096);

/// A `.skin` file. Its paths count from the game root.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// The names of surfaces, each with its shader: the path of an image, whose extension is a hint.
    pub shaders: Vec<(String, String)>,
    /// The models to attach.
    pub accessories: Vec<Accessory>,
    /// The entries that were skipped.
    pub warnings: Vec<Warning>,
}

/// An MD3 or MDC model that a [`Skin`] puts on its body.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Accessory {
    /// The key in lower case, such as `md3_back`.
    pub slot: String,
    /// The path of the model.
    pub model: String,
}

/// Where the game puts an [`Accessory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mount {
    /// On this tag of the body.
    Body(&'static str),
    /// On this tag of the head model, which is itself on the body's `tag_head`.
    Head(&'static str),
}

impl Accessory {
    /// Where it goes, if the slot is one of the game's.
    pub fn mount(&self) -> Option<Mount> {
        Some(match self.slot.as_str() {
            "md3_back" => Mount::Body("tag_back"),
            "md3_belt" => Mount::Body("tag_ubelt"),
            "md3_beltl" => Mount::Body("tag_bleft"),
            "md3_beltr" => Mount::Body("tag_bright"),
            "md3_weapon" => Mount::Body("tag_weapon"),
            "md3_weapon2" => Mount::Body("tag_weapon2"),
            "md3_hat" | "md3_hat2" | "md3_hat3" | "md3_rank" => Mount::Head("tag_mouth"),
            _ => return None,
        })
    }
}

impl Skin {
    /// Reads a `.skin` file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let tokens: Vec<_> = Tokens::new(&text::decode_script(bytes)?).collect();
        let (mut skin, mut warnings) = (Self::default(), Warnings::default());
        let mut rest = tokens.as_slice();
        while let [key, after @ ..] = rest {
            rest = after;
            let name = key.text.to_lowercase();
            if key.is_punctuation() || name.contains("tag_") {
                continue;
            }
            if let [comma, after @ ..] = rest
                && comma.is(",")
            {
                rest = after;
            }
            let value = match rest {
                [next, comma, ..] if comma.is(",") && !next.shares_line_with(key) => None,
                next => next.first(),
            };
            let Some(value) = value else {
                let cause = Cause::Unexpected {
                    expected: "a key and a path",
                    found: key.text.clone(),
                };
                warnings.add(key.fault(cause), "the entry is skipped");
                continue;
            };
            rest = &rest[1..];
            ENTRIES
                .check(skin.shaders.len() + skin.accessories.len() + 1)
                .map_err(|cause| key.fault(cause))?;
            let path = value.text.clone();
            if name.contains("md3_") {
                let (slot, model) = (name, path);
                skin.accessories.push(Accessory { slot, model });
            } else {
                skin.shaders.push((name, path));
            }
        }
        skin.warnings = warnings.0;
        Ok(skin)
    }

    /// The shader of a surface, whose name may be in any case.
    pub fn shader(&self, surface: &str) -> Option<&str> {
        let surface = surface.to_lowercase();
        let (_, shader) = self.shaders.iter().find(|(name, _)| *name == surface)?;
        Some(shader)
    }
}

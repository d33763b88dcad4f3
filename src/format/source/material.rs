//! VMT files, which name a surface's textures and say how to draw them.

use std::collections::BTreeMap;

use glam::Vec3;

use crate::format::{Cause, FormatError, text};

/// What a VMT says for a PC that can do everything. Keys are in lower case.
///
/// ```
/// # use bevy_mdl::format::source::Material;
/// let material = Material::parse(br#"UnlitGeneric { "$BaseTexture" models\sign $nocull 1 }"#)?;
/// assert_eq!(material.text("$basetexture"), Some(r"models\sign"));
/// assert!(material.is_on("$nocull"));
/// # Ok::<(), bevy_mdl::format::FormatError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Material {
    /// In lower case, such as `vertexlitgeneric` or `patch`.
    pub shader: String,
    values: BTreeMap<String, String>,
    /// Those of a patch that count only where the key is there already.
    replacements: BTreeMap<String, String>,
}

/// What the pairs in a block mean.
#[derive(Clone, Copy, PartialEq)]
enum Block {
    Plain,
    /// They win over the plain ones.
    Better,
    Replace,
    Ignored,
}

impl Material {
    /// Reads a VMT. Braces that are missing at its end are no fault.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let text = text::decode_script(bytes)?;
        let mut words = words(&text).peekable();
        let (Some(shader), Some("{")) = (words.next(), words.next()) else {
            let found = text.trim().chars().take(40).collect();
            return Err(Cause::Unexpected {
                expected: "the name of a shader, and `{`",
                found,
            }
            .into());
        };
        let mut blocks = vec![Block::Plain];
        let [mut plain, mut better, mut replacements] = [const { Vec::new() }; 3];
        while let Some((&block, key)) = blocks.last().zip(words.next()) {
            if key == "}" {
                blocks.pop();
                continue;
            }
            let key = unquoted(key).to_lowercase();
            let value = if key == "{" {
                Some("{")
            } else {
                words.next_if(|it| *it != "}")
            };
            let condition = words.next_if(|it| it.starts_with("[$") || it.starts_with("[!"));
            let (before, name) = key.rsplit_once('?').unwrap_or(("", &key));
            let applies = block != Block::Ignored
                && holds(before)
                && condition.is_none_or(|it| holds(it.trim_matches(['[', ']'])));
            match value {
                Some("{") => blocks.push(match name {
                    "insert" if applies => Block::Plain,
                    "replace" if applies => Block::Replace,
                    _ if applies
                        && (name.starts_with(">=dx")
                            || name.starts_with("gpu>=")
                            || name.ends_with("_dx9")) =>
                    {
                        Block::Better
                    }
                    _ => Block::Ignored,
                }),
                Some(value) if applies => {
                    let values = match block {
                        Block::Replace => &mut replacements,
                        _ if block == Block::Better || !before.is_empty() => &mut better,
                        _ => &mut plain,
                    };
                    values.push((name.to_owned(), unquoted(value).to_owned()));
                }
                _ => {}
            }
        }
        // Of two values for one key, a map keeps the later.
        Ok(Self {
            shader: unquoted(shader).to_lowercase(),
            values: plain.into_iter().chain(better).collect(),
            replacements: replacements.into_iter().collect(),
        })
    }

    /// For a patch: the path, from the game's folder, of the material that it changes.
    pub fn include(&self) -> Option<&str> {
        self.text("include").filter(|_| self.shader == "patch")
    }

    /// This material as a patch changes it.
    #[must_use]
    pub fn patched(mut self, patch: Self) -> Self {
        self.values
            .extend(patch.values.into_iter().filter(|(key, _)| key != "include"));
        for (key, value) in patch.replacements {
            self.values.entry(key).and_modify(|it| *it = value);
        }
        self
    }

    /// The value of a key, unless it is empty.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.values
            .get(key)
            .map(|it| it.trim())
            .filter(|it| !it.is_empty())
    }

    /// The value as a finite number.
    pub fn number(&self, key: &str) -> Option<f32> {
        self.text(key)?
            .parse()
            .ok()
            .filter(|it: &f32| it.is_finite())
    }

    /// Whether a switch is there, and not 0.
    pub fn is_on(&self, key: &str) -> bool {
        self.number(key).is_some_and(|it| it != 0.0)
    }

    /// The value as red, green and blue, where 1 is full.
    pub fn color(&self, key: &str) -> Option<Vec3> {
        let text = self.text(key)?;
        let numbers = text
            .trim_matches(['[', ']', '{', '}'])
            .split_whitespace()
            .take(3)
            .map(|it| it.parse().ok());
        let color = match numbers.collect::<Option<Vec<f32>>>()?[..] {
            [grey] => Vec3::splat(grey),
            [red, green, blue] => Vec3::new(red, green, blue),
            _ => return None,
        };
        Some(if text.starts_with('{') {
            color / 255.0
        } else {
            color
        })
        .filter(|it| it.is_finite())
    }
}

/// Whether a condition on the hardware holds.
fn holds(condition: &str) -> bool {
    let condition = condition.to_lowercase();
    let (is_negated, name) = condition
        .strip_prefix('!')
        .map_or((false, &*condition), |it| (true, it));
    let is_other = [
        "<", "360", "ps3", "console", "lowfill", "ldr", "osx", "linux", "posix",
    ]
    .iter()
    .any(|it| name.contains(it));
    is_other == is_negated
}

fn unquoted(word: &str) -> &str {
    word.trim_matches('"')
}

/// Braces, words, and quotations with their quotes. A backslash is an ordinary character.
fn words(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        while rest.starts_with("//") {
            rest = rest[rest.find('\n')?..].trim_start();
        }
        let end = match rest.chars().next()? {
            '{' | '}' => Some(1),
            '"' => rest[1..].find(['"', '\n']).map(|at| at + 2),
            _ => rest.find(|it: char| it.is_whitespace() || matches!(it, '"' | '{' | '}')),
        };
        let word;
        (word, rest) = rest.split_at(end.unwrap_or(rest.len()));
        Some(word)
    })
}

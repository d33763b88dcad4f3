//! Faults that leave a model usable.

use std::fmt;

use thiserror::Error;

/// Something that was missing or faulty in a model that still loaded. Each is logged once.
#[derive(Clone, Debug, Error, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MdlWarning {
    /// A file that the model names was not found.
    #[error("the {role} {name:?} was not found")]
    #[non_exhaustive]
    Missing {
        /// What the file is for.
        role: FileRole,
        /// Its name in the model.
        name: String,
    },
    /// A file that the model names could not be read.
    #[error("the {role} {name:?} is broken: {cause}")]
    #[non_exhaustive]
    Broken {
        /// What the file is for.
        role: FileRole,
        /// Its name in the model.
        name: String,
        /// What is wrong with it, and where.
        cause: String,
    },
    /// A chain of files leads back to one of them, or is too long, and was cut.
    #[error("the {role} {name:?} is ignored: its chain of files never ends")]
    #[non_exhaustive]
    EndlessChain {
        /// What the file is for.
        role: FileRole,
        /// The name at which the chain was cut.
        name: String,
    },
    /// Part of the model's own data was skipped or corrected.
    #[error("{0}")]
    Repaired(String),
}

/// The part that another file plays for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileRole {
    /// A picture, or a file that holds or lists pictures.
    Texture,
    /// A model that lends its animations.
    Supermodel,
    /// A file that holds some of the animations.
    Animations,
    /// A model that is placed at a node, emitted as a particle, or a room of an area.
    Model,
    /// The file that says which rooms of an area see each other.
    Visibility,
    /// One of a game's tables, such as `appearance.2da`.
    Table,
    /// The description of a creature, an item, a door or the like.
    Template,
    /// The floor of a room, or the footprint of a door or placeable.
    Walkmesh,
    /// A file with an area's rooms, its objects or its settings.
    Area,
}

impl fmt::Display for FileRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FileRole {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Texture => "texture",
            Self::Supermodel => "supermodel",
            Self::Animations => "animation file",
            Self::Model => "model",
            Self::Visibility => "visibility file",
            Self::Table => "table",
            Self::Template => "template",
            Self::Walkmesh => "walkmesh",
            Self::Area => "area file",
        }
    }
}

impl MdlWarning {
    /// The same warning in the spelling that does not depend on how a file wrote the name.
    pub(crate) fn normalised(&self) -> Self {
        match self {
            Self::Missing { role, name } => Self::Missing {
                role: *role,
                name: name.to_ascii_lowercase(),
            },
            other => other.clone(),
        }
    }
}

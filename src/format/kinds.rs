//! The table of formats: what each is called, and how its files are known and found.

use std::fmt;

use super::wolfet::TOP_FOLDERS;

/// A kind of file that this crate reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A compiled KotOR 1 or 2 model, whose vertices are in an MDX beside it.
    KotorBinary,
    /// A KotOR model as text.
    KotorText,
    /// The layout of a KotOR area (`.lyt`), which places other models.
    KotorLayout,
    /// A GoldSrc model of version 10, or one of its texture or sequence companions.
    GoldSrc,
    /// An Enemy Territory mesh (`.mdm`).
    WolfEtMesh,
    /// An Enemy Territory skeleton with its frames (`.mdx`).
    WolfEtSkeleton,
    /// An Enemy Territory character (`.char`).
    WolfEtCharacter,
    /// An Enemy Territory animation group (`.anim`).
    WolfEtAnimationGroup,
    /// A KotOR creature, door, placeable or item (`.utc`, `.utd`, `.utp`, `.uti`).
    KotorTemplate,
    /// A KotOR module (`.mod` or `.rim`): an area with all that stands in it.
    KotorModule,
}

/// One row of [`KINDS`].
#[cfg_attr(
    not(all(feature = "bevy", feature = "cli")),
    allow(dead_code, reason = "the loader and the tool each use a part")
)]
pub(crate) struct Kind {
    pub format: Format,
    pub name: &'static str,
    pub signature: Signature,
    /// In lower case, without the dot.
    pub extensions: &'static [&'static str],
    /// The extensions of the other files that belong to such a model, pictures aside.
    pub companions: &'static [&'static str],
    /// The folders at the top of its game's tree, from which the paths in its files count.
    /// Without any, its companions lie beside it.
    pub top_folders: &'static [&'static str],
}

/// What gives a file of a format away.
pub(crate) enum Signature {
    /// It starts with one of these.
    Magic(&'static [&'static [u8]]),
    /// It is text, and a line starts with one of these words, in any case.
    Keywords(&'static [&'static str]),
}

pub(crate) const KINDS: &[Kind] = &[
    Kind {
        format: Format::KotorBinary,
        name: "KotOR binary model",
        signature: Signature::Magic(&[&[0; 4]]),
        extensions: &["mdl"],
        companions: &["mdx", "txi", "wok", "pwk", "dwk"],
        top_folders: &[],
    },
    Kind {
        format: Format::KotorText,
        name: "KotOR text model",
        signature: Signature::Keywords(&[
            "newmodel",
            "setsupermodel",
            "beginmodelgeom",
            "newanim",
            "endnode",
        ]),
        extensions: &["mdl", "mdl.ascii"],
        companions: &["txi", "wok.ascii", "pwk.ascii", "dwk.ascii"],
        top_folders: &[],
    },
    Kind {
        format: Format::KotorLayout,
        name: "KotOR layout",
        signature: Signature::Keywords(&["beginlayout", "roomcount"]),
        extensions: &["lyt"],
        companions: &["vis"],
        top_folders: &[],
    },
    Kind {
        format: Format::KotorTemplate,
        name: "KotOR template",
        signature: Signature::Magic(&[b"UTC V3", b"UTD V3", b"UTP V3", b"UTI V3"]),
        extensions: &["utc", "utd", "utp", "uti"],
        companions: &["2da"],
        top_folders: &[],
    },
    Kind {
        format: Format::KotorModule,
        name: "KotOR module",
        signature: Signature::Magic(&[b"MOD V1", b"RIM V1"]),
        extensions: &["mod", "rim"],
        companions: &["are", "git", "ifo", "utt", "utw"],
        top_folders: &[],
    },
    Kind {
        format: Format::GoldSrc,
        name: "GoldSrc model",
        signature: Signature::Magic(&[b"IDST", b"IDSQ"]),
        extensions: &["mdl"],
        companions: &[],
        top_folders: &[],
    },
    Kind {
        format: Format::WolfEtMesh,
        name: "Enemy Territory mesh",
        signature: Signature::Magic(&[b"MDMW"]),
        extensions: &["mdm"],
        companions: &["skin"],
        top_folders: &TOP_FOLDERS,
    },
    Kind {
        format: Format::WolfEtSkeleton,
        name: "Enemy Territory skeleton",
        signature: Signature::Magic(&[b"MDXW"]),
        extensions: &["mdx"],
        companions: &["aninc"],
        top_folders: &TOP_FOLDERS,
    },
    Kind {
        format: Format::WolfEtCharacter,
        name: "Enemy Territory character",
        signature: Signature::Keywords(&["characterdef"]),
        extensions: &["char"],
        companions: &["skin"],
        top_folders: &TOP_FOLDERS,
    },
    Kind {
        format: Format::WolfEtAnimationGroup,
        name: "Enemy Territory animation group",
        signature: Signature::Keywords(&["animgroup"]),
        extensions: &["anim"],
        companions: &["mdx", "aninc"],
        top_folders: &TOP_FOLDERS,
    },
];

impl Format {
    pub(crate) fn kind(self) -> &'static Kind {
        let mut kinds = KINDS.iter();
        (kinds.find(|kind| kind.format == self)).expect("every format has a row")
    }

    /// The format whose magic these bytes start with.
    pub(super) fn by_magic(bytes: &[u8]) -> Option<Self> {
        let matches = |kind: &&Kind| match kind.signature {
            Signature::Magic(magics) => magics.iter().any(|magic| bytes.starts_with(magic)),
            Signature::Keywords(_) => false,
        };
        KINDS.iter().find(matches).map(|kind| kind.format)
    }

    /// The text format that has this keyword, which is in lower case.
    pub(super) fn by_keyword(keyword: &str) -> Option<Self> {
        let matches = |kind: &&Kind| match kind.signature {
            Signature::Keywords(keywords) => keywords.contains(&keyword),
            Signature::Magic(_) => false,
        };
        KINDS.iter().find(matches).map(|kind| kind.format)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind().name)
    }
}

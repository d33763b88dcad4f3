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
    /// A Quake model (`.mdl`).
    Quake,
    /// A Quake 2 model (`.md2`).
    Md2,
    /// A Quake 3 or Enemy Territory model (`.md3`).
    Md3,
    /// A compressed Wolfenstein model (`.mdc`).
    Mdc,
    /// The `animation.cfg` of a Quake 3 player, which stands for the three models beside it.
    Quake3Player,
    /// A Source engine model of version 44 to 49.
    Source,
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
#[cfg_attr(not(any(feature = "bevy", feature = "gltf")), allow(dead_code))]
pub(crate) enum Signature {
    /// It starts with one of these.
    Magic(&'static [&'static [u8]]),
    /// It is text, and a line starts with one of these words, in any case.
    Keywords(&'static [&'static str]),
    /// Only its name, in any case.
    Name(&'static str),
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
    // It comes before GoldSrc, whose magic is the first part of its own.
    Kind {
        format: Format::Source,
        name: "Source model",
        signature: Signature::Magic(&[
            b"IDST\x2c\0\0\0",
            b"IDST\x2d\0\0\0",
            b"IDST\x2e\0\0\0",
            b"IDST\x2f\0\0\0",
            b"IDST\x30\0\0\0",
            b"IDST\x31\0\0\0",
        ]),
        extensions: &["mdl"],
        companions: &["vvd", "vtx", "ani", "vmt", "phy"],
        top_folders: &["models"],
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
    Kind {
        format: Format::Quake,
        name: "Quake model",
        signature: Signature::Magic(&[b"IDPO"]),
        extensions: &["mdl"],
        companions: &["lmp"],
        top_folders: &["progs"],
    },
    Kind {
        format: Format::Md2,
        name: "Quake 2 model",
        signature: Signature::Magic(&[b"IDP2"]),
        extensions: &["md2"],
        companions: &["pcx"],
        top_folders: &["models", "players"],
    },
    Kind {
        format: Format::Md3,
        name: "MD3 model",
        signature: Signature::Magic(&[b"IDP3"]),
        extensions: &["md3"],
        companions: &["skin", "shader"],
        top_folders: &TOP_FOLDERS,
    },
    Kind {
        format: Format::Mdc,
        name: "MDC model",
        signature: Signature::Magic(&[b"IDPC"]),
        extensions: &["mdc"],
        companions: &["skin", "shader"],
        top_folders: &TOP_FOLDERS,
    },
    Kind {
        format: Format::Quake3Player,
        name: "Quake 3 player",
        signature: Signature::Name("animation.cfg"),
        extensions: &[],
        companions: &["skin", "shader"],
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
            _ => false,
        };
        KINDS.iter().find(matches).map(|kind| kind.format)
    }

    /// The format that only the name of the file at `path` gives away.
    #[cfg(any(feature = "bevy", feature = "gltf"))]
    pub(crate) fn by_name(path: &str) -> Option<Self> {
        let file = path.rsplit(['/', '\\']).next()?;
        let matches = |kind: &&Kind| matches!(kind.signature, Signature::Name(name) if name.eq_ignore_ascii_case(file));
        KINDS.iter().find(matches).map(|kind| kind.format)
    }

    /// The text format that has this keyword, which is in lower case.
    pub(super) fn by_keyword(keyword: &str) -> Option<Self> {
        let matches = |kind: &&Kind| match kind.signature {
            Signature::Keywords(keywords) => keywords.contains(&keyword),
            _ => false,
        };
        KINDS.iter().find(matches).map(|kind| kind.format)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind().name)
    }
}

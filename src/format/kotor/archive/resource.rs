//! How archives name what they hold.

use std::fmt;

use crate::format::bytes;

/// A name and a type. It is displayed as a file name, such as `c_hutt.mdl`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ResourceId {
    /// In lower case, since the games ignore case.
    pub name: String,
    /// What stands for a file's extension.
    pub kind: ResourceType,
}

impl ResourceId {
    pub(super) fn new(name: &[u8; 16], kind: u16) -> Self {
        Self {
            name: bytes::name(name).to_lowercase(),
            kind: ResourceType(kind),
        }
    }
}

/// A type with no known extension gets its number in place of one.
impl fmt::Display for ResourceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind.extension() {
            Some(extension) => write!(f, "{}.{extension}", self.name),
            None => write!(f, "{}.{}", self.name, self.kind.0),
        }
    }
}

/// The number that an archive stores in place of an extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ResourceType(pub u16);

impl ResourceType {
    /// The extension of such a resource as a loose file, without the dot.
    pub fn extension(self) -> Option<&'static str> {
        Some(match self.0 {
            3 => "tga",
            4 => "wav",
            2002 => "mdl",
            2009 => "nss",
            2010 => "ncs",
            2012 => "are",
            2014 => "ifo",
            2016 => "wok",
            2017 => "2da",
            2022 => "txi",
            2023 => "git",
            2025 => "uti",
            2027 => "utc",
            2029 => "dlg",
            2032 => "utt",
            2033 => "dds",
            2035 => "uts",
            2040 => "ute",
            2042 => "utd",
            2044 => "utp",
            2047 => "gui",
            2051 => "utm",
            2052 => "dwk",
            2053 => "pwk",
            2058 => "utw",
            2060 => "ssf",
            3000 => "lyt",
            3001 => "vis",
            3003 => "pth",
            3004 => "lip",
            3007 => "tpc",
            3008 => "mdx",
            _ => return None,
        })
    }
}

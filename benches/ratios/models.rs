//! The files that are measured: the corpus named by `BEVY_MDL_CORPUS`, or else the bundled assets.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy_mdl::format::{self, Format, kotor};

pub struct Models {
    /// By path below the folder. Pictures are left out.
    pub files: BTreeMap<String, Arc<Vec<u8>>>,
    /// A KotOR character that inherits its animations.
    pub character: &'static str,
    /// The animation that crowds play.
    pub gait: &'static str,
    /// The one that they fade out of.
    pub earlier_gait: &'static str,
    /// `None` for the bundled assets.
    pub corpus: Option<PathBuf>,
}

impl Models {
    pub fn find() -> Self {
        let corpus = std::env::var_os("BEVY_MDL_CORPUS").map(PathBuf::from);
        let (folder, character, gait, earlier_gait) = match corpus.clone() {
            Some(corpus) => (corpus, "kotor/characters/PMBIM.mdl", "run", "walk"),
            None => (bundled_assets(), "showcase/hero.mdl", "walk", "idle"),
        };
        let mut files = BTreeMap::new();
        read_folder(&folder, "", &mut files);
        assert!(
            files.contains_key(character),
            "{} has no {character}",
            folder.display()
        );
        Self {
            files,
            character,
            gait,
            earlier_gait,
            corpus,
        }
    }

    pub fn of_format(&self, wanted: Format) -> impl Iterator<Item = &str> {
        let is_model = |path: &str| {
            [".mdl", ".mdm", ".md2", ".md3"]
                .iter()
                .any(|suffix| path.to_lowercase().ends_with(suffix))
        };
        let files = self
            .files
            .iter()
            .filter(move |(path, bytes)| is_model(path) && format::identify(bytes) == Ok(wanted));
        files.map(|(path, _)| path.as_str())
    }

    /// The file of this name, in any case, beside `path`.
    pub fn beside(&self, path: &str, name: &str) -> Option<&str> {
        let wanted = format::files::join(format::files::split(path).0, name)?;
        self.files
            .keys()
            .map(String::as_str)
            .find(|path| path.eq_ignore_ascii_case(&wanted))
    }

    /// The MDL and the MDX of a KotOR binary.
    pub fn pair(&self, path: &str) -> (&[u8], Option<&[u8]>) {
        let name = format::files::split(path).1;
        let mdx = self.beside(path, &format!("{}x", &name[..name.len() - 1]));
        (&self.files[path], mdx.map(|mdx| self.files[mdx].as_slice()))
    }

    pub fn parse(&self, path: &str) -> kotor::Model {
        let (mdl, mdx) = self.pair(path);
        kotor::parse(mdl, mdx).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    pub fn supermodel(&self, path: &str) -> Option<&str> {
        self.beside(
            path,
            &format!("{}.mdl", kotor::supermodel(&self.files[path])?),
        )
    }
}

pub fn bundled_assets() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("assets")
}

fn read_folder(folder: &Path, prefix: &str, files: &mut BTreeMap<String, Arc<Vec<u8>>>) {
    let entries = folder
        .read_dir()
        .unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    for entry in entries.map(Result::unwrap) {
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            read_folder(&entry.path(), &format!("{path}/"), files);
        } else if ![".tga", ".tpc", ".jpg"]
            .iter()
            .any(|suffix| path.ends_with(suffix))
        {
            files.insert(path, Arc::new(std::fs::read(entry.path()).unwrap()));
        }
    }
}

//! From a path or a name on the command line to a file and the files round it.

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy_mdl::{
    format::{
        Cause, Format, FormatError,
        files::{Files, Listing},
        identify, limits, wolfet,
    },
    install::GameInstall,
};
use futures_lite::future::block_on;

use crate::{
    Failure,
    disk::{self, Disk, Listings},
    related::SupermodelNames,
};

/// Where models come from, and what has been learnt there.
pub struct Sources {
    pub install: Option<GameInstall>,
    pub supermodel_names: SupermodelNames,
    listings: Listings,
}

/// A file that the user asks for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Loose(PathBuf),
    /// The name of a resource of the install.
    Installed(String),
}

/// A file that has been read and identified.
pub struct Input<'a> {
    pub format: Format,
    pub bytes: Vec<u8>,
    /// Its path in `files`.
    pub path: String,
    pub files: Surroundings<'a>,
}

/// The files that a model can draw on: loose ones first, and then the install's.
pub struct Surroundings<'a> {
    pub disk: Option<Disk<'a>>,
    pub sources: &'a Sources,
}

impl Sources {
    pub fn new(install: Option<GameInstall>) -> Self {
        Self {
            install,
            supermodel_names: SupermodelNames::default(),
            listings: Listings::default(),
        }
    }

    /// A path if there is such a file, or else a name in the install, where `.mdl` may be left out.
    pub fn target(&self, argument: &Path) -> Target {
        let is_bare = argument.parent() == Some(Path::new("")) && !argument.exists();
        match (&self.install, argument.to_str()) {
            (Some(_), Some(name)) if is_bare && name.contains('.') => {
                Target::Installed(name.into())
            }
            (Some(_), Some(name)) if is_bare => Target::Installed(format!("{name}.mdl")),
            _ => Target::Loose(argument.into()),
        }
    }

    pub fn read(&self, target: &Target) -> Result<Vec<u8>, Failure> {
        match target {
            Target::Loose(file) => {
                let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
                limits::FILE_BYTES.check(length)?;
                Ok(disk::read_bounded(file)?)
            }
            Target::Installed(name) => {
                let install = self.install.as_ref();
                let read = install.and_then(|install| install.read_file(name));
                Ok(read.ok_or("there is no such file here or in the install")??)
            }
        }
    }

    pub fn open(&self, target: &Target) -> Result<Input<'_>, Failure> {
        let bytes = self.read(target)?;
        match target {
            Target::Loose(path) => self.open_loose(path, bytes),
            Target::Installed(name) => {
                let (path, files) = (name.to_lowercase(), self.surroundings(None));
                let format = block_on(identify_among(&files, &path, &bytes))?;
                Ok(Input {
                    format,
                    bytes,
                    path,
                    files,
                })
            }
        }
    }

    /// The files of a folder on disk, if one is given, and those of the install.
    pub fn surroundings(&self, root: Option<&Path>) -> Surroundings<'_> {
        let disk = root.map(|root| Disk {
            root: root.into(),
            listings: &self.listings,
        });
        Surroundings {
            disk,
            sources: self,
        }
    }

    fn open_loose(&self, file: &Path, bytes: Vec<u8>) -> Result<Input<'_>, Failure> {
        let folder = folder_of(file).canonicalize()?;
        let name = file.file_name().unwrap_or_default();
        let beside = self.surroundings(Some(&folder));
        let format = block_on(identify_among(&beside, &name.to_string_lossy(), &bytes))?;

        let root = match format {
            Format::KotorBinary | Format::KotorText | Format::KotorLayout | Format::GoldSrc => {
                &folder
            }
            _ => self.games_folder(&folder),
        };
        let below_root = folder.strip_prefix(root)?.join(name);
        let names = Vec::from_iter(below_root.iter().map(|name| name.to_string_lossy()));
        let (path, files) = (names.join("/"), self.surroundings(Some(root)));
        Ok(Input {
            format,
            bytes,
            path,
            files,
        })
    }

    /// The folder that holds the Enemy Territory game or mod that `folder` belongs to. A mod takes
    /// what it lacks from the `etmain` beside it.
    fn games_folder<'a>(&self, folder: &'a Path) -> &'a Path {
        let is_top = |name: &str| {
            wolfet::TOP_FOLDERS
                .iter()
                .any(|top| top.eq_ignore_ascii_case(name))
        };
        let is_named_top = |above: &&Path| {
            above
                .file_name()
                .and_then(|name| name.to_str())
                .is_some_and(is_top)
        };
        let holds_top = |above: &&Path| {
            self.listings
                .of(above)
                .is_some_and(|listing| listing.names().any(is_top))
        };
        let game = match folder.ancestors().filter(is_named_top).last() {
            Some(top) => top.parent(),
            None => folder.ancestors().find(holds_top),
        };
        game.map_or(folder, |game| game.parent().unwrap_or(game))
    }
}

/// The folder that a path names, which for a bare name is the current one.
pub fn folder_of(file: &Path) -> &Path {
    let named = file.parent().filter(|folder| *folder != Path::new(""));
    named.unwrap_or(Path::new("."))
}

/// Like [`identify`], but knows a KotOR MDX, which has no header, by its name.
async fn identify_among(
    files: &Surroundings<'_>,
    name: &str,
    bytes: &[u8],
) -> Result<Format, FormatError> {
    let identified = identify(bytes);
    let extension = name.rsplit_once('.');
    let Some((stem, _)) = extension.filter(|(_, extension)| extension.eq_ignore_ascii_case("mdx"))
    else {
        return identified;
    };
    let wanted = format!("{stem}.mdl");
    let owner = files.find(&wanted).await;
    let is_vertices = match identified.as_ref().map_err(FormatError::cause) {
        Ok(Format::WolfEtSkeleton) => false,
        Err(cause) if cause.is_harmless_among_models() => false,
        // Vertices can look like anything, but Warcraft III keeps its own MDL and MDX in pairs.
        Err(Cause::Foreign { .. }) => {
            bytes.is_empty() || (owner.is_some() && !bytes.starts_with(b"MDLX"))
        }
        _ => true,
    };
    if !is_vertices {
        return identified;
    }
    let (what, load) = ("the vertex data of a KotOR model", owner.unwrap_or(wanted));
    Err(Cause::Companion { what, load }.into())
}

impl Target {
    /// The same file in the one spelling that [`Surroundings::target`] gives too.
    pub fn canonical(&self) -> Self {
        match self {
            Self::Loose(file) => match (folder_of(file).canonicalize(), file.file_name()) {
                (Ok(folder), Some(name)) => Self::Loose(folder.join(name)),
                _ => self.clone(),
            },
            Self::Installed(name) => Self::Installed(name.to_lowercase()),
        }
    }

    /// A failure with the name of this file before it.
    pub fn blame(&self, failure: impl fmt::Display) -> Failure {
        format!("{self}: {failure}").into()
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Loose(path) => path.display().fmt(f),
            Self::Installed(name) => name.fmt(f),
        }
    }
}

impl Surroundings<'_> {
    /// The file at a path that was found here.
    pub async fn target(&self, path: &str) -> Target {
        match &self.disk {
            Some(disk) if disk.exists(path).await => Target::Loose(disk.locate(path)),
            _ => Target::Installed(path.into()),
        }
    }

    pub async fn find_loose(&self, path: &str) -> Option<String> {
        self.disk.as_ref()?.find(path).await
    }

    pub fn find_installed(&self, path: &str) -> Option<String> {
        let install = self.sources.install.as_ref()?;
        install.origin(path).map(|_| path.to_lowercase())
    }
}

impl Files for Surroundings<'_> {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        match &self.disk {
            Some(disk) if disk.exists(path).await => disk.read(path).await,
            _ => self.sources.install.as_ref()?.read(path).await,
        }
    }

    async fn exists(&self, path: &str) -> bool {
        self.find(path).await.is_some_and(|found| found == path)
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        match &self.disk {
            Some(disk) => disk.list(folder).await,
            None => self.sources.install.as_ref()?.list(folder).await,
        }
    }

    /// A loose file wins, even if only the install's matches in case.
    async fn find(&self, path: &str) -> Option<String> {
        let loose = self.find_loose(path).await;
        loose.or_else(|| self.find_installed(path))
    }
}

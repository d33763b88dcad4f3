//! From a path or a name on the command line to a file and the files round it.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use futures_lite::future::block_on;

use super::{
    Failure,
    memo::Memo,
    package::{Package, PackageKind},
    surroundings::Surroundings,
    target::{Target, folder_of},
};
use crate::{
    format::{Cause, Format, FormatError, files::Files, identify_named},
    vfs::{Folder, install::GameInstall},
};

/// The folder of an install that holds its modules.
const MODULES: &str = "modules";
/// The archive with a KotOR 2 module's dialogue.
const DIALOGUE: &str = "_dlg.erf";

/// Where models come from.
pub struct Inputs {
    pub install: Option<GameInstall>,
    /// The other kind of install, whose files lie in folders.
    pub game: Option<Arc<Package>>,
    /// Every folder on disk is made from this one, so that each is listed once.
    disk: Folder,
    packages: Memo<PathBuf, Result<Arc<Package>, String>>,
    /// The game round each PAK or PK3.
    games: Memo<PathBuf, Option<Arc<Package>>>,
}

/// A file that has been read and identified.
pub struct Input<'a> {
    pub format: Format,
    pub bytes: Vec<u8>,
    /// Its path in `files`.
    pub path: String,
    pub files: Surroundings<'a>,
}

impl<'a> Input<'a> {
    /// The file that a search of `files` has found at `path`, which may be inside a module.
    pub fn among(files: &Surroundings<'a>, path: &str) -> Result<Self, Failure> {
        let bytes = Arc::unwrap_or_clone(block_on(files.search(path).fetch(path))?);
        Ok(Self {
            format: block_on(identify_among(files, path, &bytes))?,
            bytes,
            path: path.to_owned(),
            files: files.clone(),
        })
    }
}

impl Inputs {
    pub fn new() -> Self {
        Self {
            install: None,
            game: None,
            games: Memo::default(),
            disk: Folder::new("."),
            packages: Memo::default(),
        }
    }

    /// Opens the KotOR install or the other game in a folder.
    pub fn mount(&mut self, folder: &Path, modules: &[String]) -> Result<(), Failure> {
        match GameInstall::open_with_modules(folder, modules) {
            Ok(install) => {
                install.warnings().iter().for_each(super::output::warning);
                (self.install, self.game) = (Some(install), None);
            }
            Err(error) => {
                (self.install, self.game) = (
                    None,
                    Some(Arc::new(Package::of_game(folder).map_err(|_| error)?)),
                )
            }
        }
        Ok(())
    }

    /// A path if there is such a file, or a path that leads into an archive, or else a name in the
    /// install, where `.mdl` may be left out.
    pub fn target(&self, argument: &Path) -> Result<Target, Failure> {
        if argument.exists() {
            return Ok(Target::Loose(argument.into()));
        }
        if let Some(archive) = argument
            .ancestors()
            .find(|it| PackageKind::of(it).is_some())
        {
            let inside = argument.strip_prefix(archive)?.to_string_lossy();
            return Ok(Target::Packed(
                self.package(archive)?,
                inside.replace('\\', "/"),
            ));
        }
        if let Some(game) = &self.game {
            return Ok(Target::Packed(
                game.clone(),
                argument.to_string_lossy().replace('\\', "/"),
            ));
        }
        let name = self.install.as_ref().and_then(|_| installed_name(argument));
        Ok(name.map_or_else(|| Target::Loose(argument.into()), Target::Installed))
    }

    pub fn package(&self, path: &Path) -> Result<Arc<Package>, Failure> {
        let open = || {
            Package::open(path)
                .map(Arc::new)
                .map_err(|it| it.to_string())
        };
        Ok(self.packages.get(path.into(), open)?)
    }

    pub fn read(&self, target: &Target) -> Result<Vec<u8>, Failure> {
        target.read(self.install.as_ref())
    }

    pub fn open(&self, target: &Target) -> Result<Input<'_>, Failure> {
        self.identify(target, self.read(target)?)
    }

    /// Opens a file that has been read already.
    pub fn identify(&self, target: &Target, bytes: Vec<u8>) -> Result<Input<'_>, Failure> {
        if let Target::Loose(path) = target {
            return self.open_loose(path, bytes);
        }
        let (files, path) = self.beside(target);
        let format = block_on(identify_among(&files, &path, &bytes))?;
        Ok(Input {
            format,
            bytes,
            path,
            files,
        })
    }

    /// The files next to a file, and its own path among them.
    pub fn beside(&self, target: &Target) -> (Surroundings<'_>, String) {
        match target {
            Target::Loose(file) => {
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                (self.surroundings(Some(folder_of(file))), name.into())
            }
            Target::Installed(name) => (self.surroundings(None), name.to_lowercase()),
            Target::Packed(package, name) => {
                let is_kotors =
                    PackageKind::of(&package.path).is_some_and(|it| it != PackageKind::Pak);
                let mut files = self.surroundings(is_kotors.then(|| folder_of(&package.path)));
                let open = || Package::of_game(&package.path).ok().map(Arc::new);
                let game = (!is_kotors && package.path.is_file())
                    .then(|| self.games.get(package.path.clone(), open));
                files.package = game.flatten().or(Some(package.clone()));
                (files, name.to_lowercase())
            }
        }
    }

    /// The files of a folder on disk, if one is given, and those of the install.
    pub fn surroundings(&self, root: Option<&Path>) -> Surroundings<'_> {
        Surroundings {
            package: self.game.clone(),
            disk: root.map(|root| self.folder(root)),
            install: self.install.as_ref(),
            module: None,
        }
    }

    pub fn folder(&self, root: &Path) -> Folder {
        self.disk.with_root(root)
    }

    fn open_loose(&self, file: &Path, bytes: Vec<u8>) -> Result<Input<'_>, Failure> {
        let folder = folder_of(file).canonicalize()?;
        let name = file.file_name().unwrap_or_default();
        let beside = self.surroundings(Some(&folder));
        let format = block_on(identify_among(&beside, &name.to_string_lossy(), &bytes))?;

        let root = match format.kind().top_folders {
            [] if format == Format::KotorModule
                && folder
                    .file_name()
                    .is_some_and(|it| it.eq_ignore_ascii_case(MODULES)) =>
            {
                folder.parent().unwrap_or(&folder)
            }
            [] => &folder,
            top_folders => self.games_folder(&folder, top_folders),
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

    /// The folder above the game or mod that `folder` belongs to, since a mod takes what it lacks
    /// from the base game beside it.
    fn games_folder<'a>(&self, folder: &'a Path, top_folders: &[&str]) -> &'a Path {
        let is_top = |name: &str| top_folders.iter().any(|top| top.eq_ignore_ascii_case(name));
        let is_named_top = |above: &&Path| {
            above
                .file_name()
                .and_then(|name| name.to_str())
                .is_some_and(is_top)
        };
        let holds_top = |above: &&Path| {
            let listing = block_on(self.folder(above).list(""));
            listing.is_some_and(|listing| listing.names().any(is_top))
        };
        let game = match folder.ancestors().filter(is_named_top).last() {
            Some(top) => top.parent(),
            None => folder.ancestors().find(holds_top),
        };
        game.map_or(folder, |game| game.parent().unwrap_or(game))
    }
}

/// The name in an install that an argument can stand for.
fn installed_name(argument: &Path) -> Option<String> {
    let (folder, name) = (
        argument.parent()?.to_str()?,
        argument.file_name()?.to_str()?,
    );
    let lower = name.to_lowercase();
    let is_of_module = [".mod", ".rim", DIALOGUE]
        .iter()
        .any(|end| lower.ends_with(end));
    let is_in_modules = folder.is_empty() || folder.eq_ignore_ascii_case(MODULES);
    match folder {
        _ if is_of_module && is_in_modules => Some(format!("{MODULES}/{name}")),
        "" if name.contains('.') => Some(name.to_owned()),
        "" => Some(format!("{name}.mdl")),
        _ => None,
    }
}

/// Like [`identify_named`], but knows by their names a KotOR MDX, which has no header, and a
/// module's dialogue.
async fn identify_among(
    files: &Surroundings<'_>,
    name: &str,
    bytes: &[u8],
) -> Result<Format, FormatError> {
    if let Some(module) = name.to_lowercase().strip_suffix(DIALOGUE)
        && bytes.starts_with(b"ERF ")
    {
        let (what, load) = ("the dialogue of a KotOR module", format!("{module}.rim"));
        return Err(Cause::Companion { what, load }.into());
    }
    let identified = identify_named(name, bytes);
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

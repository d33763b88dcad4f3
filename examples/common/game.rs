//! The options that mount a game install.

use std::path::{Path, PathBuf};

use bevy::{asset::AssetPath, prelude::*};
use bevy_mdl::{
    MdlAssetPlugin,
    install::{GameFolder, GameFolderPlugin, GameInstall, GameInstallPlugin},
};

/// The asset source of a KotOR install.
pub const SOURCE: &str = "kotor";
/// The asset source of any other game, or of the archive that a path leads into.
pub const FOLDER_SOURCE: &str = "game";

#[derive(clap::Args, Resource, Clone, Default)]
pub struct Game {
    /// A KotOR 1 or 2 install, or the folder of Quake or Enemy Territory. A name such as `c_hutt.mdl`,
    /// `danm13.mod` or `progs/ogre.mdl` then stands for a path, and loose models take what they lack from it.
    #[arg(long = "game", value_name = "DIR")]
    pub folder: Option<PathBuf>,
    /// A module of the install to read too, such as `danm13`.
    #[arg(long = "module", value_name = "NAME", requires = "folder")]
    modules: Vec<String>,
    /// What is mounted as [`FOLDER_SOURCE`].
    #[arg(skip)]
    mounted: Option<PathBuf>,
}

impl Game {
    /// Mounts the game, or the archive that `model` leads into. Call it before adding `AssetPlugin`.
    pub fn mount(&mut self, app: &mut App, model: Option<&Path>) -> Result<(), String> {
        let archive = model.and_then(|it| it.ancestors().skip(1).find(|it| it.is_file()));
        let other = match (archive, &self.folder) {
            (Some(archive), _) => GameFolder::open(archive),
            (None, None) => return Ok(()),
            (None, Some(folder)) => match GameInstall::open_with_modules(folder, &self.modules) {
                Ok(install) => {
                    app.add_plugins(GameInstallPlugin::from(install));
                    return Ok(());
                }
                Err(error) => GameFolder::open(folder).map_err(|_| error),
            },
        };
        let other = other.map_err(|error| error.to_string())?;
        (self.mounted, self.folder) = (Some(other.path().to_owned()), None);
        app.add_plugins(GameFolderPlugin::from(other));
        Ok(())
    }

    /// The path of every file of a game other than KotOR.
    #[allow(dead_code, reason = "only the viewer lists a game")]
    pub fn folder_names(&self) -> Vec<String> {
        let game = self
            .mounted
            .as_ref()
            .and_then(|it| GameFolder::open(it).ok());
        game.map(|game| game.names()).unwrap_or_default()
    }

    /// The asset plugin, with the game as a search folder.
    pub fn asset_plugin(&self) -> MdlAssetPlugin {
        match (&self.folder, &self.mounted) {
            (Some(_), _) => MdlAssetPlugin::default().search_in(format!("{SOURCE}://")),
            (_, Some(_)) => MdlAssetPlugin::default().search_in(format!("{FOLDER_SOURCE}://")),
            _ => MdlAssetPlugin::default(),
        }
    }

    /// The asset path of a file on disk or, failing that, of a name in the game.
    pub fn asset_path(&self, file: &Path) -> AssetPath<'static> {
        if let Some(mounted) = self.mounted.as_ref().filter(|_| !file.is_file()) {
            let within = file.strip_prefix(mounted).unwrap_or(file).as_os_str();
            return AssetPath::from_path_buf(within.to_ascii_lowercase().into())
                .with_source(FOLDER_SOURCE);
        }
        if self.folder.is_none() || file.is_file() || file.components().count() != 1 {
            return super::asset_path(file);
        }
        let mut name = PathBuf::from(file.as_os_str().to_ascii_lowercase());
        if name.extension().is_none() {
            name.set_extension("mdl");
        }
        if name
            .extension()
            .is_some_and(|it| it == "mod" || it == "rim")
        {
            name = Path::new("modules").join(name);
        }
        AssetPath::from_path_buf(name).with_source(SOURCE)
    }
}

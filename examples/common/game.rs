//! The options that mount a game install.

use std::path::{Path, PathBuf};

use bevy::{asset::AssetPath, prelude::*};
use bevy_mdl::{
    MdlAssetPlugin,
    install::{GameInstall, GameInstallPlugin},
};

/// The asset source of the install.
pub const SOURCE: &str = "kotor";

#[derive(clap::Args, Resource, Clone, Default)]
pub struct Game {
    /// A KotOR 1 or 2 install. A name such as `c_hutt.mdl` or `danm13.mod` then stands for a path,
    /// and loose models take what they lack from it.
    #[arg(long = "game", value_name = "DIR")]
    pub folder: Option<PathBuf>,
    /// A module of the install to read too, such as `danm13`.
    #[arg(long = "module", value_name = "NAME", requires = "folder")]
    modules: Vec<String>,
}

impl Game {
    /// Mounts the install, if there is one. Call it before adding `AssetPlugin`.
    pub fn mount(&self, app: &mut App) -> Result<(), String> {
        if let Some(folder) = &self.folder {
            let install = GameInstall::open_with_modules(folder, &self.modules);
            app.add_plugins(GameInstallPlugin::from(
                install.map_err(|error| error.to_string())?,
            ));
        }
        Ok(())
    }

    /// The asset plugin, with the install as a search folder.
    pub fn asset_plugin(&self) -> MdlAssetPlugin {
        match self.folder {
            Some(_) => MdlAssetPlugin::default().search_in(format!("{SOURCE}://")),
            None => MdlAssetPlugin::default(),
        }
    }

    /// The asset path of a file on disk or, failing that, of a name in the install.
    pub fn asset_path(&self, file: &Path) -> AssetPath<'static> {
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

//! A source that cannot list, and that sends whole files, as a web server does.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use bevy::asset::io::{
    AssetReader, AssetReaderError, AssetSourceBuilder, AssetSourceId, PathStream, VecReader,
};
use bevy_mdl::FileRole;

use super::*;

#[derive(Clone, Default)]
pub struct Server {
    pub files: BTreeMap<String, Result<Vec<u8>, AssetReaderError>>,
    /// What it answers for a file that it does not have.
    pub home_page: Option<&'static str>,
    /// How often each file was sent.
    sent: Arc<Mutex<BTreeMap<String, usize>>>,
}

impl Server {
    /// Two characters that share a texture and two supermodels.
    pub fn with_characters() -> Self {
        // The loader keeps small files in any case.
        let large = |mut file: Vec<u8>| {
            file.resize(100_000, b'\n');
            file
        };
        let (mdl, mdx) = compile(&textured("base", "skin"));
        let files = [
            ("a.mdl", mdl),
            ("a.mdx", mdx),
            ("b.mdl", textured("base", "skin").into()),
            ("base.mdl", large(runner("top", "other").into())),
            ("top.mdl", large(runner("NULL", "other").into())),
            ("skin.tga", large(tga(RED))),
            ("skin.txi", "mipmap 0".into()),
        ];
        let files = files
            .map(|(path, bytes)| (path.to_owned(), Ok(bytes)))
            .into();
        Self { files, ..default() }
    }

    pub fn app(&self) -> TestApp {
        let (mut app, server) = (App::new(), self.clone());
        let source = AssetSourceBuilder::new(move || Box::new(server.clone()));
        app.register_asset_source(AssetSourceId::Default, source);
        start(app, (MinimalPlugins, AssetPlugin::default(), MdlPlugins))
    }
}

impl AssetReader for Server {
    async fn read<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        bevy::tasks::futures_lite::future::yield_now().await;
        let name = path.to_str().unwrap();
        let Some(file) = self.files.get(name) else {
            let page = self.home_page.map(|page| VecReader::new(page.into()));
            return page.ok_or(AssetReaderError::NotFound(path.into()));
        };
        *self.sent.lock().unwrap().entry(name.into()).or_default() += 1;
        file.clone().map(VecReader::new)
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        Err(AssetReaderError::NotFound(path.into()))
    }

    async fn read_directory<'a>(
        &'a self,
        path: &'a Path,
    ) -> Result<Box<PathStream>, AssetReaderError> {
        Err(AssetReaderError::NotFound(path.into()))
    }

    async fn is_directory<'a>(&'a self, _: &'a Path) -> Result<bool, AssetReaderError> {
        Ok(false)
    }
}

#[test]
fn each_file_is_fetched_once_for_models_that_load_together_or_in_turn() {
    for together in [true, false] {
        let server = Server::with_characters();
        let mut app = server.app();
        let _early = together.then(|| app.server().load::<Mdl>("b.mdl"));
        let (a, b) = (app.load("a.mdl"), app.load("b.mdl"));
        assert_eq!([colour(&app, &a), colour(&app, &b)], [Some(RED); 2]);
        let once = BTreeMap::from_iter(server.files.keys().map(|path| (path.clone(), 1)));
        assert_eq!(*server.sent.lock().unwrap(), once);
    }
}

#[test]
fn a_home_page_in_place_of_a_file_counts_as_missing() {
    let mut server = Server::with_characters();
    server.home_page = Some("\n<!DOCTYPE html><title>Game</title>");
    server
        .files
        .retain(|path, _| !["top.mdl", "skin.txi"].contains(&path.as_str()));
    let mut app = server.app();
    let a = app.load("a.mdl");
    assert_eq!(
        warnings(app.asset(&a)),
        [missing(FileRole::Supermodel, "top")]
    );
    assert_eq!(colour(&app, &a), Some(RED));
}

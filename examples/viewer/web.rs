//! What differs in a browser. The page, `web/page.js`, holds the user's files and shows progress.

use std::{io, ops::Range, path::Path};

use bevy::{
    asset::{AssetMetaCheck, AssetPath},
    prelude::*,
};
use bevy_mdl::{MdlAssetPlugin, prelude::*};
use clap::Parser;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use crate::{
    Arguments,
    inbox::Inbox,
    problems::Problems,
    shelf::{self, Shelve},
    showcase::ShowShowcase,
    subject::Subject,
};

#[wasm_bindgen(js_namespace = page)]
extern "C" {
    /// One of the files that the page holds.
    type PageFile;
    #[wasm_bindgen(method, getter)]
    fn id(this: &PageFile) -> u32;
    #[wasm_bindgen(method, getter)]
    fn path(this: &PageFile) -> String;
    #[wasm_bindgen(method, getter)]
    fn size(this: &PageFile) -> f64;

    #[wasm_bindgen(js_name = commandLine)]
    fn command_line() -> Vec<String>;
    fn showcase() -> Vec<PageFile>;
    /// The files that the user has given since the last call.
    #[wasm_bindgen(js_name = takeFiles)]
    fn take_files() -> Vec<PageFile>;
    #[wasm_bindgen(catch)]
    async fn read(id: u32, start: f64, end: f64) -> Result<JsValue, JsValue>;
    fn choose(is_folder: bool);
    fn download(name: &str, bytes: &[u8]);
    /// `state` is `loading`, `shown`, `failed` for a broken file, or `stopped` for the viewer itself.
    fn report(state: &str, text: &str);
}

pub fn run(mut app: App) -> AppExit {
    let arguments = match Arguments::try_parse_from(command_line()) {
        Ok(arguments) => arguments,
        Err(error) => {
            report("stopped", &error.to_string());
            return AppExit::error();
        }
    };
    if arguments.path.is_none() {
        let show =
            |inbox: &Inbox| inbox.trigger(ShowShowcase(format!("{}://showcase", shelf::SOURCE)));
        let shelve = Shelve::then(blobs(showcase()), show);
        app.world().resource::<Inbox>().trigger(shelve);
    }
    let window = Window {
        canvas: Some("#viewer".into()),
        fit_canvas_to_parent: true,
        ..default()
    };
    let bevy = DefaultPlugins
        .set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        })
        .set(AssetPlugin {
            meta_check: AssetMetaCheck::Never,
            ..default()
        });
    let models = MdlPlugins.set(shelf::searched(MdlAssetPlugin::default()));
    app.insert_resource(arguments)
        .add_plugins((bevy, models, crate::scene, crate::controls))
        .add_systems(Update, (shelve_given_files, report_state))
        .run()
}

/// A path in the page's address is fetched from `assets/` beside the page.
pub fn asset_path(_: &Arguments, file: &Path) -> AssetPath<'static> {
    AssetPath::from_path_buf(file.to_owned())
}

/// The sources that are searched for what is not beside a model.
pub fn searched_sources() -> [&'static str; 1] {
    [shelf::SOURCE]
}

pub fn can_list(folder: &AssetPath) -> bool {
    folder.source().as_str() == Some(shelf::SOURCE)
}

/// Runs work in the background.
pub fn spawn<F: Future<Output = ()> + 'static>(work: impl FnOnce() -> F) {
    wasm_bindgen_futures::spawn_local(work());
}

pub fn choose_files(_: Inbox) {
    choose(false);
}

pub fn choose_folder(_: Inbox) {
    choose(true);
}

/// Hands a file to the browser's downloads.
pub async fn save(name: &str, bytes: &[u8]) -> io::Result<Option<String>> {
    download(name, bytes);
    Ok(Some(name.to_owned()))
}

/// A file that is read only when it is needed.
#[derive(Clone)]
pub struct Blob {
    id: u32,
    pub size: u64,
}

impl Blob {
    pub async fn read(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        match read(self.id, range.start as f64, range.end as f64).await {
            Ok(buffer) => Ok(Uint8Array::new(&buffer).to_vec()),
            Err(_) => Err(io::Error::other(
                "the file has changed or gone; choose it again",
            )),
        }
    }
}

fn blobs(files: Vec<PageFile>) -> Vec<(String, Blob)> {
    let blob = |file: &PageFile| Blob {
        id: file.id(),
        size: file.size() as u64,
    };
    files.iter().map(|file| (file.path(), blob(file))).collect()
}

fn shelve_given_files(mut commands: Commands) {
    let files = blobs(take_files());
    if !files.is_empty() {
        commands.trigger(Shelve::chosen(files));
    }
}

/// Tells the page what the canvas shows, for its progress bar and for screen readers.
fn report_state(
    subject: Option<Single<(&MdlRoot, Option<&MdlInstance>), With<Subject>>>,
    problems: Res<Problems>,
    mut reported: Local<(&'static str, String)>,
) {
    let Some((root, instance)) = subject.map(Single::into_inner) else {
        return;
    };
    let name = root
        .0
        .path()
        .map(|it| it.path().display().to_string())
        .unwrap_or_default();
    let state = match problems.errors().next() {
        Some(error) => ("failed", error.to_owned()),
        None if instance.is_some_and(MdlInstance::is_ready) => ("shown", name),
        None => ("loading", name),
    };
    if *reported != state {
        report(state.0, &state.1);
        *reported = state;
    }
}

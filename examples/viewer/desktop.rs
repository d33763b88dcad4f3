//! What differs on the desktop: the command line, the disk, and the system's file dialogs.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    ops::Range,
    path::{Path, PathBuf},
};

use bevy::{asset::AssetPath, prelude::*, tasks::block_on, window::FileDragAndDrop};
use bevy_mdl::{format::limits, install::GameInstalls, prelude::*};
use clap::Parser;
use rfd::AsyncFileDialog;

use crate::{
    Arguments,
    catalog::Catalog,
    common::{self, FolderChanges, game},
    inbox::Inbox,
    problems::Reload,
    screenshot,
    shelf::{self, Shelve},
    showcase::ShowShowcase,
    subject::Open,
};

pub fn run(mut app: App) -> AppExit {
    let mut arguments = Arguments::parse();
    common::mount_disk(&mut app, arguments.path.as_deref().unwrap_or(".".as_ref()));
    if let Err(error) = arguments.game.mount(&mut app, arguments.path.as_deref()) {
        eprintln!("error: {error}");
        return AppExit::error();
    }
    let has_window = arguments.screenshot.is_none();
    let inbox = app.world().resource::<Inbox>();
    if arguments.path.is_none() {
        inbox.trigger(ShowShowcase("showcase".into()));
    } else if let Some(path) = arguments.path.take_if(|it| has_window && holds_files(it)) {
        open(vec![path], inbox);
    }
    let bevy = DefaultPlugins.set(AssetPlugin {
        file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/assets").into(),
        watch_for_changes_override: Some(has_window),
        ..default()
    });
    let models = MdlPlugins.set(shelf::searched(arguments.game.asset_plugin()));
    app.insert_resource(arguments.clone());

    if let Some(file) = &arguments.screenshot {
        app.add_plugins((screenshot::plugins(bevy), models, crate::scene));
        return screenshot::take(app, file, arguments.time, arguments.size);
    }
    let window = WindowPlugin {
        primary_window: Some(Window {
            title: "bevy_mdl".into(),
            ..default()
        }),
        ..default()
    };
    app.add_plugins((bevy.set(window), models, crate::scene, crate::controls))
        .add_systems(Startup, list_game)
        .add_systems(Update, (open_dropped_files, look_for_missing_files))
        .run()
}

/// The asset path of a file that the user has named.
pub fn asset_path(arguments: &Arguments, file: &Path) -> AssetPath<'static> {
    arguments.game.asset_path(file)
}

/// The sources that are searched for what is not beside a model.
pub fn searched_sources() -> [&'static str; 3] {
    [game::SOURCE, game::FOLDER_SOURCE, shelf::SOURCE]
}

pub fn can_list(_: &AssetPath) -> bool {
    true
}

/// Runs work that need not be `Send`, away from the window's thread.
pub fn spawn<F: Future<Output = ()>>(work: impl FnOnce() -> F + Send + 'static) {
    std::thread::spawn(move || block_on(work()));
}

pub fn choose_files(inbox: Inbox) {
    let chosen = AsyncFileDialog::new().pick_files();
    spawn(async move || {
        let files = chosen.await.into_iter().flatten();
        open(files.map(|file| file.path().to_owned()).collect(), &inbox);
    });
}

pub fn choose_folder(inbox: Inbox) {
    let chosen = AsyncFileDialog::new().pick_folder();
    spawn(async move || {
        open(
            Vec::from_iter(chosen.await.map(|it| it.path().to_owned())),
            &inbox,
        )
    });
}

/// Asks where to save a file. Gives its path, or `None` if the user would rather not.
pub async fn save(name: &str, bytes: &[u8]) -> io::Result<Option<String>> {
    let Some(file) = AsyncFileDialog::new().set_file_name(name).save_file().await else {
        return Ok(None);
    };
    write_whole(file.path(), bytes)?;
    Ok(Some(file.path().display().to_string()))
}

/// Writes through a temporary file, so that a failure spoils no earlier one.
pub fn write_whole(file: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = std::path::absolute(file)?.with_file_name("");
    let mut temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    temporary.write_all(bytes)?;
    temporary.persist(file)?;
    Ok(())
}

/// A file that is read only when it is needed.
#[derive(Clone)]
pub struct Blob {
    path: PathBuf,
    pub size: u64,
}

impl Blob {
    pub async fn read(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let (mut file, mut bytes) = (File::open(&self.path)?, Vec::new());
        file.seek(SeekFrom::Start(range.start))?;
        file.take(range.end - range.start).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

fn holds_files(path: &Path) -> bool {
    path.is_dir() || (path.is_file() && shelf::is_archive(&path.to_string_lossy()))
}

/// Shows the first model where it lies, so that it is watched. Files that are no models go on the shelf.
fn open(paths: Vec<PathBuf>, inbox: &Inbox) {
    // An MDX by itself may be an Enemy Territory skeleton. Among others, it is some model's companion.
    let is_lone_mdx = matches!(&paths[..], [path] if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mdx")));
    let is_model = move |path: &PathBuf| {
        path.is_file() && (is_lone_mdx || Catalog::can_open(&path.to_string_lossy()))
    };
    if let Some(model) = paths.iter().find(|path| is_model(path)) {
        inbox.trigger(Open(common::asset_path(model)));
    }
    let inbox = inbox.clone();
    spawn(async move || {
        let mut files = Vec::new();
        for path in paths.iter().filter(|path| !is_model(path)) {
            gather(path, "", &mut files);
            // A VPK's data lies in files beside it.
            let name = path.to_string_lossy();
            if let Some(stem) = name.strip_suffix("_dir.vpk") {
                let parts =
                    (0..1000).map(|number| PathBuf::from(format!("{stem}_{number:03}.vpk")));
                parts.for_each(|part| gather(&part, "", &mut files));
            }
        }
        if !files.is_empty() {
            inbox.trigger(Shelve::chosen(files));
        }
    });
}

/// Adds a file, or all below a folder. Links to folders are followed only at the top.
fn gather(path: &Path, folder: &str, files: &mut Vec<(String, Blob)>) {
    let name = path
        .file_name()
        .unwrap_or("folder".as_ref())
        .to_string_lossy();
    let name = format!("{folder}{name}");
    let may_enter = folder.is_empty() || !path.is_symlink();
    match path.metadata() {
        Ok(file) if file.is_file() => {
            let (path, size) = (path.to_owned(), file.len());
            files.push((name, Blob { path, size }));
        }
        Ok(_) if may_enter && name.matches('/').count() < limits::PATH_DEPTH.max => {
            for entry in path.read_dir().into_iter().flatten().flatten() {
                gather(&entry.path(), &format!("{name}/"), files);
            }
        }
        _ => {}
    }
}

fn open_dropped_files(mut drops: MessageReader<FileDragAndDrop>, inbox: Res<Inbox>) {
    let paths = Vec::from_iter(drops.read().filter_map(|drop| match drop {
        FileDragAndDrop::DroppedFile { path_buf, .. } => Some(path_buf.clone()),
        _ => None,
    }));
    if !paths.is_empty() {
        open(paths, &inbox);
    }
}

/// Bevy watches the files that were read. One that was missing shows only as a change of its folder.
fn look_for_missing_files(mut commands: Commands, changes: Res<FolderChanges>) {
    if changes.take() {
        commands.trigger(Reload::WhatHasProblems);
    }
}

fn list_game(
    mut catalog: ResMut<Catalog>,
    installs: Option<Res<GameInstalls>>,
    arguments: Res<Arguments>,
) {
    if let Some(install) = installs.as_ref().and_then(|it| it.get(game::SOURCE)) {
        let modules = install
            .module_names()
            .map(|name| format!("modules/{name}.mod"));
        catalog.add(
            game::SOURCE,
            install.names().map(String::from).chain(modules),
        );
    }
    catalog.add(game::FOLDER_SOURCE, arguments.game.folder_names());
}

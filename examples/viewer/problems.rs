//! What is wrong with the files on show now, and loading them again.

use std::collections::BTreeSet;

use bevy::{
    asset::{AssetLoadError, AssetLoadFailedEvent, AssetPath, LoadState},
    platform::collections::HashMap,
    prelude::*,
};
use bevy_mdl::{MdlError, prelude::*};

use crate::subject::Open;

/// Worked out from the assets as they are, so a problem goes when its file is mended.
#[derive(Resource, Default)]
pub struct Problems {
    failed: HashMap<AssetId<Mdl>, (AssetPath<'static>, String)>,
    pub warnings: BTreeSet<String>,
    /// They stay until they are dismissed, their task is done again, or another file is opened.
    pub notices: Vec<Notice>,
}

impl Problems {
    pub fn errors(&self) -> impl Iterator<Item = &str> {
        self.failed.values().map(|(_, text)| text.as_str())
    }
}

/// Something to tell the user that no asset knows of.
#[derive(Event, Clone)]
pub struct Notice {
    task: Task,
    pub text: String,
    pub is_error: bool,
}

/// What a [`Notice`] is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    CheckingNames,
    Exporting,
    Shelving,
}

/// A task starts again, so the notices of its last run go.
#[derive(Event)]
pub struct Begin(pub Task);

impl Notice {
    pub fn error(task: Task, text: String) -> Self {
        Self {
            task,
            text,
            is_error: true,
        }
    }

    /// The next notice replaces it.
    pub fn progress(task: Task, text: impl Into<String>) -> Self {
        Self {
            task,
            text: text.into(),
            is_error: false,
        }
    }
}

#[derive(Event, PartialEq)]
pub enum Reload {
    Everything,
    #[cfg_attr(
        target_family = "wasm",
        expect(dead_code, reason = "a browser watches no folders")
    )]
    WhatHasProblems,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Problems>()
        .add_systems(Update, (track_errors, track_warnings))
        .add_observer(reload)
        .add_observer(|_: On<Open>, mut problems: ResMut<Problems>| problems.notices.clear())
        .add_observer(|begin: On<Begin>, mut problems: ResMut<Problems>| {
            problems.notices.retain(|it| it.task != begin.0);
        })
        .add_observer(|notice: On<Notice>, mut problems: ResMut<Problems>| {
            problems
                .notices
                .retain(|it| it.is_error && it.text != notice.text);
            problems.notices.push(notice.clone());
        });
}

/// The loader's own words. Bevy's would add the path again, and a backtrace.
pub fn describe(error: &AssetLoadError) -> String {
    match error {
        AssetLoadError::AssetLoaderError(error) => match error.error().downcast_ref::<MdlError>() {
            Some(own) => own.to_string(),
            None => error
                .to_string()
                .lines()
                .next()
                .unwrap_or_default()
                .to_owned(),
        },
        other => other.to_string(),
    }
}

fn track_errors(
    mut failures: MessageReader<AssetLoadFailedEvent<Mdl>>,
    mut problems: ResMut<Problems>,
    server: Res<AssetServer>,
) {
    for failure in failures.read() {
        let problem = (failure.path.clone(), describe(&failure.error));
        problems.failed.insert(failure.id, problem);
    }
    problems
        .failed
        .retain(|&id, _| matches!(server.load_state(id), LoadState::Failed(_)));
}

fn track_warnings(
    mut changes: MessageReader<AssetEvent<Mdl>>,
    mut problems: ResMut<Problems>,
    models: Res<Assets<Mdl>>,
    server: Res<AssetServer>,
) {
    if changes.read().count() == 0 {
        return;
    }
    problems.warnings.clear();
    for (id, model) in models.iter() {
        let path = server.get_path(id);
        let name = path.as_ref().and_then(|it| it.path().file_name());
        let prefix = name
            .map(|it| format!("{}: ", it.display()))
            .unwrap_or_default();
        problems
            .warnings
            .extend(model.warnings().iter().map(|it| format!("{prefix}{it}")));
    }
}

fn reload(
    event: On<Reload>,
    problems: Res<Problems>,
    models: Res<Assets<Mdl>>,
    server: Res<AssetServer>,
) {
    let loaded = models
        .iter()
        .filter(|(_, model)| *event == Reload::Everything || !model.warnings().is_empty());
    let loaded = loaded.filter(|(id, _)| !problems.failed.contains_key(id));
    let loaded = loaded.filter_map(|(id, _)| Some(server.get_path(id)?.into_owned()));
    let failed = problems.failed.values().map(|(path, _)| path.clone());
    loaded.chain(failed).for_each(|path| server.reload(path));
}

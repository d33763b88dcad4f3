//! The `mdl` tool, run as a user runs it.

mod archives;
mod batches;
mod check;
mod convert;
mod game;
mod gltf;
mod info;
mod limits;
mod reports;
mod textures;
mod walkmeshes;

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

/// What a run left behind.
#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    errors: String,
}

/// Runs the tool in a folder, with arguments that are separated by spaces.
fn mdl(folder: impl AsRef<Path>, arguments: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mdl"));
    let output = command
        .current_dir(folder.as_ref())
        .args(arguments.split(' '))
        .output()
        .unwrap();
    Run {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        errors: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Run {
    #[track_caller]
    fn ends(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    fn tells(self, part: &str) -> Self {
        assert!(
            self.errors.contains(part) || self.out.contains(part),
            "no {part:?} in {self:#?}"
        );
        self
    }

    #[track_caller]
    fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:#?}"))
    }
}

/// The paths of the files below a folder, sorted.
fn listing(folder: impl AsRef<Path>) -> Vec<String> {
    let files = walkdir::WalkDir::new(&folder)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    let files = files.filter(|it| !it.file_type().is_dir());
    Vec::from_iter(files.map(|it| {
        it.path()
            .strip_prefix(&folder)
            .unwrap()
            .to_string_lossy()
            .replace('\\', "/")
    }))
}

/// A file of the project's own assets.
fn asset(path: &str) -> String {
    format!("{}/assets/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A copy of one of the project's folders of assets, since its own path may hold spaces.
fn copy_of(assets: &str) -> TempDir {
    let root = asset(assets);
    folder(
        listing(&root)
            .into_iter()
            .map(|it| (it.clone(), fs::read(format!("{root}/{it}")).unwrap())),
    )
}

fn folder(files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (path, content) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

/// A text model of one triangle with the texture `steel`, below a node `arm`, with a clip `wave`.
fn text_model(name: &str, supermodel: &str) -> Vec<u8> {
    let text = format!(
        "newmodel {name};setsupermodel {name} {supermodel};node dummy {name};parent NULL;endnode;\
         node dummy arm;parent {name};endnode;\
         node trimesh plate;parent arm;bitmap steel;verts 3;0 0 0;1 0 0;0 1 0;\
         faces 1;0 1 2 1 0 1 2 0;endnode;\
         newanim wave {name};length 1.5;event 1 hit;doneanim wave {name};donemodel {name}"
    );
    text.replace(';', "\n").into_bytes()
}

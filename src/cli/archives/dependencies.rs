//! Finding every file that a model needs, by noting what loading it reads.

use std::{cell::RefCell, collections::BTreeSet, sync::Arc};

use futures_lite::future::block_on;

use crate::{
    cli::{Failure, collection::Member, input::Inputs, surroundings::Surroundings, target::Target},
    export::library::Library,
    format::{
        Cause, FormatError,
        files::{Files, Listing},
        kotor::MODEL_SUFFIXES,
    },
    vfs::{Content, Holder, Search, Tree},
};

/// What the games read beside a KotOR model, even where loading it does not.
const BESIDE_A_MODEL: [&str; 6] = [".mdx", ".wok", ".pwk", "0.dwk", "1.dwk", "2.dwk"];

/// The name and place of each file that a model needs, and warnings of those that it lacks.
pub fn dependencies(model: &Member, inputs: &Inputs) -> (Vec<(String, Target)>, Vec<String>) {
    // Named so, a module finds its rooms in the install.
    let target = match &model.target {
        Target::Loose(_) => &Target::Installed(model.name.clone()),
        other => other,
    };
    block_on(gather(target, inputs)).unwrap_or_else(|failure| {
        let cause = failure.downcast_ref().map(FormatError::cause);
        let is_part = matches!(cause, Some(Cause::Companion { .. }));
        let warning = (!is_part).then(|| format!("what it needs cannot be told: {failure}"));
        (Vec::new(), warning.into_iter().collect())
    })
}

async fn gather(
    target: &Target,
    inputs: &Inputs,
) -> Result<(Vec<(String, Target)>, Vec<String>), Failure> {
    let input = inputs.open(target)?;
    let recorder = Recorder {
        files: &input.files,
        paths: RefCell::new(BTreeSet::from([input.path.clone()])),
    };
    let search = Search {
        files: &recorder,
        path: &input.path,
        search_folders: &[],
        module: None,
    };
    let library = Library::gather(search, input.format, &input.bytes, &Default::default()).await?;
    let mut paths = recorder.paths.into_inner();
    for path in paths.clone().iter().map(|it| it.to_lowercase()) {
        for stem in MODEL_SUFFIXES.iter().filter_map(|it| path.strip_suffix(it)) {
            for ending in BESIDE_A_MODEL {
                paths.extend(input.files.find(&format!("{stem}{ending}")).await);
            }
        }
    }
    let mut needed = Vec::new();
    for path in paths {
        needed.push((path.to_lowercase(), input.files.target(&path).await));
    }
    Ok((
        needed,
        library.warnings.iter().map(ToString::to_string).collect(),
    ))
}

/// Notes the path of each file that is read.
struct Recorder<'a> {
    files: &'a Surroundings<'a>,
    paths: RefCell<BTreeSet<String>>,
}

impl Files for Recorder<'_> {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.fetch(path).await.ok().map(Arc::unwrap_or_clone)
    }

    async fn exists(&self, path: &str) -> bool {
        self.files.exists(path).await
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        self.files.list(folder).await
    }

    async fn find(&self, path: &str) -> Option<String> {
        self.files.find(path).await
    }
}

impl Tree for Recorder<'_> {
    async fn fetch(&self, path: &str) -> Result<Content, String> {
        let content = self.files.fetch(path).await?;
        self.paths.borrow_mut().insert(path.into());
        Ok(content)
    }

    fn outranks_module(&self, module: &str, name: &str, holder: Holder) -> bool {
        self.files.outranks_module(module, name, holder)
    }
}

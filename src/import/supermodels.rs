//! Following a model's chain of supermodels.

use crate::{
    format::{kotor::MODEL_SUFFIXES, limits},
    model::{FileRole, MdlWarning, Named, Supermodel},
    vfs::{Search, Tree},
};

/// Reads one supermodel, as far as the caller needs it.
pub(crate) trait LinkReader {
    type Link;

    /// Gives the file at `path` and the supermodel that it names in turn, or why it is broken.
    async fn read_link(&self, path: &str) -> Result<(Self::Link, Option<Supermodel>), String>;
}

/// A model's supermodels.
pub(crate) struct Chain<L> {
    /// Those that could be read, the nearest first.
    pub links: Vec<L>,
    /// Each that was looked for. Only the last can be missing or broken.
    pub names: Vec<Named>,
    /// Why the chain stops early, if it does.
    pub fault: Option<MdlWarning>,
}

/// Follows the chain that starts at `first`, for the model that `search` is for.
pub(crate) async fn follow<F: Tree, R: LinkReader>(
    search: &Search<'_, F>,
    first: Option<Supermodel>,
    reader: &R,
) -> Chain<R::Link> {
    let role = FileRole::Supermodel;
    let (mut links, mut names) = (Vec::new(), Vec::<Named>::new());
    if let Some(Supermodel::Several(paths)) = first {
        let mut fault = None;
        for path in paths {
            match reader.read_link(&path).await {
                Ok((link, _)) => {
                    links.push(link);
                    names.push(Named::new(&path, Some(path.clone())));
                }
                Err(cause) => {
                    _ = fault.get_or_insert(MdlWarning::Broken {
                        role,
                        name: path,
                        cause,
                    })
                }
            }
        }
        return Chain {
            links,
            names,
            fault,
        };
    }
    let (mut next, mut heir) = (first, search.path.to_owned());
    let fault = loop {
        let (name, path) = match next {
            None | Some(Supermodel::Several(_)) => break None,
            Some(Supermodel::Found(path)) => (path.clone(), Some(path)),
            Some(Supermodel::Named(name)) => {
                let path = search.beside(&heir).find(&name, MODEL_SUFFIXES).await;
                (name, path)
            }
        };
        let Some(path) = path else {
            names.push(Named::new(&name, None));
            break Some(match search.files.fault(&name) {
                Some(cause) => MdlWarning::Broken { role, name, cause },
                None => MdlWarning::Missing { role, name },
            });
        };
        let repeats = path == search.path || names.iter().any(|it| it.file.as_ref() == Some(&path));
        if repeats || names.len() == limits::CHAIN.max {
            break Some(MdlWarning::EndlessChain { role, name });
        }
        names.push(Named::new(&name, Some(path.clone())));
        match reader.read_link(&path).await {
            Ok((link, supermodel)) => {
                links.push(link);
                (next, heir) = (supermodel, path);
            }
            Err(cause) => {
                let name = path;
                break Some(MdlWarning::Broken { role, name, cause });
            }
        }
    };
    Chain {
        links,
        names,
        fault,
    }
}

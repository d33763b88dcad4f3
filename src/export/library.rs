//! Importing a model with every model and texture that it needs, each once.

use std::{cell::RefCell, collections::HashMap};

use super::{GltfOptions, variants};
use crate::{
    format::picture::Picture,
    format::{Format, FormatError, identify_named, limits::Limit},
    import::{
        Caches, Context, Leftovers, Options, Scope, import,
        supermodels::{LinkReader, follow},
        textures::{Decoded, Inspector, Sampling, TextureFault, Traits, read},
    },
    model::{FileRole, MdlWarning, Model, Supermodel, Texture, TextureFiles, TextureId},
    vfs::{Search, Tree},
};

/// No further texture is read past it. Writing one takes as much again.
const PIXEL_BYTES: Limit = Limit::new("bytes of pixels in an export", 250 << 20);

/// An imported file.
pub(crate) struct Entry {
    pub model: Model,
    pub leftovers: Option<Leftovers>,
    /// Indices into [`Library::supermodels`], the nearest first.
    pub chain: Vec<usize>,
    /// The index in [`Library::pictures`] of each of the model's textures.
    pictures: Vec<Option<usize>>,
}

impl Entry {
    pub fn picture(&self, texture: Option<TextureId>) -> Option<usize> {
        self.pictures[texture?.0]
    }
}

pub(crate) struct NamedPicture {
    pub name: Option<String>,
    pub picture: Picture,
    pub sampling: Sampling,
}

#[derive(Default)]
pub(crate) struct Library {
    /// The first is the one that was asked for.
    pub entries: Vec<Entry>,
    pub supermodels: Vec<Model>,
    pub pictures: Vec<NamedPicture>,
    pub warnings: Vec<MdlWarning>,
    /// The index of each entry, or `None` for a file that is broken.
    by_path: HashMap<String, Option<usize>>,
}

impl Library {
    pub fn entry_at(&self, path: &str) -> Option<usize> {
        *self.by_path.get(path)?
    }

    pub async fn gather<F: Tree>(
        mut search: Search<'_, F>,
        format: Format,
        bytes: &[u8],
        options: &GltfOptions,
    ) -> Result<Self, FormatError> {
        let (shelves, mut library) = (Shelves::default(), Self::default());
        let mut first = shelves
            .import(&search, format, bytes, Scope::Everything)
            .await?;
        variants::choose(&mut first.0, first.1.as_ref(), options);
        if let Some(Leftovers::Module(module)) = &first.1 {
            search.module = Some(module.folder.clone());
        }
        let mut pending = library.add(&search, first, &shelves).await;
        pending.extend(options.attachments.iter().map(|(_, path)| path.clone()));
        while let Some(path) = pending.pop() {
            if library.by_path.contains_key(&path) {
                continue;
            }
            let search = search.beside(&path);
            match shelves.open(&search, Scope::Everything).await {
                Ok(imported) => pending.extend(library.add(&search, imported, &shelves).await),
                Err(cause) => {
                    library.by_path.insert(path.clone(), None);
                    library.warn(MdlWarning::Broken {
                        role: FileRole::Model,
                        name: path,
                        cause,
                    });
                }
            }
        }
        library.pictures = shelves.pictures.into_inner();
        library.supermodels = shelves.supermodels.into_inner();
        Ok(library)
    }

    /// Returns the paths of the models that it names.
    async fn add<F: Tree>(
        &mut self,
        search: &Search<'_, F>,
        (mut model, leftovers): (Model, Option<Leftovers>),
        shelves: &Shelves,
    ) -> Vec<String> {
        let chain = follow(search, model.supermodel.clone(), &Links(shelves, search)).await;
        for warning in model.warnings.drain(..).chain(chain.fault) {
            self.warn(warning);
        }
        let pictures = model.textures.drain(..).map(|texture| match texture {
            Texture::Files(files) => Some(shelves.textures.borrow().get(&files)?.as_ref().ok()?.0),
            Texture::Embedded(_, picture) => {
                Some(shelves.add_picture(None, picture, Sampling::default()))
            }
        });
        let pictures = pictures.collect();
        let named = model
            .models
            .iter()
            .rev()
            .filter_map(|it| it.file.clone())
            .collect();
        self.by_path
            .insert(search.path.into(), Some(self.entries.len()));
        self.entries.push(Entry {
            model,
            leftovers,
            chain: chain.links,
            pictures,
        });
        named
    }

    fn warn(&mut self, warning: MdlWarning) {
        let warning = warning.normalised();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// What the imports share.
#[derive(Default)]
struct Shelves {
    caches: Caches,
    pictures: RefCell<Vec<NamedPicture>>,
    textures: RefCell<HashMap<TextureFiles, Result<(usize, Traits), TextureFault>>>,
    supermodels: RefCell<Vec<Model>>,
    supermodel_paths: RefCell<HashMap<String, usize>>,
}

impl Shelves {
    async fn open<F: Tree>(
        &self,
        search: &Search<'_, F>,
        scope: Scope,
    ) -> Result<(Model, Option<Leftovers>), String> {
        let bytes = search.fetch(search.path).await?;
        let format = identify_named(search.path, &bytes).map_err(|it| it.to_string())?;
        if matches!(format, Format::KotorModule | Format::KotorTemplate) {
            return Err(format!("a {format} cannot be part of a model"));
        }
        (self.import(search, format, &bytes, scope).await).map_err(|it| it.to_string())
    }

    async fn import<F: Tree>(
        &self,
        search: &Search<'_, F>,
        format: Format,
        bytes: &[u8],
        scope: Scope,
    ) -> Result<(Model, Option<Leftovers>), FormatError> {
        let context = Context {
            search: search.beside(search.path),
            inspector: self,
            options: &Options {
                scope,
                ..Options::default()
            },
            caches: &self.caches,
        };
        import(format, bytes, context).await
    }

    fn add_picture(&self, name: Option<String>, picture: Picture, sampling: Sampling) -> usize {
        let (mut pictures, picture) = (self.pictures.borrow_mut(), picture.without_mip_levels());
        pictures.push(NamedPicture {
            name,
            picture,
            sampling,
        });
        pictures.len() - 1
    }
}

impl Inspector for Shelves {
    async fn inspect<F: Tree>(
        &self,
        search: &Search<'_, F>,
        files: &TextureFiles,
    ) -> Result<Traits, TextureFault> {
        if !self.textures.borrow().contains_key(files) {
            let held = self
                .pictures
                .borrow()
                .iter()
                .map(|it| it.picture.data().len())
                .sum();
            let decoded = match PIXEL_BYTES.check(held) {
                Ok(_) => read(search, files).await,
                Err(cause) => Err(TextureFault {
                    cause: cause.to_string(),
                    bytes: 0,
                }),
            };
            let added = decoded.map(
                |Decoded {
                     picture,
                     sampling,
                     traits,
                 }| {
                    (
                        self.add_picture(Some(files.picture.clone()), picture, sampling),
                        traits,
                    )
                },
            );
            self.textures.borrow_mut().insert(files.clone(), added);
        }
        self.textures.borrow()[files]
            .clone()
            .map(|(_, traits)| traits)
    }
}

struct Links<'a, 's, F>(&'a Shelves, &'a Search<'s, F>);

impl<F: Tree> LinkReader for Links<'_, '_, F> {
    type Link = usize;

    async fn read_link(&self, path: &str) -> Result<(usize, Option<Supermodel>), String> {
        let Self(shelves, search) = self;
        if !shelves.supermodel_paths.borrow().contains_key(path) {
            let (model, _) = shelves
                .open(&search.beside(path), Scope::Animations)
                .await?;
            let mut supermodels = shelves.supermodels.borrow_mut();
            (shelves.supermodel_paths.borrow_mut()).insert(path.into(), supermodels.len());
            supermodels.push(model);
        }
        let index = shelves.supermodel_paths.borrow()[path];
        Ok((
            index,
            shelves.supermodels.borrow()[index].supermodel.clone(),
        ))
    }
}

//! What an importer builds a model with.

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use super::{
    Caches, Context, Options, Scope,
    textures::{Inspector, Traits},
};
use crate::{
    format::{
        Format, FormatError,
        limits::{self, Limit},
    },
    model::{
        Binding, BindingId, FileRole, Material, MdlWarning, Model, Named, Node, Outline, Texture,
        TextureFiles, TextureId, Transform,
    },
    vfs::{Search, Tree},
};

const LOOKS_BYTES: Limit = Limit::new("bytes of material and skin files", 32 << 20);

/// A model under construction.
pub(crate) struct Import<'a, F, I> {
    pub model: Model,
    pub search: Search<'a, F>,
    pub options: &'a Options,
    pub caches: &'a Caches,
    pub bindings: Bindings,
    /// The index in the outline of some of the nodes.
    pub outline_nodes: HashMap<usize, usize>,
    /// The path of each node that [`add_node`](Self::add_node) added.
    paths: Vec<BindingId>,
    inspector: &'a I,
    /// What has been learnt of each texture that was found. `None` if it cannot be used.
    textures: HashMap<TextureFiles, Option<(TextureId, Traits)>>,
    /// What they took, against [`limits::TEXTURE_BYTES`].
    texture_bytes: usize,
    /// Against [`LOOKS_BYTES`].
    looks_bytes: usize,
    /// What [`list_texture`](Self::list_texture) has put in the outline.
    listed: HashSet<(String, Option<String>)>,
    /// The index in [`Model::models`] of each name, in lower case.
    models: HashMap<String, usize>,
    warned: HashSet<MdlWarning>,
}

/// Gives each distinct [`Binding`] one id.
#[derive(Default)]
pub(crate) struct Bindings {
    ids: HashMap<Binding, BindingId>,
}

impl Bindings {
    pub fn id(&mut self, binding: Binding) -> BindingId {
        let next = BindingId(self.ids.len());
        *self.ids.entry(binding).or_insert(next)
    }

    pub fn child(&mut self, parent: BindingId, name: &str) -> BindingId {
        self.id(Binding::Child(parent, name.to_ascii_lowercase()))
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// The bindings in the order of their ids.
    fn into_list(self) -> Vec<Binding> {
        let mut list = vec![Binding::Root; self.ids.len()];
        for (binding, id) in self.ids {
            list[id.0] = binding;
        }
        list
    }
}

impl<'a, F: Tree, I: Inspector> Import<'a, F, I> {
    pub fn new(format: Format, context: Context<'a, F, I>) -> Self {
        let mut model = Model::new(format);
        model.outline = context.options.outline.then(Outline::default);
        Self {
            model,
            search: context.search,
            options: context.options,
            caches: context.caches,
            bindings: Bindings::default(),
            outline_nodes: HashMap::new(),
            paths: Vec::new(),
            inspector: context.inspector,
            textures: HashMap::new(),
            texture_bytes: 0,
            looks_bytes: 0,
            listed: HashSet::new(),
            models: HashMap::new(),
            warned: HashSet::new(),
        }
    }

    pub fn finish(mut self) -> Model {
        self.model.bindings = self.bindings.into_list();
        self.model
    }

    pub fn wants(&self, scope: Scope) -> bool {
        self.options.scope >= scope
    }

    /// Lists a warning on the model, unless it is there already.
    pub fn warn(&mut self, warning: MdlWarning) {
        if self.warned.insert(warning.normalised()) {
            self.model.warnings.push(warning);
        }
    }

    /// Warns that what is past a limit is left out.
    pub fn warn_past(&mut self, Limit { what, max }: Limit) {
        let text = format!("whatever is past {max} {what} is left out");
        self.warn(MdlWarning::Repaired(text));
    }

    pub fn warn_broken(&mut self, role: FileRole, name: &str, cause: impl ToString) {
        let (name, cause) = (name.to_owned(), cause.to_string());
        self.warn(MdlWarning::Broken { role, name, cause });
    }

    /// Warns of a file that is not there, or that is there and could not be read.
    pub fn warn_missing(&mut self, role: FileRole, name: &str) {
        match self.search.files.fault(name) {
            Some(cause) => self.warn_broken(role, name, cause),
            None => {
                let name = name.to_owned();
                self.warn(MdlWarning::Missing { role, name });
            }
        }
    }

    /// Adds a node below one that was added before, and returns its index.
    ///
    /// It is bound by its path of names, unless an earlier node has the same path.
    pub fn add_node(&mut self, name: &str, parent: Option<usize>, rest: Transform) -> usize {
        let above = match parent {
            Some(parent) => self.paths[parent],
            None => self.bindings.id(Binding::Root),
        };
        let known = self.bindings.len();
        let path = self.bindings.child(above, name);
        let binding = match path.0 < known {
            true => self
                .bindings
                .id(Binding::Private(path, self.model.nodes.len())),
            false => path,
        };
        self.paths.push(path);
        self.add_bound_node(name, parent, rest, binding)
    }

    pub fn add_bound_node(
        &mut self,
        name: &str,
        parent: Option<usize>,
        rest: Transform,
        binding: BindingId,
    ) -> usize {
        self.model.nodes.push(Node {
            name: name.to_owned(),
            parent,
            rest: if rest.is_usable() {
                rest
            } else {
                Transform::IDENTITY
            },
            rest_properties: Vec::new(),
            rest_frame: None,
            binding,
            reference: None,
        });
        self.model.nodes.len() - 1
    }

    pub fn add_material(&mut self, material: Material) -> usize {
        self.model.materials.push(material);
        self.model.materials.len() - 1
    }

    pub fn add_texture(&mut self, texture: Texture) -> TextureId {
        self.model.textures.push(texture);
        TextureId(self.model.textures.len() - 1)
    }

    /// Adds a texture from files once, or warns that it is broken or past the limit.
    pub async fn add_texture_files(&mut self, files: TextureFiles) -> Option<(TextureId, Traits)> {
        if let Some(known) = self.textures.get(&files) {
            return known.clone();
        }
        if self.texture_bytes > limits::TEXTURE_BYTES.max {
            self.warn_past(limits::TEXTURE_BYTES);
            return None;
        }
        let added = match self.inspector.inspect(&self.search, &files).await {
            Ok(traits) => {
                self.texture_bytes += traits.bytes;
                Some((self.add_texture(Texture::Files(files.clone())), traits))
            }
            Err(fault) => {
                self.texture_bytes += fault.bytes;
                self.warn_broken(FileRole::Texture, &files.picture, fault.cause);
                None
            }
        };
        self.textures.insert(files, added.clone());
        added
    }

    /// Puts a texture in the outline once, with the file that was found for it.
    pub fn list_texture(&mut self, name: &str, file: Option<&str>) {
        let file = || file.map(str::to_owned);
        if let Some(outline) = &mut self.model.outline
            && self.listed.insert((name.to_owned(), file()))
        {
            outline.textures.push(Named::new(name, file()));
        }
    }

    /// Reads a material, a skin or a palette, or warns that it is broken or past the limit.
    pub async fn read_looks<T>(
        &mut self,
        path: &str,
        parse: impl FnOnce(&[u8]) -> Result<T, FormatError>,
    ) -> Option<T> {
        if self.looks_bytes > LOOKS_BYTES.max {
            self.warn_past(LOOKS_BYTES);
            return None;
        }
        let bytes = self.search.fetch(path).await;
        // A read that fails can take long too.
        self.looks_bytes += bytes
            .as_ref()
            .map_or(limits::SCRIPT_BYTES.max, |it| it.len());
        bytes
            .and_then(|it| parse(&it).map_err(|error| error.to_string()))
            .map_err(|cause| self.warn_broken(FileRole::Texture, path, cause))
            .ok()
    }

    /// Finds a model that this one places or emits, or warns that it is missing.
    pub async fn find_model(&mut self, name: &str, suffixes: &[&str]) -> Option<String> {
        let key = name.to_ascii_lowercase();
        if let Some(&index) = self.models.get(&key) {
            return self.model.models[index].file.clone();
        }
        let file = self.search.find(name, suffixes).await;
        if file.is_none() {
            self.warn_missing(FileRole::Model, name);
        }
        self.models.insert(key, self.model.models.len());
        self.model.models.push(Named::new(name, file.clone()));
        file
    }
}

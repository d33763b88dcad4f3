//! A module: its layout as a model, and all that stands in it.

use std::{collections::HashMap, sync::Arc};

use super::{
    Object, Tables,
    data::{Game, Need},
    name_and_extension,
    props::Kind,
};
use crate::{
    format::{
        Cause, FormatError,
        files::{child, split},
        kotor::{
            bwm::Bwm,
            gff::Gff,
            layout::Layout,
            module::{AreaObjects, AreaSettings, Instance, ModuleInfo},
            rows::Surface,
        },
        limits,
    },
    import::{
        Import, LayoutLeftovers, Leftovers, Scope, kotor::layout::add_layout, textures::Inspector,
    },
    model::{FileRole, MdlWarning, OutlineNode, TextureId},
    vfs::{ModuleFolder, Tree},
};

const INFO: &str = "module.ifo";

/// All of a module but its rooms' nodes.
pub(crate) struct ModuleLeftovers {
    pub name: String,
    pub folder: Arc<ModuleFolder>,
    pub info: ModuleInfo,
    pub settings: AreaSettings,
    pub grass_texture: Option<TextureId>,
    /// Cut down to [`limits::MODULE_OBJECTS`]. Waypoints and triggers have their templates' tags.
    pub objects: AreaObjects,
    /// Each creature, door, placeable and item: the index of its template, and its entry.
    pub placed: Vec<(usize, Instance)>,
    pub templates: Vec<Object>,
    pub layout: LayoutLeftovers,
    /// For each room's node.
    pub walkmeshes: Vec<Option<Arc<Bwm>>>,
    /// The rows of `surfacemat.2da`, if there is one.
    pub surfaces: Option<Vec<Surface>>,
    pub tables: Tables,
}

pub(crate) async fn import_module<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    if !import.wants(Scope::Geometry) {
        return Ok(None);
    }
    let name = name_and_extension(import.search.path).0;
    let folder = Arc::new(open(import, &name, bytes).await?);
    import.search.module = Some(folder.clone());
    let info = read_info(&folder, &name)?;

    let mut game = Game::new(import);
    let file = |extension: &str| format!("{}.{extension}", info.area);
    let (role, need) = (FileRole::Area, Need::Expected);
    let layout = game
        .read(role, &file("lyt"), need, Layout::parse)
        .await
        .unwrap_or_default();
    let settings = game
        .read(role, &file("are"), need, AreaSettings::parse)
        .await
        .unwrap_or_default();
    let mut objects = game
        .read(role, &file("git"), need, AreaObjects::parse)
        .await
        .unwrap_or_default();
    game.keep_within_limit(&mut objects);

    let visibility = game.import.search.find(&info.area, &[".vis"]).await;
    let layout = add_layout(game.import, layout, visibility).await;
    let mut walkmeshes = Vec::new();
    for &room in &layout.rooms {
        let model = layout.layout.rooms[room].model.to_lowercase();
        walkmeshes.push(game.walkmesh(format!("{model}.wok")).await);
    }
    let grass_texture = match &settings.grass {
        Some(grass) => game.picture(&grass.texture).await,
        None => None,
    };
    let (placed, templates) = game.place(&objects).await;
    game.add_markers(&mut objects).await;
    Ok(Some(Leftovers::Module(Box::new(ModuleLeftovers {
        surfaces: game.rows("surfacemat.2da", Surface::from_row).await,
        tables: game.finish(),
        name,
        folder,
        info,
        settings,
        grass_texture,
        objects,
        placed,
        templates,
        layout,
        walkmeshes,
    }))))
}

/// Indexes the module's archive and, for a RIM, the `_s.rim` that has its templates.
async fn open<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    name: &str,
    bytes: &[u8],
) -> Result<ModuleFolder, FormatError> {
    let (files, path) = (import.search.files, import.search.path);
    let mut folder = ModuleFolder::new(path);
    if let Some(fault) = folder.add(bytes.to_vec(), files)? {
        import.warn(MdlWarning::Repaired(format!(
            "some of its resources are left out: {fault}"
        )));
    }
    let second = child(split(path).0, &format!("{name}_s.rim"));
    if bytes.starts_with(b"RIM")
        && let Some(second) = files.find(&second).await
    {
        let added = files.fetch(&second).await.and_then(|bytes| {
            let fault = folder
                .add(Arc::unwrap_or_clone(bytes), files)
                .unwrap_or_else(Some);
            fault.map_or(Ok(()), |fault| Err(fault.to_string()))
        });
        if let Err(cause) = added {
            import.warn_broken(FileRole::Area, &second, cause);
        }
    }
    Ok(folder)
}

fn read_info(folder: &ModuleFolder, name: &str) -> Result<ModuleInfo, FormatError> {
    let Some(bytes) = folder.get(&child(folder.path(), INFO)) else {
        let load = match name.strip_suffix("_s") {
            Some(module) => format!("{module}.rim"),
            None => format!("the MOD or RIM that holds {INFO}"),
        };
        return Err(Cause::Companion {
            what: "an archive of resources",
            load,
        }
        .into());
    };
    ModuleInfo::parse(bytes).map_err(|error| FormatError::from(error).in_companion(INFO))
}

impl<F: Tree, I: Inspector> Game<'_, '_, F, I> {
    fn keep_within_limit(&mut self, objects: &mut AreaObjects) {
        /// Returns how many it has dropped.
        fn cut<T>(list: &mut Vec<T>, room: &mut usize) -> usize {
            let dropped = list.drain(list.len().min(*room)..).count();
            *room -= list.len();
            dropped
        }
        let room = &mut { limits::MODULE_OBJECTS.max };
        let AreaObjects {
            creatures,
            doors,
            placeables,
            items,
            waypoints,
            triggers,
            cameras,
            ..
        } = objects;
        let dropped: usize = [creatures, doors, placeables, items, waypoints]
            .map(|it| cut(it, room))
            .iter()
            .sum();
        if dropped + cut(triggers, room) + cut(cameras, room) > 0 {
            self.import.warn_past(limits::MODULE_OBJECTS);
        }
        if objects.is_saved_game {
            let text = "it is from a saved game, whose objects show only if they name a template";
            self.import.warn(MdlWarning::Repaired(text.into()));
        }
    }

    /// Reads each template once.
    async fn place(&mut self, objects: &AreaObjects) -> (Vec<(usize, Instance)>, Vec<Object>) {
        let (mut placed, mut templates, mut indices) =
            (Vec::new(), Vec::<Object>::new(), HashMap::new());
        let lists = [
            (Kind::Creature, &objects.creatures),
            (Kind::Door, &objects.doors),
            (Kind::Placeable, &objects.placeables),
            (Kind::Item, &objects.items),
        ];
        for (kind, instances) in lists {
            for instance in instances {
                let name = instance.template.as_deref();
                let index = *indices.entry((kind, name)).or_insert(templates.len());
                if index == templates.len() {
                    let mut template = None;
                    if let Some(name) = name {
                        let file = format!("{name}.{}", kind.extension());
                        template = self
                            .read(FileRole::Template, &file, Need::Expected, |it| {
                                kind.parse(it)
                            })
                            .await;
                    }
                    templates.push(self.object(name, kind, template).await);
                }
                self.list(kind.name(), name.unwrap_or_default());
                placed.push((index, instance.clone()));
            }
        }
        (placed, templates)
    }

    /// Lists what shows nothing, and gives it its template's tag unless it has its own.
    async fn add_markers(&mut self, objects: &mut AreaObjects) {
        let waypoints = objects
            .waypoints
            .iter_mut()
            .map(|it| ("waypoint", "utw", it));
        let triggers = objects
            .triggers
            .iter_mut()
            .map(|it| ("trigger", "utt", &mut it.instance));
        let mut tags = HashMap::new();
        for (kind, extension, instance) in Vec::from_iter(waypoints.chain(triggers)) {
            if let (None, Some(name)) = (&instance.tag, &instance.template) {
                let file = format!("{name}.{extension}");
                if !tags.contains_key(&file) {
                    let read = self
                        .read(FileRole::Template, &file, Need::Optional, Gff::parse)
                        .await;
                    let tag = read.and_then(|gff| {
                        self.spend_on(&gff.root);
                        Some(
                            gff.root
                                .text("Tag")
                                .ok()??
                                .chars()
                                .take(limits::NAME_BYTES.max)
                                .collect(),
                        )
                    });
                    tags.insert(file.clone(), tag);
                }
                instance.tag.clone_from(&tags[&file]);
            }
            self.list(kind, instance.tag.as_deref().unwrap_or_default());
        }
        for camera in &objects.cameras {
            self.list(
                "camera",
                &camera.id.map(|id| id.to_string()).unwrap_or_default(),
            );
        }
    }

    fn list(&mut self, kind: &'static str, name: &str) {
        if let Some(outline) = &mut self.import.model.outline {
            let name = name.to_owned();
            outline.nodes.push(OutlineNode {
                name,
                kind,
                parent: None,
            });
        }
    }
}

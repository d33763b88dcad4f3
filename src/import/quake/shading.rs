//! The name of a shader or a picture to a material.

use std::sync::Arc;

use foldhash::HashMap;

use super::scripts;
use crate::{
    format::{
        limits::SKIN_SLOTS,
        quake::shader::{AlphaTest, Factor, Script, Shader, Sides, Stage},
        wolfet::search::{Roots, without_extension},
    },
    import::{Import, Scope, textures::Inspector, wolfet::search},
    model::{
        FileRole, Lighting, Look, Material, MdlWarning, Opacity, Stages, TextureFiles, TextureId,
        TextureKind,
    },
    vfs::Tree,
};

/// Tried after the extension that a name has, which is only a hint.
pub(super) const PICTURES: [&str; 6] = ["tga", "jpg", "png", "jpeg", "pcx", "bmp"];

/// Finds the looks of one model's surfaces.
pub(in crate::import) struct Shading<'a, F> {
    pub roots: Roots<'a, F>,
    /// They are read when the first name is looked up.
    scripts: Option<Vec<(String, Arc<Script>)>>,
    /// By lower-case name.
    materials: HashMap<String, usize>,
    /// By name. One shader can name dozens.
    pictures: HashMap<String, Option<TextureId>>,
}

impl<'a, F: Tree> Shading<'a, F> {
    pub fn new<I>(import: &Import<'a, F, I>) -> Self {
        let roots = Roots::of(import.search.files, import.search.path, &search(import));
        Self {
            roots,
            scripts: None,
            materials: HashMap::default(),
            pictures: HashMap::default(),
        }
    }

    /// The path of the script that defines a name, and what it says.
    pub async fn shader<I: Inspector>(
        &mut self,
        import: &mut Import<'_, F, I>,
        name: &str,
    ) -> Option<(String, Arc<Shader>)> {
        if self.scripts.is_none() && import.wants(Scope::Everything) {
            self.scripts = Some(scripts::read_all(import, &self.roots.folders).await);
        }
        self.scripts
            .iter()
            .flatten()
            .find_map(|(path, script)| Some((path.clone(), script.get(name)?.clone())))
    }

    /// The path of a picture, which may have another extension than its name says.
    pub async fn find_picture(&self, name: &str) -> Option<String> {
        // Exporters leave paths on their authors' disks.
        let name = name
            .split_once(':')
            .map_or(name, |(_, rest)| rest)
            .trim_start_matches(['.', '/', '\\']);
        let mut tried =
            PICTURES.map(|extension| format!("{}.{extension}", without_extension(name)));
        tried.sort_by_key(|it| !it.eq_ignore_ascii_case(name));
        self.roots.find(&tried).await
    }

    /// The index of the material that a name stands for. An empty name gives a plain one.
    pub async fn material<I: Inspector>(
        &mut self,
        import: &mut Import<'_, F, I>,
        name: &str,
    ) -> usize {
        let is_past_limit = self.materials.len() >= SKIN_SLOTS.max
            && !self.materials.contains_key(&name.to_lowercase());
        if is_past_limit {
            import.warn_past(SKIN_SLOTS);
        }
        let name = if is_past_limit || !import.wants(Scope::Everything) {
            ""
        } else {
            name
        };
        if let Some(&known) = self.materials.get(&name.to_lowercase()) {
            return known;
        }
        let material = match name {
            "" => Material::default(),
            _ => match self.shader(import, name).await {
                Some((script, shader)) => {
                    import.list_texture(name, Some(&script));
                    self.of_shader(import, name, &shader).await
                }
                None => plain(self.picture(import, name).await),
            },
        };
        *self
            .materials
            .entry(name.to_lowercase())
            .or_insert(import.add_material(material))
    }

    async fn picture<I: Inspector>(
        &mut self,
        import: &mut Import<'_, F, I>,
        name: &str,
    ) -> Option<TextureId> {
        if let Some(&known) = self.pictures.get(name) {
            return known;
        }
        if self.pictures.len() == SKIN_SLOTS.max {
            import.warn_past(SKIN_SLOTS);
            return None;
        }
        let picture = add_picture(import, name, self.find_picture(name).await).await;
        *self.pictures.entry(name.into()).or_insert(picture)
    }

    async fn of_shader<I: Inspector>(
        &mut self,
        import: &mut Import<'_, F, I>,
        name: &str,
        source: &Shader,
    ) -> Material {
        let (mut shader, mut pictures) = (
            Shader {
                stages: Vec::new(),
                ..source.clone()
            },
            Vec::new(),
        );
        for stage in &source.stages {
            if shader.stages.len() == Stages::MOST {
                shader
                    .skipped
                    .push(format!("the stages past {}", Stages::MOST));
                break;
            }
            let mut found = Vec::new();
            for picture in &stage.pictures {
                found.extend(self.picture(import, picture).await);
            }
            // White in place of a missing picture would hide the others, or dazzle.
            if stage.pictures.is_empty() || !found.is_empty() {
                shader.stages.push(stage.clone());
                pictures.push(found);
            }
        }
        let tints = |it: &Stage| {
            matches!(
                it.blend,
                [Factor::Behind | Factor::OneMinusBehind, _]
                    | [_, Factor::Color | Factor::OneMinusColor]
            )
        };
        if shader.stages.first().is_some_and(tints) {
            shader
                .skipped
                .push("a colour filter on what is behind it".into());
        }
        if !shader.skipped.is_empty() {
            let what = shader.skipped.join(", ");
            import.warn(MdlWarning::Repaired(format!(
                "the shader {name:?} is drawn as nearly as can be, without: {what}"
            )));
        }
        match (source.stages.is_empty(), shader.stages.is_empty()) {
            (true, _) => Material {
                alpha: 0.0,
                casts_shadow: false,
                ..Material::default()
            },
            (_, true) => Material::default(),
            _ => of_stages(shader, pictures),
        }
    }
}

/// Adds the picture that was found for a name, or warns that there is none.
pub(super) async fn add_picture<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    name: &str,
    found: Option<String>,
) -> Option<TextureId> {
    import.list_texture(name, found.as_deref());
    let Some(picture) = found else {
        import.warn_missing(FileRole::Texture, name);
        return None;
    };
    let files = TextureFiles {
        picture,
        directives: None,
        kind: TextureKind::Plain,
    };
    Some(import.add_texture_files(files).await?.0)
}

pub(super) fn plain(picture: Option<TextureId>) -> Material {
    Material {
        texture: Look {
            picture,
            ..Look::default()
        },
        ..Material::default()
    }
}

/// `pictures` has those of each stage. There must be a stage.
pub(super) fn of_stages(shader: Shader, pictures: Vec<Vec<TextureId>>) -> Material {
    let (stages, first) = (&shader.stages, &shader.stages[0]);
    let hides = |it: &Stage| it.blend == Stage::OPAQUE && it.test.is_none();
    let opacity = match first.test {
        _ if stages.iter().any(hides) => Opacity::Opaque,
        _ if stages.iter().all(|it| it.blend[1] == Factor::One) => Opacity::Additive,
        Some(AlphaTest::FromHalf) if first.blend == Stage::OPAQUE && !first.reflects => {
            Opacity::Masked(0.5)
        }
        Some(AlphaTest::AboveZero) if first.blend == Stage::OPAQUE && !first.reflects => {
            Opacity::Masked(1.0 / 255.0)
        }
        _ => Opacity::Blended,
    };
    // The first stage has the holes. Otherwise a reflection below the picture is not what shows most.
    let is_own = |it: &(&Stage, &Vec<TextureId>)| {
        opacity != Opacity::Opaque || !(it.0.reflects || it.1.is_empty())
    };
    let (_, main_pictures) = stages
        .iter()
        .zip(&pictures)
        .find(is_own)
        .unwrap_or((first, &pictures[0]));

    let is_bare = *first
        == Stage {
            pictures: first.pictures.clone(),
            blend: first.blend,
            test: first.test,
            is_lit: first.is_lit,
            ..Stage::default()
        };
    let blends_simply = match opacity {
        Opacity::Opaque | Opacity::Masked(_) => true,
        _ => {
            first.test.is_none()
                && matches!(first.blend, Stage::BLEND | [Factor::Alpha, Factor::One])
        }
    };
    let is_simple = stages.len() == 1
        && is_bare
        && blends_simply
        && !first.moves()
        && shader.sides != Sides::Inside
        && !shader.is_sprite
        && shader.ripple.is_none();
    Material {
        texture: Look {
            picture: main_pictures.first().copied(),
            opacity,
            decal: shader.is_decal,
            ..Look::default()
        },
        lighting: if stages.iter().any(|it| it.is_lit) {
            Lighting::Lit
        } else {
            Lighting::Unlit
        },
        two_sided: shader.sides == Sides::Both || shader.is_sprite,
        casts_shadow: !shader.is_sprite && opacity != Opacity::Blended,
        stages: (!is_simple).then(|| Stages {
            shader: Arc::new(shader),
            pictures,
        }),
        ..Material::default()
    }
}

//! A mesh with everything that it needs to be drawn.

use std::collections::HashMap;

use super::{
    Animations, Character, Mdm, MdxCache, Search, Skin, Warning, guess,
    search::{Roots, has_extension, without_extension},
    warning::Warnings,
};
use crate::format::{Cause, Format, FormatError, files::Files, identify};

/// Tried after the extension that a skin gives, which is only a hint.
const IMAGE_EXTENSIONS: [&str; 3] = ["tga", "jpg", "jpeg"];

/// What a warning calls an image that is missing.
pub(crate) const TEXTURE: &str = "a texture";

/// A mesh with its skeleton, clips, skin and textures. Paths count from the root of the [`Files`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    /// The `.char` that was read, or else one that names the mesh.
    pub character: Option<Character>,
    /// The mesh. It fits the skeleton.
    pub mesh: Mdm,
    /// Where the mesh was found.
    pub mesh_path: String,
    /// The skeleton and the clips, with warnings of their own.
    pub animations: Animations,
    /// Where the `.anim` or the MDX was found.
    pub animations_path: String,
    /// The skin, if one was found.
    pub skin: Option<Skin>,
    /// Where the skin was found.
    pub skin_path: Option<String>,
    /// The image of each surface, where it was found.
    pub textures: Vec<Option<String>>,
    /// What is wrong with the skin and the textures.
    pub warnings: Vec<Warning>,
}

impl Body {
    /// Reads the MDM or `.char` at `path`, whose content is `bytes`, and finds the rest.
    pub async fn load(
        files: &impl Files,
        path: &str,
        bytes: &[u8],
        search: &Search,
        cache: &MdxCache,
    ) -> Result<Self, FormatError> {
        let roots = Roots::of(files, path, search);
        let is_character = identify(bytes).map_or(has_extension(path, "char"), |format| {
            format == Format::WolfEtCharacter
        });
        let blame_mesh = |fault: FormatError, mesh_path: &str| match is_character {
            true => fault.in_companion(mesh_path),
            false => fault,
        };
        let (character, mesh_path, mesh) = if is_character {
            let character = Character::parse(bytes)?;
            let path = roots.locate(&character.mesh, "the mesh").await?;
            let mesh = Mdm::parse(&roots.read(&path, "the mesh").await?);
            let mesh = mesh.map_err(|fault| blame_mesh(fault, &path))?;
            (Some(character), path, mesh)
        } else {
            let mesh = Mdm::parse(bytes)?;
            (
                guess::character_of(&roots, path).await,
                path.to_owned(),
                mesh,
            )
        };

        let mut finder = Finder {
            roots,
            search,
            cache,
            character: character.as_ref(),
            mesh: &mesh,
            mesh_path: &mesh_path,
            warnings: Warnings::default(),
        };
        let group = character.as_ref().and_then(|c| c.animation_group.as_ref());
        let named = search
            .animations
            .as_ref()
            .or(group.filter(|_| is_character));
        let (animations_path, animations) = match named {
            Some(name) => {
                let path = finder.roots.locate(name, "the skeleton").await?;
                finder.read_animations(path).await?
            }
            None => finder.guess_animations(group).await?,
        };
        mesh.check_fit(animations.skeleton())
            .map_err(|fault| blame_mesh(fault, &mesh_path))?;
        let (skin_path, skin) = finder.skin().await.unzip();
        let textures = finder.textures(skin.as_ref()).await;
        Ok(Self {
            warnings: finder.warnings.0,
            character,
            mesh,
            mesh_path,
            animations,
            animations_path,
            skin,
            skin_path,
            textures,
        })
    }
}

struct Finder<'a, F> {
    roots: Roots<'a, F>,
    search: &'a Search,
    cache: &'a MdxCache,
    character: Option<&'a Character>,
    mesh: &'a Mdm,
    mesh_path: &'a str,
    warnings: Warnings,
}

impl<F: Files> Finder<'_, F> {
    async fn read_animations(&self, path: String) -> Result<(String, Animations), FormatError> {
        let bytes = self.roots.read(&path, "the skeleton").await?;
        match Animations::load(self.roots.files, &path, &bytes, self.search, self.cache).await {
            Ok(animations) => Ok((path, animations)),
            Err(fault) => Err(fault.in_companion(path)),
        }
    }

    /// `group` is that of a character that names the mesh.
    async fn guess_animations(
        &self,
        group: Option<&String>,
    ) -> Result<(String, Animations), FormatError> {
        let stem = without_extension(self.mesh_path);
        let (own_mdx, own_group) = (format!("{stem}.mdx"), format!("{stem}.anim"));
        let mut groups = Vec::from_iter(self.roots.files.find(&own_group).await);
        if let Some(group) = group {
            groups.extend(self.roots.locate(group, "the group").await);
        }
        if let Some(mdx) = self.roots.files.find(&own_mdx).await {
            // A group that uses this very MDX knows its clips.
            for group in groups {
                if let Ok(found) = self.read_animations(group).await
                    && found.1.files.iter().any(|file| file.path == mdx)
                {
                    return Ok(found);
                }
            }
            return self.read_animations(mdx).await;
        }

        for stock in guess::STOCK_ANIMATIONS {
            groups.extend(self.roots.locate(stock, "the group").await);
        }
        let mut tried = vec![own_mdx, own_group];
        tried.push(
            group
                .map_or("the group of a .char under characters/", String::as_str)
                .to_owned(),
        );
        tried.extend(guess::STOCK_ANIMATIONS.map(str::to_owned));
        for path in groups {
            match self.read_animations(path).await {
                Err(fault) => match fault.cause() {
                    Cause::MissingCompanion { tried: more, .. } => tried.extend_from_slice(more),
                    _ => return Err(fault),
                },
                found => return found,
            }
        }
        let what = "the skeleton";
        Err(Cause::MissingCompanion { what, tried }.into())
    }

    /// The paths that the settings or the character give for the skin, if they give any.
    fn skin_names(&self) -> Vec<String> {
        let of_character = self.character.and_then(|character| character.skin.as_ref());
        let Some(suffix) = self.search.skin.as_ref().or(of_character) else {
            return Vec::new();
        };
        if has_extension(suffix, "skin") {
            return vec![suffix.clone()];
        }
        let mut stems = Vec::new();
        if let Some(character) = self.character {
            if let (Some(group), Some(root)) = (&character.skin_group, &character.skin_root) {
                stems.push(format!("models/players/{group}/{root}"));
            }
            stems.push(without_extension(&character.mesh).to_owned());
        }
        stems.push(without_extension(self.mesh_path).to_owned());
        stems
            .iter()
            .map(|stem| format!("{stem}_{suffix}.skin"))
            .collect()
    }

    async fn skin(&mut self) -> Option<(String, Skin)> {
        let mut tried = self.skin_names();
        if let Some(path) = self.roots.find(&tried).await {
            return self.read_skin(path).await;
        }
        let mut stand_in = None;
        for path in guess::skins_beside(self.roots.files, self.mesh_path).await {
            let bytes = self.roots.files.read(&path).await;
            let skin = bytes.and_then(|bytes| Skin::parse(&bytes).ok());
            // `body_old_red.skin` may be for `body_old.mdm`.
            let mut surfaces = self.mesh.surfaces.iter();
            if skin.is_some_and(|skin| surfaces.any(|part| skin.shader(&part.name).is_some())) {
                stand_in = Some(path);
                break;
            }
        }
        let needs_skin = self.mesh.surfaces.iter().any(|part| part.shader.is_empty());
        if tried.is_empty() && stand_in.is_none() && needs_skin {
            tried.push(format!("{}_*.skin", without_extension(self.mesh_path)));
        }
        if !tried.is_empty() {
            let outcome = match &stand_in {
                Some(path) => format!("{path} is used"),
                None => "the model has no skin".to_owned(),
            };
            let what = "the skin";
            self.warnings
                .add(Cause::MissingCompanion { what, tried }, outcome);
        }
        self.read_skin(stand_in?).await
    }

    async fn read_skin(&mut self, path: String) -> Option<(String, Skin)> {
        let bytes = self.roots.read(&path, "the skin").await;
        match bytes
            .map_err(FormatError::from)
            .and_then(|bytes| Skin::parse(&bytes))
        {
            Ok(skin) => {
                for Warning { fault, outcome } in &skin.warnings {
                    self.warnings
                        .add(fault.clone().in_companion(&path), outcome);
                }
                Some((path, skin))
            }
            Err(fault) => {
                self.warnings
                    .add(fault.in_companion(path), "the model has no skin");
                None
            }
        }
    }

    async fn textures(&mut self, skin: Option<&Skin>) -> Vec<Option<String>> {
        let mut known: HashMap<&str, Option<String>> = HashMap::new();
        let mut textures = Vec::new();
        for surface in &self.mesh.surfaces {
            let listed = skin.and_then(|skin| skin.shader(&surface.name));
            let shader = listed.unwrap_or(&surface.shader);
            if shader.is_empty() && skin.is_some() {
                let cause = Cause::Unexpected {
                    expected: "a surface that the skin lists",
                    found: surface.name.clone(),
                };
                self.warnings.add(cause, "it has no texture");
            }
            if !shader.is_empty() && !known.contains_key(shader) {
                known.insert(shader, self.texture(shader).await);
            }
            textures.push(known.get(shader).cloned().flatten());
        }
        textures
    }

    async fn texture(&mut self, shader: &str) -> Option<String> {
        let stem = without_extension(shader);
        let mut tried = Vec::from(IMAGE_EXTENSIONS.map(|extension| format!("{stem}.{extension}")));
        tried.sort_by_key(|name| !name.eq_ignore_ascii_case(shader));
        let found = self.roots.find(&tried).await;
        if found.is_none() {
            let what = TEXTURE;
            self.warnings.add(
                Cause::MissingCompanion { what, tried },
                "its surfaces are plain",
            );
        }
        found
    }
}

//! An animation group with its MDX files, or one MDX with its table.

use std::{
    collections::{HashMap, HashSet},
    sync::{Arc, Mutex, Weak},
};

use super::{
    Clip, Mdx, Search, Warning,
    group::{Parser, Row},
    search::{Roots, has_extension, without_extension},
    source::Source,
    tokens::ended_before,
    warning::Warnings,
};
use crate::format::{
    Cause, Format, FormatError,
    files::{Files, split},
    identify,
    limits::Budget,
};
use crate::sync::lock;

/// Skeletons and the clips that they hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Animations {
    /// At least one. The others have the bones of the first, with the same parents.
    pub files: Vec<AnimationFile>,
    /// The rows and files that were clamped or skipped.
    pub warnings: Vec<Warning>,
}

/// One MDX and its clips.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AnimationFile {
    /// Where the MDX was found.
    pub path: String,
    /// The skeleton and its frames.
    pub mdx: Arc<Mdx>,
    /// Each lies within the frames, and has a name that no other in the group has.
    pub clips: Vec<Clip>,
}

/// Shares each [`Mdx`] among all that name it, for as long as one of them is in use.
#[derive(Debug, Default)]
pub struct MdxCache(Mutex<HashMap<String, Cached>>);

#[derive(Debug)]
struct Cached {
    mdx: Weak<Mdx>,
    /// Its file's [version](Files::version) and size, if the former is known.
    file: Option<(u64, usize)>,
}

impl MdxCache {
    /// Parses the file at `path`, unless that has been done and the file is still the same.
    pub fn parse(&self, path: &str, bytes: &[u8]) -> Result<Arc<Mdx>, FormatError> {
        let mut known = lock(&self.0);
        let shared = known.get(path).and_then(|known| known.mdx.upgrade());
        if let Some(mdx) = shared.filter(|mdx| mdx.is_held_by(bytes)) {
            return Ok(mdx);
        }
        let mdx = Arc::new(Mdx::parse(bytes)?);
        known.retain(|_, known| known.mdx.strong_count() > 0);
        let cached = Cached {
            mdx: Arc::downgrade(&mdx),
            file: None,
        };
        known.insert(path.to_owned(), cached);
        Ok(mdx)
    }

    /// What this version of the file was parsed to, and the file's size.
    fn get(&self, path: &str, version: u64) -> Option<(Arc<Mdx>, usize)> {
        let known = lock(&self.0);
        let Cached { mdx, file } = known.get(path)?;
        let (_, size) = file.filter(|&(known, _)| known == version)?;
        Some((mdx.upgrade()?, size))
    }

    fn set_version(&self, path: &str, version: u64, size: usize) {
        if let Some(known) = lock(&self.0).get_mut(path) {
            known.file = Some((version, size));
        }
    }
}

impl Animations {
    /// Reads the `.anim` or MDX at `path`, whose content is `bytes`, and the files that it needs.
    ///
    /// An MDX takes its clips from the `.aninc` of the same stem. Without a table it is one
    /// looping clip, named after the file.
    pub async fn load(
        files: &impl Files,
        path: &str,
        bytes: &[u8],
        search: &Search,
        cache: &MdxCache,
    ) -> Result<Self, FormatError> {
        let roots = Roots::of(files, path, search);
        let mut builder = Builder::default();
        let is_skeleton = identify(bytes).map_or(has_extension(path, "mdx"), |format| {
            format == Format::WolfEtSkeleton
        });
        if is_skeleton {
            builder
                .skeleton(&roots, path, cache.parse(path, bytes)?)
                .await?;
        } else {
            builder.group(&roots, path, bytes, cache).await?;
        }
        Ok(Self {
            files: builder.files,
            warnings: builder.warnings.0,
        })
    }

    /// The skeleton that gives the bones their names.
    pub fn skeleton(&self) -> &Arc<Mdx> {
        &self.files[0].mdx
    }

    /// Every clip, with the MDX that holds its frames.
    pub fn clips(&self) -> impl Iterator<Item = (&Clip, &Arc<Mdx>)> {
        let files = self.files.iter();
        files.flat_map(|file| file.clips.iter().map(|clip| (clip, &file.mdx)))
    }

    /// The clip of this name, in any case.
    pub fn clip(&self, name: &str) -> Option<(&Clip, &Arc<Mdx>)> {
        let name = name.to_lowercase();
        self.clips().find(|(clip, _)| clip.name == name)
    }
}

#[derive(Default)]
struct Builder {
    files: Vec<AnimationFile>,
    names: HashSet<String>,
    warnings: Warnings,
}

impl Builder {
    async fn skeleton<F: Files>(
        &mut self,
        roots: &Roots<'_, F>,
        path: &str,
        mdx: Arc<Mdx>,
    ) -> Result<(), FormatError> {
        let table = format!("{}.aninc", without_extension(path));
        let Some(table) = roots.files.find(&table).await else {
            self.add(path.to_owned(), mdx, Vec::new(), &Source::default());
            return Ok(());
        };
        let blame = |fault: FormatError| fault.in_companion(&table);
        let bytes = roots.read(&table, "the clip table").await?;
        let source = Source::read(roots, &table, &bytes, &mut self.warnings).await;
        let source = source.map_err(blame)?;
        let rows = Parser::new(&source, &mut self.warnings).rows();
        self.add(path.to_owned(), mdx, rows.map_err(blame)?, &source);
        for warning in &mut self.warnings.0 {
            warning.fault = blame(warning.fault.clone());
        }
        Ok(())
    }

    async fn group<F: Files>(
        &mut self,
        roots: &Roots<'_, F>,
        path: &str,
        bytes: &[u8],
        cache: &MdxCache,
    ) -> Result<(), FormatError> {
        const WHAT: &str = "the MDX";
        let source = Source::read(roots, path, bytes, &mut self.warnings).await?;
        let blocks = Parser::new(&source, &mut self.warnings).group()?;
        let tried: Vec<String> = blocks.iter().map(|block| block.path.text.clone()).collect();
        let mut budget = Budget::default();
        for block in blocks {
            let fault = |cause| source.fault(block.path, cause);
            let path = match roots.locate(&block.path.text, WHAT).await {
                Ok(path) => path,
                Err(cause) => {
                    self.warnings.add(fault(cause), "its clips are skipped");
                    continue;
                }
            };
            let version = roots.files.version(&path).await;
            let mdx = match self.files.iter().find(|file| file.path == path) {
                Some(file) => file.mdx.clone(),
                None if let Some((mdx, size)) = version.and_then(|it| cache.get(&path, it)) => {
                    budget.spend::<u8>(size).map_err(fault)?;
                    mdx
                }
                None => {
                    let bytes = roots.read(&path, WHAT).await.map_err(fault)?;
                    budget.spend::<u8>(bytes.len()).map_err(fault)?;
                    let mdx = cache.parse(&path, &bytes);
                    if let Some(version) = version.filter(|_| mdx.is_ok()) {
                        cache.set_version(&path, version, bytes.len());
                    }
                    mdx.map_err(|error| error.in_companion(&path))?
                }
            };
            if self
                .files
                .first()
                .is_none_or(|first| has_bones_of(&mdx, &first.mdx))
            {
                self.add(path, mdx, block.rows, &source);
            } else {
                let fault = block
                    .path
                    .is_not("an MDX with the bones of the group's first");
                self.warnings
                    .add(source.blame(block.path, fault), "its clips are skipped");
            }
        }
        match (self.files.is_empty(), tried.is_empty()) {
            (false, _) => Ok(()),
            (true, true) => Err(ended_before("an animfile")),
            (true, false) => Err(Cause::MissingCompanion {
                what: "the skeleton",
                tried,
            })?,
        }
    }

    fn add(&mut self, path: String, mdx: Arc<Mdx>, rows: Vec<Row>, source: &Source) {
        let count = mdx.frames.len();
        let mut clips = Vec::with_capacity(rows.len());
        if rows.is_empty() {
            let whole = Clip::whole(without_extension(split(&path).1), count);
            clips.extend(self.names.insert(whole.name.clone()).then_some(whole));
        }
        // A mod that shortens an MDX leaves dozens of rows behind, and one warning does for all.
        let (mut first_overrun, mut overruns) = (None, 0);
        for (mut clip, token) in rows {
            // The game finds a clip by the first row with its name.
            if !self.names.insert(clip.name.clone()) {
                let fault = source.blame(token, token.is_not("a name that no earlier clip has"));
                self.warnings.add(fault, "the row is skipped");
                continue;
            }
            let last = clip.first_frame + clip.frame_count - 1;
            if last >= count {
                first_overrun.get_or_insert((token, last as i64));
                overruns += 1;
                clip.first_frame = clip.first_frame.min(count - 1);
                clip.frame_count = count - clip.first_frame;
                clip.loop_frames = clip.loop_frames.min(clip.frame_count);
            }
            clips.push(clip);
        }
        if let Some((token, index)) = first_overrun {
            let what = "frame";
            let fault = source.fault(token, Cause::OutOfRange { what, index, count });
            let clips = match overruns - 1 {
                0 => format!("clip {:?} is", token.text),
                more => format!("clip {:?} and {more} more are", token.text),
            };
            self.warnings
                .add(fault, format_args!("{clips} cut short at the last frame"));
        }
        self.files.push(AnimationFile { path, mdx, clips });
    }
}

/// The game matches bones by index, so names and distances may differ, and more may follow.
fn has_bones_of(mdx: &Mdx, first: &Mdx) -> bool {
    let mut pairs = mdx.bones.iter().zip(&first.bones);
    mdx.bones.len() >= first.bones.len() && pairs.all(|(a, b)| a.parent == b.parent)
}

//! Supermodels, of which an heir needs only the nodes and the animations.

use std::sync::Arc;

use bevy_asset::{Handle, LoadState};

use super::{
    build::{Draft, Store},
    cache::WeakCache,
    origin::Origin,
    shared::Shared,
    source::{SourceFiles, paths},
};
use crate::{
    asset::Mdl,
    format::{self, FormatError, wolfet},
    import::{
        self, Context, Options, Scope,
        supermodels::{Chain, LinkReader, follow},
    },
    model::{MdlWarning, Supermodel},
};

/// What heirs share.
#[derive(Default)]
pub(super) struct Supermodels {
    /// By path, game root and, for one inside a KotOR module, version.
    links: WeakCache<(String, Option<String>, Option<u64>), Origin>,
    /// By the addresses of the links of a chain, and the fault that ends it.
    assets: WeakCache<(Vec<usize>, Option<MdlWarning>), SharedAsset>,
}

/// The asset that [`Mdl::supermodel`] gives for one chain.
struct SharedAsset {
    handle: Handle<Mdl>,
    /// Their addresses are its key, and so must not be used again while it lives.
    _links: Vec<Arc<Origin>>,
}

/// Reads the chain of supermodels of the model that `files` are for.
pub(super) async fn read_chain(
    shared: &Shared,
    files: &SourceFiles,
    options: &Options,
    first: Option<Supermodel>,
    may_wait: bool,
) -> Chain<Arc<Origin>> {
    let options = Options {
        scope: Scope::Animations,
        metres_per_unit: options.metres_per_unit,
        wolfet: wolfet::Search {
            game_root: options.wolfet.game_root.clone(),
            ..Default::default()
        },
        ..Options::default()
    };
    let reader = Links {
        shared,
        files,
        options,
        may_wait,
    };
    follow(&files.search(), first, &reader).await
}

struct Links<'a> {
    shared: &'a Shared,
    /// The heir's.
    files: &'a SourceFiles,
    options: Options,
    /// A load that holds its thread must not wait for another, which may need that thread.
    may_wait: bool,
}

impl LinkReader for Links<'_> {
    type Link = Arc<Origin>;

    async fn read_link(&self, path: &str) -> Result<(Arc<Origin>, Option<Supermodel>), String> {
        let link = match self.loaded_whole(path).await {
            Some(whole) => whole,
            None => self.shared_link(path).await?,
        };
        self.files.adopt(&link.ingredients);
        let next = link.supermodel.clone();
        Ok((link, next))
    }
}

impl Links<'_> {
    /// The app's own load of the file, which is waited for rather than done twice.
    async fn loaded_whole(&self, path: &str) -> Option<Arc<Origin>> {
        let Shared {
            origins, holders, ..
        } = self.shared;
        origins
            .wait_for(path, || {
                self.may_wait && holders.link(self.files.path(), path)
            })
            .await;
        let whole = origins.finished.slot(path.to_owned()).await.get()?;
        (self.files.are_unchanged(&whole.ingredients).await).then_some(whole)
    }

    async fn shared_link(&self, path: &str) -> Result<Arc<Origin>, String> {
        let search = self.files.search();
        let version = search
            .module
            .as_ref()
            .and_then(|module| module.version(path));
        let key = (
            path.to_owned(),
            self.options.wolfet.game_root.clone(),
            version,
        );
        let mut slot = self.shared.supermodels.links.slot(key).await;
        if let Some(link) = slot.get()
            && self.files.are_unchanged(&link.ingredients).await
        {
            return Ok(link);
        }
        let bytes = search.fetch(path).await?;
        let files = self.files.for_file(path);
        // This counts the file as one of its own ingredients.
        files.search().fetch(path).await?;
        let link = self.import(&files, &bytes).await;
        self.files.adopt(&files.ingredients());
        self.files.release(path);
        Ok(slot.set(link.map_err(|error| error.to_string())?))
    }

    async fn import(&self, files: &SourceFiles, bytes: &[u8]) -> Result<Origin, FormatError> {
        let context = Context {
            search: files.search(),
            inspector: &(),
            options: &self.options,
            caches: &self.shared.importers,
        };
        let (model, leftovers) = import::import(format::identify(bytes)?, bytes, context).await?;
        let path = paths::asset_path(files.path());
        let draft = Draft::new(path.clone(), model, leftovers, &[], None);
        let supermodel = draft.supermodel.clone();
        let (prototype, warnings) = draft.finish(&mut Store::Loose(&self.shared.server));
        for warning in &warnings {
            tracing::warn!("{path}: {warning}");
        }
        Ok(Origin {
            prototype: Arc::new(prototype),
            supermodel,
            warnings,
            ingredients: files.ingredients(),
            fingerprint: files.fingerprint(),
        })
    }
}

/// Gives the model at `heir` its supermodels, and lists any fault of their chain first among its
/// warnings.
pub(super) async fn inherit(
    shared: &Shared,
    heir: &str,
    chain: &Chain<Arc<Origin>>,
    mdl: &mut Mdl,
) {
    let fault = chain.fault.as_ref().map(MdlWarning::normalised);
    let is_endless = matches!(fault, Some(MdlWarning::EndlessChain { .. }));
    // Any other fault is logged for the supermodel that has it, and so once for all heirs.
    if let Some(fault) = fault
        .as_ref()
        .filter(|_| is_endless || chain.links.is_empty())
    {
        tracing::warn!("{}: {fault}", mdl.model.path);
    }
    let mut above = None;
    for first in (0..chain.links.len()).rev() {
        let links = &chain.links[first..];
        let addresses = links.iter().map(|it| Arc::as_ptr(it).addr()).collect();
        let mut slot = shared
            .supermodels
            .assets
            .slot((addresses, fault.clone()))
            .await;
        above = Some(slot.get_or_insert_with(|| {
            let mut asset = Mdl::new(links[0].prototype.clone(), &links[0].warnings);
            link(&mut asset, &links[1..], above, fault.as_ref());
            let is_logged =
                is_endless || links.len() > 1 || loaded_by_app(shared, &links[0]).is_some();
            if let Some(fault) = fault.as_ref().filter(|_| !is_logged) {
                tracing::warn!("{}: {fault}", asset.model.path);
            }
            SharedAsset {
                handle: shared.server.add(asset),
                _links: links.to_vec(),
            }
        }));
    }
    link(mdl, &chain.links, above, fault.as_ref());
    if let Some(nearest) = chain.links.first().filter(|_| !is_endless)
        && let Some(own) = loaded_by_app(shared, nearest)
        && shared
            .holders
            .link(heir, &paths::spell(&nearest.prototype.path))
    {
        mdl.supermodel = Some(own);
    }
}

fn link(
    mdl: &mut Mdl,
    links: &[Arc<Origin>],
    asset: Option<Arc<SharedAsset>>,
    fault: Option<&MdlWarning>,
) {
    mdl.supermodels = links.iter().map(|link| link.prototype.clone()).collect();
    mdl.supermodel = asset.as_ref().map(|asset| asset.handle.clone());
    mdl.warnings = fault.into_iter().chain(&*mdl.warnings).cloned().collect();
    mdl.kept.extend(asset);
}

/// The app's handle to the whole of a supermodel, if it has asked for that.
fn loaded_by_app(shared: &Shared, link: &Origin) -> Option<Handle<Mdl>> {
    let handle = shared.server.get_handle(&link.prototype.path)?;
    let state = shared.server.load_state(&handle);
    matches!(state, LoadState::Loading | LoadState::Loaded).then_some(handle)
}

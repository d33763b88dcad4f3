//! Following a model to the other models that loading it would load.

use std::collections::HashSet;

use bevy_mdl::format::{Cause, limits};

use super::{
    broken,
    model::{Findings, Models, Named, cause_of},
};
use crate::input::Target;

/// A model that shows as part of the checked one, or that one itself.
pub struct Shown {
    pub model: Named,
    pub warnings: Vec<String>,
}

/// The checked model first, and then each model that it references, however indirectly.
pub fn shown_with(models: &Models, checked: &Target, findings: &Findings) -> Vec<Shown> {
    let mut walk = Walk {
        models,
        through: Vec::new(),
        visited: HashSet::new(),
        shown: Vec::new(),
    };
    let model = Named {
        path: checked.to_string(),
        target: checked.clone(),
    };
    walk.visit(&model, findings);
    walk.shown
}

struct Walk<'a> {
    models: &'a Models<'a>,
    /// The models that lead to the one at hand, outermost first.
    through: Vec<Target>,
    visited: HashSet<Target>,
    shown: Vec<Shown>,
}

impl Walk<'_> {
    fn visit(&mut self, model: &Named, findings: &Findings) {
        if !self.visited.insert(model.target.clone()) {
            return;
        }
        let mut warnings = findings.warnings.clone();
        let supermodels = findings.supermodels.iter();
        warnings.extend(supermodels.filter_map(|link| self.supermodel_fault(link)));
        let (index, model) = (self.shown.len(), model.clone());
        self.through.push(model.target.clone());
        self.shown.push(Shown { model, warnings });
        for reference in &findings.references {
            if let Err(warning) = self.follow(reference) {
                self.shown[index].warnings.push(warning);
            }
        }
        self.through.pop();
    }

    fn follow(&mut self, reference: &Named) -> Result<(), String> {
        let Named { path, target } = reference;
        if self.through.contains(target) || self.through.len() >= limits::CHAIN.max {
            return Err(format!(
                "the referenced model {path:?} is ignored: its chain of files never ends"
            ));
        }
        let reading = self.models.read(target);
        let findings = reading.map_err(|failure| broken("referenced model", path, failure))?;
        self.visit(reference, &findings);
        Ok(())
    }

    fn supermodel_fault(&self, supermodel: &Named) -> Option<String> {
        let failure = self.models.read(&supermodel.target).err()?;
        // It only lends its animations, which it can do without its MDX.
        let lacks_vertices = matches!(cause_of(&failure), Some(Cause::MissingCompanion { .. }));
        (!lacks_vertices).then(|| broken("supermodel", &supermodel.path, failure))
    }
}

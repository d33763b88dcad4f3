//! Following a model to the other models that loading it would load.

use std::collections::HashSet;

use super::model::{Findings, Models, Named};
use crate::{cli::target::Target, format::limits};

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
        let warnings = findings.warnings.clone();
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
        let findings = reading
            .map_err(|failure| format!("the referenced model {path:?} is broken: {failure}"))?;
        self.visit(reference, &findings);
        Ok(())
    }
}

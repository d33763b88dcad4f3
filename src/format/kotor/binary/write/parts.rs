//! The numbers by which the games match a model's nodes with its supermodel's.

use std::collections::{HashMap, HashSet};

use super::sink::Fitted;
use crate::format::kotor::Model;

/// Some compilers mark a node that matches nothing with all ones.
const UNMATCHED: u16 = u16::MAX;

/// The part number of each node, and the node count that the model header declares.
pub struct Parts {
    pub numbers: Vec<u16>,
    pub declared_count: u32,
    /// The nodes that keep a number which the supermodel gives to a node of another path.
    pub clashes: Vec<usize>,
}

/// A supermodel and its numbers.
type Above<'a> = Option<&'a (&'a Model, Parts)>;

impl Parts {
    /// Numbers a model against its supermodels, the nearest first. Nodes keep the numbers that
    /// they have unless the supermodel disagrees, because the model's heirs hold them too.
    pub fn of(model: &Model, supermodels: &[Model]) -> Fitted<Self> {
        let mut inherited: Option<(&Model, Self)> = None;
        for supermodel in supermodels.iter().rev() {
            let above = inherited.as_ref();
            // A compiled supermodel's numbers are the ones that the games will see.
            let numbers = supermodel.nodes.iter().map(|node| node.part_number);
            let parts = match numbers.collect() {
                Some(numbers) => Self::new(numbers, above),
                None => Self::numbered(supermodel, above)?,
            };
            inherited = Some((supermodel, parts));
        }

        let mut parts = Self::numbered(model, inherited.as_ref())?;
        if let Some(count) = model.stored_count() {
            let added = (model.nodes.len() as u32).saturating_sub(count.nodes);
            let grown = count.declared.saturating_add(added);
            let first_change = parts.changed(model).next();
            parts.declared_count = match first_change {
                None => grown,
                Some(_) => grown.max(parts.declared_count),
            };
        }
        Ok(parts)
    }

    /// The nodes whose number is not the one that they came with.
    pub fn changed(&self, model: &Model) -> impl Iterator<Item = usize> {
        let nodes = model.nodes.iter().zip(&self.numbers).enumerate();
        nodes.filter_map(|(index, (node, &new))| (node.part_number != Some(new)).then_some(index))
    }

    fn numbered(model: &Model, above: Above) -> Fitted<Self> {
        let mut numbers = Vec::from_iter(model.nodes.iter().map(|node| node.part_number));
        let clashes = match above {
            Some((supermodel, parts)) => reconcile(model, supermodel, parts, &mut numbers),
            None => Vec::new(),
        };
        if numbers[0].is_none() && !numbers.contains(&Some(0)) {
            numbers[0] = Some(0);
        }

        // The stored count stands in for supermodels that were not given.
        let stored = model.stored_count().map(|count| count.declared);
        let stored = stored.filter(|&count| count < u32::from(UNMATCHED / 2));
        let mut next_unused = past_highest(numbers.iter().flatten())
            .max(above.map_or(0, |(_, parts)| parts.declared_count))
            .max(stored.unwrap_or(0));
        let mut fresh = || {
            next_unused += 1;
            u16::try_from(next_unused - 1)
                .map_err(|_| "no part number above the supermodel's is left".to_owned())
        };
        let numbers = numbers.into_iter().map(|it| it.map_or_else(&mut fresh, Ok));
        Ok(Self {
            clashes,
            ..Self::new(numbers.collect::<Fitted<_>>()?, above)
        })
    }

    /// The count is above every number in the chain, and at least the sum of its nodes.
    fn new(numbers: Vec<u16>, above: Above) -> Self {
        let inherited = above.map_or(0, |(_, parts)| parts.declared_count + 1);
        Self {
            declared_count: past_highest(&numbers).max(inherited + numbers.len() as u32),
            numbers,
            clashes: Vec::new(),
        }
    }

    /// Numbers for animation nodes that drive nothing. They count down from far above those of any
    /// heir, so that the games drive no node by mistake.
    pub fn spare_numbers(&self, model: &Model) -> impl Iterator<Item = u16> + use<> {
        let animated = model.animations.iter().flat_map(|it| &it.nodes);
        let own = animated.filter_map(|node| node.own_number(None));
        let taken = HashSet::<u16>::from_iter(own.chain(self.numbers.iter().copied()));
        (1..=UNMATCHED / 2)
            .rev()
            .filter(move |it| !taken.contains(it))
    }
}

fn past_highest<'a>(numbers: impl IntoIterator<Item = &'a u16>) -> u32 {
    let in_use = numbers.into_iter().filter(|&&number| number != UNMATCHED);
    in_use.max().map_or(0, |&highest| u32::from(highest) + 1)
}

/// Gives each node that the supermodel has too that node's number, and gives the clashes.
///
/// A node that clashes loses its number if the model was plainly not numbered for this supermodel,
/// or if another of its nodes has just been given that number.
fn reconcile(
    model: &Model,
    supermodel: &Model,
    above: &Parts,
    numbers: &mut [Option<u16>],
) -> Vec<usize> {
    let paths = Paths::of(supermodel);
    let known = paths.first_of_path.iter().zip(&above.numbers);
    let known = HashSet::<(usize, u16)>::from_iter(known.map(|(&path, &number)| (path, number)));
    let taken = HashSet::<u16>::from_iter(above.numbers.iter().copied());

    let mut indexed = numbers.iter().enumerate();
    let is_tree_order = indexed.all(|(index, &number)| number == Some(index as u16));
    let (mut right, mut wrong) = (0, 0);
    let (mut given, mut clashes) = (HashSet::new(), Vec::new());
    for (index, (number, path)) in numbers.iter_mut().zip(paths.matches(model)).enumerate() {
        match (*number, path) {
            (Some(own), Some(path)) if known.contains(&(path, own)) => right += 1,
            (own, Some(path)) => {
                wrong += usize::from(own.is_some());
                *number = Some(above.numbers[path]);
                given.insert(*number);
            }
            (Some(own), None) if own != UNMATCHED && taken.contains(&own) => clashes.push(index),
            (_, None) => {}
        }
    }
    let is_foreign = model.has_new_supermodel() || (wrong > 0 && (wrong >= right || is_tree_order));
    clashes.retain(|&index| {
        let given_up = numbers[index].take_if(|own| is_foreign || given.contains(&Some(*own)));
        given_up.is_none()
    });
    clashes
}

/// The paths of names below a supermodel's root. Each is named by the first node that has it.
struct Paths {
    first_of_path: Vec<usize>,
    children: HashMap<(usize, String), usize>,
}

impl Paths {
    fn of(supermodel: &Model) -> Self {
        let mut children = HashMap::new();
        let mut first_of_path = Vec::with_capacity(supermodel.nodes.len());
        for (index, node) in supermodel.nodes.iter().enumerate() {
            let parent = node
                .parent
                .and_then(|parent| first_of_path.get(parent).copied());
            first_of_path.push(parent.map_or(index, |parent: usize| {
                *children
                    .entry((parent, node.name.to_ascii_lowercase()))
                    .or_insert(index)
            }));
        }
        Self {
            first_of_path,
            children,
        }
    }

    /// The path of each node of an heir, if the supermodel has it.
    fn matches(&self, model: &Model) -> Vec<Option<usize>> {
        let mut matches = Vec::<Option<usize>>::with_capacity(model.nodes.len());
        for node in &model.nodes {
            matches.push(match node.parent {
                None => self.first_of_path.first().copied(),
                Some(parent) => matches.get(parent).copied().flatten().and_then(|parent| {
                    let key = (parent, node.name.to_ascii_lowercase());
                    self.children.get(&key).copied()
                }),
            });
        }
        matches
    }
}

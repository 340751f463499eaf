//! The owner of the nodes: variables, limits, and when to collect garbage or to sift.

use std::cell::{Cell, RefCell};

use std::rc::Rc;

use crate::Bdd;
use crate::table::{Edge, FALSE, TRUE, Table};

/// Early sifting is cheap, and mends the order before the diagrams are large.
const FIRST_SIFTING: usize = 1 << 12;

/// The home of diagrams that may meet in an operation. It goes with the last of them.
#[derive(Clone, Debug, Default)]
pub struct Manager(pub(crate) Rc<Shared>);

#[derive(Debug, Default)]
pub(crate) struct Shared {
    pub table: RefCell<Table>,
    /// How many handles name each node.
    pub handles: RefCell<Vec<u32>>,
    /// How many live nodes call for sifting, or `None` if the order is fixed.
    sift_at: Cell<Option<usize>>,
    /// Whether sifting keeps each even variable just above the next one.
    paired: Cell<bool>,
    substitutions: Cell<u32>,
}

/// Functions to put in the place of variables.
#[derive(Debug)]
pub struct Substitution {
    pub(crate) id: u32,
    pub(crate) images: Vec<Option<Bdd>>,
}

impl Manager {
    /// A manager that reorders its variables whenever the live nodes have doubled.
    pub fn sifting() -> Self {
        let manager = Self::default();
        manager.start_sifting();
        manager
    }

    /// A manager that sifts pairs of variables, which all come from [`Self::insert_pair_below`].
    ///
    /// A bit of a state then stays beside its next value, so renaming one to the other is cheap.
    pub fn sifting_pairs() -> Self {
        let manager = Self::sifting();
        manager.0.paired.set(true);
        manager
    }

    /// From now on, reorders the variables whenever the live nodes have doubled.
    pub fn start_sifting(&self) {
        let mut table = self.0.table.borrow_mut();
        let sift_at = FIRST_SIFTING.max(table.used);
        self.0.sift_at.set(Some(sift_at));
        table.collect_at = 4 * sift_at;
        table.max_nodes = 2 * table.collect_at;
    }

    /// The function that is true where `variable` is.
    pub fn variable(&self, variable: usize) -> Bdd {
        self.apply(|table| {
            let name = table.declare(variable);
            table.branch(name, FALSE, TRUE)
        })
    }

    /// A new variable, just below the lowest of `others`, or at the top if there are none.
    pub fn insert_below(&self, others: &[usize]) -> usize {
        let levels = &mut self.0.table.borrow_mut().levels;
        let level = others.iter().map(|&v| levels[v + 1] + 1).max().unwrap_or(0);
        for other in levels[1..].iter_mut().filter(|other| **other >= level) {
            *other += 1;
        }
        levels.push(level);
        levels.len() - 2
    }

    /// The first of two new variables, below the pairs of `others`, or at the top if there are none.
    pub fn insert_pair_below(&self, others: &[usize]) -> usize {
        let first = self.insert_below(&Vec::from_iter(others.iter().map(|&v| v | 1)));
        self.insert_below(&[first]);
        first
    }

    /// How many variables there are.
    pub fn variables(&self) -> usize {
        self.0.table.borrow().levels.len() - 1
    }

    /// The place of `variable` in the order, from 0 at the top. Those still to come go to the bottom.
    pub fn level(&self, variable: usize) -> usize {
        let levels = &self.0.table.borrow().levels;
        levels.get(variable + 1).map_or(variable, |&l| l as usize)
    }

    /// An empty manager whose variables stay in the order that these have now.
    pub fn with_same_order(&self) -> Self {
        let manager = Self::default();
        manager.0.table.borrow_mut().levels = self.0.table.borrow().levels.clone();
        manager
    }

    /// The conjunction of `literals`, in any order. A cube also stands for its set of variables.
    pub fn cube(&self, literals: impl IntoIterator<Item = (usize, bool)>) -> Bdd {
        self.conjoin(literals.into_iter().collect())
    }

    /// The cube in which all `variables` have this `value`.
    pub fn uniform(&self, variables: &[usize], value: bool) -> Bdd {
        self.cube(variables.iter().map(|&variable| (variable, value)))
    }

    fn conjoin(&self, mut literals: Vec<(usize, bool)>) -> Bdd {
        self.apply(|table| {
            table.declare(literals.iter().map(|literal| literal.0).max().unwrap_or(0));
            literals.sort_unstable_by_key(|&(variable, value)| (table.levels[variable + 1], value));
            literals.dedup();
            if literals.array_windows().any(|[a, b]| a.0 == b.0) {
                return FALSE;
            }
            literals.iter().rfold(TRUE, |rest, &(variable, value)| {
                let (low, high) = if value { (FALSE, rest) } else { (rest, FALSE) };
                table.branch(variable as u32 + 1, low, high)
            })
        })
    }

    /// The substitution of a function for each variable of `pairs`.
    pub fn substitution(&self, pairs: impl IntoIterator<Item = (usize, Bdd)>) -> Substitution {
        let mut images = Vec::new();
        for (variable, image) in pairs {
            images.resize(images.len().max(variable + 1), None);
            images[variable] = Some(image);
        }
        let id = self.0.substitutions.get();
        self.0.substitutions.set(id.strict_add(1));
        Substitution { id, images }
    }

    /// The operations so far, and their steps that the cache could not answer.
    pub fn work(&self) -> u64 {
        self.0.table.borrow().work
    }

    /// Adds to [`Self::work`] what the caller has done beside the diagrams.
    pub fn charge(&self, steps: usize) {
        self.0.table.borrow_mut().work += steps as u64;
    }

    /// The result of `compute`, unless it takes `steps` of work or more.
    ///
    /// Once they are spent, operations return any function at once. So `compute` must come to an
    /// end whatever they return, and keep no diagram except through its result.
    pub fn within<T>(&self, steps: u64, compute: impl FnOnce() -> T) -> Option<T> {
        let outer = self.begin_limit(steps);
        let result = compute();
        self.end_limit(outer).then_some(result)
    }

    /// Returns the limit that held before.
    fn begin_limit(&self, steps: u64) -> u64 {
        let mut table = self.0.table.borrow_mut();
        let limit = table.work.saturating_add(steps).min(table.max_work);
        std::mem::replace(&mut table.max_work, limit)
    }

    /// Tells whether the work stayed below the limit.
    fn end_limit(&self, outer: u64) -> bool {
        let mut table = self.0.table.borrow_mut();
        table.work < std::mem::replace(&mut table.max_work, outer)
    }

    /// The nodes in use, with the garbage that is not yet collected.
    pub fn nodes(&self) -> usize {
        self.0.table.borrow().used
    }

    /// Looks for a better order now.
    pub fn sift(&self) {
        self.tidy(&mut self.0.table.borrow_mut(), true);
    }

    #[inline]
    pub(crate) fn apply(&self, mut operation: impl FnMut(&mut Table) -> Edge) -> Bdd {
        let mut table = self.0.table.borrow_mut();
        if table.is_full() {
            self.tidy(&mut table, false);
        }
        table.work += 1;
        loop {
            let start = table.used;
            let result = operation(&mut table);
            if table.used < table.max_nodes {
                return self.handle(result);
            }
            // One operation has outgrown all that is alive, so the order is suspect.
            let made = table.used - start;
            self.tidy(&mut table, true);
            table.max_nodes = table.max_nodes.max(table.used + 2 * made);
        }
    }

    #[cold]
    fn tidy(&self, table: &mut Table, must_sift: bool) {
        let handles = self.0.handles.borrow();
        table.collect(&handles);
        if let Some(sift_at) = self.0.sift_at.get() {
            if must_sift || table.used >= sift_at {
                crate::sift::sift(table, &handles, 1 + usize::from(self.0.paired.get()));
                self.0.sift_at.set(Some(sift_at.max(2 * table.used)));
            }
            table.max_nodes = table.max_nodes.max(2 * table.collect_at);
        }
    }

    #[inline]
    pub(crate) fn handle(&self, edge: Edge) -> Bdd {
        if edge <= TRUE {
            return Bdd::constant(edge == TRUE);
        }
        let (mut handles, index) = (self.0.handles.borrow_mut(), edge as usize / 2);
        if handles.len() <= index {
            handles.resize(2 * index, 0);
        }
        handles[index] += 1;
        let manager = Some(self.clone());
        Bdd { manager, edge }
    }
}

//! The downsets of one fixpoint, each stored once (hash-consing, with a cache of results).
//!
//! Most vertices have one of a few sets. Naming each set by a number makes comparing them free, and
//! lets the result of an operation be looked up instead of computed again.

use downset_core::Downset;
use hashbrown::HashTable;

use super::budget::{Budget, Halt};
use super::counters::{Counters, largest};

/// The name of a set. Equal sets have equal names.
pub(super) type SetId = u32;

pub(super) const EMPTY: SetId = 0;
/// All the values up to the caps.
pub(super) const FULL: SetId = 1;

/// The slots of the cache. It starts small, as most fixpoints are tiny, and stops at 4 MiB.
const MIN_CACHE: usize = 64;
const MAX_CACHE: usize = 1 << 18;
/// The work that any operation on sets costs, besides what depends on their size.
const OVERHEAD: usize = 48;
/// The work of comparing two vectors: a fixed part, and a unit for each word of coordinates.
const PAIR_COST: usize = 4;
const COORDS_PER_UNIT: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Union(SetId, SetId),
    Intersection(SetId, SetId),
    Preimage(SetId, u32),
}

impl Operation {
    #[inline]
    fn slot(self, slots: usize) -> usize {
        let (kind, a, b) = match self {
            Self::Union(a, b) => (0, a, b),
            Self::Intersection(a, b) => (1, a, b),
            Self::Preimage(a, rank) => (2, a, rank),
        };
        let key = (u64::from(a) << 24) ^ (u64::from(b) << 2) ^ kind;
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (slots - 1)
    }
}

struct Entry<D> {
    set: D,
    hash: u64,
    len: usize,
}

pub(super) struct Pool<'a, D: Downset> {
    counters: &'a Counters,
    caps: Vec<D::Coord>,
    entries: Vec<Entry<D>>,
    names: HashTable<SetId>,
    /// Recent results. A new one overwrites whatever has its slot.
    cache: Vec<Option<(Operation, SetId)>>,
    misses: usize,
}

impl<'a, D: Downset> Pool<'a, D> {
    pub fn new(counters: &'a Counters) -> Self {
        let caps = counters.caps();
        let constants = [D::new(caps.len()), D::from_vectors(caps.len(), [&caps])];
        let mut pool = Self {
            counters,
            caps,
            entries: Vec::new(),
            names: HashTable::new(),
            cache: vec![None; MIN_CACHE],
            misses: 0,
        };
        let names = constants.map(|set| pool.intern(set));
        debug_assert_eq!(names, [EMPTY, FULL]);
        pool
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn union(&mut self, a: SetId, b: SetId, budget: &mut Budget) -> Result<SetId, Halt> {
        match (a.min(b), a.max(b)) {
            (EMPTY, other) => Ok(other),
            (low, high) if low == FULL || low == high => Ok(low),
            (low, high) => self.apply(Operation::Union(low, high), budget),
        }
    }

    #[inline]
    pub fn intersection(&mut self, a: SetId, b: SetId, budget: &mut Budget) -> Result<SetId, Halt> {
        match (a.min(b), a.max(b)) {
            (FULL, other) => Ok(other),
            (low, high) if low == EMPTY || low == high => Ok(low),
            (low, high) => self.apply(Operation::Intersection(low, high), budget),
        }
    }

    /// See [`Counters::preimage`].
    #[inline]
    pub fn preimage(&mut self, set: SetId, rank: u32, budget: &mut Budget) -> Result<SetId, Halt> {
        if set == EMPTY {
            Ok(EMPTY)
        } else {
            self.apply(Operation::Preimage(set, rank), budget)
        }
    }

    #[inline]
    fn apply(&mut self, operation: Operation, budget: &mut Budget) -> Result<SetId, Halt> {
        match self.cache[operation.slot(self.cache.len())] {
            Some((cached, result)) if cached == operation => Ok(result),
            _ => self.compute(operation, budget),
        }
    }

    #[inline(never)]
    fn compute(&mut self, operation: Operation, budget: &mut Budget) -> Result<SetId, Halt> {
        let len = |id: SetId| self.entries[id as usize].len;
        let pairs = match operation {
            Operation::Union(a, b) | Operation::Intersection(a, b) => len(a).saturating_mul(len(b)),
            Operation::Preimage(a, _) => len(a).saturating_mul(len(a)),
        };
        budget.spend(
            pairs
                .saturating_mul(PAIR_COST + self.caps.len() / COORDS_PER_UNIT)
                .saturating_add(OVERHEAD),
        )?;

        let set = |id: SetId| &self.entries[id as usize].set;
        let changed = |a, b, combine: fn(&mut D, &D) -> bool| {
            let mut result = set(a).clone();
            if combine(&mut result, set(b)) {
                Ok(result)
            } else {
                Err(a)
            }
        };
        let outcome = match operation {
            Operation::Union(a, b) => changed(a, b, D::union_with),
            Operation::Intersection(a, b) => changed(b, a, D::intersect_with),
            Operation::Preimage(a, rank) => Ok(self.counters.preimage(set(a), rank, &self.caps)),
        };
        let result = outcome.map_or_else(|same| same, |new| self.intern(new));

        self.misses += 1;
        if self.misses > self.cache.len() / 2 && self.cache.len() < MAX_CACHE {
            self.cache = vec![None; 4 * self.cache.len()];
        }
        let slot = operation.slot(self.cache.len());
        self.cache[slot] = Some((operation, result));
        Ok(result)
    }

    fn intern(&mut self, set: D) -> SetId {
        // A sum, because backends list the elements in any order.
        let (hash, len) = set.iter().fold((0u64, 0), |(hash, len), vector| {
            (
                hash.wrapping_add(downset_hash::hash(vector.as_ref())),
                len + 1,
            )
        });
        let same = |&id: &SetId| {
            let entry = &self.entries[id as usize];
            entry.hash == hash && entry.set == set
        };
        match self.names.find(hash, same) {
            Some(&id) => id,
            None => self.add(Entry { set, hash, len }),
        }
    }

    fn add(&mut self, entry: Entry<D>) -> SetId {
        let (id, hash) = (self.entries.len() as SetId, entry.hash);
        self.entries.push(entry);
        self.names
            .insert_unique(hash, id, |&id| self.entries[id as usize].hash);
        id
    }

    /// Drops the sets that `in_use` does not name, and renames the others there.
    pub fn collect_garbage(&mut self, in_use: &mut [SetId]) {
        let used = self.mark(in_use);
        self.names.clear();
        self.cache.fill(None);
        let entries = std::mem::take(&mut self.entries).into_iter().zip(used);
        let renamed: Vec<SetId> = entries
            .map(|(entry, used)| if used { self.add(entry) } else { EMPTY })
            .collect();
        in_use.iter_mut().for_each(|id| *id = renamed[*id as usize]);
    }

    /// For each set that `in_use` names, its [`largest`] element.
    pub fn largest_elements(&self, in_use: &[SetId]) -> Vec<Option<Vec<D::Coord>>> {
        let entries = self.entries.iter().zip(self.mark(in_use));
        entries
            .map(|(entry, used)| if used { largest(&entry.set) } else { None })
            .collect()
    }

    fn mark(&self, in_use: &[SetId]) -> Vec<bool> {
        let mut used = vec![false; self.entries.len()];
        [EMPTY, FULL]
            .iter()
            .chain(in_use)
            .for_each(|&id| used[id as usize] = true);
        used
    }
}

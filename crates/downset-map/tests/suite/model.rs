//! A naive map, and every map behind one interface, so that one driver tests them all.

use std::collections::BTreeMap;

use downset_map::{
    AntichainMap, Coord, DominanceMap, Id, SparseAntichainMap, SparseMap, SubsetAntichainMap,
    SubsetMap,
};
use fastrand::Rng;

/// The indices whose counts are not 0, rising, with those counts.
pub type Key = Vec<(u32, u64)>;

pub fn le(a: &Key, b: &Key) -> bool {
    let mut b = b.iter();
    a.iter().all(|x| {
        b.find(|y| y.0 >= x.0)
            .is_some_and(|y| y.0 == x.0 && y.1 >= x.1)
    })
}

/// What a map keeps: all keys, or the maximal (`true`) or minimal ones.
pub type Keeps = Option<bool>;

pub type Removed<'a> = &'a mut dyn FnMut(Id, u32);

pub trait Subject {
    fn insert(&mut self, key: &Key, value: u32, evicted: Removed<'_>) -> Result<Id, (Id, u32)>;
    fn remove(&mut self, id: Id) -> Option<u32>;
    fn get(&mut self, id: Id) -> Option<(Key, u32)>;
    /// The first `most` results, by `next`; or all, by `fold`.
    fn query(&self, key: &Key, above: bool, most: Option<usize>) -> Vec<Id>;
    fn id_of(&self, key: &Key) -> Option<Id>;
    fn remove_side(&mut self, key: &Key, above: bool, removed: Removed<'_>);
    fn retain(&mut self, keep: &mut dyn FnMut(Id, Key, &mut u32) -> bool);
    fn increment(&mut self);
    fn clear(&mut self);
    fn entries(&self) -> Vec<(Id, Key, u32)>;
    fn len(&self) -> usize;
    fn heap_bytes(&self) -> usize;
    /// Replaces the map by a clone, or by what it reads back from JSON.
    fn copy(&mut self, through_json: bool);
}

fn dense<T: Coord>(key: &Key, dim: usize) -> Vec<T> {
    let mut v = vec![T::ZERO; dim];
    key.iter()
        .for_each(|&(i, x)| v[i as usize] = T::from_u64(x).unwrap());
    v
}

fn of_dense<T: Coord>(v: &[T]) -> Key {
    (0..)
        .zip(v)
        .map(|(i, x)| (i, x.to_u64()))
        .filter(|pair| pair.1 > 0)
        .collect()
}

/// Every other key is given out of order, with a repeat and a zero.
fn pairs<T: Coord>(key: &Key) -> Vec<(u32, T)> {
    let mut pairs: Vec<_> = key
        .iter()
        .map(|&(i, x)| (i, T::from_u64(x).unwrap()))
        .collect();
    if key.len() % 2 == 1 {
        pairs.extend([(key[0].0, T::ONE), (17, T::ZERO)]);
        Rng::with_seed(key[0].0.into()).shuffle(&mut pairs);
    }
    pairs
}

fn set(key: &Key) -> Vec<u32> {
    pairs::<u8>(key)
        .into_iter()
        .filter(|pair| pair.1 > 0)
        .map(|pair| pair.0)
        .collect()
}

macro_rules! subject {
    ([$($generics:tt)*] $map:ty, $kind:ident, |$this:ident, $key:ident| $given:expr, $lent:expr) => {
        impl<$($generics)*> Subject for $map {
            fn insert(&mut self, $key: &Key, value: u32, _evicted: Removed<'_>) -> Result<Id, (Id, u32)> {
                let $this = &*self;
                subject!(@$kind self, $given, value, _evicted)
            }
            fn remove(&mut self, id: Id) -> Option<u32> {
                self.remove(id)
            }
            fn get(&mut self, id: Id) -> Option<(Key, u32)> {
                let value = Self::get(self, id).copied();
                assert_eq!(self.get_mut(id).copied(), value);
                assert_eq!(self.key(id).is_some(), value.is_some());
                self.key(id).map($lent).zip(value)
            }
            fn query(&self, $key: &Key, above: bool, most: Option<usize>) -> Vec<Id> {
                let $this = self;
                let key = $given;
                let whole = |(id, key, value): (Id, _, &u32)| {
                    assert!(Some(key) == self.key(id) && *value == self[id]);
                    id
                };
                match (above, most) {
                    (true, Some(usize::MAX)) => results(self.entries_above(&key).map(whole), most),
                    (false, Some(usize::MAX)) => results(self.entries_below(&key).map(whole), most),
                    (true, _) => results(self.above(&key), most),
                    (false, _) => results(self.below(&key), most),
                }
            }
            fn id_of(&self, $key: &Key) -> Option<Id> {
                let $this = self;
                self.id_of(&$given)
            }
            fn remove_side(&mut self, $key: &Key, above: bool, removed: Removed<'_>) {
                let $this = &*self;
                let key = $given;
                match above {
                    true => self.remove_above(&key, removed),
                    false => self.remove_below(&key, removed),
                }
            }
            fn retain(&mut self, keep: &mut dyn FnMut(Id, Key, &mut u32) -> bool) {
                self.retain(|id, key, value| keep(id, $lent(key), value));
            }
            fn increment(&mut self) {
                self.values_mut().for_each(|value| *value += 1);
            }
            fn clear(&mut self) {
                self.clear();
            }
            fn entries(&self) -> Vec<(Id, Key, u32)> {
                self.iter().map(|(id, key, &value)| (id, $lent(key), value)).collect()
            }
            fn len(&self) -> usize {
                self.len()
            }
            fn heap_bytes(&self) -> usize {
                self.heap_bytes()
            }
            fn copy(&mut self, through_json: bool) {
                *self = match through_json {
                    true => serde_json::from_str(&serde_json::to_string(self).unwrap()).unwrap(),
                    false => self.clone(),
                };
            }
        }
    };
    (@all $map:ident, $key:expr, $value:ident, $evicted:ident) => {{
        let key = $key;
        Ok($map.insert(&key, $value))
    }};
    (@best $map:ident, $key:expr, $value:ident, $evicted:ident) => {{
        let key = $key;
        $map.insert_with(&key, $value, $evicted).map_err(|error| (error.by, error.value))
    }};
}

fn results(mut query: impl Iterator<Item = Id>, most: Option<usize>) -> Vec<Id> {
    let mut ids = Vec::new();
    let Some(most) = most else {
        query.for_each(|id| ids.push(id));
        return ids;
    };
    ids.extend(std::iter::from_fn(|| query.next()).take(most));
    assert!(
        ids.len() == most || query.next().is_none(),
        "an ended query went on"
    );
    ids
}

fn of_set(members: impl Iterator<Item = u32>) -> Key {
    members.map(|member| (member, 1)).collect()
}

fn of_pairs<T: Coord>(pairs: impl Iterator<Item = (u32, T)>) -> Key {
    pairs.map(|(i, x)| (i, x.to_u64())).collect()
}

subject!([T: Coord] DominanceMap<T, u32>, all, |map, key| dense::<T>(key, map.dim()), of_dense);
subject!([T: Coord] AntichainMap<T, u32>, best, |map, key| dense::<T>(key, map.dim()), of_dense);
subject!([] SubsetMap<u32>, all, |_map, key| set(key), of_set);
subject!([] SubsetAntichainMap<u32>, best, |_map, key| set(key), of_set);
subject!([T: Coord] SparseMap<T, u32>, all, |_map, key| pairs::<T>(key), of_pairs);
subject!([T: Coord] SparseAntichainMap<T, u32>, best, |_map, key| pairs::<T>(key), of_pairs);

pub fn vectors<T: Coord>(dim: usize, keeps: Keeps) -> Box<dyn Subject> {
    match keeps {
        None => Box::new(DominanceMap::<T, u32>::new(dim)),
        Some(true) => Box::new(AntichainMap::<T, u32>::maximal(dim)),
        Some(false) => Box::new(AntichainMap::<T, u32>::minimal(dim)),
    }
}

pub fn sets(keeps: Keeps) -> Box<dyn Subject> {
    match keeps {
        None => Box::new(SubsetMap::new()),
        Some(true) => Box::new(SubsetAntichainMap::maximal()),
        Some(false) => Box::new(SubsetAntichainMap::minimal()),
    }
}

pub fn sparse_vectors(keeps: Keeps) -> Box<dyn Subject> {
    match keeps {
        None => Box::new(SparseMap::<u64, u32>::new()),
        Some(true) => Box::new(SparseAntichainMap::<u64, u32>::maximal()),
        Some(false) => Box::new(SparseAntichainMap::<u64, u32>::minimal()),
    }
}

/// A map and its model. Each method does the same to both, and compares.
pub struct Pair {
    pub map: Box<dyn Subject>,
    pub model: BTreeMap<Id, (Key, u32)>,
    /// Every id that was given out.
    pub ids: Vec<Id>,
    keeps: Keeps,
}

impl Pair {
    pub fn new(map: Box<dyn Subject>, keeps: Keeps) -> Self {
        Self {
            map,
            model: BTreeMap::new(),
            ids: Vec::new(),
            keeps,
        }
    }

    fn side(&self, key: &Key, above: bool) -> Vec<Id> {
        let holds = |stored: &Key| {
            if above {
                le(key, stored)
            } else {
                le(stored, key)
            }
        };
        self.model
            .iter()
            .filter(|(_, entry)| holds(&entry.0))
            .map(|(&id, _)| id)
            .collect()
    }

    fn expect_gone(&mut self, mut gone: Vec<(Id, u32)>, expected: Vec<Id>) {
        gone.sort_unstable();
        let expected = expected
            .iter()
            .map(|id| (*id, self.model.remove(id).unwrap().1));
        assert_eq!(gone, expected.collect::<Vec<_>>());
    }

    pub fn insert(&mut self, key: Key, value: u32) {
        let mut evicted = Vec::new();
        let outcome = self
            .map
            .insert(&key, value, &mut |id, value| evicted.push((id, value)));
        let side = |better: bool| {
            self.keeps
                .map_or(vec![], |maximal| self.side(&key, maximal == better))
        };
        match outcome {
            Err((by, back)) => {
                assert!(side(true).contains(&by) && back == value && evicted.is_empty())
            }
            Ok(id) => {
                assert!(side(true).is_empty() && self.ids.last() < Some(&id));
                self.expect_gone(evicted, side(false));
                self.model.insert(id, (key, value));
                self.ids.push(id);
            }
        }
        assert_eq!(self.map.len(), self.model.len());
    }

    pub fn remove(&mut self, id: Id) {
        assert_eq!(self.map.get(id).as_ref(), self.model.get(&id));
        assert_eq!(
            self.map.remove(id),
            self.model.remove(&id).map(|entry| entry.1)
        );
        assert_eq!((self.map.get(id), self.map.len()), (None, self.model.len()));
    }

    pub fn query(&self, key: &Key, above: bool) {
        let mut all = self.map.query(key, above, None);
        assert_eq!(self.map.query(key, above, Some(usize::MAX)), all);
        assert_eq!(self.map.query(key, above, Some(1)).first(), all.first());
        all.sort_unstable();
        assert_eq!(all, self.side(key, above), "{key:?}, above: {above}");
        let opposite = self.side(key, !above);
        let equal = all
            .into_iter()
            .find(|id| opposite.binary_search(id).is_ok());
        assert_eq!(self.map.id_of(key), equal, "{key:?}");
    }

    pub fn remove_side(&mut self, key: &Key, above: bool) {
        let mut gone = Vec::new();
        self.map
            .remove_side(key, above, &mut |id, value| gone.push((id, value)));
        self.expect_gone(gone, self.side(key, above));
    }

    pub fn retain(&mut self, keep: impl Fn(u32) -> bool) {
        let mut seen = Vec::new();
        self.map.retain(&mut |id, key, value| {
            seen.push((id, (key, *value)));
            keep(*value)
        });
        assert_eq!(seen, Vec::from_iter(self.model.clone()));
        self.model.retain(|_, entry| keep(entry.1));
    }

    pub fn compare(&mut self) {
        let expected = self
            .model
            .iter()
            .map(|(&id, (key, value))| (id, key.clone(), *value));
        assert_eq!(self.map.entries(), expected.collect::<Vec<_>>());
        for id in &self.ids {
            assert_eq!(self.map.get(*id).as_ref(), self.model.get(id));
        }
    }
}

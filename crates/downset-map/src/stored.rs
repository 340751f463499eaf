//! The serde form of a map, the same for every width of coordinates:
//! `{"version": 1, "dim": 2, "keeps": "minimal", "next": 7, "entries": [[4, [3, 0], "value"]]}`.
//! An entry is its id, its key and its value. Sets and sparse vectors have `null` for a dimension.

use downset_core::{Coord, DimensionError};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{
    AntichainMap, DominanceMap, Id, SparseAntichainMap, SparseMap, SubsetAntichainMap, SubsetMap,
};

const VERSION: u32 = 1;

/// No map gets this far by counting, and one that is read must have ids left to give.
const MOST_IDS: u64 = 1 << 63;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Keeps {
    All,
    Maximal,
    Minimal,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Map")]
struct Stored<P, V> {
    version: u32,
    dim: Option<usize>,
    keeps: Keeps,
    /// The next id to give out. It keeps the ids of removed entries stale.
    next: u64,
    entries: Vec<(Id, Vec<P>, V)>,
}

impl<P, V> Stored<P, V> {
    fn check(&self) -> Result<(), String> {
        let Self { version, next, .. } = *self;
        if version != VERSION {
            return Err(format!(
                "the map was stored in format version {version}; this release reads version {VERSION}"
            ));
        }
        if next > MOST_IDS {
            return Err(format!("the next id, {next}, is above 2^63"));
        }
        let mut least = 0;
        for (index, &(Id(id), ..)) in self.entries.iter().enumerate() {
            if !(least..next).contains(&id) {
                return Err(format!(
                    "entry {index}: ids must rise and stay below {next}, but this is {id}"
                ));
            }
            least = id + 1;
        }
        Ok(())
    }
}

fn narrow<T: Coord>(x: u64) -> Result<T, String> {
    T::from_u64(x).ok_or_else(|| format!("{x} does not fit in u{}", T::BITS))
}

/// `$empty` gives the map for a stored dimension and `Keeps`, or `None` if `$map` has no such form.
/// `$widen` and `$narrow` convert a part of a key to `$stored` and back.
macro_rules! stored {
    (impl[$($generics:tt)*] $map:ty, $what:literal, $stored:ty, $widen:expr, $narrow:expr, $shape:expr, $empty:expr) => {
        impl<V: Serialize, $($generics)*> Serialize for $map {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let shape: fn(&Self) -> (Option<usize>, Keeps) = $shape;
                let (dim, keeps) = shape(self);
                let entries = self.iter().map(|(id, key, value)| (id, key.into_iter().map($widen).collect(), value));
                let next = self.entries.next_id();
                Stored::<$stored, _> { version: VERSION, dim, keeps, next, entries: entries.collect() }.serialize(serializer)
            }
        }

        impl<'de, V: Deserialize<'de>, $($generics)*> Deserialize<'de> for $map {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let stored = Stored::<$stored, V>::deserialize(deserializer)?;
                stored.check().map_err(D::Error::custom)?;
                let empty: fn(Option<usize>, Keeps) -> Option<Self> = $empty;
                let mut map = empty(stored.dim, stored.keeps)
                    .ok_or_else(|| D::Error::custom(concat!("`dim` and `keeps` are not those of ", $what)))?;
                for (index, (id, key, value)) in stored.entries.into_iter().enumerate() {
                    let fail = |cause: String| D::Error::custom(format_args!("entry {index}: {cause}"));
                    DimensionError::check(stored.dim.unwrap_or(key.len()), key.len())
                        .map_err(|error| fail(error.to_string()))?;
                    let key: Result<Vec<_>, String> = key.into_iter().map($narrow).collect();
                    map.entries.skip_to(id.0);
                    let _ = map.insert(&key.map_err(fail)?, value);
                    if map.len() != index + 1 {
                        return Err(fail("its key is comparable with an earlier one".into()));
                    }
                }
                map.entries.skip_to(stored.next);
                map.entries.make_directory();
                Ok(map)
            }
        }
    };
}

fn keeps(maximal: bool) -> Keeps {
    if maximal {
        Keeps::Maximal
    } else {
        Keeps::Minimal
    }
}

impl Keeps {
    fn antichain<M>(self, maximal: impl FnOnce() -> M, minimal: impl FnOnce() -> M) -> Option<M> {
        match self {
            Self::All => None,
            Self::Maximal => Some(maximal()),
            Self::Minimal => Some(minimal()),
        }
    }
}

stored!(impl[T: Coord] DominanceMap<T, V>, "a DominanceMap", u64, |x: &T| x.to_u64(), narrow,
    |map| (Some(map.dim()), Keeps::All),
    |dim, keeps| dim.filter(|_| keeps == Keeps::All).map(Self::new));
stored!(impl[T: Coord] AntichainMap<T, V>, "an AntichainMap", u64, |x: &T| x.to_u64(), narrow,
    |map| (Some(map.dim()), keeps(map.is_maximal())),
    |dim, keeps| dim.and_then(|dim| keeps.antichain(|| Self::maximal(dim), || Self::minimal(dim))));
stored!(impl[] SubsetMap<V>, "a SubsetMap", u32, std::convert::identity, Ok,
    |_| (None, Keeps::All),
    |dim, keeps| (dim.is_none() && keeps == Keeps::All).then(Self::new));
stored!(impl[] SubsetAntichainMap<V>, "a SubsetAntichainMap", u32, std::convert::identity, Ok,
    |map| (None, keeps(map.is_maximal())),
    |dim, keeps| keeps.antichain(Self::maximal, Self::minimal).filter(|_| dim.is_none()));
stored!(impl[T: Coord] SparseMap<T, V>, "a SparseMap", (u32, u64), |(i, x): (u32, T)| (i, x.to_u64()), |(i, x)| Ok((i, narrow(x)?)),
    |_| (None, Keeps::All),
    |dim, keeps| (dim.is_none() && keeps == Keeps::All).then(Self::new));
stored!(impl[T: Coord] SparseAntichainMap<T, V>, "a SparseAntichainMap", (u32, u64), |(i, x): (u32, T)| (i, x.to_u64()), |(i, x)| Ok((i, narrow(x)?)),
    |map| (None, keeps(map.is_maximal())),
    |dim, keeps| keeps.antichain(Self::maximal, Self::minimal).filter(|_| dim.is_none()));

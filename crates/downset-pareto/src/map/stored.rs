//! The serde form: `{"version": 1, "type": "f64", "directions": ["minimise"], "keys": {...}}`.
//!
//! `keys` is the form of the inner `AntichainMap`, which keeps the ids. It holds keys and not
//! points, because JSON has no infinity and many readers round a float's last digit.

use downset_map::AntichainMap;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::codec::Codec;
use crate::{Direction, ParetoMap, Value};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "ParetoMap")]
struct Stored<M> {
    version: Version,
    r#type: String,
    directions: Vec<StoredDirection>,
    keys: M,
}

/// It is checked as soon as it is read, since what follows another version may not parse.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version;

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        (version == VERSION).then_some(Self).ok_or_else(|| {
            format!("the map was stored in format version {version}; this release reads version {VERSION}")
        })
    }
}

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        VERSION
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Direction", rename_all = "lowercase")]
enum StoredDirection {
    Minimise,
    Maximise,
}

/// `usize` and `isize` go by their width, on which their keys depend.
fn type_name<T: Value>() -> String {
    format!("{}{}", &T::NAME[..1], 8 * size_of::<T>())
}

impl<T: Value, V: Serialize> Serialize for ParetoMap<T, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let directions = self.directions().map(|direction| match direction {
            Direction::Minimise => StoredDirection::Minimise,
            Direction::Maximise => StoredDirection::Maximise,
        });
        let stored = Stored {
            version: Version,
            r#type: type_name::<T>(),
            directions: directions.collect(),
            keys: &self.keys,
        };
        stored.serialize(serializer)
    }
}

impl<'de, T: Value, V: Deserialize<'de>> Deserialize<'de> for ParetoMap<T, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        restore(Stored::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

fn restore<T: Value, V>(
    stored: Stored<AntichainMap<T::Key, V>>,
) -> Result<ParetoMap<T, V>, String> {
    let (found, expected) = (stored.r#type, type_name::<T>());
    if found != expected {
        return Err(format!("the points were stored as {found}, not {expected}"));
    }
    let directions = stored.directions.iter().map(|direction| match direction {
        StoredDirection::Minimise => Direction::Minimise,
        StoredDirection::Maximise => Direction::Maximise,
    });
    let (keys, codec) = (stored.keys, Codec::new(&Vec::from_iter(directions)));
    if keys.dim() != codec.dim() || keys.is_maximal() {
        return Err("`dim` and `keeps` do not fit the directions".into());
    }
    for (index, key) in keys.keys().enumerate() {
        if let Some(column) = (0..key.len()).find(|&at| !codec.is_key::<T>(at, key[at])) {
            return Err(format!(
                "entry {index}: {} is the key of no {expected}",
                key[column]
            ));
        }
    }
    Ok(ParetoMap { keys, codec })
}

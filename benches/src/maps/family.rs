//! How the keys of the maps are drawn.

use std::borrow::Cow;

use anyhow::Result;
use fastrand::Rng;

use super::{MapJob, MapOperation, victim};
use crate::sizes::resize;
use crate::workloads::Rows;

#[derive(Clone, Copy, Debug)]
enum Keys {
    /// Vectors with each coordinate up to this.
    Uniform(u32),
    /// Vectors of costs that trade off against each other, up to a noise of this size.
    TradeOffs(u32),
    /// Sets, each of half the dimension in draws from a universe of this size.
    Sets(u32),
    /// The same from all of `u32`, with the member of rank `r` drawn in proportion to `1 / r`.
    Zipf,
    /// Vectors in which up to eight coordinates are not zero, and at most this.
    Sparse(u32),
}

/// For a churn, `m` keys live through `t` steps. Otherwise each of `t` antichains gets `m` offers.
/// A table of `downset-pareto` has `m` rows.
#[derive(Clone, Debug)]
pub(crate) struct MapFamily {
    pub(crate) name: Cow<'static, str>,
    pub(crate) operation: MapOperation,
    keys: Keys,
    pub(crate) dim: usize,
    pub(crate) m: usize,
    pub(crate) t: usize,
}

const fn family(
    name: &'static str,
    operation: MapOperation,
    keys: Keys,
    [dim, m, t]: [usize; 3],
) -> MapFamily {
    MapFamily {
        name: Cow::Borrowed(name),
        operation,
        keys,
        dim,
        m,
        t,
    }
}

/// A churn has enough steps to go through a rebuild.
pub(crate) const FAMILIES: &[MapFamily] = {
    use Keys::{Sets, Sparse, TradeOffs, Uniform, Zipf};
    use MapOperation::{Churn, ChurnSets, ChurnSparse, Nondominated, Offer, Ranks};
    &[
        family("ranges-4d", Churn, Uniform(1_000_000), [4, 5000, 5200]),
        family("ranges-front", Churn, TradeOffs(800_000), [4, 5000, 5200]),
        family("ranges-8d", Churn, Uniform(1000), [8, 5000, 5200]),
        family("ranges-32d", Churn, Uniform(12), [32, 5000, 5200]),
        family("sets-dense", ChurnSets, Sets(64), [48, 5000, 5200]),
        family("sets-sparse", ChurnSets, Sets(2000), [24, 5000, 5200]),
        family("sets-zipf", ChurnSets, Zipf, [16, 5000, 5200]),
        family("ranges-sparse", ChurnSparse, Sparse(12), [256, 5000, 5200]),
        family("labels-2d", Offer, TradeOffs(200), [2, 20_000, 1]),
        family("labels-3d", Offer, TradeOffs(100_000), [3, 20_000, 1]),
        family("labels-4d", Offer, TradeOffs(800_000), [4, 20_000, 1]),
        family("bags-3", Offer, Uniform(1000), [2, 12, 50_000]),
        family("bags-5", Offer, Uniform(1000), [3, 10, 50_000]),
        family("bags-12", Offer, Uniform(1000), [3, 60, 10_000]),
        family("bags-30", Offer, Uniform(1000), [4, 140, 3000]),
        family("bags-8d", Offer, Uniform(1000), [8, 16, 20_000]),
        family("bags-16d", Offer, Uniform(1000), [16, 16, 10_000]),
        family("pareto-2d", Nondominated, TradeOffs(2000), [2, 10_000, 1]),
        family(
            "pareto-3d",
            Nondominated,
            TradeOffs(100_000),
            [3, 10_000, 1],
        ),
        family(
            "pareto-5d",
            Nondominated,
            Uniform(1_000_000),
            [5, 10_000, 1],
        ),
        family("ranks-2d", Ranks, Uniform(1_000_000), [2, 5000, 1]),
        family("ranks-3d", Ranks, Uniform(1_000_000), [3, 5000, 1]),
        family("ranks-5d", Ranks, Uniform(1_000_000), [5, 5000, 1]),
    ]
};

impl MapFamily {
    /// The family that `selector` names, with any `:m=` and `:t=`; `None` if it is none of these.
    pub(crate) fn select(selector: &str) -> Result<Option<Self>> {
        let name = selector.split(':').next().unwrap_or_default();
        let Some(mut family) = FAMILIES.iter().find(|family| family.name == name).cloned() else {
            return Ok(None);
        };
        resize(selector, &mut family.m, &mut family.t)?;
        family.name = selector.to_owned().into();
        Ok(Some(family))
    }

    pub(crate) fn distribution(&self) -> String {
        let Self { dim, t, .. } = *self;
        let keys = match self.keys {
            Keys::Uniform(max) => format!("uniform in 0..={max}, dimension {dim}"),
            Keys::TradeOffs(_) => format!("costs that trade off, dimension {dim}"),
            Keys::Sets(universe) => format!("sets of {} draws from {universe}", dim / 2),
            Keys::Zipf => format!("sets of {} draws by Zipf's law", dim / 2),
            Keys::Sparse(max) => format!("8 of {dim} coordinates in 1..={max}"),
        };
        match self.operation {
            MapOperation::Offer => format!("{keys}; {t} antichains"),
            MapOperation::Nondominated | MapOperation::Ranks => format!("{keys}; a table"),
            _ => format!("{keys}; {t} steps"),
        }
    }

    fn key(&self, rng: &mut Rng) -> Vec<u32> {
        const COST: u32 = 1_000_000;
        let dim = self.dim;
        match self.keys {
            Keys::Uniform(max) => (0..dim).map(|_| rng.u32(..=max)).collect(),
            Keys::TradeOffs(noise) => {
                let mut v: Vec<_> = (1..dim).map(|_| rng.u32(..COST)).collect();
                v.push(v.iter().map(|x| COST - x).sum::<u32>() + rng.u32(..noise));
                v
            }
            Keys::Sets(universe) => (0..dim / 2).map(|_| rng.u32(..universe)).collect(),
            Keys::Zipf => (0..dim / 2)
                .map(|_| (rng.u32(1 << 19..1 << 20) >> rng.u32(..20)).wrapping_mul(0x9E37_79B1))
                .collect(),
            Keys::Sparse(max) => {
                let mut v = vec![0; dim];
                for _ in 0..8 {
                    v[rng.usize(..dim)] = rng.u32(1..=max);
                }
                v
            }
        }
    }

    /// A query below `key` and one above it, so that each finds something.
    fn around(&self, key: &[u32], rng: &mut Rng) -> [Vec<u32>; 2] {
        match self.keys {
            Keys::Uniform(max) | Keys::TradeOffs(max) => [u32::saturating_sub, u32::saturating_add]
                .map(|shift| {
                    key.iter()
                        .map(|&x| shift(x, rng.u32(..=max / 10)))
                        .collect()
                }),
            Keys::Sets(_) | Keys::Zipf => [
                key[..key.len() / 2].to_vec(),
                [key, &self.key(rng)].concat(),
            ],
            Keys::Sparse(_) => {
                let (mut low, mut high) = (key.to_vec(), self.key(rng));
                for (low, high) in low.iter_mut().zip(&mut high) {
                    *high += *low;
                    *low = rng.u32(..=*low) / 2;
                }
                [low, high]
            }
        }
    }

    /// A set fills its row by repeating its largest member.
    fn rows(&self, keys: Vec<Vec<u32>>) -> Rows<u32> {
        let mut coords = Vec::new();
        for mut key in keys {
            if self.operation == MapOperation::ChurnSets {
                key.sort_unstable();
                key.dedup();
                key.resize(self.dim, key[key.len() - 1]);
            }
            coords.extend(key);
        }
        Rows::new(self.dim, coords)
    }

    pub(crate) fn job(&self, seed: u64) -> MapJob {
        let (m, t, operation) = (self.m, self.t, self.operation);
        let rng = &mut Rng::with_seed(seed);
        if operation == MapOperation::Offer {
            let offers = (0..m * t).flat_map(|_| self.key(rng)).collect();
            let mut maps: Vec<_> = (0..m * t).map(|offer| (offer % t) as u32).collect();
            rng.shuffle(&mut maps);
            return MapJob::new(operation, Rows::new(self.dim, offers), Rows::new(1, maps));
        }
        let mut live: Vec<_> = (0..m).map(|_| self.key(rng)).collect();
        if operation.is_pareto() {
            return MapJob::new(operation, self.rows(live), self.rows(Vec::new()));
        }
        let (left, mut steps) = (self.rows(live.clone()), Vec::new());
        for step in 0..t {
            live[victim(step, m)] = self.key(rng);
            steps.push(live[victim(step, m)].clone());
            steps.extend(self.around(&live[rng.usize(..m)], rng));
        }
        MapJob::new(operation, left, self.rows(steps))
    }
}

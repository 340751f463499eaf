//! A family: a shape, its sizes and its operations.

use std::str::FromStr;

use downset::Coord;
use fastrand::Rng;

use super::Operation::{Build, Contains, Insert, Intersect, Union};
use super::{Job, Misses, Operation, Pool, Query, Rows, cases, catalogue, complement, oracle};

/// The operations that most families time.
pub(super) const FOUR: &[Operation] = &[Build, Contains, Union, Intersect];

/// Those of the default matrix.
pub(super) const FIVE: &[Operation] = &[Build, Insert, Contains, Union, Intersect];

/// The most coordinates that a family may draw.
const MOST_COORDS: usize = 1 << 32;

/// How the jobs of a family are made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Any operation, on a pool of `2m` vectors.
    Pool(Pool),
    /// One query to a set of `m` vectors, repeated.
    Membership(Query),
    /// A build from `m` independent vectors.
    Cloud,
    /// A build from `m` vectors, nine in ten of which are maximal.
    Front,
    /// An intersection with `m * m` candidate meets and a small result.
    Meets,
    /// The complement of the upset of a layer of `m` vectors.
    Complement,
}

/// A kind of input, at one size.
///
/// It is parsed from a name of the [`catalogue`], followed by any of `:dim=N`, `:max=N`, `:m=N`
/// and `:t=N`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Family {
    /// Its name, with the parameters that differ from the catalogue's.
    pub name: String,
    /// The group of the catalogue that it belongs to.
    pub group: &'static str,
    /// How its jobs are made.
    pub shape: Shape,
    /// The dimension.
    pub dim: usize,
    /// Values are drawn from `0..=max`.
    pub max: u64,
    /// The size of a set.
    pub m: usize,
    /// The size of a set in an intersection; at most `m`.
    pub t: usize,
    /// The queries to a pool that are meant to miss.
    pub misses: Misses,
    /// The operations that it times unless others are asked for.
    pub operations: &'static [Operation],
    /// Whether only a full run includes it.
    pub long: bool,
}

impl Family {
    /// The family whose pool is the maximal vectors of `rows`, if there are two or more.
    pub fn given(name: &str, rows: &Rows<u64>) -> Option<Self> {
        let antichain = oracle::maxima(rows);
        let m = antichain.len() / 2;
        (m > 0).then(|| Self {
            name: name.to_owned(),
            group: "files",
            dim: rows.dim(),
            max: antichain.coords().iter().copied().fold(1, u64::max),
            m,
            t: m.min(100),
            shape: Shape::Pool(Pool::Given(antichain)),
            misses: Misses::Pool,
            operations: FIVE,
            long: false,
        })
    }

    /// The largest coordinate that a job can hold.
    pub fn largest(&self) -> u64 {
        match &self.shape {
            Shape::Pool(pool) if self.misses == Misses::Narrow => pool.largest(self.max) + 1,
            Shape::Pool(pool) => pool.largest(self.max),
            Shape::Membership(_) => self.max + 1,
            Shape::Cloud | Shape::Complement => self.max,
            Shape::Front => Pool::Curved.largest(self.max),
            Shape::Meets => self.max + self.m as u64 + 1,
        }
    }

    /// Whether the vectors of its sets all have one sum. Real data rarely does, and a set can use it.
    pub fn has_equal_sums(&self) -> bool {
        matches!(
            self.shape,
            Shape::Pool(Pool::Layer | Pool::Words | Pool::Late)
                | Shape::Membership(_)
                | Shape::Complement
        )
    }

    /// Whether the family has a job for `operation`.
    pub fn supports(&self, operation: Operation) -> bool {
        matches!(self.shape, Shape::Pool(_)) && operation != Operation::Complement
            || self.operations.contains(&operation)
    }

    /// Names the distribution: families that agree here differ in size alone.
    pub fn distribution(&self) -> String {
        let shape = match &self.shape {
            Shape::Pool(Pool::Given(_)) => format!("sample of {}", self.name),
            Shape::Pool(pool) => format!("{pool:?}").to_lowercase(),
            Shape::Membership(query) => format!("membership {query:?}").to_lowercase(),
            shape => format!("{shape:?}").to_lowercase(),
        };
        format!(
            "{shape}, dimension {}, values 0..={}",
            self.dim,
            self.largest()
        )
    }

    /// The jobs for those of `operations` that it supports. Each depends on the seed alone, and
    /// not on which others are asked for.
    ///
    /// # Errors
    /// If `T` is too narrow, or the shape has too few incomparable vectors for this size.
    pub fn jobs<T: Coord>(
        &self,
        seed: u64,
        operations: &[Operation],
    ) -> Result<Vec<Job<T>>, String> {
        let Self { dim, max, m, t, .. } = *self;
        if T::from_u64(self.largest()).is_none() {
            return Err(format!(
                "{}: its values need more than {} bits",
                self.name,
                T::BITS
            ));
        }
        let too_few = || format!("{}: too few incomparable vectors for m = {m}", self.name);
        let rng = &mut Rng::with_seed(seed);
        let job = match &self.shape {
            Shape::Pool(pool) => {
                let pool = pool.draw(dim, max, 2 * m, rng).ok_or_else(too_few)?;
                let job = |&op| {
                    let rng = &mut Rng::with_seed(rng.get_seed());
                    Job::from_pool(op, &pool, t, self.misses, rng)
                };
                let supported = operations.iter().filter(|&&op| self.supports(op));
                return Ok(supported.map(job).collect());
            }
            _ if !operations.iter().any(|&op| self.supports(op)) => return Ok(Vec::new()),
            Shape::Membership(query) => cases::membership(*query, dim, max, m, rng),
            Shape::Cloud => Some(cases::cloud(dim, max, m, rng)),
            Shape::Front => cases::front(dim, max, m, rng),
            Shape::Complement => complement::job(dim, max, m, rng),
            Shape::Meets => Some(cases::meets(max, m, rng)),
        };
        Ok(vec![job.ok_or_else(too_few)?])
    }

    fn set(&mut self, parameter: &str) -> Result<(), String> {
        let (key, value) = parameter.split_once('=').unwrap_or((parameter, ""));
        let value = (value.parse::<u32>().ok().filter(|&x| x > 0))
            .ok_or_else(|| format!("`{key}` needs a whole number from 1 to {}", u32::MAX))?;
        match (key, &self.shape) {
            ("m", _) => self.m = value as usize,
            ("t", _) => self.t = value as usize,
            ("dim" | "max", Shape::Pool(Pool::Given(_))) | ("dim", Shape::Meets) => {
                return Err(format!("`{key}` is fixed in this family"));
            }
            ("dim", _) if value < 2 => return Err("`dim` must be 2 or more".to_owned()),
            ("dim", _) => self.dim = value as usize,
            ("max", _) => self.max = value.into(),
            _ => return Err(format!("`{key}` is none of dim, max, m and t")),
        }
        Ok(())
    }
}

impl FromStr for Family {
    type Err = String;

    fn from_str(spec: &str) -> Result<Self, String> {
        let mut parts = spec.split(':');
        let name = parts.next().unwrap_or(spec);
        let found = catalogue().iter().find(|family| family.name == name);
        let mut family = found.ok_or(format!("there is no family `{name}`"))?.clone();
        for parameter in parts {
            family
                .set(parameter)
                .map_err(|cause| format!("{spec}: {cause}"))?;
        }
        if family.m.saturating_mul(family.dim) > MOST_COORDS {
            return Err(format!("{spec}: m times dim may be {MOST_COORDS} at most"));
        }
        family.name = spec.to_owned();
        family.t = family.t.min(family.m);
        Ok(family)
    }
}

//! Whole algorithms, timed with each backend and with the fronts that a user would write by hand.

mod algorithm;
mod archive;
#[cfg(target_arch = "x86_64")]
mod columns;
mod family;
mod fronts;
mod knapsack;
mod routes;

use std::fs;
use std::hint::black_box;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use downset::{Adaptive, Backend};

use crate::cell::{Cell, Meter};
use crate::maps::MAP;
use crate::sizes::resize;
use crate::task::Workload;
use crate::workloads::Baseline;
use algorithm::{Census, Digest, Instance, Keeper, MakeFronts, Outcome, downsets, upsets};
use family::Program;
pub(crate) use family::{FAMILIES, WholeFamily};
use fronts::Fronts;

/// The group of these families.
pub(crate) const GROUP: &str = "whole";

/// Their one operation.
pub(crate) const SOLVE: &str = "solve";

/// A solution of an archive is a `u128`. The other algorithms would take years at this size.
const LARGEST_M: usize = 128;
const LARGEST_T: usize = 100_000;

/// The columns that use no code of the library, as far as this CPU can run them.
pub(crate) fn by_hand() -> &'static [&'static str] {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        return &["limit", "arrays", "columns"];
    }
    &["limit", "arrays"]
}

impl WholeFamily {
    /// The family that `selector` names, with any `:m=` and `:t=`; `None` if it is none of these.
    pub(crate) fn select(selector: &str) -> Result<Option<Self>> {
        let name = selector.split(':').next().unwrap_or_default();
        let Some(mut family) = FAMILIES.iter().find(|family| family.name == name).copied() else {
            return Ok(None);
        };
        resize(selector, &mut family.m, &mut family.t)?;
        ensure!(
            family.m <= LARGEST_M && family.t <= LARGEST_T,
            "{selector}: `m` may be {LARGEST_M} at most, and `t` {LARGEST_T}"
        );
        Ok(Some(family))
    }

    pub(crate) fn distribution(&self) -> String {
        let Self { dim, t, .. } = *self;
        let (what, numbers, size) = match self.program {
            Program::Routes => ("grid", format!("{} costs", dim + 1), "m by m"),
            Program::Knapsack => ("knapsack", format!("{dim} profits"), "m items"),
            Program::Archive => ("archive", format!("{dim} objectives"), "strings of m bits"),
        };
        let plural = if t == 1 { "" } else { "s" };
        let most = self.most();
        format!("{t} {what}{plural} of {size}, {numbers} in steps of 1..={most}")
    }
}

pub(crate) struct WholeJob {
    /// A selector and a seed, which together give the input.
    origin: String,
    instance: Box<dyn Instance>,
    /// Every answer of the hand-written fronts, and their outcome.
    answers: Vec<bool>,
    expected: Outcome,
}

impl WholeJob {
    pub(crate) fn new(family: &WholeFamily, seed: u64) -> Self {
        let WholeFamily { name, m, t, .. } = family;
        let (instance, mut answers) = (family.instance(seed), Vec::new());
        Self {
            origin: format!("{name}:m={m}:t={t} {seed}"),
            expected: instance.record(&mut answers),
            instance,
            answers,
        }
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let origin = fs::read_to_string(folder.join("origin"))?;
        let (selector, seed) = origin.split_once(' ').context("`origin` is damaged")?;
        let family = WholeFamily::select(selector)?.context("`origin` names no family")?;
        let (digest, vectors, largest) =
            serde_json::from_slice(&fs::read(folder.join("expected"))?)?;
        let census = Census {
            vectors,
            largest,
            bytes: 0,
        };
        let answers = fs::read(folder.join("answers"))?;
        Ok(Self {
            instance: family.instance(seed.parse()?),
            origin,
            answers: answers.into_iter().map(|byte| byte == 1).collect(),
            expected: Outcome {
                digest: Digest(digest),
                census: Some(census),
            },
        })
    }
}

fn sets<B: Backend>(dim: usize, count: usize, maximise: bool) -> Box<dyn Fronts> {
    match maximise {
        true => downsets::<B::Set<u32>>(dim, count),
        false => upsets::<B::Set<u32>>(dim, count),
    }
}

impl Workload for WholeJob {
    fn operation(&self) -> &'static str {
        SOLVE
    }

    fn cell(&self, backend: &str) -> Result<Box<dyn Cell + '_>> {
        let makers = downset::for_each_backend!(B => (B::NAME, sets::<B> as MakeFronts));
        let keeper = match backend {
            "limit" => Keeper::Limit(&self.answers),
            "arrays" => Keeper::Arrays,
            #[cfg(target_arch = "x86_64")]
            "columns" if by_hand().contains(&backend) => Keeper::Columns,
            Adaptive::NAME => Keeper::Adaptive,
            MAP => Keeper::Map,
            Baseline::NAME => Keeper::Other(sets::<Baseline>),
            _ => match makers.iter().find(|(name, _)| *name == backend) {
                Some(&(_, make)) => Keeper::Other(make),
                None => bail!("`{backend}` keeps no fronts"),
            },
        };
        Ok(Box::new(WholeCell(self, keeper)))
    }

    fn files(&self) -> Vec<(&'static str, Vec<u8>)> {
        let Outcome { digest, census } = self.expected;
        let census = census.unwrap_or_default();
        let expected = format!("[{}, {}, {}]", digest.0, census.vectors, census.largest);
        let answers = self.answers.iter().map(|&answer| u8::from(answer));
        vec![
            ("origin", self.origin.clone().into()),
            ("answers", answers.collect()),
            ("expected", expected.into()),
        ]
    }
}

struct WholeCell<'a>(&'a WholeJob, Keeper<'a>);

impl Cell for WholeCell<'_> {
    fn check(&self, meter: Meter<'_>) -> Result<Option<usize>> {
        let outcome = self.0.instance.run(self.1, meter);
        ensure!(
            outcome.agrees_with(&self.0.expected),
            "the fronts kept other vectors"
        );
        Ok(outcome.census.map(|census| census.bytes))
    }

    fn repeat(&self, rounds: usize, meter: Meter<'_>) {
        assert_eq!(rounds, 1, "that is its batch");
        black_box(self.0.instance.run(self.1, meter));
    }
}

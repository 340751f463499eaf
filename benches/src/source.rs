//! Where workloads come from: the catalogue, traces and users' files.

use std::fs;
use std::io::Read;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};

use crate::maps::{self, MapFamily, MapOperation};
use crate::task::{self, REPLAY, Workload};
use crate::trace::Trace;
use crate::whole::{self, SOLVE, WholeFamily, WholeJob};
use crate::workloads::{Family, Operation, Rows, catalogue};

macro_rules! traces {
    ($($name:literal),*) => {
        &[$((concat!("trace-", $name), include_bytes!(concat!("../traces/", $name, ".trace.bz2")))),*]
    };
}

/// The traces in `traces/`, as families.
const TRACES: &[(&str, &[u8])] = traces!["ltl-backward", "ltl-forward", "parity", "petri"];

/// The families of the regression check, small enough for Callgrind.
const CHECK: &[&str] = &[
    "routes-3x20:t=20",
    "routes-2x100:m=12",
    "routes-3x300:m=9",
    "routes-6x1400:m=6",
    "knapsack-2x50:m=22",
    "knapsack-4x700:m=17",
    "archive-3x200:t=2",
    "archive-6x8000:m=11",
    "bent-100:t=30",
    "bent-1000:t=40",
    "bent-2d:m=600:t=40",
    "bent-3d:m=600:t=40",
    "uniform-2d:m=10000",
    "uniform-3d:m=10000",
    "prefix:m=300:t=20",
    "tiny",
    "small",
    "hundred:t=30",
    "load_balancer6:t=40",
    "low:m=1500:t=60",
    "mid:m=1000:t=40",
    "wide:m=300:t=16",
    "words:m=1024:t=40",
    "huge:dim=4000:m=24:t=6",
    "late:m=400:t=20",
    "sparse:m=300:t=20",
    "u32:m=400:t=20",
    "insert-mid:m=400",
    "large-mid:m=400:t=20",
    "complement-generic:m=400",
    "complement-ties:dim=6:m=300",
    "complement-boolean:dim=14:m=1200",
    "ranges-8d:m=600:t=650",
    "sets-dense:m=600:t=650",
    "sets-zipf:m=600:t=650",
    "sets-sparse:m=600:t=650",
    "ranges-sparse:m=600:t=650",
    "labels-2d:m=1500",
    "labels-3d:m=1500",
    "labels-4d:m=1500",
    "bags-5:t=100",
    "bags-30:t=10",
    "bags-16d:t=50",
    "pareto-2d:m=3000",
    "pareto-3d:m=3000",
    "pareto-5d:m=3000",
    "ranks-2d:m=1500",
    "ranks-3d:m=1500",
    "ranks-5d:m=1500",
    "traces",
];

/// What `speed` selects. They are in the groups `real`, `standard` and `equal-sums`.
const SPEED: &[&str] = &[
    "tiny", "short", "small", "few-bits", "hundred", "real", "low", "mid", "wide", "bits", "words",
    "huge",
];

/// The groups that come first, since they are what programs really do.
const HEADLINE: [&str; 3] = [whole::GROUP, "real", "traces"];

/// A row of the matrix.
#[derive(Debug)]
pub struct Source {
    /// The selector that names just this source.
    pub name: String,
    /// Its entry in `results.json`, but for its operations.
    entry: Value,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    Family(Family),
    Maps(MapFamily),
    Whole(WholeFamily),
    /// The text, and the bytes of a coordinate.
    Trace(String, usize),
}

/// The sources that a selector names.
///
/// That is a family, with any parameters; a group; `file:PATH`; `trace:PATH`; `all`; `default`,
/// which is all but the long ones; `speed`; or `check`.
///
/// # Errors
/// If it names none, or a file cannot be read.
pub fn select(selector: &str) -> Result<Vec<Source>> {
    if let Some((kind @ ("file" | "trace"), path)) = selector.split_once(':') {
        let read = if kind == "file" {
            Source::vectors
        } else {
            Source::trace
        };
        let source = fs::read(path)
            .map_err(Into::into)
            .and_then(|bytes| read(selector, &bytes));
        return Ok(vec![source.with_context(|| path.to_owned())?]);
    }
    if let "check" | "speed" = selector {
        let parts = if selector == "check" { CHECK } else { SPEED };
        let parts = parts.iter().map(|part| select(part));
        return Ok(parts
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect());
    }
    let chosen = |group, long: bool| {
        selector == group || selector == "all" || selector == "default" && !long
    };
    let families = catalogue().iter().filter(|f| chosen(f.group, f.long));
    let mut sources: Vec<_> = families.cloned().map(Source::family).collect();
    for family in maps::FAMILIES {
        if chosen(family.operation.group(), false) {
            sources.push(Source::maps(family.clone()));
        }
    }
    if chosen(whole::GROUP, false) {
        sources.extend(whole::FAMILIES.iter().map(|&f| Source::whole(f.name, f)));
    }
    for &(name, bytes) in TRACES {
        if chosen("traces", false) || name == selector {
            sources.push(Source::trace(name, bytes)?);
        }
    }
    if sources.is_empty() {
        return Ok(vec![one_family(selector)?]);
    }
    let mut ordered = Vec::new();
    for group in HEADLINE {
        ordered.extend(sources.extract_if(.., |source| source.entry["group"] == group));
    }
    ordered.append(&mut sources);
    Ok(ordered)
}

fn one_family(selector: &str) -> Result<Source> {
    if let Some(family) = WholeFamily::select(selector)? {
        return Ok(Source::whole(selector, family));
    }
    if let Some(family) = MapFamily::select(selector)? {
        return Ok(Source::maps(family));
    }
    let family = selector.parse().map(Source::family);
    family.map_err(|cause| anyhow!("{cause}; see --list"))
}

/// Undoes gzip or bzip2, and decodes.
fn text(bytes: &[u8]) -> Result<String> {
    let mut plain = Vec::new();
    match bytes {
        [0x1F, 0x8B, ..] => flate2::bufread::MultiGzDecoder::new(bytes).read_to_end(&mut plain),
        [b'B', b'Z', b'h', ..] => {
            bzip2::bufread::MultiBzDecoder::new(bytes).read_to_end(&mut plain)
        }
        _ => return Ok(downset_common::decode(bytes)?.into_owned()),
    }
    .context("the compressed data is broken or cut off")?;
    Ok(downset_common::decode(&plain)?.into_owned())
}

impl Source {
    fn new(name: &str, group: &str, distribution: String, sizes: [usize; 4], kind: Kind) -> Self {
        let [dim, width, m, t] = sizes;
        let entry = json!({
            "name": name, "group": group, "distribution": distribution, "dimension": dim,
            "width": width, "m": m, "t": t,
        });
        let name = name.to_owned();
        Self { name, entry, kind }
    }

    fn family(f: Family) -> Self {
        let sizes = [f.dim, task::width_for(f.largest()), f.m, f.t];
        let (name, equal_sums) = (f.name.clone(), f.has_equal_sums());
        let mut source = Self::new(&name, f.group, f.distribution(), sizes, Kind::Family(f));
        source.entry["equal_sums"] = equal_sums.into();
        source
    }

    fn maps(f: MapFamily) -> Self {
        let (name, sizes) = (f.name.clone(), [f.dim, size_of::<u32>(), f.m, f.t]);
        let group = f.operation.group();
        Self::new(&name, group, f.distribution(), sizes, Kind::Maps(f))
    }

    fn whole(name: &str, f: WholeFamily) -> Self {
        let sizes = [f.dim, size_of::<u32>(), f.m, f.t];
        Self::new(name, whole::GROUP, f.distribution(), sizes, Kind::Whole(f))
    }

    fn vectors(name: &str, bytes: &[u8]) -> Result<Self> {
        let table = downset_vectors::parse(&text(bytes)?)?;
        ensure!(table.dim() > 0, "it holds no vector");
        let rows = Rows::new(table.dim(), table.coords().unwrap_or_default());
        let family = Family::given(name, &rows).map(Self::family);
        family.context("a benchmark needs two maximal vectors or more")
    }

    fn trace(name: &str, bytes: &[u8]) -> Result<Self> {
        let text = text(bytes)?;
        let trace = Trace::<u64>::parse(&text)?;
        let (steps, dim) = (trace.steps.len(), trace.largest_dim);
        let width = task::width_for(trace.coords.into_iter().max().unwrap_or(0));
        let distribution = format!("{steps} recorded operations, dimension up to {dim}");
        let (sizes, kind) = ([dim, width, 0, 0], Kind::Trace(text, width));
        Ok(Self::new(name, "traces", distribution, sizes, kind))
    }

    /// Those of `wanted` that it has, or its usual operations if none is wanted.
    ///
    /// # Errors
    /// If a name is not that of an operation.
    pub fn operations(&self, wanted: &[&str]) -> Result<Vec<&'static str>> {
        let parsed = parse_operations(wanted)?;
        let only =
            |name| Vec::from_iter((wanted.is_empty() || wanted.contains(&name)).then_some(name));
        Ok(match &self.kind {
            Kind::Family(family) if wanted.is_empty() => {
                family.operations.iter().map(|op| op.name()).collect()
            }
            Kind::Family(family) => {
                let all = Operation::ALL.into_iter();
                let chosen = all.filter(|(op, _)| parsed.contains(op) && family.supports(*op));
                chosen.map(|(_, name)| name).collect()
            }
            Kind::Maps(family) => only(family.operation.name()),
            Kind::Whole(_) => only(SOLVE),
            Kind::Trace(..) => only(REPLAY),
        })
    }

    /// Its entry in `results.json`.
    pub fn to_json(&self, operations: &[&str]) -> Value {
        let mut entry = self.entry.clone();
        entry["operations"] = json!(operations);
        entry
    }

    /// The workloads of some of its [`operations`](Self::operations), in that order.
    ///
    /// # Errors
    /// If the family has too few vectors for its size.
    pub fn workloads(&self, seed: u64, operations: &[&str]) -> Result<Vec<Box<dyn Workload>>> {
        match &self.kind {
            Kind::Family(family) => task::draw(family, seed, &parse_operations(operations)?),
            Kind::Maps(family) => Ok(vec![Box::new(family.job(seed))]),
            Kind::Whole(family) => Ok(vec![Box::new(WholeJob::new(family, seed))]),
            Kind::Trace(text, width) => Ok(vec![task::replay(text, *width)?]),
        }
    }
}

fn parse_operations(names: &[&str]) -> Result<Vec<Operation>> {
    let parsed = names
        .iter()
        .filter(|&&name| ![REPLAY, SOLVE].contains(&name) && MapOperation::parse(name).is_none())
        .map(|name| name.parse());
    parsed
        .collect::<Result<_, String>>()
        .map_err(|cause| anyhow!(cause))
}

//! Where workloads come from: the catalogue, traces and users' files.

use std::fs;
use std::io::Read;

use crate::workloads::{Family, Operation, Rows, catalogue};
use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};

use crate::maps::{self, MapFamily, MapOperation};
use crate::task::{self, REPLAY, Workload};
use crate::trace::Trace;

macro_rules! traces {
    ($($name:literal),*) => {
        &[$((concat!("trace-", $name), include_bytes!(concat!("../traces/", $name, ".trace.bz2")))),*]
    };
}

/// The traces in `traces/`, as families.
const TRACES: &[(&str, &[u8])] = traces!["ltl-backward", "ltl-forward", "parity", "petri"];

/// The families of the regression check, small enough for Callgrind. The traces come on top.
const CHECK: &[&str] = &[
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
];

/// Those of the maps.
const CHECK_MAPS: &[&str] = &[
    "ranges-8d:m=600:t=650",
    "sets-dense:m=600:t=650",
    "sets-zipf:m=600:t=650",
    "labels-2d:m=1500",
    "labels-4d:m=1500",
    "bags-5:t=100",
    "bags-30:t=10",
    "bags-16d:t=50",
];

/// A row of the matrix.
#[derive(Debug)]
pub struct Source(Kind);

#[derive(Debug)]
enum Kind {
    Family(Family),
    Maps(MapFamily),
    Trace {
        name: String,
        text: String,
        steps: usize,
        dim: usize,
        width: usize,
    },
}

/// The sources that a selector names.
///
/// That is a family, with any parameters; a group; `file:PATH`; `trace:PATH`; `all`; `default`,
/// which is all but the long ones; or `check`.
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
    let parse = |spec: &str| spec.parse().map_err(|cause| anyhow!("{cause}; see --list"));
    let mut families: Vec<Family> = match selector {
        "check" => CHECK.iter().copied().map(parse).collect::<Result<_>>()?,
        _ => catalogue().to_vec(),
    };
    families.retain(|family| match selector {
        "all" | "check" => true,
        "default" => !family.long,
        group => family.group == group,
    });
    let all_traces = ["all", "check", "default", "traces"].contains(&selector);
    let traces = TRACES
        .iter()
        .filter(|(name, _)| all_traces || *name == selector);
    let traces = traces
        .map(|(name, bytes)| Source::trace(name, bytes))
        .collect::<Result<Vec<_>>>()?;
    let maps: Vec<_> = match selector {
        "all" | "default" | maps::GROUP => maps::FAMILIES.to_vec(),
        "check" => (CHECK_MAPS
            .iter()
            .filter_map(|spec| MapFamily::select(spec).transpose()))
        .collect::<Result<_>>()?,
        _ => Vec::from_iter(MapFamily::select(selector)?),
    };
    if families.is_empty() && traces.is_empty() && maps.is_empty() {
        families.push(parse(selector)?);
    }
    Ok(families
        .into_iter()
        .map(|family| Source(Kind::Family(family)))
        .chain(maps.into_iter().map(|family| Source(Kind::Maps(family))))
        .chain(traces)
        .collect())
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
    fn vectors(name: &str, bytes: &[u8]) -> Result<Self> {
        let table = downset_vectors::parse(&text(bytes)?)?;
        ensure!(table.dim() > 0, "it holds no vector");
        let rows = Rows::new(table.dim(), table.coords().unwrap_or_default());
        let family =
            Family::given(name, &rows).context("a benchmark needs two maximal vectors or more")?;
        Ok(Self(Kind::Family(family)))
    }

    fn trace(name: &str, bytes: &[u8]) -> Result<Self> {
        let text = text(bytes)?;
        let trace = Trace::<u64>::parse(&text)?;
        Ok(Self(Kind::Trace {
            name: name.to_owned(),
            steps: trace.len(),
            dim: trace.largest_dim(),
            width: task::width_for(trace.largest_coord()),
            text,
        }))
    }

    /// The selector that names just this source.
    pub fn name(&self) -> &str {
        match &self.0 {
            Kind::Family(Family { name, .. }) | Kind::Trace { name, .. } => name,
            Kind::Maps(family) => &family.name,
        }
    }

    /// Those of `wanted` that it has, or its usual operations if none is wanted.
    ///
    /// # Errors
    /// If a name is not that of an operation.
    pub fn operations(&self, wanted: &[&str]) -> Result<Vec<&'static str>> {
        let parsed = parse_operations(wanted)?;
        let only =
            |name| Vec::from_iter((wanted.is_empty() || wanted.contains(&name)).then_some(name));
        Ok(match &self.0 {
            Kind::Family(family) if wanted.is_empty() => {
                family.operations.iter().map(|op| op.name()).collect()
            }
            Kind::Family(family) => {
                let chosen = Operation::ALL
                    .into_iter()
                    .filter(|op| parsed.contains(op) && family.supports(*op));
                chosen.map(Operation::name).collect()
            }
            Kind::Maps(family) => only(family.operation.name()),
            Kind::Trace { .. } => only(REPLAY),
        })
    }

    /// Its entry in `results.json`.
    pub fn to_json(&self, operations: &[&str]) -> Value {
        let (group, distribution, dim, width, m, t) = match &self.0 {
            Kind::Family(f) => (
                f.group,
                f.distribution(),
                f.dim,
                task::width_for(f.largest()),
                f.m,
                f.t,
            ),
            Kind::Maps(f) => (
                maps::GROUP,
                f.distribution(),
                f.dim,
                size_of::<u32>(),
                f.m,
                f.t,
            ),
            Kind::Trace {
                steps, dim, width, ..
            } => (
                "traces",
                format!("{steps} recorded operations, dimension up to {dim}"),
                *dim,
                *width,
                0,
                0,
            ),
        };
        json!({
            "name": self.name(), "group": group, "distribution": distribution, "dimension": dim,
            "width": width, "m": m, "t": t, "operations": operations,
        })
    }

    /// The workloads of some of its [`operations`](Self::operations), in that order.
    ///
    /// # Errors
    /// If the family has too few vectors for its size.
    pub fn workloads(&self, seed: u64, operations: &[&str]) -> Result<Vec<Box<dyn Workload>>> {
        match &self.0 {
            Kind::Family(family) => task::draw(family, seed, &parse_operations(operations)?),
            Kind::Maps(family) => Ok(vec![Box::new(family.job(seed))]),
            Kind::Trace { text, width, .. } => Ok(vec![task::replay(text, *width)?]),
        }
    }
}

fn parse_operations(names: &[&str]) -> Result<Vec<Operation>> {
    let parsed = names
        .iter()
        .filter(|&&name| name != REPLAY && MapOperation::parse(name).is_none())
        .map(|name| name.parse());
    parsed
        .collect::<Result<_, String>>()
        .map_err(|cause| anyhow!(cause))
}

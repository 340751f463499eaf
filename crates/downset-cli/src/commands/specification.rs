//! The flags that name an LTL specification, and the reading of it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use downset_ltl::{Partition, Semantics, Specification};

use crate::file;
use crate::input::Input;

#[derive(Debug, clap::Args)]
pub struct SpecificationArgs {
    /// A TLSF file, or an LTL formula in Spot's syntax with its .part file beside it
    #[arg(required_unless_present_any = ["formula", "file", "tlsf"], group = "source")]
    spec: Option<PathBuf>,
    /// The same as SPEC, as ltlsynt and Strix take it
    #[arg(
        short = 'F',
        long,
        value_name = "FILE",
        alias = "formula-file",
        group = "source"
    )]
    file: Option<PathBuf>,
    /// A TLSF file, whatever its name
    #[arg(long, value_name = "FILE", group = "source")]
    tlsf: Option<PathBuf>,
    /// The formula itself, in place of a file
    #[arg(short, long, group = "source")]
    formula: Option<String>,
    /// The inputs, separated by commas; /REGEX/ stands for all that match [default: all but the outputs]
    #[arg(long, value_name = "NAMES")]
    ins: Option<Vec<String>>,
    /// The outputs, separated by commas; /REGEX/ stands for all that match [default: all but the inputs]
    #[arg(long, value_name = "NAMES")]
    outs: Option<Vec<String>>,
    /// Read the inputs and outputs from this .part file
    #[arg(long, value_name = "FILE", alias = "part-file", conflicts_with_all = ["ins", "outs"])]
    part: Option<PathBuf>,
    /// Set a parameter of a TLSF file; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = parameter, value_delimiter = ',')]
    parameters: Vec<(String, i64)>,
    /// Outputs may not depend on the inputs of the same step
    #[arg(long)]
    moore: bool,
}

fn parameter(text: &str) -> Result<(String, i64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    let value = value
        .trim()
        .parse()
        .map_err(|_| "the value must be a whole number")?;
    Ok((name.trim().to_owned(), value))
}

impl SpecificationArgs {
    fn path(&self) -> Option<&Path> {
        [&self.spec, &self.file, &self.tlsf]
            .into_iter()
            .find_map(Option::as_deref)
    }

    /// The files that [`read`](Self::read) may open.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let part_is_implied = self.part.is_none() && self.ins.is_none() && self.outs.is_none();
        let implied = (self.path().map(uncompressed))
            .filter(|spec| part_is_implied && !file::is_standard(spec))
            .filter(|spec| self.tlsf.is_none() && !has_extension(spec, &["tlsf"]))
            .map(|spec| spec.with_extension("part"));
        let named = [self.path(), self.part.as_deref()]
            .into_iter()
            .flatten()
            .map(Path::to_owned);
        named.chain(implied).collect()
    }

    pub fn read(&self) -> Result<Specification> {
        let spec = self.as_written()?;
        Ok(if self.moore {
            spec.with_semantics(Semantics::Moore)
        } else {
            spec
        })
    }

    fn as_written(&self) -> Result<Specification> {
        let input = match (self.path(), &self.formula) {
            (Some(path), _) => Input::read(path)?,
            (None, formula) => Input {
                name: "--formula".into(),
                text: formula.clone().unwrap_or_default(),
            },
        };
        if !self.is_tlsf(&input) {
            ensure!(self.parameters.is_empty(), "--param is for TLSF files only");
            let partition = self.partition()?;
            return input
                .parse_and_warn(|text| Specification::parse_with_warnings(text, &partition));
        }
        let unpartitioned = self.ins.is_none() && self.outs.is_none() && self.part.is_none();
        ensure!(
            unpartitioned,
            "{}: a TLSF file declares its own signals",
            input.name
        );
        let parameters: Vec<_> = self
            .parameters
            .iter()
            .map(|(name, value)| (&**name, *value))
            .collect();
        match self.moore {
            // The flag overrides both SEMANTICS and TARGET, so it is no matter if they differ.
            true => input.parse(|text| downset_tlsf::parse(text, &parameters)),
            false => {
                input.parse_and_warn(|text| downset_tlsf::parse_with_warnings(text, &parameters))
            }
        }
    }

    /// A formula has braces only in quotes and comments, so the text tells where the name does not.
    fn is_tlsf(&self, input: &Input) -> bool {
        let named = self
            .path()
            .is_some_and(|path| has_extension(&uncompressed(path), &["tlsf"]));
        named || self.tlsf.is_some() || (input.text.contains("INFO") && input.text.contains('{'))
    }

    fn partition(&self) -> Result<Partition> {
        if self.ins.is_some() || self.outs.is_some() {
            return Ok(Partition::new(
                self.ins.as_deref().map(names),
                self.outs.as_deref().map(names),
            )?);
        }
        let part = match (&self.part, self.path()) {
            (Some(part), _) => Input::read(part)?,
            (None, Some(spec)) if !file::is_standard(spec) => {
                Input::read(&uncompressed(spec).with_extension("part"))
                    .context("the signals need --ins, --outs or a .part file")?
            }
            _ => bail!("the signals need --ins, --outs or --part"),
        };
        part.parse(Partition::parse)
    }
}

/// The entries of lists as people type them: `--ins ''`, `--ins 'a, "b[0]", /^c{1,2}$/'`.
fn names(lists: &[String]) -> Vec<String> {
    let mut names = Vec::new();
    for list in lists {
        let mut rest = list.trim_start();
        while let Some(first) = rest.chars().next() {
            // A comma in the brackets of a regular expression belongs to it. Any other parts two
            // entries, as in `/cam/on,/door/`.
            let head = rest.split(',').next().unwrap_or_default();
            let is_open = first == '/' && head.rfind(['{', '[']) > head.rfind(['}', ']']);
            let closes = |&(at, _): &(usize, &str)| {
                let after = rest[at + 1..].trim_start();
                at > 0 && (after.is_empty() || after.starts_with(','))
            };
            let closer = is_open.then(|| rest.match_indices(first).find(closes));
            let inner = closer.flatten().map_or(0, |(at, _)| at);
            let end = rest[inner..].find(',').map_or(rest.len(), |at| inner + at);
            let name = rest[..end].trim().trim_matches('"');
            names.extend((!name.is_empty()).then(|| name.to_owned()));
            rest = rest.get(end + 1..).unwrap_or_default().trim_start();
        }
    }
    names
}

fn has_extension(path: &Path, any: &[&str]) -> bool {
    path.extension()
        .is_some_and(|found| any.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

fn uncompressed(path: &Path) -> PathBuf {
    if has_extension(path, &["gz", "bz2"]) {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

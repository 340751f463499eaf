//! Giving each signal of a formula its side, by a [`Partition`].

use downset_common::scan::quote;

use crate::partition::pattern;
use crate::specification::check_name;
use crate::{Formulas, Map, ParseError, Partition, Semantics, Specification, SpecificationError};

impl Specification {
    /// Reads a formula, as [`Self::parse_with_warnings`] does, and drops the warnings.
    ///
    /// # Errors
    /// As [`Self::parse_with_warnings`].
    pub fn parse(text: &str, partition: &Partition) -> Result<Self, ParseError> {
        Ok(Self::parse_with_warnings(text, partition)?.0)
    }

    /// Reads a formula in Spot's infix syntax, to be satisfied by a Mealy machine.
    ///
    /// It warns where a signal may have got its side by a slip: if one list is left out and an
    /// entry of the other is not in the formula, and if `tt` or `ff` is a signal by default.
    ///
    /// # Errors
    /// As [`Formulas::parse`], and on a signal for which `partition` has no place, or two.
    pub fn parse_with_warnings(
        text: &str,
        partition: &Partition,
    ) -> Result<(Self, Vec<ParseError>), ParseError> {
        let (mut formulas, mut signals, mut offsets) =
            (Formulas::new(), Vec::new(), Map::default());
        let formula = formulas.parse_noting(text, |name, offset| {
            if !offsets.contains_key(name) {
                offsets.insert(name.to_owned(), offset);
                signals.push(name.to_owned());
            }
        })?;
        let error = |name: &str, message: String| ParseError::at(text, offsets[name], message);
        let lists = [&partition.inputs, &partition.outputs];
        let entries = || lists.into_iter().flatten().flatten().map(String::as_str);
        let listed: Map<&str, ()> = entries().map(|entry| (entry, ())).collect();
        signals.retain(|name| !listed.contains_key(&**name));

        // The side that a regular expression gives to each signal, and the entries that name none.
        let (mut matched, mut unused) = (vec![None; signals.len()], Vec::new());
        let mut sides = [Vec::new(), Vec::new()];
        for (side, list) in lists.into_iter().enumerate() {
            for entry in list.iter().flatten() {
                let mut is_used = offsets.contains_key(entry);
                match pattern(entry) {
                    Ok(Some(regex)) if !is_used => {
                        let all = signals.iter().zip(&mut matched);
                        for (name, earlier) in all.filter(|(name, _)| regex.is_match(name)) {
                            is_used = true;
                            match earlier.replace(side) {
                                None => sides[side].push(name.clone()),
                                Some(earlier) if earlier == side => {}
                                Some(_) => {
                                    let both = "matches both an input and an output pattern";
                                    return Err(error(name, format!("the signal {name:?} {both}")));
                                }
                            }
                        }
                    }
                    _ => sides[side].push(entry.clone()),
                }
                unused.extend((!is_used).then_some(&**entry));
            }
        }
        for name in &signals {
            check_name(name).map_err(|why| error(name, why.to_string()))?;
        }

        let unmatched = signals
            .iter()
            .zip(matched)
            .filter(|(_, side)| side.is_none());
        let unlisted: Vec<&str> = unmatched.map(|(name, _)| &**name).collect();
        let mut warnings = Vec::new();
        if let Some(&first) = unlisted.first() {
            let (side, role) = match lists {
                [None, Some(_)] => (0, "an input"),
                [Some(_), None] => (1, "an output"),
                _ => {
                    let message = SpecificationError::Undeclared(first.to_owned());
                    let hints = entries().filter_map(|entry| likely_slip(entry, first));
                    let hint = hints.chain(constant_hint(first)).next().unwrap_or_default();
                    return Err(error(first, format!("{message}{hint}")));
                }
            };
            for &name in &unlisted {
                if let Some(hint) =
                    constant_hint(name).filter(|_| !text[offsets[name]..].starts_with('"'))
                {
                    warnings.push(error(name, format!("`{name}` is {role} by default{hint}")));
                }
            }
            for entry in unused.iter().take(MAX_UNUSED) {
                let slip = |&name| Some((name, likely_slip(entry, name)?));
                let (name, hint) = unlisted
                    .iter()
                    .find_map(slip)
                    .unwrap_or((first, String::new()));
                let message = format!(
                    "{} is listed but is not in the formula, while {} is {role} by default{hint}",
                    quote(entry),
                    quote(name)
                );
                warnings.push(error(name, message));
            }
            sides[side].extend(unlisted.into_iter().map(str::to_owned));
        }
        let [inputs, outputs] = sides;
        match Self::new(formulas, formula, inputs, outputs, Semantics::Mealy) {
            Ok(specification) => Ok((specification, warnings)),
            Err(why) => Err(ParseError::at(text, 0, why.to_string())),
        }
    }
}

/// How many unused entries get a warning. Each takes a pass over the signals and the text.
const MAX_UNUSED: usize = 20;

/// The end of a message, if the `entry` of a list was likely meant for the signal `name`.
fn likely_slip(entry: &str, name: &str) -> Option<String> {
    if entry.trim_start_matches(['F', 'G', 'X']) == name {
        Some(format!(
            "; write {entry:?} in quotes, or it starts with an operator"
        ))
    } else if entry.eq_ignore_ascii_case(name) {
        Some("; names are case-sensitive".to_owned())
    } else {
        let is_word = entry.split([' ', ';']).any(|word| word == name);
        is_word.then(|| "; commas separate the names".to_owned())
    }
}

/// The end of a message, if `name` is a constant in Strix's syntax.
fn constant_hint(name: &str) -> Option<String> {
    let constant = [("tt", true), ("ff", false)]
        .into_iter()
        .find(|pair| pair.0 == name)?
        .1;
    Some(format!(
        "; in Strix's syntax it is a constant, which here is written `{constant}`"
    ))
}

//! The header of an automaton.

use downset_common::ParseError;
use downset_common::scan::{Scanner, Warnings, expected, quote};

use super::acceptance;
use super::condition::Condition;
use super::labels::Labels;
use super::tokens::{self, Number};
use super::{ReadError, refuse};

/// What the body is read against. Propositions and aliases go into the [`Labels`].
pub(super) struct Header<'a> {
    /// The number of states, if declared.
    pub states: Option<Number>,
    pub start: Option<Number>,
    pub condition: Condition,
    /// The names of the propositions, as they are written between their quotes.
    pub names: Vec<&'a str>,
}

#[derive(Default)]
struct Items<'a> {
    states: Option<Number>,
    start: Option<Number>,
    propositions: Option<Vec<&'a str>>,
    controllable: Option<Vec<Number>>,
    acceptance: Option<acceptance::Formula>,
    /// Where `acc-name:` stands, and its words.
    name: Option<(usize, Vec<&'a str>)>,
}

/// Reads from `HOA:` to `--BODY--`.
pub(super) fn read<'a>(
    scanner: &mut Scanner<'a>,
    labels: &mut Labels<'a>,
    warnings: &mut Warnings,
) -> Result<Header<'a>, ReadError> {
    if !tokens::keyword(scanner, "HOA:")? {
        return Err(scanner.expected("`HOA:`").into());
    }
    let at = scanner.at;
    if !tokens::identifier(scanner)?
        .is_some_and(|version| version == "v1" || version.starts_with("v1."))
    {
        scanner.at = at;
        return Err(scanner.expected("the version `v1`").into());
    }
    let mut items = Items::default();
    let end = loop {
        let at = scanner.at;
        if tokens::keyword(scanner, "--BODY--")? {
            break at;
        }
        items.read(scanner, labels, warnings)?;
    };

    let missing = |what| scanner.error(end, format!("the header has no {what}"));
    let formula = items.acceptance.ok_or_else(|| missing("`Acceptance:`"))?;
    let name = items
        .name
        .as_ref()
        .and_then(|(_, words)| words.first().copied());
    let condition = formula.as_parity(scanner, name, labels.control)?;
    if let Some((at, words)) = &items.name
        && condition.contradicts(words)
    {
        let name = quote(&words.join(" "));
        warnings.push(
            *at,
            format!("the name {name} contradicts the `Acceptance:` formula; the formula counts"),
        );
    }
    let controllable = items.controllable.ok_or_else(|| {
        missing(
            "`controllable-AP:`, which tells the controller's propositions from the environment's",
        )
    })?;
    let names = items.propositions.unwrap_or_default();
    labels.declare(scanner, names.len() as u64, &controllable)?;
    if items.start.is_none() {
        let message = "the header has no `Start:`, so the automaton accepts nothing";
        warnings.push(end, message);
    }
    Ok(Header {
        states: items.states,
        start: items.start,
        condition,
        names,
    })
}

impl<'a> Items<'a> {
    fn read(
        &mut self,
        scanner: &mut Scanner<'a>,
        labels: &mut Labels<'a>,
        warnings: &mut Warnings,
    ) -> Result<(), ReadError> {
        let at = scanner.at;
        let name = tokens::header_name(scanner)?
            .ok_or_else(|| scanner.expected("a header or `--BODY--`"))?;
        let repeated = match name {
            "States" => set(
                &mut self.states,
                tokens::number(scanner, "the number of states")?,
            ),
            "Start" => {
                let start = target(scanner)?;
                let other = self.start.replace(start);
                if other.is_some_and(|other| other.value != start.value) {
                    let message = "nondeterminism is not supported: this is a second start state";
                    return refuse(scanner, at, message);
                }
                false
            }
            "AP" => set(&mut self.propositions, propositions(scanner)?),
            "controllable-AP" => {
                let mut indices = Vec::new();
                while scanner.at_digit() {
                    indices.push(tokens::number(scanner, "a proposition")?);
                }
                set(&mut self.controllable, indices)
            }
            "Alias" => {
                labels.read_alias(scanner)?;
                false
            }
            "Acceptance" => set(&mut self.acceptance, acceptance::Formula::read(scanner)?),
            "acc-name" => set(&mut self.name, (at, values(scanner)?)),
            "State" | "HOA" => {
                return refuse(scanner, at, expected("`--BODY--`", format!("`{name}:`")));
            }
            _ if name.starts_with(|c: char| c.is_ascii_uppercase()) => {
                let message = format!(
                    "the header {} is not supported, and its capital says that it matters",
                    quote(name)
                );
                return refuse(scanner, at, message);
            }
            // Spot writes its games so. Their edges are half rounds, and read as whole ones they
            // would mean another game.
            _ if name.ends_with("state-player") => {
                let message = format!(
                    "{} makes this a game arena, which is not supported: give the automaton before it is split",
                    quote(name)
                );
                return refuse(scanner, at, message);
            }
            // The tool sdf writes `synt-moore: true` if the controller must move first.
            _ if name.to_ascii_lowercase().contains("moore") => {
                let value = match tokens::string(scanner)? {
                    Some(value) => value.to_ascii_lowercase(),
                    None => values(scanner)?.join(" ").to_ascii_lowercase(),
                };
                if !["false", "f", "no", "0"].contains(&&*value) {
                    let message = format!(
                        "{} asks for a Moore controller, which is not supported: here the controller sees the inputs of the same round; remove the header if that is meant",
                        quote(name)
                    );
                    return refuse(scanner, at, message);
                }
                false
            }
            // The format promises that the others do not change the meaning. That does not hold for
            // a misspelt header, nor for what synthesis tools add about the game.
            _ => {
                let start = scanner.at;
                let words = values(scanner)?;
                let ignored = || format!("the header {} is ignored", quote(name));
                if let Some(meant) = misspelt(name) {
                    warnings.push(at, format!("{}; is `{meant}:` meant?", ignored()));
                } else if speaks_of_the_game(name, &words, scanner.since(start)) {
                    let rules = "the environment moves first in each round, and plays are infinite";
                    let message = format!("{}, though it may change the game: {rules}", ignored());
                    warnings.push(at, message);
                }
                false
            }
        };
        if repeated {
            return refuse(scanner, at, format!("`{name}:` is given twice"));
        }
        Ok(())
    }
}

/// Stores the value of a header, and tells whether it had one.
fn set<T>(item: &mut Option<T>, value: T) -> bool {
    item.replace(value).is_some()
}

/// Reads a start state or the target of an edge.
#[inline]
pub(super) fn target(scanner: &mut Scanner) -> Result<Number, ParseError> {
    let state = tokens::number(scanner, "the number of a state")?;
    if scanner.peek() == Some(b'&') {
        let message = "alternation (`&` between states) is not supported";
        return Err(scanner.error(scanner.at, message));
    }
    Ok(state)
}

/// The header with a meaning that `name` is, but for its case, its dashes or a final `s`.
fn misspelt(name: &str) -> Option<&'static str> {
    let plain = |name: &str| {
        name.to_ascii_lowercase()
            .trim_end_matches('s')
            .replace(['-', '_'], "")
    };
    let headers = [
        "States",
        "Start",
        "AP",
        "Alias",
        "Acceptance",
        "controllable-AP",
    ];
    headers
        .into_iter()
        .find(|header| plain(header) == plain(name))
}

/// Whether an unknown header seems to be about who moves when, or about who sets what. `words` are
/// its values that are not strings, and `text` is all that follows its name.
fn speaks_of_the_game(name: &str, words: &[&str], text: &str) -> bool {
    const TOPICS: [&str; 6] = ["synt-", "mealy", "player", "control", "semantics", "finite"];
    let name = name.to_ascii_lowercase();
    let is_moore = |word: &str| word.trim().trim_matches('"').eq_ignore_ascii_case("moore");
    !["name", "tool"].contains(&&*name)
        && (TOPICS.iter().any(|topic| name.contains(topic))
            || words.iter().copied().chain([text]).any(is_moore))
}

fn propositions<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<&'a str>, ParseError> {
    let count = tokens::number(scanner, "the number of propositions")?;
    let mut names = Vec::new();
    while let Some(name) = tokens::string(scanner)? {
        names.push(name);
    }
    if names.len() as u64 != count.value {
        let (declared, named) = (count.value, names.len());
        let message = format!("`AP:` declares {declared} propositions but names {named}");
        return Err(scanner.error(count.at, message));
    }
    Ok(names)
}

/// Reads the values of a header, and returns those that are not strings.
fn values<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<&'a str>, ParseError> {
    let mut words = Vec::new();
    loop {
        let start = scanner.at;
        if scanner.at_digit() {
            scanner.skip_while(|byte| byte.is_ascii_digit());
            words.push(scanner.since(start));
            tokens::skip(scanner)?;
        } else if let Some(word) = tokens::identifier(scanner)? {
            words.push(word);
        } else if tokens::string(scanner)?.is_none() && !tokens::symbol(scanner, b'!')? {
            return Ok(words);
        }
    }
}

//! Propositions, aliases and the labels of edges.

use downset_bdd::{Bdd, Manager};
use downset_circuit::{Interface, Names};
use downset_common::scan::{Scanner, quote};
use downset_common::{Control, ParseError};
use downset_hash::{Map, Set};

use super::expression::{self, Value};
use super::tokens::{self, Number};
use super::{ReadError, refuse};

/// Operations on diagrams recurse once for each variable, so this bounds the stack.
const MAX_VARIABLES: usize = 4096;

pub(super) struct Labels<'a> {
    pub control: &'a Control,
    pub manager: Manager,
    by_text: Map<&'a str, Bdd>,
    by_valuation: Vec<Bdd>,
    aliases: Map<&'a str, Bdd>,
    /// The number of propositions and the controller's, in order, once the header has been read.
    declared: Option<(u64, Vec<u64>)>,
    /// The first use of the proposition of each variable. Ordering the variables by first use keeps
    /// related ones close, and so the diagrams small.
    used: Vec<Number>,
    variables: Map<u64, usize>,
    /// The cube of the controller's variables in use, until there is a new one.
    controlled: Option<Bdd>,
}

impl<'a> Labels<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self {
            control,
            manager: Manager::default(),
            by_text: Map::default(),
            by_valuation: Vec::new(),
            aliases: Map::default(),
            declared: None,
            used: Vec::new(),
            variables: Map::default(),
            controlled: None,
        }
    }

    /// Ends the header, whose aliases may have come before the propositions.
    pub fn declare(
        &mut self,
        scanner: &Scanner,
        count: u64,
        controllable: &[Number],
    ) -> Result<(), ParseError> {
        for proposition in controllable.iter().chain(&self.used) {
            proposition.below(count, scanner, "proposition", "AP")?;
        }
        let mut controllable: Vec<u64> = controllable.iter().map(|index| index.value).collect();
        controllable.sort_unstable();
        self.declared = Some((count, controllable));
        Ok(())
    }

    /// The cube of the variables in use that the controller sets.
    pub fn controlled(&mut self) -> &Bdd {
        self.controlled.get_or_insert_with(|| {
            let (_, controllable) = self.declared.as_ref().expect("the header has been read");
            let is_set = |&v: &usize| controllable.binary_search(&self.used[v].value).is_ok();
            let variables = Vec::from_iter((0..self.used.len()).filter(is_set));
            self.manager.uniform(&variables, true)
        })
    }

    /// The signals of a controller, from the `names` of all propositions.
    pub fn interface(&self, names: &[&str]) -> Interface {
        let (_, controllable) = self.declared.as_ref().expect("the header has been read");
        let (mut interface, mut inputs, mut outputs) = (Interface::default(), vec![], vec![]);
        for (name, proposition) in symbols(names).into_iter().zip(0..) {
            let (names, variables) = match controllable.binary_search(&proposition) {
                Ok(_) => (&mut outputs, &mut interface.sets),
                Err(_) => (&mut inputs, &mut interface.reads),
            };
            variables.extend(self.variables.get(&proposition).map(|&v| (v, names.len())));
            names.push(name);
        }
        (interface.inputs, interface.outputs) = (inputs.into(), outputs.into());
        interface
    }

    /// `names` as they were written, in the order of a controller: its inputs and then its outputs.
    pub fn written_names(&self, names: &[&str]) -> Names {
        let (_, controllable) = self.declared.as_ref().expect("the header has been read");
        let is_output = |&(_, index): &(&&str, u64)| controllable.binary_search(&index).is_ok();
        let (outputs, inputs): (Vec<_>, Vec<_>) = names.iter().zip(0..).partition(is_output);
        let ordered = inputs.into_iter().chain(outputs);
        ordered.map(|(&name, _)| name.to_owned()).collect()
    }

    /// Reads what follows `Alias:`.
    pub fn read_alias(&mut self, scanner: &mut Scanner<'a>) -> Result<(), ReadError> {
        let at = scanner.at;
        let name = tokens::alias(scanner)?.ok_or_else(|| scanner.expected("`@` and a name"))?;
        let label = self.read(scanner)?;
        if self.aliases.insert(name, label).is_some() {
            let message = format!("the alias {} is defined twice", quote(name));
            return refuse(scanner, at, message);
        }
        Ok(())
    }

    /// Reads a label in brackets, if one comes next.
    #[inline]
    pub fn read_bracketed(&mut self, scanner: &mut Scanner<'a>) -> Result<Option<Bdd>, ReadError> {
        if !tokens::symbol(scanner, b'[')? {
            return Ok(None);
        }
        // Most labels have been seen before. A bracket in a comment only makes the look-up fail.
        let (start, rest) = (scanner.at, scanner.rest());
        let text = &rest[..rest.find(']').unwrap_or(0)];
        let label = if let Some(label) = self.by_text.get(text) {
            scanner.at += text.len();
            label.clone()
        } else {
            let label = self.read(scanner)?;
            self.by_text.insert(scanner.since(start), label.clone());
            label
        };
        tokens::require(scanner, b']', "`&`, `|` or `]`")?;
        Ok(Some(label))
    }

    /// The implicit labels of the `edges` of the state that stands `at` this place.
    pub fn implicit(
        &mut self,
        scanner: &Scanner,
        at: usize,
        edges: usize,
    ) -> Result<&[Bdd], ParseError> {
        let count = self.declared.as_ref().map_or(0, |&(count, _)| count);
        if !edges.is_power_of_two() || u64::from(edges.ilog2()) != count {
            return Err(scanner.error(
                at,
                format!("a state without labels lists 2^{count} edges, but this one has {edges}"),
            ));
        }
        for position in self.by_valuation.len()..edges {
            let mut literals = Vec::new();
            for value in (0..count).rev() {
                let variable = self.variable(scanner, Number { value, at })?;
                literals.push((variable, position >> value & 1 == 1));
            }
            self.by_valuation.push(self.manager.cube(literals));
        }
        Ok(&self.by_valuation)
    }

    fn read(&mut self, scanner: &mut Scanner<'a>) -> Result<Bdd, ReadError> {
        let steps = expression::read(scanner, |scanner| self.atom(scanner))?;
        expression::evaluate(&steps, Value::clone, &self.manager, self.control).map_err(Into::into)
    }

    #[inline]
    fn atom(&mut self, scanner: &mut Scanner<'a>) -> Result<Value, ParseError> {
        let at = scanner.at;
        if let Some(name) = tokens::alias(scanner)? {
            let Some(label) = self.aliases.get(name) else {
                let message = format!("the alias {} is not defined before its use", quote(name));
                return Err(scanner.error(at, message));
            };
            return Ok(Value::Diagram(label.clone()));
        }
        let proposition =
            tokens::number(scanner, "the number of a proposition, an alias, `t` or `f`")?;
        Ok(Value::Literal(self.variable(scanner, proposition)?, true))
    }

    #[inline]
    fn variable(&mut self, scanner: &Scanner, proposition: Number) -> Result<usize, ParseError> {
        if let Some(&variable) = self.variables.get(&proposition.value) {
            return Ok(variable);
        }
        if let Some((count, _)) = self.declared {
            proposition.below(count, scanner, "proposition", "AP")?;
        }
        if self.used.len() == MAX_VARIABLES {
            let message = format!("labels may use at most {MAX_VARIABLES} propositions");
            return Err(scanner.error(proposition.at, message));
        }
        let variable = self.used.len();
        self.controlled = None;
        self.used.push(proposition);
        self.variables.insert(proposition.value, variable);
        Ok(variable)
    }
}

/// The names of the propositions as AIGER can hold them: not empty, and on one line. A name that
/// had to change for this is made unlike all others.
fn symbols(written: &[&str]) -> Vec<String> {
    let mut names = Vec::from_iter(written.iter().map(|name| unescape(name)));
    let mut taken: Set<String> = names.iter().cloned().collect();
    for (proposition, name) in names.iter_mut().enumerate() {
        if name.is_empty() {
            *name = format!("p{proposition}");
        } else if name.contains(char::is_control) {
            let visible = |c: char| match c.is_control() {
                true => c.escape_default().to_string(),
                false => c.to_string(),
            };
            *name = name.chars().map(visible).collect();
        } else {
            continue;
        }
        if taken.contains(name) && name.contains('\\') {
            // Many propositions may have this name, and the number tells them apart at once.
            name.push_str(&format!("_{proposition}"));
        }
        while !taken.insert(name.clone()) {
            name.push('_');
        }
    }
    names
}

/// The text of a string in HOA, where a backslash stands for the character after it.
fn unescape(written: &str) -> String {
    let (mut name, mut rest) = (String::new(), written.chars());
    while let Some(first) = rest.next() {
        name.extend(Some(first).filter(|&c| c != '\\').or_else(|| rest.next()));
    }
    name
}

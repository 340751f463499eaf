//! A circuit as the Mealy machine of its reachable states, in HOA or for Graphviz.

use std::fmt::Write;

use downset_bdd::{Bdd, Manager};
use downset_common::sort;
use downset_common::{Control, Stopped};
use downset_hash::Map;
use downset_hash::numbering::Numbering;

use crate::Aig;
use crate::frame::split;
use crate::logic::{Product, Sum};

/// The most products that all labels together may have. Each edge has at least one.
const MAX_PRODUCTS: usize = 200_000;

/// A label for Graphviz stays on one line up to this length. A longer one is broken at blanks, into
/// lines of at least the shorter length; a name is broken only if it is longer than the first.
const LONGEST_LINE: usize = 1000;
const SHORTEST_LINE: usize = 100;

/// About how many bytes of a label go between one pair of quotes.
const PIECE_BYTES: usize = 8000;

/// Why the states of a circuit were not listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ListingError {
    /// The labels of its edges have more than 200,000 products in all.
    #[error(
        "the strategy is too large to list: its edges have over {MAX_PRODUCTS} products; AIGER has no such limit"
    )]
    TooLarge,
    /// The [`Control`] stopped the work.
    #[error("{}", Stopped)]
    Stopped,
}

struct Edge {
    /// A sum of products of inputs.
    inputs: Vec<Product>,
    /// The value of each output.
    outputs: Product,
    target: usize,
}

/// `text` as it must stand between double quotes, in HOA and for Graphviz alike.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

/// `label` as a quoted string that Graphviz can read and draw, however long it is.
///
/// Graphviz reads at most 16,384 bytes in one pair of quotes, and lays out nothing that is wider or
/// higher than 65,535 points. So a long label is broken into lines that make a roughly square
/// block, and is written in pieces that are joined by `+`.
fn dot_string(label: &str) -> String {
    if label.len() <= LONGEST_LINE {
        return format!("\"{}\"", escaped(label));
    }
    // A line is about twice as high as a character is wide.
    let width = (2 * label.len()).isqrt().max(SHORTEST_LINE);
    let (mut text, mut piece_start) = (String::from('"'), 0);
    let (mut column, mut in_entity) = (0, false);
    for c in label.chars() {
        let after_blank = text.ends_with(' ');
        if (column >= width && after_blank) || (column >= width + LONGEST_LINE && !in_entity) {
            text.push_str("\\n");
            column = 0;
        }
        if text.len() - piece_start >= PIECE_BYTES {
            text.push_str("\" +\n    \"");
            piece_start = text.len();
        }
        text.extend(matches!(c, '\\' | '"').then_some('\\'));
        text.push(c);
        column += 1;
        in_entity = c == '&' || (in_entity && c.is_ascii_alphabetic());
    }
    text + "\""
}

/// The text of a sum of `products`. An empty product is always true, and is written as `top`.
fn label(products: &[Product], top: &str, name: impl Fn(usize) -> String) -> String {
    let literal = |&(signal, value): &(usize, bool)| match value {
        true => name(signal),
        false => format!("!{}", name(signal)),
    };
    let product = |product: &Product| match product.is_empty() {
        true => top.to_owned(),
        false => Vec::from_iter(product.iter().map(literal)).join(" & "),
    };
    Vec::from_iter(products.iter().map(product)).join(" | ")
}

impl Aig {
    /// The edges of each reachable state, from the initial one.
    fn list(&self, control: &Control) -> Result<Vec<Vec<Edge>>, ListingError> {
        let (manager, order) = (Manager::sifting(), self.leaf_order());
        let variables = &order[..self.inputs.len()];
        let ports: Map<_, _> = variables.iter().copied().zip(0..).collect();
        let inputs: Vec<_> = variables.iter().map(|&v| manager.variable(v)).collect();
        let mut codes = Numbering::new(vec![false; self.latches()]);
        let (mut states, mut room) = (Vec::new(), MAX_PRODUCTS);
        while let Some(code) = codes.get(states.len()) {
            let latches = code.iter().map(|&bit| Bdd::constant(bit));
            let roots = self.functions(inputs.iter().cloned().chain(latches).collect());
            let mut edges = Vec::new();
            for (set, mut values) in split(Bdd::TRUE, &roots, room).ok_or(ListingError::TooLarge)? {
                control.check().map_err(|Stopped| ListingError::Stopped)?;
                let sum = Sum::new(&manager, &set, &!&set, room);
                let mut inputs = sum.ok_or(ListingError::TooLarge)?.products;
                room -= inputs.len();
                for product in &mut inputs {
                    product.iter_mut().for_each(|l| l.0 = ports[&l.0]);
                    sort::by_key(product, |&literal| literal);
                }
                let target = codes.number(values.split_off(self.outputs.len()));
                edges.push(Edge {
                    inputs,
                    outputs: values.into_iter().enumerate().collect(),
                    target,
                });
            }
            states.push(edges);
        }
        Ok(states)
    }

    /// Its Mealy machine in HOA. The propositions are the inputs and then the outputs.
    ///
    /// # Errors
    /// If it is too large, or `control` stops the work.
    pub fn to_hoa(&self, control: &Control) -> Result<String, ListingError> {
        let names = self.inputs.iter().chain(self.output_names.iter());
        self.to_hoa_with_names(&Vec::from_iter(names.map(|name| escaped(name))), control)
    }

    /// The same with other `names`, which are given as they are to stand between their quotes.
    pub fn to_hoa_with_names(
        &self,
        names: &[String],
        control: &Control,
    ) -> Result<String, ListingError> {
        let (states, first) = (self.list(control)?, self.inputs.len());
        let count = first + self.outputs.len();
        let names: String = names.iter().map(|name| format!(" \"{name}\"")).collect();
        let controllable: String = (first..count).map(|index| format!(" {index}")).collect();
        let mut text = format!(
            "HOA: v1\nStates: {}\nStart: 0\nAP: {count}{names}\ncontrollable-AP:{controllable}\n\
             acc-name: all\nAcceptance: 0 t\n\
             properties: trans-labels explicit-labels state-acc deterministic\n--BODY--\n",
            states.len()
        );
        for (state, edges) in states.into_iter().enumerate() {
            writeln!(text, "State: {state}").ok();
            for edge in edges {
                let inputs = label(&edge.inputs, "t", |input| input.to_string());
                let outputs = label(&[edge.outputs], "t", |output| (first + output).to_string());
                writeln!(text, "[({inputs}) & ({outputs})] {}", edge.target).ok();
            }
        }
        Ok(text + "--END--\n")
    }

    /// Its Mealy machine as a picture for Graphviz. An edge reads `inputs / outputs`.
    ///
    /// # Errors
    /// If it is too large, or `control` stops the work.
    pub fn to_dot(&self, control: &Control) -> Result<String, ListingError> {
        let mut text = String::from(
            "digraph strategy {\n  rankdir=LR\n  node [shape=circle]\n  start [shape=point]\n  start -> 0\n",
        );
        // Graphviz reads entities in any label.
        let name = |name: &str| name.replace('&', "&amp;");
        for (state, edges) in self.list(control)?.into_iter().enumerate() {
            for edge in edges {
                let inputs = label(&edge.inputs, "true", |input| name(&self.inputs[input]));
                let outputs = label(&[edge.outputs], "true", |o| name(&self.output_names[o]));
                let label = dot_string(&format!("{inputs} / {outputs}"));
                writeln!(text, "  {state} -> {} [label={label}]", edge.target).ok();
            }
        }
        Ok(text + "}\n")
    }
}

//! From functions to gates: by the branches of a BDD, or by a factored sum of products.

use std::cmp::Reverse;

use downset_bdd::{Bdd, Manager};
use downset_hash::Map;

use crate::{Builder, FALSE, Literal, TRUE};

/// A function that needs more products than this is built from its BDD and not as a sum.
const MAX_PRODUCTS: usize = 200;

/// A conjunction of literals, each given as a variable and the value that it must have.
pub(crate) type Product = Vec<(usize, bool)>;

/// An irredundant sum of products.
pub(crate) struct Sum {
    pub products: Vec<Product>,
    pub function: Bdd,
}

impl Sum {
    /// A sum that is true on `on` and false on `off`, unless it has more than `limit` products:
    /// Minato, *Fast generation of prime-irredundant covers from binary decision diagrams* (1993).
    pub fn new(manager: &Manager, on: &Bdd, off: &Bdd, limit: usize) -> Option<Self> {
        let mut products = Vec::new();
        let function = cover(manager, [on, off], &mut Vec::new(), &mut products, limit)?;
        Some(Self { products, function })
    }

    /// Makes such a sum and one for the negated function, and returns the one with fewer literals.
    /// The flag is set if that is the sum for the negation.
    pub fn shorter(manager: &Manager, on: &Bdd, off: &Bdd) -> Option<(Self, bool)> {
        let sums = [(on, off, false), (off, on, true)]
            .map(|(on, off, negated)| Some((Self::new(manager, on, off, MAX_PRODUCTS)?, negated)));
        let literals = |sum: &Self| sum.products.iter().map(Vec::len).sum::<usize>();
        sums.into_iter()
            .flatten()
            .min_by_key(|sum| literals(&sum.0))
    }
}

fn cover(
    manager: &Manager,
    [on, off]: [&Bdd; 2],
    prefix: &mut Product,
    products: &mut Vec<Product>,
    limit: usize,
) -> Option<Bdd> {
    if on.is_false() {
        return Some(Bdd::FALSE);
    }
    if off.is_false() {
        products.push(prefix.clone());
        return (products.len() <= limit).then_some(Bdd::TRUE);
    }
    let branches = [on.branch()?, off.branch()?];
    let variable = (branches.iter().map(|b| b.0)).min_by_key(|&v| manager.level(v))?;
    let [on, off] = [(on, &branches[0]), (off, &branches[1])].map(|(whole, (top, halves))| {
        match *top == variable {
            true => [&halves[0], &halves[1]],
            false => [whole, whole],
        }
    });
    let mut half = |value: usize| {
        prefix.push((variable, value == 1));
        let needs_literal = on[value] & off[1 - value];
        let sets = [&needs_literal, off[value]];
        let half = cover(manager, sets, prefix, products, limit);
        prefix.pop();
        half
    };
    let (low, high) = (half(0)?, half(1)?);
    let rest = &(on[0] & &!&low) | &(on[1] & &!&high);
    let off = off[0] | off[1];
    let rest = cover(manager, [&rest, &off], prefix, products, limit)?;
    Some(&manager.variable(variable).choose(&low, &high) | &rest)
}

/// Makes the gates of functions of one manager.
pub(crate) struct Logic {
    pub builder: Builder,
    /// The literal of each variable.
    pub literals: Map<usize, Literal>,
    known: Map<Bdd, Literal>,
}

impl Logic {
    /// The variables `leaves` are the inputs and the latches of `builder`.
    pub fn new(builder: Builder, leaves: Vec<usize>) -> Self {
        Self {
            builder,
            literals: leaves.into_iter().zip((2..).step_by(2)).collect(),
            known: Map::default(),
        }
    }

    /// Builds `function` with a multiplexer of three gates for each node of its BDD. If `thrifty`,
    /// a node whose one child implies the other gets only two gates, at the cost of testing for
    /// that.
    pub fn branches(&mut self, function: &Bdd, thrifty: bool) -> Literal {
        if let Some(&known) = self.known.get(function) {
            return known;
        }
        let Some((variable, [low, high])) = function.branch() else {
            return if function.is_true() { TRUE } else { FALSE };
        };
        let [zero, one] = [&low, &high].map(|half| self.branches(half, thrifty));
        let (select, builder) = (self.literals[&variable], &mut self.builder);
        let thrifty = thrifty && !low.is_constant() && !high.is_constant();
        let literal = if thrifty && low.implies(&high) {
            let more = builder.and(select, one);
            builder.or(zero, more)
        } else if thrifty && high.implies(&low) {
            let more = builder.and(select ^ 1, zero);
            builder.or(one, more)
        } else {
            builder.choose(select, zero, one)
        };
        self.known.insert(function.clone(), literal);
        self.known.insert(!function, literal ^ 1);
        literal
    }

    /// Builds `function` as a factored sum of products. If that takes more gates than multiplexers
    /// would, it uses those instead.
    pub fn factored(&mut self, manager: &Manager, function: &Bdd) -> Literal {
        if let Some((sum, negated)) = Sum::shorter(manager, function, &!function) {
            let literal =
                |&(variable, value): &(usize, bool)| self.literals[&variable] ^ usize::from(!value);
            let product = |product: &Product| product.iter().map(literal).collect();
            let products = sum.products.iter().map(product).collect();
            let before = self.builder.circuit.gates();
            let literal = factor(&mut self.builder, products);
            let gates = self.builder.circuit.gates() - before;
            manager.charge(gates * sum.products.len());
            if gates <= 3 * function.size() {
                return literal ^ usize::from(negated);
            }
        }
        self.branches(function, true)
    }
}

/// Builds a sum of `products`. It repeatedly factors out the literal that occurs in the most
/// products, as in `a b + a c = a (b + c)`.
fn factor(builder: &mut Builder, mut products: Vec<Vec<Literal>>) -> Literal {
    let mut sum = FALSE;
    if products.iter().any(Vec::is_empty) {
        return TRUE;
    }
    loop {
        let mut all = products.concat();
        all.sort_unstable();
        let runs = all.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
        let Some(&[literal, ..]) = runs.min_by_key(|run| Reverse(run.len())) else {
            break;
        };
        let holds = |product: &mut Vec<Literal>| product.contains(&literal);
        let mut quotient: Vec<_> = products.extract_if(.., holds).collect();
        for product in &mut quotient {
            product.retain(|&other| other != literal);
        }
        let quotient = factor(builder, quotient);
        let term = builder.and(literal, quotient);
        sum = builder.or(sum, term);
    }
    for mut product in products {
        product.sort_unstable();
        let term = product.iter().fold(TRUE, |term, &l| builder.and(term, l));
        sum = builder.or(sum, term);
    }
    sum
}

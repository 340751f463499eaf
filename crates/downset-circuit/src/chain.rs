//! Circuits in which an output may read the outputs that were decided before it.
//!
//! Elsewhere each output is a function of the inputs and the latches alone. If a strategy ties each
//! output to the next, as the carries of an adder are tied, every such function repeats the whole
//! chain, and the circuit grows with the square of its length. Here each link is built once.

use downset_bdd::Bdd;
use downset_common::sort;

use crate::Aig;
use crate::budget::{Budget, Spent};
use crate::frame::Frame;
use crate::logic::Logic;
use crate::relation::Relation;

/// An output first tries to do with the variables that are at most this many levels away from it.
const FIRST_REACH: usize = 6;

impl Relation {
    /// A circuit of the frame whose outputs may read one another.
    ///
    /// The order of the BDD variables puts related outputs side by side, but does not tell at which
    /// end a chain starts. So both directions are tried, and the smaller circuit is kept.
    pub fn chained(&self, budget: &Budget) -> Result<Aig, Spent> {
        let mut outputs = self.frame.outputs.clone();
        sort::by_key(&mut outputs, |&output| self.frame.manager.level(output));
        let downwards = self.chained_in_order(&outputs, &budget.share(2));
        outputs.reverse();
        let upwards = self.chained_in_order(&outputs, budget);
        let circuits = [downwards, upwards].into_iter().flatten();
        circuits.min_by_key(Aig::size).ok_or(Spent)
    }

    fn chained_in_order(&self, outputs: &[usize], budget: &Budget) -> Result<Aig, Spent> {
        let frame = &self.frame;
        let [moves, letters] = self.moves_and_letters(budget)?;
        let mut readable = frame.leaves();
        sort::by_key(&mut readable, |&leaf| frame.manager.level(leaf));
        let mut functions = decide(frame, letters, outputs, &mut readable, budget)?;
        if self.chooses_next_state() {
            functions.extend(decide(frame, moves, &frame.next, &mut readable, budget)?);
        }
        let mut logic = Logic::new(frame.builder(), frame.leaves());
        let roots = budget.run(&frame.manager, || {
            for (variable, function) in &functions {
                let literal = logic.branches(function, true);
                logic.literals.insert(*variable, literal);
            }
            let outputs = frame.functions(&frame.outputs);
            let roots = outputs.iter().chain(&self.next);
            roots.map(|root| logic.branches(root, true)).collect()
        })?;
        Ok(logic.builder.finish(roots))
    }
}

/// A function for each of `variables`, in their order, such that `allowed` holds wherever it can.
///
/// Each function reads only `readable` variables, and its own variable is then added to those.
fn decide(
    frame: &Frame,
    mut allowed: Bdd,
    variables: &[usize],
    readable: &mut Vec<usize>,
    budget: &Budget,
) -> Result<Vec<(usize, Bdd)>, Spent> {
    // For each variable, where it must be 1 and where it must be 0 so that the later variables
    // still have allowed values. Those are quantified away, so the last variable comes first.
    let mut demands = Vec::new();
    for variable in frame.functions(variables).iter().rev() {
        let demand;
        (demand, allowed) = budget.run(&frame.manager, || {
            let [low, high] = [&!variable, variable].map(|literal| allowed.restrict(literal));
            ([&high & &!&low, &low & &!&high], &low | &high)
        })?;
        demands.push(demand);
    }
    let mut functions = Vec::new();
    for (&variable, demand) in variables.iter().zip(demands.into_iter().rev()) {
        let function = budget.run(&frame.manager, || {
            local_function(frame, demand, variable, readable)
        })?;
        functions.push((variable, function));
        readable.push(variable);
    }
    Ok(functions)
}

/// A small function for `variable` that is true on `on` and false on `off`.
///
/// A link of a chain reads signals that are close to it in the order of the variables. So this looks
/// among the few nearest `readable` ones first, and among more only if those do not suffice.
fn local_function(frame: &Frame, [on, off]: [Bdd; 2], variable: usize, readable: &[usize]) -> Bdd {
    if on.is_false() || off.is_false() {
        return Bdd::constant(!on.is_false());
    }
    let level = frame.manager.level(variable);
    let mut reach = FIRST_REACH;
    let (mut near, demand) = loop {
        let is_near = |&&other: &&usize| frame.manager.level(other).abs_diff(level) <= reach;
        let (near, far): (Vec<usize>, Vec<usize>) = readable.iter().partition(is_near);
        frame.manager.charge(readable.len());
        let cube = frame.cube(&far);
        let wider = on.exists(&cube);
        if far.is_empty() || !wider.intersects(&off) {
            break (near, [wider, off.exists(&cube)]);
        }
        reach *= 4;
    };
    let simplest = |order: &[usize]| {
        let [on, off] = without_needless(frame, demand.clone(), order);
        on.simplify(&(&on | &off))
    };
    // The inputs and latches come first among the readable variables. Dropping from that end
    // leaves a function of the latest outputs, and dropping from the other end one of the inputs.
    let of_outputs = simplest(&near);
    near.reverse();
    std::cmp::min_by_key(simplest(&near), of_outputs, Bdd::size)
}

/// Quantifies as many of `variables` out of two disjoint sets as leaves them disjoint, the first
/// ones first. A link of a chain needs only a few, so whole ranges are tried and then halved.
fn without_needless(frame: &Frame, [on, off]: [Bdd; 2], variables: &[usize]) -> [Bdd; 2] {
    if on.is_false() || off.is_false() {
        return [on, off];
    }
    frame.manager.charge(variables.len());
    let cube = frame.cube(variables);
    let wider = on.exists(&cube);
    if !wider.intersects(&off) {
        return [wider, off.exists(&cube)];
    }
    if variables.len() <= 1 {
        return [on, off];
    }
    let (first, second) = variables.split_at(variables.len() / 2);
    without_needless(frame, without_needless(frame, [on, off], first), second)
}

//! Model checking of a controller against the automaton as it was read. It uses no game and no strategy.

use downset_bdd::Bdd;
use downset_common::graph::Components;
use downset_common::{Control, Stopped};
use downset_hash::Map;
use downset_hash::numbering::Numbering;

use super::Controller;
use crate::Automaton;

/// For each pair of a state and a valuation of the latches, its successors with their priorities.
type Product = Vec<Vec<(u32, u32)>>;

impl Automaton {
    /// Whether `controller` has the signals of this automaton, and makes it accept on all inputs.
    ///
    /// # Errors
    /// If `control` stops it.
    pub fn accepts(&self, controller: &Controller, control: &Control) -> Result<bool, Stopped> {
        let (aig, interface) = (&controller.aig, &self.interface);
        if aig.inputs != interface.inputs || aig.output_names != interface.outputs {
            return Ok(false);
        }
        match self.product(controller, control)? {
            Some(product) => Ok(!has_odd_cycle(product, control)?),
            None => Ok(false),
        }
    }

    /// `None` if the automaton may be left without an edge.
    fn product(
        &self,
        Controller { aig, .. }: &Controller,
        control: &Control,
    ) -> Result<Option<Product>, Stopped> {
        let Some(start) = self.start else {
            return Ok(None);
        };
        // The controller may read inputs that no label does.
        let mut variables = Vec::from_iter((self.manager.variables()..).take(aig.inputs.len()));
        for &(variable, port) in &self.interface.reads {
            variables[port] = variable;
        }
        let inputs = Vec::from_iter(variables.into_iter().map(|v| self.manager.variable(v)));
        let mut pairs = Numbering::new((start, vec![false; aig.latches()]));
        let (mut product, mut steps) = (Product::new(), Map::default());
        while let Some((state, latches)) = pairs.get(product.len()) {
            control.check()?;
            let (outputs, targets) = &*steps.entry_ref(&latches[..]).or_insert_with(|| {
                let latches = latches.iter().map(|&bit| Bdd::constant(bit));
                let roots = aig.functions(inputs.iter().cloned().chain(latches).collect());
                let outputs = self.interface.sets.iter();
                let outputs = outputs.map(|&(variable, port)| (variable, roots[port].clone()));
                let targets = valuations(&roots[aig.outputs.len()..]);
                (self.manager.substitution(outputs), targets)
            });
            let (mut edges, mut covered) = (Vec::new(), Bdd::FALSE);
            for (label, outcome) in &self.states[state] {
                let taken = label.compose(outputs);
                covered = &covered | &taken;
                for (_, latches) in targets.iter().filter(|t| t.0.intersects(&taken)) {
                    let number = pairs.number((outcome.target, latches.clone()));
                    edges.push((number as u32, outcome.priority));
                }
            }
            if !covered.is_true() {
                return Ok(None);
            }
            product.push(edges);
        }
        Ok(Some(product))
    }
}

/// The values that `functions` take together, each with the inputs on which they do.
fn valuations(functions: &[Bdd]) -> Vec<(Bdd, Vec<bool>)> {
    let mut all = vec![(Bdd::TRUE, Vec::new())];
    for function in functions {
        let halves = all.iter().flat_map(|(inputs, values)| {
            [(inputs & &!function, false), (inputs & function, true)]
                .into_iter()
                .filter(|half| !half.0.is_false())
                .map(|(inputs, value)| (inputs, [&values[..], &[value]].concat()))
        });
        all = halves.collect();
    }
    all
}

/// Whether the greatest priority of some cycle is odd. That of each component must be even, and is
/// then taken out, until no edge is left.
fn has_odd_cycle(mut graph: Product, control: &Control) -> Result<bool, Stopped> {
    let mut search = Components::new(graph.len());
    let mut pending = vec![Vec::from_iter(0..graph.len() as u32)];
    let mut names = vec![0; graph.len()];
    while let Some(vertices) = pending.pop() {
        control.check()?;
        let successor = |v: u32, i: usize| graph[v as usize].get(i).map(|edge| edge.0);
        let components = search.search(&vertices, successor, |_| true);
        let components = Vec::from_iter(components.map(<[u32]>::to_vec));
        for component in &components {
            component
                .iter()
                .for_each(|&v| names[v as usize] = component[0]);
        }
        for component in components {
            let mut greatest = None;
            for &vertex in &component {
                let edges = &mut graph[vertex as usize];
                edges.retain(|edge| names[edge.0 as usize] == component[0]);
                greatest = greatest.max(edges.iter().map(|edge| edge.1).max());
            }
            let Some(greatest) = greatest else { continue };
            if greatest % 2 == 1 {
                return Ok(true);
            }
            for &vertex in &component {
                graph[vertex as usize].retain(|edge| edge.1 < greatest);
            }
            pending.push(component);
        }
    }
    Ok(false)
}

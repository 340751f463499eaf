//! The search for a small circuit, as a tournament among designs.
//!
//! Nothing tells in advance how far a design will shrink. So all designs are improved a little, the
//! larger half is dropped, and the others get more work, until one is left. This is successive
//! halving (Karnin, Koren and Somekh, ICML 2013).

use downset_bdd::Bdd;
use downset_common::Control;
use downset_common::sort;
use fastrand::Rng;

use crate::budget::{Budget, Spent};
use crate::design::{Contract, Design};
use crate::frame::{Frame, Interface};
use crate::machine::Machine;
use crate::relation::{Relation, Style};
use crate::strategy::Loaded;
use crate::{Aig, Pass, Strategy};

/// The states of a strategy in latches are also listed one by one, so that they can be merged and
/// get new codes, if there are at most this many.
const MAX_LISTED: usize = 600;

/// How many greedy attempts are made to minimise a machine, and how many codes are tried at most
/// for its states.
const MINIMISATIONS: usize = 8;
const CODES: usize = 16;

/// A tournament admits the smallest designs, and only as many as leaves this many steps for each of
/// their gates. With less work than that, annealing gets nowhere.
const STEPS_PER_GATE: u64 = 8000;

struct Shrinker<'a> {
    /// The budget of the whole pass.
    budget: &'a Budget<'a>,
    rng: Rng,
    /// The size of the smallest circuit so far. Only a smaller one is passed to `found`.
    best: usize,
    found: &'a mut dyn FnMut(Aig),
    designs: Vec<Design>,
}

/// Looks for circuits that play one of `strategies` and are smaller than `size`, until the `pass`
/// ends or `control` stops it. Each is passed to `found`, and is smaller than the last.
///
/// Returns the steps that it took.
pub fn shrink(
    strategies: &[Strategy],
    size: usize,
    (pass, control): (Pass, &Control),
    found: &mut dyn FnMut(Aig),
) -> u64 {
    let budget = Budget::new(control, pass.steps);
    budget.cut_off_at(pass.patience);
    let mut shrinker = Shrinker::new(size, &budget, found);
    let entry = budget.share(2);
    for (index, strategy) in strategies.iter().enumerate() {
        let budget = entry.share(strategies.len() - index);
        if shrinker.best == 0 || budget.charge(1).is_err() {
            break;
        }
        match strategy.load() {
            Loaded::Listed(machine) => shrinker.enter_machine(machine, &budget),
            Loaded::Latched(mut relation) => {
                relation.find_dont_cares(&budget.share(4));
                shrinker.enter_relation(&relation, &budget);
            }
        }
    }
    shrinker.tournament(&budget.share(2));

    // The winning design may have lost so many latches that its states can now be listed. So it is
    // turned back into a strategy, whose new designs enter a second tournament.
    let entry = budget.share(4);
    if let Some(Ok(relation)) = shrinker.designs.first().map(|best| best.relation(&entry)) {
        shrinker.enter_relation(&relation, &entry);
    }
    shrinker.tournament(&budget);
    budget.spent()
}

/// Like [`shrink`], for circuits with the same behaviour as `aig`. They are Moore machines if it is one.
pub fn shrink_circuit(aig: &Aig, (steps, control): (u64, &Control), found: &mut dyn FnMut(Aig)) {
    let order = aig.leaf_order();
    let (leaves, inputs) = (order.len(), aig.inputs.len());
    let interface = Interface {
        inputs: aig.inputs.clone(),
        outputs: aig.output_names.clone(),
        moore: aig.is_moore(),
        reads: order[..inputs].iter().copied().zip(0..).collect(),
        sets: (leaves..).zip(0..aig.outputs.len()).collect(),
        raised: Vec::new(),
    };
    let frame = Frame::new(interface, leaves + aig.outputs.len());
    frame.manager.start_sifting();
    let contract = Contract::new(Bdd::TRUE, Bdd::FALSE, None);
    let budget = Budget::new(control, steps);
    let mut shrinker = Shrinker::new(aig.size(), &budget, found);
    let frame = frame.with_latches(order[inputs..].to_vec());
    shrinker.enter(Design::new(frame, aig.clone(), contract, &budget));
    shrinker.tournament(&budget);
}

impl<'a> Shrinker<'a> {
    /// The seed depends on the budget and `best`, so that a later pass does not just repeat the random
    /// choices of an earlier one.
    fn new(best: usize, budget: &'a Budget<'a>, found: &'a mut dyn FnMut(Aig)) -> Self {
        Self {
            budget,
            rng: Rng::with_seed(budget.left() ^ best as u64),
            best,
            found,
            designs: Vec::new(),
        }
    }

    fn publish(&mut self, design: &Design) {
        if design.aig.size() < self.best {
            self.best = design.aig.size();
            // A pass that has gained something may use all of its steps.
            self.budget.cut_off_at(u64::MAX);
            (self.found)(design.frame.wire(&design.aig));
        }
    }

    fn enter(&mut self, design: Result<Design, Spent>) {
        let Ok(design) = design else { return };
        if self.designs.iter().all(|other| other.aig != design.aig) {
            self.publish(&design);
            self.designs.push(design);
        }
    }

    fn enter_relation(&mut self, relation: &Relation, budget: &Budget) {
        for (style, parts) in [(Style::Sums, 2), (Style::Branches, 3), (Style::Plain, 2)] {
            let design = relation.design(style, &mut self.rng, &budget.share(parts));
            self.enter(design);
        }
        self.enter_chain(relation, &budget.share(4));
        if let Ok(machine) = relation.list(MAX_LISTED, &budget.share(4)) {
            self.enter_machine(machine, budget);
        }
    }

    fn enter_machine(&mut self, mut machine: Machine, budget: &Budget) {
        // Without them it is still a right machine.
        machine.find_free_letters(&budget.share(4)).ok();
        let (minimising, mut machines) = (budget.share(2), Vec::new());
        for attempt in 0..MINIMISATIONS {
            machines.push(machine.minimised(attempt, &mut self.rng, &minimising));
            if minimising.charge(machine.states.len()).is_err() {
                break;
            }
        }
        let fewest = machines.iter().map(|m| m.states.len()).min().unwrap_or(0);
        machines.retain(|machine| machine.states.len() == fewest);
        let traits = |machine: &Machine| machine.traits(&budget.share(8)).unwrap_or_default();
        let traits: Vec<_> = machines.iter().map(traits).collect();
        for turn in 0..CODES.min(2 * fewest) {
            let index = turn % machines.len();
            let (machine, traits) = (&machines[index], &traits[index]);
            if budget.charge(fewest * traits.len()).is_err() {
                break;
            }
            let Some(code) = machine.code(turn, traits, &mut self.rng) else {
                continue;
            };
            let Ok(relation) = machine.encode(&code, budget) else {
                break;
            };
            relation.frame.manager.start_sifting();
            let styles = [Style::Sums, Style::Branches];
            for &style in &styles[..if turn < 2 { 2 } else { 1 }] {
                let design = relation.design(style, &mut self.rng, budget);
                self.enter(design);
            }
            if turn == 0 {
                self.enter_chain(&relation, &budget.share(8));
            }
        }
    }

    /// Enters the design whose outputs read one another, if it is smaller than all others. Where
    /// it is not, it would only take work away from them.
    fn enter_chain(&mut self, relation: &Relation, budget: &Budget) {
        if relation.frame.outputs.len() > 1
            && let Ok(aig) = relation.chained(budget)
            && self
                .designs
                .iter()
                .all(|other| aig.size() < other.aig.size())
        {
            self.enter(relation.design_of(aig, budget));
        }
    }

    /// Improves the designs in stages, and drops the larger half after each, until only the
    /// smallest is left in `self.designs`.
    fn tournament(&mut self, budget: &Budget) {
        let mut designs = std::mem::take(&mut self.designs);
        sort::by_key(&mut designs, |design| design.aig.size());
        let mut gates = 0;
        let affordable = designs.iter().take_while(|design| {
            gates += design.aig.size() as u64;
            gates * STEPS_PER_GATE <= budget.left()
        });
        designs.truncate(affordable.count().max(2));
        let stages = designs.len().next_power_of_two().ilog2() as usize + 1;
        for stage in 0..stages {
            let (budget, count) = (budget.share(stages - stage), designs.len());
            let patience = if count == 1 { 16 } else { 1 << stage.min(3) };
            for (index, design) in designs.iter_mut().enumerate() {
                // A design that runs out of budget keeps what it has found.
                self.improve(design, patience, &budget.share(count - index))
                    .ok();
                self.publish(design);
            }
            sort::by_key(&mut designs, |design| design.aig.size());
            designs.truncate(count.div_ceil(2));
        }
        self.designs = designs;
    }

    /// Anneals `design` until `patience` rounds in a row have gained nothing.
    fn improve(
        &mut self,
        design: &mut Design,
        patience: usize,
        budget: &Budget,
    ) -> Result<(), Spent> {
        design.tighten(&budget.share(8)).ok();
        let (mut idle, mut is_falling) = (0, patience == 1);
        while idle < patience && self.best > 0 {
            let before = design.aig.size();
            design.anneal(is_falling, &mut self.rng, budget)?;
            let after = design.aig.size();
            idle = if after < before { 0 } else { idle + 1 };
            is_falling = after + after / 16 < before;
            self.publish(design);
        }
        Ok(())
    }
}

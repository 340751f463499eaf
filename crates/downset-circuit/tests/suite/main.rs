//! Each pass alone, on random strategies, against a product that lists every letter.

use downset_bdd::{Bdd, Manager};
use downset_common::Control;
use downset_fuzz::rounds;
use downset_hash::Set;
use fastrand::Rng;

use downset_circuit::budget::Budget;
use downset_circuit::machine::Machine;
use downset_circuit::relation::{Relation, Style};
use downset_circuit::strategy::Loaded;
use downset_circuit::{
    Aig, Builder, Interface, Pass, Passes, Strategy, run_until_stopped, shrink, shrink_circuit,
};

const STYLES: [Style; 3] = [Style::Plain, Style::Branches, Style::Sums];

/// A strategy as a table. A letter has the inputs in its low bits, and then the outputs.
struct Table {
    inputs: usize,
    outputs: usize,
    moore: bool,
    /// For each state and letter, a bit for each state that it may lead to.
    targets: Vec<Vec<u32>>,
}

fn bits(number: usize, count: usize) -> impl Iterator<Item = bool> {
    (0..count).map(move |bit| number >> bit & 1 == 1)
}

/// The outputs and the next state of `aig`, as numbers.
fn simulate(aig: &Aig, state: usize, inputs: usize) -> (usize, usize) {
    let mut nodes: Vec<_> = bits(inputs << 1, 1 + aig.inputs.len()).collect();
    nodes.extend(bits(state, aig.latches()));
    let value = |nodes: &[bool], literal: usize| nodes[literal / 2] ^ (literal % 2 == 1);
    for &[a, b] in &aig.gates {
        nodes.push(value(&nodes, a) && value(&nodes, b));
    }
    let push = |number, literal| 2 * number + usize::from(value(&nodes, literal));
    let outputs = aig.outputs.iter().copied().rfold(0, push);
    (outputs, aig.latches.iter().copied().rfold(0, push))
}

impl Table {
    /// If `deterministic`, a letter leads to one state at most.
    fn random(rng: &mut Rng, deterministic: bool) -> Self {
        let (inputs, outputs, moore) = (rng.usize(..4), rng.usize(1..4), rng.bool());
        let (states, freedom) = (rng.usize(1..9), rng.u8(..7));
        let has_won_state = rng.bool();
        let row = |state: usize| {
            if has_won_state && state + 1 == states {
                return vec![1 << state; 1 << (inputs + outputs)];
            }
            let mut row = vec![0; 1 << (inputs + outputs)];
            for targets in &mut row {
                for _ in 0..if deterministic { 1 } else { 2 } {
                    *targets |= u32::from(rng.u8(..10) < freedom) << rng.usize(..states);
                }
            }
            let fixed = rng.usize(..1 << outputs);
            for input in 0..1 << inputs {
                let output = if moore {
                    fixed
                } else {
                    rng.usize(..1 << outputs)
                };
                row[input | output << inputs] = 1 << rng.usize(..states);
            }
            row
        };
        let targets = (0..states).map(row).collect();
        Self {
            inputs,
            outputs,
            moore,
            targets,
        }
    }

    fn interface(&self) -> Interface {
        Interface {
            inputs: (0..self.inputs).map(|i| format!("i{i}")).collect(),
            outputs: (0..self.outputs).map(|i| format!("o{i}")).collect(),
            moore: self.moore,
            reads: (0..self.inputs).zip(0..).collect(),
            sets: (self.inputs..).zip(0..self.outputs).collect(),
            raised: Vec::new(),
        }
    }

    fn edges(&self, manager: &Manager) -> Vec<Vec<(Bdd, usize)>> {
        let cube = |letter| manager.cube(bits(letter, self.inputs + self.outputs).enumerate());
        let state = |row: &Vec<u32>| {
            let letters = |t: usize| (0..row.len()).filter(move |&l| row[l] >> t & 1 == 1);
            let edges = (0..self.targets.len()).map(|t| (Bdd::any(letters(t).map(cube)), t));
            edges.filter(|edge| !edge.0.is_false()).collect()
        };
        self.targets.iter().map(state).collect()
    }

    fn listed(&self) -> Strategy {
        let manager = Manager::default();
        let positions = (0..self.targets.len() as u16).map(|s| vec![s % 3, s / 2]);
        Strategy::listed(
            self.interface(),
            &manager,
            &self.edges(&manager),
            positions.collect(),
        )
    }

    /// The states of a deterministic table in three latches, and a copy of the first of them.
    fn latched(&self) -> Strategy {
        let (manager, first) = (Manager::default(), self.inputs + self.outputs);
        let (mut moves, mut next) = (Bdd::FALSE, vec![Bdd::FALSE; 4]);
        let code = |state: usize| bits(state | (state & 1) << 3, 4);
        for (state, edges) in self.edges(&manager).iter().enumerate() {
            for (letters, target) in edges {
                let edge = letters & &manager.cube((first..).zip(code(state)));
                moves = &moves | &edge;
                for (next, _) in next.iter_mut().zip(code(*target)).filter(|pair| pair.1) {
                    *next = &*next | &edge;
                }
            }
        }
        let latches: Vec<_> = (first..).zip(next).collect();
        Strategy::latched(self.interface(), &manager, &moves, &latches)
    }

    fn machine(&self) -> Machine {
        match self.listed().load() {
            Loaded::Listed(machine) => machine,
            Loaded::Latched(_) => unreachable!(),
        }
    }

    fn relation(&self) -> Relation {
        match self.latched().load() {
            Loaded::Latched(relation) => relation,
            Loaded::Listed(_) => unreachable!(),
        }
    }

    /// Whether every word of `aig` has a run in the table, by the subset construction.
    fn allows(&self, aig: &Aig) -> bool {
        let (mut stack, mut seen) = (vec![(0, 1_u32)], Set::default());
        while let Some((state, set)) = stack.pop() {
            for inputs in 0..1 << self.inputs {
                let (outputs, next) = simulate(aig, state, inputs);
                let rows = self
                    .targets
                    .iter()
                    .enumerate()
                    .filter(|row| set >> row.0 & 1 == 1);
                let set = rows.fold(0, |set, row| set | row.1[inputs | outputs << self.inputs]);
                if set == 0 {
                    return false;
                }
                stack.extend(seen.insert((next, set)).then_some((next, set)));
            }
        }
        !self.moore || aig.is_moore()
    }

    #[track_caller]
    fn assert_allows(&self, aig: &Aig) {
        assert!(self.allows(aig), "{:?}\n{aig}", self.targets);
    }
}

/// Runs `test` on random tables, with a budget that never ends.
fn for_tables(count: usize, deterministic: bool, mut test: impl FnMut(&Table, &mut Rng, &Budget)) {
    let (mut rng, control) = (Rng::with_seed(count as u64), Control::new());
    for _ in 0..rounds(count) {
        let table = Table::random(&mut rng, deterministic);
        test(&table, &mut rng, &Budget::new(&control, u64::MAX));
    }
}

fn quick(machine: &Machine, budget: &Budget) -> Aig {
    let relation = machine.encode(&machine.numbers(), budget).unwrap();
    relation.quick_circuit(budget).unwrap()
}

#[test]
fn first_circuits_are_allowed_and_damaged_ones_often_are_not() {
    let mut refused = 0;
    for_tables(200, true, |table, _, _| {
        let mut aig = table.latched().circuit(&Control::new()).unwrap();
        table.assert_allows(&aig);
        table.assert_allows(&table.listed().circuit(&Control::new()).unwrap());
        aig.outputs[0] ^= 1;
        refused += usize::from(!table.allows(&aig));
    });
    assert!(refused > rounds(200) / 2, "{refused}");
}

#[test]
fn merging_and_pruning_each_save_states_and_add_no_play() {
    let mut states = [0; 3];
    for_tables(400, false, |table, rng, budget| {
        let mut machine = table.machine();
        machine.find_free_letters(budget).unwrap();
        let (mut merged, mut pruned) = (machine.clone(), machine.clone());
        // A budget that ends anywhere must leave a right machine too.
        let steps = 1 << rng.u32(4..24);
        merged.merge(Some(rng), &budget.at_most(steps));
        pruned.prune(rng, &budget.at_most(steps));
        for (count, machine) in states.iter_mut().zip([machine, merged, pruned]) {
            table.assert_allows(&quick(&machine, budget));
            *count += machine.states.len();
        }
    });
    assert!(states[1].max(states[2]) < states[0] * 9 / 10, "{states:?}");
}

#[test]
fn every_code_gives_a_right_design_in_every_style() {
    for_tables(60, false, |table, rng, budget| {
        let mut machine = table.machine();
        machine.find_free_letters(budget).unwrap();
        let traits = machine.traits(budget).unwrap();
        for turn in 0..7 {
            let code = machine.code(turn, &traits, rng).unwrap();
            let relation = machine.encode(&code, budget).unwrap();
            for style in STYLES {
                let design = relation.design(style, rng, budget).unwrap();
                table.assert_allows(&design.frame.wire(&design.aig));
            }
        }
    });
}

#[test]
fn annealing_keeps_a_design_right_and_so_does_listing_it_again() {
    let mut sizes = [0; 2];
    for_tables(80, true, |table, rng, budget| {
        let mut relation = table.relation();
        relation.find_dont_cares(budget);
        let mut design = relation
            .design(STYLES[rng.usize(..3)], rng, budget)
            .unwrap();
        sizes[0] += design.aig.size();
        for _ in 0..4 {
            design.anneal(false, rng, budget).unwrap();
            design.tighten(budget).unwrap();
            table.assert_allows(&design.frame.wire(&design.aig));
        }
        sizes[1] += design.aig.size();
        let machine = design.relation(budget).unwrap().list(16, budget).unwrap();
        table.assert_allows(&quick(&machine, budget));
    });
    assert!(sizes[1] < sizes[0] * 3 / 4, "{sizes:?}");
}

#[test]
fn each_circuit_found_is_right_and_smaller_whenever_the_budget_ends() {
    let mut found = 0;
    for_tables(100, true, |table, rng, _| {
        let (mut size, strategies) = (usize::MAX, [table.latched(), table.listed()]);
        let steps = 1 << rng.u32(8..20);
        shrink(
            &strategies,
            size,
            (Pass::of(steps), &Control::new()),
            &mut |aig| {
                table.assert_allows(&aig);
                assert!(aig.size() < std::mem::replace(&mut size, aig.size()));
                found += 1;
            },
        );
    });
    assert!(found > rounds(100), "{found}");
}

/// Such a circuit has too many patterns to simulate, and its wide gates tell on few of them.
#[test]
fn circuits_with_many_inputs_keep_their_behaviour() {
    const INPUTS: usize = 13;
    let (mut rng, mut sizes) = (Rng::with_seed(1), [0; 2]);
    for _ in 0..rounds(12) {
        let blank = |count| vec![String::new(); count].into();
        let mut builder = Builder::new(&blank(INPUTS), &blank(3), 2);
        let mut literals: Vec<_> = (1..INPUTS + 3).map(|node| 2 * node).collect();
        for _ in 0..12 {
            rng.shuffle(&mut literals);
            let operands = &literals[..rng.usize(2..12)];
            let wide = operands
                .iter()
                .fold(1, |all, l| builder.and(all, l ^ rng.usize(..2)));
            literals.push(builder.choose(literals[12], wide, literals[13]));
        }
        let aig = builder.finish(literals[..5].to_vec()).trimmed();
        let mut best = aig.clone();
        shrink_circuit(&aig, (500_000, &Control::new()), &mut |found| best = found);
        let (mut stack, mut seen) = (vec![(0, 0)], Set::default());
        while let Some((old, new)) = stack.pop() {
            for inputs in 0..1 << INPUTS {
                let (old, new) = (simulate(&aig, old, inputs), simulate(&best, new, inputs));
                assert_eq!(old.0, new.0, "{aig}\n{best}");
                stack.extend(seen.insert((old.1, new.1)).then_some((old.1, new.1)));
            }
        }
        sizes = [sizes[0] + aig.size(), sizes[1] + best.size()];
    }
    assert!(sizes[1] < sizes[0], "{sizes:?}");
}

#[test]
fn a_circuit_whose_outputs_read_one_another_is_right() {
    for_tables(200, true, |table, _, budget| {
        let mut latched = table.relation();
        latched.find_dont_cares(budget);
        let machine = table.machine();
        for relation in [latched, machine.encode(&machine.numbers(), budget).unwrap()] {
            let aig = relation.chained(budget).unwrap();
            table.assert_allows(&relation.frame.wire(&aig));
        }
    });
}

#[test]
fn a_pass_gives_up_early_only_if_it_gains_nothing() {
    let mut rng = Rng::with_seed(5);
    let table = std::iter::repeat_with(|| Table::random(&mut rng, true))
        .find(|table| table.latched().circuit(&Control::new()).unwrap().size() > 100)
        .unwrap();
    let spent = |size, patience| {
        let (steps, control) = (2_000_000, Control::new());
        let pass = Pass { steps, patience };
        shrink(&[table.latched()], size, (pass, &control), &mut drop)
    };
    // No circuit of this table is smaller than 1, and every one is smaller than the maximum.
    assert!(spent(1, 100_000) < 110_000 && spent(1, u64::MAX) > 300_000);
    assert_eq!(spent(usize::MAX, 100_000), spent(usize::MAX, u64::MAX));
}

#[test]
fn a_caller_does_not_wait_for_work_that_ignores_its_control() {
    let (release, released) = std::sync::mpsc::channel();
    run_until_stopped(1 << 20, &Control::new(), move |control| {
        control.stop();
        released.recv().unwrap()
    });
    release.send(()).unwrap();
}

/// The passes for a circuit whose latches and gates are as in `sizes`, one entry after each pass.
fn passes(solving: u64, effort: u32, sizes: &[(usize, usize)]) -> Vec<Pass> {
    let mut passes = Passes::new(solving, effort);
    let sizes = sizes.iter().chain(sizes.last().into_iter().cycle());
    let circuits = sizes.map(|&(latches, gates)| Aig {
        latches: vec![0; latches],
        gates: vec![[0; 2]; gates],
        ..Aig::default()
    });
    circuits.map_while(|aig| passes.next(&aig)).collect()
}

#[test]
fn passes_add_up_to_the_effort_and_only_a_large_circuit_gets_one_more() {
    let long = 1 << 40;
    let steps = Vec::from_iter(
        passes(long, 7, &[(0, 10_000)])
            .iter()
            .map(|pass| pass.steps),
    );
    assert_eq!(steps, [long, long, 2 * long, 3 * long]);
    let counts = [(0, 10_000), (1, 0), (1, 10), (1, 10_000)];
    assert_eq!(
        counts.map(|(effort, gates)| passes(0, effort, &[(0, gates)]).len()),
        [0, 0, 1, 2]
    );
}

#[test]
fn a_lean_circuit_that_does_not_shrink_gets_part_of_one_pass() {
    let [only] = passes(0, 1, &[(400, 1998)])[..] else {
        panic!("there is a second pass")
    };
    assert!(only.patience < 15_000_000);
    assert_eq!(passes(0, 1, &[(400, 1998), (400, 1997)]).len(), 1);
    assert_eq!(passes(0, 1, &[(400, 1998), (400, 1500)]).len(), 2);
}

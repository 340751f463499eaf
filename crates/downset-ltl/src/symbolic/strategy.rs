//! From a solved game to a circuit.
//!
//! Beside the monitors, the winner needs a counter for each level of the Zielonka tree at which it
//! tries for several targets in turn (Dziembowski, Jurdziński and Walukiewicz, LICS 1997).

use downset_bdd::{Bdd, Manager};
use downset_circuit::{Builder, FALSE, TRUE};
use downset_hash::Map;
use downset_logic::Specification;

use super::arena::{Arena, Attractor};
use super::latches::Latches;
use super::zielonka::{Remainder, Solved, Solver};
use crate::Circuit;
use crate::alphabet::Alphabet;
use crate::game::Player;
use crate::rewrite::Part;
use crate::support::{Budget, Paused};

/// A strategy in one subgame.
#[derive(Clone)]
struct Plan {
    /// The moves that it allows, by the counters, the state and what the opponent has played.
    moves: Bdd,
    /// Where each bit of a counter is 1 in the next step, by its variable.
    updates: Vec<(usize, Bdd)>,
}

struct Planner<'a> {
    arena: &'a Arena,
    manager: &'a Manager,
    player: Player,
    /// The variables of the counter of each level.
    counters: Vec<Vec<usize>>,
    known: Map<(*const Solved, usize), Plan>,
    budget: &'a Budget<'a>,
}

pub(super) fn circuit(
    solver: &Solver,
    latches: &Latches,
    player: Player,
    (spec, alphabet, part): (&Specification, &Alphabet, &Part),
    budget: &Budget,
) -> Result<Circuit, Paused> {
    let manager = &latches.manager;
    let mut planner = Planner {
        arena: &solver.arena,
        manager,
        player,
        counters: Vec::new(),
        known: Map::default(),
        budget,
    };
    let Plan { mut moves, updates } = planner.plan(solver.solved(), 0, true)?;
    drop(planner);

    // Each signal in turn is made a function, so that the others still have a value.
    let signals = part.variables(player, alphabet);
    let mut outputs = Vec::new();
    for &signal in &signals {
        budget.check()?;
        let possible = |value| {
            moves
                .restrict(&manager.cube([(signal, value)]))
                .exists(solver.arena.signals(player))
        };
        let function = match part.fixed.get(&signal) {
            Some(&value) => Bdd::constant(value),
            None => {
                let (low, high) = (possible(false), possible(true));
                let forced = !low.iff(&high);
                if forced.is_false() {
                    Bdd::FALSE
                } else {
                    high.simplify(&forced)
                }
            }
        };
        moves = moves.and_exists(
            &manager.variable(signal).iff(&function),
            &manager.variable(signal),
        );
        outputs.push(function);
    }

    let next: Vec<_> = latches.next.iter().chain(&updates).collect();
    let mut builder = Builder::new(
        player.opponent().signals(spec),
        player.signals(spec),
        next.len(),
    );
    let theirs = (0..alphabet.len()).filter(|&v| alphabet.owner(v) != player);
    let mut literals: Map<_, _> = theirs
        .map(|v| (v, builder.input(alphabet.port(v))))
        .collect();
    literals.extend(
        next.iter()
            .enumerate()
            .map(|(i, latch)| (latch.0, builder.latch(i))),
    );
    let gates = |function: &Bdd, literals: &Map<usize, usize>, builder: &mut Builder| {
        function.fold([FALSE, TRUE], |variable, low, high| {
            builder.choose(literals[&variable], low, high)
        })
    };
    for (&signal, function) in signals.iter().zip(&outputs) {
        let literal = gates(function, &literals, &mut builder);
        builder.circuit.outputs[alphabet.port(signal)].1 = literal;
        literals.insert(signal, literal);
    }
    for (i, (_, function)) in next.into_iter().enumerate() {
        builder.circuit.latches[i] = gates(function, &literals, &mut builder);
    }
    Ok(Circuit(builder.circuit))
}

impl Plan {
    const NONE: Self = Self {
        moves: Bdd::FALSE,
        updates: Vec::new(),
    };

    /// Adds `updates` where `guard` holds.
    fn update(&mut self, updates: impl IntoIterator<Item = (usize, Bdd)>, guard: &Bdd) {
        for (variable, set) in updates {
            let set = &set & guard;
            match self.updates.iter_mut().find(|update| update.0 == variable) {
                Some(update) => update.1 = &update.1 | &set,
                None => self.updates.push((variable, set)),
            }
        }
    }
}

impl Planner<'_> {
    /// The player's strategy where it wins in `solved`, with the counters from `level` on.
    fn plan(&mut self, solved: &Solved, level: usize, is_root: bool) -> Result<Plan, Paused> {
        let key = (std::ptr::from_ref(solved), level);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let (mut plan, player) = (Plan::NONE, self.player);
        for dominion in solved.dominions.iter().filter(|d| d.player == player) {
            let (inner, core) = (
                self.plan(&dominion.inner, level, false)?,
                dominion.inner.won(player),
            );
            plan.update(inner.updates, &core);
            self.fall_back(&mut plan.moves, &inner.moves);
            let attractor = Attractor::new(player, &dominion.subgame, Bdd::FALSE, core);
            self.attract(&mut plan.moves, attractor, is_root)?;
        }
        if let Some(remainder) = solved.remainder.as_ref().filter(|r| r.player == player) {
            let rest = self.round_robin(remainder, level)?;
            plan.update(rest.updates, &self.arena.states(&remainder.subgame));
            self.fall_back(&mut plan.moves, &rest.moves);
        }
        self.known.insert(key, plan.clone());
        Ok(plan)
    }

    fn round_robin(&mut self, remainder: &Remainder, level: usize) -> Result<Plan, Paused> {
        let Remainder {
            subgame, targets, ..
        } = remainder;
        let mut plan = Plan::NONE;
        if targets.is_empty() {
            plan.moves = self.arena.moves_within(self.player, subgame);
        }
        let bits = self.counter(level, targets.len());
        let mut others = Bdd::TRUE;
        for (index, (target, inner)) in targets.iter().enumerate() {
            // The last target also takes the values that another subgame may have left behind.
            let value = |number: usize| {
                bits.iter()
                    .enumerate()
                    .map(move |(i, &v)| (v, number >> i & 1 == 1))
            };
            let turn = if index + 1 == targets.len() {
                others.clone()
            } else {
                self.manager.cube(value(index))
            };
            others = &others & &!&turn;

            let inner = self.plan(inner, level + usize::from(!bits.is_empty()), false)?;
            let mut moves = Bdd::FALSE;
            let attractor = Attractor::new(self.player, subgame, target.clone(), Bdd::FALSE);
            self.attract(&mut moves, attractor, false)?;
            self.fall_back(&mut moves, &inner.moves);
            plan.moves = &plan.moves | &(&moves & &turn);
            plan.update(inner.updates, &turn);
            for (number, edges) in [
                (index, !target),
                ((index + 1) % targets.len(), target.clone()),
            ] {
                plan.update(
                    value(number).map(|(v, bit)| (v, Bdd::constant(bit))),
                    &(&turn & &edges),
                );
            }
        }
        Ok(plan)
    }

    /// The bits of the counter of `level` that it takes to tell `values` apart.
    fn counter(&mut self, level: usize, values: usize) -> Vec<usize> {
        let bits = values.next_power_of_two().ilog2() as usize;
        self.counters
            .resize(self.counters.len().max(level + 1), Vec::new());
        let counter = &mut self.counters[level];
        counter.resize_with(counter.len().max(bits), || self.manager.insert_below(&[]));
        counter[..bits].to_vec()
    }

    /// Adds the moves of `attractor` to `moves`, the inner rings first. At the root, those up to the start do.
    fn attract(
        &self,
        moves: &mut Bdd,
        mut attractor: Attractor,
        is_root: bool,
    ) -> Result<(), Paused> {
        attractor.grow(self.arena, self.budget, |ring| {
            self.fall_back(moves, &ring.moves(self.arena));
            !(is_root && ring.states.intersects(&self.arena.start))
        })
    }

    /// Allows `more` where `moves` has no move.
    fn fall_back(&self, moves: &mut Bdd, more: &Bdd) {
        let undecided = !moves.exists(self.arena.signals(self.player));
        *moves = &*moves | &(more & &undecided);
    }
}

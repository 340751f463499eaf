//! The successors of one position under all letters at once.

use std::cmp::Reverse;

use super::arena::{Arena, Block, Counter, Role};
use downset_bdd::Bdd;

/// How many levels a counter may pass in one step. Each costs a set of letters.
const STRIDE: usize = 24;

/// How many coordinates are scanned in the time of one step on a BDD.
const COORDINATES_PER_STEP: usize = 2;

/// The letters on which a coordinate of the successor is at least a value.
struct Threshold {
    coordinate: usize,
    value: Counter,
    letters: Bdd,
}

struct BlockStep {
    /// The letters after which the clause may still be fulfilled. On others its block is zero.
    alive: Bdd,
    /// By coordinate, and from the greatest value down.
    thresholds: Vec<Threshold>,
}

/// What makes a successor greater, from the least costly for the player to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cost {
    /// The opponent is rid of an obligation.
    Discharged,
    /// A run is in a transient state.
    Run,
    /// A run is in an accepting component, not yet counted.
    Pending,
    Count(Counter),
    Sink,
    /// The clause can still be fulfilled.
    Alive,
}

pub(super) struct Step {
    blocks: Vec<BlockStep>,
    /// Events that make the successor greater, worst first.
    pub events: Vec<(Cost, Bdd)>,
}

impl Step {
    pub fn new(arena: &Arena, position: &[Counter]) -> Self {
        let mut step = Self::after(arena, position, None);
        step.events.retain(|(_, letters)| !letters.is_constant());
        step.events.sort_by_key(|&(cost, _)| Reverse(cost));
        step
    }

    /// The successors under the letters that contain `given`, with the events in no order.
    pub fn after(arena: &Arena, position: &[Counter], given: Option<&Bdd>) -> Self {
        let mut events = Vec::new();
        let step = |block| {
            Builder {
                block,
                position,
                given,
                events: &mut events,
                thresholds: Vec::new(),
                fair: Vec::new(),
            }
            .build()
        };
        let blocks = arena.blocks.iter().map(step).collect();
        let step = Self { blocks, events };
        step.charge(arena);
        step
    }

    /// Counts one pass over the coordinates and the thresholds as work.
    fn charge(&self, arena: &Arena) {
        let thresholds: usize = self.blocks.iter().map(|block| block.thresholds.len()).sum();
        let coordinates = arena.dim() / COORDINATES_PER_STEP;
        arena.turns.manager.charge(thresholds + coordinates);
    }

    /// The events of one kind.
    pub fn events(&self, kind: Cost) -> impl Iterator<Item = Bdd> {
        self.events
            .iter()
            .filter(move |(cost, _)| *cost == kind)
            .map(|(_, letters)| letters.clone())
    }

    pub fn successor(&self, arena: &Arena, letter: &[bool]) -> Vec<Counter> {
        self.charge(arena);
        let mut next = vec![0; arena.dim()];
        for (block, step) in arena.blocks.iter().zip(&self.blocks) {
            if !step.alive.eval(letter) {
                continue;
            }
            for threshold in &step.thresholds {
                if next[threshold.coordinate] == 0 && threshold.letters.eval(letter) {
                    next[threshold.coordinate] = threshold.value;
                }
            }
            if let Some(sink) = block.sink.filter(|&sink| next[sink] > 0) {
                next[block.runs.start..sink].fill(0);
                next[sink + 1..block.round_robin.end].fill(0);
            }
        }
        next
    }

    /// The letters that lead to `limit` or below. A block in its sink stands for any runs.
    pub fn at_most(&self, arena: &Arena, limit: &[Counter]) -> Bdd {
        self.within(arena, limit, true)
    }

    /// The letters on which no counter passes its cap.
    pub fn safe(&self, arena: &Arena, caps: &[Counter]) -> Bdd {
        self.within(arena, caps, false)
    }

    fn within(&self, arena: &Arena, limit: &[Counter], sink_covers: bool) -> Bdd {
        Bdd::all(arena.blocks.iter().zip(&self.blocks).map(|(block, step)| {
            if limit[block.runs.clone()].iter().all(|&x| x == 0) {
                return !&step.alive;
            }
            let sink = block.sink.filter(|&sink| sink_covers && limit[sink] > 0);
            let counts =
                |c: usize| sink.is_none_or(|sink| c == sink || c >= block.assumptions.start);
            let coordinates = step
                .thresholds
                .chunk_by(|a, b| a.coordinate == b.coordinate);
            let exceeded = coordinates
                .filter(|all| counts(all[0].coordinate))
                .filter_map(|all| {
                    let least = all.iter().rfind(|t| t.value > limit[t.coordinate])?;
                    Some(least.letters.clone())
                });
            !(&step.alive & &Bdd::any(exceeded))
        }))
    }

    /// The letters that lead to `lemma` or above, but for the clearing of runs in a sink.
    pub fn at_least(&self, arena: &Arena, lemma: &[Counter]) -> Bdd {
        let mut conditions = Vec::new();
        for (block, step) in arena.blocks.iter().zip(&self.blocks) {
            let before = conditions.len();
            for coordinate in block.coordinates().filter(|&c| lemma[c] > 0) {
                let key = (coordinate, Reverse(lemma[coordinate]));
                let end = step
                    .thresholds
                    .partition_point(|t| (t.coordinate, Reverse(t.value)) <= key);
                match step.thresholds[..end].last() {
                    Some(least) if least.coordinate == coordinate => {
                        conditions.push(least.letters.clone())
                    }
                    _ => return Bdd::FALSE,
                }
            }
            if conditions.len() > before {
                conditions.push(step.alive.clone());
            }
        }
        Bdd::all(conditions)
    }
}

struct Builder<'a> {
    block: &'a Block,
    position: &'a [Counter],
    given: Option<&'a Bdd>,
    events: &'a mut Vec<(Cost, Bdd)>,
    /// Not yet in order, nor cumulative.
    thresholds: Vec<Threshold>,
    /// The letters that meet each fairness condition.
    fair: Vec<Bdd>,
}

impl Builder<'_> {
    fn build(mut self) -> BlockStep {
        let block = self.block;
        if self.position[block.runs.clone()].iter().all(|&x| x == 0) {
            return BlockStep {
                alive: Bdd::FALSE,
                thresholds: Vec::new(),
            };
        }
        let broken = self.follow_assumptions();
        let running = self.follow_runs();
        self.follow_round_robin();
        let alive = &running & &!broken;
        self.events.push((Cost::Alive, alive.clone()));

        self.thresholds
            .sort_by_key(|t| (t.coordinate, Reverse(t.value)));
        let mut thresholds: Vec<Threshold> = Vec::new();
        for same in self
            .thresholds
            .chunk_by(|a, b| (a.coordinate, a.value) == (b.coordinate, b.value))
        {
            let Threshold {
                coordinate, value, ..
            } = same[0];
            let greater = thresholds.last().filter(|t| t.coordinate == coordinate);
            let letters = Bdd::any(same.iter().chain(greater).map(|t| t.letters.clone()));
            if letters.is_false() || greater.is_some_and(|t| t.letters == letters) {
                continue;
            }
            let cost = match block.roles.get(coordinate - block.runs.start) {
                Some(Role::Sink) => Some(Cost::Sink),
                Some(Role::Transient) => Some(Cost::Run),
                _ if value > 1 => Some(Cost::Count(value)),
                Some(_) => Some(Cost::Pending),
                None => block
                    .assumptions
                    .contains(&coordinate)
                    .then_some(Cost::Discharged),
            };
            self.events.extend(cost.map(|cost| (cost, letters.clone())));
            thresholds.push(Threshold {
                coordinate,
                value,
                letters,
            });
        }
        BlockStep { alive, thresholds }
    }

    fn letters(&self, label: &Bdd) -> Bdd {
        self.given
            .map_or_else(|| label.clone(), |given| label.restrict(given))
    }

    fn reach(&mut self, coordinate: usize, value: Counter, letters: Bdd) {
        self.thresholds.push(Threshold {
            coordinate,
            value,
            letters,
        });
    }

    /// Moves the opponent's obligations on. Returns the letters that break one for good.
    fn follow_assumptions(&mut self) -> Bdd {
        let Block {
            monitor,
            fairness,
            assumptions,
            ..
        } = self.block;
        let position = self.position;
        let tracked = |coordinate: usize| position[coordinate] == 0;
        let mut entries = vec![Vec::new(); monitor.len()];
        let mut broken = Vec::new();
        for state in (0..monitor.len()).filter(|&state| tracked(assumptions.start + state)) {
            for edge in &monitor.edges[state] {
                let sink = monitor.component[edge.target].is_some() && monitor.is_sink(edge.target);
                if sink {
                    &mut broken
                } else {
                    &mut entries[edge.target]
                }
                .push(self.letters(&edge.label));
            }
        }
        let entered: Vec<_> = entries.into_iter().map(Bdd::any).collect();
        for condition in fairness {
            // Runs that put something off are let go, which can only weaken the assumption.
            let mut remaining = vec![Bdd::FALSE; condition.states.len()];
            for (i, &state) in condition.states.iter().enumerate() {
                if !tracked(
                    condition
                        .breakpoint
                        .map_or(assumptions.start + state, |breakpoint| breakpoint + i),
                ) {
                    continue;
                }
                for edge in monitor.edges[state]
                    .iter()
                    .filter(|e| e.promises.is_empty())
                {
                    if let Ok(j) = condition.states.binary_search(&edge.target) {
                        remaining[j] = &remaining[j] | &self.letters(&edge.label);
                    }
                }
            }
            let fair = !Bdd::any(remaining.iter().cloned());
            if let Some(first) = condition.breakpoint {
                for (i, &state) in condition.states.iter().enumerate() {
                    let refilled = &fair & &entered[state];
                    self.reach(first + i, 1, !(&remaining[i] | &refilled));
                }
            }
            self.fair.push(fair);
        }
        for (coordinate, letters) in assumptions.clone().zip(entered) {
            self.reach(coordinate, 1, !letters);
        }
        Bdd::any(broken)
    }

    /// Moves the runs of the violation on. Returns the letters that one of them survives.
    fn follow_runs(&mut self) -> Bdd {
        let Block {
            violation,
            roles,
            runs,
            ..
        } = self.block;
        let mut labels = Vec::new();
        for (state, &value) in self.position[runs.clone()]
            .iter()
            .enumerate()
            .filter(|(_, x)| **x > 0)
        {
            for edge in &violation.edges[state] {
                let target = runs.start + edge.target;
                let letters = self.letters(&edge.label);
                if letters.is_false() {
                    continue;
                }
                labels.push(letters.clone());
                match violation.component[state] {
                    Some(i)
                        if roles[state] != Role::Eventuality && violation.stays(state, edge) =>
                    {
                        let kept = violation.accepting[i]
                            .promises
                            .iter()
                            .map(|p| !edge.promises.contains(p));
                        self.count(target, value, letters, &kept.collect::<Vec<_>>());
                    }
                    _ => self.reach(target, 1, letters),
                }
            }
        }
        Bdd::any(labels)
    }

    /// The counter skips to a pending eventuality, counts while that is pending, and moves on.
    fn follow_round_robin(&mut self) {
        let Block {
            eventualities,
            runs,
            round_robin,
            ..
        } = self.block;
        let position = self.position;
        for (from, &value) in position[round_robin.clone()]
            .iter()
            .enumerate()
            .filter(|(_, x)| **x > 0)
        {
            let mut turn = (from..eventualities.len()).chain(0..from);
            let Some(at) = turn.find(|&i| position[runs.start + eventualities[i].0] > 0) else {
                self.reach(round_robin.start, 1, Bdd::TRUE);
                continue;
            };
            let (stay, value) = (
                self.letters(&eventualities[at].1),
                if at == from { value } else { 1 },
            );
            self.events.push((Cost::Count(value), stay.clone()));
            self.count(round_robin.start + at, value, stay.clone(), &[]);
            self.reach(round_robin.start + (at + 1) % eventualities.len(), 1, !stay);
        }
    }

    /// Carries `value` to `coordinate` on `letters`, and raises it by up to a round of levels.
    /// The first levels are promises, which are `kept` or not.
    fn count(&mut self, coordinate: usize, mut value: Counter, mut letters: Bdd, kept: &[bool]) {
        let levels = self.block.levels(kept.len());
        for _ in 0..levels.min(STRIDE) {
            let level = usize::from(value - 1) % levels;
            let met = match kept.get(level) {
                Some(&kept) => Bdd::constant(kept),
                None => self
                    .fair
                    .get(level - kept.len())
                    .cloned()
                    .unwrap_or(Bdd::TRUE),
            };
            if !met.is_true() {
                let further = &letters & &met;
                if further.is_false() {
                    break;
                }
                self.reach(coordinate, value, std::mem::replace(&mut letters, further));
            }
            value += 1;
        }
        self.reach(coordinate, value, letters);
    }
}

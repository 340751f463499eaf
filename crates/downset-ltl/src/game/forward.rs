//! Forward search for a winning strategy, between two antichains.
//!
//! This is the on-the-fly algorithm for safety games (OTFUR) as Filiot, Jin and Raskin use it in
//! *Antichains and compositional algorithms for LTL synthesis* (FMSD 2011), with symbolic letters.
//! It keeps a downset of *candidates*, the positions that it has met and not lost, and an upset of
//! lost ones. A successor below a candidate needs no visit, and all the letters that lead below
//! that candidate are answered at once. The game is won when every candidate that is reached has
//! such an answer to each move of the opponent.

use std::rc::Rc;

use downset_core::{Downset, Upset};
use downset_hash::numbering::Numbering;

use super::Strategy;
use super::arena::{Arena, Counter};
use super::candidates::Candidates;
use super::heuristics;
use super::lemma::Loss;
use super::step::Step;

use crate::support::{Budget, Paused};
use downset_bdd::Bdd;

const START: usize = 0;

/// A strategy of up to so many states is given an edge between any two, wherever that wins.
const MAX_STATES_WITH_ALL_EDGES: usize = 100;

/// What the player does at a candidate.
#[derive(Clone, Default)]
struct Plan {
    /// The first move of the step: the player's for good, or the opponent's until it is answered.
    opening: Option<Vec<bool>>,
    /// Sets of the opponent's moves, each with the position that answers it.
    answers: Vec<(Bdd, usize)>,
    /// Whether the position just plays as a greater one, its only answer.
    deferred: bool,
}

/// A position whose plan is being made.
struct Visit {
    number: usize,
    step: Step,
    /// The letters that are not known to lose.
    safe: Bdd,
    /// The lost positions that were taken out of `safe`.
    lemmas: Vec<Vec<Counter>>,
    /// The opponent's moves that have no answer yet.
    open: Bdd,
    /// Whether other positions were visited since this one was last looked at.
    stale: bool,
}

/// A position that is about to be visited. The fields are those of its [`Visit`].
struct Entry {
    number: usize,
    open: Bdd,
    stale: bool,
}

/// The search can pause within any piece of work on BDDs, since one alone may take minutes. Each
/// such piece changes nothing until it is complete, and starts again after a pause.
pub(crate) struct Forward<D> {
    arena: Rc<Arena>,
    bound: usize,
    caps: Vec<Counter>,
    candidates: Candidates,
    lost: Upset<D>,
    plans: Vec<Plan>,
    path: Vec<Visit>,
    /// The position that goes on the path next.
    entry: Option<Entry>,
    /// Positions to check for answers that were lost since, the next one last.
    review: Vec<usize>,
    /// The number of losses when a review began that has had nothing to mend since.
    reviewed: Option<usize>,
}

impl<D: Downset<Coord = Counter>> Forward<D> {
    /// `None` if `bound` is too large for the counters.
    pub fn new(arena: Rc<Arena>, bound: usize) -> Option<Self> {
        let mut search = Self {
            bound,
            caps: arena.caps(bound)?,
            candidates: Candidates::new(arena.dim()),
            lost: Upset::new(arena.dim()),
            plans: Vec::new(),
            path: Vec::new(),
            entry: None,
            review: Vec::new(),
            reviewed: Some(0),
            arena,
        };
        search.discover(&search.arena.start());
        Some(search)
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    /// Whether no position has been lost so far.
    pub fn has_lost_nothing(&self) -> bool {
        self.lost.is_empty()
    }

    /// Searches until it is known whether the player wins.
    pub fn run(&mut self, budget: &Budget) -> Result<bool, Paused> {
        while !self.candidates.is_lost(START) {
            budget.check()?;
            budget.report(|| {
                let (bound, seen, lost) = (self.bound, self.plans.len(), self.lost.len());
                format!("searching: K = {bound}, {seen} positions, {lost} least lost ones")
            });
            if self.entry.is_some() {
                self.enter(budget)?;
            } else if let Some(mut visit) = self.path.pop() {
                let goes_on = self.advance(&mut visit, budget);
                if !matches!(goes_on, Ok(false)) {
                    self.path.push(visit);
                }
                goes_on?;
            } else if let Some(number) = self.review.pop() {
                self.revisit(number);
            } else if self.reviewed != Some(self.candidates.losses()) {
                self.reviewed = Some(self.candidates.losses());
                self.review = self.reachable();
                self.review.reverse();
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The strategy once the game is won, and the position of each of its states.
    pub fn strategy(&self) -> (Strategy, Vec<Vec<Counter>>) {
        let resolve = |mut number: usize| {
            while self.plans[number].deferred {
                number = self.plans[number].answers[0].1;
            }
            number
        };
        let mut states = Numbering::new(resolve(START));
        let mut answers: Vec<Vec<_>> = Vec::new();
        while let Some(&number) = states.get(answers.len()) {
            let answer = |&(_, target): &(Bdd, usize)| (target, states.number(resolve(target)));
            answers.push(self.plans[number].answers.iter().map(answer).collect());
        }
        let states = states.into_keys();
        let mut strategy = Strategy::new();
        for (&number, mut answers) in states.iter().zip(answers) {
            // Any state at or above the successor will do. That freedom makes smaller circuits.
            if states.len() <= MAX_STATES_WITH_ALL_EDGES {
                answers.retain(|&(target, state)| target != states[state]);
                answers.extend(states.iter().copied().zip(0..));
            }
            let step = Step::new(&self.arena, self.candidates.position(number));
            let letters = |target| step.at_most(&self.arena, self.candidates.position(target));
            let edges = answers
                .into_iter()
                .map(|(target, state)| (letters(target), state));
            strategy.push(edges.filter(|edge| !edge.0.is_false()).collect());
        }
        let position = |&number: &usize| self.candidates.position(number).to_vec();
        (strategy, states.iter().map(position).collect())
    }

    /// The positions that the plans lead to, successors first.
    fn reachable(&self) -> Vec<usize> {
        let target = |number: usize, i: usize| self.plans[number].answers.get(i).map(|a| a.1);
        let components = crate::support::components(self.plans.len(), target);
        components
            .into_iter()
            .flat_map(|members| members.into_iter().rev())
            .collect()
    }

    fn discover(&mut self, position: &[Counter]) {
        let number = self.candidates.add(position);
        self.plans.push(Plan::default());
        let (open, stale) = (Bdd::TRUE, false);
        self.entry = Some(Entry {
            number,
            open,
            stale,
        });
    }

    fn revisit(&mut self, number: usize) {
        if !self.candidates.is_lost(number) {
            let open = self.drop_lost_answers(number, 0);
            if !open.is_false() {
                // The new answers may lead to positions that this review left out.
                self.reviewed = None;
                let stale = true;
                self.entry = Some(Entry {
                    number,
                    open,
                    stale,
                });
            }
        }
    }

    /// Puts the entry on the path, with the successors of its position.
    fn enter(&mut self, budget: &Budget) -> Result<(), Paused> {
        let Some(entry) = &self.entry else {
            return Ok(());
        };
        let (safe, step) = budget.within(|| {
            let step = Step::new(&self.arena, self.candidates.position(entry.number));
            (step.safe(&self.arena, &self.caps), step)
        })?;
        self.path.push(Visit {
            number: entry.number,
            step,
            safe,
            lemmas: Vec::new(),
            open: entry.open.clone(),
            stale: entry.stale,
        });
        self.entry = None;
        Ok(())
    }

    /// Drops the lost answers from the `first` on, and returns the moves that they answered.
    fn drop_lost_answers(&mut self, number: usize, first: usize) -> Bdd {
        let plan = &mut self.plans[number];
        let lost = plan
            .answers
            .extract_if(first.., |&mut (_, target)| self.candidates.is_lost(target));
        let open = Bdd::any(lost.map(|(moves, _)| moves));
        plan.deferred &= open.is_false();
        open
    }

    /// Gives up as much of `position` as can be without reaching a lost one.
    fn widen(&self, position: Vec<Counter>) -> Vec<Counter> {
        let mut raised = position.clone();
        self.arena.widen(&mut raised);
        while let Some(lemma) = self.lost.witness(&raised) {
            let culprit = (0..lemma.len()).rfind(|&c| lemma[c] > position[c]);
            let coordinate = culprit.expect("the position itself is not lost");
            raised[coordinate] = position[coordinate];
        }
        raised
    }

    /// Takes in what was learnt elsewhere. Returns whether the visit must go on.
    fn refresh(&mut self, visit: &mut Visit) -> bool {
        let number = visit.number;
        if self.candidates.is_lost(number) {
            return false;
        }
        let last = self.plans[number].answers.len().saturating_sub(1);
        visit.open = &visit.open | &self.drop_lost_answers(number, last);
        let latest = self.candidates.above(self.candidates.position(number));
        if let Some(greater) = latest.filter(|&other| other != number) {
            self.plans[number] = Plan {
                opening: None,
                answers: vec![(Bdd::TRUE, greater)],
                deferred: true,
            };
            return false;
        }
        true
    }

    /// Tries one more letter at the visit that was last on the path. Returns whether it must go on.
    fn advance(&mut self, visit: &mut Visit, budget: &Budget) -> Result<bool, Paused> {
        if (std::mem::take(&mut visit.stale) && !self.refresh(visit)) || visit.open.is_false() {
            return Ok(false);
        }
        let (arena, number) = (self.arena.clone(), visit.number);
        let (safe, mut opening) = (&visit.safe, self.plans[number].opening.clone());
        let letter = budget.within(|| {
            heuristics::choose(&arena.turns, &visit.step, safe, &visit.open, &mut opening)
        })?;
        self.plans[number].opening = opening;
        let Some(letter) = letter else {
            return self.learn(visit, budget).map(|()| false);
        };
        let next = visit.step.successor(&arena, &letter);
        if let Some(lemma) = self.lost.witness(&next) {
            visit.safe = budget.within(|| &visit.safe & &!visit.step.at_least(&arena, &lemma))?;
            visit.lemmas.push(lemma.to_vec());
            if arena.turns.first {
                self.plans[number] = Plan::default();
                visit.open = Bdd::TRUE;
            }
            return Ok(true);
        }
        let known = self.candidates.above(&next);
        let next = if known.is_none() && arena.configuration.widening {
            self.widen(next)
        } else {
            next
        };
        let limit = known.map_or(&next[..], |n| self.candidates.position(n));
        let answered;
        (visit.open, answered) = budget.within(|| {
            let letters = visit.step.at_most(&arena, limit);
            let answered = match arena.turns.first {
                true => letters.restrict(&arena.turns.first_move(&letter)),
                false => letters.exists(&arena.turns.ours),
            };
            (&visit.open & &!&answered, answered)
        })?;
        if !arena.turns.first {
            self.plans[number].opening = None;
        }
        self.plans[number]
            .answers
            .push((answered, known.unwrap_or(self.candidates.len())));
        visit.stale = known.is_none();
        if known.is_none() {
            self.discover(&next);
        }
        Ok(true)
    }

    fn learn(&mut self, visit: &Visit, budget: &Budget) -> Result<(), Paused> {
        let position = self.candidates.position(visit.number);
        let Visit { safe, lemmas, .. } = visit;
        let lemma = budget.within(|| {
            Loss::new(&self.arena, &self.caps, position, safe, lemmas).generalise(position)
        })?;
        self.lost.insert(&lemma);
        self.candidates
            .lose_above(&lemma, |number| self.plans[number] = Plan::default());
        Ok(())
    }
}

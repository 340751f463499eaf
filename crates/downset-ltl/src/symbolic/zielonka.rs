//! The recursive algorithm for Muller games, on sets of edges: Zielonka, *Infinite games on
//! finitely coloured graphs with applications to automata on infinite trees* (TCS 1998).
//!
//! One player is *favoured*: it wins if all colours of the subgame are seen. For each greatest set
//! of colours with which the other one wins, the favoured player attracts to the colours outside
//! it, and what is left is solved. A win of the other player there is a dominion, and is taken out.
//! If there is none, the favoured player wins everywhere. Only the branches of the Zielonka tree
//! that the game needs are ever made.

use std::rc::Rc;

use downset_bdd::Bdd;
use downset_hash::Map;

use super::arena::{Arena, Attractor};
use super::condition::Acceptance;
use crate::game::Player;
use crate::support::{Budget, Paused};

/// How a subgame is won.
#[derive(Default)]
pub(super) struct Solved {
    /// The dominions in the order in which they were taken out, with their attractors.
    pub dominions: Vec<Dominion>,
    /// What was left, if anything.
    pub remainder: Option<Remainder>,
    /// The states that the controller wins, and those that the environment wins.
    won: [Bdd; 2],
}

pub(super) struct Dominion {
    pub player: Player,
    /// The subgame in which it attracts.
    pub subgame: Bdd,
    /// The smaller one in which it was found.
    pub inner: Rc<Solved>,
}

/// A subgame that the favoured player wins everywhere, by trying for each target in turn.
pub(super) struct Remainder {
    pub player: Player,
    pub subgame: Bdd,
    /// The edges of each target, and the subgame that is left without its attractor.
    pub targets: Vec<(Bdd, Rc<Solved>)>,
}

impl Solved {
    pub fn won(&self, player: Player) -> Bdd {
        self.won[player as usize].clone()
    }

    fn award(&mut self, player: Player, states: &Bdd) {
        self.won[player as usize] = &self.won(player) | states;
    }
}

/// One call of the recursion. It holds all that a pause must not lose.
struct Call {
    /// The subgame that it was asked to solve, and what is left of that.
    asked: Bdd,
    subgame: Bdd,
    solved: Solved,
    stage: Stage,
    /// The sets of colours that are left to try, of those with which the other player wins.
    sets: Bdd,
    present: Vec<bool>,
    favoured: Player,
    targets: Vec<(Bdd, Rc<Solved>)>,
}

enum Stage {
    Start,
    NextSet,
    Attracting(Bdd, Attractor),
    /// For this target, the subgame that is left.
    Recursing(Bdd, Bdd),
    Removing(Rc<Solved>, Attractor),
}

pub(super) struct Solver {
    pub arena: Arena,
    acceptance: Acceptance,
    calls: Vec<Call>,
    /// Streett pairs lead to one subgame in many orders.
    known: Map<Bdd, Rc<Solved>>,
}

impl Call {
    fn new(subgame: Bdd, present: Vec<bool>) -> Self {
        Self {
            asked: subgame.clone(),
            subgame,
            solved: Solved::default(),
            stage: Stage::Start,
            sets: Bdd::FALSE,
            present,
            favoured: Player::Controller,
            targets: Vec::new(),
        }
    }
}

impl Solver {
    pub fn new(arena: Arena, acceptance: Acceptance) -> Self {
        Self {
            calls: vec![Call::new(Bdd::TRUE, vec![true; acceptance.colours.len()])],
            known: [(Bdd::FALSE, Rc::default())].into_iter().collect(),
            arena,
            acceptance,
        }
    }

    /// The whole game, as far as it was solved to name the winner.
    pub fn solved(&self) -> &Solved {
        &self.calls[0].solved
    }

    /// Who wins from the start. After a pause, the same call carries on.
    pub fn run(&mut self, budget: &Budget) -> Result<Player, Paused> {
        loop {
            let wins = |&player: &Player| self.solved().won(player).intersects(&self.arena.start);
            if let Some(winner) = [Player::Controller, Player::Environment]
                .into_iter()
                .find(wins)
            {
                return Ok(winner);
            }
            budget.check()?;
            budget.report(|| {
                let (colours, depth) = (self.acceptance.colours.len(), self.calls.len());
                let subgames = self.known.len();
                format!("solving: {colours} colours, depth {depth}, {subgames} subgames")
            });
            self.advance(budget)?;
        }
    }

    fn advance(&mut self, budget: &Budget) -> Result<(), Paused> {
        let (arena, acceptance) = (&self.arena, &self.acceptance);
        let (colours, manager) = (&acceptance.colours, &acceptance.manager);
        let is_root = self.calls.len() == 1;
        let call = self.calls.last_mut().expect("the root stays");
        match &mut call.stage {
            Stage::Start if call.subgame.is_false() => self.finish(),
            Stage::Start => {
                let is_present =
                    |(edges, &was): (&Bdd, &bool)| was && edges.intersects(&call.subgame);
                call.present = budget
                    .within(|| colours.iter().zip(&call.present).map(is_present).collect())?;
                let absent = (0..colours.len()).filter(|&c| !call.present[c]);
                let absent = manager.cube(absent.map(|c| (c, false)));
                let winning = acceptance.winning.restrict(&absent);
                (call.favoured, call.sets) = match winning.eval(&call.present) {
                    true => (Player::Controller, !winning),
                    false => (Player::Environment, winning),
                };
                call.targets.clear();
                call.stage = Stage::NextSet;
            }
            Stage::NextSet => {
                // The lexicographically greatest set that is left is a maximal one.
                let mut set = call.present.clone();
                if !call.sets.satisfy(&mut set) {
                    let states = budget.within(|| arena.states(&call.subgame))?;
                    call.solved.award(call.favoured, &states);
                    call.solved.remainder = Some(Remainder {
                        player: call.favoured,
                        subgame: call.subgame.clone(),
                        targets: std::mem::take(&mut call.targets),
                    });
                    self.finish();
                    return Ok(());
                }
                let outside = (0..set.len()).filter(|&c| call.present[c] && !set[c]);
                let target =
                    budget.within(|| Bdd::any(outside.clone().map(|c| colours[c].clone())))?;
                call.sets = &call.sets & &!manager.cube(outside.map(|c| (c, false)));
                budget.charge(set.len());
                let attractor =
                    Attractor::new(call.favoured, &call.subgame, target.clone(), Bdd::FALSE);
                call.stage = Stage::Attracting(target, attractor);
            }
            Stage::Attracting(target, attractor) => {
                attractor.grow(arena, budget, &mut |_| true)?;
                call.stage = Stage::Recursing(target.clone(), budget.within(|| attractor.rest())?);
            }
            Stage::Recursing(target, rest) => match self.known.get(rest) {
                None => {
                    let inner = Call::new(rest.clone(), call.present.clone());
                    self.calls.push(inner);
                }
                Some(inner) if inner.won(call.favoured.opponent()).is_false() => {
                    call.targets.push((target.clone(), inner.clone()));
                    call.stage = Stage::NextSet;
                }
                Some(inner) => {
                    let player = call.favoured.opponent();
                    let attractor =
                        Attractor::new(player, &call.subgame, Bdd::FALSE, inner.won(player));
                    call.stage = Stage::Removing(inner.clone(), attractor);
                }
            },
            Stage::Removing(inner, attractor) => {
                let states = budget.within(|| arena.states(&call.subgame))?;
                // The start is in the subgame of the root, or the game would be decided.
                let decides = |a: &Attractor| is_root && a.states.intersects(&arena.start);
                attractor.grow(arena, budget, &mut |a| !decides(a))?;
                let (won, rest) = budget.within(|| match decides(attractor) {
                    true => (&attractor.states & &states, Bdd::FALSE),
                    false => (&attractor.states & &states, attractor.rest()),
                })?;
                call.solved.award(attractor.player, &won);
                call.solved.dominions.push(Dominion {
                    player: attractor.player,
                    subgame: std::mem::replace(&mut call.subgame, rest),
                    inner: inner.clone(),
                });
                call.stage = Stage::Start;
            }
        }
        Ok(())
    }

    /// Returns from the last call, unless it is the root.
    fn finish(&mut self) {
        if self.calls.len() > 1 {
            let call = self.calls.pop().expect("there are several");
            self.known.insert(call.asked, Rc::new(call.solved));
        }
    }
}

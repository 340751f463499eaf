//! The attempts of one thread on one part of the specification.

use downset_circuit::{Aig, Strategy, Wiring};
use downset_common::{Control, Stopped};
use downset_core::Backend;

use super::Job;
use super::attempt::{Attempt, Context, Method};
use super::bounded::Bounded;
use super::games::games;
use crate::Algorithm;
use crate::automata::Translator;
use crate::game::{Player, Turns};
use crate::rewrite::{Part, Split, Terms};
use crate::symbolic::Symbolic;

/// Up to so many steps, a bounded game is cheap enough to play again among the others.
const CHEAP: u64 = 500_000;

/// How a part was won.
pub(super) struct Win {
    pub part: usize,
    pub strategy: Strategy,
    /// The first circuit of the strategy. It has only the signals of the part.
    pub circuit: Aig,
    pub wiring: Wiring,
    pub is_symbolic: bool,
    /// The steps of the attempt that won.
    pub spent: u64,
}

/// The games that a thread plays: the bounded games of some players, and maybe the symbolic game,
/// which plays for both.
#[derive(Clone, Copy)]
pub(super) struct Team<'a> {
    pub players: &'a [Player],
    pub symbolic: bool,
}

/// An attempt, and the winner that it has named.
type Ended<B> = (Attempt<B>, Player);

pub(super) struct Contest<'a, B: Backend> {
    job: &'a Job,
    part: usize,
    pub context: Context<'a>,
    pub attempts: Vec<Attempt<B>>,
}

impl<'a, B: Backend> Contest<'a, B> {
    /// The games of `team` on a part of `split`. `None` if just to turn the part into a term takes
    /// more than `steps`.
    pub fn new(
        job: &'a Job,
        (split, index): (&Split, usize),
        team: Team,
        (steps, control): (u64, &'a Control),
    ) -> Option<Self> {
        let Job { spec, options, .. } = job;
        let (alphabet, mut terms) = (split.alphabet_of(index), Terms::default());
        let part = alphabet.manager.within(steps, || match options.algorithm {
            Algorithm::Plain => Part::whole(spec, &alphabet, &mut terms),
            Algorithm::Forward => split.part(index, &alphabet, &mut terms),
        })?;
        let mut attempts = Vec::new();
        for &player in team.players {
            let turns = Turns::new(player, spec, &alphabet);
            let bad = part.bad_words(player, &mut terms);
            for games in games(options.algorithm, &mut terms, bad) {
                let bounded = Bounded::new(player, &turns, games, options.first_bound);
                attempts.push(Attempt::new(Method::Bounded(bounded)));
            }
        }
        if team.symbolic && options.algorithm == Algorithm::Forward {
            let game = Box::new(Symbolic::new(part.term, &alphabet));
            attempts.push(Attempt::new(Method::Symbolic(game)));
        }
        let context = Context {
            spec,
            control,
            alphabet,
            terms,
            translator: Translator::default(),
            part,
        };
        Some(Self {
            job,
            part: index,
            context,
            attempts,
        })
    }

    /// The pass of the attempt that is most due, or `None` if no attempt is left.
    pub fn pass(&self) -> Option<u64> {
        self.attempts.iter().map(Attempt::pass).min()
    }

    /// Gives a slice to the attempt that is most due. Returns its steps, and the attempt if it has
    /// named a winner. `None` if no attempt is left.
    fn advance(&mut self) -> Option<(u64, Option<Ended<B>>)> {
        let due = (0..self.attempts.len()).min_by_key(|&i| self.attempts[i].pass())?;
        let mut attempt = self.attempts.swap_remove(due);
        let (before, outcome) = (attempt.spent, attempt.run(&mut self.context));
        let steps = attempt.spent - before;
        let Ok(winner) = outcome else {
            self.attempts.extend(attempt.take_deferred());
            self.attempts.push(attempt);
            return Some((steps, None));
        };
        Some((steps, winner.map(|winner| (attempt, winner))))
    }

    /// Works for one slice. Returns the winner of the part once it is known, with its [`Win`] if
    /// that player needs a circuit.
    pub fn run(&mut self) -> Result<Option<(Player, Option<Win>)>, Stopped> {
        let Some((_, Some((mut attempt, winner)))) = self.advance() else {
            return Ok(None);
        };
        if !self.job.certified.contains(&winner) {
            return Ok(Some((winner, None)));
        }
        // One game's circuit may be out of reach where another's is easy. So the work on a circuit
        // is limited, as long as there is another game that could use the time.
        self.attempts.retain(|other| other.may_win_for(winner));
        let steps = match self.attempts.is_empty() {
            true => u64::MAX,
            false => attempt.build_steps,
        };
        let win = self.win(&attempt, winner, steps);
        if win.is_none() {
            self.context.control.check()?;
            attempt.postpone_circuit(winner, steps);
            self.attempts.push(attempt);
        }
        Ok(win.map(|win| (winner, Some(win))))
    }

    /// The strategy and the first circuit of `winner`, unless either takes more than `steps`.
    fn win(&self, attempt: &Attempt<B>, winner: Player, steps: u64) -> Option<Win> {
        let control = self.context.control;
        control.report(|| "building the circuit".into());
        let strategy = attempt.strategy(winner, &self.context, steps).ok()?;
        Some(Win {
            part: self.part,
            circuit: strategy.circuit_within(steps, control).ok()?,
            strategy,
            wiring: self.context.alphabet.wiring(winner),
            is_symbolic: attempt.is_symbolic(),
            spent: attempt.spent,
        })
    }

    /// The different strategies that the games find within about `steps`, after that of the `known`
    /// win. Also returns the steps that this took.
    ///
    /// Either engine, the symbolic or the bounded one, may give the far smaller circuit. Once both
    /// have won, the other games get only a little longer.
    pub fn strategies(mut self, known: Option<&Win>, steps: u64) -> (Vec<Strategy>, u64) {
        if let Some(win) = known.filter(|win| win.is_symbolic || win.spent > CHEAP) {
            self.attempts.retain(|a| a.is_symbolic() != win.is_symbolic);
        }
        let mut strategies = Vec::from_iter(known.map(|win| win.strategy.clone()));
        let (mut left, mut total) = (steps, 0);
        while left > 0 && self.context.control.check().is_ok() {
            let Some((spent, ended)) = self.advance() else {
                break;
            };
            (left, total) = (left.saturating_sub(spent), total + spent);
            let Some((attempt, winner)) = ended else {
                continue;
            };
            let strategy = attempt.strategy(winner, &self.context, left.max(attempt.spent));
            strategies.extend(strategy.ok().filter(|new| !strategies.contains(new)));
            if known.is_none_or(|win| attempt.is_symbolic() != win.is_symbolic) {
                left = left.min(CHEAP + attempt.spent);
            }
        }
        (strategies, total)
    }
}

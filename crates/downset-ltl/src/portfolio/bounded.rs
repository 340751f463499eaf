//! One game of one player with a growing bound, and its share of the thread.

use downset_core::Backend;

use super::game::Game;
use super::games::Pair;
use crate::automata::Translator;
use crate::game::{Abstraction, Player, Turns};
use crate::rewrite::Terms;
use crate::support::{Budget, Paused};

/// A search that has lost no position yet most often goes on to win.
const PROMISING_STRIDE: u64 = 1;
const USUAL_STRIDE: u64 = 2;
/// Weaker games win at once or not at all, and a translation that takes long gives a large game.
const UNLIKELY_STRIDE: u64 = 6;

/// Most wins need K of at most 4. Each bound that is lost after these makes a win less likely.
const FREE_LOSSES: u64 = 2;

pub(crate) struct Bounded<B: Backend> {
    pub player: Player,
    turns: Turns,
    pub game: Game<B>,
    /// A game to start once this one has lost a position.
    deferred: Option<Game<B>>,
    bound: u32,
    /// How many bounds were lost.
    losses: u64,
}

impl<B: Backend> Bounded<B> {
    pub fn new(player: Player, turns: &Turns, (game, deferred): Pair<B>, bound: u32) -> Box<Self> {
        Box::new(Self {
            player,
            turns: turns.clone(),
            game,
            deferred,
            bound,
            losses: 0,
        })
    }

    pub fn stride(&self) -> u64 {
        let stride = match &self.game {
            Game::Forward(game)
                if game.configuration.abstraction == Abstraction::Safety
                    || game.configuration.widening
                    || game.arena.is_none() =>
            {
                UNLIKELY_STRIDE
            }
            _ if self.has_lost_nothing() => PROMISING_STRIDE,
            _ => USUAL_STRIDE,
        };
        stride + self.losses.saturating_sub(FREE_LOSSES).pow(2)
    }

    fn has_lost_nothing(&self) -> bool {
        self.losses == 0
            && match &self.game {
                Game::Forward(game) => game.search.as_ref().is_none_or(|s| s.has_lost_nothing()),
                Game::Backward(..) => true,
            }
    }

    /// The deferred game, once it would go differently from this one.
    pub fn take_deferred(&mut self) -> Option<Box<Self>> {
        let due = !self.has_lost_nothing();
        let game = self.deferred.take_if(|_| due)?;
        Some(Self::new(
            self.player,
            &self.turns,
            (game, None),
            self.bound,
        ))
    }

    /// Plays on, and names the player if it has won. After a loss the bound doubles and the game
    /// pauses. `None` says that the bound cannot grow.
    pub fn run(
        &mut self,
        tools: (&mut Terms, &mut Translator),
        budget: &Budget,
    ) -> Result<Option<Player>, Paused> {
        let won = self.game.play(self.bound, &self.turns, tools, budget)?;
        if let (Some(false), Some(next)) = (won, self.bound.checked_mul(2)) {
            self.losses += 1;
            self.bound = next.max(1);
            return Err(Paused);
        }
        Ok((won == Some(true)).then_some(self.player))
    }
}

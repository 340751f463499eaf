//! Extended HOA, the format of the parity track of SYNTCOMP: Babiak et al., *The Hanoi
//! Omega-Automata Format* (CAV 2015), and Pérez, *The Extended HOA Format for Synthesis* (2019).
//!
//! `header` and `body` read the file. `acceptance` recognises its parity `condition`, `moves`
//! splits the labels of a state between the players, and `graph` builds the game.

mod acceptance;
mod body;
mod condition;
mod expression;
mod graph;
mod header;
mod labels;
mod moves;
mod tokens;

use downset_bdd::{Bdd, Manager};
use downset_circuit::{Interface, Names};
use downset_common::scan::{Scanner, Warnings};
use downset_common::{Control, ParseError, Stopped};
use downset_hash::Map;

pub(crate) use self::graph::Outcome;
use self::labels::Labels;
use crate::game::Game;

/// The edges of each state, by its number. Those with one outcome are neighbours.
type States = Map<u32, Vec<(Bdd, Outcome)>>;

/// An automaton in extended HOA with its game. Unlike the game alone, it keeps its labels, and so
/// can make a [controller](Self::controller).
///
/// The labels are diagrams in a table without locks, so it stays on the thread that read it. Its
/// [`Game`] and a [`Controller`](crate::Controller) can be sent to others.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) game: Game,
    pub(crate) manager: Manager,
    pub(crate) interface: Interface,
    /// The names of the inputs and then of the outputs, as they stand between their quotes.
    pub(crate) written_names: Names,
    pub(crate) start: Option<u32>,
    pub(crate) states: States,
}

/// Why an automaton gave no game.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The text is malformed, or uses what is not supported.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// The [`Control`] stopped the reader.
    #[error("{}", Stopped)]
    Stopped,
}

impl From<Stopped> for ReadError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl Game {
    /// Reads a deterministic parity automaton in extended HOA, and returns its synthesis game with
    /// any warnings.
    ///
    /// In each round the environment (Odd) sets its propositions, and then the controller (Even)
    /// sets those of `controllable-AP:`. The specification is realizable when Even wins the
    /// [start vertex](Self::start), which this game always has. The vertex of a state has the
    /// state's number as its [id](Self::id).
    ///
    /// Valuations are never listed, but labels can be exponentially hard in the number of
    /// propositions, so `control` is looked at between operations on them.
    ///
    /// ```
    /// use downset_parity::{Control, Game, Mode, Player, solve};
    ///
    /// let text = r#"HOA: v1 Start: 0 AP: 2 "request" "grant" controllable-AP: 1
    ///     Acceptance: 1 Inf(0) --BODY-- State: 0 [!0 | 1] 0 {0} [0 & !1] 0 --END--"#;
    /// let control = Control::new();
    /// let (game, _warnings) = Game::from_hoa(text, &control)?;
    /// let solution = solve::<downset::Adaptive>(&game, Mode::default(), &control)?;
    /// assert_eq!(game.start().map(|v| solution.winner(v)), Some(Player::Even));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the text is malformed or holds several automata; if the automaton is nondeterministic or
    /// alternating, has no parity condition, or uses more than 4,096 propositions; or if `control`
    /// stops the reader.
    pub fn from_hoa(text: &str, control: &Control) -> Result<(Self, Vec<ParseError>), ReadError> {
        let (automaton, warnings) = Automaton::read(text, false, control)?;
        Ok((automaton.game, warnings))
    }
}

impl Automaton {
    /// Reads an automaton as [`Game::from_hoa`] does, and returns it with any warnings.
    ///
    /// # Errors
    /// As [`Game::from_hoa`].
    pub fn from_hoa(text: &str, control: &Control) -> Result<(Self, Vec<ParseError>), ReadError> {
        Self::read(text, true, control)
    }

    /// Its synthesis game.
    #[must_use]
    pub fn game(&self) -> &Game {
        &self.game
    }

    fn read(
        text: &str,
        keep_edges: bool,
        control: &Control,
    ) -> Result<(Self, Vec<ParseError>), ReadError> {
        let mut scanner = Scanner::new(text);
        tokens::skip(&mut scanner)?;
        // Most files have none, and are spared the pass that looks for the end of each automaton.
        let has_aborts = text.contains("--ABORT--");
        let mut found = None;
        loop {
            let start = scanner.at;
            if has_aborts && let Some(at) = tokens::aborted_automaton(&mut scanner)? {
                if scanner.peek().is_none() && found.is_none() {
                    return refuse(&scanner, at, "the automaton was aborted");
                }
            } else if found
                .replace(automaton(&mut scanner, keep_edges, control)?)
                .is_some()
            {
                let message = "this is a second automaton; a file may hold only one";
                return refuse(&scanner, start, message);
            }
            if let Some(read) = found.take_if(|_| scanner.peek().is_none()) {
                return Ok(read);
            }
        }
    }
}

fn automaton<'a>(
    scanner: &mut Scanner<'a>,
    keep_edges: bool,
    control: &'a Control,
) -> Result<(Automaton, Vec<ParseError>), ReadError> {
    let mut labels = Labels::new(control);
    let (mut warnings, mut states) = (Warnings::default(), States::default());
    let header = header::read(scanner, &mut labels, &mut warnings)?;
    let kept = keep_edges.then_some(&mut states);
    let automaton = Automaton {
        game: body::read(scanner, &header, &mut labels, kept)?,
        interface: labels.interface(&header.names),
        written_names: labels.written_names(&header.names),
        manager: labels.manager,
        start: header.start.and_then(|start| start.value.try_into().ok()),
        states,
    };
    Ok((automaton, warnings.locate(scanner.text)))
}

/// Refuses the text for what stands `at` this offset.
#[cold]
fn refuse<T>(scanner: &Scanner, at: usize, message: impl Into<String>) -> Result<T, ReadError> {
    Err(scanner.error(at, message).into())
}

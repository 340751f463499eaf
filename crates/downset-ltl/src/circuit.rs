//! Strategies as circuits.

use std::fmt;

use downset_circuit::{Aig, Interface, ListingError};
use downset_common::Control;
use downset_logic::Specification;

use crate::alphabet::Alphabet;
use crate::game::Player;
use crate::rewrite::Part;

/// A controller or a counter-strategy. Its [`Display`](fmt::Display) form is ASCII AIGER.
///
/// A controller has the inputs and outputs of its specification, in order. A counter-strategy reads
/// the specification's outputs and sets its inputs. All latches start at 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit(pub(crate) Aig);

impl Circuit {
    /// The number of latches.
    pub fn latches(&self) -> usize {
        self.0.latches()
    }

    /// The number of and-gates.
    pub fn gates(&self) -> usize {
        self.0.gates()
    }

    /// Its reachable states as a Mealy machine in HOA. Its outputs are the `controllable-AP`.
    ///
    /// # Errors
    /// If it is too large to list, or `control` stops the work.
    pub fn to_hoa(&self, control: &Control) -> Result<String, ListingError> {
        self.0.to_hoa(control)
    }

    /// That machine as a picture for Graphviz.
    ///
    /// # Errors
    /// If it is too large to list, or `control` stops the work.
    pub fn to_dot(&self, control: &Control) -> Result<String, ListingError> {
        self.0.to_dot(control)
    }
}

impl fmt::Display for Circuit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// The signals of a strategy of `player` for `part`.
pub(crate) fn interface(
    spec: &Specification,
    alphabet: &Alphabet,
    part: &Part,
    player: Player,
) -> Interface {
    let port = |variable| (variable, alphabet.port(variable));
    let theirs = alphabet.set_by(player.opponent()).into_iter();
    let (fixed, chosen): (Vec<_>, Vec<_>) =
        (alphabet.set_by(player).into_iter()).partition(|v| part.fixed.contains_key(v));
    let raised = fixed.into_iter().filter(|v| part.fixed[v]);
    Interface {
        inputs: alphabet.names[player.opponent() as usize].clone(),
        outputs: alphabet.names[player as usize].clone(),
        moore: player.is_first(spec),
        reads: theirs.map(port).collect(),
        sets: chosen.into_iter().map(port).collect(),
        raised: raised.map(|variable| alphabet.port(variable)).collect(),
    }
}

//! The signals as BDD variables: their order, and who sets them.

mod order;

pub(crate) use order::order;

use downset_bdd::Manager;
use downset_circuit::{Names, Wiring};
use downset_common::sort;
use downset_hash::Map;
use downset_logic::{Formula, Node, Specification};

use crate::game::Player;

/// The signals that a formula uses.
pub(crate) struct Alphabet {
    pub manager: Manager,
    /// For each variable, who sets it, and its place among that player's signals.
    ports: Vec<(Player, usize)>,
    /// The signal of each variable, and the variable of each signal.
    signals: Vec<Formula>,
    variables: Map<Formula, usize>,
    /// The signals of each player, for its circuits.
    pub names: [Names; 2],
    /// For each of `names`, its index among that player's signals in the specification.
    declared: [Vec<usize>; 2],
}

impl Alphabet {
    pub fn new(spec: &Specification) -> Self {
        let mut declared = Map::default();
        let players = [Player::Controller, Player::Environment];
        for player in players {
            let names = player.signals(spec).iter().enumerate();
            declared.extend(names.map(|(i, name)| (&**name, (player, i))));
        }
        let signals = order(spec.formulas(), spec.formula());
        let port = |&signal| match spec.formulas().node(signal) {
            Node::Signal(name) => declared[&**name],
            _ => unreachable!("only signals are ordered"),
        };
        Self {
            manager: Manager::default(),
            ports: signals.iter().map(port).collect(),
            variables: signals.iter().copied().zip(0..).collect(),
            signals,
            names: players.map(|player| player.signals(spec).into()),
            declared: players.map(|player| (0..player.signals(spec).len()).collect()),
        }
    }

    /// The alphabet of just these `variables`, which are sorted, in a new manager.
    ///
    /// A part of a specification gets one, so that its games cost nothing for the signals of the
    /// other parts, of which there may be thousands.
    pub fn restricted(&self, variables: &[usize]) -> Self {
        let players = [Player::Controller, Player::Environment];
        let kept = players.map(|player| {
            let owned = variables.iter().filter(|&&v| self.owner(v) == player);
            sort::distinct(owned.map(|&v| self.port(v)).collect())
        });
        let port = |&variable: &usize| {
            let (player, old) = self.ports[variable];
            let new = kept[player as usize].partition_point(|&port| port < old);
            (player, new)
        };
        let signals = Vec::from_iter(variables.iter().map(|&v| self.signals[v]));
        let names = |side: usize| kept[side].iter().map(move |&p| self.names[side][p].clone());
        let declared = |side: usize| kept[side].iter().map(move |&p| self.declared[side][p]);
        Self {
            manager: Manager::default(),
            ports: variables.iter().map(port).collect(),
            variables: signals.iter().copied().zip(0..).collect(),
            signals,
            names: [0, 1].map(|side| names(side).collect()),
            declared: [0, 1].map(|side| declared(side).collect()),
        }
    }

    /// Where the signals of a circuit of `player` over this alphabet are in the specification.
    pub fn wiring(&self, player: Player) -> Wiring {
        Wiring {
            inputs: self.declared[player.opponent() as usize].clone(),
            outputs: self.declared[player as usize].clone(),
        }
    }

    pub fn len(&self) -> usize {
        self.ports.len()
    }

    pub fn owner(&self, variable: usize) -> Player {
        self.ports[variable].0
    }

    /// The variables that `player` sets.
    pub fn set_by(&self, player: Player) -> Vec<usize> {
        (0..self.len())
            .filter(|&v| self.owner(v) == player)
            .collect()
    }

    /// The place of `variable` among the [names](Self::names) of its owner.
    pub fn port(&self, variable: usize) -> usize {
        self.ports[variable].1
    }

    /// The variable of a formula that is a signal.
    pub fn variable(&self, formula: Formula) -> Option<usize> {
        self.variables.get(&formula).copied()
    }
}

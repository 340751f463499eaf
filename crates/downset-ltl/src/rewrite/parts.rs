//! Splits a specification into parts that share no output, and fixes one-sided signals.
//!
//! See Finkbeiner, Geier and Passing, *Specification decomposition for reactive synthesis* (NFM 2021).

use downset_common::sort;
use downset_logic::{Formula, Formulas, Node, Specification};

use super::convert::chain;
use super::{Id, Terms, convert};
use crate::alphabet::Alphabet;
use crate::game::Player;
use crate::support::Groups;
use downset_hash::{Map, Set};

/// How many operators deep conjunctions are looked for. Each level is copied once per part.
const SPLIT_DEPTH: usize = 8;

/// The specification is realizable exactly if each of its parts is.
pub(crate) struct Part {
    pub term: Id,
    /// The signals of either player that `term` has replaced by a value.
    pub fixed: Map<usize, bool>,
}

impl Part {
    /// The specification as it stands.
    pub fn whole(spec: &Specification, alphabet: &Alphabet, terms: &mut Terms) -> Self {
        let fixed = Map::default();
        Self {
            term: convert(spec.formulas(), spec.formula(), alphabet, &fixed, terms),
            fixed,
        }
    }

    /// The words that `player` must avoid.
    pub fn bad_words(&self, player: Player, terms: &mut Terms) -> Id {
        match player {
            Player::Controller => terms.not(self.term),
            Player::Environment => self.term,
        }
    }
}

/// The formulas of the parts of a specification. Each becomes a [`Part`] only when it is needed.
pub(crate) struct Split {
    formulas: Formulas,
    /// All signals of the specification.
    pub alphabet: Alphabet,
    parts: Vec<Formula>,
}

struct Piece {
    formula: Formula,
    outputs: Vec<usize>,
}

impl Split {
    pub fn new(spec: &Specification) -> Self {
        let mut split = Self::undivided(spec);
        let pieces = split.split(spec.formula(), SPLIT_DEPTH);
        split.parts = pieces.into_iter().map(|piece| piece.formula).collect();
        split
    }

    /// The specification as one part.
    pub fn undivided(spec: &Specification) -> Self {
        Self {
            formulas: spec.formulas().clone(),
            alphabet: Alphabet::new(spec),
            parts: vec![spec.formula()],
        }
    }

    /// The number of parts.
    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// Adds the conjunction of some `parts` as one more, and returns its index.
    pub fn join(&mut self, parts: &[usize]) -> usize {
        let formula = self.formulas.and(parts.iter().map(|&i| self.parts[i]));
        self.parts.push(formula);
        self.parts.len() - 1
    }

    /// The signals that a part uses.
    pub fn alphabet_of(&self, part: usize) -> Alphabet {
        let occurrences = self.occurrences(self.parts[part], &self.alphabet);
        let variables = occurrences.into_iter().map(|(variable, _)| variable);
        (self.alphabet).restricted(&sort::distinct(variables.collect()))
    }

    /// A part over its own `alphabet`. A signal that occurs in one polarity only is fixed at the
    /// value that is best for its owner.
    pub fn part(&self, part: usize, alphabet: &Alphabet, terms: &mut Terms) -> Part {
        let all = self.occurrences(self.parts[part], alphabet);
        let one_sided = all
            .iter()
            .filter(|&&(v, positive)| !all.contains(&(v, !positive)));
        let fixed = one_sided
            .map(|&(v, positive)| (v, positive == (alphabet.owner(v) == Player::Controller)))
            .collect();
        Part {
            term: convert(&self.formulas, self.parts[part], alphabet, &fixed, terms),
            fixed,
        }
    }

    /// Pieces with disjoint outputs whose conjunction is `formula`.
    fn split(&mut self, formula: Formula, depth: usize) -> Vec<Piece> {
        match *self.formulas.node(formula) {
            _ if depth == 0 => {}
            Node::And(_) => {
                let conjuncts = chain(&self.formulas, formula).into_iter();
                let pieces = conjuncts.flat_map(|f| self.split(f, depth - 1)).collect();
                return self.group(pieces);
            }
            Node::Always(inner) => {
                let mut pieces = self.split(inner, depth - 1);
                for piece in &mut pieces {
                    piece.formula = self.formulas.always(piece.formula);
                }
                return pieces;
            }
            Node::Or(_) => {
                let disjuncts = chain(&self.formulas, formula).into_iter();
                let (premises, demands): (Vec<_>, Vec<_>) =
                    disjuncts.partition(|&f| self.outputs(f).is_empty());
                if let [demand] = demands[..] {
                    let premise = self.formulas.or(premises);
                    let mut pieces = self.split(demand, depth - 1);
                    for piece in &mut pieces {
                        piece.formula = self.formulas.or([premise, piece.formula]);
                    }
                    return pieces;
                }
            }
            _ => {}
        }
        vec![Piece {
            formula,
            outputs: self.outputs(formula),
        }]
    }

    /// Joins the pieces that share an output, and all those that have none.
    fn group(&mut self, pieces: Vec<Piece>) -> Vec<Piece> {
        let mut groups = Groups::new(pieces.len());
        let mut owners = Map::default();
        for (i, piece) in pieces.iter().enumerate() {
            let none = piece.outputs.is_empty().then_some(usize::MAX);
            for output in piece.outputs.iter().copied().chain(none) {
                groups.join(i, *owners.entry(output).or_insert(i));
            }
        }
        let mut members = vec![Vec::new(); pieces.len()];
        for (i, piece) in pieces.iter().enumerate() {
            members[groups.leader(i)].push(piece);
        }
        let join = |members: Vec<&Piece>| {
            let outputs = members.iter().flat_map(|p| &p.outputs).copied();
            Piece {
                formula: self.formulas.and(members.iter().map(|p| p.formula)),
                outputs: sort::distinct(outputs.collect()),
            }
        };
        members.retain(|members| !members.is_empty());
        members.into_iter().map(join).collect()
    }

    fn outputs(&self, formula: Formula) -> Vec<usize> {
        let occurrences = self.occurrences(formula, &self.alphabet);
        let variables = occurrences.into_iter().map(|(v, _)| v);
        let outputs = variables.filter(|&v| self.alphabet.owner(v) == Player::Controller);
        sort::distinct(outputs.collect())
    }

    /// The variables of `alphabet` in `root`, each with the polarities that it has there.
    fn occurrences(&self, root: Formula, alphabet: &Alphabet) -> Set<(usize, bool)> {
        let (mut found, mut seen, mut stack) = (Set::default(), Set::default(), vec![(root, true)]);
        while let Some((formula, positive)) = stack.pop() {
            if !seen.insert((formula, positive)) {
                continue;
            }
            let node = self.formulas.node(formula);
            let polarities = match node {
                Node::Not(_) => &[!positive][..],
                Node::Iff(_) => &[true, false],
                _ => &[positive],
            };
            for &polarity in polarities {
                stack.extend(node.operands().iter().map(|&f| (f, polarity)));
            }
            found.extend(alphabet.variable(formula).map(|v| (v, positive)));
        }
        found
    }
}

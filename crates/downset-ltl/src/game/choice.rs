//! Chooses a letter by a list of preferences, mostly without building diagrams.

use downset_bdd::{Bdd, Cursor};
use downset_hash::Set;

const FALSE: u32 = 0;
const TRUE: u32 = 1;

/// The letters that are left to choose from: those of a set that agree with some fixed values.
pub(super) struct Choice {
    letters: Bdd,
    fixed: Vec<bool>,
    /// One of them.
    letter: Vec<bool>,
    /// Scratch: the nodes that lead to no letter.
    dead: Set<u32>,
    /// Scratch: the variables that the present preference has fixed, and their earlier values.
    trail: Vec<(usize, bool)>,
}

impl Choice {
    /// Those of `letters` that agree with `letter` where `fixed` says so, if there are any.
    pub fn new(letters: Bdd, fixed: &[bool], letter: &[bool]) -> Option<Self> {
        let mut choice = Self {
            letters,
            fixed: fixed.to_vec(),
            letter: letter.to_vec(),
            dead: Set::default(),
            trail: Vec::new(),
        };
        choice.search(&choice.letters.clone()).then_some(choice)
    }

    /// All of `letters`, over so many `variables`.
    ///
    /// The set is only empty if the budget ran out while it was computed. The choice is then thrown
    /// away, so any letter will do.
    pub fn any(letters: Bdd, variables: usize) -> Self {
        let letters = if letters.is_false() {
            Bdd::TRUE
        } else {
            letters
        };
        let blank = vec![false; variables];
        Self::new(letters, &blank, &blank).expect("there is a letter to choose")
    }

    pub fn finish(self) -> Vec<bool> {
        self.letter
    }

    /// Keeps only the letters in `preferred`, unless none would be left.
    pub fn prefer(&mut self, preferred: &Bdd) {
        let letters = match self.propagate_units(preferred) {
            FALSE => Bdd::FALSE,
            TRUE if self.trail.iter().all(|&(v, old)| self.letter[v] == old) => return,
            TRUE => self.letters.clone(),
            _ => &self.letters & preferred,
        };
        if self.search(&letters) {
            self.letters = letters;
        } else {
            for &(variable, old) in &self.trail {
                (self.fixed[variable], self.letter[variable]) = (false, old);
            }
        }
    }

    /// Fixes the variables that `preferred` forces, which is all that most preferences do.
    /// Returns the node that is left of it.
    fn propagate_units(&mut self, preferred: &Bdd) -> u32 {
        self.trail.clear();
        let cursor = preferred.cursor();
        let mut node = self.follow_fixed(&cursor, cursor.root());
        while let Some((variable, children)) = cursor.branch(node) {
            let [low, high] = children.map(|child| self.follow_fixed(&cursor, child));
            if low != high {
                if low != FALSE && high != FALSE {
                    break;
                }
                let old = std::mem::replace(&mut self.letter[variable], low == FALSE);
                self.trail.push((variable, old));
                self.fixed[variable] = true;
            }
            node = if low == FALSE { high } else { low };
        }
        node
    }

    fn follow_fixed(&self, cursor: &Cursor, mut node: u32) -> u32 {
        while let Some((variable, children)) = cursor.branch(node)
            && self.fixed[variable]
        {
            node = children[usize::from(self.letter[variable])];
        }
        node
    }

    /// Makes the letter one of `letters` by changing free variables, if that can be done.
    fn search(&mut self, letters: &Bdd) -> bool {
        self.dead.clear();
        let cursor = letters.cursor();
        self.descend(&cursor, cursor.root())
    }

    fn descend(&mut self, cursor: &Cursor, node: u32) -> bool {
        let node = self.follow_fixed(cursor, node);
        let Some((variable, children)) = cursor.branch(node) else {
            return node == TRUE;
        };
        if self.dead.contains(&node) {
            return false;
        }
        for value in [self.letter[variable], !self.letter[variable]] {
            if self.descend(cursor, children[usize::from(value)]) {
                self.letter[variable] = value;
                return true;
            }
        }
        self.dead.insert(node);
        false
    }
}

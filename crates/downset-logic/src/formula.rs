//! Hash-consed formulas.

use downset_hash::Map;

/// A formula in a [`Formulas`] store. Equal ids mean equal syntax.
///
/// A formula is greater than each of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    /// The constant `false`, in every store.
    pub const FALSE: Self = Self(0);
    /// The constant `true`, in every store.
    pub const TRUE: Self = Self(1);

    /// The position in its store, below [`Formulas::len`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The outermost operator of a formula, with its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// `true` or `false`.
    Constant(bool),
    /// A signal, by name.
    Signal(Box<str>),
    /// `!a`
    Not(Formula),
    /// A conjunction of two or more formulas.
    And(Box<[Formula]>),
    /// A disjunction of two or more formulas.
    Or(Box<[Formula]>),
    /// `a <-> b`
    Iff([Formula; 2]),
    /// `X a`
    Next(Formula),
    /// `F a`
    Eventually(Formula),
    /// `G a`
    Always(Formula),
    /// `a U b`
    Until([Formula; 2]),
    /// `a W b`
    WeakUntil([Formula; 2]),
    /// `a R b`
    Release([Formula; 2]),
    /// `a M b`
    StrongRelease([Formula; 2]),
}

impl Node {
    /// The operands, from left to right.
    pub fn operands(&self) -> &[Formula] {
        match self {
            Self::Constant(_) | Self::Signal(_) => &[],
            Self::Not(a) | Self::Next(a) | Self::Eventually(a) | Self::Always(a) => {
                std::slice::from_ref(a)
            }
            Self::And(all) | Self::Or(all) => all,
            Self::Iff(pair)
            | Self::Until(pair)
            | Self::WeakUntil(pair)
            | Self::Release(pair)
            | Self::StrongRelease(pair) => pair,
        }
    }
}

/// A store of formulas that keeps each distinct formula once.
///
/// The constructors take expected time linear in their operands. They keep what they are
/// given, except that they fold Boolean constants and double negations. No method recurses.
///
/// # Panics
/// Methods may panic on a [`Formula`] from another store, and past 2³² formulas.
#[derive(Clone, Debug)]
pub struct Formulas {
    nodes: Vec<Node>,
    depths: Vec<u32>,
    ids: Map<Node, Formula>,
}

impl Default for Formulas {
    fn default() -> Self {
        Self::new()
    }
}

impl Formulas {
    /// A store that holds the two constants.
    pub fn new() -> Self {
        let mut store = Self {
            nodes: Vec::new(),
            depths: Vec::new(),
            ids: Map::default(),
        };
        store.intern(Node::Constant(false));
        store.intern(Node::Constant(true));
        store
    }

    /// The number of distinct formulas made so far.
    #[expect(
        clippy::len_without_is_empty,
        reason = "the constants are always there"
    )]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The outermost operator of `formula`.
    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()]
    }

    /// How deeply operators nest in `formula`; 0 for a signal or a constant.
    pub fn depth(&self, formula: Formula) -> usize {
        self.depths[formula.index()] as usize
    }

    /// The distinct subformulas of `formula`, operands first and `formula` last.
    ///
    /// Takes time linear in the size of the store.
    pub fn subformulas(&self, formula: Formula) -> Vec<Formula> {
        let mut used = vec![false; formula.index() + 1];
        used[formula.index()] = true;
        let mut found = Vec::new();
        for f in (0..=formula.0).rev().map(Formula) {
            if used[f.index()] {
                found.push(f);
                for operand in self.node(f).operands() {
                    used[operand.index()] = true;
                }
            }
        }
        found.reverse();
        found
    }

    /// The names of the signals in `formula`, in the order in which the store first saw them.
    pub fn signals(&self, formula: Formula) -> Vec<&str> {
        let name = |f| match self.node(f) {
            Node::Signal(name) => Some(&**name),
            _ => None,
        };
        self.subformulas(formula)
            .into_iter()
            .filter_map(name)
            .collect()
    }

    /// `true` or `false`.
    pub fn constant(&self, value: bool) -> Formula {
        if value { Formula::TRUE } else { Formula::FALSE }
    }

    /// The signal called `name`.
    pub fn signal(&mut self, name: &str) -> Formula {
        self.intern(Node::Signal(name.into()))
    }

    /// `!a`
    pub fn not(&mut self, a: Formula) -> Formula {
        match *self.node(a) {
            Node::Constant(value) => self.constant(!value),
            Node::Not(inner) => inner,
            _ => self.intern(Node::Not(a)),
        }
    }

    /// The conjunction of `operands`; `true` if there are none.
    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        self.junction(operands, true, Node::And)
    }

    /// The disjunction of `operands`; `false` if there are none.
    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        self.junction(operands, false, Node::Or)
    }

    /// `a -> b`, kept as `!a | b`.
    pub fn implies(&mut self, a: Formula, b: Formula) -> Formula {
        let not_a = self.not(a);
        self.or([not_a, b])
    }

    /// `a <-> b`
    pub fn iff(&mut self, a: Formula, b: Formula) -> Formula {
        match (a, b) {
            (Formula::TRUE, other) | (other, Formula::TRUE) => other,
            (Formula::FALSE, other) | (other, Formula::FALSE) => self.not(other),
            _ => self.intern(Node::Iff([a, b])),
        }
    }

    /// `a xor b`, kept as `!(a <-> b)`.
    pub fn xor(&mut self, a: Formula, b: Formula) -> Formula {
        let same = self.iff(a, b);
        self.not(same)
    }

    /// `X a`
    pub fn next(&mut self, a: Formula) -> Formula {
        self.intern(Node::Next(a))
    }

    /// `F a`
    pub fn eventually(&mut self, a: Formula) -> Formula {
        self.intern(Node::Eventually(a))
    }

    /// `G a`
    pub fn always(&mut self, a: Formula) -> Formula {
        self.intern(Node::Always(a))
    }

    /// `a U b`
    pub fn until(&mut self, a: Formula, b: Formula) -> Formula {
        self.intern(Node::Until([a, b]))
    }

    /// `a W b`
    pub fn weak_until(&mut self, a: Formula, b: Formula) -> Formula {
        self.intern(Node::WeakUntil([a, b]))
    }

    /// `a R b`
    pub fn release(&mut self, a: Formula, b: Formula) -> Formula {
        self.intern(Node::Release([a, b]))
    }

    /// `a M b`
    pub fn strong_release(&mut self, a: Formula, b: Formula) -> Formula {
        self.intern(Node::StrongRelease([a, b]))
    }

    fn junction(
        &mut self,
        operands: impl IntoIterator<Item = Formula>,
        neutral: bool,
        node: fn(Box<[Formula]>) -> Node,
    ) -> Formula {
        let (neutral, absorbing) = (self.constant(neutral), self.constant(!neutral));
        let operands: Vec<_> = operands.into_iter().filter(|&f| f != neutral).collect();
        match operands[..] {
            [] => neutral,
            [only] => only,
            _ if operands.contains(&absorbing) => absorbing,
            _ => self.intern(node(operands.into())),
        }
    }

    fn intern(&mut self, node: Node) -> Formula {
        if let Some(&known) = self.ids.get(&node) {
            return known;
        }
        let id = Formula(u32::try_from(self.nodes.len()).expect("fewer than 2^32 formulas"));
        let depth = node
            .operands()
            .iter()
            .map(|f| self.depths[f.index()] + 1)
            .max();
        self.depths.push(depth.unwrap_or(0));
        self.nodes.push(node.clone());
        self.ids.insert(node, id);
        id
    }
}

//! A random walk among the circuits that are right on some patterns.
//!
//! Each step picks a *target*, which is a gate, a latch or a root. It negates the target and
//! simulates the circuit, to learn on which patterns the value of the target matters. It then looks
//! for a few gates over other signals, the *divisors*, that have the same value on those patterns.
//! That is resubstitution with all don't-cares, as in Lee et al., *A simulation-guided paradigm for
//! logic synthesis and verification* (TCAD 2022). A change that saves nothing is made too, because
//! it may open the way to one that does.

use fastrand::Rng;

use super::contract::Judge;
use super::patterns::Patterns;
use super::resubstitute::{Resubstitution, sign};
use crate::builder::copy;
use crate::{Aig, Builder, Literal};

/// The most gates that one change may create.
const MAX_GATES: usize = 8;

/// The first rule of a decision list may use any divisor. To save time, the later rules choose
/// among only this many.
const FEW_DIVISORS: usize = 96;

/// A divisor that only the target needs would be removed with the target, so using it costs gates.
/// It is rated this much, where others are rated 1.
const DOOMED_MERIT: f32 = 0.6;

const NANOSECONDS_PER_STEP: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// A gate or a latch. It is replaced in everything that reads it.
    Node(usize),
    /// One output or next value, by its index in [`Aig::roots`]. Other readers of its node keep
    /// that node.
    Root(usize),
}

#[derive(Default)]
pub(super) struct Walk {
    pub aig: Aig,
    /// Whether there is a latch that no output depends on any more. The caller must then end the
    /// walk.
    pub has_dead_latch: bool,
    moore: bool,
    words: usize,
    roots: Vec<Literal>,
    /// The values of the nodes on all patterns, as `words` words for each node.
    values: Vec<u64>,
    /// For each node, how many gates and roots read it.
    readers: Vec<u32>,
    /// For each node, whether it depends on an input of the same step.
    reads_input: Vec<bool>,
    /// For each node, whether it depends on the present target.
    affected: Vec<bool>,
    /// The values of the affected nodes while the target is negated, laid out like `values`.
    flipped: Vec<u64>,
    /// For each node, how many readers it would have if the target were removed.
    remaining: Vec<u32>,
    /// For each node, whether it is ruled out as a divisor or is already listed as one.
    taken: Vec<bool>,
    /// Scratch memory for finding the patterns on which the circuit is wrong.
    verdicts: Vec<u64>,
    stack: Vec<Literal>,
    list: Resubstitution,
    /// The work since [`Self::take_work`] was last called, as an estimate in nanoseconds.
    work: usize,
}

#[inline]
fn conjoin(result: &mut [u64], [a, b]: [Literal; 2], [left, right]: [&[u64]; 2]) {
    let words = result.len();
    let (left, right) = (
        &left[a / 2 * words..][..words],
        &right[b / 2 * words..][..words],
    );
    for (result, (left, right)) in result.iter_mut().zip(left.iter().zip(right)) {
        *result = (left ^ sign(a)) & (right ^ sign(b));
    }
}

impl Walk {
    pub fn new(aig: Aig, patterns: &Patterns, moore: bool) -> Self {
        let mut walk = Self {
            moore,
            ..Self::default()
        };
        walk.restart(aig, patterns);
        walk
    }

    pub fn restart(&mut self, aig: Aig, patterns: &Patterns) {
        self.words = patterns.words;
        self.values = vec![0; self.words];
        self.values.extend(patterns.columns.iter().flatten());
        self.load(aig);
    }

    /// The steps of work since this was last asked.
    pub fn take_work(&mut self) -> usize {
        (std::mem::take(&mut self.work) + std::mem::take(&mut self.list.work))
            / NANOSECONDS_PER_STEP
    }

    fn load(&mut self, aig: Aig) {
        let (words, nodes) = (self.words, aig.first_gate() + aig.gates());
        self.values.resize(nodes * words, 0);
        self.flipped.resize(nodes * words, 0);
        self.readers.clear();
        self.readers.resize(nodes, 0);
        self.reads_input.clear();
        let leaves = (0..aig.first_gate()).map(|node| node <= aig.inputs.len());
        self.reads_input.extend(leaves);
        for (&[a, b], node) in aig.gates.iter().zip(aig.first_gate()..) {
            let (earlier, rest) = self.values.split_at_mut(node * words);
            conjoin(&mut rest[..words], [a, b], [earlier; 2]);
            self.readers[a / 2] += 1;
            self.readers[b / 2] += 1;
            let reads_input = self.reads_input[a / 2] || self.reads_input[b / 2];
            self.reads_input.push(reads_input);
        }
        self.roots.clear();
        self.roots.extend(aig.roots());
        for root in &self.roots {
            self.readers[root / 2] += 1;
        }
        self.has_dead_latch = aig.live_latches().contains(&false);
        self.work += 600 + nodes * (40 + words);
        self.aig = aig;
    }

    /// Tries one change that adds at most `slack` to the size of the circuit, and tells whether it
    /// was made.
    pub fn step(&mut self, judge: Option<&Judge>, slack: usize, rng: &mut Rng) -> bool {
        let nodes = self.readers.len();
        let target = match rng.usize(1 + self.aig.inputs.len()..nodes + self.roots.len()) {
            node if node < nodes => Target::Node(node),
            beyond => Target::Root(beyond - nodes),
        };
        self.work += 200 + 5 * nodes;
        self.flip(target);
        self.find_cares(target, judge);
        let freed = self.take_out(target);
        self.find_divisors(target, rng);
        let limit = MAX_GATES.min(freed + slack);
        let Some(mut cost) = self.list.search(&self.values, limit, FEW_DIVISORS, rng) else {
            return false;
        };
        let literals = self.list.rules.iter().flat_map(|rule| rule.literals);
        self.stack.extend(literals);
        if let Target::Node(node) = target
            && let (1, Some(operands)) = (cost, self.gate(node))
            && operands
                .iter()
                .all(|a| self.stack.iter().any(|b| a / 2 == b / 2))
        {
            self.stack.clear();
            return false;
        }
        cost += self.count_readers(true);
        if cost > freed + slack {
            return false;
        }
        self.replace(target, rng);
        true
    }

    fn gate(&self, node: usize) -> Option<[Literal; 2]> {
        Some(self.aig.gates[node.checked_sub(self.aig.first_gate())?])
    }

    /// Negates `target`, and simulates the nodes that depend on it. This fills `affected` and
    /// `flipped`.
    fn flip(&mut self, target: Target) {
        let (words, first_gate) = (self.words, self.aig.first_gate());
        self.affected.clear();
        self.affected.resize(self.readers.len(), false);
        let Target::Node(node) = target else { return };
        self.affected[node] = true;
        for word in node * words..(node + 1) * words {
            self.flipped[word] = !self.values[word];
        }
        for gate in first_gate.max(node + 1)..self.readers.len() {
            let operands = self.aig.gates[gate - first_gate];
            let affected = operands.map(|literal| self.affected[literal / 2]);
            if affected != [false; 2] {
                self.affected[gate] = true;
                let (earlier, rest) = self.flipped.split_at_mut(gate * words);
                let sources = affected.map(|is| if is { &*earlier } else { &self.values });
                conjoin(&mut rest[..words], operands, sources);
                self.work += 8 + words / 2;
            }
        }
    }

    fn changes(&self, target: Target, root: usize) -> bool {
        target == Target::Root(root) || self.affected[self.roots[root] / 2]
    }

    /// The values of a root while the target is negated. They are those of its node, so each word
    /// must still be xored with the second result, which is all ones for a negated literal.
    fn flipped_root(&self, target: Target, root: usize) -> (&[u64], u64) {
        let literal = self.roots[root] ^ usize::from(target == Target::Root(root));
        let source = match self.affected[literal / 2] {
            true => &self.flipped,
            false => &self.values,
        };
        (
            &source[literal / 2 * self.words..][..self.words],
            sign(literal),
        )
    }

    fn column(&self, node: usize) -> &[u64] {
        &self.values[node * self.words..][..self.words]
    }

    /// Finds the patterns on which negating the target makes the circuit wrong. A replacement must
    /// agree with the target there, so they go to `list.open`, split by the value of the target.
    fn find_cares(&mut self, target: Target, judge: Option<&Judge>) {
        let (words, leaves) = (self.words, self.aig.first_gate() - 1);
        let mut verdicts = std::mem::take(&mut self.verdicts);
        let result = if let Some(Judge { branches, result }) = judge {
            verdicts.resize((2 + branches.len()) * words, 0);
            verdicts[words..2 * words].fill(u64::MAX);
            for (&[place, low, high], index) in branches.iter().zip(2..) {
                let (select, sign) = match place.checked_sub(leaves) {
                    Some(root) => self.flipped_root(target, root),
                    None => (self.column(1 + place), 0),
                };
                let (earlier, rest) = verdicts.split_at_mut(index * words);
                let halves = earlier[low * words..].iter().zip(&earlier[high * words..]);
                for ((result, select), (low, high)) in rest.iter_mut().zip(select).zip(halves) {
                    *result = low ^ ((low ^ high) & (select ^ sign));
                }
            }
            self.work += branches.len() * (8 + words);
            *result
        } else {
            verdicts.clear();
            verdicts.resize(words, 0);
            for root in (0..self.roots.len()).filter(|&root| self.changes(target, root)) {
                let (flipped, flip) = self.flipped_root(target, root);
                let (old, flip) = (
                    self.column(self.roots[root] / 2),
                    flip ^ sign(self.roots[root]),
                );
                for (verdict, (new, old)) in verdicts.iter_mut().zip(flipped.iter().zip(old)) {
                    *verdict |= new ^ old ^ flip;
                }
            }
            0
        };
        let literal = match target {
            Target::Node(node) => 2 * node,
            Target::Root(root) => self.roots[root],
        };
        let cares = verdicts[result * words..].iter();
        let pairs = cares.zip(&self.values[literal / 2 * words..][..words]);
        for (open, literal) in self.list.open.iter_mut().zip([literal ^ 1, literal]) {
            open.clear();
            open.extend(
                pairs
                    .clone()
                    .map(|(care, value)| care & (value ^ sign(literal))),
            );
        }
        self.verdicts = verdicts;
    }

    /// Pushes the literals that `node` reads on the stack: two for a gate, one for a latch and none
    /// for an input. Returns whether the node counts towards the size, as gates and latches do.
    fn push_operands(&mut self, node: usize) -> bool {
        match (self.gate(node), node.checked_sub(1 + self.aig.inputs.len())) {
            (Some(operands), _) => self.stack.extend(operands),
            (None, Some(latch)) => self.stack.push(self.aig.latches[latch]),
            (None, None) => return false,
        }
        true
    }

    /// Empties the stack, and gives each node on it one reader `more` in `remaining`, or else one
    /// less. A node that gains its first reader or loses its last one passes the change on to its
    /// operands. Returns how many gates and latches did so.
    fn count_readers(&mut self, more: bool) -> usize {
        let mut changed = 0;
        while let Some(node) = self.stack.pop().map(|literal| literal / 2) {
            let before = self.remaining[node];
            self.remaining[node] = if more { before + 1 } else { before - 1 };
            if before.min(self.remaining[node]) == 0 {
                changed += usize::from(self.push_operands(node));
            }
        }
        self.work += 10 * changed;
        changed
    }

    /// Works out `remaining` for the circuit without `target`, and returns how many gates and
    /// latches that would remove.
    fn take_out(&mut self, target: Target) -> usize {
        self.remaining.clone_from(&self.readers);
        match target {
            Target::Root(root) => {
                self.stack.push(self.roots[root]);
                self.count_readers(false)
            }
            Target::Node(node) => {
                // The target may read itself through a latch. This extra reader keeps it from being
                // counted a second time when that cycle is followed.
                self.remaining[node] += 1;
                self.push_operands(node);
                1 + self.count_readers(false)
            }
        }
    }

    /// Lists the nodes that a replacement of `target` may read, which are those that do not depend
    /// on it.
    ///
    /// The search would mostly rebuild the gates that are there now. To prevent that, a random
    /// number of the gates that only the target needs are left out, and often one of the signals
    /// below them too.
    fn find_divisors(&mut self, target: Target, rng: &mut Rng) {
        self.taken.clone_from(&self.affected);
        if self.moore && (0..self.aig.outputs.len()).any(|root| self.changes(target, root)) {
            let pairs = self.taken.iter_mut().zip(&self.reads_input);
            pairs.for_each(|(taken, reads_input)| *taken |= reads_input);
        }
        self.taken[0] = true;
        match target {
            Target::Root(root) => self.stack.push(self.roots[root]),
            Target::Node(node) => self.stack.extend(self.gate(node).into_iter().flatten()),
        }
        let (mut near, mut top) = (std::mem::take(&mut self.list.near), rng.usize(..MAX_GATES));
        near.clear();
        while !self.stack.is_empty() {
            let node = self.stack.swap_remove(rng.usize(..self.stack.len())) / 2;
            match self.gate(node) {
                _ if self.taken[node] => {}
                Some(operands) if top > 0 && self.remaining[node] == 0 => {
                    (self.taken[node], top) = (true, top - 1);
                    self.stack.extend(operands);
                }
                _ => near.push(node),
            }
        }
        if !near.is_empty() && (matches!(target, Target::Root(_)) || rng.bool()) {
            let banned = near[rng.usize(..near.len())];
            self.taken[banned] = true;
            near.extend(self.gate(banned).into_iter().flatten().map(|l| l / 2));
        }
        near.retain(|&node| !std::mem::replace(&mut self.taken[node], true));

        // The nodes just below the target come first, since they are the most likely to help. The
        // others follow from a random starting point, because only the first few are used by later
        // rules.
        let nodes = self.readers.len();
        let start = rng.usize(..nodes);
        let others = (start..nodes).chain(0..start).filter(|&n| !self.taken[n]);
        let merit = |node: usize| match self.remaining[node] == 0 && node > self.aig.inputs.len() {
            true => (node, DOOMED_MERIT),
            false => (node, 1.0),
        };
        self.list.divisors.clear();
        self.list
            .divisors
            .extend(near.iter().copied().chain(others).map(merit));
        self.list.near = near;
    }

    /// Rebuilds the circuit with the decision list in place of `target`. A gate must come after its
    /// operands, so the gates that depend on the target are copied after those of the list.
    fn replace(&mut self, target: Target, rng: &mut Rng) {
        let mut builder = Builder::like(&self.aig);
        let mut copies: Vec<_> = (0..self.readers.len()).map(|node| 2 * node).collect();
        let copy_gates = |builder: &mut Builder, copies: &mut [Literal], affected: bool| {
            for (&[a, b], node) in self.aig.gates.iter().zip(self.aig.first_gate()..) {
                if self.affected[node] == affected && target != Target::Node(node) {
                    copies[node] = builder.and(copy(copies, a), copy(copies, b));
                }
            }
        };
        copy_gates(&mut builder, &mut copies, false);
        let literal = self.list.build(&mut builder, |l| copy(&copies, l), rng);
        if let Target::Node(node) = target {
            copies[node] = literal;
        }
        copy_gates(&mut builder, &mut copies, true);
        let mut roots: Vec<_> = self.roots.iter().map(|&root| copy(&copies, root)).collect();
        if let Target::Root(root) = target {
            roots[root] = literal;
        }
        self.load(builder.finish(roots));
    }
}

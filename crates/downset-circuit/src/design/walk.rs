//! A random walk among the circuits that are right on some patterns.
//!
//! A move picks a gate, a latch or a root, and flips it to learn on which patterns its value
//! matters. It then looks for other gates that give the same there. That is resubstitution with all
//! don't-cares, as in Lee et al., *A simulation-guided paradigm for logic synthesis and
//! verification* (TCAD 2022). Moves that gain nothing are made too: they lead to those that do.

use fastrand::Rng;

use super::contract::Judge;
use super::patterns::Patterns;
use super::resubstitute::{Resubstitution, sign};
use crate::builder::copy;
use crate::{Aig, Builder, Literal};

/// The most gates that one move makes.
const MAX_GATES: usize = 8;

/// How many divisors are kept after the first rule of a list.
const FEW_DIVISORS: usize = 96;

/// The merit of a divisor that would otherwise go away.
const DOOMED_MERIT: f32 = 0.6;

const NANOSECONDS_PER_STEP: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// A gate or a latch, for all that read it.
    Node(usize),
    /// An output or a next value, by its place in [`Aig::roots`].
    Root(usize),
}

#[derive(Default)]
pub(super) struct Walk {
    pub aig: Aig,
    /// Whether no output depends on some latch. The walk must then end.
    pub has_dead_latch: bool,
    moore: bool,
    words: usize,
    roots: Vec<Literal>,
    /// For each node, its `words` of values, how many read it, and whether it reads an input.
    values: Vec<u64>,
    readers: Vec<u32>,
    reads_input: Vec<bool>,
    /// For each node in this move: whether it depends on the target, and then its values with the
    /// target flipped; how many would read it without the target; and whether it is no divisor.
    affected: Vec<bool>,
    flipped: Vec<u64>,
    remaining: Vec<u32>,
    taken: Vec<bool>,
    verdicts: Vec<u64>,
    stack: Vec<Literal>,
    list: Resubstitution,
    /// In nanoseconds, roughly.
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

    /// Tries one move that adds at most `slack` to the size, and tells whether it was made.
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

    /// Simulates what depends on `target` with that negated.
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

    /// The values of a root once the target is flipped, and a word to xor them with.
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

    /// Gives the list the patterns on which the flip was wrong, by the target's value.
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

    /// Pushes what `node` reads: two operands, a next value, or nothing. Tells whether it has a cost.
    fn push_operands(&mut self, node: usize) -> bool {
        match (self.gate(node), node.checked_sub(1 + self.aig.inputs.len())) {
            (Some(operands), _) => self.stack.extend(operands),
            (None, Some(latch)) => self.stack.push(self.aig.latches[latch]),
            (None, None) => return false,
        }
        true
    }

    /// Counts the literals on the stack as read once more, or once less. Returns how many gates and
    /// latches come to be needed by that, or cease to be.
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

    /// How many gates and latches would go with `target`.
    fn take_out(&mut self, target: Target) -> usize {
        self.remaining.clone_from(&self.readers);
        match target {
            Target::Root(root) => {
                self.stack.push(self.roots[root]);
                self.count_readers(false)
            }
            Target::Node(node) => {
                // A way back through a latch must not free it twice.
                self.remaining[node] += 1;
                self.push_operands(node);
                1 + self.count_readers(false)
            }
        }
    }

    /// All nodes that make no cycle, but for a random top of the target's own gates, and often but
    /// for one more signal below them. Otherwise the list would mostly be what is there now.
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

        // Near ones come first, and then the others from a random place on.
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

    /// Puts the list in the place of `target`. What depends on that is copied last, to come after it.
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

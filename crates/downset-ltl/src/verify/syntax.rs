//! Questions about the shape of a formula.

use downset_hash::Set;
use downset_logic::{Formula, Formulas, Node};

/// A formula, and the value that it is to have.
pub(super) type Signed = (Formula, bool);

/// A disjunction of any `G F a` and at most one `F G b`: a Streett pair.
#[derive(Default)]
pub(super) struct Pair {
    /// Each `a`.
    pub recurring: Vec<Signed>,
    /// The `b`.
    pub lasting: Option<Signed>,
}

#[derive(Clone, Copy, Default)]
struct Shape {
    operators: usize,
    /// Whether it has an `X` on a Boolean formula.
    peeks: bool,
    /// Whether it has any other temporal operator.
    looks_far: bool,
}

/// A store of formulas that knows their shapes.
pub(super) struct Syntax {
    pub formulas: Formulas,
    shapes: Vec<Option<Shape>>,
}

impl Syntax {
    pub fn new(formulas: Formulas) -> Self {
        Self {
            formulas,
            shapes: Vec::new(),
        }
    }

    pub fn is_boolean(&mut self, formula: Formula) -> bool {
        self.operators(formula) == 0
    }

    /// How many temporal operators `formula` has, with a repeated one counted each time.
    pub fn operators(&mut self, formula: Formula) -> usize {
        self.shape(formula).operators
    }

    /// Whether `formula` has an `X` on a Boolean formula.
    pub fn peeks(&mut self, formula: Formula) -> bool {
        self.shape(formula).peeks
    }

    /// Whether the first two letters decide `formula`.
    pub fn is_step(&mut self, formula: Formula) -> bool {
        !self.shape(formula).looks_far
    }

    fn shape(&mut self, formula: Formula) -> Shape {
        self.shapes.resize(self.formulas.len(), None);
        if let Some(known) = self.shapes[formula.index()] {
            return known;
        }
        let (node, mut shape) = (self.formulas.node(formula).clone(), Shape::default());
        for &operand in node.operands() {
            let inner = self.shape(operand);
            shape.operators = shape.operators.saturating_add(inner.operators);
            shape.peeks |= inner.peeks;
            shape.looks_far |= inner.looks_far;
        }
        if is_temporal(&node) {
            let peeks = matches!(node, Node::Next(_)) && shape.operators == 0;
            shape.peeks |= peeks;
            shape.looks_far |= !peeks;
            shape.operators = shape.operators.saturating_add(1);
        }
        self.shapes[formula.index()] = Some(shape);
        shape
    }

    /// The same demand, on a formula that is no negation.
    pub fn positive(&self, (formula, truth): Signed) -> Signed {
        match *self.formulas.node(formula) {
            Node::Not(inner) => (inner, !truth),
            _ => (formula, truth),
        }
    }

    /// `a`, if `signed` says `G a`.
    pub fn invariant(&self, signed: Signed) -> Option<Signed> {
        let (formula, truth) = self.positive(signed);
        match (self.formulas.node(formula), truth) {
            (&Node::Always(a), true) | (&Node::Eventually(a), false) => Some((a, truth)),
            _ => None,
        }
    }

    /// `a`, if `signed` says `F a`.
    fn goal(&self, (formula, truth): Signed) -> Option<Signed> {
        let (a, truth) = self.invariant((formula, !truth))?;
        Some((a, !truth))
    }

    /// `signed` as a Streett pair, if it is written as one.
    pub fn pair(&self, signed: Signed) -> Option<Pair> {
        let (mut pair, mut stack) = (Pair::default(), vec![signed]);
        let mut seen = Set::default();
        while let Some(signed) = stack.pop() {
            let signed @ (formula, truth) = self.positive(signed);
            if !seen.insert(signed) {
                continue;
            }
            if let (Node::Or(all), true) | (Node::And(all), false) =
                (self.formulas.node(formula), truth)
            {
                stack.extend(all.iter().map(|&operand| (operand, truth)));
            } else if let Some(invariant) = self.invariant(signed) {
                pair.recurring.push(self.goal(invariant)?);
            } else if pair.lasting.is_none() {
                pair.lasting = Some(self.invariant(self.goal(signed)?)?);
            } else {
                return None;
            }
        }
        Some(pair)
    }
}

pub(super) fn is_temporal(node: &Node) -> bool {
    !matches!(
        node,
        Node::Constant(_)
            | Node::Signal(_)
            | Node::Not(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Iff(_)
    )
}

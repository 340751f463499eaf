//! Handles that keep their nodes alive, and their operators.

use std::cell::Ref;

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, Not};
use std::rc::Rc;

use downset_hash::{Map, Set};

use crate::manager::{Manager, Substitution};
use crate::table::{Edge, FALSE, TRUE, Table};

/// A Boolean function, by default false. Cloning, negating and comparing take constant time.
#[derive(Debug, Default)]
pub struct Bdd {
    /// `None` for the constants, which belong to every manager.
    pub(crate) manager: Option<Manager>,
    pub(crate) edge: Edge,
}

impl Bdd {
    /// The function that is nowhere true.
    pub const FALSE: Self = Self::constant(false);
    /// The function that is true everywhere.
    pub const TRUE: Self = Self::constant(true);

    /// [`Self::TRUE`] or [`Self::FALSE`].
    #[inline]
    pub const fn constant(value: bool) -> Self {
        Self {
            manager: None,
            edge: value as Edge,
        }
    }

    /// Whether it depends on no variable.
    #[inline]
    pub fn is_constant(&self) -> bool {
        self.edge <= TRUE
    }

    /// Whether it is [`Self::FALSE`].
    #[inline]
    pub fn is_false(&self) -> bool {
        self.edge == FALSE
    }

    /// Whether it is [`Self::TRUE`].
    #[inline]
    pub fn is_true(&self) -> bool {
        self.edge == TRUE
    }

    /// Runs `operation` on the edges of both, or gives the constant `otherwise`.
    #[inline]
    fn apply(
        &self,
        other: &Self,
        otherwise: Edge,
        mut operation: impl FnMut(&mut Table, Edge, Edge) -> Edge,
    ) -> Self {
        if let (Some(a), Some(b)) = (&self.manager, &other.manager) {
            assert!(Rc::ptr_eq(&a.0, &b.0), "diagrams of two managers");
        }
        match self.manager.as_ref().or(other.manager.as_ref()) {
            Some(manager) => manager.apply(|table| operation(table, self.edge, other.edge)),
            None => Self::constant(otherwise == TRUE),
        }
    }

    /// The conjunction of `operands`, taken in a balanced tree to keep the steps small.
    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut layer = Vec::new();
        for operand in operands.into_iter().filter(|f| !f.is_true()) {
            if operand.is_false() {
                return operand;
            }
            layer.push(operand);
        }
        if layer.len() > 1 {
            Self::conjoin(&mut layer);
        }
        layer.pop().unwrap_or(Self::TRUE)
    }

    /// Leaves only the conjunction in `layer`.
    fn conjoin(layer: &mut Vec<Self>) {
        while layer.len() > 1 {
            let half = layer.len().div_ceil(2);
            for i in 0..half {
                layer[i] = &layer[2 * i] & layer.get(2 * i + 1).unwrap_or(&Self::TRUE);
            }
            layer.truncate(half);
        }
    }

    /// The disjunction of `operands`.
    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        !Self::all(operands.into_iter().map(Not::not))
    }

    /// True where both agree.
    pub fn iff(&self, other: &Self) -> Self {
        !self.apply(other, self.edge ^ other.edge, Table::xor)
    }

    /// `high` where this is true, and `low` elsewhere.
    pub fn choose(&self, low: &Self, high: &Self) -> Self {
        match &self.manager {
            Some(manager) => manager.apply(|table| table.choose(self.edge, low.edge, high.edge)),
            None => if self.is_true() { high } else { low }.clone(),
        }
    }

    /// The top variable and the function for each of its values, or `None` for a constant.
    pub fn branch(&self) -> Option<(usize, [Self; 2])> {
        let (manager, (variable, edges)) =
            (self.manager.as_ref()?, self.cursor().branch(self.edge)?);
        Some((variable, edges.map(|edge| manager.handle(edge))))
    }

    /// The same function in another manager.
    pub fn copy_to(&self, manager: &Manager) -> Self {
        self.fold([Self::FALSE, Self::TRUE], |variable, low, high| {
            manager.variable(variable).choose(&low, &high)
        })
    }

    /// Whether both are true somewhere.
    pub fn intersects(&self, other: &Self) -> bool {
        let search = |table: &mut Table, f, g| table.intersects(f, g).into();
        self.apply(other, self.edge & other.edge, search).is_true()
    }

    /// Whether `other` is true wherever this is.
    pub fn implies(&self, other: &Self) -> bool {
        !self.intersects(&!other)
    }

    /// `(self & other).exists(cube)`, without building the conjunction.
    pub fn and_exists(&self, other: &Self, cube: &Self) -> Self {
        let product = |table: &mut Table, f, g| table.and_exists(f, g, cube.edge);
        self.apply(other, self.edge & other.edge, product)
    }

    /// Quantifies the variables of `cube`.
    pub fn exists(&self, cube: &Self) -> Self {
        self.and_exists(&Self::TRUE, cube)
    }

    /// Quantifies the variables of `cube` universally.
    pub fn for_all(&self, cube: &Self) -> Self {
        !(!self).exists(cube)
    }

    /// Sets the variables of `cube` as they are there.
    pub fn restrict(&self, cube: &Self) -> Self {
        self.apply(cube, self.edge, Table::restrict)
    }

    /// Replaces variables by functions, all at once.
    pub fn compose(&self, substitution: &Substitution) -> Self {
        let image = |name: u32| Some(substitution.images.get(name as usize - 1)?.as_ref()?.edge);
        self.apply(self, self.edge, |table, f, _| {
            table.compose(f, substitution.id, &image)
        })
    }

    /// A function that agrees with this one on `care`, and is most often smaller.
    pub fn simplify(&self, care: &Self) -> Self {
        self.apply(care, self.edge, Table::simplify)
    }

    /// A place at the root, for walking down. No operation may run while it is held.
    #[inline]
    pub fn cursor(&self) -> Cursor<'_> {
        Cursor {
            table: self.manager.as_ref().map(|m| m.0.table.borrow()),
            root: self.edge,
        }
    }

    /// The value under `valuation`, which is indexed by variable.
    pub fn eval(&self, valuation: &[bool]) -> bool {
        let cursor = self.cursor();
        let mut edge = cursor.root();
        while let Some((variable, children)) = cursor.branch(edge) {
            edge = children[usize::from(valuation[variable])];
        }
        edge == TRUE
    }

    /// Changes `valuation` until it satisfies this, as far down as can be. False if nothing does.
    pub fn satisfy(&self, valuation: &mut [bool]) -> bool {
        let cursor = self.cursor();
        let mut edge = cursor.root();
        while let Some((variable, children)) = cursor.branch(edge) {
            valuation[variable] ^= children[usize::from(valuation[variable])] == FALSE;
            edge = children[usize::from(valuation[variable])];
        }
        edge == TRUE
    }

    /// Rebuilds the function from the `leaves` for false and true, and `branch(variable, low, high)`.
    pub fn fold<T: Clone>(&self, leaves: [T; 2], mut branch: impl FnMut(usize, T, T) -> T) -> T {
        let mut values: Map<Edge, T> = [FALSE, TRUE].into_iter().zip(leaves).collect();
        let mut stack = vec![self.edge];
        while let Some(&edge) = stack.last() {
            if values.contains_key(&edge) {
                stack.pop();
                continue;
            }
            let (variable, children) = self.cursor().branch(edge).expect("leaves have values");
            match children.map(|child| values.get(&child).cloned()) {
                [Some(low), Some(high)] => drop(values.insert(edge, branch(variable, low, high))),
                _ => stack.extend(children),
            }
        }
        values[&self.edge].clone()
    }

    /// The variables that it depends on, by number.
    pub fn support(&self) -> Vec<usize> {
        let mut variables = Set::default();
        self.visit(|variable| _ = variables.insert(variable));
        let mut variables = Vec::from_iter(variables);
        variables.sort_unstable();
        variables
    }

    /// The number of nodes that it takes.
    pub fn nodes(&self) -> usize {
        let mut nodes = 0;
        self.visit(|_| nodes += 1);
        nodes
    }

    /// Calls `visitor` with the variable of each node.
    fn visit(&self, mut visitor: impl FnMut(usize)) {
        let (cursor, mut seen, mut stack) = (self.cursor(), Set::default(), vec![self.edge]);
        while let Some(edge) = stack.pop() {
            if edge > TRUE && seen.insert(edge / 2) {
                let (variable, children) = cursor.branch(edge).expect("it is no constant");
                visitor(variable);
                stack.extend(children);
            }
        }
    }

    /// The number of branches that it would have without complement edges.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.fold([(); 2], |_, (), ()| size += 1);
        size
    }
}

/// Read access to the nodes of one diagram. They go by number: 0 is false, and 1 is true.
#[derive(Debug)]
pub struct Cursor<'a> {
    table: Option<Ref<'a, Table>>,
    root: Edge,
}

impl Cursor<'_> {
    /// The node of the whole function.
    #[inline]
    pub fn root(&self) -> u32 {
        self.root
    }

    /// The variable of `node` and the nodes for its two values, or `None` at a constant.
    #[inline]
    pub fn branch(&self, node: u32) -> Option<(usize, [u32; 2])> {
        let table = self.table.as_ref().filter(|_| node > TRUE)?;
        let variable = table.top(node);
        let children = table.cofactors(node, variable);
        Some((variable as usize - 1, children.into()))
    }
}

impl Clone for Bdd {
    #[inline]
    fn clone(&self) -> Self {
        match &self.manager {
            Some(manager) => manager.handle(self.edge),
            None => Self::constant(self.is_true()),
        }
    }
}

impl Drop for Bdd {
    #[inline]
    fn drop(&mut self) {
        if let Some(manager) = &self.manager {
            manager.0.handles.borrow_mut()[self.edge as usize / 2] -= 1;
        }
    }
}

impl PartialEq for Bdd {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.edge == other.edge
    }
}

impl Eq for Bdd {}

impl Hash for Bdd {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.edge.hash(state);
    }
}

impl Not for Bdd {
    type Output = Self;

    #[inline]
    fn not(mut self) -> Self {
        self.edge ^= 1;
        self
    }
}

impl Not for &Bdd {
    type Output = Bdd;

    #[inline]
    fn not(self) -> Bdd {
        !self.clone()
    }
}

impl BitAnd for &Bdd {
    type Output = Bdd;

    fn bitand(self, other: Self) -> Bdd {
        self.apply(other, self.edge & other.edge, Table::and)
    }
}

impl BitOr for &Bdd {
    type Output = Bdd;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "`^ 1` negates an edge")]
    fn bitor(self, other: Self) -> Bdd {
        let or = |table: &mut Table, f, g| table.and(f ^ 1, g ^ 1) ^ 1;
        self.apply(other, self.edge | other.edge, or)
    }
}

//! A TLSF file, compiled to code for a stack machine.
//!
//! Flat code lets the reader and the evaluator work without recursion, however deep the input.

use downset_common::ParseError;
use downset_logic::Semantics;

/// A global name, as an index into [`Program::globals`].
pub(crate) type Symbol = usize;

/// An index into [`Program::code`].
pub(crate) type Address = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Modality {
    Next,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    Temporal(Modality),
    Width,
    Size,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
    Implies,
    Iff,
    WeakUntil,
    Until,
    Release,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Connective(Connective),
    Multiply,
    Divide,
    Modulo,
    Add,
    Subtract,
    Difference,
    Intersection,
    Union,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Member,
    Index,
}

/// An instruction. Operands are popped from the stack, and the result is pushed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Number(i64),
    Boolean(bool),
    /// An argument or a bound variable, counted from the first of the running function.
    Local(usize),
    /// A global name, with this many arguments.
    Global(Symbol, usize),
    Signal(Symbol),
    /// A bus of the popped width.
    Bus(Symbol),
    /// A bus from one popped index to the other.
    BusRange(Symbol),
    /// A value of an enumeration, as an index into [`Program::variants`].
    Variant(usize),
    /// Whether a bus holds one of the variants from the first index up to the second.
    OneOf(usize, usize),
    /// A variable of a pattern, or its wildcard.
    Hole(Option<usize>),
    Unary(Unary),
    Binary(Binary),
    /// One turn of a big operator.
    Fold(Binary),
    /// `G[first:last] f` and its like. `X[n] f` has one bound only.
    Bounded(Modality),
    /// A set of this many elements.
    Set(usize),
    /// `{first, second .. last}`, or `{first .. last}`.
    Range {
        stepped: bool,
    },
    /// Jumps past a connective whose left operand decides it.
    ShortCircuit(Connective, Address),
    /// The neutral element that a big operator starts from.
    Neutral(Binary),
    /// Refuses a big intersection of no sets.
    CheckIntersection,
    /// Opens a loop between two bounds, each left out if strict.
    LoopBetween {
        strict: [bool; 2],
    },
    /// Opens a loop over a set.
    LoopOver,
    /// Gives the innermost loop's variable its next value, or closes the loop and jumps.
    Step(Address),
    Jump(Address),
    /// Jumps if a guard is false.
    Unless(Address),
    /// Binds this many variables of a pattern, or jumps if the formula does not match.
    Match(usize, Address),
    /// No guard of this function held.
    NoCase(Symbol),
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub start: Address,
    pub arity: usize,
}

/// A name, and its definition once that has been read. Signals and parameters have one too.
#[derive(Debug)]
pub(crate) struct Global<'a> {
    pub name: &'a str,
    pub definition: Option<Definition>,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub symbol: Symbol,
    pub offset: usize,
    pub is_input: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

/// One formula of a section.
#[derive(Debug)]
pub(crate) struct Entry {
    pub section: Section,
    pub start: Address,
    pub offset: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Program<'a> {
    pub text: &'a str,
    pub semantics: Semantics,
    pub strict: bool,
    /// Whether a function matches patterns, which see formulas as they are written.
    pub has_patterns: bool,
    pub warnings: Vec<ParseError>,
    /// Each instruction, with the offset of the text that it stands for.
    pub code: Vec<(Op, usize)>,
    pub globals: Vec<Global<'a>>,
    pub parameters: Vec<Symbol>,
    /// The bit patterns of each value of an enumeration.
    pub variants: Vec<Vec<&'a str>>,
    pub declarations: Vec<Declaration>,
    pub entries: Vec<Entry>,
}

impl<'a> Program<'a> {
    pub fn name(&self, symbol: Symbol) -> &'a str {
        self.globals[symbol].name
    }

    pub fn error(&self, offset: usize, message: impl Into<String>) -> ParseError {
        ParseError::at(self.text, offset, message)
    }

    /// The address of the next instruction.
    pub fn here(&self) -> Address {
        self.code.len()
    }

    pub fn emit(&mut self, op: Op, offset: usize) -> Address {
        self.code.push((op, offset));
        self.code.len() - 1
    }

    /// Makes the jump at `jump` lead to the next instruction.
    pub fn backpatch(&mut self, jump: Address) {
        let here = self.here();
        match &mut self.code[jump].0 {
            Op::ShortCircuit(_, to) | Op::Step(to) | Op::Unless(to) | Op::Match(_, to) => {
                *to = here
            }
            other => unreachable!("{other:?} does not jump forward"),
        }
    }
}

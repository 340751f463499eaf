//! Random specifications and words.

use downset_logic::{Lasso, Semantics, Specification};
use fastrand::Rng;

pub const SIGNALS: [&str; 4] = ["a", "b", "x", "y"];

pub type Letter = [bool; 4];

/// Assumptions and guarantees as people write them. Most need several states.
const PATTERNS: [&str; 22] = [
    "GF P",
    "GF(P & X Q)",
    "GF(P & X Q)",
    "F(P & X Q)",
    "G(P -> F Q)",
    "G(P -> F(Q & X R))",
    "G(P -> F(Q & X X R))",
    "G(P -> X Q)",
    "G(P -> X(Q U R))",
    "G(P -> (Q W R))",
    "G(P & X Q -> X X R)",
    "G(P <-> X Q)",
    "G(P | Q)",
    "(GF P -> GF Q)",
    "(GF P -> GF Q)",
    "(GF P <-> GF Q)",
    "(FG P -> G Q)",
    "FG(P | Q)",
    "F(P & F Q)",
    "(P U Q)",
    "G[0:2] P & F Q",
    "P",
];

/// `text` over the inputs `a` and `b` and the outputs `x` and `y`, with either turn order.
pub fn specify(rng: &mut Rng, text: &str) -> Specification {
    let semantics = if rng.u8(..3) == 0 {
        Semantics::Moore
    } else {
        Semantics::Mealy
    };
    super::read(text, ".inputs a b\n.outputs x y").with_semantics(semantics)
}

/// A formula of any shape, or one of assumptions and guarantees.
pub fn specification(rng: &mut Rng, depth: usize) -> Specification {
    if rng.bool() {
        return assume_guarantee(rng);
    }
    let text = formula(rng, depth, &mut Vec::new());
    specify(rng, &text)
}

pub fn assume_guarantee(rng: &mut Rng) -> Specification {
    let mut shared = Vec::new();
    // Each side speaks mostly of its own signals, or few formulas would be hard for both.
    let mut side = |own: usize| {
        let count = rng.usize(1..=3);
        let conjunct = |_| {
            if rng.u8(..10) == 0 {
                return formula(rng, 2, &mut shared);
            }
            let pattern = rng.choice(PATTERNS).unwrap();
            let [p, q, r] = [2, 8, 8].map(|odds| {
                let side = if rng.u8(..odds) == 0 { 2 - own } else { own };
                format!(
                    "{}{}",
                    ["", "!"][rng.usize(..2)],
                    SIGNALS[side + rng.usize(..2)]
                )
            });
            shared.push(format!("({})", fill(pattern, [&p, &q, &r])));
            shared[shared.len() - 1].clone()
        };
        (0..count).map(conjunct).collect::<Vec<_>>().join(" & ")
    };
    let text = format!("({}) -> ({})", side(0), side(2));
    specify(rng, &text)
}

/// `pattern` with `operands` for its `P`, `Q` and `R`.
pub fn fill(pattern: &str, operands: [&str; 3]) -> String {
    let piece = |c: char| match "PQR".find(c) {
        Some(i) => format!("({})", operands[i]),
        None => c.to_string(),
    };
    pattern.chars().map(piece).collect()
}

/// A formula that may repeat some of `shared`, to which it adds its own subformulas.
pub fn formula(rng: &mut Rng, depth: usize, shared: &mut Vec<String>) -> String {
    if depth == 0 || rng.u8(..8) == 0 {
        let short: Vec<_> = shared.iter().filter(|text| text.len() < 32).collect();
        if let (0, Some(text)) = (rng.u8(..4), rng.choice(short)) {
            return text.clone();
        }
        let sign = if rng.u8(..3) == 0 { "!" } else { "" };
        return format!("{sign}{}", SIGNALS[rng.usize(..SIGNALS.len())]);
    }
    let left = formula(rng, depth - 1, shared);
    let text = match rng.usize(..17) {
        unary @ ..7 => format!("{} {left}", ["!", "X", "X", "F", "G", "GF", "FG"][unary]),
        binary => {
            let operator = ["&", "&", "|", "|", "->", "<->", "U", "W", "V", "M"][binary - 7];
            format!("({left} {operator} {})", formula(rng, depth - 1, shared))
        }
    };
    shared.push(text.clone());
    text
}

/// An ultimately periodic word.
#[derive(Debug)]
pub struct Word {
    pub letters: Vec<Letter>,
    pub prefix: usize,
}

impl Word {
    /// Short cycles, so that signals often end up constant.
    pub fn new(rng: &mut Rng) -> Self {
        let (prefix, cycle) = (rng.usize(..4), rng.usize(1..5));
        let letters = (0..prefix + cycle).map(|_| SIGNALS.map(|_| rng.bool()));
        Self {
            letters: letters.collect(),
            prefix,
        }
    }

    pub fn next(&self, step: usize) -> usize {
        if step + 1 == self.letters.len() {
            self.prefix
        } else {
            step + 1
        }
    }

    pub fn satisfies(&self, spec: &Specification) -> bool {
        let value = |name: &str, step: usize| {
            self.letters[step][SIGNALS.iter().position(|&signal| signal == name).unwrap()]
        };
        let lasso = Lasso::new(self.prefix, self.letters.len() - self.prefix);
        lasso.satisfies(spec.formulas(), spec.formula(), value)
    }
}

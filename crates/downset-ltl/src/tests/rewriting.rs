//! Each rewriting rule against evaluation on lassos.

use downset_fuzz::rounds;
use fastrand::Rng;

use super::Converted;
use super::random::{Word, fill, formula, specify};
use crate::rewrite::{Id, Term, normalise};

/// The left side of each rule. Negating them gives the dual rules.
const RULES: [&str; 27] = [
    "P & (P | Q)",
    "P & (Q & P) & (R | Q)",
    "X P & X Q",
    "X(P & Q) & X(Q & R) & P",
    "G P & G Q",
    "G(P & Q) & P & R",
    "FG P & FG Q",
    "X(GF P & FG Q)",
    "X(GF P & (FG Q | R)) & X(FG Q & (GF P | !R)) & GF P",
    "X(X(GF P & (FG Q | R)) & X(FG Q & (GF P | !R)) & GF P)",
    "(P U Q) | G P",
    "(P U Q) | (P U R) | G P | Q",
    "G G P",
    "(P | (Q U R)) W R",
    "P W (Q & F R)",
    "GF(P & (Q W R))",
    "G F G P",
    "GF(P | X Q)",
    "G((P W Q) & R)",
    "F((P U Q) | R)",
    "P U (P | Q)",
    "(P | Q) U (!P | R)",
    "P U F Q",
    "(P W false) & (true W Q) | (P U P) & (false U R)",
    "(P <-> Q) <-> (Q M R)",
    "G(P -> Q) & (R U (P & !Q) | X(!P | Q))",
    "G P & (F Q | G(Q | R) & X(P V R))",
];

/// The truth of `id` at each step of `word`.
fn evaluate(converted: &Converted, id: Id, word: &Word) -> Vec<bool> {
    let steps = 0..word.letters.len();
    let of = |id| evaluate(converted, id, word);
    match converted.terms[id] {
        Term::Now(ref condition) => {
            let holds = |&letter| condition.eval(&converted.valuation(letter));
            word.letters.iter().map(holds).collect()
        }
        Term::Junction(and, ref operands) => {
            let same_kind = |&id: &Id| converted.terms.operands(and, id).len() > 1;
            assert!(!operands.iter().any(same_kind), "junctions are flat");
            let rows: Vec<_> = operands.iter().map(|&id| of(id)).collect();
            steps
                .map(|t| rows.iter().all(|row| row[t] == and) == and)
                .collect()
        }
        Term::Next(inner) => {
            let row = of(inner);
            steps.map(|t| row[word.next(t)]).collect()
        }
        Term::Until { hold, goal, strong } => {
            let (hold, goal) = (of(hold), of(goal));
            let decide = |t| {
                let future = std::iter::successors(Some(t), |&t| Some(word.next(t)));
                let end = future.take(hold.len()).find(|&t| goal[t] || !hold[t]);
                end.map_or(!strong, |t| goal[t])
            };
            steps.map(decide).collect()
        }
    }
}

#[test]
fn rules_keep_the_language_with_nested_and_repeated_operands() {
    let mut rng = Rng::with_seed(4);
    for rule in RULES.iter().cycle().take(rounds(5000)) {
        let mut shared = Vec::new();
        let mut pool = [0, 1, 2].map(|_| {
            let depth = rng.usize(..3);
            formula(&mut rng, depth, &mut shared)
        });
        let draw = |rng: &mut Rng, rule, pool: &[String; 3]| {
            let repeat = rng.u8(..3) == 0;
            let operands = [0, 1, 2].map(|i| &*pool[if repeat { rng.usize(..3) } else { i }]);
            format!("{}({})", ["", "!"][rng.usize(..2)], fill(rule, operands))
        };
        if rng.bool() {
            let inner = rng.choice(RULES).unwrap();
            pool[rng.usize(..3)] = draw(&mut rng, inner, &pool);
        }
        let text = draw(&mut rng, rule, &pool);
        let spec = specify(&mut rng, &text);
        let mut converted = Converted::new(&spec);
        let terms = [
            converted.part.term,
            converted.terms.not(converted.part.term),
        ];
        let normal = normalise(&mut converted.terms, terms[0]);
        for _ in 0..8 {
            let word = Word::new(&mut rng);
            let expected = word.satisfies(&spec);
            let found = terms.map(|id| evaluate(&converted, id, &word)[0]);
            assert_eq!(found, [expected, !expected], "{text} on {word:?}");
            if let Some((and, operands)) = normal {
                let [a, b] = operands.map(|id| evaluate(&converted, id, &word)[0]);
                assert_eq!(
                    if and { a && b } else { a || b },
                    expected,
                    "normalising {text} on {word:?}"
                );
            }
        }
    }
}

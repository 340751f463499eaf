//! Automata against direct evaluation.

use downset_fuzz::rounds;
use fastrand::Rng;

use super::random::{Word, specification};
use super::{Converted, describe};

#[test]
fn automata_accept_the_words_that_satisfy_their_formula() {
    let (mut rng, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..rounds(600) {
        let spec = specification(&mut rng, 4);
        let mut converted = Converted::new(&spec);
        let [positive, negative] = converted.automata();
        let buchi = positive.degeneralise();
        for _ in 0..20 {
            let word = Word::new(&mut rng);
            let steps = word.letters.iter().enumerate();
            let graph: Vec<_> = steps
                .map(|(t, &letter)| vec![(letter, word.next(t))])
                .collect();
            let accepts = |automaton| converted.accepts(automaton, &graph);
            let expected = word.satisfies(&spec);
            assert_eq!(
                [accepts(&positive), accepts(&buchi), !accepts(&negative)],
                [expected; 3],
                "{} on {word:?}",
                describe(&spec)
            );
            accepted += usize::from(expected);
        }
    }
    assert!((5 * rounds(600)..18 * rounds(600)).contains(&accepted));
}

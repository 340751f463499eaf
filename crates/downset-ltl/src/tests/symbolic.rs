//! The symbolic game alone,  against the verifier and the dual game.

use downset_fuzz::rounds;
use fastrand::Rng;

use super::random::specification;
use super::verdicts::{FAULTS, dual};
use super::{Converted, describe, read};
use crate::circuit::interface;
use crate::game::Player;
use crate::support::Budget;
use crate::symbolic::Symbolic;
use crate::{Circuit, Control, Specification};

/// The winner, whose strategy is verified. The game pauses often, also within BDD operations.
fn proven_winner(spec: &Specification, mut slice: u64) -> Option<Player> {
    let Converted {
        alphabet,
        mut terms,
        part,
        ..
    } = Converted::new(spec);
    let (mut game, control) = (Symbolic::new(part.term, &alphabet), Control::new());
    let winner = loop {
        let budget = Budget::new(&control, game.manager(), slice);
        if let Ok(winner) = game.play(spec, &alphabet, &mut terms, &budget) {
            break winner?;
        }
        if slice.is_multiple_of(8) {
            game.manager().sift();
        }
        slice += 1 + slice / 4;
    };
    let budget = Budget::new(&control, game.manager(), u64::MAX);
    let strategy = game.strategy(winner, interface(spec, &alphabet, &part, winner), &budget);
    let circuit = Circuit(strategy.unwrap().circuit(&control).unwrap());
    let right = match winner {
        Player::Controller => circuit.verify(spec, &control),
        Player::Environment => circuit.refutes(spec, &control),
    };
    assert!(right.unwrap(), "{winner:?} , {}", describe(spec));
    Some(winner)
}

#[test]
fn every_win_has_a_proof_and_the_dual_game_has_the_other_winner() {
    let mut rng = Rng::with_seed(7);
    let faults = FAULTS.map(|(formula, signals, _)| read(formula, signals));
    let random: Vec<_> = (0..rounds(200))
        .map(|_| specification(&mut rng, 4))
        .collect();
    let mut decided = 0;
    for spec in faults.into_iter().chain(random) {
        let winner = proven_winner(&spec, rng.u64(1..200));
        if let (Some(winner), Some(other)) = (winner, proven_winner(&dual(&spec), rng.u64(1..200)))
        {
            assert_ne!(winner, other, "{}", describe(&spec));
            decided += 1;
        }
    }
    println!("{decided} decided");
    assert!(decided > rounds(200) * 9 / 10, "{decided}");
}

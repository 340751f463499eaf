//! The crate's tests, on the list backend. The command's tests run the solver on all the others.

mod fuzz;
mod hoa;
mod hoa_random;
mod oracle;
mod paper;
mod pgsolver;
mod solver;
mod verifier;

use downset::List;
use downset_parity::{Control, Game, GameBuilder, Mode, Player, Solution, solve, verify};
use fastrand::Rng;

const MODES: [Mode; 3] = [Mode::Layered, Mode::Capped, Mode::Plain];

fn game(text: &str) -> Game {
    Game::from_pgsolver(text).unwrap().0
}

/// Solves and verifies.
fn solved(game: &Game, mode: Mode) -> Solution {
    let solution = solve::<List>(game, mode, &Control::new()).unwrap();
    if let Err(flaw) = verify(game, &solution) {
        panic!("{mode:?}: {flaw}\n{}", game.to_pgsolver());
    }
    solution
}

fn winners(solution: &Solution) -> Vec<Player> {
    (0..solution.vertex_count() as u32)
        .map(|v| solution.winner(v))
        .collect()
}

/// A game with edges anywhere, loops and repeated edges included.
fn random_game(rng: &mut Rng, vertices: u32, priorities: u64, degree: usize) -> Game {
    let mut builder = GameBuilder::new();
    for _ in 0..vertices {
        let (priority, owner) = (rng.u64(..priorities), Player::of_priority(rng.u64(..2)));
        builder.push(
            priority,
            owner,
            (0..rng.usize(1..=degree)).map(|_| rng.u32(..vertices)),
        );
    }
    builder.build().unwrap()
}

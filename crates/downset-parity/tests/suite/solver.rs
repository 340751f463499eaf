//! The solver against Zielonka's algorithm and the verifier.

use std::time::{Duration, Instant};

use downset::List;
use downset_parity::{Control, Game, GameBuilder, GameError, Mode, Player, Stopped, solve};
use fastrand::Rng;

use crate::{MODES, game, oracle, random_game, solved, winners};

#[test]
fn all_modes_agree_with_zielonka_on_small_games() {
    let mut rng = Rng::with_seed(1);
    for round in 0..4000 {
        let game = random_game(&mut rng, 1 + round % 12, 1 + u64::from(round % 11), 3);
        let expected = oracle::winners(&game);
        for mode in MODES {
            assert_eq!(
                winners(&solved(&game, mode)),
                expected,
                "{mode:?}\n{}",
                game.to_pgsolver()
            );
        }
    }
}

#[test]
fn the_fast_modes_agree_with_zielonka_on_larger_games() {
    let mut rng = Rng::with_seed(2);
    for round in 0..300 {
        let game = without_loops(
            &mut rng,
            20 + round % 50,
            [3, 6, 12, 40][round as usize % 4],
        );
        let expected = oracle::winners(&game);
        for mode in [Mode::Layered, Mode::Capped] {
            assert_eq!(
                winners(&solved(&game, mode)),
                expected,
                "{mode:?}\n{}",
                game.to_pgsolver()
            );
        }
    }
}

/// Games on which fixpoints run out of budget, cores are solved and many tangles are learned.
#[test]
fn solutions_of_large_games_pass_the_verifier() {
    let mut rng = Rng::with_seed(3);
    for priorities in [2, 3, 5, 8, 10, 14, 30, 5000] {
        for vertices in [200, 1000, 5000] {
            solved(
                &without_loops(&mut rng, vertices, priorities),
                Mode::Layered,
            );
            solved(
                &random_game(&mut rng, vertices, priorities, 2),
                Mode::Layered,
            );
        }
    }
}

/// Long stretches of low priorities between a few high ones: cores that are solved only in part.
#[test]
fn solutions_of_stretched_games_pass_the_verifier() {
    let mut rng = Rng::with_seed(10);
    for _ in 0..60 {
        let (mut builder, length) = (GameBuilder::new(), 2000);
        for v in 0..length {
            let priority = u64::from(v / 150) + rng.u64(..2);
            let owner = Player::of_priority(rng.u64(..2));
            let far = rng.u32(..length);
            let near = [(v + 1) % length, (v + length - 1) % length, far];
            builder.push(priority, owner, near[..rng.usize(2..4)].iter().copied());
        }
        solved(&builder.build().unwrap(), Mode::Layered);
    }
}

/// A game in which every vertex offers a choice, so that little is attracted for free.
fn without_loops(rng: &mut Rng, vertices: u32, priorities: u64) -> Game {
    let mut builder = GameBuilder::new();
    for v in 0..vertices {
        let (priority, owner) = (rng.u64(..priorities), Player::of_priority(rng.u64(..2)));
        builder.push(
            priority,
            owner,
            [(); 2].map(|()| (v + rng.u32(1..vertices)) % vertices),
        );
    }
    builder.build().unwrap()
}

#[test]
fn huge_priorities_cost_nothing() {
    let game = game("0 18446744073709551615 0 1; 1 18446744073709551614 0 0,2; 2 3 1 1;");
    for mode in MODES {
        assert_eq!(winners(&solved(&game, mode)), [Player::Even; 3]);
    }
}

#[test]
fn the_empty_game_has_the_empty_solution() {
    let game = GameBuilder::new().build().unwrap();
    for mode in MODES {
        assert_eq!(solved(&game, mode).vertex_count(), 0);
    }
}

#[test]
fn a_long_ring_needs_no_deep_stack() {
    let (mut builder, length) = (GameBuilder::new(), 200_000);
    for v in 0..length {
        builder.push(v.into(), Player::of_priority(v.into()), [(v + 1) % length]);
    }
    let solution = solved(&builder.build().unwrap(), Mode::Layered);
    assert_eq!(solution.region(Player::Even).count(), 0);
}

#[test]
fn a_control_stops_the_solver() {
    let game = without_loops(&mut Rng::with_seed(5), 3000, 3000);
    let stopped = Control::new();
    stopped.stop();
    assert_eq!(solve::<List>(&game, Mode::Layered, &stopped), Err(Stopped));
    // These two would take years.
    for mode in [Mode::Capped, Mode::Plain] {
        let control = Control::new().with_deadline(Instant::now() + Duration::from_millis(20));
        assert_eq!(solve::<List>(&game, mode, &control), Err(Stopped));
    }
}

#[test]
fn the_builder_refuses_what_is_no_game() {
    let build = |successors: &[u32]| {
        let mut builder = GameBuilder::new();
        builder.push(0, Player::Even, successors.iter().copied());
        builder.build()
    };
    assert_eq!(build(&[]), Err(GameError::NoSuccessor { vertex: 0 }));
    assert_eq!(
        build(&[0, 1]),
        Err(GameError::UnknownSuccessor {
            vertex: 0,
            successor: 1
        })
    );
}

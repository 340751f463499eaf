//! In a race the fastest game hides the errors of the others. So each is played alone here, by
//! both players, and to its end.

use downset_fuzz::rounds;
use downset_list::List;
use fastrand::Rng;

use super::random::specification;
use super::verdicts::{FAULTS, dual, proven_verdict};
use super::{Converted, describe, read};
use crate::automata::Translator;
use crate::circuit::interface;
use crate::game::{Abstraction, Player, Turns, clauses};
use crate::portfolio::{CONFIGURATIONS, Game};
use crate::support::Budget;
use crate::{Circuit, Control, Solution, Specification};

/// Every game of the portfolio for `player`. Terms with over `small` states are taken apart.
fn games(converted: &mut Converted, player: Player, small: f32) -> Vec<Game<List>> {
    let terms = &mut converted.terms;
    let bad = converted.part.bad_words(player, terms);
    let forward =
        CONFIGURATIONS.map(|c| Game::forward(c, clauses(terms, bad, c.abstraction, small)));
    forward.into_iter().chain([Game::backward(bad)]).collect()
}

/// The strategy of `player`, if it wins under `bound`. The game pauses after every `slice` steps.
///
/// `Err` if it takes more than `limit` steps.
fn play(
    converted: &mut Converted,
    game: &mut Game<List>,
    player: Player,
    bound: u32,
    [mut slice, limit]: [u64; 2],
) -> Result<Option<Solution>, ()> {
    let Converted {
        spec,
        alphabet,
        terms,
        part,
    } = converted;
    let (control, turns) = (Control::new(), Turns::new(player, spec, alphabet));
    let (mut translator, start) = (Translator::default(), alphabet.manager.work());
    while alphabet.manager.work() - start < limit {
        let budget = Budget::new(&control, &alphabet.manager, slice);
        if let Ok(won) = game.play(bound, &turns, (terms, &mut translator), &budget) {
            return Ok(won.unwrap().then(|| {
                let interface = interface(spec, alphabet, part, player);
                let strategy = game.strategy(interface, &alphabet.manager);
                let circuit = Circuit(strategy.circuit(&control).unwrap());
                match player {
                    Player::Controller => Solution::Realizable(circuit),
                    Player::Environment => Solution::Unrealizable(circuit),
                }
            }));
        }
        slice += slice / 2;
    }
    Err(())
}

/// Plays all games on `spec`, which `winner` wins. Returns how many ended, and how many did not.
fn play_all(spec: &Specification, winner: Player, rng: &mut Rng) -> [usize; 2] {
    /// A few games in a thousand are far larger than the rest.
    const LIMIT: u64 = 300_000;
    let (mut converted, mut counts) = (Converted::new(spec), [0; 2]);
    for player in [winner, winner.opponent()] {
        let small = if rng.bool() { 1.0 } else { 16.0 };
        for (index, mut game) in games(&mut converted, player, small).into_iter().enumerate() {
            let context = || format!("game {index} of {player:?} at {small}, {}", describe(spec));
            let complete = match &game {
                Game::Forward(game) => game.configuration.abstraction == Abstraction::Exact,
                Game::Backward(..) => true,
            };
            let must_win = complete && player == winner;
            let bounds = if must_win {
                &[0, 1, 2, 4, 8, 16, 32][..]
            } else {
                &[rng.u32(..2), rng.u32(2..5)]
            };
            let mut outcome = Ok(None);
            for &bound in bounds {
                if outcome == Ok(None) {
                    outcome = play(
                        &mut converted,
                        &mut game,
                        player,
                        bound,
                        [rng.u64(20..5000), LIMIT],
                    );
                }
            }
            counts[usize::from(outcome.is_err())] += 1;
            match outcome {
                Ok(Some(solution)) => {
                    assert_eq!(player, winner, "{}", context());
                    assert!(
                        solution.verify(spec, &Control::new()).unwrap(),
                        "{}",
                        context()
                    );
                }
                Ok(None) => assert!(!must_win, "{} is never won", context()),
                Err(()) => {}
            }
        }
    }
    counts
}

#[test]
fn each_game_alone_agrees_with_the_proof_and_with_the_dual_game() {
    let mut rng = Rng::with_seed(3);
    let faults = FAULTS.map(|(formula, signals, _)| read(formula, signals));
    let random: Vec<_> = (0..rounds(100))
        .map(|_| specification(&mut rng, 3))
        .collect();
    let (mut ended, mut cut) = (0, 0);
    for spec in faults.into_iter().chain(random) {
        let winner = if proven_verdict(&spec) {
            Player::Controller
        } else {
            Player::Environment
        };
        for (spec, winner) in [(&spec, winner), (&dual(&spec), winner.opponent())] {
            let counts = play_all(spec, winner, &mut rng);
            (ended, cut) = (ended + counts[0], cut + counts[1]);
        }
    }
    println!("{ended} games ended, and {cut} were cut off");
    assert!(
        ended > 10 * cut,
        "{cut} games were cut off, and {ended} ended"
    );
}

#[test]
fn a_forward_game_pauses_within_a_long_step() {
    // Four clients cannot each be served within two steps. Single steps of the search cost
    // hundreds of units of work, which is far more than the slices here.
    let serve = |n: usize| format!("G(r{n} -> F[0:2] g{n})");
    let apart = |n: usize| (0..n).map(move |m| format!("G !(g{m} & g{n})"));
    let conjuncts = (0..4).map(serve).chain((0..4).flat_map(apart));
    let spec = read(&Vec::from_iter(conjuncts).join(" & "), ".inputs /^r/");
    let (mut converted, player) = (Converted::new(&spec), Player::Controller);
    let mut game = games(&mut converted, player, 1.0).swap_remove(0);
    let (control, manager) = (Control::new(), converted.alphabet.manager.clone());
    let (turns, mut translator) = (
        Turns::new(player, &spec, &converted.alphabet),
        Translator::default(),
    );
    let mut play = |game: &mut Game<List>, slice: u64| {
        let budget = Budget::new(&control, &manager, slice);
        let outcome = game.play(1, &turns, (&mut converted.terms, &mut translator), &budget);
        (outcome.ok(), budget.spent())
    };
    while matches!(&game, Game::Forward(game) if game.search.is_none()) {
        play(&mut game, 50);
    }
    // A step is broken off after eight slices, and a little more to wind down.
    let longest = (0..200).map(|_| play(&mut game, 10).1).max().unwrap();
    assert!((80..160).contains(&longest), "{longest}");
    assert_eq!(play(&mut game, u64::MAX).0, Some(Some(false)));
}

#[test]
fn counters_pass_255_without_wrapping() {
    let wins = |formula, backward, bound| {
        let spec = read(formula, ".outputs o");
        let (mut converted, player) = (Converted::new(&spec), Player::Controller);
        let mut games = games(&mut converted, player, 16.0);
        let mut game = games.swap_remove(if backward { CONFIGURATIONS.len() } else { 0 });
        play(&mut converted, &mut game, player, bound, [u64::MAX; 2])
            .unwrap()
            .is_some()
    };
    for backward in [false, true] {
        for bound in [254, 255, 256, 1000] {
            assert!(!wins("G F i", backward, bound), "K = {bound}");
        }
        for bound in [254, 255, 256] {
            // A run waits 256 steps for `o`, and all but the first are counted.
            assert_eq!(
                wins("G[0:255] !o & F o", backward, bound),
                bound >= 255,
                "K = {bound}"
            );
        }
    }
}

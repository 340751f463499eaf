//! How the portfolio shares its work, by counted steps.

use downset_list::List;

use super::Job;
use super::contest::{Contest, Team};
use super::worker::work;
use crate::game::Player;
use crate::{Circuit, Control, Options, Partition, Specification};

const EVERYONE: Team = Team {
    players: &[Player::Controller, Player::Environment],
    symbolic: true,
};

fn job(formula: &str) -> Job {
    let signals = Partition::parse(".inputs /^i/").unwrap();
    let spec = Specification::parse(formula, &signals).unwrap();
    Job::new(&spec, &Options::default(), &[Player::Controller])
}

#[test]
fn a_part_costs_the_same_however_many_others_there_are() {
    let costs = |parts: usize| {
        let conjuncts = Vec::from_iter((0..parts).map(|n| format!("G(i{n} <-> X o{n})")));
        let job = job(&conjuncts.join(" & "));
        let (_, wins) = work::<List>(&job, EVERYONE, &Control::new()).unwrap();
        let wins = wins.unwrap();
        assert_eq!(wins.len(), parts);
        let last = &wins[parts - 1];
        let signals = last.circuit.inputs.len() + last.circuit.outputs.len();
        (signals, wins.iter().map(|win| win.spent).max())
    };
    assert_eq!(costs(400), costs(1));
}

#[test]
fn other_games_go_on_while_a_circuit_takes_long() {
    let (job, control) = (job("G(i -> F o) & G(o -> X !o)"), Control::new());
    let budget = (u64::MAX, &control);
    let mut contest = Contest::<List>::new(&job, (&job.split(), 0), EVERYONE, budget).unwrap();
    // The bounded games play first, and here get too few steps to make their circuits.
    for attempt in contest.attempts.iter_mut().filter(|a| !a.is_symbolic()) {
        attempt.build_steps = 1;
    }
    assert!(contest.run().unwrap().is_none());
    let (winner, win) = std::iter::repeat_with(|| contest.run().unwrap())
        .flatten()
        .next()
        .unwrap();
    let win = win.unwrap();
    assert!(winner == Player::Controller && win.is_symbolic);
    assert!(Circuit(win.circuit).verify(&job.spec, &control).unwrap());
}

//! Tests of the readers, the solver and the verifier, through the public interface.

mod condition;
mod dialects;
mod fuzz;
mod pnml;
mod random;
mod semantics;
mod sparse;
mod spec;

use downset_list::List;
use downset_petri::{Algorithm, Answer, Control, Net, solve, verify};

const ALGORITHMS: [Algorithm; 3] = [
    Algorithm::Bidirectional,
    Algorithm::Backward,
    Algorithm::Plain,
];

#[track_caller]
fn read(text: &str) -> Net {
    Net::from_spec(text).unwrap().0
}

#[track_caller]
fn verified(net: &Net, algorithm: Algorithm) -> Answer {
    let answer = solve::<List>(net, algorithm, &Control::new()).unwrap();
    assert_eq!(
        verify(net, &answer, &Control::new()),
        Ok(()),
        "{algorithm:?}"
    );
    answer
}

/// The verdict on which all algorithms agree.
#[track_caller]
fn is_safe(net: &Net) -> bool {
    let verdicts = ALGORITHMS.map(|algorithm| verified(net, algorithm).is_safe());
    assert_eq!(verdicts, [verdicts[0]; 3]);
    verdicts[0]
}

//! Stopping a solver, and hearing from it.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use downset_common::{Control, Stopped};

#[test]
fn stopping_goes_down_and_not_up() {
    let parent = Control::new();
    let (left, right) = (parent.child(), parent.child());
    let grandchild = right.child();
    left.clone().stop();
    assert_eq!(
        [&parent, &left, &grandchild].map(|c| c.check().is_ok()),
        [true, false, true]
    );
    parent.stop();
    assert_eq!(grandchild.check(), Err(Stopped));
}

#[test]
fn the_earlier_deadline_counts() {
    let now = Instant::now();
    let later = now + Duration::from_secs(3600);
    assert_eq!(Control::new().with_deadline(later).check(), Ok(()));
    let child = Control::new()
        .with_deadline(now)
        .child()
        .with_deadline(later);
    assert_eq!(child.check(), Err(Stopped));
}

#[test]
fn reports_are_built_only_for_a_listener() {
    Control::new().report(|| unreachable!("nobody listens"));
    let (sender, lines) = mpsc::channel();
    let control = Control::new().with_progress(move |l| sender.send(l.to_owned()).unwrap());
    control.child().report(|| "K = 1".to_owned());
    assert_eq!(lines.try_recv().unwrap(), "K = 1");
}

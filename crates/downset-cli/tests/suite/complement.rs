//! `downset complement`.

use crate::support::{BACKENDS, downset};

#[test]
fn it_prints_the_minimal_vectors_outside_on_every_backend() {
    for backend in BACKENDS {
        let call = downset(&["complement", "-", "--backend", backend]);
        let printed = call.stdin("x,y\n3,1\n1,1\n1,3\n").run().success();
        assert_eq!(printed, "4 0\n2 2\n0 4\n");
    }
}

#[test]
fn the_successor_of_a_coordinate_may_need_a_wider_type() {
    for x in [0, 254, 255, 65_535, u32::MAX.into(), u64::MAX - 1] {
        let call = downset(&["complement", "-"]).stdin(format!("{x} 3"));
        assert_eq!(call.run().success(), format!("{} 0\n0 4\n", x + 1));
    }
}

#[test]
fn it_refuses_a_file_without_a_dimension_or_a_successor() {
    let refusal = |text: &str| downset(&["complement", "-"]).stdin(text).run().refusal();
    assert!(refusal("").contains("no dimension"));
    assert!(refusal("x,y\n# none\n").contains("no dimension"));
    let message = refusal(&format!("1 2 3\n4 5 {}\n", u64::MAX));
    assert!(message.contains("coordinate 3 of vector 2"), "{message}");
}

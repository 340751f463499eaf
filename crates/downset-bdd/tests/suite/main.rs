//! The diagrams against truth tables.

use downset_bdd::{Bdd, Manager};
use fastrand::Rng;

const VARIABLES: usize = 6;

fn valuation(row: usize) -> Vec<bool> {
    (0..VARIABLES).map(|v| row >> v & 1 == 1).collect()
}

fn table(mut value: impl FnMut(usize) -> bool) -> u64 {
    (0..64).map(|row| u64::from(value(row)) << row).sum()
}

fn build(manager: &Manager, truth: u64) -> Bdd {
    let rows = (0..64).filter(|row| truth >> row & 1 == 1);
    Bdd::any(rows.map(|row| manager.cube(valuation(row).into_iter().enumerate())))
}

fn draw(rng: &mut Rng) -> u64 {
    match rng.u8(..8) {
        0 => 0,
        1 => u64::MAX,
        2 => rng.u64(..) & rng.u64(..) & rng.u64(..),
        3 => {
            let (bits, mask) = (rng.u64(..), rng.usize(..64));
            table(|row| bits >> (row & mask) & 1 == 1)
        }
        _ => rng.u64(..),
    }
}

#[test]
fn operations_agree_with_truth_tables() {
    let (mut rng, manager) = (Rng::with_seed(1), Manager::sifting());
    for _ in 0..1000 {
        let (a, b) = (draw(&mut rng), draw(&mut rng));
        let (f, g) = (build(&manager, a), build(&manager, b));
        let (mask, values) = (rng.usize(..64), rng.usize(..64));
        let chosen = (0..VARIABLES).filter(|v| mask >> v & 1 == 1);
        let cube = manager.cube(chosen.map(|v| (v, values >> v & 1 == 1)));
        let exists =
            |t: u64| table(|row| (0..64).any(|r| (r ^ row) & !mask == 0 && t >> r & 1 == 1));
        let restricted = table(|row| a >> (row & !mask | values & mask) & 1 == 1);
        if rng.bool() {
            manager.sift();
        }
        let (x, y) = (rng.usize(..3), rng.usize(3..6));
        let substitution = manager.substitution([(x, g.clone()), (y, !&f)]);
        let image = |row: usize| {
            row & !(1 << x | 1 << y) | ((b >> row & 1) << x | (!a >> row & 1) << y) as usize
        };
        for (found, expected) in [
            (&f & &g, a & b),
            (&f | &g, a | b),
            (f.iff(&g), !(a ^ b)),
            (f.and_exists(&g, &cube), exists(a & b)),
            (f.for_all(&cube), !exists(!a)),
            (f.restrict(&cube), restricted),
            (
                f.compose(&substitution),
                table(|row| a >> image(row) & 1 == 1),
            ),
            (&f.simplify(&g) & &g, a & b),
        ] {
            assert_eq!(table(|row| found.eval(&valuation(row))), expected);
            assert_eq!(found, build(&manager, expected));
        }
        assert_eq!((f.intersects(&g), f.implies(&g)), (a & b != 0, a & !b == 0));
        let mut point = valuation(values);
        assert_eq!((f.satisfy(&mut point), f.eval(&point)), (a != 0, a != 0));
        let matters = |&v: &usize| table(|row| a >> (row ^ 1 << v) & 1 == 1) != a;
        let support: Vec<_> = (0..VARIABLES).filter(matters).collect();
        assert_eq!(f.support(), support);
    }
}

#[test]
fn garbage_is_reclaimed_and_handles_survive() {
    let (mut rng, manager) = (Rng::with_seed(2), Manager::default());
    let kept: Vec<_> = (0..100)
        .map(|_| rng.u64(..))
        .map(|t| (t, build(&manager, t)))
        .collect();
    // Four million nodes, of which none lives long.
    for _ in 0..100_000 {
        let cube = manager.cube((0..60).map(|v| (v, rng.bool())));
        assert!(!cube.is_constant() && manager.nodes() < 300_000);
    }
    for (truth, function) in kept {
        assert_eq!(function, build(&manager, truth));
    }
}

#[test]
fn a_cube_with_both_values_of_a_variable_is_false() {
    let manager = Manager::default();
    assert!(manager.cube([(1, true), (0, true), (1, false)]).is_false());
    assert_eq!(manager.cube([(1, true), (1, true)]), manager.variable(1));
}

/// Whether two numbers are equal, with all bits of the first above those of the second.
fn equality(manager: &Manager, bits: usize) -> Bdd {
    Bdd::all((0..bits).map(|i| manager.variable(i).iff(&manager.variable(bits + i))))
}

#[test]
fn sifting_mends_an_exponential_order_by_itself() {
    let manager = Manager::sifting();
    let equal = equality(&manager, 40);
    manager.sift();
    assert!(equal.size() < 1000, "{}", equal.size());
    let mut rng = Rng::with_seed(3);
    let mut valuation = [(); 40].map(|()| rng.bool()).repeat(2);
    assert!(equal.eval(&valuation));
    valuation[57] ^= true;
    assert!(!equal.eval(&valuation));
}

#[test]
fn a_long_cube_counts_all_the_way_down() {
    let manager = Manager::default();
    let cube = manager.cube((0..200).step_by(2).map(|v| (v, v % 4 == 0)));
    for v in 0..200 {
        let variable = manager.variable(v);
        let expected = match v % 2 {
            0 => [Bdd::TRUE, Bdd::constant(v % 4 == 0)],
            _ => [variable.clone(), variable.clone()],
        };
        assert_eq!([variable.exists(&cube), variable.restrict(&cube)], expected);
    }
}

#[test]
fn sifting_keeps_pairs_together() {
    let manager = Manager::sifting_pairs();
    let firsts = Vec::from_iter((0..60).map(|_| manager.insert_pair_below(&[])));
    let (left, right) = firsts.split_at(30);
    let both = |v: usize| &manager.variable(v) & &manager.variable(v + 1);
    let equal = Bdd::all(left.iter().zip(right).map(|(&a, &b)| both(a).iff(&both(b))));
    manager.sift();
    assert!(equal.nodes() < 2000, "{}", equal.nodes());
    assert_eq!(equal.support(), Vec::from_iter(0..120));
    let late = manager.insert_pair_below(&[left[3]]);
    assert_eq!(manager.level(late), manager.level(left[3]) + 2);
    assert!((firsts.iter()).all(|&v| manager.level(v + 1) == manager.level(v) + 1));
    let mut rng = Rng::with_seed(4);
    let mut valuation = [(); 60].map(|()| rng.bool()).repeat(2);
    assert!(equal.eval(&valuation));
    (valuation[6], valuation[7], valuation[66]) = (true, true, false);
    assert!(!equal.eval(&valuation));
}

#[test]
fn an_operation_that_gave_up_leaves_nothing_wrong_behind() {
    let manager = Manager::default();
    let mut limits = (1..).map(|round| 50 * round);
    let equal = limits.find_map(|steps| manager.within(steps, || equality(&manager, 10)));
    assert!(limits.next().unwrap() > 200);
    assert_eq!(
        equal.unwrap().size(),
        equality(&Manager::default(), 10).size()
    );
}

#[test]
fn a_new_variable_goes_where_it_is_asked_to() {
    let manager = Manager::default();
    let first: Vec<_> = (0..20).map(|v| manager.variable(v)).collect();
    let copy = |(v, first): (usize, &Bdd)| first.iff(&manager.variable(manager.insert_below(&[v])));
    assert_eq!(Bdd::all(first.iter().enumerate().map(copy)).size(), 60);
}

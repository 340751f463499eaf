//! `ParetoMap` against a list that compares the values themselves, and against the batch functions.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use downset_pareto::Direction::{self, Maximise, Minimise};
use downset_pareto::{Error, Id, ParetoMap, Points, Reason, Repeats, Value};
use fastrand::Rng;

/// Both sides of each size at which a point is converted in another way.
const DIMS: [usize; 9] = [0, 1, 2, 3, 4, 5, 16, 17, 300];

fn at_least_as_good<T: PartialOrd>(a: &[T], b: &[T], directions: &[Direction]) -> bool {
    (0..a.len()).all(|column| match directions[column] {
        Minimise => a[column] <= b[column],
        Maximise => a[column] >= b[column],
    })
}

/// Points that differ in a few columns only, so that they are comparable in any dimension.
fn draw<T: Copy>(rng: &mut Rng, values: &[T], dim: usize) -> Vec<T> {
    let varies = |column| column < 4 || column + 2 >= dim;
    let pick = |column| match varies(column) {
        true => values[rng.usize(..values.len())],
        false => values[column % values.len()],
    };
    (0..dim).map(pick).collect()
}

fn all_directions(rng: &mut Rng, dim: usize) -> [Vec<Direction>; 3] {
    let mixed = (0..dim).map(|_| if rng.bool() { Minimise } else { Maximise });
    [vec![Minimise; dim], vec![Maximise; dim], mixed.collect()]
}

fn sorted(ids: impl Iterator<Item = Id>) -> Vec<Id> {
    let mut ids: Vec<_> = ids.collect();
    ids.sort();
    ids
}

fn follow_a_list<T: Value + PartialOrd + Debug>(
    rng: &mut Rng,
    values: &[T],
    directions: &[Direction],
) {
    let mut map = ParetoMap::new(directions);
    assert!(map.directions().eq(directions.iter().copied()));
    let mut list: Vec<(Id, Vec<T>, usize)> = Vec::new();
    for step in 0..250 {
        let point = draw(rng, values, directions.len());
        let ids =
            |test: &dyn Fn(&[T]) -> bool| sorted(list.iter().filter(|e| test(&e.1)).map(|e| e.0));
        let better = ids(&|other| at_least_as_good(other, &point, directions));
        let worse = ids(&|other| at_least_as_good(&point, other, directions));
        let equal = ids(&|other| other == point).pop();

        assert_eq!(map.id_of(&point), Ok(equal));
        let dominator = map.dominator(&point).unwrap();
        assert!(dominator.map_or(better.is_empty(), |id| better.contains(&id)));
        let query = map.query(&point).unwrap();
        for (found, expected) in [
            (Vec::from_iter(query.dominators()), &better),
            (Vec::from_iter(query.dominated()), &worse),
        ] {
            assert_eq!(&sorted(found.iter().map(|e| e.0)), expected);
            assert!(
                found
                    .iter()
                    .all(|e| list.contains(&(e.0, e.1.to_vec(), *e.2)))
            );
        }
        drop(query);

        let mut gone = Vec::new();
        let note = |id, _| gone.push(id);
        let expected = match rng.usize(..40) {
            0 => map
                .remove_dominators(&point, note)
                .map(|()| better)
                .unwrap(),
            1 => map.remove_dominated(&point, note).map(|()| worse).unwrap(),
            _ => match map.insert_with(&point, step, note) {
                Ok(id) => {
                    assert_eq!(better, []);
                    list.push((id, point, step));
                    worse
                }
                Err(rejected) => {
                    assert_eq!(rejected.value, step);
                    match rejected.reason {
                        Reason::Equal(id) => assert_eq!(Some(id), equal),
                        Reason::Beaten(id) => assert!(equal.is_none() && better.contains(&id)),
                        reason => panic!("{reason:?}"),
                    }
                    Vec::new()
                }
            },
        };
        assert_eq!(sorted(gone.into_iter()), expected);
        list.retain(|entry| !expected.contains(&entry.0));
        assert!(map.ids().eq(list.iter().map(|entry| entry.0)));
    }
    let json = serde_json::to_string(&map).unwrap();
    assert_eq!(
        serde_json::from_str::<ParetoMap<T, usize>>(&json).unwrap(),
        map
    );
    assert_eq!(Vec::from_iter(map), list);
}

fn check_type<T: Value + PartialOrd + Debug>(values: &[T]) {
    let rng = &mut Rng::with_seed(1);
    for dim in DIMS {
        for directions in all_directions(rng, dim) {
            follow_a_list(rng, values, &directions);
        }
    }
}

#[test]
fn every_operation_agrees_with_a_list() {
    check_type(&[f64::NEG_INFINITY, -1.5, -0.0, 0.0, 5e-324, f64::INFINITY]);
    check_type(&[f32::MIN, -0.0, 0.0, 0.1, f32::INFINITY]);
    check_type(&[i8::MIN, -1, 0, i8::MAX]);
    check_type(&[i64::MIN, -1, i64::MAX - 1, i64::MAX]);
    check_type(&[0, 1, 1 << 31, u32::MAX]);
}

/// Points near a plane, in which the last column is maximised. Thousands of them are on the front.
fn large_front(dim: usize) -> (Vec<Direction>, Vec<f64>, ParetoMap<f64, usize>) {
    let mut directions = vec![Minimise; dim];
    directions[dim - 1] = Maximise;
    let (mut rng, mut table, mut map) =
        (Rng::with_seed(2), Vec::new(), ParetoMap::new(&directions));
    for row in 0..2000 {
        let mut point: Vec<_> = (1..dim).map(|_| f64::from(rng.i8(-20..20))).collect();
        point.push(point.iter().sum::<f64>() + f64::from(rng.u8(..3)));
        map.insert(&point, row).ok();
        table.extend(point);
    }
    (directions, table, map)
}

#[test]
fn the_entries_are_the_front_of_the_batch() {
    for dim in [2, 3, 4, 7] {
        let (directions, table, map) = large_front(dim);
        let mask = Points::by_rows(&table, &directions)
            .nondominated(Repeats::First)
            .unwrap();
        assert!(
            map.values()
                .copied()
                .eq((0..mask.len()).filter(|&row| mask[row]))
        );
        assert!(
            map.iter()
                .all(|(_, point, row)| point == table[row * dim..][..dim])
        );
    }
}

#[test]
fn queries_allocate_nothing_in_any_dimension() {
    for dim in [3, 10, 40, 100] {
        let (_, table, map) = large_front(dim);
        let mut worst = vec![f64::INFINITY; dim];
        worst[dim - 1] = f64::NEG_INFINITY;
        let ask = || {
            let mut seen = 0;
            for (id, ..) in map.query(&worst).unwrap().dominators() {
                let point = &table[map[id] * dim..][..dim];
                assert_eq!(
                    (map.dominator(point), map.id_of(point)),
                    (Ok(Some(id)), Ok(Some(id)))
                );
                assert_eq!(map.query(point).unwrap().dominated().count(), 1);
                seen += 1;
            }
            assert_eq!(seen, map.len());
        };
        ask();
        assert_eq!(allocation_counter::measure(ask).count_total, 0, "{dim}");
    }
}

#[test]
fn nan_is_an_error_that_changes_nothing() {
    for dim in DIMS.into_iter().skip(1) {
        let mut map = ParetoMap::new(&vec![Minimise; dim]);
        map.insert(&vec![1.0; dim], "kept").unwrap();
        let before = map.clone();
        for (column, nan) in [(0, f64::NAN), (dim - 1, -f64::NAN)] {
            let mut point = vec![0.0; dim];
            point[column..].fill(nan);
            let rejected = map.insert(&point, "failed").unwrap_err();
            assert_eq!(
                (rejected.reason, rejected.value),
                (Reason::NotANumber { column }, "failed")
            );
            let errors = [
                map.dominator(&point).err(),
                map.id_of(&point).err(),
                map.query(&point).err(),
                map.remove_dominators(&point, |_, _| {}).err(),
                map.remove_dominated(&point, |_, _| {}).err(),
            ];
            assert_eq!(errors, [Some(Error::NotANumber { row: 0, column }); 5]);
        }
        assert_eq!(map, before);
    }
}

#[test]
fn a_wrong_dimension_is_named() {
    let mut map = ParetoMap::new(&[Minimise, Maximise]);
    let error = map.try_insert(&[1.0; 3], 0_usize).unwrap_err();
    assert_eq!((error.expected(), error.found()), (2, 3));
    let panic = catch_unwind(AssertUnwindSafe(|| map.insert(&[f64::NAN; 3], 0))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&error.to_string()));
    assert!(map.is_empty());
}

#[test]
fn entries_are_changed_and_removed_by_id_or_by_point() {
    let mut map = ParetoMap::new(&[Minimise, Maximise]);
    let [a, b, c] = [-1_i8, 0, 1].map(|x| map.insert(&[x, x], 0_usize).unwrap());
    map[a] += 1;
    *map.get_mut(b).unwrap() += 2;
    map.values_mut().for_each(|value| *value *= 10);
    map.iter_mut()
        .for_each(|(_, point, value)| *value += usize::from(point == [1, 1]));
    assert_eq!(
        format!("{map:?}"),
        "{Id(0): ([-1, -1], 10), Id(1): ([0, 0], 20), Id(2): ([1, 1], 1)}"
    );
    assert_eq!(map.points().next_back(), map.point(c));
    assert_eq!(
        (map.remove(a), map.remove(a), map.get(a)),
        (Some(10), None, None)
    );
    map.retain(|_, point, _| point.get(1) == Some(1) && point.get(2).is_none());
    assert!(map.clone().into_values().eq([1]));
    map.clear();
    assert!(map.insert(&[0, 0], 0).unwrap() > c);
}

/// `[-inf, 0.5]` with the value 7, after one eviction. Every later release must read this.
const STORED: &str = concat!(
    r#"{"version":1,"type":"f32","directions":["minimise","maximise"],"keys":"#,
    r#"{"version":1,"dim":2,"keeps":"minimal","next":2,"entries":[[1,[8388608,1090519039],7]]}}"#
);

#[test]
fn the_stored_form_keeps_ids_and_infinities() {
    let mut map = ParetoMap::new(&[Minimise, Maximise]);
    map.insert(&[0.0, 0.0], 6_usize).unwrap();
    map.insert(&[f32::NEG_INFINITY, 0.5], 7).unwrap();
    assert_eq!(serde_json::to_string(&map).unwrap(), STORED);
    assert_eq!(
        serde_json::from_str::<ParetoMap<f32, usize>>(STORED).unwrap(),
        map
    );
}

#[test]
fn a_stored_form_that_does_not_fit_is_refused() {
    for (old, new, cause) in [
        (r#"1,"type":"f32""#, r#"2,"type":0"#, "format version 2"),
        ("f32", "u32", "stored as u32, not f32"),
        (r#""minimise","#, "", "do not fit the directions"),
        ("minimal", "maximal", "do not fit the directions"),
        ("8388608", "8388607", "8388607 is the key of no f32"),
        ("8388608", "0", "0 is the key of no f32"),
    ] {
        let error = serde_json::from_str::<ParetoMap<f32, usize>>(&STORED.replace(old, new));
        let message = error.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

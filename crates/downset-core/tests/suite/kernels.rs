//! Every kernel, in every instruction set that this CPU runs, against scalar code.
//!
//! `cargo test -p downset-core --lib` runs this file on the portable kernels too. That compiles all
//! kernels again, so it is left to `cargo xtask ci kernels`.

use std::cmp::Ordering;

use downset_core::kernels::rows::{ABOVE, BELOW, EITHER, SHORT};
use downset_core::kernels::short::PACKED;
use downset_core::kernels::*;
use downset_core::{Coord, dispatch_baseline};
use fastrand::Rng;
use fearless_simd::Level;

/// Every length up to past three of the widest registers, and some far past.
fn lengths() -> impl Iterator<Item = usize> {
    (0..=200).chain([255, 256, 257, 319, 320, 321, 1000])
}

/// The ends of the range, and both sides of each narrower type's sign bit and maximum.
fn edge<T: Coord>(rng: &mut Rng) -> T {
    let around = [
        0,
        127,
        255,
        1 << 15,
        1 << 16,
        1 << 31,
        1 << 32,
        1 << 63,
        u64::MAX,
    ];
    let value: u64 = around[rng.usize(..around.len())];
    T::saturating_from_u64(value.saturating_add_signed(rng.i64(-1..=1)))
}

fn edges<T: Coord>(rng: &mut Rng, len: usize) -> Vec<T> {
    (0..len).map(|_| edge(rng)).collect()
}

fn scalar_compare<T: Coord>(a: &[T], b: &[T]) -> Option<Ordering> {
    let le = a.iter().zip(b).all(|(x, y)| x <= y);
    let ge = a.iter().zip(b).all(|(x, y)| x >= y);
    (le || ge).then(|| ge.cmp(&le))
}

/// Short rows never dispatch, so their kernels exist only for the baseline and as portable code.
fn scan_at<T: Coord, const MODE: u8>(
    level: Level,
    rows: &[Vec<T>],
    query: &[T],
) -> Option<rows::Hit> {
    let flat = rows.concat();
    if size_of_val(query) <= SHORT {
        let count = rows.len();
        let hit =
            dispatch_baseline!(level, simd => short::scan::<_, T, MODE>(simd, &flat, count, query));
        assert!(
            MODE != ABOVE || covers(&flat, count, query) == hit.is_some(),
            "{rows:?} {query:?}"
        );
        hit
    } else {
        T::KERNELS.scan[MODE as usize](level, &flat, query)
    }
}

fn check_scans<T: Coord>(level: Level, rng: &mut Rng) {
    for dim in lengths() {
        let query = edges::<T>(rng, dim);
        // Each coordinate decides a comparison in turn, alone or against one other.
        for at in (0..dim.max(200 / (dim + 1))).map(|at| at % dim.max(1)) {
            let mut rows = vec![query.clone(); rng.usize(0..if dim > 72 { 6 } else { 14 })];
            for row in rows.iter_mut().filter(|_| dim > 0) {
                row[at] = edge(rng);
                if rng.bool() {
                    row[rng.usize(..dim)] = edge(rng);
                }
            }
            let orders: Vec<_> = rows.iter().map(|row| scalar_compare(row, &query)).collect();
            let first =
                |wanted: fn(Ordering) -> bool| orders.iter().position(|o| o.is_some_and(wanted));
            let above = scan_at::<T, ABOVE>(level, &rows, &query);
            assert_eq!(
                above.map(|hit| hit.0),
                first(Ordering::is_ge),
                "{rows:?} {query:?}"
            );
            let below = scan_at::<T, BELOW>(level, &rows, &query);
            assert_eq!(
                below.map(|hit| hit.0),
                first(Ordering::is_le),
                "{rows:?} {query:?}"
            );
            let either = first(|_| true).map(|index| (index, orders[index].unwrap() as i8));
            assert_eq!(scan_at::<T, EITHER>(level, &rows, &query), either);
        }
    }
}

fn check_pairwise<T: Coord>(level: Level, rng: &mut Rng) {
    for dim in lengths() {
        let (a, b) = (edges::<T>(rng, dim), edges::<T>(rng, dim));
        let pairs = || a.iter().copied().zip(b.iter().copied());
        let meets: Vec<T> = pairs().map(|(x, y)| x.min(y)).collect();
        let joins: Vec<T> = pairs().map(|(x, y)| x.max(y)).collect();

        let mut out = vec![T::ONE; dim];
        if size_of_val(&a[..]) <= PACKED {
            dispatch_baseline!(level, simd => short::meet(simd, &a, &b, &mut out));
        } else {
            (T::KERNELS.meet)(level, &a, &b, &mut out);
        }
        assert_eq!(out, meets);

        let (mut low, mut high) = (b.clone(), b.clone());
        (T::KERNELS.enclose)(level, &a, &mut low, &mut high);
        assert_eq!((low, high), (meets, joins));

        let mut arena = a.clone();
        append(&mut arena, &b);
        assert_eq!(arena, [&a[..], &b].concat());

        let greater = pairs().filter(|(x, y)| x > y).count();
        assert_eq!((T::KERNELS.count_greater)(level, &a, &b), greater);

        let total: u128 = a.iter().map(|x| u128::from(x.to_u64())).sum();
        assert_eq!((T::KERNELS.sum)(level, &a), total);
        assert_eq!(downset_core::kernels::sum(&a), total);

        let mut expected = [T::ZERO; MAX_FEATURES];
        expected[FOLD..].fill(T::MAX);
        for (i, (x, t)) in pairs().enumerate() {
            let (up, down) = (i % FOLD, FOLD + i % FOLD);
            expected[up] = expected[up].saturating_add(x.saturating_sub(t));
            expected[down] = expected[down].saturating_sub(t.saturating_sub(x));
        }
        let mut folded = [T::ONE; MAX_FEATURES];
        (T::KERNELS.fold)(level, &a, &b, &mut folded);
        assert_eq!(folded, expected);
    }
    let total = (T::KERNELS.sum)(level, &[T::MAX].repeat(70_000));
    assert_eq!(total, 70_000 * u128::from(T::MAX.to_u64()));
}

fn check_columns<T: Coord>(level: Level, rng: &mut Rng) {
    for width in (0..=40).chain([63, 64, 65, 255, 256]) {
        let query = edges::<T>(rng, width);
        let mut rows = vec![query.clone(); 3 * LANES];
        let mut blocks = vec![Column([T::ZERO; LANES]); 3 * width];
        let (mut low, mut high) = (vec![T::MAX; width], vec![T::ZERO; width]);
        for (index, row) in rows.iter_mut().enumerate() {
            for _ in 0..width.min(2) {
                row[rng.usize(..width)] = edge(rng);
            }
            enclose(row, &mut low, &mut high);
            for (column, &x) in row.iter().enumerate() {
                blocks[index / LANES * width + column].0[index % LANES] = x;
            }
        }
        for (side, wanted) in [
            (Side::Above, Ordering::is_ge as fn(Ordering) -> bool),
            (Side::Below, Ordering::is_le),
        ] {
            let expected: Vec<usize> = (0..rows.len())
                .filter(|&i| i / LANES != 1 && scalar_compare(&rows[i], &query).is_some_and(wanted))
                .collect();
            let mut order = [0; MAX_FEATURES];
            let len = (T::KERNELS.rank)(level, &query, [&low, &high], side, &mut order);
            let ranked = Probe {
                features: &query,
                order: &order[..len],
                side,
            };
            for probe in [
                Probe::new(&query, side, 0, [&low, &high], &mut None),
                ranked,
            ] {
                let mut found = Vec::new();
                let stopped =
                    (T::KERNELS.filter)(level, &probe, &blocks, 0b101, &mut |block, lanes| {
                        found.extend(bits(lanes).map(|lane| block * LANES + lane));
                        false
                    });
                assert!(!stopped);
                assert_eq!(found, expected, "width {width}");
            }
        }
    }
}

/// Keeps an antichain in narrow columns and in a list, through each kernel and each kind of scale.
fn check_narrow_columns<T: Coord>(level: Level, rng: &mut Rng) {
    let max = T::MAX.to_u64();
    let ranges = [(0, 5), (max - 9, max), (max / 2, max / 2 + 90), (0, max)];
    for (dim, (low, high)) in (1..=9)
        .chain([17, 50])
        .flat_map(|dim| ranges.map(|r| (dim, r)))
    {
        let better = if rng.bool() { Side::Above } else { Side::Below };
        let beats = |a: &[T], b: &[T]| match better {
            Side::Above => scalar_compare(a, b).is_some_and(Ordering::is_ge),
            Side::Below => scalar_compare(a, b).is_some_and(Ordering::is_le),
        };
        let corners = [low, high].map(|x| vec![T::saturating_from_u64(x); dim]);
        let mut columns = Columns::new(level, better, [&corners[0], &corners[1]]);
        let mut rows: Vec<Vec<T>> = Vec::new();
        for _ in 0..150 {
            let mut v =
                Vec::from_iter((0..dim).map(|_| T::saturating_from_u64(rng.u64(low..=high))));
            if !rows.is_empty() && rng.bool() {
                v.clone_from(&rows[rng.usize(..rows.len())]);
                let x = &mut v[rng.usize(..dim)];
                *x = [
                    x.saturating_add(T::ONE),
                    x.saturating_sub(T::ONE),
                    edge(rng),
                ][rng.usize(..3)];
            }
            let (coords, mut passed) = (rows.concat(), Vec::new());
            columns.search(
                level,
                (&v, better),
                rows.len(),
                &mut |position, is_certain| {
                    assert!(!is_certain || beats(&rows[position], &v));
                    passed.push(position);
                    false
                },
            );
            assert!((0..rows.len()).all(|i| passed.contains(&i) || !beats(&rows[i], &v)));

            let mirror = if rng.bool() { Mirror::Yes } else { Mirror::No };
            let given = Vec::from_iter(v.iter().map(|&x| mirror.apply(x)));
            match columns.find(&given, mirror, &coords) {
                Answer::At(position) => assert!(beats(&rows[position as usize], &v)),
                Answer::Unsure => assert!(v.iter().any(|x| !(low..=high).contains(&x.to_u64()))),
                Answer::Nobody => {
                    assert!(!rows.iter().any(|row| beats(row, &v)));
                    let (removal, beaten) = (Removal::Swap, &mut SlotList::default());
                    let stored = &mut Stored {
                        rows: &coords,
                        removal,
                        beaten,
                    };
                    columns.accept(&given, mirror, Some(stored));
                    for &position in beaten.as_slice() {
                        assert!(beats(&v, &rows.swap_remove(position as usize)));
                    }
                    assert!(!rows.iter().any(|row| beats(&v, row)));
                    rows.push(v);
                }
            }
        }
        for (position, row) in rows.iter().enumerate().filter(|_| columns.is_exact()) {
            let mut read = vec![T::ZERO; dim];
            columns.read(position, &mut read);
            assert_eq!(&read, row);
        }
    }
}

/// `cargo xtask ci kernels` reads the names that this prints, and runs it again with each pinned.
#[test]
fn the_pinned_or_else_the_best_instruction_set_is_chosen() {
    let names: Vec<_> = supported_levels().iter().map(|level| level.0).collect();
    let expected = std::env::var("DOWNSET_ISA").unwrap_or(names[0].into());
    assert_eq!(instruction_set(), expected, "this CPU runs {names:?}");
    println!("\ninstruction sets: {}", names.join(" "));
}

#[test]
fn picked_lines_stay_within_the_table() {
    use fearless_simd::{SimdBase, u16x16};
    let numbers = [2, 9].map(|number| u16x16::splat(baseline(), number));
    let (picks, items) = (Picks::new(numbers, 3), Vec::from_iter(0..14));
    assert!(picks.lines(15..17, &items, 4, 2).eq([[8, 9], [12, 13]]));
    assert!(std::panic::catch_unwind(|| picks.lines(0..1, &items, 4, 3).count()).is_err());
}

macro_rules! at_every_level_and_width {
    ($($test:ident: $check:ident),*) => {$(
        #[test]
        fn $test() {
            for (name, level) in supported_levels() {
                println!("{name}");
                let rng = &mut Rng::with_seed(1);
                $check::<u8>(level, rng);
                $check::<u16>(level, rng);
                $check::<u32>(level, rng);
                $check::<u64>(level, rng);
            }
        }
    )*};
}

at_every_level_and_width! {
    row_scans_match_scalar: check_scans,
    pairwise_kernels_match_scalar: check_pairwise,
    column_filters_match_scalar: check_columns,
    narrow_columns_match_a_list: check_narrow_columns
}

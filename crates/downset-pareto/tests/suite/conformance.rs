//! Masks and ranks. `cargo xtask ci kernels` runs this module on each instruction set.

use downset_pareto::Direction::{self, Maximise, Minimise};
use downset_pareto::{Points, Repeats};
use fastrand::Rng;

/// Ranks by the definition. A row that dominates another has the smaller sum.
fn naive_ranks(rows: &[Vec<i64>]) -> Vec<u32> {
    let mut order: Vec<_> = (0..rows.len()).collect();
    order.sort_by_key(|&i| rows[i].iter().map(|&x| i128::from(x)).sum::<i128>());
    let mut ranks = vec![0; rows.len()];
    for (done, &i) in order.iter().enumerate() {
        for &j in &order[..done] {
            let at_most = || rows[j].iter().zip(&rows[i]).all(|(a, b)| a <= b);
            if ranks[j] >= ranks[i] && at_most() && rows[j] != rows[i] {
                ranks[i] = ranks[j] + 1;
            }
        }
    }
    ranks
}

/// Checks `rows`, in which less is better, with random columns mirrored and maximised.
#[track_caller]
fn check(rng: &mut Rng, dim: usize, rows: &[Vec<i64>], ranks: &[u32]) {
    let directions: Vec<Direction> = (0..dim)
        .map(|_| [Minimise, Maximise][rng.usize(..2)])
        .collect();
    let value = |i: usize, j: usize| match directions[j] {
        Minimise => rows[i / dim][j],
        Maximise => !rows[i / dim][j],
    };
    let cells = 0..rows.len() * dim;
    let by_rows: Vec<_> = cells.clone().map(|i| value(i, i % dim)).collect();
    let by_columns: Vec<_> = cells
        .map(|i| value(i % rows.len() * dim, i / rows.len()))
        .collect();
    let points = match rng.bool() {
        true => Points::by_rows(&by_rows, &directions),
        false => Points::by_columns(&by_columns, &directions),
    };
    let all: Vec<_> = ranks.iter().map(|&rank| rank == 0).collect();
    let mut seen = std::collections::BTreeSet::new();
    let distinct: Vec<_> = rows.iter().map(|row| seen.insert(row)).collect();
    let first: Vec<_> = all.iter().zip(&distinct).map(|(a, b)| a & b).collect();
    let shape = (rows.len(), dim);
    assert!(points.distinct().unwrap() == distinct, "{shape:?}");
    assert!(points.ranks().unwrap() == ranks, "{shape:?}");
    assert!(
        points.nondominated(Repeats::All).unwrap() == all,
        "{shape:?}"
    );
    assert!(
        points.nondominated(Repeats::First).unwrap() == first,
        "{shape:?}"
    );
}

fn table(rng: &mut Rng, len: usize, dim: usize) -> Vec<Vec<i64>> {
    let (kind, range) = (rng.u8(..5), [2, 5, 40, 1 << 20, 1 << 45][rng.usize(..5)]);
    let mut row = || {
        let mut row: Vec<_> = (0..dim).map(|_| rng.i64(..) % range).collect();
        match kind {
            // Near a plane, so that the fronts are large.
            0 => row[0] = rng.i64(0..3) - row[1..].iter().sum::<i64>(),
            // Clusters at the ends of the range, whose keys share their leading bits.
            1 => row.iter_mut().for_each(|x| {
                *x = x.saturating_add([i64::MIN, 0, i64::MAX][rng.usize(..3)]);
            }),
            // Near a line, so that there are many fronts.
            2 => {
                let along = rng.i64(0..range * 8);
                row.iter_mut().for_each(|x| *x += along);
            }
            _ => {}
        }
        row
    };
    (0..len).map(|_| row()).collect()
}

#[test]
fn tables_full_of_ties_agree_with_the_definition() {
    let mut rng = Rng::with_seed(1);
    for (lengths, rounds) in [(0..40, 60), (40..900, 12), (2300..3000, 3)] {
        for dim in [1, 2, 3, 4, 5, 9, 18] {
            for _ in 0..rounds {
                let len = rng.usize(lengths.clone());
                let rows = table(&mut rng, len, dim);
                check(&mut rng, dim, &rows, &naive_ranks(&rows));
            }
        }
    }
}

/// In a full grid, the rank of a point is the sum of its coordinates. So it is in the layers from
/// some sum up, less that sum.
#[test]
fn layers_of_large_grids_have_their_known_ranks() {
    let mut rng = Rng::with_seed(2);
    for (dim, side, least) in [(2, 400i64, 300), (3, 50, 60), (4, 19, 33), (7, 5, 8)] {
        let point = |i: i64| (0..dim).map(|j| i / side.pow(j) % side).collect::<Vec<_>>();
        let mut rows: Vec<_> = (0..side.pow(dim)).map(point).collect();
        rows.retain(|row| row.iter().sum::<i64>() >= least);
        assert!(rows.len() > 1 << 16, "places must not fit a lane");
        rng.shuffle(&mut rows);
        let rank = |row: &Vec<i64>| (row.iter().sum::<i64>() - least) as u32;
        let ranks: Vec<_> = rows.iter().map(rank).collect();
        check(&mut rng, dim as usize, &rows, &ranks);
    }
}

#[test]
fn memory_is_linear_where_every_row_has_its_own_rank() {
    const ROWS: u32 = 70_000;
    for dim in 1..=5 {
        let values: Vec<_> = (0..ROWS).flat_map(|i| vec![f64::from(i); dim]).collect();
        let directions = vec![Maximise; dim];
        let used = allocation_counter::measure(|| {
            let ranks = Points::by_rows(&values, &directions).ranks().unwrap();
            assert!(ranks.into_iter().eq((0..ROWS).rev()));
        });
        assert!(used.bytes_max < u64::from(ROWS) * (80 + 24 * dim as u64));
    }
}

#[test]
fn very_wide_rows_need_no_deep_stack() {
    let dim = 100_000;
    let mut rows = vec![vec![0; dim]; 4];
    (rows[0][dim - 1], rows[3][dim - 2]) = (1, 1);
    check(&mut Rng::with_seed(3), dim, &rows, &[1, 0, 0, 1]);
}

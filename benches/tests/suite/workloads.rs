//! The families, and the answers that come with them.

use downset::{Downset, Upset};
use downset_benches::workloads::*;

fn all_operations() -> [Operation; 8] {
    Operation::ALL.map(|(operation, _)| operation)
}

fn below(a: &[u8], b: &[u8]) -> bool {
    a.iter().zip(b).all(|(x, y)| x <= y)
}

/// Every family of the catalogue, cut down to a size that the textbook handles at once.
fn small_families() -> impl Iterator<Item = Family> {
    let kinds = catalogue()
        .iter()
        .filter(|f| !["grid", "equal-grid", "paper"].contains(&f.group));
    let most = |f: &Family| if f.group == "complement" { 7 } else { 41 };
    kinds.map(move |f| {
        format!("{}:m={}:t=6", f.name, f.m.min(most(f)))
            .parse()
            .unwrap()
    })
}

fn set(rows: &Rows<u32>) -> Textbook<u32> {
    Textbook::from_vectors(rows.dim(), rows.iter())
}

#[test]
fn the_textbook_gives_every_answer() {
    for family in small_families() {
        let jobs = family.jobs::<u32>(7, &all_operations()).unwrap();
        assert!(!jobs.is_empty());
        for job in jobs {
            let mut result = set(&job.left);
            match job.operation {
                Operation::Union => _ = result.union_with(&set(&job.right)),
                Operation::Intersect => _ = result.intersect_with(&set(&job.right)),
                Operation::Complement => {
                    result = Upset::from_vectors(family.dim, job.left.iter()).complement();
                }
                _ => {}
            }
            let right = match &job.answer {
                Answer::Maxima(rows) => {
                    rows.is_permutation_of(&Rows::collect(family.dim, result.iter()))
                }
                Answer::Members(members) => job
                    .right
                    .iter()
                    .map(|v| result.contains(v))
                    .eq(members.iter().copied()),
            };
            assert!(right, "{} {:?}", family.name, job.operation);
            let largest = job.left.coords().iter().chain(job.right.coords()).max();
            assert!(
                u64::from(*largest.unwrap()) <= family.largest(),
                "{}",
                family.name
            );
        }
    }
}

#[test]
fn a_layer_has_half_the_largest_sum() {
    let job = &"low:m=500"
        .parse::<Family>()
        .unwrap()
        .jobs::<u8>(1, &[Operation::Union])
        .unwrap()[0];
    assert_eq!((job.left.len(), job.right.len()), (500, 500));
    assert_eq!(job.left.row(250), job.right.row(0));
    assert!(
        job.left
            .iter()
            .all(|v| v.iter().map(|&x| u32::from(x)).sum::<u32>() == 200)
    );
}

#[test]
fn only_the_marked_families_have_equal_sums() {
    let pools = small_families().filter(|f| matches!(f.shape, Shape::Pool(_)) && f.m > 30);
    // The vectors of a real antichain may happen to have one sum.
    for family in pools.filter(|f| f.group != "real" && f.dim < 1000) {
        let set = &family.jobs::<u32>(1, &[Operation::Contains]).unwrap()[0].left;
        let sum = |v: &[u32]| v.iter().map(|&x| u64::from(x)).sum::<u64>();
        let equal = set.iter().all(|v| sum(v) == sum(set.row(0)));
        assert_eq!(equal, family.has_equal_sums(), "{}", family.name);
    }
}

#[test]
fn the_unbiased_families_are_what_they_claim() {
    let asked = |name: &str| {
        let family: Family = name.parse().unwrap();
        let job = family.jobs::<u8>(1, &[Operation::Contains]).unwrap()[0].clone();
        let Answer::Members(members) = &job.answer else {
            unreachable!()
        };
        let misses = job
            .right
            .iter()
            .zip(members)
            .filter(|(_, member)| !**member);
        (
            job.left.clone(),
            Vec::from_iter(misses.map(|(v, _)| v.to_vec())),
        )
    };
    let sum = |v: &[u8]| v.iter().map(|&x| u32::from(x)).sum::<u32>();
    let (set, misses) = asked("sumless");
    let largest = set.iter().map(sum).max().unwrap();
    let given_away = misses.iter().filter(|v| sum(v) >= largest).count();
    assert!(misses.len() > 190 && given_away < 5);

    let (set, misses) = asked("near-miss");
    let excess = |v: &[u8], w: &[u8]| -> u32 {
        let over = v.iter().zip(w).map(|(x, y)| x.saturating_sub(*y));
        over.map(u32::from).sum()
    };
    assert!(misses.len() > 300);
    assert!(misses.iter().all(|v| set.iter().any(|w| excess(v, w) == 1)));
}

#[test]
fn crowded_uniform_pools_are_still_antichains() {
    let family: Family = "small:dim=10".parse().unwrap();
    let a = &family.jobs::<u8>(1, &[Operation::Contains]).unwrap()[0].left;
    assert!(
        a.iter()
            .all(|u| a.iter().filter(|v| below(u, v)).count() == 1)
    );
}

#[test]
fn a_job_depends_on_the_seed_alone() {
    let family: Family = "small".parse().unwrap();
    let jobs = |seed, operations: &[_]| family.jobs::<u8>(seed, operations).unwrap();
    assert_eq!(
        jobs(1, &all_operations())[1],
        jobs(1, &[Operation::Contains])[0]
    );
    assert_ne!(
        jobs(1, &[Operation::Contains]),
        jobs(2, &[Operation::Contains])
    );
}

#[test]
fn impossible_families_are_refused() {
    for spec in [
        "nothing",
        "mid:m=0",
        "mid:m",
        "mid:size=3",
        "meets:dim=3",
        "huge:m=4000000",
    ] {
        assert!(spec.parse::<Family>().is_err(), "{spec}");
    }
    for spec in ["words:dim=4:m=3", "load_balancer6:m=177", "u32"] {
        let family: Family = spec.parse().unwrap();
        assert!(family.jobs::<u8>(1, &all_operations()).is_err(), "{spec}");
    }
}

//! The named families.

use std::sync::LazyLock;

use super::Operation::{Batch, Build, Complement, Contains, Insert, Intersect, Union};
use super::family::{FIVE, FOUR};
use super::{Family, Misses, Operation, Pool, Query, Rows, Shape};

/// Every named family, group by group.
pub fn catalogue() -> &'static [Family] {
    static ALL: LazyLock<Vec<Family>> = LazyLock::new(|| {
        [
            real_antichains(),
            standard(),
            equal_sums(),
            extra(),
            unbiased(),
            insert(),
            membership(),
            complement(),
            paper(),
            grid("grid", "bent", Pool::Bent),
            equal_grid(),
            scale(),
            threads(),
        ]
        .concat()
    });
    &ALL
}

fn family(name: &str, shape: Shape, dim: usize, max: u64, m: usize, t: usize) -> Family {
    Family {
        name: name.to_owned(),
        group: "",
        shape,
        dim,
        max,
        m,
        t,
        misses: Misses::Pool,
        operations: FOUR,
        long: false,
    }
}

fn pool(name: &str, pool: Pool, dim: usize, max: u64, m: usize, t: usize) -> Family {
    family(name, Shape::Pool(pool), dim, max, m, t)
}

fn real(name: &str, text: &str) -> Family {
    let dim = text.lines().next().map_or(0, |row| row.split(' ').count());
    let coords = text
        .split_whitespace()
        .map(|x| x.parse().expect("a shipped file is clean"));
    Family::given(name, &Rows::new(dim, coords.collect())).expect("a shipped file is an antichain")
}

fn group(
    group: &'static str,
    operations: &'static [Operation],
    families: impl IntoIterator<Item = Family>,
) -> Vec<Family> {
    let join = |family| Family {
        group,
        operations,
        ..family
    };
    families.into_iter().map(join).collect()
}

fn long_if(long: bool, family: Family) -> Family {
    Family { long, ..family }
}

fn real_antichains() -> Vec<Family> {
    let arbiter = include_str!("../../../data/antichains/arbiter_with_cancel4.txt");
    let load_balancer = include_str!("../../../data/antichains/load_balancer6.txt");
    let ltl2dba = include_str!("../../../data/antichains/ltl2dba_Q5.txt");
    let families = [
        real("arbiter_with_cancel4", arbiter),
        real("load_balancer6", load_balancer),
        real("ltl2dba_Q5", ltl2dba),
    ];
    group("real", FIVE, families)
}

fn standard() -> Vec<Family> {
    let families = [
        pool("bent-4", Pool::Bent, 16, 12, 4, 4),
        pool("bent-32", Pool::Bent, 16, 12, 32, 32),
        pool("bent-100", Pool::Bent, 16, 12, 100, 100),
        pool("bent-1000", Pool::Bent, 16, 12, 1000, 100),
        pool("bent-4000", Pool::Bent, 16, 12, 4000, 100),
        pool("bent-2d", Pool::Bent, 2, 1_000_000, 4000, 300),
        pool("bent-3d", Pool::Bent, 3, 10_000, 4000, 300),
        pool("bent-4d", Pool::Bent, 4, 100, 4000, 300),
        pool("small", Pool::Uniform, 64, 3, 32, 32),
        pool("few-bits", Pool::Uniform, 128, 1, 48, 48),
        pool("wide", Pool::Uniform, 256, 12, 4000, 100),
        pool("bits", Pool::Uniform, 256, 1, 2000, 100),
        pool("huge", Pool::Uniform, 32_000, 12, 2000, 100),
    ];
    group("standard", FIVE, families)
}

/// A special case: in these, a sum gives every non-member away.
fn equal_sums() -> Vec<Family> {
    let families = [
        pool("tiny", Pool::Layer, 8, 7, 4, 4),
        pool("short", Pool::Layer, 16, 12, 32, 32),
        pool("hundred", Pool::Layer, 12, 9, 128, 100),
        pool("low", Pool::Layer, 4, 100, 10_000, 300),
        pool("mid", Pool::Layer, 16, 12, 10_000, 200),
        pool("words", Pool::Words, 28, 1, 8192, 100),
    ];
    group("equal-sums", FIVE, families)
}

fn extra() -> Vec<Family> {
    let families = [
        pool("late", Pool::Late, 128, 12, 3000, 100),
        pool("prefix", Pool::Prefixes(1), 128, 12, 3000, 100),
        pool("prefixes", Pool::Prefixes(32), 128, 12, 3000, 100),
        pool("sparse", Pool::Sparse, 256, 12, 3000, 100),
        pool("correlated", Pool::Correlated, 32, 12, 4000, 100),
        pool("curved", Pool::Curved, 16, 12, 4000, 100),
        pool("u32", Pool::Layer, 16, 2_000_000_000, 4000, 100),
    ];
    group("extra", FOUR, families)
}

/// In a layer a sum gives every non-member away, and no non-member is close to the set.
fn unbiased() -> Vec<Family> {
    let asked = |name, misses, m| Family {
        misses,
        ..pool(name, Pool::Curved, 20, 6, m, 100)
    };
    let families = [
        asked("sumless", Misses::Lowered, 200),
        asked("sumless-large", Misses::Lowered, 4000),
        asked("near-miss", Misses::Narrow, 200),
        asked("near-miss-large", Misses::Narrow, 4000),
    ];
    group("unbiased", &[Contains], families)
}

fn insert() -> Vec<Family> {
    let families = [
        pool("insert-small", Pool::Uniform, 64, 3, 32, 32),
        pool("insert-low", Pool::Layer, 4, 100, 4000, 100),
        pool("insert-mid", Pool::Layer, 16, 12, 4000, 100),
        pool("insert-wide", Pool::Uniform, 256, 12, 2000, 100),
    ];
    group("insert", &[Insert], families)
}

fn membership() -> Vec<Family> {
    let queries = [
        ("member-first", Query::First),
        ("member-last", Query::Last),
        ("member-zero", Query::Zero),
        ("member-needle", Query::Needle),
        ("outside-first", Query::HighFirst),
        ("outside-all", Query::High),
        ("outside-needle", Query::NoNeedle),
    ];
    let case = |(name, query)| family(name, Shape::Membership(query), 16, 12, 2000, 1);
    group("membership", &[Contains], queries.map(case))
}

fn complement() -> Vec<Family> {
    let families = [
        ("complement-generic", 4, 1_000_000, 2000),
        ("complement-wide", 8, 1_000_000, 40),
        ("complement-ties", 8, 6, 500),
        ("complement-boolean", 20, 1, 150),
    ];
    let case = |(name, dim, max, m)| family(name, Shape::Complement, dim, max, m, 1);
    group("complement", &[Complement], families.map(case))
}

/// The paper's random benchmark. As in its plots, an intersection takes the root of the size.
fn paper() -> Vec<Family> {
    let sized = |m: usize| {
        let family = pool(
            &format!("paper-{m}"),
            Pool::Uniform,
            32_000,
            12,
            m,
            m.isqrt(),
        );
        long_if(m > 200, family)
    };
    let sizes = [10, 50, 200, 500, 1000, 2500, 5000, 10_000];
    group("paper", &[Contains, Union, Intersect], sizes.map(sized))
}

/// One pool by size and dimension, for the map of which backend wins.
fn grid(name: &'static str, prefix: &str, kind: Pool) -> Vec<Family> {
    let mut families = Vec::new();
    for dim in [4, 16, 64, 256, 1024] {
        for m in [4, 32, 256, 2048, 16_384] {
            let max = if dim == 4 { 100 } else { 12 };
            let t = m.min(usize::isqrt(4 * m));
            let family = pool(&format!("{prefix}-{dim}x{m}"), kind.clone(), dim, max, m, t);
            families.push(long_if(dim == 64 || dim == 1024 || m > 2048, family));
        }
    }
    group(name, FOUR, families)
}

fn equal_grid() -> Vec<Family> {
    let families = grid("equal-grid", "grid", Pool::Layer);
    families.into_iter().map(|f| long_if(true, f)).collect()
}

fn scale() -> Vec<Family> {
    let mut builds = Vec::new();
    for (name, shape) in [("uniform", Shape::Cloud), ("front", Shape::Front)] {
        for dim in [2, 3, 4, 8] {
            let name = format!("{name}-{dim}d");
            builds.push(family(&name, shape.clone(), dim, 1 << 28, 1_000_000, 1));
        }
    }
    let meets = family("meets", Shape::Meets, 4, 30, 10_000, 10_000);
    // The operands share half their vectors, which leaves 10^4 on each side to meet.
    let layers = pool("meets-layer", Pool::Layer, 4, 100, 20_000, 20_000);
    let mut families = group("scale", &[Build], builds);
    families.extend(group("scale", &[Intersect], [meets, layers]));
    families.into_iter().map(|f| long_if(true, f)).collect()
}

fn threads() -> Vec<Family> {
    let families = [
        pool("large-mid", Pool::Curved, 16, 12, 100_000, 600),
        pool("large-wide", Pool::Uniform, 256, 12, 40_000, 400),
    ];
    let families = families.map(|family| long_if(true, family));
    group("threads", &[Build, Batch, Intersect], families)
}

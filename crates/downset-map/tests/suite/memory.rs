//! What the maps allocate.

use std::collections::VecDeque;
use std::hint::black_box;

use allocation_counter::measure;
use downset_map::{AntichainMap, DominanceMap, SparseAntichainMap, SubsetMap};
use fastrand::Rng;

use crate::model::{Key, sets, sparse_vectors, vectors};

#[test]
fn empty_maps_allocate_nothing_and_tiny_ones_once() {
    let empty = measure(|| {
        for dim in [2, 6, 1000] {
            black_box(DominanceMap::<u32, String>::new(dim).clone());
            black_box(AntichainMap::<u32, String>::minimal(dim));
        }
        black_box(SubsetMap::<String>::new().supersets(&[1, 2]).count());
        black_box(SparseAntichainMap::<u8, String>::maximal());
    });
    assert_eq!(empty.count_total, 0);
    let tiny = measure(|| {
        let mut map = AntichainMap::<u32, u32>::minimal(3);
        map.extend((0..100).map(|i| ([i % 4, 4 - i % 4, 100 - i], i)));
        assert_eq!(map.len(), 4);
    });
    assert_eq!(tiny.count_total, 1);
}

#[test]
fn warm_queries_do_not_allocate() {
    let rng = &mut Rng::with_seed(1);
    for len in [10, 3000] {
        let keys: Vec<[u32; 6]> = (0..len).map(|_| [(); 6].map(|()| rng.u32(..40))).collect();
        let (mut plane, mut space) = (DominanceMap::new(2), DominanceMap::new(6));
        plane.extend(keys.iter().map(|key| (&key[..2], ())));
        space.extend(keys.iter().map(|key| (key, ())));
        let sets: SubsetMap<()> = keys.iter().map(|key| (key, ())).collect();
        let ask = || {
            for key in &keys[..10] {
                assert!(plane.above(&key[..2]).count() * plane.below(&key[..2]).count() > 0);
                assert!(space.above(key).count() * space.below(key).count() > 0);
                assert!(sets.supersets(key).count() * sets.subsets(key).count() > 0);
            }
        };
        ask();
        assert_eq!(measure(ask).count_total, 0);
    }
}

#[test]
fn memory_follows_the_live_entries() {
    let makers: [&dyn Fn() -> _; 4] = [
        &|| vectors::<u32>(2, None),
        &|| vectors::<u32>(9, None),
        &|| sets(None),
        &|| sparse_vectors(None),
    ];
    for (kind, make) in makers.into_iter().enumerate() {
        // Sets never repeat a member, so nothing may be kept for each member ever seen.
        let key = |i: u32| -> Key {
            match kind {
                0 | 1 => vec![(0, u64::from(i) + 1), (1, u64::from(i % 97) + 1)],
                _ => vec![(2 * i, 1), (2 * i + 1, kind as u64 - 1)],
            }
        };
        let (mut map, mut live, mut step) = (make(), VecDeque::new(), 0);
        // The oldest entry stays throughout.
        map.insert(&key(0), 0, &mut |_, _| {}).unwrap();
        for target in [20_000, 600, 5] {
            let mut most = 0;
            for _ in 0..40_000 {
                step += 1;
                live.push_back(map.insert(&key(step), step, &mut |_, _| {}).unwrap());
                while live.len() > target {
                    map.remove(live.pop_front().unwrap()).unwrap();
                }
                most = most.max(map.heap_bytes());
            }
            assert!(
                most < 1500 * target + 4096,
                "{kind}: {most} bytes for {target}"
            );
        }
    }
}

#[test]
fn forty_entries_take_at_most_twice_their_keys_values_and_ids() {
    for dim in [2, 4, 8] {
        let mut map = AntichainMap::<u32, u32>::minimal(dim);
        map.extend((0..40).map(|i| ([vec![100 - i], vec![i; dim - 1]].concat(), i)));
        let (held, needed) = (size_of_val(&map) + map.heap_bytes(), 40 * (4 * dim + 4 + 8));
        assert!(map.len() == 40 && held <= 2 * needed, "{held} for {needed}");
    }
}

#[test]
fn a_map_that_was_large_gives_everything_back() {
    let mut map = DominanceMap::<u8, u32>::new(40);
    map.extend((0..100_000).map(|i| ([i as u8; 40], i)));
    map.retain(|_, _, value| *value == 5);
    assert!(map.heap_bytes() < 1000, "{}", map.heap_bytes());
}

#[test]
fn a_dense_universe_costs_bits_and_a_huge_one_nothing() {
    let (rng, mut map) = (&mut Rng::with_seed(2), SubsetMap::new());
    let held = measure(|| {
        for _ in 0..2000 {
            map.insert(&Vec::from_iter((0..1024).filter(|_| rng.bool())), ());
        }
    });
    // A list would take 2,048 bytes a key. The bits take 128, and as many in the index.
    assert!(held.bytes_current < 2000 * 500, "{held:?}");
    assert!(map.heap_bytes() as i64 <= held.bytes_current);

    let spread: SubsetMap<()> = (0..1000).map(|i| ([i, u32::MAX - i * 1000], ())).collect();
    assert!(spread.heap_bytes() < 1000 * 300, "{}", spread.heap_bytes());
}

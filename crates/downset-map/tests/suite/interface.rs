//! The traits, the conversions, and wrong arguments.

use std::panic::{AssertUnwindSafe, catch_unwind};

use downset_bitmap::BitmapDownset;
use downset_map::{
    AntichainMap, DominanceMap, Downset, SparseMap, SubsetAntichainMap, SubsetMap, Upset,
};

#[test]
fn maps_are_plain_small_values() {
    fn plain<M: Clone + Send + Sync + Eq + std::fmt::Debug + 'static>() {}
    plain::<DominanceMap<u8, String>>();
    plain::<SubsetAntichainMap<String>>();
    plain::<SparseMap<u64, ()>>();
    assert!(size_of::<AntichainMap<u32, String>>() <= 48);
}

#[test]
fn a_wrong_dimension_is_named_and_changes_nothing() {
    let mut map = AntichainMap::<u8, char>::maximal(2);
    map.insert(&[1, 1], 'a').unwrap();
    let before = map.clone();
    let calls: [fn(&mut AntichainMap<u8, char>); 3] = [
        |map| _ = map.insert(&[5, 5, 5], 'b'),
        |map| _ = map.above(&[0, 0, 0]),
        |map| map.remove_below(&[5, 5, 5], |_, _| {}),
    ];
    for call in calls {
        let panic = catch_unwind(AssertUnwindSafe(|| call(&mut map))).unwrap_err();
        assert_eq!(
            panic.downcast_ref::<String>().unwrap(),
            "expected dimension 2, found dimension 3"
        );
    }
    assert_eq!(map.try_insert(&[5], 'b').unwrap_err().found(), 1);
    assert!(map.try_above(&[5]).is_err() && map.try_below(&[5, 5]).unwrap().count() == 1);
    assert!(DominanceMap::<u8, ()>::new(2).try_insert(&[], ()).is_err());
    assert_eq!(map, before);
}

#[test]
fn foreign_ids_do_not_panic() {
    let mut other = SubsetMap::new();
    let ids: Vec<_> = (0..500).map(|i| other.insert(&[i], ())).collect();
    for len in [0, 5, 300] {
        let mut map = DominanceMap::<u32, u32>::new(1);
        map.extend((0..len).map(|i| ([i], i)));
        map.retain(|_, _, value| *value % 3 == 0);
        let live = map.len();
        assert_eq!(
            ids.iter().rev().filter_map(|&id| map.remove(id)).count(),
            live
        );
    }
}

#[test]
fn iterators_go_oldest_first_from_either_end() {
    let mut map: SubsetMap<char> = [(vec![3, 1], 'a'), (vec![], 'b'), (vec![2], 'c')]
        .into_iter()
        .collect();
    let ids: Vec<_> = map.ids().collect();
    map.remove(ids[1]);
    map[ids[2]] = 'd';
    assert_eq!((map.iter().len(), map[ids[0]]), (2, 'a'));
    assert!(map.values().rev().eq(&['d', 'a']));
    assert_eq!(
        format!("{map:?}"),
        "{Id(0): ({1, 3}, 'a'), Id(2): ({2}, 'd')}"
    );
    assert!(
        map.into_iter()
            .eq([(ids[0], vec![1, 3], 'a'), (ids[2], vec![2], 'd')])
    );
}

#[test]
fn keys_convert_to_their_closures() {
    let keys = [[3, 1], [1, 3], [1, 1], [0, 2]];
    let mut map = DominanceMap::<u8, ()>::new(2);
    map.extend(keys.map(|key| (key, ())));
    assert_eq!(
        map.to_downset::<BitmapDownset<u8>>(),
        BitmapDownset::from_vectors(2, &keys[..2])
    );
    assert_eq!(
        map.to_upset::<BitmapDownset<u8>>(),
        Upset::from_vectors(2, &keys[2..])
    );
}

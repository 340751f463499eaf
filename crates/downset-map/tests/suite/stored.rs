//! The serde form.

use downset_map::{AntichainMap, DominanceMap, Id, SubsetMap};

const STORED: &str =
    r#"{"version":1,"dim":2,"keeps":"minimal","next":3,"entries":[[1,[0,300],null],[2,[2,2],1]]}"#;

#[test]
fn the_form_is_fixed_and_keeps_the_ids_that_values_hold() {
    let mut map = AntichainMap::<u16, Option<Id>>::minimal(2);
    let evicted = map.insert(&[3, 3], None).unwrap();
    let parent = map.insert(&[0, 300], None).unwrap();
    let child = map.insert(&[2, 2], Some(parent)).unwrap();
    assert_eq!(serde_json::to_string(&map).unwrap(), STORED);

    let mut wider: AntichainMap<u32, Option<Id>> = serde_json::from_str(STORED).unwrap();
    assert_eq!((wider[child], wider.get(evicted)), (Some(parent), None));
    assert!(!wider.is_maximal() && wider.insert(&[1, 9], None).unwrap() > child);
}

#[test]
fn a_faulty_form_is_refused_with_its_cause() {
    for (from, to, cause) in [
        ("\"version\":1", "\"version\":2", "format version 2"),
        ("[0,300]", "[0,70000]", "entry 0: 70000 does not fit in u16"),
        (
            "[2,2]",
            "[2]",
            "entry 1: expected dimension 2, found dimension 1",
        ),
        ("[2,2]", "[0,2]", "entry 1: its key is comparable"),
        ("[2,2]", "[0,300]", "entry 1: its key is comparable"),
        ("[2,[", "[1,[", "entry 1: ids must rise"),
        (
            "\"next\":3",
            "\"next\":2",
            "entry 1: ids must rise and stay below 2",
        ),
        ("\"next\":3", "\"next\":18446744073709551615", "above 2^63"),
        ("minimal", "all", "not those of an AntichainMap"),
    ] {
        let read = serde_json::from_str::<AntichainMap<u16, Option<Id>>>(&STORED.replace(from, to));
        let message = read.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(
        serde_json::from_str::<SubsetMap<Option<Id>>>(&STORED.replace("minimal", "all")).is_err()
    );
}

#[test]
fn ids_go_on_past_32_bits() {
    let stored = r#"{"version":1,"dim":1,"keeps":"all","next":4294967293,"entries":[[0,[9],9]]}"#;
    let mut map: DominanceMap<u8, u8> = serde_json::from_str(stored).unwrap();
    let ids: Vec<_> = (0..200).map(|i| map.insert(&[i], i)).collect();
    map.retain(|_, _, value| *value % 3 == 0);
    assert!(ids.is_sorted() && map.len() == 68);
    for (i, &id) in (0..).zip(&ids) {
        assert_eq!(map.get(id), (i % 3 == 0).then_some(&i));
    }
    map.clear();
    assert!(map.insert(&[0], 0) > ids[199]);
}

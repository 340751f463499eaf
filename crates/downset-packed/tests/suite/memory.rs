//! A set takes less than twice the bytes of its bit-packed vectors.

use downset_packed::{Downset, PackedDownset, Upset};

const DIM: usize = 40;

/// Distinct vectors of one sum, with values up to `max`.
fn layer(max: u8, len: u32) -> impl Iterator<Item = Vec<u8>> {
    (0..len).map(move |i| {
        let digit = |j: u32| (i >> (j % 12) & 1) as u8 * (max - (j as u8 / 12).min(max - 1));
        (0..DIM as u32 / 2)
            .flat_map(|j| [digit(j), max - digit(j)])
            .collect()
    })
}

#[test]
fn few_values_take_few_bits_however_the_set_came_about() {
    for (max, bits) in [(1, 1), (3, 2), (7, 3), (12, 4)] {
        let check = |len: usize, bytes: usize| {
            assert!(
                len < 256 || bytes * 8 < 2 * len * DIM * bits,
                "{len} vectors take {bytes} bytes"
            );
        };
        let mut set = PackedDownset::new(DIM);
        for v in layer(max, 2048) {
            assert!(set.insert(&v));
            check(set.len(), set.heap_bytes());
        }
        // Each of these is above half of the vectors that are left.
        for j in 0..3 {
            let mut v = vec![max; DIM];
            v[2 * j] = 0;
            assert!(set.insert(&v));
            assert_eq!(set.len(), (1024 >> j) + j + 1);
            check(set.len(), set.heap_bytes());
        }
        set.check_invariants();

        let upset = Upset::<PackedDownset<u8>>::from_vectors(DIM, layer(max, 300));
        assert_eq!(upset.len(), 300);
        check(300, upset.heap_bytes());
    }
}

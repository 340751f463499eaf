//! The textbook of the maps: a `Vec` of arrays, whose length the compiler knows, or of sorted lists.

use super::cells::{Bag, Pair, Ranges};

fn le<const D: usize>(a: &[u32; D], b: &[u32; D]) -> bool {
    a.iter().zip(b).all(|(x, y)| x <= y)
}

fn array<const D: usize>(key: &[u32]) -> [u32; D] {
    key.try_into().expect("the runner is for this dimension")
}

fn is_subset(a: &[u32], b: &[u32]) -> bool {
    let mut rest = b.iter();
    a.len() <= b.len() && a.iter().all(|x| rest.find(|&y| y >= x) == Some(x))
}

fn sum<K>(keys: &[K], matches: impl Fn(&K) -> bool) -> u32 {
    let found = keys.iter().zip(1..).filter(|(key, _)| matches(key));
    found.fold(0, |sum, (_, value)| sum.wrapping_add(value))
}

impl<const D: usize> Ranges for Vec<[u32; D]> {
    fn new(keys: &[&[u32]]) -> Self {
        keys.iter().map(|key| array(key)).collect()
    }

    fn replace(&mut self, number: usize, key: &[u32]) {
        self[number] = array(key);
    }

    fn sums(&self, low: &[u32], high: &[u32]) -> [u32; 2] {
        let (low, high) = (array(low), array(high));
        [
            sum(self, |key| le(&low, key)),
            sum(self, |key| le(key, &high)),
        ]
    }
}

impl Ranges for Vec<Vec<u32>> {
    fn new(keys: &[&[u32]]) -> Self {
        keys.iter().map(|key| key.to_vec()).collect()
    }

    fn replace(&mut self, number: usize, key: &[u32]) {
        self[number] = key.to_vec();
    }

    fn sums(&self, low: &[u32], high: &[u32]) -> [u32; 2] {
        [
            sum(self, |key| is_subset(low, key)),
            sum(self, |key| is_subset(key, high)),
        ]
    }
}

fn is_sparse_le(a: &[Pair], b: &[Pair]) -> bool {
    let mut rest = b.iter();
    a.iter().all(|&(i, x)| {
        let next = rest.find(|&&(j, _)| j >= i);
        next.is_some_and(|&(j, y)| i == j && x <= y)
    })
}

impl Ranges<Pair> for Vec<Vec<Pair>> {
    fn new(keys: &[&[Pair]]) -> Self {
        keys.iter().map(|key| key.to_vec()).collect()
    }

    fn replace(&mut self, number: usize, key: &[Pair]) {
        self[number] = key.to_vec();
    }

    fn sums(&self, low: &[Pair], high: &[Pair]) -> [u32; 2] {
        [
            sum(self, |key| is_sparse_le(low, key)),
            sum(self, |key| is_sparse_le(key, high)),
        ]
    }
}

impl<const D: usize> Bag<D> for Vec<([u32; D], u32)> {
    fn new() -> Self {
        Self::new()
    }

    #[inline]
    fn offer(&mut self, key: &[u32; D], value: u32) -> u32 {
        let (key, before) = (*key, self.len());
        if self.iter().any(|(other, _)| le(other, &key)) {
            return 0;
        }
        self.retain(|(other, _)| !le(&key, other));
        self.push((key, value));
        (before + 2 - self.len()) as u32
    }
}

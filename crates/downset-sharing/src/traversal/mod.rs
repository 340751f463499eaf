//! The algorithms that go down one graph, or two at once. They work on links within stores.

pub mod algebra;
pub mod apply;
pub mod exact;
pub mod scratch;
pub mod search;
pub mod subsets;

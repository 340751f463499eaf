//! The fronts against their definition, and the keys against the order of the values.

mod conformance;
mod map;
mod values;

//! The tests of the default set.

mod adaptive;
mod conformance;

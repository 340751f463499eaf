//! The tests of the maps.

mod callbacks;
mod interface;
mod memory;
mod model;
mod sequences;
mod stored;

//! What the reader takes, what it refuses, and that nothing makes it panic.

mod printed;
mod read;
mod sheet;
mod styles;
mod values;
mod warnings;

//! What the reader takes, what it refuses, and that nothing makes it panic.

mod read;
mod sheet;
mod warnings;

//! PGSolver's formats for games and solutions: Friedmann and Lange, *The PGSolver Collection of
//! Parity Game Solvers*.

mod game;
mod solution;

use downset_common::ParseError;
use downset_common::scan::Scanner;

use crate::game::Player;

/// Reads a number and the blanks after it.
#[inline]
fn number(scanner: &mut Scanner, what: &str) -> Result<u64, ParseError> {
    let value = scanner.number(what)?;
    scanner.skip_blanks();
    Ok(value)
}

#[inline]
fn player(scanner: &mut Scanner, what: &str) -> Result<Player, ParseError> {
    let at = scanner.at;
    match number(scanner, what)? {
        0 => Ok(Player::Even),
        1 => Ok(Player::Odd),
        other => Err(scanner.error(at, format!("{what} is 0 or 1, not {other}"))),
    }
}

/// Reads the `;` that ends a statement and the blanks after it.
#[inline]
fn end_statement(scanner: &mut Scanner, expected: &str) -> Result<(), ParseError> {
    if !scanner.eat(b';') {
        return Err(scanner.expected(expected));
    }
    scanner.skip_blanks();
    Ok(())
}

/// Reads `keyword N;` if it comes next, and returns where `N` stands and its value.
fn directive(scanner: &mut Scanner, keyword: &str) -> Result<Option<(usize, u64)>, ParseError> {
    if !scanner.eat_str(keyword) {
        return Ok(None);
    }
    scanner.skip_blanks();
    let found = (scanner.at, number(scanner, "a number")?);
    end_statement(scanner, "`;`")?;
    Ok(Some(found))
}

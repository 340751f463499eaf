//! Solutions in PGSolver's format.

use std::fmt::{self, Display};

use downset_common::ParseError;
use downset_common::scan::Scanner;

use super::{directive, end_statement, number, player};
use crate::game::{Game, Vertex};
use crate::solution::Solution;

impl Solution {
    /// Reads a solution of `game` as PGSolver and Oink write it, without checking that it is right.
    ///
    /// The header is optional and its number is ignored. So is a move at a vertex that its owner
    /// loses.
    ///
    /// # Errors
    /// If the text is malformed, names a vertex that `game` lacks, or does not give each vertex
    /// exactly one winner.
    pub fn from_pgsolver(text: &str, game: &Game) -> Result<Self, ParseError> {
        let mut scanner = Scanner::new(text);
        scanner.skip_blanks();
        directive(&mut scanner, "paritysol")?;
        let mut claims = vec![None; game.vertex_count()];
        while scanner.peek().is_some() {
            let at = scanner.at;
            let v = vertex(&mut scanner, game, "the id of a vertex")?;
            let winner = player(&mut scanner, "a winner")?;
            let next = match scanner.peek() {
                Some(b';') => None,
                _ => Some(vertex(&mut scanner, game, "a successor or `;`")?),
            };
            end_statement(&mut scanner, "`;`")?;
            let claim = (winner, next.filter(|_| game.owner(v) == winner));
            if claims[v as usize].replace(claim).is_some() {
                return Err(scanner.error(at, format!("vertex {} is listed twice", game.id(v))));
            }
        }
        let missing = |v| {
            let message = format!(
                "the solution ends without a winner for vertex {}",
                game.id(v)
            );
            scanner.error(text.trim_end().len(), message)
        };
        game.vertices()
            .zip(claims)
            .map(|(v, claim)| claim.ok_or_else(|| missing(v)))
            .collect()
    }

    /// This solution of `game` as PGSolver and Oink read it, with the highest id in the header.
    ///
    /// # Panics
    /// When displayed, if the solution is of a game with other vertices.
    pub fn to_pgsolver(&self, game: &Game) -> impl Display {
        fmt::from_fn(move |f| {
            let highest = game.vertices().last().map_or(0, |v| game.id(v));
            writeln!(f, "paritysol {highest};")?;
            game.vertices().try_for_each(|v| {
                let (id, winner) = (game.id(v), self.winner(v) as u8);
                match self.strategy(v) {
                    Some(next) => writeln!(f, "{id} {winner} {};", game.id(next)),
                    None => writeln!(f, "{id} {winner};"),
                }
            })
        })
    }
}

fn vertex(scanner: &mut Scanner, game: &Game, what: &str) -> Result<Vertex, ParseError> {
    let at = scanner.at;
    let id = number(scanner, what)?;
    let unknown = || scanner.error(at, format!("the game has no vertex {id}"));
    game.vertex_with_id(id).ok_or_else(unknown)
}

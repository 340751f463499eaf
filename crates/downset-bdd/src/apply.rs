//! The recursive operations, on bare edges. No garbage is collected while one runs.

use crate::table::{Edge, FALSE, TRUE, Table};

// The last word of a key in the cache is one of these, or the cube of `and_exists`.
const AND: u32 = u32::MAX;
const XOR: u32 = u32::MAX - 1;
const INTERSECTS: u32 = u32::MAX - 2;
const RESTRICT: u32 = u32::MAX - 3;
const COMPOSE: u32 = u32::MAX - 4;
const SIMPLIFY: u32 = u32::MAX - 5;
const SKIP: u32 = u32::MAX - 6;
/// Added to the last operand of `choose`.
const CHOOSE: u32 = 1 << 31;

/// A walk down a cube over more levels than this is cached.
const LONG_SKIP: u32 = 32;

impl Table {
    /// The top variable of `f` and `g`, and both for each of its values.
    #[inline]
    fn split(&self, f: Edge, g: Edge) -> (u32, [Edge; 2], [Edge; 2]) {
        let variable = self.top(if self.level(f) < self.level(g) { f } else { g });
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, variable), self.cofactors(g, variable));
        (variable, [f0, g0], [f1, g1])
    }

    #[inline]
    pub fn and(&mut self, f: Edge, g: Edge) -> Edge {
        match (f.min(g), f.max(g)) {
            (f, g) if f == FALSE || f == g ^ 1 => FALSE,
            (f, g) if f == TRUE || f == g => g,
            (f, g) => self.cached([f, g, AND], |table| table.and_below(f, g)),
        }
    }

    fn and_below(&mut self, f: Edge, g: Edge) -> Edge {
        let (variable, [f0, g0], [f1, g1]) = self.split(f, g);
        let (low, high) = (self.and(f0, g0), self.and(f1, g1));
        self.branch(variable, low, high)
    }

    pub fn xor(&mut self, f: Edge, g: Edge) -> Edge {
        let sign = (f ^ g) & 1;
        sign ^ match (f.min(g) & !1, f.max(g) & !1) {
            (f, g) if f == g => FALSE,
            (FALSE, g) => g,
            (f, g) => self.cached([f, g, XOR], |table| {
                let (variable, [f0, g0], [f1, g1]) = table.split(f, g);
                let (low, high) = (table.xor(f0, g0), table.xor(f1, g1));
                table.branch(variable, low, high)
            }),
        }
    }

    /// It stops at the first common valuation, and builds nothing.
    pub fn intersects(&mut self, f: Edge, g: Edge) -> bool {
        match (f.min(g), f.max(g)) {
            (f, g) if f == FALSE || f == g ^ 1 => false,
            (f, g) if f == TRUE || f == g => true,
            (f, g) => {
                let search = |table: &mut Self| {
                    let (_, [f0, g0], [f1, g1]) = table.split(f, g);
                    Edge::from(table.intersects(f0, g0) || table.intersects(f1, g1))
                };
                self.cached([f, g, INTERSECTS], search) == TRUE
            }
        }
    }

    /// The value that `cube` gives its top variable, and the rest of it.
    #[inline]
    fn first_literal(&self, cube: Edge) -> (bool, Edge) {
        match self.cofactors(cube, self.top(cube)) {
            (FALSE, rest) => (true, rest),
            (rest, _) => (false, rest),
        }
    }

    /// `cube` from `variable` down.
    #[inline]
    fn skip(&mut self, cube: Edge, variable: u32) -> Edge {
        let level = self.levels[variable as usize];
        let walk = |table: &mut Self| {
            let mut rest = cube;
            while table.level(rest) < level {
                rest = table.first_literal(rest).1;
            }
            rest
        };
        if level.saturating_sub(self.level(cube)) > LONG_SKIP {
            self.cached([cube, variable, SKIP], walk)
        } else {
            walk(self)
        }
    }

    /// The relational product: `f & g` with the variables of `cube` quantified.
    pub fn and_exists(&mut self, f: Edge, g: Edge, cube: Edge) -> Edge {
        let (f, g) = (f.min(g), f.max(g));
        if f == FALSE || f == g ^ 1 || g == TRUE {
            return Edge::from(f == TRUE);
        }
        let f = if f == g { TRUE } else { f };
        let (variable, [f0, g0], [f1, g1]) = self.split(f, g);
        let cube = self.skip(cube, variable);
        if cube == TRUE {
            return self.and(f, g);
        }
        self.cached([f, g, cube], |table| {
            let bound = table.top(cube) == variable;
            let low = table.and_exists(f0, g0, cube);
            if bound && low == TRUE {
                return TRUE;
            }
            let high = table.and_exists(f1, g1, cube);
            if bound {
                table.and(low ^ 1, high ^ 1) ^ 1
            } else {
                table.branch(variable, low, high)
            }
        })
    }

    /// `f` with the variables of `cube` set as there.
    pub fn restrict(&mut self, f: Edge, cube: Edge) -> Edge {
        if f <= TRUE {
            return f;
        }
        let (sign, f, variable) = (f & 1, f & !1, self.top(f));
        let cube = self.skip(cube, variable);
        if cube == TRUE {
            return sign ^ f;
        }
        sign ^ self.cached([f, cube, RESTRICT], |table| {
            let (low, high) = table.cofactors(f, variable);
            if table.top(cube) == variable {
                let (value, rest) = table.first_literal(cube);
                return table.restrict(if value { high } else { low }, rest);
            }
            let (low, high) = (table.restrict(low, cube), table.restrict(high, cube));
            table.branch(variable, low, high)
        })
    }

    /// `high` where `select` holds, and `low` elsewhere.
    pub fn choose(&mut self, select: Edge, low: Edge, high: Edge) -> Edge {
        match (low, high) {
            _ if select == FALSE || low == high => low,
            _ if select == TRUE => high,
            (FALSE, _) => self.and(select, high),
            (TRUE, _) => self.and(select, high ^ 1) ^ 1,
            (_, FALSE) => self.and(select ^ 1, low),
            (_, TRUE) => self.and(select ^ 1, low ^ 1) ^ 1,
            _ => self.cached([select, low, high | CHOOSE], |table| {
                let operands = [select, low, high];
                let first = operands.into_iter().min_by_key(|&f| table.level(f));
                let variable = table.top(first.unwrap_or(select));
                let [s, l, h] = operands.map(|f| table.cofactors(f, variable));
                let (low, high) = (table.choose(s.0, l.0, h.0), table.choose(s.1, l.1, h.1));
                table.branch(variable, low, high)
            }),
        }
    }

    /// `f` with each variable replaced by `image` of it, if any. `id` stands for `image` in the cache.
    pub fn compose(&mut self, f: Edge, id: u32, image: &impl Fn(u32) -> Option<Edge>) -> Edge {
        if f <= TRUE {
            return f;
        }
        let (sign, f, variable) = (f & 1, f & !1, self.top(f));
        sign ^ self.cached([f, id, COMPOSE], |table| {
            let (low, high) = table.cofactors(f, variable);
            let select = image(variable).unwrap_or_else(|| table.branch(variable, FALSE, TRUE));
            let mut half = |f, is_needed| {
                if is_needed {
                    table.compose(f, id, image)
                } else {
                    FALSE
                }
            };
            let (low, high) = (half(low, select != TRUE), half(high, select != FALSE));
            table.choose(select, low, high)
        })
    }

    /// A small function that agrees with `f` on `care`: the "restrict" of Coudert and Madre, *A
    /// unified framework for the formal verification of sequential circuits* (ICCAD 1990).
    pub fn simplify(&mut self, f: Edge, care: Edge) -> Edge {
        if f <= TRUE || care <= TRUE {
            return f;
        }
        if f / 2 == care / 2 {
            return Edge::from(f == care);
        }
        self.cached([f, care, SIMPLIFY], |table| match table.split(f, care) {
            (_, [_, FALSE], [f, care]) | (_, [f, care], [_, FALSE]) => table.simplify(f, care),
            (_, [f0, c0], [f1, c1]) if f0 == f1 => {
                let either = table.and(c0 ^ 1, c1 ^ 1) ^ 1;
                table.simplify(f, either)
            }
            (variable, [f0, c0], [f1, c1]) => {
                let (low, high) = (table.simplify(f0, c0), table.simplify(f1, c1));
                table.branch(variable, low, high)
            }
        })
    }
}

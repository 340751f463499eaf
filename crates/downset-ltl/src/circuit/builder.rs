//! Structural hashing: a circuit under construction makes each gate once.

use downset_hash::Map;

use super::{Circuit, FALSE, Literal, TRUE};

pub(crate) struct Builder {
    pub circuit: Circuit,
    known: Map<[Literal; 2], Literal>,
}

impl Builder {
    /// A circuit whose outputs and latches are all false.
    pub fn new(inputs: &[String], outputs: &[String], latches: usize) -> Self {
        let circuit = Circuit {
            inputs: inputs.to_vec(),
            outputs: outputs.iter().map(|name| (name.clone(), FALSE)).collect(),
            latches: vec![FALSE; latches],
            gates: Vec::new(),
        };
        Self {
            circuit,
            known: Map::default(),
        }
    }

    pub fn input(&self, index: usize) -> Literal {
        2 * (1 + index)
    }

    pub fn latch(&self, index: usize) -> Literal {
        2 * (1 + self.circuit.inputs.len() + index)
    }

    fn and(&mut self, a: Literal, b: Literal) -> Literal {
        let (a, b) = (a.max(b), a.min(b));
        match b {
            FALSE => FALSE,
            TRUE => a,
            _ if a == b => a,
            _ if a == b ^ 1 => FALSE,
            _ => *self.known.entry([a, b]).or_insert_with(|| {
                self.circuit.gates.push([a, b]);
                2 * (self.circuit.first_gate() + self.circuit.gates.len() - 1)
            }),
        }
    }

    /// `high` if `select`, else `low`.
    pub fn choose(&mut self, select: Literal, low: Literal, high: Literal) -> Literal {
        match (low, high) {
            _ if low == high => low,
            (TRUE, _) => self.and(select, high ^ 1) ^ 1,
            (_, TRUE) => self.and(select ^ 1, low ^ 1) ^ 1,
            _ => {
                let (low, high) = (self.and(select ^ 1, low), self.and(select, high));
                self.and(low ^ 1, high ^ 1) ^ 1
            }
        }
    }
}

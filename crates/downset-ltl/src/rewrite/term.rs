//! Hash-consed formulas in negation normal form, simplified as they are built.
//!
//! The rules on eventual and universal formulas are those of Etessami and Holzmann, *Optimizing
//! Büchi automata* (CONCUR 2000). No junction has an operand that is a junction of its own kind.

use downset_bdd::Bdd;
use downset_hash::Map;

/// A term of a [`Terms`] store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

impl Id {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    fn constant(value: bool) -> Self {
        Self(value.into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// A condition on the current letter.
    Now(Bdd),
    /// A conjunction if the flag is set and a disjunction otherwise, of sorted operands.
    Junction(bool, Box<[Id]>),
    Next(Id),
    /// `hold U goal` if strong, else `hold W goal`. Every other operator is one of these.
    Until {
        hold: Id,
        goal: Id,
        strong: bool,
    },
}

/// What the syntax of a term tells about its language.
#[derive(Clone, Copy)]
pub(crate) struct Class {
    /// It promises nothing: a violation shows in a finite prefix.
    pub safety: bool,
    /// Its truth shows in a finite prefix.
    guarantee: bool,
    /// Each of its promises is kept in a finite prefix, so its negation has a weak automaton.
    pub recurrence: bool,
    /// It equals `F` of itself.
    eventual: bool,
    /// It equals `G` of itself.
    universal: bool,
    /// The number of temporal operators.
    pub operators: f32,
    /// How many later letters it reads; `usize::MAX` if there is no bound.
    pub lookahead: usize,
    /// A rough guess at the size of its automaton.
    pub states: f32,
}

impl Class {
    /// Whether it has the same value at every step of a word.
    pub fn is_suspendable(self) -> bool {
        self.eventual && self.universal
    }
}

pub(crate) struct Terms {
    terms: Vec<(Term, Class)>,
    ids: Map<Term, Id>,
    negations: Map<Id, Id>,
    /// The operands of all junctions that were asked for, which is a measure of work.
    pub operands_seen: usize,
}

impl std::ops::Index<Id> for Terms {
    type Output = Term;

    fn index(&self, id: Id) -> &Term {
        &self.terms[id.0 as usize].0
    }
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Self {
            terms: Vec::new(),
            ids: Map::default(),
            negations: Map::default(),
            operands_seen: 0,
        };
        terms.now(Bdd::FALSE);
        terms.now(Bdd::TRUE);
        terms
    }

    pub fn class(&self, id: Id) -> Class {
        self.terms[id.0 as usize].1
    }

    /// The operands of a conjunction (if `and`) or a disjunction; any other term stands alone.
    pub fn operands(&self, and: bool, id: Id) -> Vec<Id> {
        match &self[id] {
            Term::Junction(kind, operands) if *kind == and => operands.to_vec(),
            _ => vec![id],
        }
    }

    pub fn children(&self, id: Id) -> Vec<Id> {
        match self[id] {
            Term::Now(_) => Vec::new(),
            Term::Junction(_, ref operands) => operands.to_vec(),
            Term::Next(inner) => vec![inner],
            Term::Until { hold, goal, .. } => vec![hold, goal],
        }
    }

    /// The conjuncts of `id`, with `G` distributed over them.
    pub fn conjuncts(&mut self, id: Id) -> Vec<Id> {
        let mut conjuncts = Vec::new();
        for operand in self.operands(true, id) {
            match self.under(true, operand) {
                Some(inner) => {
                    let all = self.operands(true, inner).into_iter();
                    conjuncts.extend(all.map(|id| self.modal(true, id)));
                }
                None => conjuncts.push(operand),
            }
        }
        conjuncts
    }

    /// The operand of `G` (if `always`) or of `F`.
    pub fn under(&self, always: bool, id: Id) -> Option<Id> {
        match self[id] {
            Term::Until {
                hold,
                goal: Id::FALSE,
                strong: false,
            } if always => Some(hold),
            Term::Until {
                hold: Id::TRUE,
                goal,
                strong: true,
            } if !always => Some(goal),
            _ => None,
        }
    }

    /// The condition on the current letter among the conjuncts (if `and`) or disjuncts of `id`.
    pub fn condition(&self, and: bool, id: Id) -> Bdd {
        let condition = |id| match &self[id] {
            Term::Now(condition) => Some(condition.clone()),
            _ => None,
        };
        self.operands(and, id)
            .into_iter()
            .find_map(condition)
            .unwrap_or(Bdd::constant(and))
    }

    pub fn now(&mut self, condition: Bdd) -> Id {
        self.intern(Term::Now(condition))
    }

    pub fn next(&mut self, id: Id) -> Id {
        if self.class(id).is_suspendable() {
            id
        } else {
            self.intern(Term::Next(id))
        }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Id>) -> Id {
        self.junction(true, operands.into_iter().collect())
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Id>) -> Id {
        self.junction(false, operands.into_iter().collect())
    }

    /// A conjunction if `and`, else a disjunction. The comments speak of the conjunction.
    pub fn junction(&mut self, and: bool, operands: Vec<Id>) -> Id {
        let mut flat: Vec<_> = operands
            .iter()
            .flat_map(|&id| self.operands(and, id))
            .collect();
        self.operands_seen += flat.len();
        flat.sort_unstable();
        flat.dedup();
        if let [only] = flat[..] {
            return only;
        }
        if !and {
            self.find_weak_untils(&mut flat);
        }
        // Conditions merge, and so do the operands of X, of G and of F G.
        let (mut now, mut next, mut always, mut finally) = (vec![], vec![], vec![], vec![]);
        let mut kept = Vec::new();
        for &id in &flat {
            let persists = self
                .under(!and, id)
                .and_then(|inner| self.under(and, inner));
            match (&self[id], self.under(and, id), persists) {
                (Term::Now(condition), ..) => now.push(condition.clone()),
                (&Term::Next(inner), ..) => next.push(inner),
                (_, Some(inner), _) => always.push(inner),
                (.., Some(inner)) => finally.push(inner),
                // a & (a | b) is a.
                (Term::Junction(kind, inner), ..)
                    if *kind != and && inner.iter().any(|a| flat.binary_search(a).is_ok()) => {}
                _ => kept.push(id),
            }
        }
        kept.push(self.now(if and { Bdd::all(now) } else { Bdd::any(now) }));
        if !next.is_empty() {
            let inner = self.junction(and, next);
            kept.push(self.next(inner));
        }
        if !always.is_empty() {
            let inner = self.junction(and, always);
            kept.push(self.modal(and, inner));
        }
        if !finally.is_empty() {
            let inner = self.junction(and, finally);
            let inner = self.modal(and, inner);
            kept.push(self.modal(!and, inner));
        }
        // X, G and F fall away from a suspendable operand, which may be a junction of this kind.
        if kept
            .iter()
            .any(|&id| matches!(self[id], Term::Junction(kind, _) if kind == and))
        {
            return self.junction(and, kept);
        }
        kept.retain(|&id| id != Id::constant(and));
        kept.sort_unstable();
        kept.dedup();
        match kept[..] {
            [] => Id::constant(and),
            [only] => only,
            [first, ..] if first == Id::constant(!and) => first,
            _ => self.intern(Term::Junction(and, kept.into())),
        }
    }

    /// Turns `(a U b) | G a` into `a W b` among sorted disjuncts.
    fn find_weak_untils(&mut self, disjuncts: &mut Vec<Id>) {
        let mut spent = Vec::new();
        for i in 0..disjuncts.len() {
            if let Term::Until {
                hold,
                goal,
                strong: true,
            } = self[disjuncts[i]]
            {
                let always = self.modal(true, hold);
                if hold != Id::TRUE && disjuncts.binary_search(&always).is_ok() {
                    spent.push((disjuncts[i], always, self.until(hold, goal, false)));
                }
            }
        }
        disjuncts.retain(|id| {
            spent
                .iter()
                .all(|(until, always, _)| id != until && id != always)
        });
        disjuncts.extend(
            spent
                .iter()
                .flat_map(|&(.., weak)| self.operands(false, weak)),
        );
        disjuncts.sort_unstable();
    }

    /// `G id` if `always`, else `F id`. The comments speak of `G`.
    pub fn modal(&mut self, always: bool, id: Id) -> Id {
        let class = self.class(id);
        if if always {
            class.universal
        } else {
            class.eventual
        } {
            return id;
        }
        let operands = self.operands(always, id);
        let simpler: Vec<_> = operands
            .iter()
            .map(|&id| self.simplify_under(always, id))
            .collect();
        if simpler != operands {
            let id = self.junction(always, simpler);
            return self.modal(always, id);
        }
        self.intern(if always {
            Term::Until {
                hold: id,
                goal: Id::FALSE,
                strong: false,
            }
        } else {
            Term::Until {
                hold: Id::TRUE,
                goal: id,
                strong: true,
            }
        })
    }

    /// What may stand for `id` directly under `G` (if `always`) or `F`.
    fn simplify_under(&mut self, always: bool, id: Id) -> Id {
        // G F (a | X b) is G F (a | b).
        if let Some(inner) = self.under(!always, id) {
            let operands = self.operands(!always, inner);
            let early = |&id: &Id| {
                if let Term::Next(inner) = self[id] {
                    inner
                } else {
                    id
                }
            };
            let early: Vec<_> = operands.iter().map(early).collect();
            if early != operands {
                let inner = self.junction(!always, early);
                return self.modal(!always, inner);
            }
        }
        match self[id] {
            Term::Until {
                hold,
                goal,
                strong: false,
            } if always => self.or([hold, goal]),
            Term::Until {
                goal, strong: true, ..
            } if !always => goal,
            _ => id,
        }
    }

    pub fn until(&mut self, mut hold: Id, goal: Id, strong: bool) -> Id {
        if let (Term::Now(a), Term::Now(b)) = (&self[hold], &self[goal]) {
            if a.implies(b) {
                return goal;
            }
            if (a | b).is_true() {
                hold = Id::TRUE;
            }
        }
        match (hold, goal) {
            _ if hold == goal || hold == Id::FALSE || goal == Id::TRUE => goal,
            _ if strong && self.class(goal).eventual => goal,
            (Id::TRUE, _) if strong => self.modal(false, goal),
            (Id::TRUE, _) => Id::TRUE,
            (_, Id::FALSE) => self.modal(true, hold),
            _ => self.intern(Term::Until { hold, goal, strong }),
        }
    }

    pub fn not(&mut self, id: Id) -> Id {
        if let Some(&known) = self.negations.get(&id) {
            return known;
        }
        let negation = match self[id].clone() {
            Term::Now(condition) => self.now(!condition),
            Term::Junction(and, operands) => {
                let operands = operands.iter().map(|&id| self.not(id)).collect();
                self.junction(!and, operands)
            }
            Term::Next(inner) => {
                let inner = self.not(inner);
                self.next(inner)
            }
            Term::Until { hold, goal, strong } => {
                let (lapse, wait) = (self.not(hold), self.not(goal));
                let fail = self.and([lapse, wait]);
                self.until(wait, fail, !strong)
            }
        };
        self.set_negation(id, negation);
        negation
    }

    /// Records that the two terms are each other's negation, unless they already have one.
    pub fn set_negation(&mut self, a: Id, b: Id) {
        self.negations.entry(a).or_insert(b);
        self.negations.entry(b).or_insert(a);
    }

    fn intern(&mut self, term: Term) -> Id {
        if let Some(&known) = self.ids.get(&term) {
            return known;
        }
        let id = Id(self.terms.len().try_into().expect("fewer than 2^32 terms"));
        self.terms.push((term.clone(), self.classify(&term)));
        self.ids.insert(term, id);
        id
    }

    fn classify(&self, term: &Term) -> Class {
        match *term {
            Term::Now(ref condition) => Class {
                safety: true,
                guarantee: true,
                recurrence: true,
                eventual: condition.is_constant(),
                universal: condition.is_constant(),
                operators: 0.0,
                lookahead: 0,
                states: 1.0,
            },
            Term::Junction(and, ref operands) => {
                let classes = operands.iter().map(|&id| self.class(id));
                let both = |a: Class, b: Class| Class {
                    safety: a.safety && b.safety,
                    guarantee: a.guarantee && b.guarantee,
                    recurrence: a.recurrence && b.recurrence,
                    eventual: a.eventual && b.eventual,
                    universal: a.universal && b.universal,
                    operators: a.operators + b.operators,
                    lookahead: a.lookahead.max(b.lookahead),
                    states: if and {
                        a.states * b.states
                    } else {
                        a.states + b.states
                    },
                };
                classes.reduce(both).expect("a junction has operands")
            }
            Term::Next(inner) => {
                let inner = self.class(inner);
                Class {
                    operators: inner.operators + 1.0,
                    lookahead: inner.lookahead.saturating_add(1),
                    states: inner.states + 1.0,
                    ..inner
                }
            }
            Term::Until {
                hold: hold_id,
                goal: goal_id,
                strong,
            } => {
                let (hold, goal) = (self.class(hold_id), self.class(goal_id));
                let (eventually, always) = (hold_id == Id::TRUE, goal_id == Id::FALSE);
                Class {
                    safety: !strong && hold.safety && goal.safety,
                    guarantee: strong && hold.guarantee && goal.guarantee,
                    recurrence: hold.recurrence
                        && if strong {
                            goal.guarantee
                        } else {
                            goal.recurrence
                        },
                    eventual: eventually || (always && hold.eventual),
                    universal: always || (eventually && goal.universal),
                    operators: hold.operators + goal.operators + 1.0,
                    lookahead: usize::MAX,
                    // Copies of `hold` start at every step and overlap.
                    states: hold.operators.exp2() * goal.states + f32::from(!always),
                }
            }
        }
    }
}

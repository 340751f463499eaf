//! Steps towards a Boolean combination of recurrence and persistence formulas.
//!
//! The rules are those of Esparza, Rubio and Sickert, *A simple rewrite system for the
//! normalization of linear temporal logic* (2022). Each removes a `U` from under a `W`.

use downset_hash::Map;

use super::{Id, Term, Terms};

/// For a term that is not in the normal form and is no junction, two that are closer to it. It is
/// their conjunction if the flag is set, and otherwise their disjunction.
pub(crate) fn normalise(terms: &mut Terms, id: Id) -> Option<(bool, [Id; 2])> {
    // `G F a` and `F G a` have one value at all steps, which can be split on.
    let is_limit = |terms: &Terms, id| {
        terms.class(id).is_suspendable() && matches!(terms[id], Term::Until { .. })
    };
    if let Some(limit) = find_inside(terms, id, is_limit) {
        let holds = replace(terms, id, limit, Id::TRUE);
        let cases = [
            terms.and([limit, holds]),
            replace(terms, id, limit, Id::FALSE),
        ];
        return Some((false, cases));
    }
    match terms[id] {
        Term::Next(inner) => {
            let (and, operands) = normalise(terms, inner)?;
            Some((and, operands.map(|id| terms.next(id))))
        }
        Term::Until {
            hold,
            goal,
            strong: false,
        } => Some((false, weak_until(terms, hold, goal)?)),
        Term::Until {
            hold,
            goal,
            strong: true,
        } => {
            // The negation is spelt out, as `Terms::not` may give back any equal term.
            let (lapse, wait) = (terms.not(hold), terms.not(goal));
            let fail = terms.and([lapse, wait]);
            Some((true, weak_until(terms, wait, fail)?.map(|id| terms.not(id))))
        }
        _ => None,
    }
}

/// Two terms whose disjunction is `hold W goal`.
fn weak_until(terms: &mut Terms, hold: Id, goal: Id) -> Option<[Id; 2]> {
    let is_strong = |terms: &Terms, id| matches!(terms[id], Term::Until { strong: true, .. });
    let is_weak = |terms: &Terms, id| matches!(terms[id], Term::Until { strong: false, .. });
    let always = terms.modal(true, hold);
    if let (Id::FALSE, Some(inner)) = (goal, terms.under(false, hold)) {
        // GF f[a W b] is GF f[a U b] | FG a & GF f[true].
        let weak = Some(inner)
            .filter(|&id| is_weak(terms, id))
            .or_else(|| find_inside(terms, inner, is_weak))?;
        let Term::Until {
            hold: a, goal: b, ..
        } = terms[weak]
        else {
            return None;
        };
        let (strong, forever) = (terms.until(a, b, true), terms.modal(true, a));
        let late = [
            terms.modal(false, forever),
            replace(terms, always, weak, Id::TRUE),
        ];
        let cases = [replace(terms, always, weak, strong), terms.and(late)];
        return Some(cases);
    }
    let Some(strong) = Some(hold)
        .filter(|&id| is_strong(terms, id))
        .or_else(|| find_inside(terms, hold, is_strong))
    else {
        // The `U` is in the goal.
        let until = terms.until(hold, goal, true);
        return Some([until, always]);
    };
    // f[a U b] W g is GF b & f[a W b] W g | f[a U b] U (g | G f[false]).
    let Term::Until {
        hold: a, goal: b, ..
    } = terms[strong]
    else {
        return None;
    };
    let (weak, eventually) = (terms.until(a, b, false), terms.modal(false, b));
    let weakened = replace(terms, hold, strong, weak);
    let often = [
        terms.modal(true, eventually),
        terms.until(weakened, goal, false),
    ];
    let never = replace(terms, always, strong, Id::FALSE);
    let end = terms.or([goal, never]);
    let cases = [terms.and(often), terms.until(hold, end, true)];
    Some(cases)
}

/// An outermost proper subterm of `root` that is `wanted`.
fn find_inside(terms: &Terms, root: Id, wanted: impl Fn(&Terms, Id) -> bool) -> Option<Id> {
    let (mut stack, mut seen) = (terms.children(root), downset_hash::Set::default());
    while let Some(id) = stack.pop() {
        if wanted(terms, id) {
            return Some(id);
        }
        stack.extend(
            terms
                .children(id)
                .into_iter()
                .filter(|&child| seen.insert(child)),
        );
    }
    None
}

/// `root` with `new` wherever it has `old`.
fn replace(terms: &mut Terms, root: Id, old: Id, new: Id) -> Id {
    fn rebuild(terms: &mut Terms, id: Id, done: &mut Map<Id, Id>) -> Id {
        if let Some(&known) = done.get(&id) {
            return known;
        }
        let children = terms.children(id).into_iter();
        let children: Vec<_> = children.map(|child| rebuild(terms, child, done)).collect();
        let result = match terms[id] {
            Term::Now(_) => id,
            Term::Junction(and, _) => terms.junction(and, children),
            Term::Next(_) => terms.next(children[0]),
            Term::Until { strong, .. } => terms.until(children[0], children[1], strong),
        };
        done.insert(id, result);
        result
    }
    rebuild(terms, root, &mut [(old, new)].into_iter().collect())
}

//! Counterexample-guided refinement (Clarke, Grumberg, Jha, Lu and Veith, CAV 2000).
//!
//! The tableau of all the conjuncts of a case may be out of reach, and few of them matter. So a
//! conjunct is added only to rule out a word that was found without it. A word that satisfies
//! them all is confirmed by running the circuit and evaluating the formula on the result.
//!
//! *Rules* are the exception: conjuncts on two letters in a row, the first two or any two. One that
//! reads only what the latches read anyway is kept to from the start, since it cuts states away.

use std::rc::Rc;

use downset_bdd::Bdd;
use downset_circuit::Aig;
use downset_common::{Control, Stopped, sort};
use downset_hash::{Map, Set};
use downset_logic::{Formula, Lasso, Specification};

use super::Tuning;
use super::cases::Case;
use super::chains::join_chains;
use super::cycle::accepted_word;
use super::model::Model;
use super::syntax::Syntax;
use super::tableau::{Expander, Tableau, gather};
use super::variables::Variables;
use super::wiring::{Wire, Wiring};
use super::word::Word;

/// After this many rounds, conjuncts that have not failed are added too, so that the rounds stay few.
const CAREFUL_ROUNDS: usize = 5;

/// A case with at most this many conjuncts of its own starts with them. It is about one guarantee.
const OWN_CONJUNCTS: usize = 2;

/// Whether the formula of `spec` has the value `truth` on some word of `circuit`, and the steps of
/// work on BDDs that it took to tell.
pub(crate) fn search(
    circuit: &Aig,
    spec: &Specification,
    truth: bool,
    tuning: Tuning,
    control: &Control,
) -> Result<(bool, u64), Stopped> {
    let mut syntax = Syntax::new(spec.formulas().clone());
    let goal = if truth {
        spec.formula()
    } else {
        syntax.formulas.not(spec.formula())
    };
    let goal = join_chains(&mut syntax, goal);
    let cases = syntax.cases(goal);
    let wiring = Wiring::new(circuit);
    let variables = Variables::new(circuit, &wiring, spec);
    let mut checker = Checker {
        circuit,
        model: Model::new(circuit, &wiring, &variables, tuning.cluster_nodes, control),
        expander: Expander::new(syntax, &variables),
        variables: &variables,
        wiring: &wiring,
        rules: Map::default(),
        useful: Map::default(),
        tuning,
        control,
    };
    let found = checker.satisfies_some(&cases, &mut Vec::new())?;
    Ok((found, variables.manager.work()))
}

struct Checker<'a> {
    circuit: &'a Aig,
    variables: &'a Variables,
    wiring: &'a Wiring,
    /// For each conjunct that was asked about, its signals if it is a rule.
    rules: Map<Formula, Option<Vec<Wire>>>,
    model: Model<'a>,
    expander: Expander<'a>,
    /// The conjuncts of the last case that needed more than its own. The next may need the same.
    useful: Map<Formula, Rc<Tableau>>,
    tuning: Tuning,
    control: &'a Control,
}

impl Checker<'_> {
    /// Whether a word satisfies `case` and `context`.
    fn satisfies_some(&mut self, case: &Case, context: &mut Vec<Formula>) -> Result<bool, Stopped> {
        let outer = context.len();
        context.extend(&case.conjuncts);
        let mut found = case.options.is_empty() && self.satisfies_all(context, &case.conjuncts)?;
        for option in &case.options {
            found = found || self.satisfies_some(option, context)?;
        }
        context.truncate(outer);
        Ok(found)
    }

    /// Whether a word satisfies all of `conjuncts`. Those that are not its `own` are shared with other cases.
    fn satisfies_all(&mut self, conjuncts: &[Formula], own: &[Formula]) -> Result<bool, Stopped> {
        let all = self.expander.syntax.formulas.and(conjuncts.iter().copied());
        if all == Formula::FALSE || all == Formula::TRUE {
            return Ok(all == Formula::TRUE);
        }

        let sized = |&f: &Formula| (self.expander.syntax.operators(f), f);
        let mut conjuncts =
            Vec::from_iter(conjuncts.iter().filter(|&&f| f != Formula::TRUE).map(sized));
        sort::by_key(&mut conjuncts, |&(operators, _)| operators);
        let conjuncts = Vec::from_iter(conjuncts.iter().map(|&(_, f)| f));
        let first = if own.len() <= OWN_CONJUNCTS { own } else { &[] };
        let (mut tableaux, mut used, mut hull) = (Vec::new(), Map::default(), Bdd::TRUE);
        let mut added = first.to_vec();
        for round in 1.. {
            self.control
                .report(|| format!("verifying: {} of {} conjuncts", used.len(), conjuncts.len()));
            for conjunct in added {
                let known = self.useful.get(&conjunct).cloned();
                let tableau = known.unwrap_or_else(|| self.expander.tableau(conjunct).into());
                tableaux.push(tableau.clone());
                used.insert(conjunct, tableau);
            }
            let signals = gather(&tableaux, |t| &t.signals);
            let core = self.wiring.core(&signals);
            let mut rules = conjuncts.clone();
            rules.retain(|f| !first.contains(f) && self.is_rule_within(*f, &core));
            let kept: Set<_> = used.keys().chain(&rules).copied().collect();
            let graph = self
                .model
                .graph(&signals, core, rules, &mut self.expander)?;
            let (manager, tuning) = (&self.variables.manager, self.tuning);
            let word = accepted_word(manager, graph, &tableaux, &mut hull, tuning, self.control)?;
            let Some(word) = word else {
                if round > 1 {
                    self.useful = used;
                }
                return Ok(false);
            };

            let truth = self.truth(&word, all)?;
            let (mut spare, failed): (Vec<_>, Vec<_>) =
                conjuncts.iter().copied().partition(|f| truth[f.index()][0]);
            assert!(
                !failed.iter().any(|f| kept.contains(f)),
                "the tableau accepts a wrong word"
            );
            if failed.is_empty() {
                break;
            }
            spare.retain(|f| !kept.contains(f));
            let is_useful = |f: &Formula| self.useful.contains_key(f);
            added = if failed.iter().any(is_useful) {
                failed.into_iter().chain(spare).filter(is_useful).collect()
            } else {
                let spare = spare.into_iter().filter(|_| round > CAREFUL_ROUNDS);
                let count = 1 + used.len() / 2;
                failed.into_iter().chain(spare).take(count).collect()
            };
        }
        Ok(true)
    }

    /// The truth of each subformula of `root` at each step, as the circuit runs on the inputs of `word`.
    fn truth(&self, word: &Word, root: Formula) -> Result<Vec<Vec<bool>>, Stopped> {
        let Word { steps, prefix } = word.run(self.circuit, self.variables, self.control)?;
        let value = |name: &str, step: usize| steps[step][self.variables.signal(name)];
        let lasso = Lasso::new(prefix, steps.len() - prefix);
        Ok(lasso.truth(&self.expander.syntax.formulas, root, value))
    }

    /// Whether `conjunct` is a rule that reads only the sorted `wires`.
    fn is_rule_within(&mut self, conjunct: Formula, wires: &[Wire]) -> bool {
        let signals = self.rules.entry(conjunct).or_insert_with(|| {
            let syntax = &mut self.expander.syntax;
            let (rule, _) = syntax
                .invariant((conjunct, true))
                .unwrap_or((conjunct, true));
            syntax.is_step(rule).then(|| {
                let names = syntax.formulas.signals(rule).into_iter();
                names.map(|name| self.variables.signals[name]).collect()
            })
        });
        let is_within = |all: &Vec<Wire>| all.iter().all(|wire| wires.binary_search(wire).is_ok());
        signals.as_ref().is_some_and(is_within)
    }
}

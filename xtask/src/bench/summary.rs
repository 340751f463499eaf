//! Tables of times, ratios and geometric means.

use super::results::{Cell, Family, Kind, Results, Status};
use crate::table::Table;
use crate::units;

/// The mark of such a family in the tables of means.
const EQUAL_SUMS: &str = "(equal sums)";

/// What a cell's speed is compared with.
#[derive(Clone, Copy, PartialEq)]
enum Reference {
    Textbook,
    /// The faster of the hand-written fronts of a whole algorithm.
    Hand,
    /// The fastest peer in the cell, even if its answer was wrong.
    BestPeer,
    /// The same backend on one thread.
    OneThread,
}

impl Reference {
    const ALL: [Self; 4] = [Self::Textbook, Self::Hand, Self::BestPeer, Self::OneThread];

    fn name(self) -> &'static str {
        ["textbook", "hand-written", "best peer", "one thread"][self as usize]
    }

    /// How many times faster than this reference `cell` ran.
    fn speedup(self, results: &Results, cell: &Cell) -> Option<f64> {
        let compares = |other: &&Cell| match self {
            Self::Textbook => other.kind == Kind::Textbook && cell.kind != Kind::Textbook,
            Self::Hand => other.kind == Kind::Hand,
            Self::BestPeer => other.kind == Kind::Peer && cell.kind != Kind::Peer,
            Self::OneThread => {
                let backend = cell.column.split('@').next();
                cell.kind == Kind::Threaded && backend == Some(&other.column)
            }
        };
        let row = results.row(&cell.family, &cell.operation).filter(compares);
        let best = row.filter_map(Cell::comparable_seconds).reduce(f64::min)?;
        Some(best / cell.comparable_seconds()?)
    }
}

/// The geometric mean of `value` over the operations of a family, if all have one.
fn mean(
    results: &Results,
    family: &Family,
    column: &str,
    value: impl Fn(&Cell) -> Option<f64>,
) -> Option<f64> {
    let logarithm =
        |operation: &String| Some(value(results.cell(&family.name, operation, column)?)?.ln());
    let sum: f64 = family.operations.iter().map(logarithm).sum::<Option<_>>()?;
    Some((sum / family.operations.len() as f64).exp())
}

/// A cell's time, or why it has none.
pub fn time(cell: &Cell) -> String {
    let mark = if cell.lacks_queries() { "‡" } else { "" };
    match (cell.outcome.status, cell.outcome.seconds) {
        (Status::Wrong, Some(seconds)) => format!("†{mark}{}", units::seconds(seconds)),
        (_, Some(seconds)) => format!("{mark}{}", units::seconds(seconds)),
        (Status::Timeout, _) => format!("> {} s", cell.limit_seconds),
        (Status::Memory, _) => "memory".to_owned(),
        (Status::Unsupported, _) => "n/a".to_owned(),
        (Status::Wrong, _) => "WRONG".to_owned(),
        (Status::Ok | Status::Failed, _) => "FAILED".to_owned(),
    }
}

fn ratio(speedup: Option<f64>) -> String {
    speedup.map_or_else(String::new, |x| units::number(x) + "×")
}

/// The columns' times on a family, and their speed against each reference in the run.
pub fn family_table(results: &Results, family: &Family) -> Table {
    let cells = || {
        results
            .cells
            .iter()
            .filter(|cell| cell.family == family.name)
    };
    let mut references = Reference::ALL.to_vec();
    references.retain(|reference| cells().any(|cell| reference.speedup(results, cell).is_some()));
    let several = family.operations.len() > 1;

    let mut header = vec![String::new()];
    let versus = references
        .iter()
        .map(|reference| format!("│ vs {}:", reference.name()));
    for heading in [String::new()].into_iter().chain(versus) {
        let mut names = family
            .operations
            .iter()
            .cloned()
            .chain(several.then(|| "mean".to_owned()));
        header.extend(names.next().map(|first| format!("{heading} {first}")));
        header.extend(names);
    }
    header.extend(["│ set", "peak"].map(String::from));

    let mut table = Table::new(format!("{}: {}", family.name, family.describe()), header);
    for column in results.columns() {
        let row: Vec<_> = family
            .operations
            .iter()
            .map(|op| results.cell(&family.name, op, column))
            .collect();
        if row
            .iter()
            .flatten()
            .all(|cell| cell.outcome.status == Status::Unsupported)
        {
            continue;
        }
        let mut values: Vec<_> = row
            .iter()
            .map(|cell| cell.map(time).unwrap_or_default())
            .collect();
        let seconds = mean(results, family, column, Cell::comparable_seconds);
        values.extend(several.then(|| seconds.map(units::seconds).unwrap_or_default()));
        for reference in &references {
            let speedup = |cell: &Cell| reference.speedup(results, cell);
            values.extend(row.iter().map(|cell| ratio(cell.and_then(speedup))));
            values.extend(several.then(|| ratio(mean(results, family, column, speedup))));
        }
        let outcomes = || row.iter().flatten().map(|cell| &cell.outcome);
        // The first operation's set: the later ones' differ in size.
        let held = outcomes().find_map(|outcome| outcome.bytes);
        let peak = outcomes().filter_map(|outcome| outcome.peak_bytes).max();
        values.extend(
            [held, peak].map(|bytes| bytes.map_or_else(String::new, |n| units::bytes(n as f64))),
        );
        let earlier = row.iter().flatten().any(|cell| cell.earlier);
        table.push(
            &format!("{column}{}", if earlier { "*" } else { "" }),
            values,
        );
    }
    table
}

/// The whole algorithms against their hand-written fronts, and the real antichains and the traces
/// against the textbook.
pub fn headline(results: &Results) -> Option<Table> {
    let title = "Real work: times faster than the better hand-written front, or else the textbook";
    speedup_table(results, title.to_owned(), &|family| {
        let is_by_hand = |cell: &Cell| cell.family == family.name && cell.kind == Kind::Hand;
        family
            .is_real()
            .then(|| match results.cells.iter().any(is_by_hand) {
                true => Reference::Hand,
                false => Reference::Textbook,
            })
    })
}

/// For each other reference in the run, the geometric means of all families.
pub fn mean_tables(results: &Results) -> impl Iterator<Item = Table> {
    let references = Reference::ALL.into_iter();
    let others = references.filter(|&reference| reference != Reference::Hand);
    others.filter_map(|reference| {
        let title = format!(
            "Times faster than {}: geometric mean of the operations",
            reference.name()
        );
        speedup_table(results, title, &|_| Some(reference))
    })
}

/// A row of geometric means for each family that has a reference; `None` if there is no such row.
fn speedup_table(
    results: &Results,
    title: String,
    reference: &dyn Fn(&Family) -> Option<Reference>,
) -> Option<Table> {
    let speedup = |family, column| {
        let reference = reference(family)?;
        mean(results, family, column, |cell| {
            reference.speedup(results, cell)
        })
    };
    let mut columns = results.columns();
    columns.retain(|column| {
        results
            .families
            .iter()
            .any(|family| speedup(family, column).is_some())
    });
    let mut table = Table::new(title, [""].into_iter().chain(columns.iter().copied()));
    for family in &results.families {
        let means: Vec<_> = columns
            .iter()
            .map(|column| speedup(family, column))
            .collect();
        if means.iter().any(Option::is_some) {
            let name = match family.equal_sums {
                true => format!("{} {EQUAL_SUMS}", family.name),
                false => family.name.clone(),
            };
            table.push(&name, means.into_iter().map(ratio));
        }
    }
    (!table.rows.is_empty()).then_some(table)
}

/// Explains the marks that the tables use, and each failure.
pub fn notes(results: &Results) -> Vec<String> {
    let any = |test: fn(&Cell) -> bool| results.cells.iter().any(test);
    let mut notes = Vec::new();
    if any(|cell| cell.outcome.status == Status::Timeout) {
        let note = "cut off, set-up included, here or at a smaller size. Such a row has no mean.";
        notes.push(format!("> N s: {note}"));
    }
    if any(|cell| cell.outcome.status == Status::Wrong) {
        notes
            .push("†: the answer was wrong. A peer's time still counts as the one to beat.".into());
    }
    if any(Cell::lacks_queries) {
        let note = "timed without a query for each vector of the operands, so it has no ratio.";
        notes.push(format!("‡: {note}"));
    }
    if results.families.iter().any(|family| family.equal_sums) {
        let note = "all vectors have one sum. A set can use that, and real data rarely grants it.";
        notes.push(format!("{EQUAL_SUMS}: {note}"));
    }
    if any(|cell| cell.earlier) {
        notes.push("*: from the earlier run that --against names.".into());
    }
    for cell in &results.cells {
        let detail = cell.outcome.detail.as_ref();
        notes.extend(detail.map(|detail| format!("{}: {detail}", cell.name())));
    }
    notes
}

#[cfg(test)]
mod tests {
    use super::super::results::Outcome;
    use super::*;

    fn results(columns: &[(&str, Kind, [Option<f64>; 2])]) -> Results {
        let mut results = Results::new(Default::default(), String::new(), 1);
        let operations = ["build", "intersect"].map(String::from);
        results.add_family(&Family {
            name: "f".into(),
            operations: operations.to_vec(),
            ..Family::default()
        });
        for &(column, kind, times) in columns {
            results.cells.extend(
                operations
                    .iter()
                    .zip(times)
                    .map(|(operation, seconds)| Cell {
                        family: "f".into(),
                        operation: operation.clone(),
                        column: column.into(),
                        kind,
                        limit_seconds: 3.0,
                        outcome: Outcome {
                            status: seconds.map_or(Status::Timeout, |_| Status::Ok),
                            seconds,
                            queried: true,
                            ..Outcome::default()
                        },
                        earlier: false,
                    }),
            );
        }
        results
    }

    #[test]
    fn means_are_geometric_and_take_the_best_peer_of_each_cell() {
        let results = results(&[
            ("textbook", Kind::Textbook, [Some(4.0), Some(100.0)]),
            ("list", Kind::Backend, [Some(1.0), Some(1.0)]),
            ("one", Kind::Peer, [Some(2.0), None]),
            ("other", Kind::Peer, [Some(4.0), Some(8.0)]),
        ]);
        let tables: Vec<_> = mean_tables(&results).collect();
        assert_eq!(tables[0].header, ["", "list", "other"]);
        assert_eq!(tables[0].rows, [["f", "20.0×", "3.54×"]]);
        assert_eq!(tables[1].rows, [["f", "0.200×", "4.00×"]]);
        assert!(
            family_table(&results, &results.families[0])
                .to_string()
                .contains("> 3 s")
        );
    }

    #[test]
    fn an_intersection_without_its_queries_is_marked_and_not_compared() {
        let mut results = results(&[
            ("list", Kind::Backend, [Some(1.0), Some(1.0)]),
            ("old", Kind::Peer, [Some(4.0), Some(0.5)]),
            ("new", Kind::Peer, [Some(9.0), Some(16.0)]),
        ]);
        results.cells[3].outcome.queried = false;
        assert_eq!(mean_tables(&results).next().unwrap().rows, [["f", "8.00×"]]);
        assert!(time(&results.cells[3]).starts_with('‡') && notes(&results)[0].starts_with('‡'));
    }

    #[test]
    fn the_headline_compares_real_work_with_the_best_code_by_hand() {
        let mut results = results(&[
            ("textbook", Kind::Textbook, [Some(50.0); 2]),
            ("arrays", Kind::Hand, [Some(8.0); 2]),
            ("columns", Kind::Hand, [Some(4.0); 2]),
            ("list", Kind::Backend, [Some(2.0); 2]),
        ]);
        assert!(headline(&results).is_none());
        results.families[0].group = "real".into();
        let row = |results: &Results| headline(results).unwrap().rows[0].join(" ");
        assert_eq!(row(&results), "f 0.0800× 0.500× 1.00× 2.00×");
        results.cells.retain(|cell| cell.kind != Kind::Hand);
        assert_eq!(row(&results), "f 25.0×");
    }
}

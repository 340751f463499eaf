//! The HTML report of a run, and its plots as files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::results::{Cell, Family, Kind, Results};
use super::summary;
use crate::html::{Page, escape};
use crate::plot::{self, Chart, Marks, Scale, Series};
use crate::{files, units};

/// Writes the report and the plots into `folder`, and returns the report's path.
pub fn write(results: &Results, folder: &Path) -> Result<PathBuf> {
    let mut page = Page::new("Downset benchmarks");
    let Results { host, seed, .. } = results;
    let setting = format!("{host}; seed {seed}. Each time is the best of its samples.");
    page.text("p", setting);
    page.row(summary::headline(results).map(|table| table.to_html()));
    page.row(summary::mean_tables(results).map(|table| table.to_html()));
    add_maps(&mut page, results);
    add_curves(&mut page, results, folder)?;
    page.text("h2", "Every cell");
    for note in summary::notes(results) {
        page.text("p", note);
    }
    let table = |family| summary::family_table(results, family).to_html();
    page.row(results.families.iter().map(table));
    page.write(folder)
}

/// The operations of `families`, each once.
fn operations<'a>(families: &[&'a Family]) -> Vec<&'a str> {
    let mut all = Vec::new();
    for operation in families.iter().flat_map(|family| &family.operations) {
        if !all.contains(&operation.as_str()) {
            all.push(operation.as_str());
        }
    }
    all
}

fn add_maps(page: &mut Page, results: &Results) {
    let has_grid = results.families.iter().any(|family| family.group == "grid");
    let on_map = |family: &&Family| family.group == "grid" || !has_grid && family.is_of_sets();
    let families: Vec<_> = results.families.iter().filter(on_map).collect();
    if families.is_empty() {
        return;
    }
    page.text("h2", "Which backend wins");
    page.text(
        "p",
        "The fastest fixed backend by size and dimension. Below its name: how many times \
        faster it is than the runner-up, and then how many times its time the adaptive set takes.",
    );
    page.row(
        operations(&families)
            .into_iter()
            .map(|operation| map(results, &families, operation)),
    );
}

fn map(results: &Results, families: &[&Family], operation: &str) -> String {
    let measured = || families.iter().filter(|f| f.has(operation));
    let sizes: BTreeSet<_> = measured().map(|family| family.size(operation)).collect();
    let dimensions: BTreeSet<_> = measured().map(|family| family.dimension).collect();
    let mut html = format!(
        "<div class=scroll><table class=map><caption>{}</caption>\n",
        escape(operation)
    );
    html += "<tr><th>dimension \\ size</th>";
    html.extend(sizes.iter().map(|size| format!("<th>{size}</th>")));
    for &dimension in dimensions.iter().rev() {
        html += &format!("</tr>\n<tr><th>{dimension}</th>");
        for &size in &sizes {
            let family = measured().find(|f| f.dimension == dimension && f.size(operation) == size);
            let tile = family.and_then(|family| tile(results, family, operation));
            html += &tile.unwrap_or_else(|| "<td></td>".to_owned());
        }
    }
    html + "</tr></table></div>\n"
}

fn tile(results: &Results, family: &Family, operation: &str) -> Option<String> {
    let backends = results
        .row(&family.name, operation)
        .filter(|cell| cell.kind == Kind::Backend);
    let timed = backends.filter_map(|cell| Some((cell.comparable_seconds()?, &*cell.column)));
    let (adaptive, mut fixed): (Vec<_>, Vec<_>) = timed.partition(|&(_, name)| name == "adaptive");
    fixed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(best, winner) = fixed.first()?;
    let ratios = [fixed.get(1), adaptive.first()].map(|other| {
        other.map_or("–".to_owned(), |(seconds, _)| {
            format!("{:.1}×", seconds / best)
        })
    });
    Some(format!(
        "<td style=\"background:#{:06x}55\" title=\"{}: {}\"><b>{}</b><br>{}</td>",
        plot::colour(winner, &results.columns()),
        escape(&family.name),
        units::seconds(best),
        escape(winner),
        ratios.join(" · ")
    ))
}

/// Time and bytes against size, for each distribution that was run at several sizes.
fn add_curves(page: &mut Page, results: &Results, folder: &Path) -> Result<()> {
    let mut families: Vec<_> = results
        .families
        .iter()
        .filter(|family| family.m > 0 && !family.is_whole_algorithm())
        .collect();
    families.sort_by_key(|family| (family.dimension, &family.distribution, family.m));
    let curves = families.chunk_by(|a, b| a.distribution == b.distribution);
    let mut curves: Vec<_> = curves
        .filter(|sized| sized[0].m != sized[sized.len() - 1].m)
        .collect();
    let mut marks = Marks::DottedLine;
    if curves.is_empty() && !families.is_empty() {
        (curves, marks) = (vec![&families[..]], Marks::Dots);
    }
    for sized in curves {
        let heading = if marks == Marks::Dots {
            "all families"
        } else {
            &sized[0].distribution
        };
        page.text("h2", format!("Against size: {heading}"));
        let chart = |name: &str, operation: &str, y, value: fn(&Cell) -> Option<f64>| {
            let title = &format!("{name}: {heading}");
            let series = Series::per_column(&results.columns(), marks, |column| {
                let point = |family: &&Family| {
                    let y = value(results.cell(&family.name, operation, column)?)?;
                    Some((family.size(operation) as f64, y))
                };
                let mut points: Vec<_> = sized.iter().filter_map(point).collect();
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                points
            });
            let x = ("vectors in a set", Scale::Log);
            let svg = Chart {
                title,
                x,
                y,
                series,
            }
            .to_svg()?;
            files::write(&folder.join(file_name(title)), &svg).map(|()| svg)
        };
        let mut operations = operations(sized);
        let sizes = |operation: &str| sized.iter().filter(|family| family.has(operation)).count();
        if operations.iter().any(|operation| sizes(operation) > 1) {
            operations.retain(|operation| sizes(operation) > 1);
        }
        let mut charts = Vec::new();
        for operation in &operations {
            charts.push(chart(
                operation,
                operation,
                ("time", Scale::Seconds),
                Cell::comparable_seconds,
            )?);
        }
        let title = format!("heap after {}", operations[0]);
        let bytes = |cell: &Cell| cell.outcome.bytes.map(|bytes| bytes as f64);
        charts.push(chart(
            &title,
            operations[0],
            ("bytes", Scale::Bytes),
            bytes,
        )?);
        page.row(charts);
    }
    Ok(())
}

/// The words of a plot's title, as a name that is safe on any system.
fn file_name(title: &str) -> String {
    let words = title.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    words.join("-") + ".svg"
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_title_cannot_lead_out_of_the_folder() {
        let name = super::file_name("union: ../layer, values 0..=12");
        assert_eq!(name, "union-layer-values-0-12.svg");
    }
}

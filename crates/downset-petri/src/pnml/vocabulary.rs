//! What is known to be decoration, and why the rest is refused.

use downset_common::ParseError;
use downset_common::scan::quote;

use super::xml::Element;

pub(super) const COLOURED: &str =
    "coloured and high-level nets are not supported; unfold the net first";
pub(super) const TIMED: &str = "timed nets are not supported";
pub(super) const INHIBITOR: &str = "an inhibitor arc is a zero test, which is not monotone";
pub(super) const CAPACITY: &str = "a capacity is not monotone";
pub(super) const GUARD: &str = "a guard on data is not supported";

/// Whether an element leaves the runs of a net as they are, wherever it stands.
///
/// Declarations count as such: whatever uses one is understood or refused where it does.
pub(super) fn is_decoration(element: Element<'_>) -> bool {
    matches!(
        element.name(),
        "graphics" | "name" | "description" | "documentation" | "comment" | "note" | "label"
        | "declaration" | "silent" | "invisible"
        // PIPE
        | "labels" | "arcpath" | "orientation" | "infiniteServer" | "stategroup" | "definition"
        // TAPAAL
        | "query" | "k-bound" | "player"
        // ProM and pm4py
        | "finalmarkings" | "finalMarking" | "variables" | "readVariable" | "writeVariable"
        // SNAKES
        | "snakes" | "global" | "declare" | "status" | "clusters"
    )
}

/// Whether an attribute of a node or an arc leaves the runs of a net as they are.
pub(super) fn is_decorative_attribute(name: &str) -> bool {
    let prefixes = ["xml", "xsi:", "position", "nameOffset", "markingOffset"];
    prefixes.iter().any(|prefix| name.starts_with(prefix))
        || matches!(
            name,
            "x" | "y" | "label" | "displayName" | "angle" | "invisible" | "infiniteServer"
            // TAPAAL. Where no arc has a real interval, no token needs to age, so urgency and
            // the choice among tokens change nothing. Both players' moves are runs.
            | "urgent" | "firingMode" | "transportID" | "player"
        )
}

/// The parameters of a delay in TAPAAL, which it writes whether or not the net is stochastic.
pub(super) fn is_delay_parameter(name: &str) -> bool {
    let names = "distribution value weight rate a b c mean stddev shape scale logMean logStddev";
    names.split(' ').any(|known| known == name)
}

/// Refuses an attribute of a label, or of a part of one, that is neither `known` nor decoration.
pub(super) fn check_attributes(element: Element<'_>, known: &str) -> Result<(), ParseError> {
    element
        .attributes()
        .try_for_each(|attribute| match attribute?.0 {
            name if name == known || is_decorative_attribute(name) => Ok(()),
            name => Err(element.error(unsupported(name, format!("the attribute {}", quote(name))))),
        })
}

/// Whether what `tool` keeps in `<toolspecific>` is layout, statistics or a summary of the net.
pub(super) fn is_decorative_tool(tool: &str) -> bool {
    let tools = [
        "ProM",
        "WoPeD",
        "PIPE",
        "nupn",
        "org.pnml.tool",
        "StochasticPetriNet",
    ];
    tools.iter().any(|known| tool.eq_ignore_ascii_case(known))
}

/// Why a feature cannot be read, if its name tells.
pub(super) fn cause(name: &str) -> Option<&'static str> {
    let causes = [
        ("inhibit", INHIBITOR),
        ("capacity", CAPACITY),
        ("guard", GUARD),
        ("reset", "a reset is understood only as the type of an arc"),
        ("delay", TIMED),
        ("interval", TIMED),
    ];
    let name = name.to_ascii_lowercase();
    let known = causes.iter().find(|(word, _)| name.contains(word));
    known.map(|&(_, cause)| cause)
}

/// The complaint about something called `name` that is neither understood nor decoration.
pub(super) fn unsupported(name: &str, described: String) -> String {
    match cause(name) {
        _ if name.starts_with('&') => {
            format!("the entity {} is not expanded; write it out", quote(name))
        }
        Some(cause) => format!("{described}: {cause}"),
        None => format!("{described} is not supported here, and may change what the net does"),
    }
}

pub(super) fn unknown(element: Element<'_>) -> ParseError {
    let name = element.name();
    element.error(unsupported(name, quote(&format!("<{name}>"))))
}

/// Passes over `element` if it is decoration, and refuses it otherwise.
pub(super) fn skip(element: Element<'_>) -> Result<(), ParseError> {
    match is_decoration(element) {
        true => Ok(()),
        false => Err(unknown(element)),
    }
}

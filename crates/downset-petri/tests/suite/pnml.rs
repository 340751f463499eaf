//! The PNML reader.

use downset_petri::Net;

use crate::is_safe;

/// A document with a place `p` of 5 tokens, a place `q`, a transition `t`, and `more` on line 2.
fn document(more: &str) -> String {
    format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?><pnml><net id='n' type='ptnet'><page id='g'>\
         <place id='p'><initialMarking><graphics><offset x='1'/></graphics><text> 5 </text>\
         </initialMarking></place><place id='q'/><transition id='t'/>\n{more}\n</page></net></pnml>"
    )
}

/// Checks that `q` can reach `most` tokens and no more.
#[track_caller]
fn reaches(more: &str, most: u64) {
    let mut net = Net::from_pnml(&document(more)).unwrap();
    for count in [most, most + 1] {
        net.set_target(&format!("q >= {count}")).unwrap();
        assert_eq!(is_safe(&net), count > most, "{more}");
    }
}

const MOVE: &str = "<arc source='p' target='t'/><arc source='t' target='q'/>";

#[test]
fn arcs() {
    let with = |label: &str| format!("{MOVE}<arc source='p' target='t'>{label}</arc>");
    let weight = "<inscription><text>3</text></inscription>";
    reaches(MOVE, 5);
    reaches(&with(""), 2);
    reaches(&with(weight), 1);
    reaches(
        &with("<inscription><value>Default,4</value></inscription><type value='normal'/>"),
        1,
    );
    reaches(
        &with("<inscription><text><![CDATA[1]]>&#48;</text></inscription>"),
        0,
    );
    reaches(&with(&format!("{weight}<type value='read'/>")), 3);
    reaches(&with("<arctype><text>reset</text></arctype>"), 1);
    reaches(&format!("{}<arc source='t' target='p'/>", with("")), 4);
    reaches(
        &format!("{MOVE}<arc source='t' target='q' weight='2'/>"),
        15,
    );
}

#[test]
fn pages_references_and_foreign_elements() {
    let more = "<page id='h'><arc source='r2' target='u'/><referencePlace id='r2' ref='r1'/>
          <referenceTransition id='u' ref='t'/></page><referencePlace id='r1' ref='p'/>
        <arc source='u' target='q'/><!-- <arc source='t' target='q'/> -->
        <toolspecific><place id='q'/><text>&unknown;</text></toolspecific>
        <finalmarkings><marking><place idref='q'><text>9</text></place></marking></finalmarkings>";
    reaches(more, 5);
}

#[test]
fn targets_use_ids_or_names() {
    let place = |id, name| format!("<place id='{id}'><name><text>{name}</text></name></place>");
    let more = [
        ("a-1.é", "R &amp; D"),
        ("init", "twin"),
        ("7", "twin"),
        ("r", "p"),
    ];
    let mut net =
        Net::from_pnml(&document(&more.map(|(id, name)| place(id, name)).concat())).unwrap();
    assert!(net.places().eq(["p", "q", "a-1.é", "init", "7", "r"]) && net.rules().eq(["t"]));
    assert_eq!(
        net.set_target("a-1.é>=1, init >= 1, \"7\" >= 1"),
        Ok(Vec::new())
    );
    let by_id = net.clone();
    net.set_target("\"R & D\" >= 1, init >= 1, \"7\" >= 1")
        .unwrap();
    assert_eq!(net, by_id);
    assert!(
        net.set_target("twin >= 1")
            .unwrap_err()
            .message()
            .contains("several")
    );
    assert_eq!(net.set_target("p >= 5").unwrap().len(), 1);
    assert!(!is_safe(&net));
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let huge = "<arc source='p' target='t' weight='9223372036854775807'/>";
    for (more, column, cause) in [
        ("<place id='t'/>", 1, "used twice"),
        ("<place/>", 1, "no id"),
        (
            "<arc source='p' target='x'/>",
            1,
            "no place or transition \"x\"",
        ),
        (
            "<arc source='p' target='q'/>",
            1,
            "a place and a transition",
        ),
        (
            "<arc source='p' target='t' type='inhibitor'/>",
            1,
            "not monotone",
        ),
        (
            "<arc source='p' target='t'><type value='inhibitor'/></arc>",
            1,
            "not monotone",
        ),
        ("<arc source='p' target='t' type='timed'/>", 1, "\"timed\""),
        ("<inhibitorArc source='p' target='t'/>", 1, "only <arc>"),
        (
            "<place id='r'><capacity><value>2</value></capacity></place>",
            15,
            "capacity",
        ),
        (
            "<place id='r'><initialMarking><text>-1</text></initialMarking></place>",
            15,
            "`-1`",
        ),
        ("<place id='r'><hlinitialMarking/></place>", 15, "coloured"),
        (
            "<arc source='r' target='t'/><referencePlace id='r' ref='r'/>",
            1,
            "itself",
        ),
        ("</page></net><net><page>", 14, "second"),
        ("<place id='r'></arc>", 15, "</place>"),
        (&format!("{huge}{huge}"), huge.len() + 1, "limited"),
    ] {
        let error = Net::from_pnml(&document(more)).unwrap_err();
        assert!(error.message().contains(cause), "{more}: {error}");
        assert_eq!((error.line(), error.column()), (2, column), "{error}");
    }
    for (text, cause) in [
        ("<html/>", "<pnml>"),
        ("<pnml/>", "no <net>"),
        (
            "<pnml><net type='http://www.pnml.org/version-2009/grammar/symmetricnet'/></pnml>",
            "coloured",
        ),
    ] {
        assert!(Net::from_pnml(text).unwrap_err().message().contains(cause));
    }
}

#[test]
fn entities_of_the_document_are_not_expanded() {
    let text =
        document("<place id='&e;'/>").replace("<pnml>", "<!DOCTYPE pnml [<!ENTITY e 'r'>]><pnml>");
    assert_eq!(Net::from_pnml(&text).unwrap_err().line(), 2);
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nested = format!(
        "{}{MOVE}{}",
        "<page>".repeat(200_000),
        "</page>".repeat(200_000)
    );
    reaches(&nested, 5);
}

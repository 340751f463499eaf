//! PNML as editors and libraries write it: understood, or refused by name.

use downset_petri::{Algorithm, Net};

use crate::{is_safe, verified};

/// A net in which `t` leads from `p` to `q`. Each part is what follows the ids in a start tag.
fn net([p, t, input, output]: [&str; 4], more: &str) -> String {
    let open = |part: &str| {
        if part.contains('>') {
            part.to_owned()
        } else {
            format!("{part}>")
        }
    };
    let [p, t, input, output] = [p, t, input, output].map(open);
    format!(
        "<pnml><net id='n'><place id='p' {p}</place><place id='q'/>\
         <transition id='t' {t}</transition><arc source='p' target='t' {input}</arc>\
         <arc source='t' target='q' {output}</arc>{more}</net></pnml>"
    )
}

#[track_caller]
fn reaches(text: &str, place: &str, most: u64) {
    let (mut net, warnings) = Net::from_pnml_with_warnings(text).expect(text);
    assert_eq!(warnings, [], "{text}");
    for count in [most, most + 1] {
        net.set_target(&format!("{place} >= {count}")).unwrap();
        assert_eq!(is_safe(&net), count > most, "{text}");
    }
}

#[track_caller]
fn refused(text: &str, cause: &str) {
    let error = Net::from_pnml(text).expect_err(text);
    assert!(error.message().contains(cause), "{text}: {error}");
}

const SIX: &str = "initialMarking='6'";
const DOT: &str = "<value><token/></value>";

fn inscription(content: &str) -> String {
    format!("><inscription>{content}</inscription>")
}

#[test]
fn snakes() {
    let marking = |value: &str| {
        format!(
            "><type domain='universal'/><initialMarking><multiset><item>{value}\
             <multiplicity>6</multiplicity></item></multiset></initialMarking>"
        )
    };
    let with = |input: &str, output: &str| {
        net(
            [&marking(DOT), "", &inscription(input), &inscription(output)],
            "",
        )
    };
    let x = "<variable>x</variable>";
    reaches(&with(DOT, "<expression>dot</expression>"), "q", 6);
    reaches(&with(&format!("<multiarc>{DOT}{x}</multiarc>"), x), "q", 3);
    reaches(
        &with(
            &format!("<multiarc>{DOT}{DOT}{DOT}</multiarc>"),
            "<text>2</text>",
        ),
        "q",
        4,
    );
    let also = |annotation: &str| {
        let arc = format!(
            "<arc source='p' target='t' {}</arc>",
            inscription(annotation)
        );
        net([SIX, "", "", ""], &arc)
    };
    reaches(
        &also(&format!("<test><multiarc>{DOT}{DOT}</multiarc></test>")),
        "q",
        5,
    );
    reaches(&also("<flush>all</flush>"), "q", 1);
    reaches(&with(DOT, "<token/><token/>"), "q", 12);

    refused(&with(DOT, x), "variable `x`");
    refused(&with(DOT, "<expression>2</expression>"), "coloured");
    refused(&with(x, "<expression>x+1</expression>"), "`x+1`");
    refused(&with(x, "<flush>x</flush>"), "<flush>");
    refused(&with("<tuple/>", DOT), "coloured");
    let number = marking("<value><object type='int'>1</object></value>");
    refused(&net([&number, "", "", ""], ""), "coloured");
    refused(
        &net(
            [
                SIX,
                "><guard><expression>x > 1</expression></guard>",
                "",
                "",
            ],
            "",
        ),
        "guard",
    );
}

#[test]
fn a_transition_without_a_label_fires_like_any_other() {
    for mark in [
        "><silent>true</silent>",
        "><invisible/>",
        "invisible='true'",
    ] {
        reaches(&net([SIX, mark, "", ""], ""), "q", 6);
    }
}

#[test]
fn pipe() {
    let with = |input: &str| {
        let p = "><initialMarking><value>Job,6</value></initialMarking>\
                 <capacity><value>0</value></capacity>";
        net(
            [p, "", &inscription(&format!("<value>{input}</value>")), ""],
            "<token id='Job'/>",
        )
    };
    reaches(&with("Job,2"), "q", 3);
    refused(&with("Red,2"), "coloured");
    refused(&with("Job,2,Red,1"), "coloured");
    refused(&with("Job,#(p)"), "depends on the marking");
    refused(
        &net([SIX, "", "><tagged><value>true</value></tagged>", ""], ""),
        "tagged",
    );
}

#[test]
fn tapaal() {
    let timed = |interval: &str| format!("type='timed' inscription='{interval}' weight='2'");
    let output = "type='normal' inscription='1' weight='3'";
    reaches(
        &net(
            [SIX, "urgent='true' weight='1.0'", &timed("[0,inf)"), output],
            "",
        ),
        "q",
        9,
    );
    let transport = "type='transport' inscription='[0,inf):1'";
    reaches(&net([SIX, "", transport, transport], ""), "q", 6);
    for interval in ["[1,inf)", "(0,inf)", "[0,5]"] {
        refused(&net([SIX, "", &timed(interval), ""], ""), "timed nets");
    }
    refused(&net(["invariant='&lt;= 5'", "", "", ""], ""), "timed nets");
    refused(&net([SIX, "", "type='tapnInhibitor'", ""], ""), "inhibitor");

    let marking = |colour: &str| {
        format!(
            "><type><text>dot</text></type><hlinitialMarking><text/><structure><add><subterm>\
             <numberof><subterm><numberconstant value='4'><positive/></numberconstant></subterm>\
             <subterm><useroperator declaration='{colour}'/></subterm></numberof></subterm></add>\
             </structure></hlinitialMarking>"
        )
    };
    reaches(&net([&marking("dot"), "", "", ""], ""), "q", 4);
    refused(&net([&marking("red"), "", "", ""], ""), "coloured");
}

#[test]
fn the_components_of_tapaal_meet_in_shared_nodes() {
    let component = |id: &str, active: bool, tokens: u8| {
        format!(
            "<net id='{id}' active='{active}'><place id='p' initialMarking='{tokens}'/>\
             <place id='done'/><transition id='t'/><arc source='p' target='t'/>\
             <arc source='t' target='done' weight='k'/></net>"
        )
    };
    let nets = [("A", true, 5), ("B", true, 2), ("C", false, 0)];
    let nets = nets
        .map(|(id, active, tokens)| component(id, active, tokens))
        .concat();
    let with = |shared: &str| {
        format!(
            "<pnml><constant name='k' value='3'/><shared-place name='done'/>{shared}{nets}</pnml>"
        )
    };
    reaches(&with(""), "done", 21);
    reaches(&with(""), "B.p", 2);
    reaches(&with("<shared-transition name='t'/>"), "done", 12);
}

#[test]
fn a_subprocess_replaces_its_transition() {
    let page = |id: &str, places: &str| {
        format!(
            "<page id='{id}'><net>{places}<transition id='u'/>\
             <arc source='p' target='u' weight='2'/><arc source='u' target='q'/></net></page>"
        )
    };
    let ports = "<place id='p'/><place id='q'/>";
    reaches(&net([SIX, "", "", ""], &page("t", ports)), "q", 3);
    refused(
        &net([SIX, "", "", ""], &page("t", "<place id='p'/>")),
        "subprocess",
    );
    refused(&net([SIX, "", "", ""], &page("other", ports)), "subprocess");
    let stranger = page("t", &format!("{ports}<place id='r'/>")) + "<place id='r'/>";
    refused(&net([SIX, "", "", ""], &stranger), "used twice");
}

#[test]
fn what_is_not_known_is_refused_by_name() {
    let tool = |content: &str| format!("><toolspecific tool='x'>{content}</toolspecific>");
    for (at, part, cause) in [
        (0, "capacity='3'", "capacity"),
        (0, "tokens='3'", "`tokens`"),
        (0, "><marking><text>3</text></marking>", "<marking>"),
        (0, ">3", "`3`"),
        (0, "><initialMarking tokens='3'/>", "`tokens`"),
        (
            0,
            "><initialMarking><token>3</token></initialMarking>",
            "<token>",
        ),
        (
            0,
            "><initialMarking><token count='3'/></initialMarking>",
            "`count`",
        ),
        (2, "><toolspecific tool='ProM' arcType='reset'/>", "reset"),
        (
            0,
            "initialMarking='1'><initialMarking>2</initialMarking>",
            "both 1 and 2",
        ),
        (
            0,
            "><initialMarking><text>1<b>0</b></text></initialMarking>",
            "<b>",
        ),
        (
            0,
            "><initialMarking><text>&n;</text></initialMarking>",
            "&n;",
        ),
        (0, &tool("<placeCapacity capacity='2'/>"), "capacity"),
        (1, "guard='x &lt; 1'", "guard"),
        (1, "><delay><interval/></delay>", "timed"),
        (1, "><type><text>xor</text></type>", "<type>"),
        (
            1,
            "><initialMarking><text>1</text></initialMarking>",
            "<initialMarking>",
        ),
        (2, "inhibitor='true'", "inhibitor"),
        (2, "type='read'><type value='reset'/>", "two types"),
        (2, &tool("<inhibitor/>"), "inhibitor"),
        (2, &tool("<kind>inhibitor</kind>"), "inhibitor"),
    ] {
        let mut parts = [""; 4];
        parts[at] = part;
        refused(&net(parts, ""), cause);
    }
    let plain = net([SIX, "", "", ""], "");
    refused(&net([""; 4], "<xi:include href='more.pnml'/>"), "<include>");
    refused(&plain.replace("<net", "<place id='r'/><net"), "<place>");
    refused(
        &format!("<!DOCTYPE pnml [<!ATTLIST arc type CDATA 'reset'>]>{plain}"),
        "ATTLIST",
    );

    reaches(
        &net(
            [
                &format!("{SIX}{}", tool("<placeCapacity capacity='0'/>")),
                "",
                "",
                "",
            ],
            "",
        ),
        "q",
        6,
    );
    let strange = tool("<fusion with='q'/>");
    let (_, warnings) =
        Net::from_pnml_with_warnings(&net([&strange; 4].map(|s| &**s), "")).unwrap();
    assert!(matches!(&warnings[..], [one] if one.message().contains("the tool `x`")));
}

#[test]
fn timing_is_a_warning_only_where_it_may_rule_out_the_run() {
    let label = |name: &str, value: &str| format!("><{name}><value>{value}</value></{name}>");
    let prom = |distribution: &str| {
        format!(
            "><toolspecific tool='StochasticPetriNet'>\
             <property key='distributionType'>{distribution}</property></toolspecific>"
        )
    };
    let brief = "><toolspecific tool='StochasticPetriNet' version='0.2' priority='2'/>";
    let (timed, high) = (label("timed", "true"), label("priority", "2"));
    for (own, other, source, warns) in [
        (&*timed, ">", "p", true),
        (">", &*high, "p", true),
        (">", brief, "p", true),
        (&label("rate", "0"), ">", "q", true),
        (&prom("EXPONENTIAL"), &prom("IMMEDIATE"), "p", true),
        (&prom("UNIFORM"), &prom("DETERMINISTIC"), "p", true),
        (&prom("EXPONENTIAL"), &prom("EXPONENTIAL"), "p", false),
        (&timed, &timed, "p", false),
        (&high, ">", "p", false),
        (&timed, ">", "q", false),
    ] {
        let more =
            format!("<transition id='u' {other}</transition><arc source='{source}' target='u'/>");
        let mut net = Net::from_pnml(&net([SIX, own, "", ""], &more)).unwrap();
        for (target, warns) in [("q >= 1", warns), ("q >= 7", false)] {
            net.set_target(target).unwrap();
            let warning = net.timing_warning(&verified(&net, Algorithm::default()));
            assert_eq!(warning.is_some(), warns, "{own} {other} {target}");
        }
    }
}

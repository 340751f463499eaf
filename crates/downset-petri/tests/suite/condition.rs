//! Targets, against their evaluation on markings.

use downset_petri::{Algorithm, Net};
use fastrand::Rng;

use crate::{read, verified};

fn holds(target: &str, [a, b, c]: [u64; 3]) -> bool {
    let mut net = read(&format!(
        "vars a b c rules init a = {a}, b = {b}, c = {c} target true"
    ));
    net.set_target(target).expect(target);
    !verified(&net, Algorithm::Plain).is_safe()
}

/// A random upward-closed condition, and whether it holds of `marking`.
fn condition(random: &mut Rng, marking: [u64; 3], depth: u8) -> (String, bool) {
    if depth > 0 && random.bool() {
        let [(a, x), (b, y)] = [(); 2].map(|()| condition(random, marking, depth - 1));
        return match random.u8(..4) {
            0 => (format!("({a} && {b})"), x && y),
            1 => (format!("({a} || {b})"), x || y),
            2 => (format!("!(!({a}) or not ({b}))"), x && y),
            _ => (format!("!(!({a}), !({b}))"), x || y),
        };
    }
    let (mut terms, mut total) = (Vec::new(), 0);
    for _ in 0..random.u8(1..4) {
        let (place, factor) = (random.usize(..3), random.u64(..4));
        terms.push(format!(
            "{factor}{}{}",
            ["*", " ", ""][random.usize(..3)],
            ["a", "b", "c"][place]
        ));
        total += factor * marking[place];
    }
    let (sum, bound) = (terms.join("+"), random.u64(..9));
    match random.u8(..9) {
        0 => (format!("{sum} >= {bound}"), total >= bound),
        1 => (format!("{sum}>{bound}"), total > bound),
        2 => (format!("{bound} <= ({sum})*2 - 3"), bound + 3 <= 2 * total),
        3 => (format!("!({sum} <= {bound})"), total > bound),
        4 => (format!("-({sum}) < 2 - {bound}"), total + 2 > bound),
        5 => (format!("!({bound} > {sum})"), total >= bound),
        6 => (format!("not {bound} >= {sum}"), total > bound),
        7 => (format!("{bound} < 2 * 3 ({sum})"), bound < 6 * total),
        _ => (format!("{sum} != 0"), total != 0),
    }
}

#[test]
fn random_conditions() {
    let (random, mut verdicts) = (&mut Rng::with_seed(1), [0; 2]);
    for _ in 0..downset_fuzz::rounds(2_000) {
        let marking = [(); 3].map(|()| random.u64(..4));
        let (text, expected) = condition(random, marking, 2);
        assert_eq!(holds(&text, marking), expected, "{text} at {marking:?}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts[0] * 5 > verdicts[1] && verdicts[1] * 5 > verdicts[0]);
}

#[test]
fn precedence_and_constants() {
    assert!(holds("a > 0 | b > 0, c > 0", [1, 0, 0]));
    assert!(!holds("[a > 0 OR b > 0] AND c ≥ 1", [1, 0, 0]));
    assert!(holds("true, a >= 1, a >= 2, 2 > 1", [2, 0, 0]));
    assert!(holds("!(6 > 3 b)", [0, 2, 0]) && !holds("!(6 > 3 b)", [0, 1, 0]));
    assert!(!holds("a >= 2, a >= 1 | false | a < 0", [1, 0, 0]));
}

#[test]
fn names_may_hold_signs() {
    let places = ["p", "q", "p+q", "p-1", "f(p)", "or", "2p"];
    let places = places.map(|id| format!("<place id='{id}'/>")).concat();
    let net = Net::from_pnml(&format!("<pnml><net>{places}</net></pnml>")).unwrap();
    let with = |target: &str| {
        let mut net = net.clone();
        net.set_target(target).map(|_| net)
    };
    assert_eq!(
        with("(p+q>0 || f(p)+p-1>0) and or>0, 2p>0").unwrap(),
        with(r#"("p+q" > 0 | "f(p)" + "p-1" > 0), "or" > 0, "2p" > 0"#).unwrap()
    );
    assert!(
        with("p-2 >= 1")
            .unwrap_err()
            .message()
            .contains("no place `p-2`")
    );
}

#[test]
fn a_place_that_is_named_by_a_number_is_not_taken_for_one() {
    let places = "<place id='p'><name><text>1</text></name></place><place id='2'/>";
    let mut net = Net::from_pnml(&format!("<pnml><net>{places}</net></pnml>")).unwrap();
    for target in ["2 >= 1", "p + 2 > 1", "p > 1 | 3*2 > 0", "3 <= 1 + p"] {
        let error = net.set_target(target).unwrap_err();
        assert!(error.message().contains("for the place"), "{error}");
    }
    for target in [r#""2" >= 1, p > 2"#, r#"2 <= 2*"1" + p*2"#, "2p > 1 + 2"] {
        assert_eq!(net.set_target(target), Ok(Vec::new()), "{target}");
    }
}

#[test]
fn refusals() {
    let mut net = read("vars a b c rules init target true");
    for (text, cause) in [
        ("a <= 2", "an upper bound"),
        ("b > 0 && !(a >= 2)", "an upper bound"),
        ("a in [1, 2]", "an upper bound"),
        ("a == 0", "a zero test"),
        ("a + b = 2", "an equality"),
        ("a != 1", "inequality"),
        ("a >= b", "a difference"),
        ("a >= 2 b", "a difference"),
        ("a >= 2 b >= 1", "`&&` or `||` between them"),
        ("1 <= a <= 3", "`&&` or `||` between them"),
        ("a * b >= 1", "a product"),
        ("a >= 1.5", "a whole number"),
        ("(a >= 1", "a closing bracket"),
        ("(a >= 1) + 1 > 0", "no number"),
        ("!a", "expected `>=`"),
        ("a > 9223372036854775807", "limited"),
        ("a + b + c >= 9000000000000000000", "1000000 bounds"),
        (&["(a > 0 | b > 0)"; 60].join(","), "1000000 bounds"),
        (&"(".repeat(100_000), "100 deep"),
    ] {
        let error = net.set_target(text).unwrap_err();
        assert!(error.message().contains(cause), "{text:.50}: {error}");
    }
    for sign in [" > 0, ", " > 0 | ", "+"] {
        assert_eq!(
            net.set_target(&(["a"; 100_000].join(sign) + " > 0")),
            Ok(Vec::new())
        );
    }
}

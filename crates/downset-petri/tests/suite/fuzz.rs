//! Damaged files end in a verified answer or in a message, never in a panic.

use std::time::{Duration, Instant};

use downset::List;
use downset_petri::{Control, Net, ParseError, VerifyError, solve, verify};

use crate::ALGORITHMS;

const SPEC: &str = "vars a b c d # é
rules
  a >= 1, b >= 2 -> a' = a - 1 , c' = c + d + 1 , d' = 0 ;
  true -> b' = b - 1 , d' = d + 2 , d' = d + 3 ;
  c >= 2 -> b' = 1 , c' = c - 2 ;
init a >= 1, b in [ 1 , 3 ] , c = 0 , d = 0
target c >= 7 , b >= 2 d >= 4 , c >= 5
invariants a = 1 , b = 2";

const PNML: &str = r#"<?xml version="1.0"?><pnml><net id="n" type="ptnet"><page id="g"><!-- é -->
<place id="p"><initialMarking><text>3</text></initialMarking></place>
<place id="q"><name><text>a&amp;b</text></name></place><referencePlace id="r" ref="q"/>
<transition id="t"/><arc source="p" target="t"/><arc source="q" target="t" type="reset"/>
<arc source="t" target="r"><inscription><text><![CDATA[2]]></text></inscription></arc>
</page></net></pnml>"#;

type Reader = fn(&str) -> Result<Net, ParseError>;

const SAMPLES: [(&str, Reader); 2] = [
    (SPEC, |text| Ok(Net::from_spec(text)?.0)),
    (PNML, |text| {
        let mut net = Net::from_pnml(text)?;
        net.set_target("q >= 3")?;
        Ok(net)
    }),
];

/// Whether `text` is a net. If it is, no answer about it may be rejected.
fn is_accepted(reader: Reader, text: &str) -> bool {
    let Ok(net) = reader(text) else {
        return false;
    };
    for algorithm in ALGORITHMS {
        // A damaged number can make a net arbitrarily hard.
        let control = Control::new().with_deadline(Instant::now() + Duration::from_millis(5));
        if let Ok(answer) = solve::<List>(&net, algorithm, &control) {
            let checked = verify(&net, &answer, &control);
            assert!(
                !matches!(checked, Err(VerifyError::Rejected(_))),
                "{checked:?}\n{text}"
            );
        }
    }
    true
}

#[test]
fn prefixes() {
    for (sample, reader) in SAMPLES {
        assert!(is_accepted(reader, sample));
        let shortest = sample.find("c >= 7").unwrap_or(sample.len());
        for (end, _) in sample.char_indices() {
            assert!(!is_accepted(reader, &sample[..end]) || end > shortest);
        }
    }
}

/// Set `DOWNSET_FUZZ_ROUNDS` for a longer run.
#[test]
fn mutations() {
    let rounds = std::env::var("DOWNSET_FUZZ_ROUNDS").map_or(2_000, |n| n.parse().unwrap());
    let numbers = [
        "0",
        "255",
        "65536",
        "4611686018427387904",
        "9223372036854775807",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for (sample, reader) in SAMPLES {
        let pieces: Vec<_> = sample
            .split_inclusive(|c: char| !c.is_alphanumeric())
            .collect();
        let mut accepted = 0;
        for _ in 0..rounds {
            let mut text: Vec<String> = pieces.iter().map(|&piece| piece.to_owned()).collect();
            for _ in 0..random.usize(1..4) {
                let (at, other) = (random.usize(..text.len()), random.usize(..text.len()));
                let number = numbers[random.usize(..numbers.len())];
                match random.u8(..8) {
                    0 => drop(text.remove(at)),
                    1 => text.insert(at, text[other].clone()),
                    2 => text.swap(at, other),
                    3 => text[at] = random.char('\0'..'ő').to_string(),
                    _ => text[at] = text[at].replace(|c: char| c.is_ascii_digit(), number),
                }
            }
            accepted += usize::from(is_accepted(reader, &text.concat()));
        }
        assert!(0 < accepted && accepted < rounds, "{accepted} accepted");
    }
}

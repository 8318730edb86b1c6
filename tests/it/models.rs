//! SBML and `.net` as other tools write them, and every format there and back.

use std::collections::BTreeMap;

use itertools::Itertools;
use pp2crn::{Format, Network};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::sbml::math;
use crate::support::{Folder, files_in, network, open, settings, written};

/// The rate of each reaction that can fire, by the positions of its species, and the initial counts.
type Process = (BTreeMap<[Vec<(usize, u32)>; 2], f64>, Vec<u64>);

fn process_of(network: &Network) -> Process {
    let mut rates = BTreeMap::new();
    for reaction in network.reactions().filter(|reaction| reaction.rate() > 0.0) {
        let sides = [reaction.reactants().sorted().collect_vec(), reaction.products().sorted().collect()];
        if sides[0] != sides[1] {
            *rates.entry(sides).or_default() += reaction.rate();
        }
    }
    (rates, network.species().iter().map(|species| species.initial).collect())
}

#[track_caller]
fn assert_same_process(found: &Network, expected: &Network) {
    let ((rates, counts), (right_rates, right_counts)) = (process_of(found), process_of(expected));
    let is_close = rates.values().zip(right_rates.values()).all(|(a, b)| (a / b - 1.0).abs() < 1e-12);
    let [found, expected] = [found, expected].map(|network| written(network, Format::Crn));
    assert!(rates.keys().eq(right_rates.keys()) && is_close && counts == right_counts, "{found}\n{expected}");
}

fn sample(name: &str) -> String {
    files_in("tests/models").into_iter().find(|(own, _)| own == name).unwrap().1
}

fn read(text: &str, scale: Option<f64>) -> Result<Network, pp2crn::Error> {
    Ok(open("model", text, &settings(|set| set.scale = scale))?.compile(&Default::default(), &())?.value)
}

/// The sample `2 A -> B`, with another law.
fn with_law(formula: &str) -> String {
    let text = sample("dimer.xml");
    let (start, end) = (text.find("<!-- law -->").unwrap(), text.find("<!-- end of law -->").unwrap());
    format!("{}{}{}", &text[..start], math(formula), &text[end..])
}

const COUNTS: &str = "A @i 10; B @i 6; E @i 4\n";

#[test]
fn a_law_is_read_by_its_meaning() {
    for (law, reactions) in [
        ("(divide (times k A (minus A 1)) 2)", "2A -> B [3]"),
        ("(minus (times A A) A)", "2A -> B [2]"),
        ("(times (f A) (power 2 3) (exp 0))", "2A -> B [16]"),
        ("(times (f A) B)", "2A + B -> 2B [1]"),
        ("(times (f A) E derived)", "2A + E -> B + E [12]"),
        ("(divide (f A) (plus E 1))", "2A -> B [0.4]"),
        ("(minus (f A) (times 8 B))", "2A -> B [2]; B -> 2A [4]"),
    ] {
        assert_same_process(&read(&with_law(law), None).unwrap(), &network(&format!("{COUNTS}{reactions}")));
    }
    assert_same_process(
        &read(&sample("dimer.xml"), None).unwrap(),
        &network(&format!("{COUNTS}2A -> B [5]")),
    );
}

#[test]
fn a_scale_keeps_the_drift() {
    let counts = "A @i 1000; B @i 600; E @i 400\n";
    for (law, reactions) in [
        ("(times k (power A 2))", "2A -> B [0.06]"),
        ("(minus (times A A E) B)", "2A + E -> B + E [0.0002]; B -> 2A [0.5]"),
    ] {
        assert_same_process(
            &read(&with_law(law), Some(100.0)).unwrap(),
            &network(&format!("{counts}{reactions}")),
        );
        assert!(read(&with_law(law), None).unwrap_err().to_string().contains("give --scale"), "{law}");
    }
    let converted = with_law("(times A A)").replace("<model ", "<model conversionFactor='half' ");
    let halves = format!("{counts}2A -> A + B [0.01]; 2A -> A [0.01]");
    assert_same_process(&read(&converted, Some(100.0)).unwrap(), &network(&halves));
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name_and_line() {
    let model = with_law("0");
    let with_rule = |rule: String| model.replace("<listOfRules>", &format!("<listOfRules>{rule}"));
    let assignment = format!("<eventAssignment variable='A'>{}</eventAssignment>", math("5"));
    let event = format!(
        "<listOfEvents><event id='dose'><trigger>{}</trigger><listOfEventAssignments>{assignment}</listOfEventAssignments></event></listOfEvents><listOfReactions>",
        math("(lt A 3)")
    );
    let submodel = "<c:listOfSubmodels><c:submodel/></c:listOfSubmodels><listOfReactions>";
    let package = "<sbml xmlns:c='http://www.sbml.org/sbml/level3/version1/comp/version1' c:required='true' ";
    let varying = format!("<stoichiometryMath>{}</stoichiometryMath></speciesReference>", math("A"));
    for (text, words, place) in [
        (model.replace("<listOfReactions>", &event), "event `dose`", "<event"),
        (
            with_rule(format!("<rateRule variable='k'>{}</rateRule>", math("k"))),
            "rateRule for `k`",
            "<rateRule",
        ),
        (
            with_rule(format!("<algebraicRule>{}</algebraicRule>", math("k"))),
            "algebraicRule",
            "<algebraicRule",
        ),
        (
            with_rule(format!("<assignmentRule variable='A'>{}</assignmentRule>", math("B"))),
            "for `A`",
            "variable='A'",
        ),
        (model.replace("<reaction ", "<reaction fast='true' "), "`fast`", "fast="),
        (
            model.replace("<sbml ", package).replace("<listOfReactions>", submodel),
            "package `comp`",
            "<c:submodel",
        ),
        (model.replace("level=\"3\"", "level=\"1\""), "Level 1", "<sbml"),
        (
            with_law("(f A)").replace("species=\"B\"/>", &format!("species=\"B\">{varying}")),
            "stoichiometry is not constant",
            "<kineticLaw",
        ),
        (model.replace("listOfProducts", "listOfProduct"), "`listOfProduct`", "<listOfProduct"),
        (with_law("(times (f A) (delay B 1))"), "`delay`", "symbols/delay"),
        (with_law("(times (f A) time)"), "`time`", "<kineticLaw"),
        (with_law("(divide (f A) (plus 1 A))"), "reaction `pair`", "<kineticLaw"),
        (with_law("(power A 2.5)"), "power 2.5", "<kineticLaw"),
        (with_law("(times (f A) (exp B))"), "`exp`", "<kineticLaw"),
        (with_law("(times k B)"), "needs `A`", "<kineticLaw"),
        (with_law("(times (f A) missing)"), "`missing`", "missing"),
        (with_law("(times (f A) pair)"), "by itself", "<ci> pair"),
        (with_law("(divide (f A) 0)"), "no finite value", "<kineticLaw"),
    ] {
        for scale in [None, Some(10.0)] {
            let error = read(&text, scale).unwrap_err();
            let line = text.lines().position(|line| line.contains(place)).unwrap() + 1;
            assert!(
                error.message().contains(words) && error.position().unwrap().line == line,
                "{words}: {error}"
            );
            assert!(!error.to_string().contains("--scale"), "{error}");
        }
    }
}

#[test]
fn no_entity_is_expanded_and_expansion_has_a_limit() {
    let folder = Folder::empty();
    folder.write("secret.txt", "7");
    let laughs = (1..30).map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};'>", level - 1)).join("");
    let declarations =
        format!("<!DOCTYPE sbml [<!ENTITY file SYSTEM 'secret.txt'><!ENTITY e0 '1'>{laughs}]>\n<sbml ");
    for entity in ["&file;", "&e29;"] {
        let text = with_law("(times 99 (f A))").replace("<sbml ", &declarations);
        folder.write("used.xml", text.replace("<cn>99", &format!("<cn>{entity}")));
        folder.refuses("pp2crn used.xml", "uses an entity");
        folder.write(
            "in-notes.xml",
            text.replace("<listOfRules>", &format!("<listOfRules><notes>{entity}</notes>")),
        );
        folder.expect(0, "pp2crn in-notes.xml");
    }
    let deep = format!("{}A{}", "(minus ".repeat(9_000), ")".repeat(9_000));
    let endless = sample("dimer.xml")
        .replace("<apply><times/><ci>x</ci>", "<apply><times/><apply><ci>f</ci><ci>x</ci></apply>");
    for text in
        [with_law("(power (plus A B E 1) 1000)"), with_law("(power A 1e18)"), with_law(&deep), endless]
    {
        folder.write("large.xml", text);
        let refusal = folder.run("pp2crn large.xml --max-expansion 1e5");
        assert!(
            refusal.status == 2
                && ["too far", "too deeply"].iter().any(|words| refusal.stderr.contains(words)),
            "{}",
            refusal.stderr
        );
    }
}

#[test]
fn xml_that_is_broken_or_too_crowded_is_refused_at_its_place() {
    let folder = Folder::empty();
    let model = |notes: &str| format!("\n <?xml version='1.0'?>\n{}", in_notes(notes));
    fn in_notes(notes: &str) -> String {
        format!(
            "<sbml level='3'><model><notes>\n{notes}</notes><listOfCompartments><compartment id='c'/>\
             </listOfCompartments><listOfSpecies><species id='A' compartment='c' initialAmount='1'/>\
             </listOfSpecies></model></sbml>"
        )
    }
    let attributes = (0..300).map(|number| format!(" a{number}='>'")).join("");
    let prefixes = (0..2_000).map(|number| format!("<p xmlns:p{number}='urn:p'/>")).join("");
    for (text, place, words) in [
        (model("é<p></b>"), "in.xml:4:5", "expected 'p' tag, not 'b'"),
        (model(&format!("<p{attributes}/>")), "in.xml:4:1", "too many attributes"),
        (model(&prefixes), "in.xml:4:", "too many namespaces"),
        (model("").replace("</sbml>", ""), "in.xml:4:", "cut short"),
        (model("").replace("id='A'", "id='A&x;'"), "in.xml:4:86", "uses an entity"),
        (format!("<!DOCTYPE sbml [<!ATTLIST a b CDATA 'c'>]>{}", in_notes("")), "in.xml:1:17", "ATTLIST"),
    ] {
        folder.write("in.xml", text);
        folder.refuses("pp2crn in.xml", place);
        folder.refuses("pp2crn in.xml", words);
    }
    let deep = format!("{}{}", "<p>".repeat(100_000), "</p>".repeat(100_000));
    for notes in [&deep, &format!("<p>&nbsp;{attributes}</p>")] {
        folder.write("in.xml", model(notes));
        folder.expect(0, "pp2crn in.xml");
    }
}

#[test]
fn encodings_line_ends_prefixes_and_extensions_change_nothing() {
    let folder = Folder::with("tests/models");
    let model = sample("dimer.xml");
    let (expected, of_net) =
        (folder.expect(0, "pp2crn dimer.xml --format json"), folder.expect(0, "pp2crn binding.net"));
    let tag = regex_lite::Regex::new(r"<(/?)(sbml|model|listOf|compartment|species|parameter|reaction|kinetic|local|function|initial|assign)").unwrap();
    let prefixed = tag.replace_all(&model, "<${1}s:$2").replacen("xmlns=", "xmlns:s=", 1);
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect_vec();
    let greek = model.replace("UTF-8", "ISO-8859-7");
    for (name, bytes) in [
        ("a.XML", model.replace('\n', "\r\n").into_bytes()),
        ("b.Sbml", prefixed.into_bytes()),
        ("c.xml", utf16(&format!("\u{feff}{model}"))),
        ("d", greek.clone().into_bytes()),
    ] {
        folder.write(name, bytes);
        assert_eq!(folder.expect(0, &format!("pp2crn {name} --format json")), expected, "{name}");
    }
    folder.write("greek.xml", greek.chars().map(|c| if c == 'α' { 0xe1 } else { c as u8 }).collect_vec());
    folder.refuses("pp2crn greek.xml", "this name has a byte that is not UTF-8");
    folder.write("e.NET", utf16(&format!("\u{feff}{}", sample("binding.net").replace('\n', "\r"))));
    assert_eq!([folder.expect(0, "pp2crn e.NET"), folder.expect(0, "pp2crn - < binding.net")], [&*of_net; 2]);
}

#[test]
fn a_net_file_has_its_conventions() {
    let text = sample("binding.net");
    let expected = "S1 @i 200; S2 @constant 5; S3 @i 0; S4 @i 0
                    S1 + S2 -> S3 [0.5]; S1 + S1 -> S4 [0.5]; S4 -> 2 S1 [8]; -> S1 [1.5]; S3 -> [4]";
    assert_same_process(&read(&text, None).unwrap(), &network(expected));
    assert_eq!(read(&text, None).unwrap().species()[2].role, "L(r!1).R(l!1)");
    let scaled = process_of(&read(&text, Some(10.0)).unwrap());
    assert_eq!(
        (scaled.0[&[vec![], vec![(0, 1)]]], scaled.0[&[vec![(0, 2)], vec![(3, 1)]]], scaled.1[0]),
        (15.0, 0.05, 2000)
    );

    let folder = Folder::with("tests/models");
    for format in ["net", "crn", "json", "sbml"] {
        let job = "pp2crn simulate - --init S4=3 --time 0 --samples 1 --watch Receptors,S1 --csv -";
        let table = folder.expect(0, &format!("pp2crn binding.net --format {format} | {job}"));
        assert!(table.starts_with("time,Receptors,S1\n0,206,200\n"), "{format}: {table}");
    }
    for (old, new, words) in [
        ("3 0 koff", "3 0 Sat koff kon", "reaction `5` is not mass action"),
        ("3 0 koff", "3 0 Hill koff kon", "three constants"),
        ("3 0 koff", "3 9 koff", "no species 9"),
        ("3 0 koff", "3 0 -koff", "negative"),
        ("end groups", "", "no end"),
        ("R(l) R0", "R(l) 0.5", "--scale"),
    ] {
        folder.write("changed.net", text.replace(old, new));
        folder.refuses("pp2crn changed.net", words);
    }
}

#[test]
fn a_species_that_a_rule_sets_is_shown_or_draws_a_warning() {
    let folder = Folder::empty();
    let species = "<species id='y' compartment='cell' hasOnlySubstanceUnits='true'/></listOfSpecies>";
    let with_rule = |formula| {
        let rule = format!("<listOfRules><assignmentRule variable='y'>{}</assignmentRule>", math(formula));
        sample("dimer.xml").replace("</listOfSpecies>", species).replace("<listOfRules>", &rule)
    };
    folder.write("sum.xml", with_rule("(plus A (times 4 B))"));
    let table = folder.expect(0, "pp2crn simulate sum.xml --time 9 --samples 1 --csv -");
    assert_eq!(table, "time,A,B,E,y\n0,10,6,4,22\n9,0,11,4,22\n");
    folder.write("ratio.xml", with_rule("(divide A B)"));
    folder.write("unread.xml", with_rule("(delay A 1)"));
    assert!(folder.messages("pp2crn check unread.xml").contains("`y` is left out"));
}

#[test]
fn own_sbml_comes_back_whole() {
    let folder = Folder::with_samples();
    let header = "#! input: n=time\n#! true: e\n#! false: time\n#! assumes: n > 1\n#! ensures: [e] >= 1 && [both] < 9\n#! group: both = e 2*time\n";
    folder.write(
        "odd.crn",
        format!("{header}2 time -> e [0.7]; e -> e; 3 e -> [0]; big @i 9223372036854775807"),
    );
    for model in [
        "odd.crn",
        "figure1.pp",
        "rotate.pp --target leader",
        "majority.pp --input a=2,b=1",
        "--decide 'a > b'",
    ] {
        let direct = folder.expect(0, &format!("pp2crn {model}"));
        assert_eq!(
            folder.expect(0, &format!("pp2crn {model} -o out.xml; pp2crn out.xml")),
            direct,
            "{model}"
        );
    }
    folder.expect(0, "pp2crn verify out.xml --input a=0..=3,b=0..=3");
    folder.write("newer.xml", folder.read("out.xml").replace("decider:1", "decider:2"));
    folder.refuses("pp2crn newer.xml", "version 2");
}

#[test]
fn a_random_network_keeps_its_process_through_each_pair_of_formats() {
    const READ: [Format; 4] = [Format::Crn, Format::Json, Format::Sbml, Format::Net];
    for seed in 0..60 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let names = ["A", "time", "k0", "S1", "cell", "minmax"];
        let mut text = names.map(|name| format!("{name} @i {}\n", random.random_range(0..1000))).concat();
        for _ in 0..random.random_range(0..12) {
            let [reactants, products] = [(); 2].map(|()| {
                let term = |_| {
                    format!(
                        "{} {}",
                        [1, 1, 1, 2, 3, 17][random.random_range(0..6)],
                        names[random.random_range(0..6)]
                    )
                };
                (0..[0, 1, 1, 2, 3][seed as usize % 5].max(text.len() % 3)).map(term).join(" + ")
            });
            text += &format!(
                "{reactants} -> {products} [{}]\n",
                [0.0, 1.0, 0.3, 7e-11, 2.5e17][random.random_range(0..5)]
            );
        }
        let original = network(&text);
        for (first, second) in READ.into_iter().cartesian_product(READ) {
            let halfway = network(&written(&original, first));
            assert_same_process(&network(&written(&halfway, second)), &original);
            for other in [Format::Antimony, Format::Bngl, Format::Prism, Format::Dot] {
                assert!(written(&halfway, other).contains("pp2crn"));
            }
        }
    }
}

#[test]
fn text_is_read_as_people_type_it() {
    for (typed, plain) in [
        ("A, B -> a, b\n(A, b) → (A, a)", "A + B -> a + b; A + b -> A + a"),
        ("q1' + q1 -> q2 + q2\nα + β -> γ", "q1_prime + q1 -> 2 q2; alpha + beta -> gamma"),
        ("A -> ∅; A + B -> 0 [2]; 0 -> A; 2*A -> B", "A ->; A + B -> [2]; -> A; 2A -> B"),
        (
            "// first\nA -> B [k = 1/2] // note; B -> A\nB <=> C [kr = 2, kf = 1]",
            "A -> B [0.5]; B <=> C [1, 2]",
        ),
        (
            "#! true: α\n#! ensures: [α] == 0\nα -> alpha",
            "#! true: alpha_2\n#! ensures: [alpha_2] == 0\nalpha_2 -> alpha",
        ),
    ] {
        assert_eq!(written(&network(typed), Format::Crn), written(&network(plain), Format::Crn));
    }
    let folder = Folder::empty();
    let run = folder.run("echo '// q\nα + α -> β' | pp2crn simulate - --init α=4 --watch β");
    assert!(run.stdout.contains("β = 2") && run.stderr.contains("`α` is `alpha`"), "{}", run.stderr);

    let json = r#"{"format": "pp2crn-network", "version": 1, "species": [{"name": "A", "initial": 5.0, "role": "?"}],
                   "reactions": [{"reactants": {"A": 2.0}, "products": {}, "rate": 1}]}"#;
    assert_same_process(&network(json), &network("A @i 5; 2A ->"));
    folder
        .write("legacy.json", json.bytes().map(|byte| if byte == b'?' { 0xe1 } else { byte }).collect_vec());
    folder.refuses("pp2crn legacy.json", "this name has a byte that is not UTF-8");
    for (name, text, words) in [
        ("a.json", json.replace("5.0", "5.5"), "whole number"),
        ("b.json", format!("// mine\n{json}"), "no comments"),
        ("c.json", json.replace("1, ", "1, /* mine */"), "no comments"),
        ("d.crn", "A -> B [1/0]".to_owned(), "out of range"),
        ("e.pp", "param k = 1e6;".to_owned(), "`* 10^6`"),
        ("f.pp", "decides a > (2b);".to_owned(), "`a > 2 * b`"),
        ("g.pp", "param k = 5 mod 2;".to_owned(), "write `%`"),
    ] {
        folder.write(name, text);
        folder.refuses(&format!("pp2crn {name}"), words);
    }
    folder.refuses("pp2crn simulat a.pp", "`pp2crn simulate`");
}

#[test]
fn an_export_warns_of_what_its_tools_cannot_take() {
    let folder = Folder::with_samples();
    let messages =
        |text: &str, format: &str| folder.messages(&format!("echo '{text}' | pp2crn - --format {format}"));
    assert!(
        messages("A @i 1", "net").contains("no reaction") && messages("fuel -> A", "crn").contains("Nuskell")
    );
    assert!(
        !messages("Fuel -> A", "crn").contains("warning")
            && !messages("fuel -> A", "sbml").contains("warning")
    );
    let twice = written(&network("A + C -> B [1]; C + A -> B [2]"), Format::Net);
    assert_eq!(network(&twice).reactions().map(|reaction| reaction.rate()).collect_vec(), [3.0]);
    assert!(written(&network("A -> minmax"), Format::Prism).contains("& s_minmax <= bound - 1 ->"));
    folder.refuses("echo 'A -> 3000000000 B' | pp2crn - --format prism", "32-bit");
    for (format, tool) in [("sbml", "COPASI"), ("prism", "Storm"), ("net", "BioNetGen"), ("dot", "Graphviz")]
    {
        let said = folder.messages(&format!("pp2crn figure1.pp --target paper --format {format}"));
        assert!(said.contains(tool) && said.contains("COPASI") == (format == "sbml"), "{said}");
    }
}

//! BioNetGen's laws and functions.

use itertools::Itertools;

use super::*;

fn net(functions: &str, reaction: &str) -> Folder {
    let folder = Folder::empty();
    let text = format!(
        "begin parameters\n 1 k 3\n 2 K 4\n 3 n K/2\nend parameters\nbegin functions\n{functions}\nend functions
         begin species\n 1 S() 6\n 2 E() 2\n 3 P() 0\nend species\nbegin reactions\n 1 {reaction}\nend reactions
         begin groups\n 1 Stot 1\n 2 Both 1,2*2\nend groups"
    );
    folder.write("m.net", text);
    folder
}

#[test]
fn each_law_gives_the_first_wait() {
    let free = 24_f64.sqrt();
    for (reaction, propensity) in [
        ("1 3 Sat k K", 3.0 * 6.0 / 10.0),
        ("1 3 Sat k", 3.0),
        ("1,2 3,2 Sat k K", 3.0 * 0.6 * 2.0),
        ("2,1 3,2 Sat k K", 3.0 * (2.0 / 6.0) * 6.0),
        ("1,1 3 0.5*Sat k K K", 1.5 * 0.6 * 0.5),
        ("1,2 3,2 MM k K", 3.0 * 2.0 * free / (4.0 + free)),
        ("1,2 3,2 Hill k K n", 3.0 * 36.0 / 52.0 * 2.0),
        ("1,1 3 rate", 0.3 * 6.0 * 5.0),
    ] {
        let runs = net("1 rate() k/Both", reaction)
            .json(0, "pp2crn simulate m.net --runs 4000 --seed 1 --max-events 1");
        assert_mean(&numbers(&runs, "/time"), 1.0 / propensity);
    }
}

#[test]
fn each_function_has_its_value() {
    let cases = [
        ("if(Stot>5&&Both<=10||0,1,2)", 1.0),
        ("if(0.4,1,0)+if(Stot/12,2,0)+if(Stot/10,4,0)+if(-k,8,0)", 4.0),
        ("(Stot==6)+2*(Stot!=6)+4*(Stot~=5)+8*!(Stot>=7)", 13.0),
        ("-2^n+rint(Stot/4)", -2.0),
        ("avg(Stot,Both,2)+sum(1,2)+min(k,K)*max(k,K)", 21.0),
        ("log10(Both)+log2(K)+ln(_e)+sqrt(K)+abs(-k)", 9.0),
        ("asin(1)+acos(0)-_pi+sinh(asinh(k))+tanh(atanh(0.5))", 3.5),
        ("time()*Stot", 12.0),
        ("mratio(-1,K,1)", 4.0 / 3.0),
        ("tfun([0,1,5],[7,10,30],time)", 15.0),
        ("tfun([0,1,5],[7,10,30],time,method=>\"step\")+tfun([7,8],[1,2],Stot)", 11.0),
    ];
    let functions = cases
        .iter()
        .enumerate()
        .map(|(position, (formula, _))| format!("f{position}() {formula}"))
        .join("\n");
    let names = (0..cases.len()).map(|position| format!("f{position}")).join(",");
    let result = net(&functions, "3 1 k").json(0, &format!("pp2crn simulate m.net --time 2 --watch {names}"));
    for (name, (formula, value)) in names.split(',').zip(cases) {
        let found = result["runs"][0]["watched"][name].as_f64().unwrap();
        assert!((found - value).abs() < 1e-12, "{formula}: {found}");
    }
}

#[test]
fn a_parameter_reaches_those_that_are_made_of_it() {
    let folder = net("", "1 3 n*k");
    assert!(folder.expect(0, "pp2crn m.net -D K=10").contains("S1 -> S3 [k = 15]"));
    folder.refuses("pp2crn m.net -D k=-1", "this rate is negative");
}

#[test]
fn an_observable_sees_a_fixed_species_unrounded() {
    let folder = net("", "3 1 k");
    folder.write("m.net", folder.read("m.net").replace("E() 2", "$E() 0.4"));
    assert_eq!(numbers(&folder.json(0, "pp2crn simulate m.net --watch Both"), "/watched/Both"), [6.8]);
}

#[test]
fn a_name_of_the_model_is_not_taken_for_the_number_of_a_species() {
    let folder = Folder::with("tests/kinetics");
    for model in ["cat observable-S1.net", "pp2crn observable-S1.net --format net"] {
        let result = folder.json(0, &format!("{model} | pp2crn simulate - --watch S1,s_S1"));
        assert_eq!(["/watched/S1", "/watched/s_S1"].map(|name| numbers(&result, name)), [[100.0], [7.0]]);
    }
    let result = net("1 S2() 10*k", "3 1 k").json(0, "pp2crn simulate m.net --watch S2");
    assert_eq!(numbers(&result, "/watched/S2"), [30.0]);
}

#[test]
fn what_bionetgen_writes_around_a_network_is_read() {
    let folder = Folder::with("tests/kinetics");
    for name in ["setoption", "unnumbered", "energy", "if-constant"] {
        let network = folder.expect(0, &format!("pp2crn {name}.net"));
        assert!(network.contains("S1 -> S2 [k = 2]") && network.contains("S1 @initial 100"), "{network}");
    }
}

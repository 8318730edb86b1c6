//! Small protocols: the sizes of the constructions, and `--smallest`.

use crate::support::Folder;

#[test]
fn several_quantities_and_large_constants_stay_small() {
    let folder = Folder::empty();
    let bounds = [
        ("a > b && b > c", 20),
        ("a > b && a > c && a > d && a > e && a > f", 150),
        ("a1 > b1 && a2 > b2 && a3 > b3 && a4 > b4 && a5 > b5 && a6 > b6", 200),
        ("a1 > b1 || !(a2 > b2) || a3 > b3 || a4 % 3 == 0", 100),
        ("45*(a+b) <= 100*a && 100*a <= 55*(a+b)", 200),
        ("37*a - 91*b >= 55", 100),
        ("total >= 1023", 15),
        ("total >= 3", 3),
    ];
    for (predicate, most) in bounds {
        let species = folder.json(0, &format!("pp2crn check --decide '{predicate}'"))["species"].take();
        assert!(species.as_u64().unwrap() <= most, "{predicate}: {species}");
    }
    folder.expect(0, "pp2crn verify --decide 'a > b && a > c && a > d' --input a=0..=3,b=0..=2,c=0..=2,d=0..=1 --method exhaustive");
}

#[test]
fn the_smallest_protocol_is_proved_from_its_file_and_has_its_price() {
    let folder = Folder::empty();
    let told = folder.messages("pp2crn --decide 'a == b' --smallest -o equal.crn");
    assert!(told.contains("no protocol has fewer than 4 species") && told.contains("price: "), "{told}");
    assert!(told.contains("slows down fast") && folder.read("equal.crn").contains("#! input: a=In_a b=In_b"));
    folder.expect(
        0,
        "pp2crn prove equal.crn && pp2crn verify equal.crn --input a=0..=5,b=0..=5 --method exhaustive",
    );
    let sizes = folder.json(0, "pp2crn check --decide 'a == b' --smallest");
    assert!(sizes["species"] == 4 && sizes["species_lower_bound"] == 4 && sizes["default_species"] == 5);
}

#[test]
fn every_command_takes_it() {
    let folder = Folder::empty();
    let rows = |command: &str| {
        folder.json(0, &format!("pp2crn {command} --decide 'a == b' --input a=2,b=2"))["rows"].take()
    };
    let searched = rows("verify --method exhaustive --smallest")[0]["configurations"].take();
    assert_eq!(rows("analyze --smallest")[0]["configurations"], searched);
    assert_ne!(rows("analyze")[0]["configurations"], searched);
    folder.expect(0, "pp2crn prove --decide 'a == b' --smallest && pp2crn simulate --decide 'a == b' --smallest --input a=2,b=2");
}

#[test]
fn without_time_it_gives_the_default_and_no_false_bound() {
    let sizes = Folder::empty().json(0, "pp2crn check --decide 'total % 3 == 0' --smallest --timeout 0");
    assert!(sizes["species"] == 5 && sizes["species_lower_bound"] == 1);
}

#[test]
fn it_is_only_for_the_protocol_of_a_predicate() {
    let folder = Folder::with("examples");
    for source in ["figure1.pp", "classical.crn", "--compute 'a + b'"] {
        for command in ["compile", "check", "prove", "verify"] {
            folder.refuses(&format!("pp2crn {command} {source} --smallest"), "applies to a predicate");
        }
    }
    folder.refuses("pp2crn --decide 'a > b' --smallest --target leader", "--target protocol");
    assert!(folder.messages("pp2crn --decide 'a > b' --timeout 5").contains("--timeout has no effect"));
}

//! The library as a caller meets it.

use pp2crn::{Error, ErrorKind, Network, Program, Source};

fn error_in(name: &str, text: &str) -> Error {
    let source = Source::new(name, text);
    if name.ends_with(".pp") {
        Program::parse(&source).unwrap_err()
    } else {
        Network::parse(&source).unwrap_err()
    }
}

#[test]
fn an_error_has_a_kind_and_a_position() {
    for (name, text, kind, line, column) in [
        ("a.pp", "registers é;\nproc main() { é -> ; }", ErrorKind::Syntax, 2, 20),
        ("a.pp", "registers é;\nproc main() { é -> w; }", ErrorKind::Invalid, 2, 20),
        ("a.pp", "registers x;\n\nproc main() { output 9^9^9^9 > 1; }", ErrorKind::Limit, 3, 24),
        ("a.crn", "A -> B\nA => B", ErrorKind::Syntax, 2, 3),
        ("a.crn", "#! format: 99\nA -> B", ErrorKind::Version, 1, 12),
        ("a.json", "{\n  \"format\": ?", ErrorKind::Syntax, 2, 13),
    ] {
        let error = error_in(name, text);
        let position = error.position().unwrap();
        assert_eq!(
            (error.kind(), &*position.file, position.line, position.column),
            (kind, name, line, column)
        );
        assert!(error.to_string().starts_with(&format!("error: {}\n", error.message())));
        assert!(error.to_string().contains(&format!("{name}:{line}:{column}")));
    }
    assert_eq!(Error::new("no place").position(), None);
}

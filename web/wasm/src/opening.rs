//! Tells what the editor holds: an expression as `--decide` and `--compute` take it, or the text of a file.

use pp2crn::{Error, Format, Host, Model, Settings, Source};

use crate::Page;

/// What messages call the text of a file.
pub const NAME: &str = "source";
const DECLARATIONS: [&str; 11] = [
    "import",
    "registers",
    "paired",
    "inputs",
    "param",
    "fn",
    "proc",
    "decides",
    "computes",
    "assumes",
    "ensures",
];
const SIGNS_OF_FILES: [&str; 10] = [";", "->", "<=>", "@", "#!", "→", "↦", "⇌", "⇄", "always "];
const COMPARISONS: [&str; 11] = ["<", ">", "==", "!", "&&", "||", "≥", "≤", "≠", "true", "false"];

pub struct Opened {
    pub model: Model,
    /// What the command calls the model in a plot.
    pub name: String,
    /// The flag of an expression, or the extension of a file.
    pub kind: &'static str,
    pub noun: &'static str,
}

pub fn open(text: &str, settings: &Settings, page: &Page) -> Result<Opened, Error> {
    if !is_expression(text) {
        let model = Model::open(&Source::new(NAME, text), Some(&mut refuse_import), settings, page)?.value;
        let (kind, noun) = kind_of_file(&model, text);
        return Ok(Opened { model, name: format!("{NAME}.{kind}"), kind, noun });
    }
    let (opened, kind, noun) = match Model::decide(text, settings, &()) {
        Ok(predicate) => (predicate, "decide", "a predicate"),
        Err(of_predicate) => {
            let is_predicate = COMPARISONS.iter().any(|sign| text.contains(sign)) && !text.contains("if ");
            let likelier = |of_function| if is_predicate { of_predicate } else { of_function };
            (Model::compute(text, settings, &()).map_err(likelier)?, "compute", "a function")
        }
    };
    opened.warnings.iter().for_each(|warning| page.warn(warning));
    Ok(Opened { model: opened.value, name: text.trim().to_owned(), kind, noun })
}

fn refuse_import(_importing: &str, path: &str) -> Result<Source, Error> {
    let title = format!("cannot import `{path}`: the page has only the files of `std/`");
    Err(Error::new(title).with_hint("paste its text here"))
}

fn is_expression(text: &str) -> bool {
    let is_code = |line: &&str| {
        !(line.is_empty() || line.starts_with("//") || line.starts_with('#') && !line.starts_with("#!"))
    };
    let mut code = text.lines().map(str::trim).filter(is_code).peekable();
    let first_word =
        code.peek().and_then(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_').next());
    first_word.is_some_and(|word| !DECLARATIONS.contains(&word))
        && Format::evident_in(text).is_none()
        && !code.any(|line| SIGNS_OF_FILES.iter().any(|sign| line.contains(sign)))
}

fn kind_of_file(model: &Model, text: &str) -> (&'static str, &'static str) {
    match (model, Format::evident_in(text)) {
        (_, Some(Format::Sbml)) => ("xml", "an SBML model"),
        (_, Some(Format::Net)) => ("net", "a BioNetGen network"),
        (_, Some(Format::Json)) => ("json", "a network"),
        (Model::Program(_), _) => ("pp", "a program"),
        (Model::Predicate(_), _) if model.outputs().is_empty() => ("pp", "a predicate"),
        (Model::Predicate(_), _) => ("pp", "a function"),
        _ => ("crn", "reactions"),
    }
}

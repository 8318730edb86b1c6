//! The names that a program declares.
//!
//! Registers and parameters share one namespace; functions and procedures share another.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;

use crate::language::claim::{Function, TOTAL};
use crate::language::syntax::{
    Call, ClaimKind, Definition, Expression, ExpressionKind, Item, Name, Output, RegisterKind,
};
use crate::support::{Error, Limits, Setting, Source, Span, counted, nearest, wording};

/// Names lead to positions in `items`.
#[derive(Debug)]
pub struct Declarations {
    pub source: Source,
    pub limits: Limits,
    pub items: Vec<Item>,
    pub values: IndexMap<String, usize>,
    pub callables: IndexMap<String, usize>,
    /// The values given for parameters, each an integer or a decimal.
    pub overrides: IndexMap<usize, ExpressionKind>,
    /// Whether the file has a `decides` or a `computes` line, and no procedure.
    pub states_predicate: bool,
    has_registers: bool,
}

impl Declarations {
    pub fn new(
        source: &Source,
        items: Vec<Item>,
        overrides: &[(&str, &str)],
        limits: Limits,
        mistakes: &mut Vec<Error>,
    ) -> Self {
        let (mut values, mut callables) = (IndexMap::new(), IndexMap::new());
        let mut claim_kinds = Vec::new();
        for (position, item) in items.iter().enumerate() {
            let (table, name) = match item {
                Item::Registers(registers) => (&mut values, &registers.name),
                Item::Parameter(parameter) => (&mut values, &parameter.name),
                Item::Function(Definition { name, .. }) | Item::Procedure(Definition { name, .. }) => {
                    (&mut callables, name)
                }
                Item::Claim(kind, claim) => {
                    if claim_kinds.contains(kind) {
                        let second = source.error(claim.span, format!("a second `{}` line", kind.keyword()));
                        mistakes.push(second.with_hint("join the claims with `&&`, or remove one"));
                    } else {
                        claim_kinds.push(*kind);
                    }
                    continue;
                }
                Item::Computes(_) => continue,
            };
            let first = *table.entry(name.text.clone()).or_insert(position);
            if first != position {
                mistakes.push(duplicate(source, name, name_of(&items[first]).expect("it is in a table")));
            }
            let is_register = matches!(item, Item::Registers(r) if r.kind != RegisterKind::Input);
            if name.text == TOTAL && values.get(TOTAL) == Some(&position) && !is_register {
                let clash =
                    source.error(name.span, "`total` already means the sum of all registers in a claim");
                mistakes.push(clash.with_hint("choose another name"));
            }
        }
        let has_procedure = items.iter().any(|item| matches!(item, Item::Procedure(_)));
        let has_outputs = items.iter().any(|item| matches!(item, Item::Computes(_)));
        let mut declarations = Self {
            source: source.clone(),
            limits,
            states_predicate: !has_procedure && (has_outputs || claim_kinds.contains(&ClaimKind::Decides)),
            has_registers: items.iter().any(|item| matches!(item, Item::Registers(_))),
            items,
            values,
            callables,
            overrides: IndexMap::new(),
        };
        for (name, value) in overrides {
            mistakes.extend(declarations.set_parameter(name, value).err());
        }
        declarations
    }

    fn set_parameter(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let is_parameter = |position: &usize| matches!(self.items[*position], Item::Parameter(_));
        let Some(position) = self.values.get(name).copied().filter(is_parameter) else {
            let parameters =
                self.values.iter().filter(|(_, at)| is_parameter(at)).map(|(name, _)| name.as_str());
            let hint = suggestion(name, parameters, &format!("declare it with `param {name} = ...;`"));
            return Err(Error::new(format!("{} has no `param {name}`", self.source.name())).with_hint(hint));
        };
        let number = match value.trim().split_once('.') {
            None => value.trim().parse().ok().map(ExpressionKind::Integer),
            Some((whole, fraction)) => {
                let is_plain = !fraction.is_empty() && fraction.bytes().all(|byte| byte.is_ascii_digit());
                let digits = [whole, fraction].concat().parse().ok().filter(|_| is_plain);
                digits.map(|digits| ExpressionKind::Decimal(digits, fraction.len() as u32))
            }
        };
        let number = number.ok_or_else(|| {
            Error::new(format!("the value `{value}` for `{name}` is not an integer or a decimal"))
                .with_hint(wording!["write it as in ", Setting::Params.set_to(format!("{name}=3"))])
        })?;
        self.overrides.insert(position, number);
        Ok(())
    }

    /// Whether a place is in a file of `std/`.
    pub fn is_bundled(&self, span: Span) -> bool {
        self.source.is_imported(span.start) && super::imports::is_bundled(self.source.name_at(span.start))
    }

    /// Whether a name is an input that needs no declaration: a predicate without `inputs` has those.
    pub fn is_implicit_input(&self, name: &str) -> bool {
        self.states_predicate && !self.has_registers && !self.values.contains_key(name)
    }

    pub fn claim(&self, wanted: ClaimKind) -> Option<&Arc<Expression>> {
        self.items.iter().find_map(|item| match item {
            Item::Claim(kind, claim) if *kind == wanted => Some(claim),
            _ => None,
        })
    }

    /// The outputs of all `computes` lines.
    pub fn outputs(&self) -> impl Iterator<Item = &Output> {
        self.items.iter().flat_map(|item| if let Item::Computes(outputs) = item { &outputs[..] } else { &[] })
    }

    /// An error at a place in the program.
    pub fn mistake(&self, span: Span, title: impl Into<String>, hint: &str) -> Error {
        self.source.error(span, title).with_hint(hint)
    }

    /// Finds a register or parameter. `source` holds the name, and `locals` serve as suggestions.
    pub fn value<'a>(
        &'a self,
        source: &Source,
        name: &Name,
        locals: impl Iterator<Item = &'a str>,
    ) -> Result<usize, Error> {
        let Name { text, span } = name;
        self.values.get(text).copied().ok_or_else(|| {
            let hint = if self.callables.contains_key(text) {
                format!("to call it, write `{text}(...)`")
            } else if text == TOTAL {
                "a program cannot read `total`: only a claim can".to_owned()
            } else {
                let known = locals.chain(self.values.keys().map(String::as_str));
                let declaration = format!("declare it with `registers {text};` or `param {text} = ...;`");
                suggestion(text, known.chain(["true", "false", "detect"]), &declaration)
            };
            source.error(*span, format!("unknown register or value `{text}`")).with_hint(hint)
        })
    }

    /// The built-in function that is called, unless a declaration hides it.
    pub fn built_in(&self, call: &Call) -> Option<Function> {
        Function::named(&call.callee.text).filter(|_| !self.callables.contains_key(&call.callee.text))
    }

    /// Finds a function or procedure that takes as many arguments as the call gives.
    pub fn callee(&self, source: &Source, call: &Call) -> Result<usize, Error> {
        let Name { text, span } = &call.callee;
        let Some(&position) = self.callables.get(text) else {
            let known = self.callables.keys().map(String::as_str).chain(Function::NAMES);
            let declaration = match self.states_predicate {
                true => format!(
                    "there are `min`, `max` and `abs`; a .pp file can declare it with `fn {text}(...) = ...;`"
                ),
                false => format!("declare it with `proc {text}(...) {{ ... }}` or `fn {text}(...) = ...;`"),
            };
            let unknown = source.error(*span, format!("unknown procedure or function `{text}`"));
            return Err(unknown.with_hint(suggestion(text, known, &declaration)));
        };
        let parameters = parameters_of(&self.items[position]);
        if parameters.len() != call.arguments.len() {
            let (wanted, given) = (counted(parameters.len(), "argument"), call.arguments.len());
            let mismatch =
                source.error(*span, format!("`{text}` takes {wanted}, but this call gives {given}"));
            let names = parameters.iter().map(|name| &name.text).join(", ");
            return Err(mismatch.with_hint(format!("it is declared as `{text}({names})`")));
        }
        Ok(position)
    }

    pub fn main(&self) -> Result<usize, Error> {
        let span_of = |name: &str| name_of(&self.items[self.callables[name]]).expect("it is in a table").span;
        let Some(&position) = self.callables.get("main") else {
            let similar = nearest("main", self.callables.keys().map(String::as_str));
            let end = self.source.text().trim_end().len();
            let span = similar.map_or(Span::new(end, end), span_of);
            let hint = "a run starts in `proc main() { ... }`";
            return Err(self.mistake(span, "the program has no `main`", hint));
        };
        if matches!(&self.items[position], Item::Procedure(main) if main.parameters.is_empty()) {
            return Ok(position);
        }
        let hint = "write `proc main() { ... }`, and declare its settings with `param`";
        Err(self.mistake(span_of("main"), "`main` must be a procedure without parameters", hint))
    }
}

pub fn name_of(item: &Item) -> Option<&Name> {
    match item {
        Item::Registers(registers) => Some(&registers.name),
        Item::Parameter(definition) | Item::Function(definition) => Some(&definition.name),
        Item::Procedure(definition) => Some(&definition.name),
        Item::Claim(..) | Item::Computes(_) => None,
    }
}

pub fn parameters_of(item: &Item) -> &[Name] {
    match item {
        Item::Function(definition) => &definition.parameters,
        Item::Procedure(definition) => &definition.parameters,
        _ => &[],
    }
}

pub fn duplicate(source: &Source, second: &Name, first: &Name) -> Error {
    let line = source.line_seen_from(first.span.start, second.span.start);
    let clash = source.error(second.span, format!("duplicate name `{}`", second.text));
    clash.with_hint(format!("it is first declared on {line}; rename one of them"))
}

fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>, otherwise: &str) -> String {
    nearest(name, known).map_or_else(|| otherwise.to_owned(), |similar| format!("did you mean `{similar}`?"))
}

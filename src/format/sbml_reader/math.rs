//! Translates MathML into formulas, with functions and assignment rules inlined.
//!
//! What cannot be read becomes an unknown, which is a mistake only where a run needs its value.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::literals::{AVOGADRO, literal};
use super::operators;
use super::structure::{
    FOR_DIFFERENTIAL_EQUATIONS, FOR_RARER_EQUATIONS, flag, items, label_of, number, own_child, refusal,
    title_of,
};
use super::symbols::{Symbols, by_attribute, is_rate_rule};
use super::xml::Element;
use crate::kinetic::formula::{FormulaId, Input, Operator};
use crate::kinetic::{Definition, Label};
use crate::support::platform::{deepest, with_stack};
use crate::support::{Error, ErrorKind, Setting, wording};

const MOST_DEPTH: usize = deepest(5_000);

/// The arguments of a function, or the local parameters of a law.
type Locals<'a> = FxHashMap<&'a str, FormulaId>;
type Translated = Result<FormulaId, Error>;

pub struct Translator<'a> {
    symbols: &'a Symbols<'a>,
    pub definition: Definition,
    /// `None` while a meaning is being worked out.
    meanings: FxHashMap<&'a str, Option<FormulaId>>,
    calls: FxHashMap<(&'a str, Vec<FormulaId>), FormulaId>,
    /// For each clock, the variable that holds the time at which it was last set.
    pub reset_times: FxHashMap<&'a str, Input>,
    steps_left: u64,
    depth: usize,
    /// The compartments that were taken to have size 1.
    pub without_size: Vec<Element<'a>>,
}

impl<'a> Translator<'a> {
    pub fn new(symbols: &'a Symbols<'a>, mut definition: Definition, steps: u64) -> Self {
        let undefined = definition.formulas.number(f64::NAN);
        for &variable in symbols.variables.values() {
            definition.add_variable(label_of("parameter", variable), undefined);
        }
        let mut reset_times = FxHashMap::default();
        for (&id, &rule) in symbols.rules.iter().filter(|(_, rule)| is_rate_rule(**rule)) {
            reset_times.insert(id, Input::Variable(definition.variables.len() as u32));
            let label = Label { id: format!("{id}.reset_time"), ..label_of("parameter", rule) };
            let zero = definition.formulas.number(0.0);
            definition.add_variable(label, zero);
        }
        let (meanings, calls, without_size) = Default::default();
        Self { symbols, definition, meanings, calls, reset_times, steps_left: steps, depth: 0, without_size }
    }

    /// Gives each parameter, compartment and stoichiometry its value at time 0.
    pub fn start_variables(&mut self) {
        for (position, (id, &variable)) in self.symbols.variables.iter().enumerate() {
            self.definition.variables[position].start = match self.symbols.initial_assignments.get(id) {
                Some(&assignment) => self.math_in(assignment),
                None => self.stated_value(variable),
            };
        }
    }

    /// What an id means in mathematics. `user` is the place for an error.
    pub fn symbol(&mut self, id: &'a str, user: Element<'a>) -> FormulaId {
        let meaning = self.meaning(id, user);
        self.or_unknown(meaning)
    }

    pub fn math_in(&mut self, parent: Element<'a>) -> FormulaId {
        let formula = self.formula_of(parent, &Locals::default(), parent);
        self.or_unknown(formula)
    }

    pub fn stoichiometry(&mut self, reference: Element<'a>) -> Translated {
        Ok(match (own_child(reference, "stoichiometryMath"), reference.attribute("id")) {
            (Some(formula), _) => self.math_in(formula),
            (None, Some(id)) => self.symbol(id, reference),
            (None, None) => {
                self.definition.formulas.number(number(reference, "stoichiometry")?.unwrap_or(1.0))
            }
        })
    }

    /// In mathematics a species stands for its amount divided by this.
    pub fn divisor_of(&mut self, species: Element<'a>) -> Translated {
        let id = species.required("compartment")?;
        let compartment = self.symbols.declaration_of_kind("compartment", id, species)?;
        // Level 3 gives a compartment of no dimension a size like any other.
        let is_point = self.symbols.is_level_2 && number(compartment, "spatialDimensions")? == Some(0.0);
        match is_point || flag(species, "hasOnlySubstanceUnits", false)? {
            true => Ok(self.definition.formulas.number(1.0)),
            false => self.meaning(id, species),
        }
    }

    pub fn attribute(&mut self, element: Element, name: &str) -> Result<Option<FormulaId>, Error> {
        Ok(number(element, name)?.map(|value| self.definition.formulas.number(value)))
    }

    pub fn apply(&mut self, operator: Operator, operands: impl IntoIterator<Item = FormulaId>) -> FormulaId {
        self.definition.formulas.apply(operator, operands)
    }

    fn or_unknown(&mut self, formula: Translated) -> FormulaId {
        formula.unwrap_or_else(|why| self.definition.formulas.unknown(why))
    }

    fn stated_value(&mut self, variable: Element) -> FormulaId {
        let (attribute, usual) = match variable.name() {
            "compartment" => ("size", Some(1.0)),
            "speciesReference" => ("stoichiometry", Some(1.0)),
            _ => ("value", None),
        };
        match number(variable, attribute).map(|stated| stated.or(usual)) {
            Ok(Some(value)) => self.definition.formulas.number(value),
            Ok(None) => self.definition.formulas.unknown(refusal(variable, "has no value")),
            Err(why) => self.definition.formulas.unknown(why),
        }
    }

    /// Only a limit is an error at once. Any other mistake is kept, so that it is not looked for again.
    fn meaning(&mut self, id: &'a str, user: Element<'a>) -> Translated {
        if let Some(known) = self.meanings.get(id) {
            return known.ok_or_else(|| user.error(format!("`{id}` is defined by itself")));
        }
        let declaration = self.symbols.declaration(id, user)?;
        self.meanings.insert(id, None);
        let meaning = self.deeper(user, |this| this.define(id, declaration));
        self.meanings.remove(id);
        let meaning = self.unless_limited(meaning)?;
        self.meanings.insert(id, Some(meaning));
        Ok(meaning)
    }

    fn unless_limited(&mut self, formula: Translated) -> Translated {
        match formula {
            Err(limit) if limit.kind() == ErrorKind::Limit => Err(limit),
            other => Ok(self.or_unknown(other)),
        }
    }

    fn define(&mut self, id: &'a str, declaration: Element<'a>) -> Translated {
        if let Some(&rule) = self.symbols.rules.get(id) {
            let formula = self.formula_of(rule, &Locals::default(), rule)?;
            return Ok(if is_rate_rule(rule) { self.clock(id, formula) } else { formula });
        }
        if let Some(position) = self.symbols.variables.get_index_of(id) {
            let has_size =
                declaration.attribute("size").is_some() || self.symbols.initial_assignments.contains_key(id);
            self.without_size
                .extend((declaration.name() == "compartment" && !has_size).then_some(declaration));
            return Ok(self.definition.formulas.input(Input::Variable(position as u32)));
        }
        match declaration.name() {
            "reaction" => self.law(id, declaration),
            "species" => {
                let amount = self.definition.formulas.input(Input::Amount(self.symbols.species[id].id.raw()));
                let size = self.divisor_of(declaration)?;
                Ok(self.apply(Operator::Divide, [amount, size]))
            }
            _ => Err(refusal(declaration, "is used without arguments")),
        }
    }

    /// The solution of x' = slope, if that is constant.
    fn clock(&mut self, id: &str, slope: FormulaId) -> FormulaId {
        let position = self.symbols.variables.get_index_of(id).expect("each clock has a variable");
        let inputs = [Input::Variable(position as u32), Input::Time, self.reset_times[id]];
        let [last_value, time, reset_time] = inputs.map(|input| self.definition.formulas.input(input));
        let elapsed = self.apply(Operator::Minus, [time, reset_time]);
        let gain = self.apply(Operator::Times, [slope, elapsed]);
        self.apply(Operator::Plus, [last_value, gain])
    }

    /// In extent for a unit of time.
    fn law(&mut self, id: &str, reaction: Element<'a>) -> Translated {
        let law = own_child(reaction, "kineticLaw").ok_or_else(|| refusal(reaction, "has no kineticLaw"))?;
        let parameters = items(law, "listOfParameters").chain(items(law, "listOfLocalParameters"));
        let mut locals = Locals::default();
        for (name, parameter) in by_attribute(parameters, "id")? {
            let mut label = label_of("parameter", parameter);
            label.id = format!("{id}.{name}");
            let value = self.stated_value(parameter);
            locals.insert(name, self.definition.add_variable(label, value));
        }
        self.formula_of(law, &locals, reaction)
    }

    /// An error names `owner` as what it is in.
    fn formula_of(&mut self, parent: Element<'a>, locals: &Locals<'a>, owner: Element) -> Translated {
        let formula = formula_in(parent).and_then(|formula| self.translate(formula, locals, owner));
        formula.map_err(|error| error.within(&title_of(owner)))
    }

    fn translate(&mut self, node: Element<'a>, locals: &Locals<'a>, owner: Element) -> Translated {
        self.deeper(node, |this| match node.name() {
            "ci" => locals.get(node.word()).copied().map_or_else(|| this.meaning(node.word(), node), Ok),
            "csymbol" => match meaning_of(node) {
                "avogadro" => Ok(this.definition.formulas.number(AVOGADRO)),
                "time" => Ok(this.definition.formulas.input(Input::Time)),
                _ => Err(refuse_symbol(node)),
            },
            "apply" => this.application(node, locals, owner),
            "piecewise" => this.piecewise(node, locals, owner),
            "semantics" | "degree" | "logbase" => this.translate(first_child(node)?, locals, owner),
            name => match literal(node) {
                Some(value) => Ok(this.definition.formulas.number(value)),
                None => Err(node.error(format!("this `{name}` cannot be read"))),
            },
        })
    }

    fn application(&mut self, node: Element<'a>, locals: &Locals<'a>, owner: Element) -> Translated {
        let operator = first_child(node)?;
        if operator.name() == "csymbol" {
            return Err(refuse_symbol(operator));
        }
        let is_plain = |operand: &Element| !matches!(operand.name(), "degree" | "logbase");
        let qualifiers_first = node.children().skip(1).sorted_by_key(is_plain);
        let operands: Vec<FormulaId> =
            qualifiers_first.map(|operand| self.translate(operand, locals, owner)).try_collect()?;
        match operator.name() {
            "ci" => self.call(operator, operands, owner),
            name => operators::apply(&mut self.definition.formulas, name, &operands).ok_or_else(|| {
                operator.error(format!("`{name}` of {} operands cannot be read", operands.len()))
            }),
        }
    }

    fn call(&mut self, callee: Element<'a>, arguments: Vec<FormulaId>, owner: Element) -> Translated {
        let call = (callee.word(), arguments);
        if let Some(&value) = self.calls.get(&call) {
            return Ok(value);
        }
        let (name, arguments) = &call;
        let function = self.symbols.declaration_of_kind("functionDefinition", name, callee)?;
        refuse_placeholder(function)?;
        let lambda = formula_in(function)?;
        let lambda = if lambda.name() == "semantics" { first_child(lambda)? } else { lambda };
        let (variables, body): (Vec<_>, Vec<_>) = lambda.children().partition(|part| part.name() == "bvar");
        let ("lambda", [body], true) = (lambda.name(), &body[..], variables.len() == arguments.len()) else {
            return Err(callee.error(format!("`{name}` is not a function of {} arguments", arguments.len())));
        };
        let names: Vec<&str> =
            variables.into_iter().map(|variable| first_child(variable).map(Element::word)).try_collect()?;
        let value =
            self.translate(*body, &names.into_iter().zip(arguments.iter().copied()).collect(), owner)?;
        self.calls.insert(call, value);
        Ok(value)
    }

    /// The value is undefined where no piece applies.
    fn piecewise(&mut self, node: Element<'a>, locals: &Locals<'a>, owner: Element) -> Translated {
        let mut pieces = Vec::new();
        for piece in node.children() {
            let condition = match (piece.name(), piece.children().nth(1)) {
                ("otherwise", None) => self.definition.formulas.number(1.0),
                ("piece", Some(condition)) => self.translate(condition, locals, owner)?,
                _ => return Err(piece.error("this part of a `piecewise` cannot be read")),
            };
            let value = self.translate(first_child(piece)?, locals, owner);
            let value = self.unless_limited(value.map_err(|error| error.within(&title_of(owner))))?;
            pieces.push((condition, value));
        }
        let undefined = self.definition.formulas.number(f64::NAN);
        let choose = |otherwise, (condition, value)| self.apply(Operator::If, [condition, value, otherwise]);
        Ok(pieces.into_iter().rev().fold(undefined, choose))
    }

    fn deeper(&mut self, node: Element, work: impl FnOnce(&mut Self) -> Translated) -> Translated {
        self.steps_left = self.steps_left.checked_sub(1).ok_or_else(|| too_large(node))?;
        if self.depth == MOST_DEPTH {
            return Err(node.locate(Error::limit("this formula is nested too deeply, or calls itself")));
        }
        self.depth += 1;
        let value = with_stack(|| work(self));
        self.depth -= 1;
        value
    }
}

fn too_large(node: Element) -> Error {
    let hint = wording![Setting::MaxExpansion, " raises the limit on its steps"];
    node.locate(Error::limit("this formula expands too far").with_hint(hint))
}

fn refuse_symbol(csymbol: Element) -> Error {
    let meaning = meaning_of(csymbol);
    let mistake = |why: &str| csymbol.error(format!("the csymbol `{meaning}` {why}"));
    match meaning {
        "delay" => mistake("needs a delay differential equation").with_hint(FOR_RARER_EQUATIONS),
        "rateOf" => mistake("needs a differential equation").with_hint(FOR_DIFFERENTIAL_EQUATIONS),
        _ => mistake("cannot be read"),
    }
}

/// COPASI and libSBML write what core SBML lacks as a function whose annotation has its real meaning.
fn refuse_placeholder(function: Element) -> Result<(), Error> {
    for part in function.subtree() {
        let is_symbol = part.namespace() == "http://sbml.org/annotations/symbols";
        if part.namespace() == "http://sbml.org/annotations/distribution"
            || part.name() == "drawFromDistribution"
        {
            let refusal = refusal(function, "stands for a random draw, which pp2crn does not make");
            return Err(refusal.with_hint("its formula is only a placeholder; COPASI makes such draws"));
        }
        if is_symbol && part.attribute("definition").is_some_and(|meaning| meaning.ends_with("/Derivative")) {
            let refusal = refusal(function, "stands for `rateOf`, which needs a differential equation");
            return Err(refusal.with_hint(FOR_DIFFERENTIAL_EQUATIONS));
        }
        if is_symbol {
            return Err(refusal(function, "stands for a symbol that cannot be read"));
        }
    }
    Ok(())
}

fn formula_in(parent: Element<'_>) -> Result<Element<'_>, Error> {
    let math = parent.child("math").ok_or_else(|| refusal(parent, "has no `math`"))?;
    math.children().exactly_one().map_err(|_| math.error("this `math` is not one formula"))
}

fn first_child(node: Element<'_>) -> Result<Element<'_>, Error> {
    node.children().next().ok_or_else(|| node.error(format!("this `{}` is empty", node.name())))
}

/// `time`, `delay`, `avogadro` or `rateOf`.
fn meaning_of(csymbol: Element<'_>) -> &str {
    csymbol.attribute("definitionURL").unwrap_or_default().rsplit('/').next().unwrap_or_default()
}

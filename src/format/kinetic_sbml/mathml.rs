//! Formulas as MathML. Numbers and truth values are kept apart, as COPASI and older validators want.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::format::sbml::in_math;
use crate::kinetic::formula::Operator::*;
use crate::kinetic::formula::{FormulaId, Formulas, Input, Node};
use crate::report::numbers::number;

/// A part that is used twice gets a name of its own from this length on, and any part from this depth.
const LONGEST_REPEATED: usize = 2_000;
const DEEPEST: usize = 100;
const TIME: &str =
    r#"<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>"#;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Number,
    Truth,
}

pub struct Printer {
    species_ids: Vec<String>,
    variable_ids: Vec<String>,
    /// The parameters that rules define.
    named: FxHashMap<FormulaId, String>,
    /// Only these go by their names inside a `piecewise`. libRoadRunner 2.12 cannot compile a law that
    /// uses a rule there and also elsewhere.
    too_long: FxHashSet<FormulaId>,
}

impl Printer {
    pub fn new(species_ids: Vec<String>, variable_ids: Vec<String>) -> Self {
        Self { species_ids, variable_ids, named: FxHashMap::default(), too_long: FxHashSet::default() }
    }

    /// From here on this id stands for the formula, unless it is a number, an input, or named already.
    pub fn name(&mut self, formula: FormulaId, id: &str) {
        self.named.entry(formula).or_insert_with(|| id.to_owned());
    }

    /// The parts that need a name, so that the text stays short and shallow.
    pub fn parts_to_name(&mut self, formulas: &Formulas, roots: Vec<FormulaId>) -> Vec<FormulaId> {
        let mut parts = formulas.parts_of(roots.iter().copied(), |_| false);
        let uses = parts.iter().flat_map(|&part| formulas.operands(part)).chain(&roots).counts();
        let mut sizes = FxHashMap::<FormulaId, (usize, usize)>::default();
        for &part in &parts {
            let of_operands = formulas.operands(part).iter().map(|operand| sizes[operand]);
            let (length, depth) =
                of_operands.fold((1, 1), |(length, depth), own| (length + own.0, depth.max(own.1 + 1)));
            let is_too_long = uses[&part] > 1 && length >= LONGEST_REPEATED || depth >= DEEPEST;
            self.too_long.extend(is_too_long.then_some(part));
            sizes.insert(part, if is_too_long { (1, 1) } else { (length, depth) });
        }
        parts.retain(|part| self.too_long.contains(part) && !self.named.contains_key(part));
        parts
    }

    pub fn math(&self, formulas: &Formulas, formula: FormulaId, sort: Sort) -> String {
        in_math(&self.print(formulas, formula, sort, false))
    }

    /// For the rule that defines this id.
    pub fn definition(&self, formulas: &Formulas, formula: FormulaId, id: &str) -> String {
        match self.named.get(&formula).is_some_and(|name| name == id) {
            true => in_math(&converted(self.spelt_out(formulas, formula, false), Sort::Number)),
            false => self.math(formulas, formula, Sort::Number),
        }
    }

    pub fn id_of(&self, input: Input) -> &str {
        match input {
            Input::Amount(species) => &self.species_ids[species as usize],
            Input::Variable(variable) => &self.variable_ids[variable as usize],
            Input::Time => "time",
        }
    }

    fn print(&self, formulas: &Formulas, formula: FormulaId, sort: Sort, is_in_piece: bool) -> String {
        let goes_by_name =
            !formulas.operands(formula).is_empty() && (!is_in_piece || self.too_long.contains(&formula));
        match (formulas.as_number(formula), self.named.get(&formula)) {
            (Some(value), _) if sort == Sort::Truth => format!("<{}/>", value != 0.0),
            (_, Some(id)) if goes_by_name => converted((format!("<ci>{id}</ci>"), Sort::Number), sort),
            _ => converted(self.spelt_out(formulas, formula, is_in_piece), sort),
        }
    }

    fn spelt_out(&self, formulas: &Formulas, formula: FormulaId, is_in_piece: bool) -> (String, Sort) {
        let (operator, operands) = match *formulas.node(formula) {
            Node::Apply(operator, ref operands) => (operator, operands),
            Node::Input(Input::Time) => return (TIME.to_owned(), Sort::Number),
            Node::Input(input) => return (format!("<ci>{}</ci>", self.id_of(input)), Sort::Number),
            Node::Number(_) | Node::Unknown(_) => {
                return (literal(formulas.as_number(formula).unwrap_or(f64::NAN)), Sort::Number);
            }
        };
        let is_logical = matches!(operator, And | Or | Xor | Not);
        let print = |position: usize| {
            let is_condition = is_logical || operator == If && position == 0;
            let sort = if is_condition { Sort::Truth } else { Sort::Number };
            self.print(formulas, operands[position], sort, is_in_piece || operator == If)
        };
        let text = match operator {
            If => piecewise(&print(0), &print(1), &print(2)),
            Negate => format!("<apply><minus/>{}</apply>", print(0)),
            Log2 => format!("<apply><log/><logbase><cn>2</cn></logbase>{}</apply>", print(0)),
            _ => {
                let name = operator.name_in_mathml().expect("a formula with any other is not written");
                format!("<apply><{name}/>{}</apply>", (0..operands.len()).map(print).format(""))
            }
        };
        (text, if operator.is_condition() { Sort::Truth } else { Sort::Number })
    }
}

fn converted((text, own): (String, Sort), wanted: Sort) -> String {
    match (own, wanted) {
        (Sort::Number, Sort::Truth) => format!("<apply><neq/>{text}<cn>0</cn></apply>"),
        (Sort::Truth, Sort::Number) => piecewise(&text, "<cn>1</cn>", "<cn>0</cn>"),
        _ => text,
    }
}

fn piecewise(condition: &str, then: &str, otherwise: &str) -> String {
    format!("<piecewise><piece>{then}{condition}</piece><otherwise>{otherwise}</otherwise></piecewise>")
}

fn literal(value: f64) -> String {
    match (value, number(value).split_once('e')) {
        (f64::INFINITY, _) => "<infinity/>".to_owned(),
        (f64::NEG_INFINITY, _) => "<apply><minus/><infinity/></apply>".to_owned(),
        _ if value.is_nan() => "<notanumber/>".to_owned(),
        (_, Some((mantissa, exponent))) => {
            format!(r#"<cn type="e-notation">{mantissa}<sep/>{exponent}</cn>"#)
        }
        (_, None) => format!("<cn>{}</cn>", number(value)),
    }
}

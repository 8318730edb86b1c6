//! Expands MathML into a polynomial in the amounts of the species.
//!
//! Functions, parameters and assignment rules are inlined, so it does not matter how a law is written.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::literals::{AVOGADRO, literal};
use super::polynomial::{Basis, Polynomial};
use super::structure::{flag, items, number, own_child, refusal, title_of};
use super::symbols::{Symbols, by_attribute};
use super::xml::Element;
use crate::diagnostic::{Error, ErrorKind};
use crate::format::functions::apply;
use crate::platform::{deepest, with_stack};
use crate::wording::{Setting, wording};

const MOST_DEPTH: usize = deepest(5_000);

/// Which amounts are numbers, and not unknowns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Known {
    /// As at time 0.
    All,
    /// Those that no reaction changes.
    Fixed,
    None,
}

/// The arguments of a function, or the local parameters of a law.
type Locals<'a> = FxHashMap<&'a str, Polynomial>;

pub struct Expander<'a> {
    symbols: &'a Symbols<'a>,
    basis: Basis,
    /// `None` while the value is being worked out.
    values: FxHashMap<(&'a str, Known), Option<Expanded>>,
    steps_left: u64,
    depth: usize,
    /// The compartments that were taken to have size 1.
    pub without_size: Vec<Element<'a>>,
}

type Expanded = Result<Polynomial, Error>;

impl<'a> Expander<'a> {
    pub fn new(symbols: &'a Symbols<'a>, basis: Basis, steps: u64) -> Self {
        Self {
            symbols,
            basis,
            values: FxHashMap::default(),
            steps_left: steps,
            depth: 0,
            without_size: Vec::new(),
        }
    }

    /// In extent for a unit of time.
    pub fn law(&mut self, reaction: Element<'a>, known: Known) -> Expanded {
        let law = own_child(reaction, "kineticLaw").ok_or_else(|| refusal(reaction, "has no kineticLaw"))?;
        let parameters = items(law, "listOfParameters").chain(items(law, "listOfLocalParameters"));
        let mut locals = Locals::default();
        for (id, parameter) in by_attribute(parameters, "id")? {
            locals.insert(id, Polynomial::constant(attribute_value(parameter, "value")?));
        }
        self.math_in(law, &locals, known)
    }

    /// The value of an id that must not change during a run.
    pub fn constant(&mut self, id: &'a str, user: Element<'a>) -> Result<f64, Error> {
        let value = self.symbol(id, user, Known::Fixed)?;
        value
            .as_constant()
            .ok_or_else(|| user.error(format!("an assignmentRule makes `{id}` depend on the species")))
    }

    pub fn stoichiometry(&mut self, reference: Element<'a>) -> Result<f64, Error> {
        if let Some(formula) = own_child(reference, "stoichiometryMath") {
            let value = self.math_in(formula, &Locals::default(), Known::Fixed)?;
            return value.as_constant().ok_or_else(|| refusal(formula, "depends on the species"));
        }
        match reference.attribute("id") {
            Some(id) => self.constant(id, reference),
            None => Ok(number(reference, "stoichiometry")?.unwrap_or(1.0)),
        }
    }

    /// In mathematics a species stands for its concentration, unless it says otherwise.
    pub fn amount(&mut self, species: Element<'a>, known: Known) -> Expanded {
        let id = species.required("id")?;
        let is_assigned =
            self.symbols.rules.contains_key(id) || self.symbols.initial_assignments.contains_key(id);
        if is_assigned {
            let size = self.divisor_of(species, known)?;
            return Ok(self.symbol(id, species, known)?.map(|value| value * size));
        }
        let amount = match number(species, "initialAmount")? {
            Some(amount) => amount,
            None if species.attribute("initialConcentration").is_none() => {
                return Err(refusal(species, "has no initial amount"));
            }
            None => {
                attribute_value(species, "initialConcentration")? * self.size_around(species, Known::All)?
            }
        };
        Ok(Polynomial::constant(amount))
    }

    /// What an id means in mathematics. `user` is the place for an error.
    pub fn symbol(&mut self, id: &'a str, user: Element<'a>, known: Known) -> Expanded {
        let value = match self.values.get(&(id, known)) {
            Some(Some(value)) => value.clone()?,
            Some(None) => return Err(user.error(format!("`{id}` is defined by itself"))),
            None => {
                let declaration = self.symbols.declaration(id, user)?;
                self.values.insert((id, known), None);
                let value = self.deeper(user, |this| this.define(id, declaration, known));
                self.values.insert((id, known), Some(value.clone()));
                value?
            }
        };
        self.spend(value.size(), user).map(|()| value)
    }

    fn define(&mut self, id: &'a str, declaration: Element<'a>, known: Known) -> Expanded {
        let at_start = self.symbols.initial_assignments.get(id).filter(|_| known == Known::All);
        if let Some(&assignment) = self.symbols.rules.get(id).or(at_start) {
            let value = self.math_in(assignment, &Locals::default(), known);
            return value.map_err(|error| error.within(&title_of(assignment)));
        }
        match (declaration.name(), known) {
            ("reaction", _) => self.law(declaration, known),
            ("functionDefinition", _) => Err(refusal(declaration, "is used without arguments")),
            ("species", _) => {
                let state = self.symbols.species[id];
                let is_number = known == Known::All || (known == Known::Fixed && state.is_fixed);
                let amount = match is_number {
                    true => self.amount(declaration, Known::All)?,
                    false => Polynomial::term(smallvec![(state.id, 1)], 1.0),
                };
                let size = self.divisor_of(declaration, known)?;
                Ok(amount.map(|value| value / size))
            }
            (_, Known::Fixed | Known::None) => self.symbol(id, declaration, Known::All),
            ("compartment", _) if declaration.attribute("size").is_none() => {
                self.without_size.push(declaration);
                Ok(Polynomial::constant(1.0))
            }
            ("compartment", _) => attribute_value(declaration, "size").map(Polynomial::constant),
            ("speciesReference", _) => {
                Ok(Polynomial::constant(number(declaration, "stoichiometry")?.unwrap_or(1.0)))
            }
            _ => attribute_value(declaration, "value").map(Polynomial::constant),
        }
    }

    /// What the amount of a species is divided by in mathematics.
    fn divisor_of(&mut self, species: Element<'a>, known: Known) -> Result<f64, Error> {
        let compartment =
            self.symbols.declaration_of_kind("compartment", species.required("compartment")?, species)?;
        let is_point = number(compartment, "spatialDimensions")? == Some(0.0);
        if is_point || flag(species, "hasOnlySubstanceUnits", false)? {
            Ok(1.0)
        } else {
            self.size_around(species, known)
        }
    }

    fn size_around(&mut self, species: Element<'a>, known: Known) -> Result<f64, Error> {
        let id = species.required("compartment")?;
        let size = self.symbol(id, species, known)?.as_constant();
        size.ok_or_else(|| {
            self.symbols
                .rules
                .get(id)
                .map_or(species, |rule| *rule)
                .error(format!("an assignmentRule changes the size of `{id}`"))
        })
    }

    fn math_in(&mut self, holder: Element<'a>, locals: &Locals<'a>, known: Known) -> Expanded {
        self.expand(formula_in(holder)?, locals, known)
    }

    fn expand(&mut self, node: Element<'a>, locals: &Locals<'a>, known: Known) -> Expanded {
        node.check_entities()?;
        self.deeper(node, |this| match node.name() {
            "ci" => match locals.get(node.text()) {
                Some(value) => this.spend(value.size(), node).map(|()| value.clone()),
                None => this.symbol(node.text(), node, known),
            },
            "csymbol" => match meaning_of(node) {
                "avogadro" => Ok(Polynomial::constant(AVOGADRO)),
                "time" if known == Known::All => Ok(Polynomial::default()),
                meaning => Err(node.error(format!("the csymbol `{meaning}` is not mass action"))),
            },
            "apply" => this.application(node, locals, known),
            "piecewise" => this.piecewise(node, locals, known),
            "semantics" | "degree" | "logbase" => this.expand(first_child(node)?, locals, known),
            name => literal(node)
                .map(Polynomial::constant)
                .ok_or_else(|| node.error(format!("this `{name}` cannot be read"))),
        })
    }

    fn application(&mut self, node: Element<'a>, locals: &Locals<'a>, known: Known) -> Expanded {
        let operator = first_child(node)?;
        operator.check_entities()?;
        let name = if operator.name() == "csymbol" { meaning_of(operator) } else { operator.name() };
        let not_mass_action = || operator.error(format!("`{name}` of a species is not mass action"));
        if matches!(name, "delay" | "rateOf") {
            return Err(operator.error(format!("the csymbol `{name}` is not mass action")));
        }
        let operands: Vec<Polynomial> =
            node.children().skip(1).map(|operand| self.expand(operand, locals, known)).try_collect()?;
        let constants = operands.iter().map(Polynomial::as_constant).collect_vec();
        match (name, &operands[..], &constants[..]) {
            ("ci", ..) => self.call(operator, operands, known),
            ("plus", ..) => Ok(sum(operands)),
            ("minus", [only], _) => Ok(only.clone().map(|value| -value)),
            ("minus", [first, second], _) => Ok(sum([first.clone(), second.clone().map(|value| -value)])),
            ("times", ..) => self.product(operands.iter(), node),
            ("divide", _, [Some(above), Some(below)]) => Ok(Polynomial::constant(above / below)),
            ("divide", [above, _], &[_, Some(below)]) => Ok(above.clone().map(|value| value / below)),
            ("divide", [_, _], _) => Err(operator.error("a division by a species is not mass action")),
            ("power", [base, _], &[None, Some(exponent)]) if exponent >= 0.0 && exponent.fract() == 0.0 => {
                self.product(std::iter::repeat_n(base, exponent as usize), node)
            }
            ("power", _, [None, Some(exponent)]) => {
                Err(operator.error(format!("a species to the power {exponent} is not mass action")))
            }
            _ => {
                let constants: Vec<f64> =
                    constants.into_iter().collect::<Option<_>>().ok_or_else(not_mass_action)?;
                let unknown =
                    || operator.error(format!("`{name}` of {} operands cannot be read", constants.len()));
                apply(name, &constants).map(Polynomial::constant).ok_or_else(unknown)
            }
        }
    }

    fn call(&mut self, callee: Element<'a>, arguments: Vec<Polynomial>, known: Known) -> Expanded {
        let function = self.symbols.declaration_of_kind("functionDefinition", callee.text(), callee)?;
        let lambda = formula_in(function)?;
        let lambda = if lambda.name() == "semantics" { first_child(lambda)? } else { lambda };
        let (variables, body): (Vec<_>, Vec<_>) = lambda.children().partition(|part| part.name() == "bvar");
        let ("lambda", [body], true) = (lambda.name(), &body[..], variables.len() == arguments.len()) else {
            return Err(callee.error(format!(
                "`{}` is not a function of {} arguments",
                callee.text(),
                arguments.len()
            )));
        };
        let names: Vec<&str> =
            variables.into_iter().map(|variable| first_child(variable).map(Element::text)).try_collect()?;
        self.expand(*body, &names.into_iter().zip(arguments).collect(), known)
    }

    fn piecewise(&mut self, node: Element<'a>, locals: &Locals<'a>, known: Known) -> Expanded {
        for piece in node.children() {
            let applies = match (piece.name(), piece.children().nth(1)) {
                ("otherwise", None) => true,
                ("piece", Some(condition)) => {
                    let truth = self.expand(condition, locals, known)?.as_constant();
                    truth.ok_or_else(|| node.error("a `piecewise` on a species is not mass action"))? != 0.0
                }
                _ => return Err(piece.error("this part of a `piecewise` cannot be read")),
            };
            if applies {
                return self.expand(first_child(piece)?, locals, known);
            }
        }
        Err(node.error("no piece of this `piecewise` applies"))
    }

    fn product<'p>(&mut self, mut factors: impl Iterator<Item = &'p Polynomial>, node: Element) -> Expanded {
        factors.try_fold(Polynomial::constant(1.0), |product, factor| {
            self.spend(1, node)?;
            product.times(factor, self.basis, &mut self.steps_left).ok_or_else(|| too_large(node))
        })
    }

    fn deeper(&mut self, node: Element, work: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        self.spend(1, node)?;
        if self.depth == MOST_DEPTH {
            return Err(node
                .error("this formula is nested too deeply, or calls itself")
                .with_kind(ErrorKind::Limit));
        }
        self.depth += 1;
        let value = with_stack(|| work(self));
        self.depth -= 1;
        value
    }

    fn spend(&mut self, steps: u64, node: Element) -> Result<(), Error> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| too_large(node))?;
        Ok(())
    }
}

fn too_large(node: Element) -> Error {
    node.locate(
        Error::limit("this formula expands too far")
            .with_hint(wording![Setting::MaxExpansion, " raises the limit on its steps"]),
    )
}

fn sum(terms: impl IntoIterator<Item = Polynomial>) -> Polynomial {
    let mut sum = Polynomial::default();
    terms.into_iter().for_each(|term| sum.add(term));
    sum
}

fn formula_in(holder: Element<'_>) -> Result<Element<'_>, Error> {
    let math = holder.child("math").ok_or_else(|| refusal(holder, "has no `math`"))?;
    math.check_entities()?;
    math.children().exactly_one().map_err(|_| math.error("this `math` is not one formula"))
}

fn first_child(node: Element<'_>) -> Result<Element<'_>, Error> {
    node.check_entities()?;
    node.children().next().ok_or_else(|| node.error(format!("this `{}` is empty", node.name())))
}

/// `time`, `delay`, `avogadro` or `rateOf`.
fn meaning_of(csymbol: Element<'_>) -> &str {
    csymbol.attribute("definitionURL").unwrap_or_default().rsplit('/').next().unwrap_or_default()
}

fn attribute_value(element: Element, name: &str) -> Result<f64, Error> {
    number(element, name)?.ok_or_else(|| refusal(element, &format!("has no {name}")))
}

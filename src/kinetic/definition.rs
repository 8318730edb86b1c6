//! A model as its file states it, in the file's own units. Functions and rules are inlined in its formulas.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use itertools::Itertools;
use smallvec::SmallVec;

use super::scale::Scale;
use crate::kinetic::formula::{FormulaId, Formulas, Input};
use crate::network::SpeciesId;
use crate::support::{Error, Setting, Source, Span, Wording, nearest, wording};

const MOST_NAMES_SHOWN: usize = 12;

/// Initial counts that replace the model's own.
pub type Pinned = IndexMap<SpeciesId, u64>;

#[derive(Clone, Debug)]
pub struct Definition {
    pub source: Source,
    pub scale: Scale,
    pub formulas: Formulas,
    pub species: IndexVec<SpeciesId, Amount>,
    pub variables: Vec<Variable>,
    pub rules: Vec<Rule>,
    pub reactions: Vec<Reaction>,
    pub events: Vec<Event>,
    pub constraints: Vec<Constraint>,
}

/// What a message calls a part of the model, and where that stands.
#[derive(Clone, Debug)]
pub struct Label {
    pub kind: &'static str,
    pub id: String,
    pub span: Span,
}

/// A species that no rule defines.
#[derive(Clone, Debug)]
pub struct Amount {
    pub label: Label,
    pub start: FormulaId,
    /// The start as digits, which a double would round above 2⁵³.
    pub written_count: Option<u64>,
    /// Reactions neither change it nor need it.
    pub is_boundary: bool,
    /// The amount that a stoichiometry of 1 stands for.
    pub conversion: FormulaId,
}

/// A parameter, the size of a compartment, or a stoichiometry. Only events change it.
#[derive(Clone, Debug)]
pub struct Variable {
    /// A parameter of one reaction has the id `reaction.name`.
    pub label: Label,
    pub start: FormulaId,
}

/// A value that a formula defines at all times. For a species it is the amount.
#[derive(Clone, Debug)]
pub struct Rule {
    pub label: Label,
    pub value: FormulaId,
    pub is_species: bool,
    /// Whether a scale applies to what is shown of it, as it does for a species.
    pub is_in_molecules: bool,
    /// Whether it becomes a group if it is a sum of species.
    pub may_be_group: bool,
}

#[derive(Clone, Debug)]
pub struct Reaction {
    /// The label's place is that of the law.
    pub label: Label,
    /// The reactants and the products, each species once, with its stoichiometry.
    pub sides: [SmallVec<[(SpeciesId, FormulaId); 2]>; 2],
    pub law: Law,
    pub is_reversible: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Law {
    Whole(FormulaId),
    /// A constant, to be multiplied by the ways to pick the reactants in order. Its stoichiometries are whole.
    Elementary(FormulaId),
}

#[derive(Clone, Debug)]
pub struct Event {
    pub label: Label,
    pub trigger: FormulaId,
    /// The trigger's value just before time 0.
    pub holds_before_start: bool,
    /// Whether it is executed even if its trigger has turned false meanwhile.
    pub is_persistent: bool,
    /// Whether its values are worked out when it is triggered, and not when it is executed.
    pub uses_trigger_values: bool,
    pub delay: Option<FormulaId>,
    pub priority: Option<FormulaId>,
    pub assignments: Vec<Assignment>,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    /// An amount or a variable.
    pub target: Input,
    pub value: FormulaId,
    /// What the value is multiplied by when the event is executed: for a concentration, the size around it.
    pub factor: FormulaId,
}

/// A condition outside which the model's author does not vouch for it. No run is steered by it.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub label: Label,
    pub condition: FormulaId,
    /// What the author says of a breach, as plain text on one line.
    pub message: Option<String>,
}

impl Label {
    /// Such as "the reaction `r1`".
    pub fn title(&self) -> String {
        match &*self.id {
            "" if self.kind == "event" => "an event without an id".to_owned(),
            "" => format!("a {} without an id", self.kind),
            id => format!("the {} `{id}`", self.kind),
        }
    }
}

impl Event {
    pub fn formulas(&self) -> impl Iterator<Item = FormulaId> {
        let assigned = self.assignments.iter().flat_map(|assignment| [assignment.value, assignment.factor]);
        [self.trigger].into_iter().chain(self.delay).chain(self.priority).chain(assigned)
    }

    /// The same event over other formulas.
    pub fn mapped(&self, image_of: impl Fn(FormulaId) -> FormulaId) -> Self {
        let assignment = |&Assignment { target, value, factor }| Assignment {
            target,
            value: image_of(value),
            factor: image_of(factor),
        };
        Self {
            label: self.label.clone(),
            trigger: image_of(self.trigger),
            delay: self.delay.map(&image_of),
            priority: self.priority.map(&image_of),
            assignments: self.assignments.iter().map(assignment).collect(),
            ..*self
        }
    }
}

impl Definition {
    pub fn new(source: &Source, scale: Scale) -> Self {
        let (formulas, species, variables, rules, reactions, events, constraints) = Default::default();
        let source = source.clone();
        Self { source, scale, formulas, species, variables, rules, reactions, events, constraints }
    }

    pub fn add_variable(&mut self, label: Label, start: FormulaId) -> FormulaId {
        self.variables.push(Variable { label, start });
        self.formulas.input(Input::Variable(self.variables.len() as u32 - 1))
    }

    pub fn error(&self, label: &Label, title: impl Into<String>) -> Error {
        self.source.error(label.span, title)
    }

    pub fn line_of(&self, label: &Label) -> u32 {
        self.source.line_of(label.span.start) as u32
    }

    /// Each reaction as in `r: A + B -> 2 C`, and then each event, with its line.
    pub fn schemes(&self) -> impl Iterator<Item = (String, u32)> {
        let term = |&(species, stoichiometry): &(SpeciesId, FormulaId)| {
            let (name, count) = (&self.species[species].label.id, self.formulas.as_number(stoichiometry));
            if count == Some(1.0) {
                name.clone()
            } else {
                format!("{} {name}", count.map_or("n".to_owned(), |count| count.to_string()))
            }
        };
        let reactions = self.reactions.iter().map(move |Reaction { label, sides, is_reversible, .. }| {
            let [reactants, products] = sides.each_ref().map(|side| side.iter().map(term).join(" + "));
            let scheme = format!("{reactants} {} {products}", if *is_reversible { "<=>" } else { "->" });
            (format!("{}: {}", label.id, scheme.trim()), self.line_of(label))
        });
        reactions.chain(self.events.iter().map(|event| (event.label.title(), self.line_of(&event.label))))
    }

    /// Gives variables other values at the start. Each is a name, and a number as text.
    pub fn set_parameters(&mut self, parameters: &[(String, String)]) -> Result<(), Error> {
        for (name, text) in parameters {
            let variable = self.variable_named(name)?;
            let value =
                text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| {
                    Error::new(wording![
                        Setting::Params,
                        format!(" gives `{name}` the value `{text}`, which is no number")
                    ])
                    .with_hint("write it as in 0.5 or 1e-9")
                })?;
            self.variables[variable].start = self.formulas.number(value);
        }
        Ok(())
    }

    /// A parameter of one reaction needs no prefix if no other has its name.
    pub fn variable_named(&self, name: &str) -> Result<usize, Error> {
        let ids = || self.variables.iter().map(|variable| variable.label.id.as_str());
        let bare = |id| str::rsplit(id, '.').next().unwrap_or(id);
        let locals = ids().positions(|id| bare(id) == name).collect_vec();
        let is_rule = self.rules.iter().any(|rule| rule.label.id == name);
        let is_species = self.species.iter().any(|species| species.label.id == name);
        let hint: Wording = match (ids().position(|id| id == name), &locals[..]) {
            (Some(global), _) => return Ok(global),
            _ if is_rule => "a formula defines it; set a parameter of that formula".into(),
            _ if is_species => wording!["it is a species; set its count with ", Setting::Init],
            (None, &[only]) => return Ok(only),
            (None, &[first, ..]) => {
                format!("several reactions have one; name it as in `{}`", self.variables[first].label.id)
                    .into()
            }
            (None, []) => match nearest(name, ids().chain(ids().map(bare))) {
                Some(similar) => format!("did you mean `{similar}`?").into(),
                None if self.variables.is_empty() => "it has no parameter at all".into(),
                None => {
                    let more = if self.variables.len() > MOST_NAMES_SHOWN { ", and more" } else { "" };
                    format!("it has {}{more}", ids().take(MOST_NAMES_SHOWN).format(", ")).into()
                }
            },
        };
        Err(Error::new(format!("the model has no parameter `{name}`")).with_hint(hint))
    }

    /// For each species, whether no reaction changes it.
    pub fn held_species(&self) -> IndexVec<SpeciesId, bool> {
        let mut is_held = index_vec![true; self.species.len()];
        for Reaction { sides, .. } in &self.reactions {
            if !sides.iter().flatten().any(|&(species, _)| is_held[species]) {
                continue;
            }
            let mut unmatched = sides.iter().flatten().copied().collect::<SmallVec<[_; 8]>>();
            unmatched.sort_unstable();
            for (sides_with_it, (species, _)) in unmatched.into_iter().dedup_with_count() {
                is_held[species] &= sides_with_it == 2 || self.species[species].is_boundary;
            }
        }
        is_held
    }

    /// For each variable, whether an event sets it.
    pub fn assigned_variables(&self) -> Vec<bool> {
        let mut is_assigned = vec![false; self.variables.len()];
        for assignment in self.events.iter().flat_map(|event| &event.assignments) {
            if let Input::Variable(variable) = assignment.target {
                is_assigned[variable as usize] = true;
            }
        }
        is_assigned
    }
}

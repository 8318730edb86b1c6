//! Small SBML models, written in a few words.

use itertools::Itertools;

/// Writes `(op a b)` as MathML.
pub fn math(formula: &str) -> String {
    const SYMBOLS: &str = "http://www.sbml.org/sbml/symbols";
    let spaced = formula.replace('(', " (").replace(')', " ) ");
    let mut open = Vec::new();
    let tags = spaced.split_whitespace().map(|token| {
        let Some(name) = token.strip_prefix('(') else {
            return match token {
                ")" => format!("</{}>", open.pop().unwrap()),
                "time" => format!("<csymbol definitionURL='{SYMBOLS}/time'>t</csymbol>"),
                "true" | "false" | "pi" => format!("<{token}/>"),
                _ if token.parse::<f64>().is_ok() => format!("<cn>{token}</cn>"),
                _ => format!("<ci> {token} </ci>"),
            };
        };
        let is_container = matches!(name, "piecewise" | "piece" | "otherwise" | "degree" | "logbase");
        open.push(if is_container { name } else { "apply" });
        match name {
            _ if is_container => format!("<{name}>"),
            "f" => "<apply><ci>f</ci>".to_owned(),
            "delay" | "rateOf" => format!("<apply><csymbol definitionURL='{SYMBOLS}/{name}'/>"),
            _ => format!("<apply><{name}/>"),
        }
    });
    format!("<math xmlns='http://www.w3.org/1998/Math/MathML'>{}</math>", tags.format(""))
}

/// It has one compartment, `cell`, of size 1.
#[derive(Clone, Default)]
pub struct Sbml {
    species: String,
    parameters: String,
    rules: String,
    reactions: String,
    events: String,
}

impl Sbml {
    /// Each list is as `X=10 Y=0`. A `$` marks a boundary species, and a `[` a concentration.
    pub fn new(species: &str, parameters: &str) -> Self {
        let species = pairs(species).map(|(name, amount)| {
            let (id, is_boundary, is_amount) = (name.trim_matches(['$', '[', ']']), name.contains('$'), !name.contains('['));
            format!("<species id='{id}' compartment='cell' initialAmount='{amount}' boundaryCondition='{is_boundary}' hasOnlySubstanceUnits='{is_amount}'/>\n")
        });
        let parameters =
            pairs(parameters).map(|(id, value)| format!("<parameter id='{id}' value='{value}'/>\n"));
        Self { species: species.collect(), parameters: parameters.collect(), ..Self::default() }
    }

    /// `X + X -> Y`, or with `<->` a reversible one.
    pub fn reaction(mut self, id: &str, scheme: &str, law: &str) -> Self {
        let (reactants, products) = scheme.split_once("->").unwrap();
        let side = |side: &str| {
            let names = side.split([' ', '+', '<']).filter(|name| !name.is_empty());
            names.map(|name| format!("<speciesReference species='{name}'/>")).join("")
        };
        self.reactions += &format!(
            "<reaction id='{id}' reversible='{}'><listOfReactants>{}</listOfReactants><listOfProducts>{}</listOfProducts>\n<kineticLaw>{}</kineticLaw></reaction>\n",
            scheme.contains('<'),
            side(reactants),
            side(products),
            math(law)
        );
        self
    }

    /// It declares a parameter, unless there is something of this id.
    pub fn rule(mut self, id: &str, formula: &str) -> Self {
        if id != "cell" && !self.species.contains(&format!("id='{id}'")) {
            self.parameters += &format!("<parameter id='{id}'/>\n");
        }
        self.rules += &format!("<assignmentRule variable='{id}'>{}</assignmentRule>\n", math(formula));
        self
    }

    /// For something that is declared.
    pub fn rate_rule(mut self, id: &str, slope: &str) -> Self {
        self.rules += &format!("<rateRule variable='{id}'>{}</rateRule>\n", math(slope));
        self
    }

    /// The parts are between semicolons: `at TRIGGER`, `after DELAY`, `priority P`, `X = VALUE`, and the
    /// words `fleeting`, `late` and `eager` for persistent, useValuesFromTriggerTime and initialValue being false.
    pub fn event(mut self, id: &str, text: &str) -> Self {
        let parts = text.split(';').map(str::trim).collect_vec();
        let part = |word: &str, tag: &str, attributes: &str| {
            let formula = parts.iter().find_map(|part| part.strip_prefix(word));
            formula.map(|formula| format!("<{tag}{attributes}>{}</{tag}>", math(formula))).unwrap_or_default()
        };
        let [is_persistent, uses_trigger_values, holds] =
            ["fleeting", "late", "eager"].map(|word| !parts.contains(&word));
        let assignments = parts.iter().filter_map(|part| part.split_once(" = "));
        let mut assignments = assignments
            .map(|(id, value)| format!("<eventAssignment variable='{id}'>{}</eventAssignment>", math(value)));
        self.events += &format!(
            "<event id='{id}' useValuesFromTriggerTime='{uses_trigger_values}'>{}{}{}<listOfEventAssignments>{}</listOfEventAssignments></event>\n",
            part("at ", "trigger", &format!(" persistent='{is_persistent}' initialValue='{holds}'")),
            part("priority ", "priority", ""),
            part("after ", "delay", ""),
            assignments.join("")
        );
        self
    }

    pub fn text(&self) -> String {
        let Self { species, parameters, rules, reactions, events } = self;
        format!(
            "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'><model>
            <listOfCompartments><compartment id='cell' size='1'/></listOfCompartments>
            <listOfSpecies>{species}</listOfSpecies><listOfParameters>{parameters}</listOfParameters>
            <listOfRules>{rules}</listOfRules><listOfReactions>{reactions}</listOfReactions>
            <listOfEvents>{events}</listOfEvents></model></sbml>"
        )
    }
}

fn pairs(list: &str) -> impl Iterator<Item = (&str, &str)> {
    list.split_whitespace().map(|pair| pair.split_once('=').unwrap())
}

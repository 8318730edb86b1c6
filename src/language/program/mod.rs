//! The population program of Section 4 of the paper: a syntax tree with everything that is known
//! at compile time expanded.

mod call_graph;
mod census;
mod claim;
mod declarations;
mod evaluate;
mod expand;
mod function;
mod imports;
mod lint;
mod periodic;
mod predicate;
mod print;
mod value;

use std::sync::Arc;

use index_vec::{IndexVec, define_index_type};

use crate::language::claim::{Claim, Claims};
use crate::language::syntax::Connective;
use crate::support::{Error, Limits, Source, Span, Warning};
pub(crate) use census::Census;
pub use census::ProgramSize;
use declarations::Declarations;
pub(crate) use function::Function;
pub use imports::Importer;
pub(crate) use imports::only_bundled;
pub(crate) use predicate::Goal;
pub use predicate::Predicate;

define_index_type! { pub(crate) struct RegisterId = u32; }
define_index_type! { pub(crate) struct ProcedureId = u32; }
define_index_type! { pub(crate) struct Label = u32; }

/// A checked population program, with its parameters, loops and arguments expanded.
///
/// A program prints as `.pp`-like text with one procedure for each argument list.
#[derive(Debug)]
pub struct Program {
    pub(crate) source: Source,
    pub(crate) registers: IndexVec<RegisterId, String>,
    pub(crate) inputs: Vec<RegisterId>,
    /// `main` is first.
    pub(crate) procedures: IndexVec<ProcedureId, Procedure>,
    declarations: Arc<Declarations>,
    claims: Claims,
    warnings: Vec<Warning>,
}

#[derive(Debug)]
pub(crate) struct Procedure {
    /// With its arguments, as in `test(4)`.
    pub name: String,
    pub span: Span,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum StatementKind {
    Move(RegisterId, RegisterId),
    /// A swap of two different registers.
    Swap(RegisterId, RegisterId),
    Output(bool),
    Restart,
    Return(Option<Condition>),
    Call(ProcedureId),
    If {
        arms: Vec<(Condition, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    While(Condition, Vec<Statement>),
    /// A loop that has a `break`, or one round of a loop that has a `continue`.
    Block(Label, Vec<Statement>),
    /// Goes on after that block.
    Break(Label),
}

#[derive(Debug)]
pub(crate) enum Condition {
    Constant(bool),
    Detect(RegisterId, Span),
    Call(ProcedureId, Span),
    Not(Box<Condition>),
    Logic(Connective, Vec<Condition>),
}

pub(crate) const MAIN: ProcedureId = ProcedureId::from_raw_unchecked(0);

/// What a `.pp` file holds.
#[derive(Debug)]
pub(crate) enum Parsed {
    /// A file with procedures.
    Program(Program),
    /// A file with a `decides` or a `computes` line, and no procedure.
    Predicate(Predicate),
}

impl Parsed {
    /// Parses, checks and expands a file, with `param` values given as names and numbers.
    pub fn parse_importing(
        source: &Source,
        parameters: &[(&str, &str)],
        limits: Limits,
        importer: Importer,
    ) -> Result<Self, Error> {
        let (ref source, items, mut mistakes) = imports::gather(source, importer)?;
        let declarations = Arc::new(Declarations::new(source, items, parameters, limits, &mut mistakes));
        let warnings = lint::check(&declarations, &mut mistakes);
        let mut program = expand::expand(&declarations, warnings, &mut mistakes);
        if declarations.states_predicate {
            Error::all(mistakes)?;
            let inputs = program.input_names();
            return Predicate::declared(declarations, inputs, program.warnings).map(Self::Predicate);
        }
        mistakes.extend(function::misplaced_in_program(&declarations));
        call_graph::check(&program, &mut mistakes);
        program.add_declared_claims(&mut mistakes);
        Error::all(mistakes)?;
        program.warnings.extend(program.warn_if_periodic(&Claims::default()));
        Ok(Self::Program(program))
    }
}

impl Program {
    /// Unreachable code, unused names and the like.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The `decides`, `assumes`, `ensures` and `always` lines.
    pub fn claims(&self) -> &Claims {
        &self.claims
    }

    /// Parses another claim, which may use this program's parameters and functions.
    pub fn parse_claim(&self, text: &str) -> Result<Claim, Error> {
        claim::parse_beside(text, &self.declarations)
    }

    pub(crate) fn limits(&self) -> Limits {
        self.declarations.limits
    }

    pub(crate) fn input_names(&self) -> Vec<String> {
        self.inputs.iter().map(|&input| self.registers[input].clone()).collect()
    }
}

impl Condition {
    /// False if the condition cannot have this value, whatever its detects and calls give.
    fn can_be(&self, value: bool) -> bool {
        match self {
            Condition::Constant(constant) => *constant == value,
            Condition::Detect(..) | Condition::Call(..) => true,
            Condition::Not(inner) => inner.can_be(!value),
            Condition::Logic(connective, operands) if connective.decisive() == value => {
                operands.iter().any(|operand| operand.can_be(value))
            }
            Condition::Logic(_, operands) => operands.iter().all(|operand| operand.can_be(value)),
        }
    }
}

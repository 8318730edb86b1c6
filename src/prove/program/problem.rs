//! A program and its claims, in terms of counters and inputs.

use itertools::Itertools;
use num_bigint::BigInt;

use super::settling::Problem;
use super::system::System;
use crate::claim::linear::{Affine, Formula};
use crate::claim::{Claim, Claims, Variable};
use crate::diagnostic::Error;
use crate::network::Probe;
use crate::program::{Program, RegisterId};
use crate::prove::failure::Failure;
use crate::prove::limits::Guard;
use crate::verify::Subject;

/// `decides` and `assumes`. Unknown i is input i, or with no `inputs` line, the total.
pub struct Goals {
    pub decides: Option<Formula>,
    pub assumes: Formula,
}

impl Goals {
    pub fn new(program: &Program, claims: &Claims) -> Result<Self, Error> {
        let names = program.input_names();
        let linear = |claim: &Claim| claim.linear(&mut Affine::of_inputs(&names));
        let decides = claims.decides.as_ref().map(linear).transpose()?;
        Ok(Self { decides, assumes: claims.assumes.as_ref().map_or(Ok(Formula::Constant(true)), linear)? })
    }
}

impl Problem {
    pub fn new(program: &Program, ensures: Option<&Claim>, guard: &Guard) -> Result<Self, Failure> {
        let register_named = |name: &str| match Subject::Program(program).probe(name)? {
            Probe::Register(register) => Ok::<_, Error>(RegisterId::new(register)),
            Probe::Species(_) | Probe::Group(_) => unreachable!("a program has no species"),
        };
        let variables =
            ensures.map(Claim::term).transpose()?.map(|term| term.variables()).unwrap_or_default();
        let counted: Vec<RegisterId> =
            ensures.and_then(Claim::counted_names).into_iter().flatten().map(register_named).try_collect()?;
        let keeps_total = program.inputs.is_empty();
        let is_observed =
            |register| keeps_total || program.inputs.contains(&register) || counted.contains(&register);
        let mut system = System::new(program, is_observed, guard)?;

        let counter = |register: RegisterId| system.counter_of[register.index()].expect("it is observed");
        let input_counters = program.inputs.iter().copied().map(counter).collect_vec();
        let single = |counter: usize| vec![(counter, BigInt::ONE)];
        let empty = (0..system.counters).filter(|counter| !keeps_total && !input_counters.contains(counter));
        let mut starts = empty.map(|counter| Formula::equal(single(counter), BigInt::ZERO)).collect_vec();

        // To `ensures`, an input is what it was at the start, so a further counter remembers it.
        let remembers =
            !keeps_total && variables.iter().any(|(variable, _)| matches!(variable, Variable::Input(_)));
        let (first_memory, names) = (system.counters, program.input_names());
        for (input, &counter) in input_counters.iter().enumerate().filter(|_| remembers) {
            starts.push(Formula::equal(
                vec![(counter, BigInt::ONE), (first_memory + input, -BigInt::ONE)],
                BigInt::ZERO,
            ));
        }
        let mut meaning = |variable: &Variable| {
            Ok(match variable {
                Variable::Count(name) => Affine::sum_of([counter(register_named(name)?)]),
                Variable::Input(_) if keeps_total => Affine::sum_of(0..first_memory),
                Variable::Input(_) => Affine::sum_of(
                    Affine::of_inputs(&names)(variable)?
                        .sum
                        .into_iter()
                        .map(|(input, _)| first_memory + input),
                ),
            })
        };
        let ensures = ensures.map(|claim| claim.linear(&mut meaning)).transpose()?;
        system.counters += if remembers { names.len() } else { 0 };

        let inputs = match keeps_total {
            true => vec![(0..system.counters).collect()],
            false => input_counters.into_iter().map(|counter| vec![counter]).collect(),
        };
        Ok(Self { system, starts: Formula::all(starts), inputs, keeps_total, ensures })
    }
}

//! A program and its claims, in terms of counters and inputs.

use itertools::Itertools;
use num_bigint::BigInt;

use super::control::Unfolded;
use crate::language::claim::linear::{Affine, Formula};
use crate::language::claim::{Claim, Claims, Variable};
use crate::language::program::{Program, RegisterId};
use crate::network::Probe;
use crate::prove::counters::{Condition, Goals, Problem};
use crate::support::{Budget, Error, Halt};
use crate::verify::Subject;

/// Unknown i is input i, or with no `inputs` line, the total.
pub fn goals_of(program: &Program, claims: &Claims) -> Result<Goals, Error> {
    let names = program.input_names();
    let linear = |claim: &Claim| claim.linear(&mut Affine::of_inputs(&names));
    let decides = claims.decides.as_ref().map(linear).transpose()?;
    Ok(Goals { decides, assumes: claims.assumes.as_ref().map_or(Ok(Formula::Constant(true)), linear)? })
}

pub fn problem_of(program: &Program, claims: &Claims, budget: &Budget) -> Result<Problem, Halt> {
    let register_named = |name: &str| match Subject::Program(program).probe(name)? {
        Probe::Register(register) => Ok::<_, Error>(RegisterId::new(register)),
        Probe::Species(_) | Probe::Group(_) => unreachable!("a program has no species"),
    };
    let on_counts = || [&claims.ensures, &claims.always].into_iter().flatten();
    let terms: Vec<_> = on_counts().map(Claim::term).try_collect()?;
    let variables = terms.into_iter().flat_map(|term| term.variables()).collect_vec();
    let counted: Vec<RegisterId> =
        on_counts().filter_map(Claim::counted_names).flatten().map(register_named).try_collect()?;
    let keeps_total = program.inputs.is_empty();
    let is_observed =
        |register| keeps_total || program.inputs.contains(&register) || counted.contains(&register);
    let Unfolded { mut system, outputs, counter_of } = Unfolded::new(program, is_observed, budget)?;

    let counter = |register: RegisterId| counter_of[register.index()].expect("it is observed");
    let input_counters = program.inputs.iter().copied().map(counter).collect_vec();
    let empty = (0..system.counters).filter(|counter| !keeps_total && !input_counters.contains(counter));
    let mut starts = empty.map(|counter| Affine::sum_of([counter]).equals(0)).collect_vec();

    // To `ensures` and `always`, an input is what it was at the start, so a further counter remembers it.
    let remembers =
        !keeps_total && variables.iter().any(|(variable, _)| matches!(variable, Variable::Input(_)));
    let (first_memory, names) = (system.counters, program.input_names());
    for (input, &counter) in input_counters.iter().enumerate().filter(|_| remembers) {
        let difference = vec![(counter, BigInt::ONE), (first_memory + input, -BigInt::ONE)];
        starts.push(Formula::equal(difference, BigInt::ZERO));
    }
    let mut meaning = |variable: &Variable| {
        Ok(match variable {
            Variable::Count(name) => Affine::sum_of([counter(register_named(name)?)]),
            Variable::Input(_) if keeps_total => Affine::sum_of(0..first_memory),
            Variable::Input(_) => Affine::sum_of(
                Affine::of_inputs(&names)(variable)?.sum.into_iter().map(|(input, _)| first_memory + input),
            ),
        })
    };
    let mut condition =
        |claim: &Claim| Ok::<_, Error>(Condition::on_counts(claim.linear(&mut meaning)?, outputs.len()));
    let ensures = claims.ensures.as_ref().map(&mut condition).transpose()?;
    let always = claims.always.as_ref().map(&mut condition).transpose()?;
    system.counters += if remembers { names.len() } else { 0 };

    let inputs: Vec<Vec<usize>> = match keeps_total {
        true => vec![(0..system.counters).collect()],
        false => input_counters.into_iter().map(|counter| vec![counter]).collect(),
    };
    let (offsets, outputs) = (vec![0; inputs.len()], Condition::of_outputs(&outputs));
    let starts = Formula::all(starts);
    Ok(Problem { system, starts, inputs, offsets, keeps_total, outputs, ensures, always })
}

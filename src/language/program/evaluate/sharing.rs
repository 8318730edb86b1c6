//! Sets the arguments and the results of calls apart, so that a function whose parts are used many times stays small.

use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::language::claim::Term;
use crate::language::dataflow::Terms;
use crate::language::program::value::Value;

#[derive(Default)]
pub struct Sharing {
    pub terms: Terms,
    /// What stands for each term, by its text. Equal arguments must be one and the same for a call to be remembered.
    stand_ins: FxHashMap<String, Term>,
}

impl Evaluator<'_> {
    /// A variable in place of a whole number that depends on the input, if terms are being shared.
    pub fn shared(&mut self, value: Value) -> Value {
        let (Some(Sharing { terms, stand_ins }), Value::Open(term)) = (&mut self.sharing, &value) else {
            return value;
        };
        if term.is_constant() || term.require_integer().is_err() {
            return value;
        }
        let stand_in = || if term.size() == 1 { term.clone() } else { terms.share(term.clone()) };
        Value::Open(stand_ins.entry(term.to_string()).or_insert_with(stand_in).clone())
    }
}

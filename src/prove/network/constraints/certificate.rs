//! A proof as one SMT-LIB script, which another solver can check.
//!
//! Each lemma has one obligation, which checks it against the definitions of the network, mostly by induction over
//! the stretch. The other obligations apply the lemmas by name. The text calls a covering cycle a *tour*.

use itertools::Itertools;
use num_traits::Zero;

use super::Examiner;
use super::lemma::{Kind, Lemma};
use super::script::Script;
use super::term::Family::{After, AfterThen, Before, Fired, FiredThen, OneMore};
use super::term::{
    Command, Definition, Name, PARAMETERS, Sort, Term, all, at_least, equal, implies, number, sum,
};
use crate::network::{ReactionId, Side};
use crate::prove::network::net::Net;
use crate::support::one_line;

/// `always` and `ending` are the arguments about any reachable configuration, and about one in a bottom component.
pub fn write(script: &Script, examiner: &Examiner, always: &[Command], ending: &[Command]) -> String {
    let mut text = legend(script.net, examiner).iter().map(|line| Command::Comment(one_line(line))).join("");
    text += "(set-logic QF_LIA)\n";
    text += &script.definitions.iter().chain(&one_more_step(script)).join("");
    text += &Command::Heading("The flow equation holds of every stretch.".into()).to_string();
    text += &Command::Obligation(induction(&script.flow)).to_string();
    for (lemma, definition) in &script.lemmas {
        let obligation = match lemma {
            Lemma::Path(path) => implies(path_is_covered(script, path), definition.on(PARAMETERS)),
            _ => induction(definition),
        };
        let stated = Command::Define(definition.clone());
        text += &[Command::Heading(comment(lemma)), stated, Command::Obligation(obligation)].iter().join("");
    }
    if !always.is_empty() {
        text += &format!("\n; Let c be reachable.\n(push 1)\n{}(pop 1)\n", always.iter().format(""));
    }
    text + &ending.iter().join("")
}

/// Lines that tie the numbers in a certificate to the network.
fn legend(net: &Net, Examiner { network, finder, .. }: &Examiner) -> Vec<String> {
    let (claims, crashes, cases) = (finder.refuter.claims, finder.refuter.crashes, finder.cases);
    let mut lines = vec!["Written by pp2crn. If each check-sat answers unsat, the claims hold for every input that is `assumed`.".to_owned()];
    lines.extend(claims.iter().map(|(kind, claim)| format!("{}: {claim}", kind.keyword())));
    let ports =
        network.inputs().map(|(name, species)| format!("{}, in {}", name.unwrap_or("total"), species.name));
    let inputs = ports.chain(cases.noise.is_none().then(|| "the stray molecules".to_owned()));
    lines.extend(inputs.enumerate().map(|(number, input)| format!("input {number}: {input}")));

    let tokens = [(crashes > 0, "(a crash to come)"), (cases.noise != Some(0), "(a stray to come)")];
    let tokens = tokens.into_iter().filter(|(is_there, _)| *is_there).map(|(_, name)| name);
    let names = network.species().iter().map(|species| species.name.as_str()).chain(tokens).collect_vec();
    lines.extend(names.iter().enumerate().map(|(number, name)| format!("species {number}: {name}")));
    let show = |side: &Side| {
        side.iter().map(|&(species, count)| format!("{count} {}", names[species.index()])).join(" + ")
    };
    for number in 0..net.reactions().len() {
        let reaction = net.table.reaction(ReactionId::new(number));
        lines.push(format!(
            "reaction {number}: {} -> {}",
            show(&reaction.reactants),
            show(&reaction.products)
        ));
    }
    lines
}

/// The unknowns and definitions that [`induction`] speaks of.
fn one_more_step(script: &Script) -> Vec<Command> {
    let (species, reactions) = (script.change.len(), script.enabled.len());
    let heading = "Any stretch from a by x to b, and one more reaction d, which makes it one by y to e.";
    let mut commands = vec![Command::Heading(heading.into())];
    for (family, count) in [(Before, species), (Fired, reactions), (After, species), (OneMore, reactions)] {
        commands.extend(family.declare(count));
    }
    let mut step = vec![equal(OneMore.total(0..reactions), number(1))];
    for (reaction, enabled) in script.enabled.iter().enumerate() {
        let firings = sum([Fired.at(reaction), OneMore.at(reaction)]);
        commands.push(Command::define(FiredThen.name(reaction), Sort::Int, firings));
        step.push(implies(at_least(OneMore.at(reaction), 1), enabled.of(After)));
    }
    for (species, change) in script.change.iter().enumerate() {
        let count = sum([After.at(species), change.of(OneMore)]);
        commands.push(Command::define(AfterThen.name(species), Sort::Int, count));
    }
    commands.push(Command::define(Name::MayFire, Sort::Bool, all(step)));
    commands
}

/// The lemma holds of the empty stretch, and one more reaction keeps it.
fn induction(lemma: &Definition) -> Term {
    let of_empty =
        lemma.at(|place, member| if PARAMETERS[place] == Fired { number(0) } else { Before.at(member) });
    let before_step = all([lemma.on(PARAMETERS), Term::Name(Name::MayFire)]);
    all([of_empty, implies(before_step, lemma.on([Before, FiredThen, AfterThen]))])
}

/// What makes `x` a covering cycle: if the reactions of a path are enabled in turn from `b`, the last is among `x`.
fn path_is_covered(script: &Script, path: &[usize]) -> Term {
    let is_enabled_in_turn = path.iter().enumerate().map(|(position, &reaction)| {
        let times_fired =
            |_, earlier| number(path[..position].iter().filter(|&&fired| fired == earlier).count());
        script.enabled[reaction]
            .at(|_, species| sum([After.at(species), script.change[species].at(times_fired)]))
    });
    implies(all(is_enabled_in_turn), at_least(Fired.at(path[path.len() - 1]), 1))
}

fn comment(lemma: &Lemma) -> String {
    match lemma {
        Lemma::Bound { .. } => "The weights are positive, and no reaction raises them.".into(),
        Lemma::Costs { .. } => "No reaction raises these weights.".into(),
        Lemma::Ranking { .. } => {
            "A ranking: unless a reaction fires that raises this weight, each of these firings lowers it."
                .into()
        }
        Lemma::Invariant { modulus, trap, .. } => {
            let kept = if modulus.is_zero() { "exactly".to_owned() } else { format!("modulo {modulus}") };
            match trap.iter().join(" ") {
                _ if trap.is_empty() => format!("Every reaction keeps these weights {kept}."),
                trap => {
                    format!("The reactions that put nothing into the trap {trap} keep these weights {kept}.")
                }
            }
        }
        Lemma::Cut { kind, species, .. } => {
            let name = if *kind == Kind::Trap { "trap" } else { "siphon" };
            format!("The {name} condition for the species {}.", species.iter().format(" "))
        }
        Lemma::WeightedTrap { reaction, .. } => {
            format!("Only reaction {reaction} lowers this weight, and it leaves that of its products.")
        }
        Lemma::Path(path) => {
            let path = path.iter().format(" ");
            format!("These counts are enough for the reactions {path} in turn, so a tour has the last.")
        }
    }
}

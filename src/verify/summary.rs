//! A verification as a short table, and a sentence for each kind of finding.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::Method;
use super::ranges::as_ranges;
use super::report::{Evidence, Row, Verification};
use crate::report::table::table;
use crate::simulate::Verdict;
use crate::support::{Exceeded, Setting, Wording, counted, one_line, wording};

/// For each level and method. The JSON has every input.
const MOST_LINES: usize = 16;
const MOST_BLOCKS_IN_A_CELL: usize = 3;
const MOST_BLOCKS_IN_A_SENTENCE: usize = 12;

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

impl Verification {
    /// The table and the summary that the verification prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_all(text))
    }

    fn write_all(&self, f: &mut Wording) -> fmt::Result {
        if self.claim.is_some() || !self.is_claimed() {
            writeln!(f, "claim: {}", one_line(self.claim.as_deref().unwrap_or("none")))?;
        }
        for (keyword, text) in
            [("assumes", &self.assumes), ("ensures", &self.ensures), ("always", &self.always)]
        {
            text.iter().try_for_each(|text| writeln!(f, "{keyword}: {}", one_line(text)))?;
        }
        *f += self.table();
        if let Some(trace) = self.traces().next() {
            *f += wording!["\n", trace.wording()];
        }
        self.summary().into_iter().for_each(|sentence| *f += wording!["\n", sentence]);
        writeln!(f)
    }

    /// One sentence for each kind of finding, with exactly the inputs that it covers.
    pub fn summary(&self) -> Vec<Wording> {
        let mut sentences = Vec::new();
        for part in self.parts() {
            let by_evidence = part.iter().sorted_by_key(|row| row.evidence).chunk_by(|row| row.evidence);
            sentences.extend(by_evidence.into_iter().map(|(_, rows)| self.sentence(&rows.collect_vec())));
        }
        if let Some(reason) = &self.why_unsampled {
            sentences.push(format!("No runs were sampled: {}.", one_line(reason)).into());
        }
        // Both methods leave out the same inputs.
        sentences.into_iter().unique_by(Wording::to_string).collect()
    }

    fn parts(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|one, other| (one.level, one.method) == (other.level, other.method))
    }

    fn sentence(&self, rows: &[&Row]) -> Wording {
        let (subject, inputs) = (rows[0].subject(), self.covered(rows));
        let seed = rows[0].seed.map(|seed| format!(" (seed {seed})")).unwrap_or_default();
        let sampled = format!("The sampled runs of the {subject}{seed}");
        let claims = [
            (self.claim.is_some(), "gives the claimed answer", "the claimed answer"),
            (self.ensures.is_some(), "comes to keep `ensures`", "`ensures`"),
            (rows[0].held.is_some(), "never breaks `always`", "`always`"),
            (!self.is_claimed(), "gives the answer found", "the answer found"),
        ];
        let judged = || claims.iter().filter(|(is_judged, ..)| *is_judged);
        let deed = judged().map(|(_, deed, _)| deed).join(" and ");
        let result = judged().map(|(.., result)| result).join(" and ");
        let limits = wording![Setting::MaxEvents, " and ", Setting::MaxProof, " raise their limits"];
        let plain = match rows[0].evidence {
            Evidence::Counterexample => format!("Refuted: the {subject} breaks the claim for {inputs}."),
            Evidence::EveryRun if self.is_claimed() => {
                format!("Confirmed: every fair run of the {subject} {deed} for {inputs}.")
            }
            Evidence::EveryRun => format!("Every fair run of the {subject} {deed} for {inputs}."),
            Evidence::NoAnswer => format!("The {subject} decides nothing for {inputs}."),
            Evidence::Stable => {
                format!("{sampled} are stable on {result} for {inputs}. Other runs may differ.")
            }
            Evidence::Skipped => format!("Not covered: {inputs}."),
            Evidence::NotAssumed => format!("Left out, by `assumes`: {inputs}."),
            Evidence::Fragile => {
                format!(
                    "Left out, as crashes could change the claimed answer or leave no molecule: {inputs}."
                )
            }
            Evidence::Empty => format!("Left out, as the network would start with no molecule: {inputs}."),
            Evidence::Observed => {
                return wording![
                    format!("{sampled} held an output without proof for {inputs}; "),
                    limits,
                    "."
                ];
            }
            Evidence::Undecided => {
                let caveat = ", and only a search can tell if they never do.";
                return wording![format!("{sampled} had not all settled for {inputs}; "), limits, caveat];
            }
            Evidence::HalfSteps => {
                let claims = self.claims_on_counts();
                return wording![
                    format!("Undecided: in the {subject}, {claims} comes and goes for {inputs}. "),
                    "That network takes several reactions for a move or a swap, so check the registers with ",
                    Setting::Level.set_to("program"),
                    "."
                ];
            }
            Evidence::Limit => {
                let stopped = format!("Undecided: the search of the {subject} for {inputs} stopped at ");
                return wording![stopped, self.exceeded.unwrap_or(Exceeded::Interrupted).advice(), "."];
            }
        };
        plain.into()
    }

    fn claims_on_counts(&self) -> String {
        let claims = [(&self.ensures, "`ensures`"), (&self.always, "`always`")];
        claims.iter().filter(|(claim, _)| claim.is_some()).map(|(_, name)| name).join(" or ")
    }

    fn covered(&self, rows: &[&Row]) -> String {
        let inputs = rows.iter().filter_map(|row| row.input.as_ref()).collect_vec();
        let list = match &inputs[..] {
            [] => "the network's own counts".to_owned(),
            [only] => format!("input {only}"),
            _ => format!("inputs {}", as_ranges(&inputs, MOST_BLOCKS_IN_A_SENTENCE)),
        };
        let set_by_hand = self.init.iter().map(|(species, count)| format!("{species}={count}"));
        let strays = (self.noise > 0).then(|| counted(self.noise, "stray molecule"));
        let crashes =
            (self.crashes > 0).then(|| format!("up to {} crashing", counted(self.crashes, "molecule")));
        let additions = set_by_hand.chain(strays).chain(crashes).join(" and ");
        if additions.is_empty() { list } else { format!("{list} with {additions}") }
    }

    fn table(&self) -> Wording {
        let has_answers =
            !self.is_claimed() || self.claim.is_some() || self.answers().iter().any(Option::is_some);
        let is_shown =
            [true, true, has_answers, has_answers, self.ensures.is_some(), self.always.is_some(), true, true];
        let heading = ["input", "of", "claimed", "found", "ensured", "held", "how it is known", "work"];
        let lines = [heading.map(Wording::from)].into_iter().chain(self.parts().flat_map(lines_of));
        table(lines.map(|line| {
            line.into_iter().zip(is_shown).filter_map(|(cell, is_shown)| is_shown.then_some(cell))
        }))
    }
}

/// Neighbours with equal findings share a line, and a long list loses its middle.
fn lines_of(part: &[Row]) -> Vec<[Wording; 8]> {
    let judged = part
        .iter()
        .filter(|row| row.evidence != Evidence::Skipped && !row.evidence.is_left_out())
        .collect_vec();
    let groups = judged.chunk_by(|one, other| one.findings() == other.findings()).collect_vec();
    if groups.len() <= MOST_LINES {
        return groups.into_iter().map(line_of).collect();
    }
    let (first, others) = groups.split_at(MOST_LINES / 2);
    let (hidden, last) = others.split_at(others.len() - MOST_LINES / 2 + 1);
    let hidden_inputs: usize = hidden.iter().map(|group| group.len()).sum();
    let mut gap: [Wording; 8] = Default::default();
    (gap[0], gap[6]) = ("...".into(), wording![format!("{hidden_inputs} more in "), Setting::Json]);
    first.iter().copied().map(line_of).chain([gap]).chain(last.iter().copied().map(line_of)).collect()
}

fn line_of(rows: &[&Row]) -> [Wording; 8] {
    let row = rows[0];
    let inputs = rows.iter().filter_map(|row| row.input.as_ref()).collect_vec();
    let inputs = if inputs.is_empty() { "-".to_owned() } else { as_ranges(&inputs, MOST_BLOCKS_IN_A_CELL) };
    let has_no_answer =
        matches!(row.evidence, Evidence::Counterexample | Evidence::NoAnswer | Evidence::EveryRun)
            && row.ensured != Some(false)
            && row.held != Some(false);
    let truth =
        |value: Option<bool>, otherwise: &str| value.map_or(otherwise.to_owned(), |value| value.to_string());
    let work = match row.method {
        Method::Exhaustive => {
            counted(rows.iter().filter_map(|row| row.configurations).sum::<u64>(), "configuration")
        }
        Method::Gillespie => counted(rows.iter().filter_map(|row| row.events).sum::<u64>(), "event"),
    };
    [
        inputs,
        row.subject(),
        truth(row.claimed, "-"),
        truth(row.found, if has_no_answer { "no answer" } else { "?" }),
        truth(row.ensured, "?"),
        truth(row.held, "?"),
        how_known(rows),
        work,
    ]
    .map(Wording::from)
}

fn how_known(rows: &[&Row]) -> String {
    let text = match (rows[0].evidence, rows[0].method) {
        (Evidence::EveryRun, _) => "every fair run",
        (Evidence::Counterexample, _) if rows[0].held == Some(false) => "REFUTED by a run",
        (Evidence::Counterexample, Method::Exhaustive) => "REFUTED by a fair run",
        (Evidence::Counterexample, Method::Gillespie) => "REFUTED by a stable run",
        (Evidence::NoAnswer, _) => "runs disagree or never settle",
        (Evidence::HalfSteps, _) => "it comes and goes",
        (Evidence::Limit, _) => "limit reached",
        _ => {
            let names = [
                (Verdict::Stable, "stable"),
                (Verdict::Observed, "observed"),
                (Verdict::Undecided, "undecided"),
            ];
            let tally = names.into_iter().filter_map(|(wanted, name)| {
                let count =
                    rows.iter().flat_map(|row| &row.verdicts).filter(|&&verdict| verdict == wanted).count();
                (count > 0).then(|| format!("{count} {name}"))
            });
            return format!("Gillespie runs: {}", tally.format(", "));
        }
    };
    text.to_owned()
}

impl Row {
    fn subject(&self) -> String {
        self.target.map_or(self.level.to_string(), |target| format!("{target} network"))
    }

    fn findings(&self) -> (Evidence, [Option<bool>; 4]) {
        (self.evidence, [self.claimed, self.found, self.ensured, self.held])
    }
}

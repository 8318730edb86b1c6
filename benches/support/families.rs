//! Families of protocols from the literature, as `.crn` text with their claims.

#![allow(dead_code, reason = "each user takes a part")]

use itertools::Itertools;

fn states(prefix: &str, values: impl Iterator<Item = i64>) -> String {
    values.map(|value| format!("{prefix}{value}")).join(" ")
}

fn threshold_header(k: i64, least: i64) -> String {
    format!("#! input: Q1\n#! decides: total >= {k}\n#! true: Q{k}\n#! false: {}\n", states("Q", least..k))
}

/// Two agents pool their values, and both accept once these add up to k.
pub fn flock(k: i64) -> String {
    let reaction = |(i, j): (i64, i64)| match i + j {
        _ if i == k || i == 0 && j < k => None,
        sum if sum < k => Some(format!("Q{i} + Q{j} -> Q{sum} + Q0\n")),
        _ => Some(format!("Q{i} + Q{j} -> Q{k} + Q{k}\n")),
    };
    let pairs = (0..=k).flat_map(|i| (i..=k).map(move |j| (i, j)));
    threshold_header(k, 0) + &pairs.filter_map(reaction).join("")
}

/// Of two agents on one level, one climbs. An agent on level k converts the others.
pub fn tower(k: i64) -> String {
    let reactions = |i| format!("Q{i} + Q{i} -> Q{i} + Q{}\nQ{k} + Q{i} -> Q{k} + Q{k}\n", i + 1);
    threshold_header(k, 1) + &(1..k).map(reactions).join("")
}

/// Holders pool their values modulo m, and followers copy a holder's vote.
pub fn remainder(m: i64) -> String {
    let follower = |value: i64| if value == 1 { "T" } else { "F" };
    let others = states("H", (0..m).filter(|&value| value != 1));
    let mut text =
        format!("#! input: H1\n#! decides: total % {m} == 1\n#! true: H1 T\n#! false: {others} F\n");
    for i in 0..m {
        text.extend((i..m).map(|j| format!("H{i} + H{j} -> H{} + {}\n", (i + j) % m, follower((i + j) % m))));
        text += &format!("H{i} + {} -> H{i} + {}\n", if i == 1 { "F" } else { "T" }, follower(i));
    }
    text
}

/// Angluin, Aspnes, Diamadi, Fischer and Peralta, PODC 2004: a leader bit, a value in −c..=c, and a vote.
pub fn inequality(c: i64) -> String {
    type Agent = (bool, i64, bool);
    let name = |(leads, value, vote): Agent| format!("{}{}_{vote}", if leads { "L" } else { "F" }, value + c);
    let agents = itertools::iproduct!([true, false], -c..=c, [true, false]).collect_vec();
    let (a, b) = (name((true, 1, true)), name((true, -c, false)));
    let mut text = format!("#! input: a={a} b={b}\n#! decides: a > {c} * b\n");
    text.extend(agents.iter().map(|&agent| format!("#! {}: {}\n", agent.2, name(agent))));
    for (position, &first) in agents.iter().enumerate().filter(|(_, agent)| agent.0) {
        for &second in &agents[position..] {
            let kept = (first.1 + second.1).clamp(-c, c);
            let after = [(true, kept, kept > 0), (false, first.1 + second.1 - kept, kept > 0)];
            if after != [first, second] {
                text += &format!("{} + {} -> {}\n", name(first), name(second), after.map(name).join(" + "));
            }
        }
    }
    text
}

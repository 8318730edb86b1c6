// Decides what threshold.pp does, and gets there soon if misses are rare (--miss-rate 1e-9).
//
// The paper's program waits for a restart to hit the one proper configuration. This one builds
// it. It also checks the lower levels only on the paths that an endless loop would have to take.
param n = 2;

registers reserve;
paired registers x[1..=n], y[1..=n];

fn cap(i) = if i == 1 { 1 } else { (cap(i - 1) + 1) ^ 2 };
fn k(i) = if i == 0 { 0 } else { k(i - 1) + 2 * cap(i) };

decides total >= k(n);

proc main() {
    output false;
    for i in 1..=n {
        for r in [x[i], ~x[i], y[i], ~y[i]] {
            while detect r { r -> reserve; }
        }
    }
    for i in 1..=n {
        // Loading a level proves what the paper's loop does. The loop is left for when it fails.
        if !load(i, ~x[i]) || !load(i, ~y[i]) {
            while !large(i, ~x[i]) || !large(i, ~y[i]) {
                assert_proper(i);
                assert_empty(i + 1);
            }
        }
    }
    output true;
    while true { assert_proper(n); }
}

// Tries to move cap(i) units from the reserve to r, counting with level i - 1.
proc load(i, r) {
    while detect reserve {
        reserve -> r;
        if i == 1 { return true; }
        incr_pair(i - 1, x[i - 1], y[i - 1]);
        if at_zero(i - 1) { return true; }
    }
    if i > 1 {
        for digit in [x[i - 1], y[i - 1]] {
            while detect digit { digit -> ~digit; }
        }
    }
    return false;
}

// May restart if level i or a higher one holds a unit.
proc assert_empty(i) {
    if i <= n {
        assert_empty(i + 1);
        for r in [x[i], ~x[i], y[i], ~y[i]] {
            if detect r { restart; }
        }
    } else if detect reserve {
        restart;
    }
}

// May restart if a digit up to level i is not zero, or holds too many units.
proc assert_proper(i) {
    if i > 0 {
        assert_proper(i - 1);
        for r in [x[i], y[i]] {
            if detect r { restart; }
            large(i, ~r);
            if detect r { restart; }
        }
    }
}

// Whether the sound digit r is zero. Unlike a detect, it is never wrong.
proc zero(i, r) {
    while true {
        if detect r { return false; }
        if large(i, ~r) { return true; }
        assert_proper(i - 1);
    }
}

// Whether the counter of level i is zero. The low digit seldom is, so it goes first.
proc at_zero(i) {
    return zero(i, y[i]) && zero(i, x[i]);
}

// Adds one to the two-digit number (high, low), modulo cap(i + 1).
proc incr_pair(i, high, low) {
    if zero(i, ~low) {
        swap low, ~low;
        if zero(i, ~high) { swap high, ~high; } else { ~high -> high; }
    } else {
        ~low -> low;
    }
}

// May return true if r >= cap(i). Then r holds cap(i) + ~r, and ~r the excess.
proc large(i, r) {
    if i == 1 {
        if detect r {
            r -> ~r;
            swap r, ~r;
            return true;
        }
        return false;
    }
    if !at_zero(i - 1) { restart; }
    while true {
        if detect r {
            r -> ~r;
            incr_pair(i - 1, x[i - 1], y[i - 1]);
            if at_zero(i - 1) {
                swap r, ~r;
                return true;
            }
        } else {
            assert_proper(i - 2);
            if at_zero(i - 1) { return false; }
            if detect ~r {
                ~r -> r;
                incr_pair(i - 1, ~x[i - 1], ~y[i - 1]);
            }
        }
    }
}

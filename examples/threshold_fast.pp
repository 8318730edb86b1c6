// Decides what threshold.pp does, and gets there soon, since misses are rare.
//
// The paper's program waits for a restart to hit the one proper configuration. This one builds
// it. It also checks the lower levels only on the paths that an endless loop would have to take.
import "std/levels.pp";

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

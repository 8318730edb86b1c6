// Decides total >= k, for k = 2, 10, 60, 1412, 918070, ..., with a program of size O(n).
// Section 6 of Czerner, "Population Protocols Decide Double-exponential Thresholds", DISC 2024.
//
// Level i has two digits, x[i] and y[i]. A digit r is sound when r + ~r = cap(i). Level i is
// proper when both digits are sound and zero. Level i + 1 counts with the digits of level i.
param n = 2;

registers reserve;
paired registers x[1..=n], y[1..=n];

fn cap(i) = if i == 1 { 1 } else { (cap(i - 1) + 1) ^ 2 };
fn k(i) = if i == 0 { 0 } else { k(i - 1) + 2 * cap(i) };

decides total >= k(n);

proc main() {
    output false;
    for i in 1..=n {
        while !large(i, ~x[i]) || !large(i, ~y[i]) {
            assert_proper(i);
            assert_empty(i + 1);
        }
    }
    output true;
    while true { assert_proper(n); }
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
        assert_proper(i - 1);
        if detect r { return false; }
        if large(i, ~r) { return true; }
    }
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
    if !zero(i - 1, x[i - 1]) || !zero(i - 1, y[i - 1]) { restart; }
    while true {
        assert_proper(i - 2);
        if detect r {
            r -> ~r;
            incr_pair(i - 1, x[i - 1], y[i - 1]);
            if zero(i - 1, x[i - 1]) && zero(i - 1, y[i - 1]) {
                swap r, ~r;
                return true;
            }
        } else {
            if zero(i - 1, x[i - 1]) && zero(i - 1, y[i - 1]) { return false; }
            if detect ~r {
                ~r -> r;
                incr_pair(i - 1, ~x[i - 1], ~y[i - 1]);
            }
        }
    }
}

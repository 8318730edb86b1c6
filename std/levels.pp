// The registers of the threshold family, and the procedures that all its variants share.
// Section 6 of Czerner, "Population Protocols Decide Double-exponential Thresholds", DISC 2024.
//
// Level i has two digits, x[i] and y[i]. A digit r is sound when r + ~r = cap(i). Level i is
// proper when both digits are sound and zero. Level i + 1 counts with the digits of level i.
//
// assert_proper and incr_pair call `large` and `zero`. Import std/threshold.pp for the paper's,
// or declare your own.
param n = 2;

registers reserve;
paired registers x[1..=n], y[1..=n];

// The units in a sound digit of level i.
fn cap(i) = if i == 1 { 1 } else { (cap(i - 1) + 1) ^ 2 };

// The units in the proper levels up to i: 2, 10, 60, 1412, 918070, ...
fn k(i) = if i == 0 { 0 } else { k(i - 1) + 2 * cap(i) };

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

// Adds one to the two-digit number (high, low), modulo cap(i + 1).
proc incr_pair(i, high, low) {
    if zero(i, ~low) {
        swap low, ~low;
        if zero(i, ~high) { swap high, ~high; } else { ~high -> high; }
    } else {
        ~low -> low;
    }
}

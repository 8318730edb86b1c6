// The paper's tests of a digit, with which its threshold program has size O(n).
import "std/levels.pp";

// Whether the sound digit r is zero. Unlike a detect, it is never wrong.
proc zero(i, r) {
    while true {
        assert_proper(i - 1);
        if detect r { return false; }
        if large(i, ~r) { return true; }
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

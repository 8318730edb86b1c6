// Decides total == k, for k = 2, 10, 60, 1412, 918070, ..., with a program of size O(n).
// Only the end of main differs from threshold.pp.
import "std/threshold.pp";

decides total == k(n);

proc main() {
    output false;
    for i in 1..=n {
        while !large(i, ~x[i]) || !large(i, ~y[i]) {
            assert_proper(i);
            assert_empty(i + 1);
        }
    }
    // Unless a restart follows, the levels hold exactly k units. Any other is in the reserve.
    output true;
    while !detect reserve { assert_proper(n); }
    output false;
    while true { assert_proper(n); }
}

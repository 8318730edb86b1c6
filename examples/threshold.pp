// Decides total >= k, for k = 2, 10, 60, 1412, 918070, ..., with a program of size O(n).
// Section 6 of Czerner, "Population Protocols Decide Double-exponential Thresholds", DISC 2024.
//
// std/levels.pp has the parameter n and the registers, and explains them.
import "std/threshold.pp";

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

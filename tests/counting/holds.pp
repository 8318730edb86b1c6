// Counts by recursion, and puts the units back on the way out.
import "std/counting.pp";
param k = 100;
registers x, spare;
decides total >= k;

proc main() {
    output false;
    while !holds(k, x, spare) {
        while detect spare { spare -> x; }
    }
    output true;
}

// Decides whether there are at least k units, by counting them one by one.
import "std/counting.pp";

param k = 3;
registers x, counted;
decides total >= k;

proc main() {
    output false;
    // Units may start in either register, so gather them before each try.
    while !count(k, x, counted) {
        while detect counted { counted -> x; }
    }
    output true;
}

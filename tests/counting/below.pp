// Counts back and forth, and never gathers.
import "std/counting.pp";
param k = 100;
registers x, y;
decides total < k;

proc main() {
    output true;
    while !count(k, x, y) { swap x, y; }
    output false;
}

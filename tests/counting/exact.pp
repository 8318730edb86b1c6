// Counts to k, and then looks for one more.
import "std/counting.pp";
param k = 100;
registers x, y;
decides total == k;

proc gather() { while detect y { y -> x; } }

proc main() {
    output false;
    while !count(k, x, y) { gather(); }
    output true;
    while !count(k + 1, x, y) { gather(); }
    output false;
}

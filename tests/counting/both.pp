// Counts two inputs, and starts over if either falls short.
import "std/counting.pp";
param k = 100;
inputs a, b;
registers of_a, of_b;
decides a >= k && b >= k;

proc main() {
    output false;
    while !count(k, a, of_a) || !count(k, b, of_b) {
        while detect of_a { of_a -> a; }
        while detect of_b { of_b -> b; }
    }
    output true;
}

// Cancels each b against an a, and counts what is left again and again.
import "std/counting.pp";
param k = 100;
inputs a, b;
registers counted, spent;
decides a >= b + k;

proc main() {
    while true {
        output false;
        if detect b {
            while detect counted { counted -> a; }
            if detect a { a -> spent; b -> spent; }
        } else if count(k, a, counted) {
            output true;
            while !detect b {}
        } else {
            while detect counted { counted -> a; }
        }
    }
}

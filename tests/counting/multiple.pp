// Takes k units at a time, and puts back what is left over.
import "std/counting.pp";
import "std/moving.pp";
param k = 100;
inputs a;
registers counted, spent;
decides a % k == 0;

proc main() {
    output true;
    while true {
        if detect a || detect counted {
            output false;
            while detect counted { counted -> a; }
            if count(k, a, counted) {
                move_exactly(k, counted, spent);
                output true;
            }
        }
    }
}

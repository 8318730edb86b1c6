// Decides whether a + b leaves the remainder r when divided by m.
import "std/moving.pp";

param m = 5;
param r = 2;
inputs a, b;
registers spent;
decides (a + b) % m == r;

proc main() {
    while true {
        for seen in 0..m {
            output seen == r;
            take_one();
        }
    }
}

// Waits for ever once both inputs are used up.
proc take_one() {
    while true {
        for input in [a, b] {
            if try_move(input, spent) { return; }
        }
    }
}

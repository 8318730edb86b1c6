// Decides whether the input is odd.
inputs a;
registers spent;
decides a % 2 == 1;

// A move from an empty register hangs, which leaves the last output standing.
proc main() {
    while true {
        output false;
        a -> spent;
        output true;
        a -> spent;
    }
}

registers x[1..=2], y;
proc main() {
    for i in 1..=3 { x[i] -> y; } // expect: 3:24 index 3 is out of range
    y -> ~y; // expect: 4:10 not a paired register
    x -> y; // expect: 5:5 is an array
    y[1] -> y; // expect: 6:5 takes no index
}

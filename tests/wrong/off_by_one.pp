// Refuted for input 2.
registers x, y;
decides total >= 3;
proc main() {
    output false;
    while !two() { while detect y { y -> x; } }
    output true;
}
proc two() {
    for i in 1..=2 { if detect x { x -> y; } else { return false; } }
    return true;
}

// Decides whether there are at least 4 units and fewer than 7.
// Figure 1 of Czerner, "Population Protocols Decide Double-exponential Thresholds", DISC 2024.
registers x, y, z;
decides 4 <= total && total < 7;

proc main() {
    output false;
    while !test(4) { clean(); }
    output true;
    while !test(7) { clean(); }
    output false;
    while true { clean(); }
}

// Tries to move i units from x to y.
proc test(i) {
    for j in 1..=i {
        if detect x { x -> y; } else { return false; }
    }
    return true;
}

// Rejects starts with units in z, and moves some units back to x.
proc clean() {
    if detect z { restart; }
    swap x, y;
    while detect y { y -> x; }
}

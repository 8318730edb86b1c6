// Counts in tens, with a procedure for each power of ten.
param k = 100;
registers x, y;
decides total >= k;

proc take(units) {
    if units == 1 {
        if detect x { x -> y; return true; }
        return false;
    }
    for i in 1..=10 {
        if !take(units / 10) { return false; }
    }
    return true;
}

proc main() {
    output false;
    while !take(k) {
        while detect y { y -> x; }
    }
    output true;
}

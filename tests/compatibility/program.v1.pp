// Decides whether there are at least k units, by counting them one by one.
param k = 3;
registers x, counted;
decides total >= k;

proc main() {
    output false;
    // Units may start in either register, so gather them before each try.
    while !count() {
        while detect counted { counted -> x; }
    }
    output true;
}

proc count() {
    for i in 1..=k {
        if detect x { x -> counted; } else { return false; }
    }
    return true;
}

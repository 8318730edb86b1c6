// Passes each unit through a register of its own, where a miss spoils the count. Its text is short for what it counts.
param k = 100;
registers x, hand, y;
decides total >= k;

proc take(units) {
    if units == 1 {
        if detect x { x -> hand; } else { return false; }
        if detect hand { hand -> y; } else { return false; }
        return true;
    }
    for i in 1..=10 {
        if !take(units / 10) { return false; }
    }
    return true;
}

proc main() {
    output false;
    while !take(k) {
        for r in [hand, y] {
            while detect r { r -> x; }
        }
    }
    output true;
}

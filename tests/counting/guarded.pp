// Looks at a single unit before each step, and starts over if it misses that.
param k = 100;
registers x, y, flag;
decides total >= k;

proc attempt() {
    if detect x { x -> flag; } else { return false; }
    for i in 2..=k {
        if detect flag && detect x { x -> y; } else { return false; }
    }
    return true;
}

proc main() {
    output false;
    while !attempt() {
        for r in [y, flag] {
            while detect r { r -> x; }
        }
    }
    output true;
}

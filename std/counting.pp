// Counting units one by one. A copy takes a step for each unit that it counts.

// Tries to move k units, and may return true only if it has. Units that it has moved stay moved.
proc count(k, from, to) {
    for i in 1..=k {
        if detect from { from -> to; } else { return false; }
    }
    return true;
}

// May return true if r holds k units or more. It counts in spare, and moves as many back.
proc holds(k, r, spare) {
    if k == 0 { return true; }
    if !detect r { return false; }
    r -> spare;
    if holds(k - 1, r, spare) {
        spare -> r;
        return true;
    }
    spare -> r;
    return false;
}

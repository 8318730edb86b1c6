// Moving units between registers.

// Moves one unit and returns true, or misses and returns false.
proc try_move(from, to) {
    if detect from {
        from -> to;
        return true;
    }
    return false;
}

// Moves any number of units, from none to all. No program can be sure that it has moved all.
proc move_some(from, to) {
    while detect from { from -> to; }
}

// Moves exactly k units. If there are fewer, it moves those and hangs.
proc move_exactly(k, from, to) {
    for i in 1..=k { from -> to; }
}

// Refuted for inputs 1..=3.
registers x;
decides total >= 1;
proc main() {
    while true {
        output false;
        if detect x { output true; }
    }
}

// Refuted for inputs 1..=3.
registers x;
decides total >= 1;
proc main() {
    if detect x { output true; } else { output false; }
}

// Refuted for inputs 1..=3. It hangs if all units start in y.
registers x, y;
decides total >= 1;
proc main() {
    output false;
    x -> y;
    output true;
}

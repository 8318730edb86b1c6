// Refuted for inputs 0..=3.
registers _x;
decides true;
proc main() {
    output true;
    restart;
}

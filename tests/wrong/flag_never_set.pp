// Refuted for input 0.
registers x;
decides total >= 1;
proc main() {
    while !detect x {}
    output true;
}

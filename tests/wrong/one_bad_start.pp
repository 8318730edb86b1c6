// Refuted for input 3. Only x=0 y=1 z=2 goes wrong, and inputs beyond 3 are not tried.
registers x, y, z;
decides true;
proc main() {
    output true;
    if detect z {
        z -> x;
        if detect z && detect y { output false; }
    }
}

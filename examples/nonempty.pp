// Decides whether there is any unit at all.
registers x;
decides total >= 1;

proc main() {
    output false;
    // A detect may miss, so keep looking. A hit is certain.
    while !detect x {}
    output true;
}

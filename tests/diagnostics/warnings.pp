registers x, spare, _ignored; // expect: 1:14 unused register `spare`
param n = 1; // expect: 2:7 unused parameter `n`
proc main() {
    p(1);
    while true {}
    output true; // expect: 6:5 unreachable code
}
proc p(i) { if detect x {} } // expect: 8:8 unused parameter `i`
proc q() { q(); } // expect: 9:6 unused procedure `q`

registers reserve, y;
proc main() {
    resrve -> y; // expect: 3:5 unknown register or value `resrve`
    claen(); // expect: 4:5 unknown procedure
    if 1 > 2 { y -> z; } // expect: 5:21 unknown register or value `z`
    if total > 3 { clean(); } // expect: 6:8 `total`
}
proc clean() {}

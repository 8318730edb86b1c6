registers x, y;
proc main() {
    While detect x { x ↦ y; } // expect: 3:5 found `While`
    OF := true; // expect: 4:5 found `OF`
    x̄ → y; // expect: 5:6 expected `->`
    if detect x > 1 {} // expect: 6:19 expected `0`
    for i = 1..3 {} // expect: 7:11 expected `in`
    Return true; // expect: 8:5 found `Return`
    If (detect x) { x -> y; } // expect: 9:5 found `If`
}
decides 4 ≤ total > 7; // expect: 11:9 one direction
Procedure clean() {} // expect: 12:1 found `Procedure`

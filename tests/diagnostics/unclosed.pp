registers x;
proc main() { // expect: 2:13 never closed
    while true {
}
proc other() { x -> ; } // expect: 5:21 expected a register

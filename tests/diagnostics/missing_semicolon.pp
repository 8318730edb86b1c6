registers x, y;
proc main() {
    x -> y // expect: 3:11 missing `;`
    y -> w; // expect: 4:10 unknown register
}

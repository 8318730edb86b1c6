// Trusts a miss, so a run can settle on the wrong answer.
registers x, y;
decides total >= 3;

proc main() {
    output false;
    for i in 1..=3 {
        if detect x { x -> y; } else { return; }
    }
    output true;
}

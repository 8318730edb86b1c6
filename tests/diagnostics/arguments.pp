registers x;
fn f(i) = i;
proc main() {
    p(1); // expect: 4:5 takes 2 arguments
    p(x, 1);
    f(1); // expect: 6:5 is a function
    p(detect x, x); // expect: 7:7 no value at compile time
    if x {} // expect: 8:8 expected a condition
}
proc p(i, r) {
    for j in 1..=i {} // expect: 11:18 expected an integer
    r -> x; // expect: 12:5 expected a register
}

registers x, x; // expect: 1:14 duplicate name `x`
param x = 1; // expect: 2:7 duplicate name `x`
proc main() {}
proc main() {} // expect: 4:6 duplicate name `main`
fn f(a, a) = a; // expect: 5:9 duplicate name `a`
decides true;
decides false; // expect: 7:9 a second `decides`

registers x;
param a = 1 / (2 - 2); // expect: 2:11 division by zero
param b = 2 ^ -1; // expect: 3:11 negative exponent
param c = c + 1; // expect: 4:11 defined by itself
decides x > 1; // expect: 5:9 expected an integer
proc main() {}

// The quotient and the remainder of a count, as two output species.

param d = 7;
inputs a;

computes q = a / d, r = a % d;

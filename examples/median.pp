// The median of three counts, as the count of an output species.

inputs a, b, c;

computes median = max(min(a, b), min(max(a, b), c));

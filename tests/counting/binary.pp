// Counts in binary, with a unit of the input for each bit that is set. Its text grows only as log k.
param k = 100;
fn bits(n) = if n == 0 { 0 } else { 1 + bits(n / 2) };
fn bit(n, i) = n / 2 ^ i % 2;
inputs a;
registers digit[0..=bits(k)], spent;
decides a >= k;

proc main() {
    output false;
    while !reached(bits(k) - 1) {
        if detect a { a -> digit[0]; }
        for i in 0..bits(k) { carry(i); }
    }
    output true;
}

// Two units of one digit may become one of the next.
proc carry(i) {
    if !detect digit[i] { return; }
    digit[i] -> digit[i + 1];
    if detect digit[i] { digit[i] -> spent; } else { digit[i + 1] -> digit[i]; }
}

// May return true if the digits up to i are worth at least those of k.
proc reached(i) {
    if i == bits(k) - 1 && detect digit[i + 1] { return true; }
    if i < 0 { return true; }
    if bit(k, i) == 1 { return detect digit[i] && reached(i - 1); }
    return detect digit[i] || reached(i - 1);
}

// Decides p * a >= q * b + 1, for positive p and q.
param p = 2;
param q = 3;
inputs a, b;
registers spent;
decides p * a >= q * b + 1;

// p * a - q * b over the first i units taken. It is back at 0 after p + q of them.
fn lead(i) = if i == 0 { 0 } else if lead(i - 1) >= 1 { lead(i - 1) - q } else { lead(i - 1) + p };

// Always takes a unit that speaks against the output. If there is none, the move hangs, and the
// units that are left could only agree.
proc main() {
    while true {
        for i in 0..p + q {
            output lead(i) >= 1;
            if lead(i) >= 1 { b -> spent; } else { a -> spent; }
        }
    }
}

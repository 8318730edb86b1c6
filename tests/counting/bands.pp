// Changes its answer at each of four steps.
import "std/counting.pp";
param k = 100;
registers x, y;
decides k / 4 <= total && total < k / 2 || 3 * k / 4 <= total && total < k;

proc main() {
    for quarter in 1..=4 {
        output quarter % 2 == 0;
        while !count(quarter * k / 4, x, y) {
            while detect y { y -> x; }
        }
    }
    output false;
}

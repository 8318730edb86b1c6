import "std/counting.pp";
param k = 2;
fn twice(n) = 2 * n;
registers x, y;
decides total >= twice(k) - 1;
assumes total != 1;
ensures [x] + [y] == total;

proc main() {
    output false;
    while true {
        if count(twice(k) - 1, x, y) { break; }
        while detect y { y -> x; }
    }
    output true;
}

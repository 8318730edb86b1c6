// Moves every unit to y, and says whether there are at least two.
param least = 2;
registers x, y;
fn holds(r, units) = [r] == units;
assumes total >= least;
decides total >= least;
ensures holds(y, total);

proc main() {
    output true;
    while true {
        if detect x { x -> y; }
    }
}

// Decides whether there are more units of a than of b.
inputs a, b;
registers spent;
decides a > b;

proc main() {
    output false;
    while true {
        if detect a {
            if detect b {
                a -> spent;
                b -> spent;
                output false;
            } else {
                // If that was a miss, a later round finds b and takes this back.
                output true;
            }
        }
    }
}

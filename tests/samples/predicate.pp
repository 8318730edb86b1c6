// A predicate with every kind of part.
param k = 3;
fn twice(n) = 2 * n;
assumes total > 0;
decides (a + twice(b)) % k == 1 && !(a - b >= 4) || total == 7;

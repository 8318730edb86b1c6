// A small neural network, whose reactions are right under any rate constants.

inputs a, b;

fn relu(x) = max(x, 0);

// The hidden layer measures how far the two inputs are apart, and how large they are.
fn ahead() = relu(2 * a - 3 * b);
fn behind() = relu(3 * b - 2 * a);
fn size() = relu(a + b);

computes far = relu(ahead() + behind() - size()), near = relu(2 * size() - ahead() - behind());

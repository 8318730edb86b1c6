registers x;
proc main() { x -> x; } // expect: 2:15 to itself

inputs a;
proc main() { restart; } // expect: 2:15 cannot `restart`

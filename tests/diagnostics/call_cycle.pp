registers x;
proc main() { ping(1); }
proc ping(i) { pong(); }
proc pong() { if detect x { ping(1); } } // expect: 4:29 ping(1) -> pong() -> ping(1)

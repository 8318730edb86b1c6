registers x, y;
decides total == 0;
proc main() { output true; while true { swap x, y; } }

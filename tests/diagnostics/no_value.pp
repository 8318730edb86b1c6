registers x;
proc main() {
    if falls() {} // expect: 3:8 can end without a value
    while bare() {} // expect: 4:11 can end without a value
    if loops() {}
}
proc falls() { if detect x { return true; } }
proc bare() { if detect x { return; } return false; }
proc loops() { while true { if detect x { return true; } } }

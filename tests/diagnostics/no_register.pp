proc main() {} // expect: 1:6 no register

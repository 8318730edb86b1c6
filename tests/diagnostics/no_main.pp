registers x;
proc Main() {} // expect: 2:6 no `main`

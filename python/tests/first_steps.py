"""What must work with nothing but the package installed, beside `figure1.pp`."""

import pp2crn

program = pp2crn.load("figure1.pp")
assert len(program.compile(target="leader").species) < len(program.compile().species)
assert len(pp2crn.parse("A + B -> C", "crn").reactions) == 1

network = pp2crn.decide("a > b")
network.write("out.xml", input={"a": 3, "b": 5})
result = network.simulate(input={"a": 60, "b": 40}, runs=100, seed=1, time=10, samples=50)
assert result.runs.output.all() and len(result.series) == 51

assert program.verify(input=range(10)).outcome == "confirmed"
assert program.prove().outcome == network.prove().outcome == "proved"

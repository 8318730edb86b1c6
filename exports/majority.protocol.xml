<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pp2crn. Propensity is k * product of C(count, stoichiometry): A + A fires at k * A(A - 1)/2. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="crn" name="crn" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">
<annotation>
<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1" target="protocol" offset="0">
<pp2crn:input name="a" species="In_a"/>
<pp2crn:input name="b" species="In_b"/>
<pp2crn:voters output="true" species="In_a F_true"/>
<pp2crn:voters output="false" species="In_b H_0 F_false"/>
<pp2crn:total of="all"/>
<pp2crn:decides>a &gt; b</pp2crn:decides>
</pp2crn:decider>
</annotation>
<listOfUnitDefinitions>
<unitDefinition id="substance"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_item_per_second"><listOfUnits><unit kind="item" exponent="-1" scale="0" multiplier="1"/><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments><compartment id="cell" name="cell" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="In_a" compartment="cell" initialAmount="6" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="In_b" compartment="cell" initialAmount="4" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="H_0" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="F_false" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="F_true" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="one_item" value="1" units="substance" constant="true"/>
<parameter id="two" value="2" units="dimensionless" constant="true"/>
<parameter id="k0" value="1" units="per_item_per_second" constant="true"/>
</listOfParameters>
<listOfReactions>
<reaction id="r0" reversible="false">
<listOfReactants><speciesReference species="In_a" stoichiometry="1" constant="true"/><speciesReference species="In_b" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="H_0" stoichiometry="1" constant="true"/><speciesReference species="F_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>In_a</ci><ci>In_b</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r1" reversible="false">
<listOfReactants><speciesReference species="In_a" stoichiometry="1" constant="true"/><speciesReference species="H_0" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="In_a" stoichiometry="1" constant="true"/><speciesReference species="F_true" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>In_a</ci><ci>H_0</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r2" reversible="false">
<listOfReactants><speciesReference species="In_a" stoichiometry="1" constant="true"/><speciesReference species="F_false" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="In_a" stoichiometry="1" constant="true"/><speciesReference species="F_true" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>In_a</ci><ci>F_false</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r3" reversible="false">
<listOfReactants><speciesReference species="In_b" stoichiometry="1" constant="true"/><speciesReference species="H_0" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="In_b" stoichiometry="1" constant="true"/><speciesReference species="F_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>In_b</ci><ci>H_0</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r4" reversible="false">
<listOfReactants><speciesReference species="In_b" stoichiometry="1" constant="true"/><speciesReference species="F_true" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="In_b" stoichiometry="1" constant="true"/><speciesReference species="F_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>In_b</ci><ci>F_true</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r5" reversible="false">
<listOfReactants><speciesReference species="H_0" stoichiometry="1" constant="true"/><speciesReference species="F_true" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="H_0" stoichiometry="1" constant="true"/><speciesReference species="F_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>H_0</ci><ci>F_true</ci></apply></math></kineticLaw>
</reaction>
</listOfReactions>
</model>
</sbml>

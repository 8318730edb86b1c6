<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pp2crn. Propensity is k * product of C(count, stoichiometry): A + A fires at k * A(A - 1)/2. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="crn" name="crn" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">
<annotation>
<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1" target="leaderless" offset="0">
<pp2crn:input name="a" species="In_a"/>
<pp2crn:input name="b" species="In_b"/>
<pp2crn:output species="y"/>
<pp2crn:voters output="true" species=""/>
<pp2crn:voters output="false" species=""/>
<pp2crn:total species="In_a In_b"/>
<pp2crn:ensures>[y] == max(a, b)</pp2crn:ensures>
</pp2crn:decider>
</annotation>
<listOfUnitDefinitions>
<unitDefinition id="substance"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_second"><listOfUnits><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_item_per_second"><listOfUnits><unit kind="item" exponent="-1" scale="0" multiplier="1"/><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments><compartment id="cell" name="cell" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="In_a" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="In_b" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="y" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="y_minus" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="Min1_left" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="Min1_right" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="one_item" value="1" units="substance" constant="true"/>
<parameter id="two" value="2" units="dimensionless" constant="true"/>
<parameter id="k0" value="1" units="per_item_per_second" constant="true"/>
<parameter id="k1" value="1" units="per_second" constant="true"/>
</listOfParameters>
<listOfReactions>
<reaction id="r0" reversible="false">
<listOfReactants><speciesReference species="y" stoichiometry="1" constant="true"/><speciesReference species="y_minus" stoichiometry="1" constant="true"/></listOfReactants>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>y</ci><ci>y_minus</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r1" reversible="false">
<listOfReactants><speciesReference species="Min1_left" stoichiometry="1" constant="true"/><speciesReference species="Min1_right" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="y_minus" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>Min1_left</ci><ci>Min1_right</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r2" reversible="false">
<listOfReactants><speciesReference species="In_a" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="y" stoichiometry="1" constant="true"/><speciesReference species="Min1_left" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>In_a</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r3" reversible="false">
<listOfReactants><speciesReference species="In_b" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="y" stoichiometry="1" constant="true"/><speciesReference species="Min1_right" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>In_b</ci></apply></math></kineticLaw>
</reaction>
</listOfReactions>
</model>
</sbml>

<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pp2crn. Propensity is k * product of C(count, stoichiometry): A + A fires at k * A(A - 1)/2. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="crn" name="crn" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">
<annotation>
<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1" target="leader" offset="0">
<pp2crn:input name="a" species="In_a"/>
<pp2crn:input name="b" species="In_b"/>
<pp2crn:voters output="true" species="P3_content"/>
<pp2crn:voters output="false" species="P3_blames_1 P3_blames_2"/>
<pp2crn:total species="In_a In_b"/>
<pp2crn:decides>a &gt; b &amp;&amp; a % 2 == 1</pp2crn:decides>
</pp2crn:decider>
</annotation>
<listOfUnitDefinitions>
<unitDefinition id="substance"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_second"><listOfUnits><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_item_per_second"><listOfUnits><unit kind="item" exponent="-1" scale="0" multiplier="1"/><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments><compartment id="cell" name="cell" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="In_a" compartment="cell" initialAmount="3" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="In_b" compartment="cell" initialAmount="2" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P1_plus" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P1_short" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P1_clear" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P2_at_0" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P2_at_1" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P2_add_1" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P3_content" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P3_blames_1" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="P3_blames_2" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="one_item" value="1" units="substance" constant="true"/>
<parameter id="two" value="2" units="dimensionless" constant="true"/>
<parameter id="k0" value="1" units="per_item_per_second" constant="true"/>
<parameter id="k1" value="1" units="per_second" constant="true"/>
</listOfParameters>
<listOfReactions>
<reaction id="r0" reversible="false">
<listOfReactants><speciesReference species="P1_clear" stoichiometry="1" constant="true"/><speciesReference species="In_b" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P1_short" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P1_clear</ci><ci>In_b</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r1" reversible="false">
<listOfReactants><speciesReference species="P1_short" stoichiometry="1" constant="true"/><speciesReference species="P1_plus" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P1_clear" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P1_short</ci><ci>P1_plus</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r2" reversible="false">
<listOfReactants><speciesReference species="P2_at_0" stoichiometry="1" constant="true"/><speciesReference species="P2_add_1" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P2_at_1" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P2_at_0</ci><ci>P2_add_1</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r3" reversible="false">
<listOfReactants><speciesReference species="P2_at_1" stoichiometry="1" constant="true"/><speciesReference species="P2_add_1" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P2_at_0" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P2_at_1</ci><ci>P2_add_1</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r4" reversible="false">
<listOfReactants><speciesReference species="P3_content" stoichiometry="1" constant="true"/><speciesReference species="P1_short" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P3_blames_1" stoichiometry="1" constant="true"/><speciesReference species="P1_short" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P3_content</ci><ci>P1_short</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r5" reversible="false">
<listOfReactants><speciesReference species="P3_blames_1" stoichiometry="1" constant="true"/><speciesReference species="P1_clear" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P3_content" stoichiometry="1" constant="true"/><speciesReference species="P1_clear" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P3_blames_1</ci><ci>P1_clear</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r6" reversible="false">
<listOfReactants><speciesReference species="P3_content" stoichiometry="1" constant="true"/><speciesReference species="P2_at_0" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P3_blames_2" stoichiometry="1" constant="true"/><speciesReference species="P2_at_0" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P3_content</ci><ci>P2_at_0</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r7" reversible="false">
<listOfReactants><speciesReference species="P3_blames_2" stoichiometry="1" constant="true"/><speciesReference species="P2_at_1" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P3_content" stoichiometry="1" constant="true"/><speciesReference species="P2_at_1" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>P3_blames_2</ci><ci>P2_at_1</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r8" reversible="false">
<listOfReactants><speciesReference species="In_a" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="P1_plus" stoichiometry="1" constant="true"/><speciesReference species="P2_add_1" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>In_a</ci></apply></math></kineticLaw>
</reaction>
</listOfReactions>
</model>
</sbml>

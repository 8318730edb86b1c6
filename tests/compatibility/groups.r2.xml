<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pp2crn. Propensity is k * product of C(count, stoichiometry): A + A fires at k * A(A - 1)/2. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="crn" name="crn" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">
<annotation>
<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1" offset="0">
<pp2crn:voters output="true" species=""/>
<pp2crn:voters output="false" species=""/>
<pp2crn:total of="all"/>
<pp2crn:group name="Receptors" species="S1 S3 2*S4"/>
<pp2crn:group name="Nothing" species=""/>
</pp2crn:decider>
</annotation>
<listOfUnitDefinitions>
<unitDefinition id="substance"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="item_per_second"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_second"><listOfUnits><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_item_per_second"><listOfUnits><unit kind="item" exponent="-1" scale="0" multiplier="1"/><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments><compartment id="cell" name="cell" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="S1" compartment="cell" initialAmount="200" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="S2" compartment="cell" initialAmount="5" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="S3" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="S4" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="one_item" value="1" units="substance" constant="true"/>
<parameter id="two" value="2" units="dimensionless" constant="true"/>
<parameter id="k0" value="0.5" units="per_item_per_second" constant="true"/>
<parameter id="k1" value="8" units="per_second" constant="true"/>
<parameter id="k2" value="1.5" units="item_per_second" constant="true"/>
<parameter id="k3" value="4" units="per_second" constant="true"/>
</listOfParameters>
<listOfReactions>
<reaction id="r0" reversible="false">
<listOfReactants><speciesReference species="S1" stoichiometry="1" constant="true"/><speciesReference species="S2" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="S3" stoichiometry="1" constant="true"/><speciesReference species="S2" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>S1</ci><ci>S2</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r1" reversible="false">
<listOfReactants><speciesReference species="S1" stoichiometry="2" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="S4" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><divide/><apply><times/><ci>k0</ci><ci>S1</ci><apply><minus/><ci>S1</ci><ci>one_item</ci></apply></apply><ci>two</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r2" reversible="false">
<listOfReactants><speciesReference species="S4" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="S1" stoichiometry="2" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>S4</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r3" reversible="false">
<listOfProducts><speciesReference species="S1" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>k2</ci></math></kineticLaw>
</reaction>
<reaction id="r4" reversible="false">
<listOfReactants><speciesReference species="S3" stoichiometry="1" constant="true"/></listOfReactants>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k3</ci><ci>S3</ci></apply></math></kineticLaw>
</reaction>
</listOfReactions>
</model>
</sbml>

<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pp2crn. Propensity is k * product of C(count, stoichiometry): A + A fires at k * A(A - 1)/2. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="crn" name="crn" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">
<annotation>
<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1" target="leader" offset="0">
<pp2crn:input species="R_x"/>
<pp2crn:voters output="true" species="Out_true"/>
<pp2crn:voters output="false" species="Out_false"/>
<pp2crn:total species="R_x R_counted"/>
<pp2crn:decides>total &gt;= 3</pp2crn:decides>
<pp2crn:register name="x" units="R_x"/>
<pp2crn:register name="counted" units="R_counted"/>
</pp2crn:decider>
</annotation>
<listOfUnitDefinitions>
<unitDefinition id="substance"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_second"><listOfUnits><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_item_per_second"><listOfUnits><unit kind="item" exponent="-1" scale="0" multiplier="1"/><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments><compartment id="cell" name="cell" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="R_x" compartment="cell" initialAmount="5" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="R_counted" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="Out_false" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="Out_true" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_main_L9" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_3_x_counted_L6" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_3_x_counted_L6_2" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_main_L12" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_3_x_counted_L6_3" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_main_L14" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_main_L8" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="one_item" value="1" units="substance" constant="true"/>
<parameter id="two" value="2" units="dimensionless" constant="true"/>
<parameter id="k0" value="1" units="per_item_per_second" constant="true"/>
<parameter id="k1" value="0.01" units="per_second" constant="true"/>
</listOfParameters>
<listOfReactions>
<reaction id="r0" reversible="false">
<listOfReactants><speciesReference species="C_main_L9" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_3_x_counted_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L9</ci><ci>Out_false</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r1" reversible="false">
<listOfReactants><speciesReference species="C_main_L9" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_3_x_counted_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L9</ci><ci>Out_true</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r2" reversible="false">
<listOfReactants><speciesReference species="C_count_3_x_counted_L6" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_3_x_counted_L6_2" stoichiometry="1" constant="true"/><speciesReference species="R_counted" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_3_x_counted_L6</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r3" reversible="false">
<listOfReactants><speciesReference species="C_count_3_x_counted_L6" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_3_x_counted_L6</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r4" reversible="false">
<listOfReactants><speciesReference species="C_count_3_x_counted_L6_2" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_3_x_counted_L6_3" stoichiometry="1" constant="true"/><speciesReference species="R_counted" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_3_x_counted_L6_2</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r5" reversible="false">
<listOfReactants><speciesReference species="C_count_3_x_counted_L6_2" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_3_x_counted_L6_2</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r6" reversible="false">
<listOfReactants><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/><speciesReference species="R_counted" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L12</ci><ci>R_counted</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r7" reversible="false">
<listOfReactants><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_3_x_counted_L6" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_main_L12</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r8" reversible="false">
<listOfReactants><speciesReference species="C_count_3_x_counted_L6_3" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L14" stoichiometry="1" constant="true"/><speciesReference species="R_counted" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_3_x_counted_L6_3</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r9" reversible="false">
<listOfReactants><speciesReference species="C_count_3_x_counted_L6_3" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_3_x_counted_L6_3</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r10" reversible="false">
<listOfReactants><speciesReference species="C_main_L14" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L8" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L14</ci><ci>Out_false</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r11" reversible="false">
<listOfReactants><speciesReference species="C_main_L14" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L8" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L14</ci><ci>Out_true</ci></apply></math></kineticLaw>
</reaction>
</listOfReactions>
</model>
</sbml>

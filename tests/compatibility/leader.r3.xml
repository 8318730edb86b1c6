<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pp2crn. Propensity is k * product of C(count, stoichiometry): A + A fires at k * A(A - 1)/2. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="crn" name="crn" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">
<annotation>
<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1" target="leader" offset="0">
<pp2crn:input species="R_x"/>
<pp2crn:voters output="true" species="Out_true"/>
<pp2crn:voters output="false" species="Out_false"/>
<pp2crn:total species="R_x R_y R_junk"/>
<pp2crn:decides>2 &lt;= total &amp;&amp; total &lt;= 3</pp2crn:decides>
<pp2crn:register name="x" units="R_x"/>
<pp2crn:register name="y" units="R_y"/>
<pp2crn:register name="junk" units="R_junk"/>
<pp2crn:displaced register="x" holder="y" while="M_x_in_y"/>
<pp2crn:displaced register="y" holder="x" while="M_x_in_y"/>
</pp2crn:decider>
</annotation>
<listOfUnitDefinitions>
<unitDefinition id="substance"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_second"><listOfUnits><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
<unitDefinition id="per_item_per_second"><listOfUnits><unit kind="item" exponent="-1" scale="0" multiplier="1"/><unit kind="second" exponent="-1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments><compartment id="cell" name="cell" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="R_x" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="R_y" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="R_junk" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="Out_false" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="Out_true" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="M_x_in_x" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="M_x_in_y" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="T_main_L13" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="T_main_L11" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="T_main_L9" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_main_L8" compartment="cell" initialAmount="1" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_2_x_y_L6" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_2_x_y_L6_2" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_2_x_y_L6_3" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_main_L10" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_2" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_3" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_4" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_5" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_main_L12" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_clean_L6" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_clean_L6_2" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_clean_L6_3" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_clean_L6_4" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_clean_L6_5" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_clean_L6_6" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_6" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_7" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_8" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_4_x_y_L6_9" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_2_x_y_L6_4" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_count_2_x_y_L6_5" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_restart_gather" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_restart_fill_y" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="C_restart_fill_junk" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="one_item" value="1" units="substance" constant="true"/>
<parameter id="two" value="2" units="dimensionless" constant="true"/>
<parameter id="k0" value="1" units="per_item_per_second" constant="true"/>
<parameter id="k1" value="1" units="per_second" constant="true"/>
</listOfParameters>
<listOfReactions>
<reaction id="r0" reversible="false">
<listOfReactants><speciesReference species="C_main_L8" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_2_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L8</ci><ci>Out_false</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r1" reversible="false">
<listOfReactants><speciesReference species="C_main_L8" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_2_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L8</ci><ci>Out_true</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r2" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_2_x_y_L6_2" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_2_x_y_L6</ci><ci>M_x_in_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r3" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_2_x_y_L6_4" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_2_x_y_L6</ci><ci>M_x_in_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r4" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_2" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_2_x_y_L6_3" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_2_x_y_L6_2</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r5" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_2" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L9" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_2_x_y_L6_2</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r6" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_3" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L10" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_2_x_y_L6_3</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r7" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_3" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L9" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_2_x_y_L6_3</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r8" reversible="false">
<listOfReactants><speciesReference species="C_main_L10" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L10</ci><ci>Out_false</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r9" reversible="false">
<listOfReactants><speciesReference species="C_main_L10" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L10</ci><ci>Out_true</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r10" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_2" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6</ci><ci>M_x_in_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r11" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_6" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6</ci><ci>M_x_in_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r12" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_2" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_3" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_2</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r13" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_2" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_2</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r14" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_3" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_4" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_3</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r15" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_3" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_3</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r16" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_4" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_5" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_4</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r17" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_4" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_4</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r18" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_5" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_5</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r19" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_5" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_5</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r20" reversible="false">
<listOfReactants><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/><speciesReference species="T_main_L13" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L12</ci><ci>Out_false</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r21" reversible="false">
<listOfReactants><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/><speciesReference species="Out_true" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="Out_false" stoichiometry="1" constant="true"/><speciesReference species="T_main_L13" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_main_L12</ci><ci>Out_true</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r22" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="R_junk" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_2" stoichiometry="1" constant="true"/><speciesReference species="R_junk" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6</ci><ci>R_junk</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r23" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_3" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_clean_L6</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r24" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_2" stoichiometry="1" constant="true"/><speciesReference species="T_main_L13" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_2</ci><ci>T_main_L13</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r25" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_2" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_2</ci><ci>T_main_L11</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r26" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_2" stoichiometry="1" constant="true"/><speciesReference species="T_main_L9" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_2</ci><ci>T_main_L9</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r27" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_3" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_4" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_3</ci><ci>M_x_in_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r28" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_3" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_6" stoichiometry="1" constant="true"/><speciesReference species="M_x_in_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_3</ci><ci>M_x_in_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r29" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_4" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_4" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_4</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r30" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_4" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_5" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_clean_L6_4</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r31" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_5" stoichiometry="1" constant="true"/><speciesReference species="T_main_L13" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L13" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_5</ci><ci>T_main_L13</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r32" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_5" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_5</ci><ci>T_main_L11</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r33" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_5" stoichiometry="1" constant="true"/><speciesReference species="T_main_L9" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_2_x_y_L6" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_5</ci><ci>T_main_L9</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r34" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_6" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_6" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_clean_L6_6</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r35" reversible="false">
<listOfReactants><speciesReference species="C_clean_L6_6" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6_5" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_clean_L6_6</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r36" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_6" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_7" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_6</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r37" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_6" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_6</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r38" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_7" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_8" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_7</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r39" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_7" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_7</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r40" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_8" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_4_x_y_L6_9" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_8</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r41" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_8" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_8</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r42" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_9" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L12" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_4_x_y_L6_9</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r43" reversible="false">
<listOfReactants><speciesReference species="C_count_4_x_y_L6_9" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L11" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_4_x_y_L6_9</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r44" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_4" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_count_2_x_y_L6_5" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_2_x_y_L6_4</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r45" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_4" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L9" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_2_x_y_L6_4</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r46" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_5" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L10" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_count_2_x_y_L6_5</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r47" reversible="false">
<listOfReactants><speciesReference species="C_count_2_x_y_L6_5" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_clean_L6" stoichiometry="1" constant="true"/><speciesReference species="T_main_L9" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_count_2_x_y_L6_5</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r48" reversible="false">
<listOfReactants><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_restart_gather</ci><ci>R_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r49" reversible="false">
<listOfReactants><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/><speciesReference species="R_junk" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_restart_gather</ci><ci>R_junk</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r50" reversible="false">
<listOfReactants><speciesReference species="C_restart_gather" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_fill_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_restart_gather</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r51" reversible="false">
<listOfReactants><speciesReference species="C_restart_fill_y" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_fill_y" stoichiometry="1" constant="true"/><speciesReference species="R_y" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_restart_fill_y</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r52" reversible="false">
<listOfReactants><speciesReference species="C_restart_fill_y" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_fill_junk" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_restart_fill_y</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r53" reversible="false">
<listOfReactants><speciesReference species="C_restart_fill_junk" stoichiometry="1" constant="true"/><speciesReference species="R_x" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_restart_fill_junk" stoichiometry="1" constant="true"/><speciesReference species="R_junk" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k0</ci><ci>C_restart_fill_junk</ci><ci>R_x</ci></apply></math></kineticLaw>
</reaction>
<reaction id="r54" reversible="false">
<listOfReactants><speciesReference species="C_restart_fill_junk" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="C_main_L8" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k1</ci><ci>C_restart_fill_junk</ci></apply></math></kineticLaw>
</reaction>
</listOfReactions>
</model>
</sbml>

<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pp2crn. Amounts are molecules, and each law is a propensity. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="crn" name="crn" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">
<annotation>
<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1" offset="0">
<pp2crn:voters output="true" species=""/>
<pp2crn:voters output="false" species=""/>
<pp2crn:total of="all"/>
</pp2crn:decider>
</annotation>
<listOfUnitDefinitions>
<unitDefinition id="substance"><listOfUnits><unit kind="item" exponent="1" scale="0" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments><compartment id="cell" name="cell" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="S" name="Susceptible" compartment="cell" initialAmount="990" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="I" name="Infected" compartment="cell" initialAmount="10" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="R" name="Recovered" compartment="cell" initialAmount="0" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="town" value="1" constant="true"/>
<parameter id="contact" value="0.3" constant="false"/>
<parameter id="recovery" value="0.1" constant="true"/>
<parameter id="start" value="20" constant="true"/>
<parameter id="people" constant="false"/>
</listOfParameters>
<listOfRules>
<assignmentRule variable="people"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>S</ci><ci>I</ci><ci>R</ci></apply></math></assignmentRule>
</listOfRules>
<listOfReactions>
<reaction id="infect" reversible="false">
<listOfReactants><speciesReference species="S" stoichiometry="1" constant="true"/><speciesReference species="I" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="I" stoichiometry="2" constant="true"/></listOfProducts>
<listOfModifiers><modifierSpeciesReference species="R"/></listOfModifiers>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><piecewise><piece><apply><divide/><apply><times/><ci>contact</ci><ci>S</ci><ci>I</ci></apply><apply><plus/><ci>S</ci><ci>I</ci><ci>R</ci></apply></apply><apply><and/><apply><leq/><cn>1</cn><ci>S</ci></apply><apply><leq/><cn>1</cn><ci>I</ci></apply></apply></piece><otherwise><cn>0</cn></otherwise></piecewise></math></kineticLaw></reaction>
<reaction id="recover" reversible="false">
<listOfReactants><speciesReference species="I" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="R" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>recovery</ci><ci>I</ci></apply></math></kineticLaw></reaction>
</listOfReactions>
<listOfEvents>
<event id="close" useValuesFromTriggerTime="true"><trigger initialValue="false" persistent="true"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><leq/><ci>start</ci><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol></apply></math></trigger>
<listOfEventAssignments><eventAssignment variable="contact"><math xmlns="http://www.w3.org/1998/Math/MathML"><cn>0.08</cn></math></eventAssignment></listOfEventAssignments></event>
</listOfEvents>
</model>
</sbml>

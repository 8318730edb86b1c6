<?xml version="1.0" encoding="UTF-8"?>
<!-- An epidemic with a lockdown, as SBML with an event. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="lockdown">
    <listOfCompartments>
      <compartment id="town" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="S" name="Susceptible" compartment="town" initialAmount="990"
               hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I" name="Infected" compartment="town" initialAmount="10"
               hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R" name="Recovered" compartment="town" initialAmount="0"
               hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="contact" value="0.3" constant="false"/>
      <parameter id="recovery" value="0.1" constant="true"/>
      <parameter id="start" value="20" constant="true"/>
      <parameter id="people" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="people">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><ci>S</ci><ci>I</ci><ci>R</ci></apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="infect" reversible="false">
        <listOfReactants>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
          <speciesReference species="I" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I" stoichiometry="2" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/><apply><times/><ci>contact</ci><ci>S</ci><ci>I</ci></apply><ci>people</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recover" reversible="false">
        <listOfReactants>
          <speciesReference species="I" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>recovery</ci><ci>I</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <listOfEvents>
      <event id="close" useValuesFromTriggerTime="true">
        <trigger initialValue="false" persistent="true">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <geq/>
              <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>
              <ci>start</ci>
            </apply>
          </math>
        </trigger>
        <listOfEventAssignments>
          <eventAssignment variable="contact">
            <math xmlns="http://www.w3.org/1998/Math/MathML"><cn>0.08</cn></math>
          </eventAssignment>
        </listOfEventAssignments>
      </event>
    </listOfEvents>
  </model>
</sbml>

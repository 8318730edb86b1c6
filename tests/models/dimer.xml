<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
  <model id="dimer">
    <listOfFunctionDefinitions>
      <functionDefinition id="f">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda>
            <bvar><ci>x</ci></bvar>
            <apply><times/><ci>x</ci><apply><minus/><ci>x</ci><cn type="integer">1</cn></apply></apply>
          </lambda>
        </math>
      </functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments>
      <compartment id="cell" size="2" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" name="α monomer" compartment="cell" initialAmount="10" hasOnlySubstanceUnits="true"/>
      <species id="B" compartment="cell" initialConcentration="99" hasOnlySubstanceUnits="false"/>
      <species id="E" compartment="cell" initialConcentration="2" hasOnlySubstanceUnits="true" boundaryCondition="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="3" constant="true"/>
      <parameter id="half" value="0.5" constant="true"/>
      <parameter id="local" value="1000" constant="true"/>
      <parameter id="derived" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="B">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>k</ci></math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="derived">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci><ci>cell</ci></apply></math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="pair" reversible="true">
        <listOfReactants>
          <speciesReference species="A" stoichiometry="2"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="B"/>
        </listOfProducts>
        <kineticLaw>
          <!-- law -->
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>local</ci>
              <cn type="e-notation">2.5<sep/>1</cn>
              <cn type="rational">1<sep/>2</cn>
              <apply><ci>f</ci><ci>A</ci></apply>
            </apply>
          </math>
          <!-- end of law -->
          <listOfLocalParameters>
            <localParameter id="local" value="0.2"/>
          </listOfLocalParameters>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>

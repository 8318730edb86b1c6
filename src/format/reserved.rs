//! Names that a tool refuses or silently misreads as a species. Such a species gets the prefix
//! `s_`. `interop/test_names.py` holds these lists to the tools.

use rustc_hash::FxHashSet;

use super::Format;

const MATHEMATICS: &str = "\
    abs acos acosh acot acoth acsc acsch and arccos arccosh arccot arccoth arccsc arccsch arcsec arcsech \
    arcsin arcsinh arctan arctanh asec asech asin asinh atan atanh ceil ceiling cos cosh cot coth csc \
    csch delay divide eq exp factorial floor geq gt implies lambda leq ln log log10 log2 lt max min \
    minus neq not or piecewise plus pow power quotient rateOf rateof rem root sec sech sin sinh sqr sqrt \
    tan tanh times xor";

/// libsbml's formula parser takes these in any letter case.
const CONSTANTS: &str = "avogadro exponentiale false inf infinity nan notanumber pi time true";

/// GillesPy2 evaluates a rate law as Python.
const PYTHON: &str = "\
    None as assert async await break class continue def del e elif else except finally for form from \
    global if import in is nonlocal pass raise return t try vol while with yield EmptySet";

const ANTIMONY: &str = "\
    after all area at bernoulli binomial biological_entity_is biological_system by cauchy chisquare \
    compartment const constraint created creator cv default_compartment delete deleted description DNA \
    encodement encoder encodes end equals event exponential ext extent extentconv formula function gamma \
    gene geneProduct has hasInstance hasPart hasProperty hasTaxon hasVersion homolog hypernym identity \
    import in instance interaction is isDerivedFrom isDescribedBy isEncodedBy isHomologTo isInstanceOf \
    isPartOf isPropertyOf isVersionOf laplace length lognormal maximize minimize model model_entity_is \
    model_source modified module normal notes occursIn operator origin part parthood poisson property \
    propertyBearer publication rate rayleigh reaction sboTerm species substanceOnly taxon time_unit \
    timeconv truncatedExponential truncatedGamma truncatedNormal truncatedPoisson uniform unit var \
    version volume";

const BIONETGEN: &str =
    "Arrhenius FunctionProduct Hill MM Sat TFUN avg begin end mratio rint sign sum tfun if";

const PRISM: &str = "\
    A C E F G I P Pmax Pmin R Rmax Rmin S U W X atLeastOneOf atMostOneOf bool clock const ctmc ctmdp \
    double dtmc endinit endinvariant endmodule endobservables endplayer endrewards endsystem \
    exactlyOneOf filter formula func global init int invariant label ma mdp mod module nondeterministic \
    observable observables of player pomdp popta prob probabilistic pta rate rewards round smg \
    stochastic system";

/// The words that one format must avoid.
pub struct Reserved(FxHashSet<&'static str>);

impl Reserved {
    pub fn in_format(format: Format) -> Self {
        let lists: &[&str] = match format {
            Format::Sbml => &[PYTHON],
            // An Antimony model reaches the simulators as SBML.
            Format::Antimony => &[PYTHON, ANTIMONY],
            Format::Bngl | Format::Net => &[BIONETGEN],
            Format::Prism => &[PRISM],
            Format::Crn | Format::Json | Format::Dot => &[],
        };
        Self(lists.iter().chain(&[MATHEMATICS]).flat_map(|list| list.split(' ')).collect())
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name) || CONSTANTS.split(' ').any(|constant| constant.eq_ignore_ascii_case(name))
    }
}

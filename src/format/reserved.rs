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

/// GillesPy2 evaluates a rate law as Python, and looks up a few names of its own first.
const PYTHON: &str = "\
    None as assert async await break class continue def del e elif else except finally for form from \
    global if import in is nonlocal pass raise return t try vol while with yield EmptySet timespan tspan";

const ANTIMONY: &str = "\
    after all area at bernoulli binomial biological_entity_is biological_system by cauchy chisquare \
    compartment const constraint created creator cv default_compartment delete deleted description DNA \
    encodement encoder encodes end equals event exponential ext extent extentconv formula function gamma \
    gene geneProduct has hasInstance hasPart hasProperty hasTaxon hasVersion homolog hypernym identity \
    import in instance interaction is isDerivedFrom isDescribedBy isEncodedBy isHomologTo isInstanceOf \
    isPartOf isPropertyOf isVersionOf laplace length lognormal maximize minimize model model_entity_is \
    model_source modified module normal notes occursIn operator origin part parthood poisson property \
    propertyBearer publication rate rayleigh reaction sboTerm species substance substanceOnly taxon \
    time_unit timeconv uniform unit var version volume";

const BIONETGEN: &str =
    "Arrhenius FunctionProduct Hill MM Sat TFUN avg begin end mratio rint sign sum tfun if";

/// The keywords in the parsers of PRISM and of Storm, and their types of model.
const PRISM: &str = "\
    A C E F G I LRA P Pmax Pmin R Rmax Rmin S T Tmax Tmin U W X atLeastOneOf atMostOneOf bool clock \
    const ctmc ctmdp double dtmc endinit endinvariant endobservables endplayer endrewards endsystem \
    exactlyOneOf filter formula func global init int invariant label ma mdp mod module multi \
    nondeterministic observable observables of player pomdp popta prob probabilistic pta quantile rate \
    rewards round smg stochastic system array enum struct maxmax maxmin minmax minmin Pmaxmax Pmaxmin \
    Pminmax Pminmin Rmaxmax Rmaxmin Rminmax Rminmin csg idtmc imdp ipomdp lts tptg";

/// The words that one format must avoid.
pub struct Reserved {
    words: FxHashSet<&'static str>,
    /// Text that the tool finds even inside a longer name, and what to write for it.
    fragment: Option<(&'static str, &'static str)>,
}

impl Reserved {
    pub fn in_format(format: Format) -> Self {
        let (lists, fragment): (&[&str], _) = match format {
            Format::Sbml => (&[PYTHON], None),
            // An Antimony model reaches the simulators as SBML.
            Format::Antimony => (&[PYTHON, ANTIMONY], Some(("truncated", "truncated_"))),
            Format::Bngl | Format::Net => (&[BIONETGEN], None),
            Format::Prism => (&[PRISM], Some(("endmodule", "end_module"))),
            Format::Crn | Format::Json | Format::Dot => (&[], None),
        };
        let words = lists.iter().chain(&[MATHEMATICS]).flat_map(|list| list.split(' ')).collect();
        Self { words, fragment }
    }

    /// A safe form of the name, if it needs one.
    pub fn replacement(&self, name: &str) -> Option<String> {
        if let Some((fragment, harmless)) = self.fragment.filter(|(fragment, _)| name.contains(fragment)) {
            return Some(format!("s_{}", name.replace(fragment, harmless)));
        }
        let is_constant = CONSTANTS.split(' ').any(|constant| constant.eq_ignore_ascii_case(name));
        (is_constant || self.words.contains(name)).then(|| format!("s_{name}"))
    }
}

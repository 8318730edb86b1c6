//! A model whose rate laws need not be mass action, and the commands that take one.

use std::io;

use super::call::{Host, Warned};
use super::{Check, Ensemble, Listing, Model, Settings, Steps};
use crate::format::Format;
use crate::language::claim::Claims;
use crate::language::program::Importer;
use crate::network::{Network, Species};
use crate::support::diagnostic::Error;
use crate::support::source::Source;

/// Whatever a file can hold.
///
/// ```
/// use pp2crn::{AnyModel, Settings, Source};
///
/// let text = "begin parameters \n v 5 \n K 20 \n end parameters
///             begin species \n S() 100 \n P() 0 \n end species
///             begin reactions \n 1 1 2 Sat v K \n end reactions";
/// let settings = Settings::default();
/// let model = AnyModel::open(&Source::new("enzyme.net", text), None, &settings, &())?.value;
/// assert!(model.mass_action().is_err());
///
/// let runs = model.simulate(&settings, &())?.value;
/// assert!(runs.simulation().runs()[0].watched().eq([("S1", 0), ("S2", 100)]));
/// # Ok::<(), pp2crn::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum AnyModel {
    /// A program, a predicate, a function or a network. Every command takes it.
    MassAction(Model),
    /// SBML or `.net` with another rate law, time or events.
    Kinetic(KineticModel),
}

/// A model that can be simulated, measured and written as SBML, through [`AnyModel`].
#[derive(Debug)]
pub struct KineticModel(
    /// Its network is a frame.
    Model,
);

/// A model that is ready to be written in one format.
#[derive(Clone, Debug)]
pub struct Export {
    network: Network,
    format: Format,
}

impl AnyModel {
    /// Like [`Model::open`], which refuses a model that is not mass action.
    pub fn open(
        source: &Source,
        importer: Option<Importer>,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<Self>, Error> {
        let Warned { value: model, warnings } = Model::open_any(source, importer, settings, host)?;
        let is_kinetic = matches!(&model, Model::Network(network) if network.is_frame());
        let value =
            if is_kinetic { AnyModel::Kinetic(KineticModel(model)) } else { AnyModel::MassAction(model) };
        Ok(Warned { value, warnings })
    }

    /// For the commands that need mass action. The error names the first law or event that is not.
    pub fn mass_action(&self) -> Result<&Model, Error> {
        self.inner().require_mass_action().map(|()| self.inner())
    }

    /// Like [`AnyModel::mass_action`], by value.
    pub fn into_mass_action(self) -> Result<Model, Error> {
        let (AnyModel::MassAction(model) | AnyModel::Kinetic(KineticModel(model))) = self;
        model.require_mass_action().map(|()| model)
    }

    /// As [`Model::claims`].
    pub fn claims(&self) -> &Claims {
        self.inner().claims()
    }

    /// The species whose final counts are the values of the function that it computes, if it computes one.
    pub fn outputs(&self) -> Vec<&str> {
        match self.inner() {
            Model::Program(_) => Vec::new(),
            Model::Predicate(function) => function.outputs(),
            Model::Network(network) => network.outputs().map(|output| output.name.as_str()).collect(),
        }
    }

    /// As [`Model::simulate`].
    pub fn simulate(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Ensemble>, Error> {
        self.inner().simulate(settings, host)
    }

    /// As [`Model::measure`].
    pub fn measure(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Check>, Error> {
        self.inner().measure(settings, host)
    }

    /// As [`Model::explain`].
    pub fn explain(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<String>, Error> {
        self.inner().explain(settings, host)
    }

    /// As [`Model::export`]. Only SBML can hold a model that is not mass action.
    pub fn export(
        &self,
        format: Format,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<Export>, Error> {
        let Warned { value: network, warnings } = self.inner().export(format, settings, host)?;
        Ok(Warned { value: Export { network, format }, warnings })
    }

    /// The size, and at most this many reactions with their source lines.
    pub fn list(&self, most: usize, settings: &Settings, host: &dyn Host) -> Result<Warned<Listing>, Error> {
        self.inner().list(most, settings, host)
    }

    /// At most this many steps of the first run that [`AnyModel::simulate`] makes, from the `first` on.
    ///
    /// A step is an event or an intervention, and step 0 is the start. They go on past a stable output and past
    /// the limit on events.
    pub fn steps(
        &self,
        first: u64,
        most: usize,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<Steps>, Error> {
        self.inner().steps(first, most, settings, host)
    }

    fn inner(&self) -> &Model {
        let (AnyModel::MassAction(model) | AnyModel::Kinetic(KineticModel(model))) = self;
        model
    }
}

impl From<Model> for AnyModel {
    fn from(model: Model) -> Self {
        AnyModel::MassAction(model)
    }
}

impl KineticModel {
    /// Those that no rule defines, with their counts at the start.
    pub fn species(&self) -> &[Species] {
        let Model::Network(frame) = &self.0 else { unreachable!("only a file of reactions is kinetic") };
        frame.species()
    }
}

impl Export {
    /// Pass a buffered writer.
    pub fn write(&self, out: impl io::Write) -> io::Result<()> {
        self.network.write(self.format, out)
    }

    /// The size of what is written.
    pub fn check(&self) -> Check {
        Check::of(&self.network)
    }

    /// As [`Network::explain`].
    pub fn explain(&self) -> String {
        self.network.explain()
    }
}

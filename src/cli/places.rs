//! Where a command's report and its other files go. They are checked before the work starts.

use std::path::Path;

use itertools::Itertools;

use crate::Error;
use crate::host::Destination;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Text,
    Json,
    Table,
}

pub struct Places<const TABLES: usize> {
    /// `None` if the text gives way to data on standard output.
    pub report: Option<Destination>,
    pub form: Form,
    pub plot: Option<Destination>,
    pub tables: [Option<Destination>; TABLES],
}

impl<const TABLES: usize> Places<TABLES> {
    /// None of them may be one of the `inputs`, and no two the same.
    pub fn new(
        report: Option<&Path>,
        as_json: bool,
        plot: Option<&Path>,
        tables: [Option<&Path>; TABLES],
        inputs: &[&Path],
    ) -> Result<Self, Error> {
        let extension = |path: Option<&Path>| Some(path?.extension()?.to_ascii_lowercase());
        if extension(plot).is_some_and(|extension| extension != "svg") {
            return Err(Error::new("a plot is written as SVG").with_hint("end its name with .svg"));
        }
        let form = match extension(report).as_ref().and_then(|extension| extension.to_str()) {
            _ if as_json => Form::Json,
            Some("json") => Form::Json,
            Some("csv") => Form::Table,
            _ => Form::Text,
        };
        let open = |path: Option<&Path>| path.map(|path| Destination::new(Some(path), inputs)).transpose();
        let tables: Vec<_> = tables.into_iter().map(open).try_collect()?;
        let (plot, destination) = (open(plot)?, Destination::new(report, inputs)?);
        let files = || tables.iter().chain([&plot]).flatten();
        let gives_way = form == Form::Text && report.is_none() && files().contains(&destination);
        let report = (!gives_way).then_some(destination);
        if files()
            .chain(&report)
            .array_combinations()
            .any(|[a, b]| a == b && !matches!(a, Destination::Stream(_)))
        {
            return Err(
                Error::new("two results would go to the same place").with_hint("give each a file of its own")
            );
        }
        Ok(Self { report, form, plot, tables: tables.try_into().expect("there is one for each path") })
    }
}

//! How results are shown: as tables, numbers, CSV and charts.

pub(crate) mod chart;
pub(crate) mod csv;
pub(crate) mod numbers;
pub(crate) mod table;

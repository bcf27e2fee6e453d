//! Data frames, written as CSV and Parquet.

use crate::escape;
use polars::prelude::{Column, CsvWriter, DataFrame, ParquetCompression, ParquetWriter, PolarsError, SerWriter};
use zitter_study::Error;

#[derive(Default)]
pub struct Frame(Vec<Column>);

fn failed(cause: PolarsError) -> Error {
    Error::Failed(format!("cannot make a data frame: {cause}"))
}

impl Frame {
    pub fn numbers(&mut self, name: &str, values: impl Iterator<Item = Option<f64>>) {
        self.0.push(Column::new(name.into(), values.collect::<Vec<_>>()));
    }

    pub fn integers(&mut self, name: &str, values: impl Iterator<Item = Option<i64>>) {
        self.0.push(Column::new(name.into(), values.collect::<Vec<_>>()));
    }

    /// An empty text is a missing value.
    pub fn texts(&mut self, name: &str, values: impl Iterator<Item = impl AsRef<str>>) {
        let cell = |text: &str| (!text.is_empty()).then(|| escape::cell(text));
        self.0.push(Column::new(escape::cell(name).into(), values.map(|text| cell(text.as_ref())).collect::<Vec<_>>()));
    }

    fn data(&self) -> Result<DataFrame, Error> {
        DataFrame::new_infer_height(self.0.clone()).map_err(failed)
    }

    pub fn csv(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        CsvWriter::new(&mut bytes).n_threads(1).finish(&mut self.data()?).map_err(failed)?;
        Ok(bytes)
    }

    pub fn parquet(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        // Full-precision numbers hardly compress.
        let writer = ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Uncompressed);
        writer.set_parallel(false).finish(&mut self.data()?).map_err(failed)?;
        Ok(bytes)
    }
}

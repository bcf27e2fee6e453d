//! NumPy's `.npy` files.

use npyz::{AutoSerialize, WriteOptions, WriterBuilder};
use std::io::{self, Write};
use zitter_dirac::Field;

pub(crate) fn write<T: AutoSerialize>(out: impl Write, shape: &[usize], values: &[T]) -> io::Result<()> {
    let shape: Vec<u64> = shape.iter().map(|&n| n as u64).collect();
    let mut writer = WriteOptions::new().default_dtype().shape(&shape).writer(io::BufWriter::new(out)).begin_nd()?;
    values.iter().try_for_each(|value| writer.push(value))?;
    writer.finish()
}

/// Writes a solution as `complex128` in C order, shaped `(2, Nx)` or `(2, Nx, Ny)`.
pub fn write_field(out: impl Write, field: &Field) -> io::Result<()> {
    write(out, &[&[2], field.grid().shape()].concat(), field.values())
}

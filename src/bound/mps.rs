//! The LP in MPS format. It is written here, since HiGHS's writer does not notice a full disk.

use std::io::{self, Write};

use super::matrix::Matrix;

pub fn write(matrix: &Matrix, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "NAME        bitstuff\nROWS\n N  Obj")?;
    for row in 0..matrix.rows {
        writeln!(out, " E  r{row}")?;
    }
    writeln!(out, "COLUMNS")?;
    for (column, (cost, ends)) in matrix.costs.iter().zip(matrix.starts.windows(2)).enumerate() {
        writeln!(out, "    c{column:<7}  Obj       {cost:?}")?;
        for at in ends[0] as usize..ends[1] as usize {
            writeln!(out, "    c{column:<7}  r{:<7}  {:?}", matrix.indices[at], matrix.values[at])?;
        }
    }
    writeln!(out, "RHS\n    RHS_V     r{:<7}  1\nENDATA", matrix.rows - 1)
}

//! NumPy's `.npy`.

use std::io::{self, Write};

use npyz::half::f16;
use npyz::{DType, NpyFile, NpyHeader, Order, TypeChar, WriterBuilder};

use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::{Array, Error, Result};

fn damaged(cause: io::Error) -> Error {
    Error::Input(format!("the .npy file is damaged: {}", excerpt(&cause.to_string())))
}

pub fn read(bytes: &[u8]) -> Result<Array> {
    require_modest_header(bytes)?;
    let mut data = bytes;
    let header = NpyHeader::from_reader(&mut data).map_err(damaged)?;
    let file = NpyFile::with_header(header, data);
    let sides: Vec<usize> = file.shape().iter().map(|&side| side as usize).collect();
    let (layers, rows, columns) = match sides[..] {
        [columns] => (1, 1, columns),
        [rows, columns] => (1, rows, columns),
        [layers, rows, columns] => (layers, rows, columns),
        _ => bail!(Input, "the array has the shape {sides:?}. It must have two or three axes."),
    };
    let order = file.order();
    let mut symbols = symbols(file, data)?;
    if symbols.len() != layers.saturating_mul(rows).saturating_mul(columns) {
        bail!(Input, "the .npy file is damaged: its shape is not its size");
    }
    if order == Order::Fortran {
        let stored_at =
            |at: usize| (at % columns * rows + at / columns % rows) * layers + at / columns / rows;
        symbols = (0..symbols.len()).map(|at| symbols[stored_at(at)]).collect();
    }
    if sides.len() == 3 {
        Array::with_layers(rows, columns, symbols)
    } else {
        Array::new(columns, symbols)
    }
}

/// The header is a Python literal, and its parser takes time and stack that grow with the nesting.
fn require_modest_header(bytes: &[u8]) -> Result<()> {
    /// A plain array's header has two.
    const MOST_BRACKETS: usize = 8;
    let length = match *bytes {
        [_, _, _, _, _, _, 1, _, low, high, ..] => u32::from_le_bytes([low, high, 0, 0]),
        [_, _, _, _, _, _, _, _, a, b, c, d, ..] => u32::from_le_bytes([a, b, c, d]),
        _ => u32::MAX,
    };
    let Some(header) = bytes.get(10..).and_then(|rest| rest.get(..length as usize)) else {
        bail!(Input, "the .npy file is cut short");
    };
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > MOST_BRACKETS {
        bail!(Input, "the .npy file does not hold plain numbers. Save it with astype(\"uint8\").");
    }
    Ok(())
}

/// `data` is what follows the header.
fn symbols(file: NpyFile<&[u8]>, data: &[u8]) -> Result<Vec<u8>> {
    let kind = match file.dtype() {
        DType::Plain(plain) => Some((plain.type_char(), plain.size_field())),
        _ => None,
    };
    match kind {
        // NumPy takes any byte but 0 as true, and Pillow's bitmaps hold 255.
        Some((TypeChar::Bool, _)) => {
            Ok(data.iter().take(file.len() as usize).map(|&byte| u8::from(byte != 0)).collect())
        }
        Some((TypeChar::Uint, 1)) => numbers::<u8>(file, f64::from),
        Some((TypeChar::Uint, 2)) => numbers::<u16>(file, f64::from),
        Some((TypeChar::Uint, 4)) => numbers::<u32>(file, f64::from),
        Some((TypeChar::Uint, 8)) => numbers::<u64>(file, |number| number as f64),
        Some((TypeChar::Int, 1)) => numbers::<i8>(file, f64::from),
        Some((TypeChar::Int, 2)) => numbers::<i16>(file, f64::from),
        Some((TypeChar::Int, 4)) => numbers::<i32>(file, f64::from),
        Some((TypeChar::Int, 8)) => numbers::<i64>(file, |number| number as f64),
        Some((TypeChar::Float, 2)) => numbers::<f16>(file, f64::from),
        Some((TypeChar::Float, 4)) => numbers::<f32>(file, f64::from),
        Some((TypeChar::Float, 8)) => numbers::<f64>(file, f64::from),
        _ => bail!(
            Input,
            "the .npy file holds the type {}. Save it with astype(\"uint8\").",
            excerpt(&file.dtype().descr())
        ),
    }
}

fn numbers<T: npyz::Deserialize>(file: NpyFile<&[u8]>, value: fn(T) -> f64) -> Result<Vec<u8>> {
    let items = file.data::<T>().map_err(|cause| damaged(io::Error::other(cause)))?;
    let mut symbols = Vec::new();
    for item in items {
        let number = value(item.map_err(damaged)?);
        if f64::from(number as u8) != number {
            bail!(
                Input,
                "the array holds {number}, which is no symbol. Symbols are whole numbers from 0."
            );
        }
        symbols.push(number as u8);
    }
    Ok(symbols)
}

pub fn write(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    let shape = array.sides().into_iter().map(|side| side as u64).collect::<Vec<_>>();
    let mut writer =
        npyz::WriteOptions::<u8>::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    writer.extend(array.symbols.iter().copied())?;
    writer.finish()
}

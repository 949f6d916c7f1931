//! NumPy's `.npy`.

use std::io::{self, Write};

use npyz::half::f16;
use npyz::{DType, NpyFile, NpyHeader, Order, TypeChar};

use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::{Array, Error, Result};

fn damaged(cause: io::Error) -> Error {
    Error::Input(format!("the .npy file is damaged: {}", excerpt(&cause.to_string())))
}

/// The header that some bytes start with, and what follows it.
pub fn header(bytes: &[u8]) -> Result<(NpyHeader, &[u8])> {
    require_modest_header(bytes)?;
    let mut data = bytes;
    NpyHeader::from_reader(&mut data).map(|header| (header, data)).map_err(damaged)
}

/// The bytes up to the end of the header, as the first twelve give them.
pub fn header_end(bytes: &[u8]) -> Option<usize> {
    match *bytes {
        [_, _, _, _, _, _, 1, _, low, high, ..] => {
            Some(10 + usize::from(u16::from_le_bytes([low, high])))
        }
        [_, _, _, _, _, _, _, _, a, b, c, d, ..] => {
            Some(12 + u32::from_le_bytes([a, b, c, d]) as usize)
        }
        _ => None,
    }
}

/// Where Fortran's order has the cell that is at some place in raster order.
pub fn in_fortran_order(at: usize, sides: &[usize]) -> usize {
    let next = |(rest, stored): (usize, usize), &side| (rest / side, stored * side + rest % side);
    sides.iter().rfold((at, 0), next).1
}

pub fn read(bytes: &[u8]) -> Result<Array> {
    let (header, data) = header(bytes)?;
    let sides: Vec<usize> = header.shape().iter().map(|&side| side as usize).collect();
    let (layers, rows, columns) = match sides[..] {
        [columns] => (1, 1, columns),
        [rows, columns] => (1, rows, columns),
        [layers, rows, columns] => (layers, rows, columns),
        _ => bail!(Input, "the array has the shape {sides:?}. It must have two or three axes."),
    };
    let mut symbols = symbols(&header, data, header.len() as usize)?;
    if symbols.len() != layers.saturating_mul(rows).saturating_mul(columns) {
        bail!(Input, "the .npy file is damaged: its shape is not its size");
    }
    if header.order() == Order::Fortran {
        symbols = (0..symbols.len()).map(|at| symbols[in_fortran_order(at, &sides)]).collect();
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
    let Some(header) = header_end(bytes).and_then(|end| bytes.get(10..end)) else {
        bail!(Input, "the .npy file is cut short");
    };
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > MOST_BRACKETS {
        bail!(Input, "the .npy file does not hold plain numbers. Save it with astype(\"uint8\").");
    }
    Ok(())
}

/// The first so many numbers of `data`, which has the header's type.
pub fn symbols(header: &NpyHeader, data: &[u8], count: usize) -> Result<Vec<u8>> {
    let file = (NpyFile::with_header(header.clone(), data), count);
    let kind = match header.dtype() {
        DType::Plain(plain) => Some((plain.type_char(), plain.size_field())),
        _ => None,
    };
    match kind {
        // NumPy takes any byte but 0 as true, and Pillow's bitmaps hold 255.
        Some((TypeChar::Bool, _)) => {
            Ok(data.iter().take(count).map(|&byte| u8::from(byte != 0)).collect())
        }
        Some((TypeChar::Uint, 1)) => Ok(data[..count.min(data.len())].to_vec()),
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
            excerpt(&header.dtype().descr())
        ),
    }
}

fn numbers<T: npyz::Deserialize>(
    (file, count): (NpyFile<&[u8]>, usize),
    value: fn(T) -> f64,
) -> Result<Vec<u8>> {
    let items = file.data::<T>().map_err(|cause| damaged(io::Error::other(cause)))?;
    let mut symbols = Vec::new();
    for item in items.take(count) {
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
    out.write_all(&header_of(&Vec::from_iter(array.sides().into_iter().map(|side| side as u64))))?;
    out.write_all(&array.symbols)
}

/// The header for `uint8`s on two or more axes. Their bytes can then be written as they come, which npyz does not allow.
pub fn header_of(shape: &[u64]) -> Vec<u8> {
    /// The mark, version 1.0, and after them two bytes for the length of the rest.
    const START: &[u8] = b"\x93NUMPY\x01\x00";
    const ALIGNMENT: usize = 64;
    let shape = Vec::from_iter(shape.iter().map(u64::to_string)).join(", ");
    let text = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({shape}), }}");
    let before = START.len() + size_of::<u16>();
    let length = (before + text.len() + 1).next_multiple_of(ALIGNMENT) - before;
    [START, &(length as u16).to_le_bytes(), format!("{text:<0$}\n", length - 1).as_bytes()].concat()
}

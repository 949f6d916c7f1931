//! PNG, BMP, GIF and TIFF. Symbols go evenly from black, for 0, to white.

use std::fmt::Display;
use std::io::{self, Cursor, Write};

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, ImageDecoder, ImageFormat, ImageReader};

use super::levels::{Levels, level, require_cells, require_one_picture};
use crate::base::error::bail;
use crate::{Array, Error, Result};

/// Deflate packs about a thousand bytes into one at best, and a byte holds eight cells.
const MOST_CELLS_PER_BYTE: usize = 10_000;

fn damaged(cause: impl Display) -> Error {
    Error::Input(format!("the image is damaged: {cause}"))
}

fn require_size(columns: u32, rows: u32, bytes: &[u8]) -> Result<()> {
    if require_cells(columns as usize, rows as usize)? / MOST_CELLS_PER_BYTE > bytes.len() {
        bail!(Input, "the image is cut short");
    }
    Ok(())
}

/// The `png` crate is used directly, since it tells the depth that the levels were stored in.
pub fn read_png(bytes: &[u8]) -> Result<Levels> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let png::Info { width, height, color_type, bit_depth, .. } = *reader.info();
    require_size(width, height, bytes)?;
    require_one_picture(
        reader.info().animation_control.is_some_and(|frames| frames.num_frames > 1),
    )?;
    let mut buffer = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let channels = reader.next_frame(&mut buffer).map_err(damaged)?.color_type.samples();

    let bits = if color_type == png::ColorType::Indexed { 8 } else { bit_depth as u32 };
    let white = u16::MAX >> (16 - bits);
    let samples = match bits {
        16 => pairs(&buffer, u16::from_be_bytes),
        // Lower depths come scaled up to eight bits.
        _ => buffer.into_iter().map(|sample| u16::from(sample) / (255 / white)).collect(),
    };
    Levels::of_samples(width as usize, samples, channels, white)
}

fn pairs(bytes: &[u8], number: fn([u8; 2]) -> u16) -> Vec<u16> {
    let (pairs, _) = bytes.as_chunks();
    pairs.iter().copied().map(number).collect()
}

pub fn is_other(bytes: &[u8]) -> bool {
    // A title line may begin as a BMP or a GIF does, but text holds no zero byte.
    bytes.contains(&0)
        && matches!(
            image::guess_format(bytes),
            Ok(ImageFormat::Bmp | ImageFormat::Gif | ImageFormat::Tiff)
        )
}

fn has_more_pages(bytes: &[u8]) -> bool {
    let of_gif =
        GifDecoder::new(Cursor::new(bytes)).is_ok_and(|gif| gif.into_frames().nth(1).is_some());
    of_gif || tiff::decoder::Decoder::new(Cursor::new(bytes)).is_ok_and(|tiff| tiff.more_images())
}

pub fn read_other(bytes: &[u8]) -> Result<Levels> {
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(damaged)?;
    let decoder = reader.into_decoder().map_err(damaged)?;
    let ((columns, rows), color) = (decoder.dimensions(), decoder.color_type());
    require_size(columns, rows, bytes)?;
    require_one_picture(has_more_pages(bytes))?;
    let mut buffer = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut buffer).map_err(damaged)?;
    let channels = usize::from(color.channel_count());
    let (samples, white) = match usize::from(color.bytes_per_pixel()) / channels {
        1 => (buffer.into_iter().map(u16::from).collect(), 255),
        2 => (pairs(&buffer, u16::from_ne_bytes), u16::MAX),
        _ => bail!(
            Input,
            "the image's pixels are floating-point. Save it with 8 or 16 bits, or as .npy."
        ),
    };
    Levels::of_samples(columns as usize, samples, channels, white)
}

pub fn write_png(array: &Array, alphabet: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, array.columns as u32, array.rows() as u32);
    encoder.set_compression(png::Compression::Fast);
    let pixels = if alphabet == 2 {
        encoder.set_depth(png::BitDepth::One);
        array.packed_rows()
    } else {
        let levels: Vec<u8> =
            (0..alphabet).map(|symbol| level(symbol, alphabet, 255) as u8).collect();
        array.symbols.iter().map(|&symbol| levels[usize::from(symbol)]).collect()
    };
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}

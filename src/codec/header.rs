//! The first word that an array carries, in every layout, and what a reader makes of an array.

/// What a layout finds in an array.
pub enum Reading {
    Data(Vec<u8>),
    /// Its own header, and then something wrong.
    Damaged,
    /// The header of a version that is not its own.
    OtherVersion(u8),
    Nothing,
}

/// A version, and 24 bits that tell it from noise.
pub fn of(version: u8) -> u32 {
    crc32fast::hash(&[version]) << 8 | u32::from(version)
}

/// The version, if this is a header.
pub fn version(word: u32) -> Option<u8> {
    Some(word as u8).filter(|&version| word == of(version))
}

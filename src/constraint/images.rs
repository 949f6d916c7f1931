//! The images of listed patterns under the symmetries that a user asks for.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::template::Template;
use crate::base::error::bail;
use crate::base::text::{choose, count};
use crate::grid::AXES;
use crate::{Error, Result};

/// The most pictures in one list, with their images.
pub const MAX_PICTURES: usize = 65_536;

/// A kind of image to add to each listed pattern. Several kinds combine into a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symmetry {
    /// Quarter turns, in the plane of any two axes.
    Rotations,
    /// The mirror image along each axis.
    Reflections,
    /// Symbol s becomes q − 1 − s, where there are q symbols.
    Complement,
}

impl FromStr for Symmetry {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        let names = [
            ("rotations", Self::Rotations),
            ("reflections", Self::Reflections),
            ("complement", Self::Complement),
        ];
        choose("symmetry", name, &names)
    }
}

/// The group that some symmetries generate.
pub struct Group {
    pub symmetries: BTreeSet<Symmetry>,
    pub alphabet: usize,
    pub dimension: usize,
}

impl Group {
    /// The templates and all their images, each once.
    pub fn images(&self, templates: Vec<Template>) -> Result<Vec<Template>> {
        let mut found = BTreeSet::new();
        let mut waiting = templates;
        while let Some(template) = waiting.pop() {
            if found.contains(&template) {
                continue;
            }
            waiting.extend(self.by_generators(&template));
            found.insert(template);
            if found.len() > MAX_PICTURES {
                bail!(
                    TooLarge,
                    "with their images, these are more than {} pictures. List fewer, or use fewer `symmetries`.",
                    count(MAX_PICTURES as u64)
                );
            }
        }
        Ok(found.into_iter().collect())
    }

    fn by_generators(&self, template: &Template) -> Vec<Template> {
        let first = AXES - self.dimension;
        let mut images = Vec::new();
        for symmetry in &self.symmetries {
            match symmetry {
                Symmetry::Rotations => {
                    images.extend((first..AXES - 1).map(|axis| template.turned(axis)));
                }
                Symmetry::Reflections => {
                    images.extend((first..AXES).map(|axis| template.mirrored(axis)));
                }
                Symmetry::Complement => images.push(template.complemented(self.alphabet)),
            }
        }
        images
    }
}

#[cfg(test)]
mod tests {
    use super::Symmetry::{Complement, Reflections, Rotations};
    use super::*;

    #[test]
    fn each_group_has_its_order_in_each_dimension() {
        // No symmetry leaves one of these as it is.
        let cases = [
            ("01/2.", 2, [4, 4, 8, 16]),
            ("01/2.|3./..", 3, [24, 8, 48, 96]),
            ("01/2.|3./..||4./..|../..", 4, [192, 16, 384, 768]),
        ];
        let all = [Rotations, Reflections, Complement];
        for (picture, dimension, orders) in cases {
            let order = |symmetries: &[Symmetry]| {
                let symmetries = symmetries.iter().copied().collect();
                let group = Group { symmetries, alphabet: 10, dimension };
                group.images(vec![Template::parse(picture, 10).unwrap()]).unwrap().len()
            };
            assert_eq!([&all[..1], &all[1..2], &all[..2], &all].map(order), orders);
        }
    }
}

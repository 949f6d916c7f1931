//! A constraint as a certificate states it, and back.

use bitstuff_checker::Theorem;
use bitstuff_checker::format::{self, Edge};

use crate::Result;
use crate::constraint::{At, Constraint, Description, Weight};
use crate::grid::AXES;

/// The fields of a statement that are its theorem's constraint.
pub struct Premises {
    /// The lowest version that holds them.
    pub version: u32,
    pub dimension: u8,
    pub alphabet: u16,
    pub forbidden: Vec<String>,
    pub graphs: Vec<Option<Vec<Edge>>>,
    pub period: Vec<i32>,
    pub at: Vec<format::At>,
    pub labels: Vec<u8>,
    pub weights: Vec<(String, String)>,
}

impl Premises {
    pub fn of(constraint: &Constraint) -> Self {
        let Description { alphabet, forbidden, period, at, labels, .. } = constraint.description();
        let signed =
            |numbers: Vec<usize>| numbers.into_iter().map(|number| number as i32).collect();
        let rule = |At { phases, forbidden }| format::At {
            phases: phases.into_iter().map(signed).collect(),
            forbidden,
        };
        let axes = constraint.graphs()[AXES - constraint.dimension()..].iter();
        let graphs = axes.map(|graph| Some(graph.as_ref()?.edges().to_vec()));
        Self {
            version: if constraint.words().is_some() && !constraint.is_weighted() { 2 } else { 3 },
            dimension: constraint.dimension() as u8,
            alphabet: alphabet as u16,
            forbidden,
            graphs: graphs.filter(|_| constraint.has_graphs()).collect(),
            period: signed(period),
            at: at.into_iter().map(rule).collect(),
            labels,
            weights: constraint.merged_weights().written(),
        }
    }
}

/// The constraint that a theorem is about.
pub fn constraint_of(proved: &Theorem) -> Result<Constraint> {
    let unsigned =
        |numbers: &Vec<i32>| Vec::from_iter(numbers.iter().map(|&number| number as usize));
    let rule = |own: &format::At| {
        At::new(&Vec::from_iter(own.phases.iter().map(unsigned)), &own.forbidden)
    };
    let at: Vec<At> = proved.at().iter().map(rule).collect();
    let weighted = |(picture, weight): (String, String)| Ok((picture, Weight::parse(&weight)?.0));
    let mut description = Description {
        weights: proved.weights().into_iter().map(weighted).collect::<Result<_>>()?,
        alphabet: proved.alphabet(),
        forbidden: proved.forbidden(),
        dimension: Some(proved.dimension()),
        labels: proved.labels().unwrap_or_default().to_vec(),
        period: if at.is_empty() { Vec::new() } else { unsigned(&proved.period()) },
        at,
        ..Description::default()
    };
    for (edges, graph) in
        description.lines_mut().into_iter().rev().zip(proved.graphs().iter().rev())
    {
        *edges = graph.clone().unwrap_or_default();
    }
    Constraint::described(&description)
}

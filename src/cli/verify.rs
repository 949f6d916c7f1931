//! `bitstuff verify`

use std::path::PathBuf;

use serde_json::json;

use super::output::Output;
use super::{Common, inputs, progress};
use crate::base::memory;
use crate::{Certificate, Result};

/// Prove a lower bound on capacity from a certificate, in exact arithmetic
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff verify results/kings/best.cert")]
pub struct Verify {
    /// A certificate from `search` or `bound --certificate`
    #[arg(value_parser = inputs::source())]
    certificate: PathBuf,
}

impl Verify {
    pub fn run(self, common: Common) -> Result<Output> {
        let _spinner = progress::spinner("checking");
        let memory = common.max_memory.unwrap_or_else(memory::available);
        let theorem = Certificate::load_within(&self.certificate, memory)?.verify_within(memory)?;
        let json = json!({
            "lower_bound": theorem.lower_bound(),
            "alphabet": theorem.constraint().alphabet(),
            "dimension": theorem.constraint().dimension(),
            "forbidden": theorem.constraint().forbidden(),
            "name": theorem.constraint().builtin_name(),
        });
        Ok(Output::new(format!("Proved: {theorem}"), json))
    }
}

//! From TOML to a checked config.

use super::reader::{self, Table, Value};
use super::{Config, Recorded, VERSION, constraint, encoder, settings, upper, window};
use crate::Result;
use crate::base::error::bail;
use crate::base::files;

/// Errors quote their line from `shown`, which is the source or nothing.
pub fn config(source: &str, shown: &str) -> Result<Config> {
    let document = reader::parse(source)?;
    let root = Value::root(shown, &document);
    // A newer format may have keys that this one lacks, so its version is the error to give.
    if let Some(version) = root.peek("version") {
        version.checked(files::check_version("file", version.whole(0)?, VERSION))?;
    }
    let top = root.table("")?;
    let Some(constraint) = top.read("constraint", constraint::read)? else {
        bail!(
            Input,
            "there is no [constraint] table. `bitstuff init kings` prints a config to start from."
        );
    };
    let mut config = Config::new(constraint);
    config.warnings = top.table("constraint")?.warnings(&["forbidden", "allowed", "tile"]);
    config.warnings.extend(constraint::warn_of_layers(config.constraint()));
    encoder::read(&mut config, &top.table("encoder")?)?;
    read_other_tables(&mut config, &top)?;
    config.recorded = top.read("result", Recorded::read)?;
    Ok(config)
}

/// Reads more tables into a config.
pub fn amend(config: &mut Config, source: &str) -> Result<()> {
    let document = reader::parse(source)?;
    let top = Value::root("", &document).table("")?;
    if let Some(key) = ["version", "constraint", "result"].iter().find(|key| top.get(key).is_some())
    {
        bail!(Input, "`{key}` cannot be changed. Start from a new config.");
    }
    top.read("encoder", |table| encoder::read(config, &table.table("encoder")?))?;
    read_other_tables(config, &top)
}

/// Whatever they leave out stays as it is.
fn read_other_tables(config: &mut Config, top: &Table) -> Result<()> {
    let given = &mut config.given;
    if let Some(table) = top.get("window") {
        given.window =
            window::read(table, &given.neighbors_or_least(), given.constraint.dimension())?;
    }
    let search_table = top.table("search")?;
    given.grow = search_table.read("grow", Value::flag)?.unwrap_or(given.grow);
    if let Some(table) = top.get("upper") {
        config.frame = upper::read(&table.table("upper")?, &given.constraint)?;
    }
    config.search = settings::search(&search_table, config.search)?;
    config.lp = settings::lp(&top.table("lp")?, config.lp)?;
    Ok(())
}

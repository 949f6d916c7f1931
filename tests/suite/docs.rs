//! The commands and configs that the docs show.

use bitstuff::Config;

use crate::support::{Scratch, project, project_files};

fn pages() -> Vec<(String, String)> {
    let paths = project_files("docs", ".md").into_iter().chain([project("README.md")]);
    paths.map(|path| (std::fs::read_to_string(&path).unwrap(), path)).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap())
        .collect()
}

/// The commands with each budget of some seconds turned into as many thousand evaluations, so that
/// their outcome is the same on any machine.
fn without_the_clock(commands: &str) -> String {
    (1..10).fold(commands.to_owned(), |commands, seconds| {
        commands
            .replace(&format!("--max-time {seconds}s"), &format!("--max-evaluations {seconds}000"))
            .replace(
                &format!("max_time = \"{seconds}s\""),
                &format!("max_evaluations = {seconds}000"),
            )
    })
}

#[test]
fn each_pages_commands_run_in_order() {
    let mut commands = 0;
    for (page, path) in pages() {
        let scratch = Scratch::new();
        scratch
            .shell(&format!(
                "cp -R '{}' '{}' .; mkdir results; cp -R '{}' results",
                project("configs"),
                project("README.md"),
                project("results/records")
            ))
            .ended(0);
        scratch.write_script("scripts/run", "exec bitstuff \"$@\"");
        // This sbatch runs the islands one after another.
        scratch.write_script("bin/sbatch", "cat > job; for task in $(seq 0 \"$(sed -n 's/.*--array=0-//p' job)\"); do SLURM_ARRAY_TASK_ID=$task bash job >&2 || exit; done; echo 1");
        // The other scripts and cargo build the project, so .ci/run runs those.
        let builds = |line: &&str| {
            line.starts_with("cargo ")
                || line.starts_with("source scripts/")
                || line.starts_with("scripts/") && !line.starts_with("scripts/run ")
        };
        let lines: Vec<&str> = blocks(&page, "sh")
            .into_iter()
            .flat_map(str::lines)
            .filter(|line| !builds(line))
            .collect();
        let finished = scratch.shell(&without_the_clock(&lines.join("\n")));
        assert_eq!(finished.code, Some(0), "{path}: {}", finished.err);
        commands += lines.len();
    }
    assert!(commands > 20);
}

#[test]
fn each_config_is_valid_and_each_link_leads_somewhere() {
    for (page, path) in pages() {
        for block in blocks(&page, "toml") {
            block.parse::<Config>().unwrap_or_else(|error| panic!("{path}: {error}"));
        }
        for link in page
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|link| !link.contains(':'))
        {
            assert!(std::path::Path::new(&path).with_file_name(link).exists(), "{path}: {link}");
        }
    }
}

#[test]
fn the_library_page_shows_the_example_that_is_compiled() {
    let example = include_str!("../../examples/prove.rs");
    assert!(example.ends_with(blocks(include_str!("../../docs/library.md"), "rust")[0]));
}

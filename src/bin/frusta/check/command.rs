//! The command: its flags, the run and its summary.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use frusta::{Result, write_whole};
use rayon::prelude::*;

use super::shots::{Checked, Planned, Status};
use super::suite::Suite;
use super::{junit, report};
use crate::errors::{invalid, io, usage};
use crate::files::extension;
use crate::flags::Machine;
use crate::outcome::Outcome;
use crate::overwriting::refuse_overwriting;
use crate::renderers::Renderers;
use crate::terminal::{self, printable};

#[derive(Args)]
#[command(args_override_self = true)]
pub(crate) struct Check {
    /// The suite file
    #[arg(default_value = "frusta.toml")]
    suite: PathBuf,
    /// Run only the pictures whose names hold this text. May be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Write the references that are missing or differ
    #[arg(long)]
    update: bool,
    /// Where the HTML report goes if anything fails [default: frusta-report.html beside the suite]
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Turn warnings into errors
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    machine: Machine,
}

impl Check {
    pub fn run(self) -> Result<Outcome> {
        let renderer = self.machine.start()?;
        let simd = renderer.simd();
        let path = if self.suite.is_dir() { self.suite.join("frusta.toml") } else { self.suite.clone() };
        let mut suite = Suite::open(&path)?;
        for (_, flags) in suite.cases.iter_mut().flat_map(|case| &mut case.views) {
            flags.render.load.strict |= self.strict;
        }
        let planned = suite.cases.iter().map(|case| {
            Planned::new(case, &suite.references, &self.machine).map_err(|error| error.in_file(&path))
        });
        let mut planned = planned.collect::<Result<Vec<Planned>>>()?;
        let unused = unused_references(&suite.references, &planned).map_err(|error| error.in_file(&path))?;
        let report = self.report.clone().unwrap_or(path.with_file_name("frusta-report.html"));
        let inputs = || suite.cases.iter().map(|case| &case.model).chain([&path]);
        refuse_overwriting(
            self.junit.iter().chain([&report]).chain(planned.iter().flat_map(Planned::references)),
            inputs(),
        )?;
        refuse_overwriting(self.junit.iter().chain([&report]), planned.iter().flat_map(Planned::references))?;
        let references = planned.iter().flat_map(Planned::references).filter(|_| self.update);
        let named = planned.iter().flat_map(|case| case.sources(&self.machine));
        refuse_overwriting(self.junit.iter().chain([&report]).chain(references), named)?;

        planned.retain_mut(|case| {
            case.keep(|name| self.filter.is_empty() || self.filter.iter().any(|text| name.contains(text)))
        });
        if planned.is_empty() {
            return Err(usage("no case matches the filter").in_file(&path));
        }
        let renderers = Renderers::new(renderer);
        let by_case = planned
            .iter()
            .enumerate()
            .par_bridge()
            .map(|(number, case)| (number, case.check(&renderers, &self.machine, self.update)));
        let mut by_case: Vec<(usize, Vec<Checked>)> = by_case.collect();
        by_case.sort_by_key(|&(number, _)| number);
        let results: Vec<Checked> = by_case.into_iter().flat_map(|(_, results)| results).collect();

        let outcome =
            summarize(&results, &unused, &format!("{simd} on {} threads", rayon::current_num_threads()))?;
        if let Some(junit) = &self.junit {
            write_in_new_folder(junit, junit::render(&path, &results).as_bytes())?;
        }
        if outcome == Outcome::Success {
            report::remove_stale(&report);
        } else {
            write_in_new_folder(&report, report::render(&path, &results).as_bytes())?;
            terminal::output_line(format!("report: {}", printable(&report.to_string_lossy())))?;
        }
        if outcome == Outcome::Differs {
            terminal::output_line("To accept the new pictures, run again with --update.")?;
        }
        Ok(outcome)
    }
}

fn write_in_new_folder(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|error| io(path, error))?;
    write_whole(path, bytes)
}

/// Also refuses two pictures that would share a reference, on any file system.
fn unused_references(folder: &Path, planned: &[Planned]) -> Result<Vec<PathBuf>> {
    let mut used = HashSet::new();
    for case in planned {
        if let Some(twice) =
            case.references().find(|path| !used.insert(path.to_string_lossy().to_lowercase()))
        {
            let cause =
                format!("two pictures would share the reference {}: give a case a `name`", twice.display());
            return Err(invalid(cause).at_line(case.case.line));
        }
    }
    let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut unused: Vec<PathBuf> = files
        .filter(|path| extension(path) == "png" && !used.contains(&path.to_string_lossy().to_lowercase()))
        .collect();
    unused.sort();
    Ok(unused)
}

fn summarize(results: &[Checked], unused: &[PathBuf], machine: &str) -> Result<Outcome> {
    let mut passed = 0;
    let mut updated = 0;
    let mut failed = 0;
    let mut broken = 0;
    for Checked { name, status, .. } in results {
        let name = printable(name);
        match status {
            Status::Passed => passed += 1,
            Status::Updated => {
                updated += 1;
                terminal::output_line(format!("updated {name}"))?;
            }
            Status::Failed(failure) => {
                failed += 1;
                terminal::output_line(format!("FAILED  {name}: {}", failure.message))?;
            }
            Status::Broken(error) => {
                broken += 1;
                terminal::output_line(format!("ERROR   {name}"))?;
                terminal::error(error);
            }
        }
    }
    for path in unused {
        terminal::output_line(format!(
            "unused  {}: no case uses this reference",
            printable(&path.to_string_lossy())
        ))?;
    }
    let counts =
        [(passed, "passed"), (updated, "updated"), (failed, "failed"), (broken, "could not be rendered")];
    let counts: Vec<String> = counts
        .iter()
        .filter(|&&(count, _)| count > 0)
        .map(|(count, what)| format!("{count} {what}"))
        .collect();
    terminal::output_line(format!("{} ({machine})", counts.join(", ")))?;
    Ok(if broken > 0 {
        Outcome::Failed
    } else if failed > 0 {
        Outcome::Differs
    } else {
        Outcome::Success
    })
}

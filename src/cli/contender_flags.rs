//! The flags that say what a batch compares.

use crate::batch::Contender;
use crate::plumbing::{find_program, require_suited, split_command};
use crate::{Backend, Engine, Error, Result};
use clap::Args;
use rustc_hash::FxHashSet;

#[derive(Args)]
pub struct ContenderFlags {
    /// A backend to run each problem on; repeat for more [default: auto]
    #[arg(long, value_name = "NAME")]
    backend: Vec<String>,
    /// An encoding to run on each backend that takes it; repeat for more
    #[arg(long, value_name = "NAME")]
    encoding: Vec<String>,
    /// An engine to run with each of those; repeat for more
    #[arg(long, value_name = "NAME")]
    engine: Vec<String>,
    /// An outside tool; {spec}, {formula}, {ins}, {outs}, {semantics} and {timeout} are filled in
    #[arg(long, value_name = "NAME=COMMAND")]
    tool: Vec<String>,
    /// More flags for each run on a backend, such as '--numbers order'
    #[arg(long, allow_hyphen_values = true, default_value = "")]
    flags: String,
    /// Ask for verdicts alone
    #[arg(long)]
    realizability: bool,
    /// Make each run so many times, with the solver seeds from 1 to N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    repeat: Option<u32>,
}

/// Reads `NAME=COMMAND`, or a command alone, whose program then gives the name.
fn outside_tool(tool: &str) -> Result<Contender> {
    let (name, command) = tool
        .split_once('=')
        .filter(|(name, _)| !name.contains(' '))
        .unzip();
    let mut words = split_command(command.unwrap_or(tool))?;
    let name = name.unwrap_or(&words[0]).to_owned();
    // Each run starts in its problem's folder, where a relative path would mean something else.
    let Some(program) = find_program(&words[0]).and_then(|path| std::path::absolute(path).ok())
    else {
        return Err(Error::usage(format!(
            "the tool `{}` was not found",
            words[0]
        )));
    };
    words[0] = program.display().to_string();
    Ok(Contender {
        name,
        words,
        is_outside: true,
        seed: None,
    })
}

/// The flag with each of its values, or once without the flag if there are none.
fn each<'a>(flag: &'a str, values: &'a [String]) -> Vec<Vec<&'a str>> {
    match values {
        [] => vec![Vec::new()],
        _ => values.iter().map(|value| vec![flag, value]).collect(),
    }
}

/// Each run starts in its problem's folder, where a relative path would mean something else.
fn from_any_folder(backend: &str) -> String {
    let library = backend
        .strip_prefix("ipasir:")
        .and_then(|path| std::fs::canonicalize(path).ok());
    library.map_or(backend.into(), |path| format!("ipasir:{}", path.display()))
}

impl ContenderFlags {
    pub fn all(&self) -> Result<Vec<Contender>> {
        let mut contenders = self.own()?;
        for tool in &self.tool {
            contenders.push(outside_tool(tool)?);
        }
        let mut names = FxHashSet::default();
        if let Some(repeated) = contenders.iter().find(|own| !names.insert(&own.name)) {
            return Err(Error::usage(format!(
                "two backends or tools are named `{}`",
                repeated.name
            )));
        }
        let Some(repeats) = self.repeat else {
            return Ok(contenders);
        };
        let seeded = |seed| contenders.iter().map(move |own| own.with_seed(seed));
        Ok((1..=repeats).flat_map(seeded).collect())
    }

    fn backends(&self) -> Vec<&str> {
        let are_only_tools =
            !self.tool.is_empty() && self.encoding.is_empty() && self.engine.is_empty();
        match &self.backend[..] {
            [] if !are_only_tools => vec!["auto"],
            names => names.iter().map(String::as_str).collect(),
        }
    }

    /// Each backend with the flags of each encoding that it takes. None of either may be left without a partner.
    fn pairs(&self) -> Result<Vec<(&str, Vec<&str>)>> {
        let (backends, encodings) = (self.backends(), each("--encoding", &self.encoding));
        let suits = |backend: &str, flags: &[&str]| {
            require_suited(&backend.parse()?, flags.last().unwrap_or(&"auto").parse()?)
        };
        let any = |mut results: Vec<Result<()>>| {
            results.sort_by_key(Result::is_err);
            results.into_iter().next().unwrap_or(Ok(()))
        };
        let mut pairs = Vec::new();
        for &backend in &backends {
            backend.parse::<Backend>()?.require_available()?;
            any(encodings
                .iter()
                .map(|flags| suits(backend, flags))
                .collect())?;
            let suited = encodings
                .iter()
                .filter(|flags| suits(backend, flags).is_ok());
            pairs.extend(suited.map(|flags| (backend, flags.clone())));
        }
        for flags in &encodings {
            any(backends
                .iter()
                .map(|backend| suits(backend, flags))
                .collect())?;
        }
        Ok(pairs)
    }

    fn own(&self) -> Result<Vec<Contender>> {
        for engine in &self.engine {
            engine.parse::<Engine>()?;
        }
        let mut further = if self.flags.trim().is_empty() {
            Vec::new()
        } else {
            split_command(&self.flags)?
        };
        further.extend(self.realizability.then(|| "--realizability".into()));
        let mut contenders = Vec::new();
        for (backend, encoding) in self.pairs()? {
            for engine in each("--engine", &self.engine) {
                let flags = [&encoding[..], &engine].concat();
                let mut words = vec!["--backend".to_owned(), from_any_folder(backend)];
                words.extend(
                    flags
                        .iter()
                        .map(|&flag| flag.to_owned())
                        .chain(further.iter().cloned()),
                );
                contenders.push(Contender {
                    name: [&[backend][..], &flags, &[&self.flags]]
                        .concat()
                        .join(" ")
                        .trim()
                        .into(),
                    words,
                    is_outside: false,
                    seed: None,
                });
            }
        }
        Ok(contenders)
    }
}

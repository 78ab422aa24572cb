//! `scaling BOUNDSYNTH FOLDER SECONDS [FAMILY…]`: for each family with bounded players, grows the
//! size until "yes" or "no" takes longer than that. Where the family is a reduction, it also gives
//! our time as a multiple of what the same CaDiCaL needs for a direct encoding.

mod direct;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Each family with its first size and its greatest.
const FAMILIES: [(&str, usize, usize); 4] = [
    ("vertex-cover", 20, 500),
    ("hamiltonian-cycle", 20, 500),
    ("exists-forall", 3, 16),
    ("echo", 3, 4095),
];

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The command and the expected verdict of each problem in a suite.
fn problems(suite: &str) -> Vec<(&str, &str)> {
    let values = |key: &'static str| {
        suite
            .lines()
            .filter_map(move |line| Some(line.strip_prefix(key)?.trim_matches('"')))
    };
    values("command = ").zip(values("expected = ")).collect()
}

fn direct_encoding(
    family: &str,
    size: usize,
    arguments: &[&str],
    folder: &Path,
) -> Option<direct::Cnf> {
    let text = std::fs::read_to_string(folder.join(arguments[1])).ok()?;
    match family {
        "vertex-cover" => Some(direct::vertex_cover(&text, arguments.last()?.parse().ok()?)),
        "hamiltonian-cycle" => Some(direct::hamiltonian_cycle(&text)),
        "exists-forall" => Some(direct::exists_forall(&text, size)),
        _ => None,
    }
}

/// Prints the times at one size, and says whether all its problems were decided.
fn measure(binary: &str, folder: &Path, seconds: &str, family: &str, size: usize) -> bool {
    let run = |arguments: &[&str]| {
        let output = Command::new(binary)
            .args(arguments)
            .current_dir(folder)
            .output()
            .expect("the binary runs");
        String::from_utf8_lossy(&output.stdout)
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned()
    };
    run(&["generate", family, "--sizes", &size.to_string(), "-o", "."]);
    let suite = std::fs::read_to_string(folder.join("suite.toml")).expect("a suite was written");
    problems(&suite).into_iter().all(|(command, expected)| {
        let arguments = Vec::from_iter(command.split(' '));
        let (verdict, ours) = timed(|| run(&[&arguments[..], &["--timeout", seconds]].concat()));
        print!("{family} {size}: {verdict} in {ours:.2} s");
        assert!(
            verdict == expected || verdict == "UNKNOWN",
            "{expected} is right"
        );
        if let Some(cnf) =
            direct_encoding(family, size, &arguments, folder).filter(|_| verdict == expected)
        {
            let (is_satisfiable, direct) = timed(|| cnf.is_satisfiable());
            assert_eq!(
                is_satisfiable,
                ["REALIZABLE", "VIOLATED"].contains(&expected)
            );
            print!(
                ", {:.0} times the direct {:.1} ms",
                ours / direct,
                1000.0 * direct
            );
        }
        println!();
        verdict == expected
    })
}

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [binary, folder, seconds, chosen @ ..] = &arguments[..] else {
        eprintln!("usage: scaling BOUNDSYNTH FOLDER SECONDS [FAMILY…]");
        std::process::exit(2);
    };
    for (family, first, greatest) in FAMILIES {
        if chosen.is_empty() || chosen.iter().any(|name| name == family) {
            let sizes = std::iter::successors(Some(first), |size| Some(size + size.div_ceil(4)));
            let decided = sizes
                .take_while(|&size| {
                    size <= greatest && measure(binary, Path::new(folder), seconds, family, size)
                })
                .last();
            println!(
                "{family}: the largest size decided is {}",
                decided.unwrap_or(0)
            );
        }
    }
}

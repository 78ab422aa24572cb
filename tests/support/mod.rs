//! Runs the command in a folder that starts as a copy of the examples.

use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub errors: String,
}

impl Ran {
    pub fn verdict(&self) -> &str {
        self.out.lines().next().unwrap_or(&self.errors)
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON: {}{}", self.out, self.errors))
    }
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for entry in project("benchmarks/examples").read_dir().unwrap().flatten() {
            std::fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A shell script, with `boundsynth` on the PATH.
    pub fn shell(&self, script: &str) -> Ran {
        let binary = Path::new(env!("CARGO_BIN_EXE_boundsynth"))
            .parent()
            .unwrap()
            .display();
        let path = format!("{binary}:{}", std::env::var("PATH").unwrap());
        let output = Command::new("sh")
            .args(["-c", script])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let [out, errors] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(
            !errors.contains("panicked") && !format!("{out}{errors}").contains("internal error"),
            "{script}: {out}{errors}"
        );
        Ran {
            status: output.status.code().unwrap_or(-1),
            out,
            errors,
        }
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.shell(&format!("boundsynth {arguments}"))
    }

    #[track_caller]
    pub fn expect(&self, arguments: &str, verdict: &str) -> Ran {
        let ran = self.run(arguments);
        let status = [
            "REALIZABLE COVERABLE HOLDS SAME",
            "UNREALIZABLE UNCOVERABLE VIOLATED DIFFERENT",
            "",
            "UNKNOWN",
        ]
        .iter()
        .position(|words| words.split(' ').any(|word| word == verdict));
        assert_eq!(
            (ran.verdict(), Some(ran.status as usize)),
            (verdict, status),
            "{arguments}: {}",
            ran.errors
        );
        ran
    }

    /// The same for the answer in JSON.
    #[allow(dead_code)]
    #[track_caller]
    pub fn answer(&self, arguments: &str, verdict: &str) -> serde_json::Value {
        let answer = self.run(&format!("{arguments} --format json")).json();
        assert_eq!(answer["verdict"], verdict, "{arguments}");
        answer
    }

    #[track_caller]
    pub fn refuse(&self, arguments: &str, message: &str) {
        let ran = self.run(arguments);
        assert!(
            ran.status == 2 && ran.errors.contains(message),
            "{arguments}: status {}: {}",
            ran.status,
            ran.errors
        );
    }
}

//! Runs the command in a folder of its own.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use itertools::Itertools;
use pp2crn::{
    Ensemble, Error, Format, Host, Input, Model, Network, Outcome, Progress, Settings, Source, Target,
};

pub const ENGINES: [&str; 4] = ["auto", "direct", "rejection", "batch"];

pub struct Folder(tempfile::TempDir);

pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The name and text of each file in a folder of the project.
pub fn files_in(folder: &str) -> Vec<(String, String)> {
    let paths = fs::read_dir(root().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file() && path.extension().is_none_or(|extension| extension != "png"));
    paths
        .map(|path| {
            (path.file_name().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(&path).unwrap())
        })
        .sorted()
        .collect()
}

pub fn example(name: &str) -> String {
    fs::read_to_string(root().join("examples").join(name)).unwrap()
}

/// The defaults, with these changes.
pub fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

pub fn inputs(text: &str) -> Vec<Input> {
    Input::parse_all(text).unwrap()
}

pub fn open(name: &str, text: &str, settings: &Settings) -> Result<Model, Error> {
    Ok(Model::open(&Source::new(name, text), None, settings, &())?.value)
}

pub fn program(text: &str) -> Model {
    open("test.pp", text, &Settings::default()).unwrap()
}

/// Of text in any format of networks.
pub fn model(text: &str) -> Model {
    open("test.crn", text, &Settings::default()).unwrap()
}

pub fn network(text: &str) -> Network {
    model(text).compile(&Settings::default(), &()).unwrap().value
}

pub fn compiled(model: &Model, target: Target) -> Network {
    model.compile(&settings(|set| set.target = Some(target)), &()).unwrap().value
}

/// The JSON of `check`.
pub fn sizes(model: &Model) -> serde_json::Value {
    serde_json::to_value(model.measure(&Settings::default(), &()).unwrap().value).unwrap()
}

/// With the seed 0.
pub fn simulated(model: &Model, change: impl FnOnce(&mut Settings)) -> Ensemble {
    model.simulate(&settings(change), &()).unwrap().value
}

/// Of an exhaustive search alone.
pub fn searched(model: &Model, change: impl FnOnce(&mut Settings)) -> Outcome {
    let mut settings = settings(change);
    settings.method = Some(pp2crn::Method::Exhaustive);
    model.verify(&settings, &()).unwrap().value.outcome()
}

/// A host that only follows the progress.
pub struct Monitor<F>(pub F);

impl<F: Fn(Progress) -> ControlFlow<()> + Sync> Host for Monitor<F> {
    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        self.0(progress)
    }
}

pub fn written(network: &Network, format: Format) -> String {
    let mut bytes = Vec::new();
    network.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

impl Folder {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with a copy of the files in a folder of the project.
    pub fn with(source: &str) -> Self {
        let folder = Self::empty();
        files_in(source).iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A folder with the examples and the files of `tests/samples`.
    pub fn with_samples() -> Self {
        let folder = Self::with("examples");
        files_in("tests/samples").iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        fs::read_dir(self.path(""))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .sorted()
            .collect()
    }

    /// A shell in this folder, with the built command on its path.
    pub fn shell(&self, script: &str) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_pp2crn")).parent().unwrap().to_owned();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let mut command = Command::new("bash");
        command.args(["-o", "pipefail", "-c", script]).current_dir(self.path("")).stdin(Stdio::null());
        command.env(
            "PATH",
            std::env::join_paths([built].into_iter().chain(std::env::split_paths(&path))).unwrap(),
        );
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, script: &str) -> Finished {
        let output = self.shell(script).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Finished { status: output.status.code().unwrap_or(-1), stdout, stderr }
    }

    /// The standard output of a script that must end with this status.
    #[track_caller]
    pub fn expect(&self, status: i32, script: &str) -> String {
        let finished = self.run(script);
        assert_eq!(finished.status, status, "{script}\n{}{}", finished.stdout, finished.stderr);
        finished.stdout
    }

    #[track_caller]
    pub fn json(&self, status: i32, script: &str) -> serde_json::Value {
        serde_json::from_str(&self.expect(status, &format!("{script} --json"))).unwrap()
    }

    /// The standard error of a script that must exit 0.
    #[track_caller]
    pub fn messages(&self, script: &str) -> String {
        self.expect(0, &format!("{{ {script}; }} 2>&1 > /dev/null"))
    }

    /// The script must exit 2 with a short message that has these words, and print nothing else.
    #[track_caller]
    pub fn refuses(&self, script: &str, words: &str) {
        let Finished { status, stdout, stderr } = self.run(script);
        assert!(
            status == 2 && stdout.is_empty() && stderr.contains(words) && stderr.len() < 2000,
            "{script}\n{status} {stderr}"
        );
    }
}

/// One field of each run in the JSON of a simulation, by its pointer.
pub fn numbers(simulation: &serde_json::Value, field: &str) -> Vec<f64> {
    let runs = simulation["runs"].as_array().unwrap();
    runs.iter().map(|run| run.pointer(field).and_then(serde_json::Value::as_f64).unwrap()).collect()
}

/// Within four and a half standard errors.
#[track_caller]
pub fn assert_mean(samples: &[f64], expected: f64) {
    let size = samples.len() as f64;
    let mean = samples.iter().sum::<f64>() / size;
    let variance = samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / (size - 1.0);
    let allowed = 4.5 * (variance / size).sqrt() + 1e-9 * expected.abs();
    assert!((mean - expected).abs() <= allowed, "the mean is {mean}, and not {expected} ± {allowed}");
}

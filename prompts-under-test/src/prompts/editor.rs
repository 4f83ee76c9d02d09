use std::fs::{self, File};
use std::io::{self, Read};
use std::process::Command;

use super::multiline::summary;
use crate::engine::{
    Canvas, Event, Key, Plain, Question, Rules, Step, Takes, Widget, count_methods, prompt_methods,
    validate_method,
};
use crate::sys;

/// The largest text that comes back from an editor, in bytes.
const MAX_FILE: u64 = 16 << 20;

/// The shell around the editor removes the directory, `$2`, if this process is no longer there to.
const BEFORE_EDITOR: &str = r#"trap : INT QUIT; trap 'rm -rf -- "$2"; exit 129' HUP"#;
const AFTER_EDITOR: &str = r#"code=$?; kill -0 $PPID 2> /dev/null || rm -rf -- "$2"; exit $code"#;

/// Text written in the person's editor: `VISUAL`, or else `EDITOR`, or else `vi`.
///
/// The text is in a private temporary directory, which is removed afterwards. It may be 16 MiB long.
pub struct Editor<'a> {
    question: Question,
    rules: Rules<'a, str>,
    text: String,
    extension: String,
    command: Option<String>,
}

impl<'a> Editor<'a> {
    /// Starts from an empty `.txt` file.
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            question: Question::new(label),
            rules: Rules::default(),
            text: String::new(),
            extension: "txt".to_owned(),
            command: None,
        }
    }

    /// The text to start from, which is also the default.
    pub fn text(mut self, text: impl Into<String>) -> Self {
        self.text = text.into();
        self
    }

    /// The file's ending, such as `md`, by which editors choose their mode.
    pub fn extension(mut self, extension: &str) -> Self {
        self.extension = extension.trim_start_matches('.').to_owned();
        self
    }

    /// A shell command to use whatever the environment says. It gets the file as its last argument.
    pub fn command(mut self, command: impl Into<String>) -> Self {
        self.command = Some(command.into());
        self
    }

    count_methods!("characters", min_length, max_length);
    validate_method!(str);

    fn widget(self) -> Result<Self, String> {
        self.rules.setup()?;
        if self.extension.contains('/') {
            Err("a file extension cannot contain a slash".to_owned())
        } else {
            Ok(self)
        }
    }

    /// What was saved is kept for the next try, even if the editor fails.
    fn edit(&mut self, terminal: &File) -> io::Result<()> {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
        let editor = self
            .command
            .clone()
            .or_else(|| variable("VISUAL"))
            .or_else(|| variable("EDITOR"))
            .unwrap_or("vi".to_owned());
        // A directory, because editors replace the file and leave backups beside it.
        let folder = tempfile::Builder::new().permissions(sys::private_folder()).tempdir()?;
        let path = folder.path().join("answer").with_extension(&self.extension);
        File::create(&path)?.set_permissions(sys::private_file())?;
        fs::write(&path, &self.text)?;

        let mut command = Command::new("/bin/sh");
        let script = format!("{BEFORE_EDITOR}\n{editor} \"$1\"\n{AFTER_EDITOR}");
        command.args(["-c", &script, "sh"]).arg(&path).arg(folder.path());
        let status = command
            .stdin(terminal.try_clone()?)
            .stdout(terminal.try_clone()?)
            .stderr(terminal.try_clone()?)
            .status()?;
        let mut bytes = Vec::new();
        if File::open(&path)?.take(MAX_FILE + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE {
            return Err(io::Error::other("the text is longer than the limit of 16 MiB"));
        }
        self.text =
            String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n");
        if !status.success() {
            return Err(io::Error::other(format!("`{editor}` failed ({status})")));
        }
        str::from_utf8(&bytes)
            .map(drop)
            .map_err(|_| io::Error::other("the file was not saved as UTF-8"))
    }
}

prompt_methods!(['a] Editor<'a> => String);

impl Widget for Editor<'_> {
    type Answer = String;

    fn event(&mut self, event: &Event) -> Step<String> {
        if *event == Event::Key(Key::Enter) { Step::GoOutside } else { Step::Ignored }
    }

    fn outside(&mut self, terminal: &File) -> Step<String> {
        match self.edit(terminal) {
            Ok(()) => self.line(""),
            Err(error) => Step::Invalid(format!("Editing did not work: {error}.")),
        }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        canvas.write(canvas.theme.hint, "(Enter opens your editor) ").place_cursor(1);
    }

    fn plain(&self) -> Plain {
        Plain::note("type a line, or Enter opens your editor", Takes::LineOrOutside)
    }

    fn line(&mut self, text: &str) -> Step<String> {
        let text = if text.is_empty() { &self.text } else { text };
        self.rules.check_text(text).map(|answer| (answer, summary(text))).into()
    }
}

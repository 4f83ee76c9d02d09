//! What runtimes print when a program dies of a panic or an uncaught exception.

use std::sync::LazyLock;

use regex::Regex;

use crate::sys::Signal;

pub(super) struct Report {
    /// Where it starts in the output.
    pub(super) start: usize,
    /// The same, with the reports and quoted source lines that lead up to it.
    pub(super) first_start: usize,
    /// The kind of error and its place, without what may vary with the input.
    pub(super) cause: String,
    /// It is the runtime's way to tell of an interrupt, or of the end of input.
    pub(super) is_farewell: bool,
}

/// One runtime's report.
struct Form {
    /// All of it. The group `what` is the kind of error.
    whole: &'static str,
    /// The kind, if the report names none.
    kind: &'static str,
    /// A frame of the stack, with the groups `file` and `line`.
    frame: &'static str,
    /// The innermost frame comes last.
    is_upside_down: bool,
    /// It can be followed by the exit code 0: a framework has caught it, or it is a thread's.
    may_end_well: bool,
}

const PLAIN: Form = Form {
    whole: "",
    kind: "an error",
    frame: r"(?<file>[^\s:()]+\.[A-Za-z]+):(?<line>[0-9]+)",
    is_upside_down: false,
    may_end_well: false,
};
const PYTHON: Form = Form {
    whole: r"Traceback \(most recent call last\):\n(?:[ \t].*\n)+(?:[| ]*)(?<what>[A-Za-z_][A-Za-z0-9_.]*).*",
    frame: r#"File "(?<file>[^"]+)", line (?<line>[0-9]+)"#,
    is_upside_down: true,
    ..PLAIN
};

const FORMS: [Form; 15] = [
    PYTHON,
    // Python, for a program that it cannot compile.
    Form {
        whole: r#"(?m)^ +File ".*", line [0-9]+\n(?:[ \t].*\n)*(?<what>(?:Syntax|Indentation|Tab)Error): .*"#,
        ..PYTHON
    },
    Form {
        whole: r"Exception in thread .*:\nTraceback \(most recent call last\):\n(?:[ \t].*\n)+(?<what>[A-Za-z_][A-Za-z0-9_.]*).*",
        may_end_well: true,
        ..PYTHON
    },
    // Python, drawn by Rich.
    Form {
        whole: r"╭─* Traceback.*\n(?:│.*\n)+╰.*\n(?<what>[A-Za-z_][A-Za-z0-9_.]*).*",
        is_upside_down: true,
        may_end_well: true,
        ..PLAIN
    },
    // Rust, with its own hook or with color-eyre's.
    Form {
        whole: r"(?:thread '.*'.* panicked at|The application panicked \(crashed\)\.\n(?:.*\n){1,9}?Location:).*",
        kind: "a panic",
        may_end_well: true,
        ..PLAIN
    },
    // Go.
    Form {
        whole: r"(?:panic|fatal error): .*\n(?:.*\n){1,20}?goroutine [0-9]+ .*\n(?:.+\n)*",
        kind: "a panic",
        ..PLAIN
    },
    Form {
        whole: r"Caught panic:\n(?:.*\n){1,20}?goroutine [0-9]+ .*\n(?:.+\n)*",
        kind: "a panic",
        may_end_well: true,
        ..PLAIN
    },
    // JavaScript, and as Ink draws it.
    Form {
        whole: r"(?<what>[A-Za-z]*(?:Error|Exception))(?:[: \[].*)?\n(?:.*\n){0,9}?(?: +at .*:[0-9]+:[0-9]+\)?.*\n)+",
        ..PLAIN
    },
    Form { whole: r"(?m)^(?:.*:[0-9]+\n(?:.*\n){1,9}?)?Node\.js v[0-9]+\.[0-9]+.*", ..PLAIN },
    Form {
        whole: r" ERROR  .*\n\s*\S+:[0-9]+:[0-9]+ *\n(?:.*\n){1,30}? *- .*:[0-9]+:[0-9]+.*",
        may_end_well: true,
        ..PLAIN
    },
    // The JVM, .NET and PHP.
    Form {
        whole: r#"Exception in thread ".*?" (?<what>[A-Za-z0-9_.$]+).*\n(?:.*\n){0,9}?(?:\s+at .*\n)+"#,
        frame: r"at (?<file>[^(]+\([^:()]+):(?<line>[0-9]+)",
        may_end_well: true,
        ..PLAIN
    },
    Form {
        whole: r"(?:Unhandled exception\.|Fatal error: +Uncaught) (?<what>[A-Za-z0-9_.\\]+).*(?:\n.+)*",
        ..PLAIN
    },
    // Ruby and Lua.
    Form {
        whole: r"\S+:[0-9]+:in [`'].*': .*(?:\((?<what>[A-Z][A-Za-z:]*)\)|Interrupt)(?:\n|$)",
        ..PLAIN
    },
    Form { whole: r".*(?:\nstack traceback:\n\t|ERROR: [A-Za-z]+Sanitizer).*(?:\n.+)*", ..PLAIN },
    // C and C++.
    Form {
        whole: r"\S+: \S+:[0-9]+: .*: Assertion `.*' failed\.|terminate called (?:after|without) .*",
        ..PLAIN
    },
];

fn compiled(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the patterns are constants")
}

/// The last report in a program's final output, whose lines end in `\n` alone.
pub(super) fn find(output: &str, has_ended_well: bool) -> Option<Report> {
    static WHOLES: LazyLock<[Regex; FORMS.len()]> =
        LazyLock::new(|| FORMS.map(|it| compiled(it.whole)));
    static NODE_SOURCE: LazyLock<Regex> =
        LazyLock::new(|| compiled(r"(?m)^\S+:[0-9]+\n.*\n *\^+$"));
    static FAREWELL: LazyLock<Regex> = LazyLock::new(|| {
        compiled("Interrupt|interrupted|EOF|Eof|EndOf|NoSuchElement|ExitPrompt|Abort|Cancelled")
    });
    let forms = FORMS.iter().zip(&*WHOLES).filter(|(it, _)| it.may_end_well || !has_ended_well);
    let (form, found) = forms
        .into_iter()
        .find_map(|(form, whole)| Some((form, whole.captures_iter(output).last()?)))?;
    let (whole, what) = (found.get(0)?, found.name("what").map(|it| it.as_str()));
    let kind = what.unwrap_or(form.kind);
    // A report that names no kind has it in its first two lines.
    let heading = || output[whole.start()..].trim_start().lines().take(2).collect::<String>();
    let earlier = WHOLES.iter().chain([&*NODE_SOURCE]).filter_map(|it| it.find(output));
    Some(Report {
        start: whole.start(),
        first_start: earlier.map(|it| it.start()).fold(whole.start(), usize::min),
        cause: place(form, whole.as_str()).map_or(kind.to_owned(), |at| format!("{kind} at {at}")),
        is_farewell: FAREWELL.is_match(&what.map_or_else(heading, str::to_owned)),
    })
}

/// The innermost frame that is not the runtime's own.
fn place(form: &Form, report: &str) -> Option<String> {
    const RUNTIMES: [&str; 5] = ["/runtime/", "node:", "java.base/", "<frozen", "/lib/python3."];
    // Where a panic is caught, the frames of the catcher come first.
    let report = report.rsplit_once("\npanic(").map_or(report, |(_, below)| below);
    let frame = compiled(form.frame);
    // In a box, a narrow window folds a path anywhere.
    let unfolded = report.starts_with('╭').then(|| {
        let text: String = report.lines().map(|row| row.trim_matches(['│', ' '])).collect();
        frame.find_iter(&text).map(|it| it.as_str()).collect::<Vec<_>>().join("\n")
    });
    let report = unfolded.as_deref().unwrap_or(report);
    let mut frames: Vec<_> =
        report.lines().filter_map(|it| Some((it, frame.captures(it)?))).collect();
    if form.is_upside_down {
        frames.reverse();
    }
    let is_own =
        |line: &str| line.contains("-packages/") || !RUNTIMES.iter().any(|it| line.contains(it));
    let (_, found) = frames.iter().find(|(line, _)| is_own(line)).or(frames.first())?;
    Some(format!("{}:{}", found["file"].rsplit(['/', '(']).next()?, &found["line"]))
}

/// How the C library describes the signals of a crash.
const DESCRIPTIONS: [(&str, &str); 5] = [
    ("segmentation fault", "SEGV"),
    ("bus error", "BUS"),
    ("illegal instruction", "ILL"),
    ("floating point exception", "FPE"),
    ("abort", "ABRT"),
];

/// A launcher outlives the program that it has started, and tells of the signal in its output.
/// Gives the place where it does, and the signal. `code` is the launcher's own exit code.
pub(super) fn relayed_signal(output: &str, code: i32) -> Option<(usize, Signal)> {
    static DESCRIBED: LazyLock<Regex> = LazyLock::new(|| {
        compiled("Segmentation fault|Bus error|Illegal instruction|Floating point exception|Abort")
    });
    // As make, bash, `go run`, cargo, npm and just write it.
    static NAMED: LazyLock<Regex> = LazyLock::new(|| {
        let forms = [
            r"\*\*\* \[.*\] (?:Error ([0-9]+)|([A-Z].*))",
            r": line [0-9]+: +[0-9]+ ([A-Z].*)",
            r"^signal: (.+)",
            r"\(signal: [0-9]+, SIG([A-Z]+)",
            r"^npm \S+ signal SIG([A-Z]+)",
            r"terminated (?:on line [0-9]+ )?by signal (?:SIG)?([A-Z]+|[0-9]+)",
        ];
        compiled(&format!("(?m){}", forms.join("|")))
    });
    let described = DESCRIBED.find(output).map(|it| it.start());
    // A shell exits with 128 more than the signal's number.
    let by_code = |code: i32| Some((described?, Signal(code.checked_sub(128)?)));
    let by_name = |found: regex::Captures<'_>| {
        let (index, word) = found.iter().enumerate().skip(1).find_map(|(i, it)| Some((i, it?)))?;
        let text = word.as_str().to_lowercase();
        let name = DESCRIPTIONS.iter().find(|(words, _)| text.starts_with(words));
        let signal = match text.parse() {
            Ok(code) if index == 1 => return by_code(code),
            Ok(number) => Signal(number),
            Err(_) => name.map_or(word.as_str(), |(_, name)| name).parse().ok()?,
        };
        Some((found.get(0)?.start(), signal))
    };
    let named = NAMED.captures_iter(output).filter(|_| code != 0).filter_map(by_name);
    by_code(code).into_iter().chain(named).find(|(_, signal)| signal.is_a_crash())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cause(output: &str, has_ended_well: bool) -> String {
        find(output, has_ended_well).map(|it| it.cause).unwrap_or_default()
    }

    #[test]
    fn each_runtime_gives_the_kind_and_the_place() {
        let goroutine = "goroutine 1 [running]:\nruntime/debug.Stack()\n\t/go/src/runtime/debug/stack.go:24 +0x65\n\
            tea.Run.func1()\n\t/lib/tea.go:9 +0x1\npanic({0x5})\n\t/go/src/runtime/panic.go:884 +0x2\n\
            main.update()\n\t/app/main.go:31 +0x1d\n";
        for (report, expected) in [
            (
                "╭─ Traceback ─╮\n│ /app/my_pro │\n│ gram.py:2   │\n│ 7 in edit   │\n╰─────────────╯\nKeyError: 1",
                "KeyError at my_program.py:27",
            ),
            (
                "x\nTraceback (most recent call last):\n  File \"/a/app.py\", line 3, in <module>\n    f()\n  \
                 File \"/a/app.py\", line 9, in f\n  File \"/usr/lib/python3.11/re.py\", line 1, in g\nre.error: bad 7\n",
                "re.error at app.py:9",
            ),
            (
                "╭── Traceback (most recent call last) ─╮\n│ /a/app.py:12 in on_key │\n╰─╯\nKeyError: 1\n",
                "KeyError at app.py:12",
            ),
            (
                "  File \"/a/app.py\", line 1\n    def f(:\n          ^\nSyntaxError: invalid syntax\n",
                "SyntaxError at app.py:1",
            ),
            ("app: app.c:3: main: Assertion `x' failed.\n", "an error at app.c:3"),
            ("thread 'main' (7) panicked at src/main.rs:4:5:\nindex 9\n", "a panic at main.rs:4"),
            (&format!("panic: runtime error\n\n{goroutine}"), "a panic at main.go:31"),
            (
                &format!("Caught panic:\n\nboom\n\nRestoring terminal...\n\n{goroutine}"),
                "a panic at main.go:31",
            ),
            (
                "TypeError: x\n    at node:internal/a.js:1:1\n    at f (file:///a/app.js:7:3)\n\nNode.js v20.1.0\n",
                "TypeError at app.js:7",
            ),
            ("/a/app.js:2\nthrow 1\n^\n1\n\nNode.js v20.1.0\n", "an error at app.js:2"),
            (
                "Exception in thread \"main\" java.lang.NumberFormatException: x\n\tat java.base/java.lang.Integer.parse(Integer.java:6)\n\tat Ask.main(Ask.java:5)\n",
                "java.lang.NumberFormatException at Ask.java:5",
            ),
            (
                "Exception in thread \"main\" java.lang.NullPointerException: as \"x\" is null\n\tat Ask.main(Ask.java:11)\n",
                "java.lang.NullPointerException at Ask.java:11",
            ),
            (
                "app.rb:3:in `f': divided by 0 (ZeroDivisionError)\n",
                "ZeroDivisionError at app.rb:3",
            ),
            (
                "lua: app.lua:8: attempt to index\nstack traceback:\n\t[C]: in ?\n",
                "an error at app.lua:8",
            ),
        ] {
            assert_eq!(cause(report, false), expected, "{report}");
        }
    }

    #[test]
    fn a_launcher_relays_the_signal_of_a_crash_and_nothing_else() {
        for (output, code, expected) in [
            ("Segmentation fault (core dumped)", 139, "SEGV"),
            ("make: *** [Makefile:2: run] Segmentation fault", 2, "SEGV"),
            ("make[1]: *** [Makefile:2: run] Aborted (core dumped)", 2, "ABRT"),
            ("Bus error\nmake: *** [Makefile:2: run] Error 135", 2, "BUS"),
            ("./run: line 3:  812 Illegal instruction     ./app", 1, "ILL"),
            ("signal: floating point exception (core dumped)", 1, "FPE"),
            ("(signal: 11, SIGSEGV: invalid memory reference)", 101, "SEGV"),
            ("npm error signal SIGABRT", 1, "ABRT"),
            ("error: Recipe `run` was terminated on line 2 by signal 11", 139, "SEGV"),
            ("Aborted", 1, ""),
            ("", 139, ""),
            ("make: *** [Makefile:2: run] Error 11", 2, ""),
            ("make: *** [Makefile:2: run] Interrupt", 2, ""),
            ("signal: killed", 1, ""),
            ("make: *** [Makefile:2: run] Segmentation fault", 0, ""),
        ] {
            let name = relayed_signal(output, code).map(|(_, signal)| signal.to_string());
            assert_eq!(name.unwrap_or_default().trim_start_matches("SIG"), expected, "{output}");
        }
    }

    #[test]
    fn a_message_is_no_report() {
        for text in
            ["Error: no such file\n", "panic: at the disco\n", "Traceback\n", "error at a.rs:1\n"]
        {
            assert_eq!(cause(text, false), "", "{text}");
        }
        let shown = "Traceback (most recent call last):\n  File \"a.py\", line 1\nValueError\n";
        assert_eq!(cause(shown, true), "");
    }
}

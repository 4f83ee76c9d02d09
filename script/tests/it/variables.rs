use crate::project::{fails, passes, says, script};

#[test]
fn a_value_stays_text_everywhere() {
    passes(
        r#"let v=$'a b"\'\\/${w}.*'
let w=wrong
let none=
spawn sh -c 'printf "$# <%s>\n" "$1"; head -1' sh ${v} ${none}
send-line "${v}"
exit 0
screen
  |2 <a b"'\/${w}.*>
  |a b"'\/${w}.*
  |a b"'\/${w}.*
see /^2 <${v}>$/
see /(?x) ^ ${v} $/
see /^(${v}\n){2}/
see '${w}'
see "\${w}"
"#,
    );
    passes("let ab=ab\nspawn echo abab\nsee /^${ab}{2}$/");
}

#[test]
fn a_value_can_stand_in_any_word() {
    passes(
        "let w=33\nlet k=Enter\nlet code=4\nsize ${w}x5\nspawn sh -c 'stty size; read x; exit 4'\nsee '5 33'\npress ${k}\nexit ${code}",
    );
    passes(
        "spawn sh -c 'echo 21x7; read x; stty size'\ncapture size /\\d+x\\d+/\nresize ${size}\npress Enter\nsee '7 21'",
    );
}

#[test]
fn an_undeclared_name_stays_and_os_is_none() {
    passes("spawn echo ${a} \"${os}\"\nlet a=1\nscreen\n  |${a} ${os}");
}

#[test]
fn let_reads_the_programs_environment() {
    passes(
        "sandbox\nlet HOME\nlet TERM\nfile ${HOME}/x\n  |${TERM}\nrun true\ncheck file ~/x\n  |xterm-256color",
    );
    fails("unset HOME\nlet HOME\nspawn true", &["a.proof:2", "HOME is not set"]);
}

#[test]
fn a_capture_is_of_the_settled_screen() {
    passes(
        "spawn sh -c 'printf id=12; sleep 0.05; printf 34; read x'\ncapture id /id=(\\d+)/\nif not id=1234 exit 9",
    );
}

#[test]
fn mistakes_are_found_before_the_run() {
    for (lines, place, what) in [
        ("let w=x\nresize ${w}x4", "3:8", "\"xx4\" is not a size"),
        ("matrix w 20 1\nresize ${w}x4", "3:8", "(in [w=1])"),
        ("capture c /x/\nsee \"${c}\" bolt", "3:12", "did you mean `bold`?"),
        ("capture c /x/\nsee /${c}(/", "3:5", "unclosed group"),
        ("let e=\nsee \"${e}\"", "3:5", "empty pattern"),
        ("let a=1\nif a=1 screen rows=${a}..\n  |x\n  cursor row=1", "5:15", "`col=`"),
        ("let lang=en\nif lnag=en exit 0", "3:4", "did you mean `lang`?"),
        ("let a=1\nif a=2 let b=1\ntype \"x${b}\"", "4:8", "`b` has no value"),
        ("let a = 1", "2:7", "no spaces"),
        ("let $a=1", "2:5", "no `$`"),
        ("let s=exit\n${s} 0", "3:1", "unknown statement"),
        ("matrix a 1 2 1", "2:14", "twice"),
        ("matrix a 1\nlet a=2", "3:1", "from a `matrix`"),
        ("if see 'x' matrix a 1", "2:1", "known before"),
        ("capture f /x/\ninclude ${f}", "3:1", "known before"),
        ("if x", "2:4", "NAME=value"),
        ("if os=linux", "2:12", "expected a statement"),
        ("check file a /x/\n  |x", "3:3", "takes no block"),
        ("check fiel a", "2:7", "did you mean `file`?"),
        ("screen rows=3..3", "2:8", "is empty"),
        ("screen styled scrollback", "2:8", "no styles"),
        ("press until 'x'", "2:7", "expected a key"),
        ("terminal b\npress x", "3:1", "on the terminal `b`"),
    ] {
        says(
            &script(&format!("spawn x\n{lines}")).mistake(),
            &[&format!("a.proof:{place}: "), what],
        );
    }
    says(
        &script(&format!("let a=xx\n{}spawn x", "let a=${a}${a}\n".repeat(40))).mistake(),
        &["1 MiB"],
    );
    says(&script(&format!("spawn x\n{}exit 0", "if os=a ".repeat(9999))).mistake(), &["32 `if`s"]);
}

#[test]
fn a_value_that_holds_a_secret_stays_hidden() {
    let start = "env KEY=xq7.Zebra-42\nlet KEY\nlet both=<${KEY}>\nspawn cat\ntimeout 200ms\n";
    for step in [
        "see /${both}/",
        "resize ${KEY}",
        "run sh -c 'echo $0; false' ${both}",
        "check file ${KEY} 'x'",
        "require ${KEY}",
    ] {
        let message = fails(&format!("{start}{step}\ntype-secret KEY"), &["▒▒▒▒"]);
        assert!(!message.contains("Zebra"), "{message}");
    }
}

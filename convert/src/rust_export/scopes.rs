//! Scopes, and the verbs that take them.

use ttyproof_vterm::{Cut, Pattern, Scope, ScopeParts, Span, Style};

use super::Test;

impl Test<'_> {
    /// A verb that looks for a pattern, and has a `_styled` form.
    pub(super) fn search(&mut self, verb: &str, before: &[&str], pattern: &Pattern, scope: &Scope) {
        let (pattern, style) = (self.pattern("pattern", pattern), scope.parts().style);
        // Only a scope has `see_no_styled`.
        let is_styled = style != Style::PLAIN && verb != "see_no";
        let unstyled = ScopeParts { style: Style::PLAIN, ..scope.parts().clone() }.into();
        let app = self.scoped_program(if is_styled { &unstyled } else { scope });
        let style = format!("\"{style}\"");
        let mut arguments = [before, &[&pattern]].concat();
        arguments.extend(is_styled.then_some(style.as_str()));
        let suffix = if is_styled { "_styled" } else { "" };
        self.code.call("", &format!("{app}.{verb}{suffix}"), &arguments, "?;");
    }

    /// The expression for the present program, narrowed to the scope.
    pub(super) fn scoped_program(&mut self, scope: &Scope) -> String {
        if *scope == Scope::new() {
            return self.program();
        }
        self.bind_scope(scope);
        let app = self.program();
        self.code.bind("mut view", &format!("{app}.scope"), &["part"], ";");
        "view".to_owned()
    }

    /// Binds `part`, a call to a line, so that no line needs wrapping.
    pub(super) fn bind_scope(&mut self, scope: &Scope) {
        let ScopeParts { scrollback, cuts, style, is_new, count, is_loose, .. } = scope.parts();
        self.code.line("let part = ttyproof::Scope::new();");
        for cut in cuts {
            let (method, arguments) = match cut {
                Cut::Pane(title) => ("pane", vec![self.pattern("title", title)]),
                Cut::From(start) => ("from_last", vec![self.pattern("start", start)]),
                Cut::Rows(span) => ("rows", ranges(*span)),
                Cut::Cols(span) => ("cols", ranges(*span)),
            };
            arguments.iter().for_each(|it| self.narrow(method, it));
        }
        if *style != Style::PLAIN {
            self.code.bind("style", "str::parse", &[&format!("\"{style}\"")], "?;");
            self.narrow("style", "style");
        }
        for (is_so, method) in
            [(scrollback, "scrollback"), (is_new, "new_text"), (is_loose, "loose")]
        {
            if *is_so {
                self.narrow(method, "");
            }
        }
        count.iter().for_each(|count| self.narrow("count", &count.to_string()));
    }

    fn narrow(&mut self, method: &str, argument: &str) {
        self.code.bind("part", &format!("part.{method}"), &[argument], ";");
    }
}

/// Clippy takes `1..-1` for a mistake, so that is narrowed in two steps.
fn ranges(Span { start, end }: Span) -> Vec<String> {
    match end {
        Some(end) if end < start => vec![format!("{start}.."), format!("..{end}")],
        Some(end) => vec![format!("{start}..{end}")],
        None => vec![format!("{start}..")],
    }
}

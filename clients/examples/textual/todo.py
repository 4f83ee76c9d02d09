"""A list of things to do. Enter adds one, and Esc saves them and ends."""

from pathlib import Path

from textual.app import App, ComposeResult
from textual.widgets import Input, OptionList


class Todo(App[None]):
    def compose(self) -> ComposeResult:
        yield Input(placeholder="What is to be done?")
        items = OptionList()
        items.border_title = "To do"
        yield items

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.query_one(OptionList).add_option(event.value)
        event.input.clear()

    def key_escape(self) -> None:
        items = self.query_one(OptionList).options
        Path("todo.txt").write_text("".join(f"{item.prompt}\n" for item in items))
        self.exit()


if __name__ == "__main__":
    Todo().run()

"""A Textual list that moves with Down and Up."""

from textual.app import App
from textual.widgets import Footer, Header, Label, OptionList


class Colours(App):
    def compose(self):
        yield Header()
        yield OptionList("red", "green", "blue")
        yield Label()
        yield Footer()

    def on_option_list_option_highlighted(self, event):
        # The list marks its choice by colour alone, and the benchmark reads text.
        self.query_one(Label).update(f"> {event.option.prompt}")


Colours().run()

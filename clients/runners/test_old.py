def test_goldens(terminal):
    app = terminal.spawn(["echo", "hi"])
    app.assert_screen("")
    app.assert_screen()

"""The sections of the API reference, and the order of the items in each."""

# The methods of these classes are sorted into the sections. Other members stay with their type.
SPLIT_CLASSES = ("Terminal", "Session", "Scope")

# A name stands for all items that have it in any language, whatever its case and underscores.
GROUPS = {
    "Sessions and programs": """
        spawn session new init terminal with build configure close symbol_async_dispose finally
        require is_installed pid is_alive folder variable test_context
    """,
    "Settings": "options settings setting timeout within wait_options pace mask",
    "Keyboard input": """
        type press press_until paste send send_line send_now type_secret type_secret_as
    """,
    "Mouse input": """
        click drag scroll mouse_down mouse_move mouse_up mouse_option mouse_options target cell
    """,
    "Window events and signals": "resize focus theme signal hang_up",
    "Screen assertions": "see see_no sees capture match",
    "Golden assertions": """
        assert_screen assert_file screen_options golden_option golden_options
    """,
    "Narrowing to a scope": """
        scope pane rows rows_from cols cols_from from_last new_text count loose style scrollback
    """,
    "The screen as data": "screen excerpt cursor style_run modes",
    "The output stream": """
        expect expect_any choice eof expect_raw raw_output send_command send_command_until
    """,
    "The terminal's state": """
        check_title check_cursor check_cursor_at check_cursor_after check_clipboard
        check_notification check_bell check_no_bell check_restored check_no_flicker
    """,
    "The program's exit": "exit exit_signal exit_any exit_status check_no_crash",
    "Moving time": "advance jump set_clock sleep",
    "Files and helper commands": """
        file check_file check_file_has check_file_lacks check_no_file run run_exit run_any helper
        check_output check_output_has check_output_lacks
    """,
    "The mock HTTP server": """
        serve route route_options request request_with http_request headers reply reply_part
        reply_end reply_drop reply_options response body header_fields check_cancelled
        check_no_request
    """,
    "Stubs": "stub stub_options check_called check_not_called",
    "Script statements": "do include",
    "Error types": "try error failure ttyproof_error error_kind ttyproof_warning",
    "Argument types": "pattern time span word",
}

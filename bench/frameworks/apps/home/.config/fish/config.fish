# Down and Up choose a colour, as in the other programs.
set -g fish_greeting
function fish_prompt; echo -n '> '; end
function choose_red --on-event fish_prompt; commandline -r red; end
bind down 'commandline -r green'
bind up 'commandline -r red'

# Right result: in both modes, files of the test have the program's time through each call, older
# ones keep theirs, and nothing on disk is dated in the future afterwards.
cat > app.py <<'END'
import os, subprocess, time
def date(name): return os.stat(name).st_mtime
def day(seconds): return time.strftime("%F %H:%M", time.gmtime(seconds))
def sh(line): return subprocess.check_output(line, shell=True, text=True).strip()
assert day(date(os.path.expanduser("~/by-script"))) == day(date("by-helper")) == "2030-01-01 00:00"
assert date("old") == 1e9 and date("recent") == float(os.environ["RECENT"])
open("first", "w").close()
first = os.stat("first").st_mtime_ns
assert first <= time.time_ns()
time.sleep(3600)
with open("second", "w") as file:
    assert day(os.fstat(file.fileno()).st_mtime) == "2030-01-01 01:00"
time.sleep(90.5); open("unseen", "w").close(); time.sleep(3600)
assert day(date("unseen")) == day(os.lstat("unseen").st_ctime) == "2030-01-01 01:01"
assert sh("stat -c %.16y" + " unseen old" * 20) == "\n".join(["2030-01-01 01:01", "2001-09-09 01:46"] * 20)
assert sh("stat -c %y nothing 2>&1" + " nothing" * 19 + " | grep -c such") == "20"
assert os.stat("first").st_mtime_ns == first
sh("cp -p first copy; cp -p old old-copy; touch -d '1 hour ago' stale; touch -d 2040-01-01 far; touch now")
assert os.stat("copy").st_mtime_ns == first and date("old-copy") == 1e9
assert round(time.time() - date("stale")) == 3600 and round(time.time() - date("now")) == 0
assert day(date("far")) == "2040-01-01 00:00"
os.utime("second", ns=(5, soon := time.time_ns() + 60 * 10**9))
assert os.stat("second").st_mtime_ns == soon
END
for mode in clock virtual-time; do
    mkdir $mode; cd $mode
    touch -d @1000000000 old; touch recent
    printf '%s\n' $mode 'let PWD' sandbox 'timeout 3h' 'file ~/by-script' '  |text' 'cwd ${PWD}' 'run touch by-helper' \
        'spawn python3 ../app.py' 'exit 0' > a.proof
    RECENT=$(python3 -c 'import os; print(os.stat("recent").st_mtime)') ttyproof run a.proof
    test "$(find . -newermt '2 seconds')" = ./far
    cd ..
done

# Right result: a file that a program has just written is new by that program's clock.
cat > cache.py <<'EOF'
import os, time
open("cache", "w").close()
print("fresh" if abs(time.time() - os.stat("cache").st_mtime) < 60 else "stale")
EOF
printf 'clock\nspawn python3 cache.py\nexit 0\nsee "fresh"\n' > a.proof
ttyproof run a.proof

# Right result: `go build -cover` reports the lines that ran, with a handler or `finally`, also confined and in virtual time.
. "$CASES/common.inc"
PATH=${COVERAGE_TOOLS:?set it to what .ci/coverage-tools prints}:$PATH
unset GO111MODULE GOPATH GOROOT
printf 'module app\ngo 1.20\n' > go.mod
cat > main.go <<'END'
package main

import "os"

func main() {
	os.Stdout.WriteString("ready\n")
	os.Stdin.Read(make([]byte, 1))
}
END
cat > coverage.go <<'END'
//go:build coverage

package main

import ("os"; "os/signal"; "syscall")

func init() {
	term := make(chan os.Signal, 1)
	signal.Notify(term, syscall.SIGTERM)
	go func() { <-term; os.Exit(0) }()
}
END
go build -cover -o plain
go build -cover -tags coverage -o app
export GOCOVERDIR=counters
has_run() {
    go tool covdata textfmt -i counters -o profile
    grep 'main.go:5.* 1$' profile
    rm -r counters
}

script ./plain
loses 'ended at SIGTERM' ttyproof run t.proof
script 'finally press Enter' ./plain
saves ttyproof run t.proof
has_run
script sandbox confine virtual-time "$PWD/app"
saves ttyproof run t.proof
has_run

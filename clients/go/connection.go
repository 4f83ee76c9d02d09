package ttyproof

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
)

const protocol = 2

// A connection is a `ttyproof drive` process. It ends with close, or with this process.
type connection struct {
	mutex    sync.Mutex
	process  *exec.Cmd
	requests *os.File
	answers  *os.File
	lines    *bufio.Reader
	isClosed bool
}

// answer has the fields of all answers.
type answer struct {
	OK                     bool
	Kind, Message, Summary string
	Expected, Unsupported  string
	Field                  []any
	Protocols              []int

	Value   any
	Skip    string
	Folder  string
	Found   Match
	Screen  shownScreen
	Request shownRequest
	Exit    ExitStatus
	Helper  Helper
	Data    json.RawMessage
	Program *struct {
		Pid   int
		Alive bool
	}

	Warnings []struct{ Text string }
	Remarks  []string
	Failure  *answer
	Page     string

	Golden, Used   string
	Visit, Pending fields
	GoOn           bool `json:"go_on"`
	Released       []float64
	Blocks         []string
	Changes        []string
	Errors         []Error
	Count          int
}

func (a *answer) text() string {
	text, _ := a.Value.(string)
	return text
}

// err is nil for an answer that is OK.
func (a *answer) err() *Error {
	switch {
	case a.OK:
		return nil
	case a.Unsupported != "":
		return errorf("invalid", "%s", a.Message)
	case len(a.Field) > 0:
		return errorf("invalid", "expected %s, for `%v`", a.Expected, a.Field[0])
	}
	message := a.Message
	if strings.HasSuffix(a.Summary, "; run with --update to fill it in") {
		advised := strings.Replace(a.Summary, "--update", "TTYPROOF_UPDATE=1", 1)
		message = strings.Replace(message, a.Summary, advised, 1)
	}
	if a.Golden != "" {
		message += "\nThe golden's file is " + shown(a.Golden)
	}
	return &Error{a.Kind, message}
}

func findCommand() (string, *Error) {
	path := os.Getenv("TTYPROOF_BINARY")
	if path != filepath.Base(path) && path != "" {
		return absolute(path), nil
	} else if path == "" {
		path = "ttyproof"
	}
	found, err := exec.LookPath(path)
	if err != nil {
		return "", errorf("io", "the `%s` command is not on PATH; install it, or set TTYPROOF_BINARY", path)
	}
	return found, nil
}

func connect(flags ...string) (*connection, *Error) {
	command, failure := findCommand()
	if failure != nil {
		return nil, failure
	}
	c := &connection{process: exec.Command(command, append([]string{"drive", "--with-parent"}, flags...)...)}
	if err := c.start(); err != nil {
		return nil, errorf("io", "cannot start %s: %v", command, err)
	}
	version, failure := c.ask(fields{"version": true})
	if failure != nil {
		return nil, failure
	}
	for _, number := range version.Protocols {
		if number == protocol {
			return c, nil
		}
	}
	c.close()
	return nil, errorf("io", "%s is too old: it does not speak protocol %d", command, protocol)
}

func (c *connection) start() error {
	input, requests, err := pipe()
	if err != nil {
		return err
	}
	defer input.Close()
	answers, output, err := pipe()
	if err != nil {
		requests.Close()
		return err
	}
	defer output.Close()
	c.requests, c.answers, c.lines = requests, answers, bufio.NewReaderSize(answers, 64<<10)
	c.process.Stdin, c.process.Stdout, c.process.Stderr = input, output, os.Stderr
	if err = c.process.Start(); err != nil {
		requests.Close()
		answers.Close()
	}
	return err
}

// ask gives an error only if there is no answer.
func (c *connection) ask(request fields) (*answer, *Error) {
	line, failure := encode(request)
	if failure != nil {
		return nil, failure
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.isClosed {
		return nil, errorf("invalid", "the session is closed")
	}
	// A null leaves these as they are.
	reply := &answer{Exit: ExitStatus{Code: -1}, Helper: Helper{ExitStatus: ExitStatus{Code: -1}}}
	_, err := c.requests.Write(line)
	if err == nil {
		line, err = c.lines.ReadBytes('\n')
	}
	// Most inputs get this answer.
	if reply.OK = string(line) == "{\"ok\":true}\n"; err == nil && !reply.OK {
		err = json.Unmarshal(line, reply)
	}
	if err != nil {
		c.end()
		return nil, errorf("io", "`%s drive` gave no answer (%v, %v)", c.process.Path, err, c.process.ProcessState)
	}
	return reply, nil
}

func (c *connection) close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.end()
}

func (c *connection) end() {
	if !c.isClosed {
		c.isClosed = true
		c.requests.Close()
		c.answers.Close()
		// The status says only that its output was closed.
		_ = c.process.Wait()
	}
}

var shared struct {
	sync.Mutex
	connection *connection
}

// askShared is for goldens. One process stores those of all tests, so that it sees every visit.
func askShared(request fields) (*answer, *Error) {
	shared.Lock()
	defer shared.Unlock()
	var err *Error
	if shared.connection == nil {
		if shared.connection, err = connect(); err != nil {
			return nil, err
		}
	}
	reply, err := shared.connection.ask(request)
	if err != nil {
		return nil, err
	}
	return reply, reply.err()
}

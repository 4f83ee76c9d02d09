//go:build !unix

package ttyproof

import "os"

var pipe = os.Pipe

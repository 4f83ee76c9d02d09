package ttyproof

import (
	"encoding/json"
	"sort"
	"strings"
	"time"
)

// A Response is what the mock server answers. The zero value is an empty one with status 200.
type Response struct {
	// Status is 200 if it is left out.
	Status int
	// Header may be an http.Header.
	Header map[string][]string
	// Body may hold any bytes.
	Body string
	// JSON is encoded as the body, in place of Body.
	JSON any

	// After delays a route's answer, on the program's clock.
	After time.Duration
	// Once has a route answer only one request.
	Once bool
	// Drop has a route cut the connection in place of an answer.
	Drop bool
}

func (s *Session) respond(verb string, request fields, response Response) {
	s.test.t.Helper()
	var names []string
	for name := range response.Header {
		names = append(names, name)
	}
	sort.Strings(names)
	var headers []any
	for _, name := range names {
		for _, value := range response.Header[name] {
			headers = append(headers, []any{name, value})
		}
	}
	if response.JSON != nil {
		text, err := json.Marshal(response.JSON)
		if err != nil {
			s.test.check(errorf("invalid", "the response cannot be written as JSON: %v", err))
		}
		request["json"] = string(text)
	}
	request["status"], request["headers"], request["body"] = optional(response.Status), headers, data(response.Body)
	request["after"], request["once"], request["drop"] = optional(response.After), optional(response.Once), optional(response.Drop)
	s.do(verb, request)
}

// A Request is what the program has sent to the mock server. It has the true values, but prints
// without credentials.
type Request struct {
	// Method is such as "GET".
	Method string
	// Path is as it was sent, without the query.
	Path string
	// Query is what follows the question mark.
	Query string
	// URL has the origin, the path and the query.
	URL string
	// Body is for json.Unmarshal, for example.
	Body []byte

	headers [][2]string
	shown   string
}

// Header returns the value of a header, whatever the case of its name. Those of a repeated one
// are joined by commas.
func (r Request) Header(name string) string {
	var values []string
	for _, header := range r.headers {
		if strings.EqualFold(header[0], name) {
			values = append(values, header[1])
		}
	}
	return strings.Join(values, ", ")
}

// String returns the method and the URL, without credentials.
func (r Request) String() string { return r.shown }

// GoString is the same as String.
func (r Request) GoString() string { return r.shown }

type shownRequest struct {
	Method, Path, Query, URL, Text string
	Headers                        [][2]string
	Bytes                          []byte
	Revealed                       *shownRequest
}

func (r shownRequest) reveal() Request {
	shown := r.Method + " " + r.URL
	if r.Revealed != nil {
		r = *r.Revealed
	}
	if r.Bytes == nil {
		r.Bytes = []byte(r.Text)
	}
	return Request{r.Method, r.Path, r.Query, r.URL, r.Bytes, r.Headers, shown}
}

// Serve starts the session's mock HTTP server, and returns its URL. Later programs' requests to the
// origins, such as "https://api.example.com", come to it too.
func (s *Session) Serve(origins ...string) string {
	s.test.t.Helper()
	return s.do("serve", fields{"origins": origins}).text()
}

// Route answers matching requests. In the path, * matches any text. A later route comes first.
func (s *Session) Route(method, path string, response Response) {
	s.test.t.Helper()
	s.respond("route", fields{"method": method, "path": path}, response)
}

// Request takes the oldest such request, or waits for one. It is held for Reply, unless a route has
// answered it.
func (s *Session) Request(method, path string) Request {
	s.test.t.Helper()
	return s.do("request", fields{"method": method, "path": path, "reveal": true}).Request.reveal()
}

// RequestWith is Request, and checks for the pattern in the headers and the body.
func (s *Session) RequestWith(method, path string, pattern Pattern) Request {
	s.test.t.Helper()
	return s.do("request", fields{"method": method, "path": path, "containing": pattern, "reveal": true}).Request.reveal()
}

// Reply answers the held request.
func (s *Session) Reply(response Response) {
	s.test.t.Helper()
	s.respond("reply", fields{}, response)
}

// ReplyPart streams a part of the answer. Only the first can have a status and headers.
func (s *Session) ReplyPart(response Response) {
	s.test.t.Helper()
	s.respond("reply_part", fields{}, response)
}

// ReplyEnd ends a streamed answer.
func (s *Session) ReplyEnd() {
	s.test.t.Helper()
	s.do("reply_end", nil)
}

// ReplyDrop cuts the held request's connection.
func (s *Session) ReplyDrop() {
	s.test.t.Helper()
	s.do("reply_drop", nil)
}

// CheckCancelled waits until the program has closed the held request.
func (s *Session) CheckCancelled() {
	s.test.t.Helper()
	s.do("check_cancelled", nil)
}

// CheckNoRequest checks that the program has settled without such a request, other than those that
// were taken.
func (s *Session) CheckNoRequest(method, path string) {
	s.test.t.Helper()
	s.do("check_no_request", fields{"method": method, "path": path})
}

package ttyproof

import (
	"encoding/json"
	"sort"
	"strings"
	"time"
)

// Response is a response of the mock server. The zero value is an empty response with status 200.
type Response struct {
	// Status is the status code, from 200 to 599. Zero means 200.
	Status int
	// Header is the response's headers. An http.Header can be assigned to it.
	Header map[string][]string
	// Body is the response's body, which may contain any bytes.
	Body string
	// JSON is a value to send as JSON, in place of Body.
	JSON any

	// After delays a route's response, in virtual time if that is on.
	After time.Duration
	// Once makes a route answer only one request.
	Once bool
	// Drop makes a route cut the connection instead of answering.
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

// Request is a request that the program has sent to the mock server. Its fields have the true
// values, but printing the request hides credentials.
type Request struct {
	// Method is the method, such as "GET".
	Method string
	// Path is the path as it was sent, without the query.
	Path string
	// Query is the text after the question mark.
	Query string
	// URL is the whole URL, with the origin, the path and the query.
	URL string
	// Body is the body as bytes.
	Body []byte

	headers [][2]string
	shown   string
}

// Header returns the value of a header, whose name may be in any case. The values of a repeated
// header are joined with commas.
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

// GoString returns the same as String, so that %#v hides credentials too.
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

// Serve starts the session's mock HTTP server on a loopback port, and returns its URL.
//
// An origin is a scheme and a host, such as "https://api.example.com". Later programs get proxy
// variables that send their requests for these origins to the mock server.
func (s *Session) Serve(origins ...string) string {
	s.test.t.Helper()
	return s.do("serve", fields{"origins": origins}).text()
}

// Route adds a route, which answers every request that matches the method and the path. "*" matches
// any method, and any text in a path. The query is compared only if path has one. If several routes
// match, the latest one answers.
func (s *Session) Route(method, path string, response Response) {
	s.test.t.Helper()
	s.respond("route", fields{"method": method, "path": path}, response)
}

// Request returns the oldest matching request that no earlier call has returned, and waits for one
// if necessary.
//
// Unless a route has answered the request, it is now held: it stays open until the test answers it,
// for example with [Session.Reply].
func (s *Session) Request(method, path string) Request {
	s.test.t.Helper()
	return s.do("request", fields{"method": method, "path": path, "reveal": true}).Request.reveal()
}

// RequestWith is like [Session.Request], and fails unless the request's headers or body contain the
// pattern.
func (s *Session) RequestWith(method, path string, pattern Pattern) Request {
	s.test.t.Helper()
	return s.do("request", fields{"method": method, "path": path, "containing": pattern, "reveal": true}).Request.reveal()
}

// Reply sends a whole response to the held request, which is the unfinished one that
// [Session.Request] returned last.
func (s *Session) Reply(response Response) {
	s.test.t.Helper()
	s.respond("reply", fields{}, response)
}

// ReplyPart sends one part of a streamed response to the held request. Only the first part can have
// a status and headers. With an empty body, it sends only the headers.
func (s *Session) ReplyPart(response Response) {
	s.test.t.Helper()
	s.respond("reply_part", fields{}, response)
}

// ReplyEnd ends the response that [Session.ReplyPart] has begun.
func (s *Session) ReplyEnd() {
	s.test.t.Helper()
	s.do("reply_end", nil)
}

// ReplyDrop cuts the held request's connection, before or during its response.
func (s *Session) ReplyDrop() {
	s.test.t.Helper()
	s.do("reply_drop", nil)
}

// CheckCancelled waits until the program has closed the held request, or a request that a route is
// delaying.
func (s *Session) CheckCancelled() {
	s.test.t.Helper()
	s.do("check_cancelled", nil)
}

// CheckNoRequest checks that the program has settled without sending a matching request, apart from
// those that [Session.Request] has returned.
func (s *Session) CheckNoRequest(method, path string) {
	s.test.t.Helper()
	s.do("check_no_request", fields{"method": method, "path": path})
}

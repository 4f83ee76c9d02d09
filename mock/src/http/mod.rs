//! A mock HTTP server on a loopback port.

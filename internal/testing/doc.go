// Package testing holds what only tests use: the audit of the verdict, the record
// of each release, and shared helpers.
package testing

// Package report holds what the program gives back: JSON, tables, saved files,
// figures, and charts drawn in terminal cells.
package report

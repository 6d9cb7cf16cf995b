// Package input holds what users give to the program: settings and presets,
// matrix files and lessons.
package input

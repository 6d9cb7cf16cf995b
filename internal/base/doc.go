// Package base holds what every layer shares: how energies and methods describe
// themselves, text that is safe to print, and background tasks.
package base

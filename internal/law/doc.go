// Package law holds what the draws should be: the observables, the law of the
// eigenvalues, and the search for each observable's exact or reference law.
package law

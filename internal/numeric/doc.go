// Package numeric holds the arithmetic: linear algebra, vector kernels, random
// variates, statistics, round numbers, formulas, and the search for minima.
package numeric

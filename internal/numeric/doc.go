// Package numeric holds the arithmetic: linear algebra, vector kernels, random
// variates, statistics, round numbers and descent.
package numeric

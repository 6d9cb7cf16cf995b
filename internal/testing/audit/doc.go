// Package audit holds only tests. They put the verdict on trial: on drawn
// problems, against laws found by code that the product does not contain.
package audit

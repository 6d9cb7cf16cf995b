module conewalk

go 1.26.0

require (
	github.com/expr-lang/expr v1.18.2
	gonum.org/v1/gonum v0.17.0
)

package setting

import (
	"cmp"
	"strings"

	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
)

// Remedies returns the settings that follow the results' remedies, or none.
func Remedies(results ...judge.Result) Values {
	values := Values{}
	var steps []string
	beta := 0.0
	for _, r := range results {
		remedy := r.Remedy
		if remedy.Dt > 0 {
			steps = append(steps, string(r.Job.Metric)+"="+number.Exact(remedy.Dt))
			values[Dt] = strings.Join(steps, ",")
		}
		if remedy.Beta > 0 {
			beta = min(remedy.Beta, cmp.Or(beta, remedy.Beta))
			values[Beta] = number.Exact(beta)
		}
		if remedy.Method != "" {
			values[Method] = string(remedy.Method)
		}
		if remedy.Curvature != "" {
			values[Curvature] = string(remedy.Curvature)
		}
		if remedy.AutoStart {
			values[Start] = "auto"
		}
	}
	if values[Beta] != "" || values[Method] != "" { // the old steps no longer suit
		values[Dt] = "auto"
	}
	return values
}

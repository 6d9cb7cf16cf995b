package export

import (
	"fmt"
	"io"
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
)

// Run is the outcome of sampling, with or without a screen.
type Run struct {
	Setup setting.Setup
	// Length is nil for the explorer, whose chains have none.
	Length  *batch.Length
	Results []judge.Result
	Partial bool
	// Slide, if set, is a vector canvas with the explorer's view.
	Slide *chart.Canvas
}

type runConfigJSON struct {
	configJSON
	Steps     *int64   `json:"steps"`
	BurnIn    *int64   `json:"burn_in"`
	Chains    int      `json:"chains"`
	Thin      *int64   `json:"thin"`
	Band      *float64 `json:"band"`
	Tolerance float64  `json:"tolerance"`
}

type runResultJSON struct {
	resultJSON
	Integral *integralJSON `json:"integral,omitempty"`
	Draws    *savedJSON    `json:"draws,omitempty"`
	Factors  *savedJSON    `json:"factors,omitempty"`
}

type integralJSON struct {
	Estimate       decimal `json:"estimate"`
	Exact          decimal `json:"exact"`
	LogExact       decimal `json:"log_exact"`
	Ratio          decimal `json:"ratio"`
	RatioError     decimal `json:"ratio_error"`
	FiniteVariance bool    `json:"finite_variance"`
}

// savedJSON places the rows of a file: row i, from 0, is step FirstStep + i·Thin.
type savedJSON struct {
	File      string `json:"file"`
	PerChain  int    `json:"per_chain"`
	Thin      int64  `json:"thin"`
	FirstStep int64  `json:"first_step"`
}

func drawsName(m energy.Metric) string   { return string(m) + ".csv" }
func factorsName(m energy.Metric) string { return string(m) + "-factors.npy" }

func saved(name string, t walk.Thinned, burnIn int64) *savedJSON {
	if t.Width == 0 {
		return nil
	}
	return &savedJSON{name, t.Rows(), t.Every, burnIn + t.First}
}

// exactValue is NaN where the integral is beyond the range of float64.
func exactValue(e *walk.Estimate) float64 {
	if math.Abs(e.LogExact) > 700 {
		return math.NaN()
	}
	return math.Exp(e.LogExact)
}

// WriteJSON writes the run for programs.
func (r Run) WriteJSON(w io.Writer) error {
	config := runConfigJSON{configJSON: configOf(r.Setup), Chains: 1, Tolerance: r.Setup.Jobs[0].Tolerance}
	if l := r.Length; l != nil {
		config.Chains = l.Chains
		if l.Auto() { // each metric has its own length
			config.Band = &l.Band
		} else {
			config.Steps, config.BurnIn = &l.Steps, &l.BurnIn
		}
		if l.Keep && !l.Auto() {
			config.Thin = new(l.Thinning())
		}
	}
	var results []runResultJSON
	for _, result := range r.Results {
		kept, metric := result.Sample()[0], result.Job.Metric
		entry := runResultJSON{
			resultJSON: resultOf(result),
			Draws:      saved(drawsName(metric), kept.Draws, result.BurnIn), Factors: saved(factorsName(metric), kept.Factors, result.BurnIn),
		}
		if e := result.Integral; e != nil && r.Setup.Integrate {
			exact := exactValue(e)
			entry.Integral = &integralJSON{decimal(exact * e.Ratio), decimal(exact), decimal(e.LogExact), decimal(e.Ratio), decimal(e.StandardError), e.FiniteVariance}
		}
		results = append(results, entry)
	}
	return writeJSON(w, newDocument(config, results, r.Partial))
}

// WriteText writes the run for people.
func (r Run) WriteText(w io.Writer) error {
	var p textReport
	p.line(describe(r.Setup))
	p.line()
	var rows [][]string
	for _, x := range r.Results {
		rows = append(rows, []string{
			setting.ShortName(x.Job.Metric), number.Short(x.Dt, 3), number.Count(float64(x.Draws)), meanInWords(x),
			number.Count(x.ESS), number.Fixed(x.RHat, 3), number.Short(x.KS, 2), number.Short(x.Band, 2), number.Fixed(x.Seconds, 1), verdictInWords(x.Finding),
		})
	}
	p.table([]string{"metric", "Δt", "draws", "mean D", "ESS", "R-hat", "KS", "band", "secs", "verdict"}, rows)
	p.line()
	for _, x := range r.Results {
		name, details := setting.ShortName(x.Job.Metric), "law: "+lawInWords(x.Law)
		if !math.IsNaN(x.Acceptance) {
			details += ", accepted: " + number.Percent(x.Acceptance)
		}
		p.line(name, ": ", x.Reason)
		p.line(strings.Repeat(" ", len(name)+2), checksInWords(x.Checks), details)
		if r.Length != nil && r.Length.Keep && showsBestFit(x) {
			p.line(name, ": no draws were kept, so the saved means are the best fit, and their SDs are empty")
		}
		if x.Integral != nil && r.Setup.Integrate {
			p.line(name, ": ", integralInWords(x.Integral))
		}
	}
	r.writeRemedy(&p)
	return p.flush(w, r.Partial)
}

// writeRemedy prints the command that follows the results' advice.
func (r Run) writeRemedy(p *textReport) {
	if r.Length == nil || r.Partial {
		return
	}
	values, length := setting.Remedies(r.Results...), int64(0)
	for _, x := range r.Results {
		if x.Cause == judge.CauseShort {
			length = max(length, x.Length()+x.StepsNeeded)
		}
	}
	if len(values) == 0 && length == 0 {
		return
	}
	flags := " --steps auto"
	switch {
	case r.Setup.Jobs[0].Descends():
		flags = " --steps " + number.Exact(float64(r.Length.Steps))
	case len(values) == 0:
		flags = " --steps " + number.Exact(number.Step(float64(length-1), 1))
	}
	if r.Length.Chains > 1 {
		flags += fmt.Sprint(" --chains ", r.Length.Chains)
	}
	if tolerance := r.Setup.Jobs[0].Tolerance; tolerance != plan.DefaultTolerance {
		flags += " --tolerance " + number.Exact(tolerance)
	}
	if followed, err := r.Setup.With(values); err == nil {
		p.line()
		p.line("Try: ", followed.Command("run"), flags)
	}
}

// meanInWords has five digits, or as many more as a narrow spread calls for.
func meanInWords(x judge.Result) string {
	if x.SD > 0 && x.SD < x.Mean/1000 {
		return number.Beside(x.Mean, x.SD)
	}
	return number.Short(x.Mean, 5)
}

// verdictInWords keeps a harmless bias from reading like a fault.
func verdictInWords(f judge.Finding) string {
	if f.Tolerable() {
		return "biased (tolerable)"
	}
	return string(f.Verdict)
}

func checksInWords(checks []judge.Check) string {
	var parts []string
	for _, c := range checks {
		if !math.IsNaN(c.Band) {
			parts = append(parts, fmt.Sprintf("%s %s/%s", c.Observable.Symbol(), number.Short(c.KS, 2), number.Short(c.Band, 2)))
		}
	}
	if parts == nil {
		return ""
	}
	return "KS/noise band: " + strings.Join(parts, ", ") + "; "
}

func integralInWords(e *walk.Estimate) string {
	words := fmt.Sprintf("integral %s, exact %s, ratio %s", number.Short(exactValue(e)*e.Ratio, 5), number.Short(exactValue(e), 6), number.Short(e.Ratio, 4))
	if !e.FiniteVariance {
		return words + "; the estimate has infinite variance and is unreliable: raise k, m or α"
	}
	return words + " ± " + number.Short(e.StandardError, 2)
}

// Files returns what a run saves, the summary last. It may be called before
// there are results, for the names.
func (r Run) Files() []File {
	var files []File
	for i, job := range r.Setup.Jobs {
		files = append(files, File{drawsName(job.Metric), func(w io.Writer) error { return writeDraws(w, r.Results[i].Sample()) }})
		if job.HasFactor() {
			files = append(files, File{factorsName(job.Metric), func(w io.Writer) error { return writeFactors(w, job, r.Results[i].Sample()) }})
		}
	}
	traits := energy.TraitsOf(r.Setup.Energy)
	files = append(files, dataFiles(traits)...)
	if r.Setup.HasMatrix() && !traits.InX || traits.InX && r.Setup.N <= plan.MaxDense {
		files = append(files, r.matrixFiles()...)
	}
	if traits.Map {
		files = append(files, r.mapFiles()...)
	}
	files = append(files, figureFiles("figure", func() figure { return runFigure(r) })...)
	if r.Slide != nil {
		files = append(files, pictureFiles("slide", slide{r.Slide}.draw)...)
	}
	return append(files, File{summaryName, r.WriteJSON})
}

package export

import (
	"fmt"
	"io"
	"slices"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/study"
)

// Reproduction is the outcome of all the paper's experiments.
type Reproduction struct {
	*study.Paper
	Quick   bool
	Partial bool
}

type paperConfigJSON struct {
	Seed  uint64 `json:"seed"`
	Quick bool   `json:"quick"`
}

type paperJSON struct {
	document[paperConfigJSON, caseJSON]
	Integration []integrationJSON `json:"integration"`
	Relaxation  []laneJSON        `json:"relaxation"`
}

type caseJSON struct {
	Preset string `json:"preset"`
	resultJSON
	GridEnd decimal `json:"grid_end"`
	GridKS  decimal `json:"grid_ks"`
	PaperKS decimal `json:"paper_ks"`
}

type integrationJSON struct {
	Metric        energy.Metric `json:"metric"`
	Exact         decimal       `json:"exact"`
	Estimate      decimal       `json:"estimate"`
	StandardError decimal       `json:"standard_error"`
	Slope         decimal       `json:"slope"`
	Runs          int           `json:"runs"`
	Draws         []decimal     `json:"draws"`
	Errors        []decimal     `json:"relative_error"`
}

type laneJSON struct {
	Metric  energy.Metric `json:"metric"`
	Arrival decimal       `json:"time_to_equilibrium"`
	DAtOne  decimal       `json:"d_at_time_1"`
	Range   []decimal     `json:"equilibrium_range"`
}

// WriteJSON writes the experiments for programs.
func (r Reproduction) WriteJSON(w io.Writer) error {
	var cases []caseJSON
	for _, c := range r.Cases {
		cases = append(cases, caseJSON{c.Preset, resultOf(c.Result), decimal(c.GridEnd), decimal(c.GridKS), decimal(c.PaperKS)})
	}
	doc := paperJSON{document: newDocument(paperConfigJSON{r.Cases[0].Job.Seed, r.Quick}, cases, r.Partial)}
	for _, in := range r.Integrations {
		doc.Integration = append(doc.Integration, integrationJSON{
			in.Job.Metric, decimal(in.Exact), decimal(in.Estimate), decimal(in.StandardError), decimal(in.Slope),
			study.IntegrationRuns, decimals(in.Draws), decimals(in.Errors),
		})
	}
	for _, lane := range r.Lanes {
		doc.Relaxation = append(doc.Relaxation, laneJSON{lane.Job.Metric, decimal(lane.Arrival), decimal(lane.DAt(1)), decimals([]float64{lane.Law.Low, lane.Law.High})})
	}
	return writeJSON(w, doc)
}

// WriteText writes the experiments for people.
func (r Reproduction) WriteText(w io.Writer) error {
	var p textReport
	var cases, integrals, lanes [][]string
	for _, c := range r.Cases {
		cases = append(cases, []string{
			c.Preset, setting.ShortName(c.Job.Metric), number.Count(float64(c.Draws)), number.Fixed(c.PaperKS, 4), number.Fixed(c.GridKS, 4),
			number.Fixed(c.Band, 4), number.Count(c.ESS), verdictInWords(c.Finding),
		})
	}
	for _, in := range r.Integrations {
		integrals = append(integrals, []string{
			setting.ShortName(in.Job.Metric), number.Short(in.Exact, 6), number.Short(in.Estimate, 4), number.Short(in.StandardError, 2), number.Fixed(in.Slope, 2),
		})
	}
	for _, lane := range r.Lanes {
		lanes = append(lanes, []string{
			setting.ShortName(lane.Job.Metric), number.Short(lane.Arrival, 3), number.Short(lane.DAt(1), 3),
			number.Short(lane.Law.Low, 2) + " to " + number.Short(lane.Law.High, 2),
		})
	}
	p.line("The law of D. KS uses the paper's 100-point grid. A KS below the band is noise.")
	p.table([]string{"example", "metric", "draws", "paper's KS", "our KS", "band", "ESS", "verdict"}, cases)
	if slices.ContainsFunc(r.Cases, func(c study.Case) bool { return c.Verdict == judge.Biased }) {
		p.line("Every step size has some bias, and runs this long can detect it.")
	}
	p.line()
	p.line(fmt.Sprintf("Integration, %d runs of %s draws. In the paper the log-log slope of the error is -0.5.", study.IntegrationRuns, number.Count(slices.Max(r.Integrations[0].Draws))))
	p.table([]string{"metric", "exact", "estimate", "±", "slope"}, integrals)
	p.line()
	p.line("Relaxation. In the paper BW is fastest, and E is far from equilibrium at time 1.")
	p.table([]string{"metric", "time to equilibrium", "D at time 1", "equilibrium range"}, lanes)
	return p.flush(w, r.Partial)
}

// Files returns the paper's six figures and the summary, or the summary alone
// if the experiments were cut short. It may be called before they are run, for the names.
func (r Reproduction) Files() (files []File) {
	if !r.Partial {
		for i, name := range []string{"figure1-quadratic", "figure2-entropy", "figure3-entropy-wide", "figure4-target"} {
			files = append(files, figureFiles(name, func() figure { return exampleFigure(r.Cases[2*i : 2*i+2]) })...)
		}
		files = append(files, figureFiles("figure5-integration", func() figure { return integrationFigure(r.Integrations) })...)
		files = append(files, figureFiles("figure6-relaxation", func() figure { return relaxationFigure(r.Lanes, r.Settled) })...)
	}
	return append(files, File{summaryName, r.WriteJSON})
}

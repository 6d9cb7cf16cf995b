package export

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
)

// writeDraws writes the columns that R's posterior expects.
func writeDraws(w io.Writer, chains []walk.Kept) error {
	line := []byte(".chain,.iteration,D,energy")
	for i := range chains[0].Draws.Width - walk.FirstEigenvalue {
		line = fmt.Appendf(line, ",lambda[%d]", i+1)
	}
	out := bufio.NewWriter(w) // whose Flush reports the first error
	_, _ = out.Write(append(line, '\n'))
	for c, chain := range chains {
		for i := range chain.Draws.Rows() {
			line = append(strconv.AppendInt(line[:0], int64(c+1), 10), ',')
			line = strconv.AppendInt(line, int64(i+1), 10)
			for _, x := range chain.Draws.Row(i) {
				line = strconv.AppendFloat(append(line, ','), x, 'g', -1, 64)
			}
			_, _ = out.Write(append(line, '\n'))
		}
	}
	return out.Flush()
}

func writeFactors(w io.Writer, job plan.Job, chains []walk.Kept) error {
	parts := apply(func(chain walk.Kept) []float64 { return chain.Factors.Data }, chains)
	return writeNPY(w, []int{len(chains), chains[0].Factors.Rows(), job.N, job.P}, parts...)
}

// dataFiles returns copies of the energy's data.
func dataFiles(e trait.Energy) (files []File) {
	if e.Data != nil {
		files = append(files, npyFile("target", e.Size, e.Size, e.Data.At))
	}
	for _, name := range slices.Sorted(maps.Keys(e.Inputs)) {
		stem, data := "data-"+name, e.Inputs[name]
		for slices.ContainsFunc(files, func(f File) bool { return strings.EqualFold(f.Name, stem+".npy") }) {
			stem += "-2" // some file systems take A and a for one name
		}
		rows, cols := data.Dims()
		files = append(files, npyFile(stem, rows, cols, data.At))
	}
	return files
}

func npyFile(stem string, rows, cols int, at func(i, j int) float64) File {
	return File{stem + ".npy", func(w io.Writer) error {
		cells := make([]float64, rows*cols)
		for k := range cells {
			cells[k] = at(k/cols, k%cols)
		}
		return writeNPY(w, []int{rows, cols}, cells)
	}}
}

// writeNPY writes format 1.0 itself, because npyio cannot give flat data a shape.
func writeNPY(w io.Writer, shape []int, parts ...[]float64) error {
	const preamble, alignment = "\x93NUMPY\x01\x00", 64
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': (" + strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ") + "), }"
	header += strings.Repeat(" ", alignment-1-(len(preamble)+2+len(header))%alignment) + "\n"
	_, err := w.Write(append(binary.LittleEndian.AppendUint16([]byte(preamble), uint16(len(header))), header...))
	for _, part := range parts {
		err = cmp.Or(err, binary.Write(w, binary.LittleEndian, part))
	}
	return err
}

// rowNames returns the labels, or 1…n. A spreadsheet would run a label that
// looks like a formula, so that gets an apostrophe.
func rowNames(s setting.Setup) []string {
	names, labels := make([]string, s.N), energy.TraitsOf(s.Energy).Labels
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
		if labels != nil {
			names[i] = text.Line(labels[i])
		}
		if strings.IndexAny(strings.TrimSpace(names[i]), "=+-@") == 0 {
			names[i] = "'" + names[i]
		}
	}
	return names
}

func writeNamedCells(w io.Writer, rows, columns []string, at func(i, j int) float64) error {
	out := csv.NewWriter(w)
	_ = out.Write(append([]string{""}, columns...)) // Error reports it
	for i, name := range rows {
		record := []string{name}
		for j := range columns {
			cell := "" // for a value that is not known
			if value := at(i, j); !math.IsNaN(value) {
				cell = strconv.FormatFloat(value, 'g', -1, 64)
			}
			record = append(record, cell)
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

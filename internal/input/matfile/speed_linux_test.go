package matfile

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// BenchmarkLargestFiles measures the table of limits in the manual. Each file is read by
// a process of its own, which is this benchmark again, so that its peak memory is known.
func BenchmarkLargestFiles(b *testing.B) {
	const pathVariable = "CONEWALK_BENCHMARK_FILE"
	peak := regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
	for _, c := range []struct {
		name          string
		write         func(w *bytes.Buffer, rows, columns int)
		rows, columns int
		kind          Kind
	}{
		{"csv-1000", writeCSV, 1000, 1000, Distances},
		{"csv-2000", writeCSV, 2000, 2000, Distances},
		{"workbook-1000", writeWorkbook, 1000, 1000, Distances},
		{"pairs-499500", writePairs, 1000, 1000, Distances},
		{"data-400000x10", writeCSV, 400_000, 10, anyShape},
	} {
		b.Run(c.name, func(b *testing.B) {
			if path := os.Getenv(pathVariable); path != "" {
				name, data, openErr := open(path)
				_, err := read(name, data, Options{Kind: c.kind})
				status, statusErr := os.ReadFile("/proc/self/status")
				if err = cmp.Or(openErr, err, statusErr); err != nil {
					b.Fatal(err)
				}
				b.Logf("%s", peak.Find(status))
				return
			}
			path := filepath.Join(b.TempDir(), c.name)
			var content bytes.Buffer
			c.write(&content, c.rows, c.columns)
			if err := os.WriteFile(path, content.Bytes(), 0o600); err != nil {
				b.Fatal(err)
			}
			b.Setenv(pathVariable, path)
			var cpu time.Duration
			var kilobytes int
			for b.Loop() {
				reader := exec.CommandContext(b.Context(), os.Args[0], "-test.run=^$", "-test.bench="+b.Name()+"$", "-test.benchtime=1x")
				output, err := reader.CombinedOutput()
				found := peak.FindSubmatch(output)
				if err != nil || found == nil {
					b.Fatalf("%v: %s", err, output)
				}
				size, _ := strconv.Atoi(string(found[1]))
				cpu, kilobytes = cpu+reader.ProcessState.UserTime()+reader.ProcessState.SystemTime(), max(kilobytes, size)
			}
			b.ReportMetric(cpu.Seconds()/float64(b.N), "CPU-s/op")
			b.ReportMetric(float64(kilobytes)*1024/1e6, "peak-MB")
		})
	}
}

func someDistance(i, j int) float64 { return math.Pi * math.Sqrt(math.Abs(float64(i*i-j*j))) }

func writeCSV(w *bytes.Buffer, rows, columns int) {
	for i := range rows {
		for j := range columns - 1 {
			fmt.Fprintf(w, "%.17g,", someDistance(i, j))
		}
		fmt.Fprintf(w, "%.17g\n", someDistance(i, columns-1))
	}
}

func writePairs(w *bytes.Buffer, n, _ int) {
	fmt.Fprintln(w, "from,to,km")
	for i := range n {
		for j := range i {
			fmt.Fprintf(w, "p%d,p%d,%.4f\n", i, j, someDistance(i, j))
		}
	}
}

// writeWorkbook leaves any error to show when the file is read.
func writeWorkbook(w *bytes.Buffer, rows, columns int) {
	book, row := excelize.NewFile(), make([]any, columns)
	defer func() { _ = book.Close() }()
	sheet, _ := book.NewStreamWriter("Sheet1")
	for i := range rows {
		for j := range row {
			row[j] = someDistance(i, j)
		}
		_ = sheet.SetRow(fmt.Sprint("A", i+1), row)
	}
	_ = sheet.Flush()
	_ = book.Write(w)
}

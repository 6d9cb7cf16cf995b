package matfile

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

// lines returns a header and so many lines below it.
func lines(header string, count int, line func(i int) string) string {
	var text strings.Builder
	text.WriteString(header)
	for i := range count {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

func chainOfPairs(count int) string {
	return lines("from,to,km\n", count, func(i int) string { return fmt.Sprintf("p%d,p%d,1.5", i, i+1) })
}

func TestARefusalNamesTheLimitThatWasPassed(t *testing.T) {
	const market = "%%MatrixMarket matrix coordinate real general\n"
	for _, c := range []struct {
		kind          Kind
		content, want string
	}{
		{Complete, market + "2001 2001 0", "2000 rows for a symmetric"},
		{Complete, strings.Repeat("1.5,", 4401), "2000 rows for a symmetric"},
		{anyShape, market + "400001 10 0", "4 million entries"},
		{anyShape, strings.Repeat("1.5,", 4401), "4400 columns"},
		{anyShape, strings.Repeat("1\n", maxLines+1), "510000 lines: save the matrix as .npy"},
		{anyShape, chainOfPairs(MaxOrder), "2001 different labels"},
		{Distances, chainOfPairs(MaxOrder), "2001 different labels"},
	} {
		if _, err := read("file", []byte(c.content), Options{Kind: c.kind}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got the error %v, want %q", c.content, err, c.want)
		}
	}
	if _, err := ParseArray("file", []byte(npyFile(1, "|u1", "False", fmt.Sprintf("(1, %d)", maxLines+1), make([]byte, maxLines+1)))); err != nil {
		t.Errorf("the remedy of .npy: %v", err)
	}
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestAFileOverTheLimitIsNotRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.csv")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	err := os.Truncate(path, MaxBytes+1)
	if err != nil {
		t.Fatal(err)
	}
	if bytes := allocated(func() { _, err = LoadArray(path) }); bytes > 1e6 || err == nil || !strings.Contains(err.Error(), "128 MB") {
		t.Errorf("took %d bytes, error %v", bytes, err)
	}
}

// Each line of these files has a label of its own and one number, as a caption has.
func TestLongListsTakeLittleWorkForEachLine(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("under the race detector, regular expressions allocate at random")
	}
	const count = 10_000
	vector := lines("", count, func(i int) string { return fmt.Sprintf("p%d,q%[1]d,1.5", i) })
	for content, bytesPerLine := range map[string]uint64{vector: 25_000, chainOfPairs(count): 5000} {
		var err error
		if bytes := allocated(func() { _, err = ParseArray("file", []byte(content)) }); bytes > count*bytesPerLine || (err == nil) != (content == vector) {
			t.Errorf("%.30q took %d bytes a line, error %v", content, bytes/count, err)
		}
	}
}

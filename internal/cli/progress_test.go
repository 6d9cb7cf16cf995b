package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"conewalk/internal/base/task"
)

func TestLongWorkIsEstimatedFromItsMeasuredPace(t *testing.T) {
	for _, c := range []struct {
		name string
		// Seconds: of a start without progress, of the work, and of more that is found after a minute.
		start, work, more int
		want              []string
	}{
		{"short", 0, 30, 0, nil},
		{"long", 0, 300, 0, []string{"about 5 min"}},
		{"a slow start does not count as the pace", 15, 20, 0, nil},
		{"a very slow start", 60, 240, 0, []string{"not known yet", "about 5 min"}},
		{"work that grows", 0, 300, 900, []string{"about 5 min", "about 20 min"}},
	} {
		synctest.Test(t, func(t *testing.T) {
			var out strings.Builder
			var meter task.Meter
			cmd := new(cobra.Command)
			cmd.SetErr(&out)
			known := meter.Unknown()
			meter.Expect(float64(c.work))
			stop := warnIfLong(cmd, &meter, "advice")
			time.Sleep(time.Duration(c.start)*time.Second + time.Millisecond)
			known()
			for second := range min(c.work, 100) {
				if second == 60 {
					meter.Expect(float64(c.more))
				}
				meter.Add(1)
				time.Sleep(time.Second)
			}
			stop()
			if strings.Count(out.String(), "\n") != len(c.want) {
				t.Fatalf("%s: it said %q", c.name, &out)
			}
			for i, want := range c.want {
				if line := strings.Split(out.String(), "\n")[i]; !strings.Contains(line, want) {
					t.Errorf("%s: it said %q, want %q", c.name, line, want)
				}
			}
		})
	}
}

package cli

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/spf13/cobra"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/export"
)

// parsed sends the words through the parser of the commands.
func parsed(t *testing.T, words []string) (s setting.Setup) {
	t.Helper()
	cmd := &cobra.Command{Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) (err error) {
		s, err = buildSetup(cmd, givenValues(cmd))
		return err
	}}
	addSetupFlags(cmd)
	cmd.SetArgs(words)
	if err := cmd.ExecuteContext(t.Context()); err != nil {
		t.Fatalf("%q: %v", words, err)
	}
	return s
}

// savedConfig returns the config of a setup's JSON, and apart from it the flags.
func savedConfig(t *testing.T, s setting.Setup) (config map[string]any, flags []string) {
	t.Helper()
	var out bytes.Buffer
	var doc struct{ Config map[string]any }
	if err := (export.Annealing{Setup: s}).WriteJSON(&out); err != nil || json.Unmarshal(out.Bytes(), &doc) != nil {
		t.Fatal(err, &out)
	}
	for _, word := range doc.Config["flags"].([]any) {
		flags = append(flags, word.(string))
	}
	delete(doc.Config, "notes") // they depend on what was given, and not only on what it came to
	return doc.Config, flags
}

func TestConfigFlagsRecreateAnySetup(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"--odd\t'name\u009b.csv": "4,1,0\n1,3,1\n0,1,2\n", "run": "9,1\n1,2\n", "holes.csv": "4,NA,1\nNA,3,1\n1,1,2\n",
		"-miles.csv": "0,3,4,6\n3,0,5,4\n4,5,0,3\n6,4,3,0\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	choices := map[setting.Name][]string{
		setting.PresetName: setting.PresetNames(), setting.Energy: {"quadratic", "entropy", "target", "-l + l^2", "l^2", "norm(X)^4", "norm(X - S)^2", "tr(X) + sum(u .* diag(X))"},
		setting.Data:   {"S=run", "S=--odd\t'name\u009b.csv", "u=0.5", "C=2"},
		setting.Target: {"--odd\t'name\u009b.csv", "run", "holes.csv"}, setting.Complete: {"on", "off"}, setting.Distances: {"-miles.csv"}, setting.Missing: {"-1", "999", "n s"},
		setting.Size: {"3", "5", "1e1", "11"}, setting.Rank: {"1", "2", "3"}, setting.Beta: {"auto", "0.4", "0.123456789012345", "inf", "3e-4"},
		setting.Metric: {"e", "bw", "bw,e", "e,bw", "flat,e"}, setting.Dt: {"auto", "1e-3", "e=0.1", "bw=auto"},
		setting.Method: {"langevin", "mala", "hmc", "underdamped"}, setting.Momentum: {"0", "0.5", "0.9"}, setting.Curvature: {"on", "off", "flipped"},
		setting.Start: {"auto", "2", "1,3e-7"}, setting.Seed: {"0", "1", "18446744073709551615"},
		setting.Power: {"0", "-1"}, setting.Exponent: {"2", "3"}, setting.Alpha: {"0.75", "2"},
	}
	random, s, tried := rand.New(rand.NewPCG(1, 0)), parsed(t, []string{}), 0
	for range 500 {
		values := setting.Values{}
		for range 1 + random.IntN(3) {
			if name := setting.All[random.IntN(len(setting.All))].Name; name != setting.Sheet {
				values[name] = choices[name][random.IntN(len(choices[name]))]
			}
		}
		next, err := s.With(values)
		if err != nil {
			continue
		}
		s, tried = next, tried+1
		want, flags := savedConfig(t, s)
		twin := parsed(t, flags)
		if got, _ := savedConfig(t, twin); !reflect.DeepEqual(got, want) || !sameJobs(s, twin) {
			t.Fatalf("after %v, %q gives\n%v, not\n%v", values, flags, got, want)
		}
	}
	if tried < 200 {
		t.Errorf("only %d setups were valid", tried)
	}
}

func sameJobs(a, b setting.Setup) bool {
	x, y := energy.TraitsOf(a.Energy), energy.TraitsOf(b.Energy)
	if x.Data != nil && (y.Data == nil || x.Minima(a.P)[0].Energy != y.Minima(b.P)[0].Energy) || !slices.Equal(x.Labels, y.Labels) {
		return false
	}
	for i, job := range a.Jobs {
		other := b.Jobs[i]
		if other.Energy = job.Energy; !job.SameChain(other) || !slices.Equal(job.Typical, other.Typical) {
			return false
		}
	}
	return a.Integrand == b.Integrand
}

package laws_test

import (
	"strings"
	"testing"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
)

// hidden is an energy that tells nothing of its wells.
type hidden struct{ energy.Energy }

func TestChainsThatStartApartFindAFarWell(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for formula, oneWell := range map[string]bool{
		"(l-1)^2*(l-20)^2/l^2": false, "10*log(l)^2*log(30*l)^2": false, "l^4/4 - l^2": true, "l - log(l)": true, "exp(l)": true,
	} {
		c := model.Config{Energy: hidden{testkit.Formula(t, formula)}, N: 2, P: 1, Beta: 1, Metrics: []energy.Metric{energy.BuresWasserstein}}
		law := laws.Find(t.Context(), testkit.Plan(t, c)[0].Gibbs, laws.Within(1))
		if law.Known() != oneWell || !oneWell && !strings.Contains(law.Reason(), "disagree") {
			t.Errorf("%s: the law is %q: %v", formula, law.Kind, law.Missing)
		}
	}
}

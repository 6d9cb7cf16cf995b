package matfile

import (
	"math"
	"strings"
	"testing"
)

func TestListsOfPairs(t *testing.T) {
	want := [4][4]float64{{0, 5, 7, math.NaN()}, {5, 0, 3, 4}, {7, 3, 0, 6.5}, {math.NaN(), 4, 6.5, 0}}
	for content, labels := range map[string]string{
		"a b 5\na c 7\nb c 3\nb d 4\nc d 6.5":                                                "a|b|c|d",
		"Roads\nfrom;to;km\na;b;5\nb;a;5\na;c;7\na;d;\nb;c;3\nd;b;4\nc;d;6,5\nSource: a map": "a|b|c|d",
		"New York,Rome,5\nNew York,NA,7\nRome,NA,3\nRome,7,4\nNA,7,6.5\nNew York,7,NA":       "New York|Rome|NA|7",
		"a,b,5\na,c,7\na,d,NaN\nb,c,3\nb,d,4\nc,d,6.5":                                       "a|b|c|d",
		"4 5\n1 2 5\n1 3 7\n2 3 3\n2 4 4\n3 4 6.5":                                           "1|2|3|4",
		"i,j,d\n30,40,6.5\n10,20,5\n40,20,4\n10,30,7\n20,30,3":                               "10|20|30|40",
		",Var1,Var2,value\n0,a,b,5\n1,a,c,7\n2,b,c,3\n3,b,d,4\n4,c,d,6.5":                    "a|b|c|d",
	} {
		got, err := parse([]byte(content), Options{Kind: Distances})
		if err != nil || strings.Join(got.Labels, "|") != labels {
			t.Errorf("%q: got the labels %q, error %v", content, got.Labels, err)
			continue
		}
		for k := range 16 {
			if x, y := got.Values.At(k/4, k%4), want[k/4][k%4]; x != y && (!math.IsNaN(x) || !math.IsNaN(y)) {
				t.Errorf("%q: entry (%d,%d) is %v", content, k/4+1, k%4+1, x)
			}
		}
	}
}

func TestFaultyListsOfPairs(t *testing.T) {
	for content, want := range map[string]string{
		"a b .1 0 9/10\na c .2 0 8/10\nb c .3 0 7/10": "keep the labels in columns 1 and 2",
		"a b 5\na c 7\nb c 3\na b 6":                  "line 4: the pair",
		"a b 5\na c 7\nb c 3\nb a 6":                  "not symmetric",
		"a,b,about 5\na,c,7\nb,c,3\nb,d,4":            "line 1",
		"a b 5\na c 7\nb c":                           "line 3",
		"a b 5\na c far\nb c 3\nb d 4":                "line 2",
		"1 2 5\n2 4 1\n3 1 2\n4 5 3\n5 3 4":           "coordinates of points",
		"x,y,z\n3,1,4\n1,5,9\n2,6,5\n3,5,8\n9,7,9":    "not square",
	} {
		if got, err := parse([]byte(content), Options{Kind: Distances}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v and the error %v, want %q", content, got.Values, err, want)
		}
	}
}

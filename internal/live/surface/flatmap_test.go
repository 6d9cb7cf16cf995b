package surface

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/energy"
)

func factorOf(p Point) r2.Vec {
	return r2.Vec{X: math.Sqrt(p.Lambda) * math.Cos(p.Theta), Y: math.Sqrt(p.Lambda) * math.Sin(p.Theta)}
}

// rulers measure between nearby points by each metric's definition, with no use of its map.
var rulers = map[energy.Metric]func(a, b Point) float64{
	energy.Embedded: func(a, b Point) float64 { return r3.Norm(r3.Sub(outer(factorOf(a)), outer(factorOf(b)))) },
	energy.BuresWasserstein: func(a, b Point) float64 {
		return min(r2.Norm(r2.Sub(factorOf(a), factorOf(b))), r2.Norm(r2.Add(factorOf(a), factorOf(b))))
	},
}

func lengthOf(metric energy.Metric, path []Point) (length float64) {
	for i := 1; i < len(path); i++ {
		length += rulers[metric](path[i-1], path[i])
	}
	return length
}

func TestAFlatMapKeepsLengths(t *testing.T) {
	for metric, m := range flatMaps {
		path := Curve(2000, func(t float64) Point { return Point{2 + math.Sin(9*t), 0.1 + 3*t} })
		onMap := 0.0
		for i := 1; i < len(path); i++ {
			onMap += r2.Norm(r2.Sub(m.Place(path[i]), m.Place(path[i-1])))
		}
		if want := lengthOf(metric, path); math.Abs(onMap/want-1) > 1e-5 {
			t.Errorf("%s: a path of length %g is %g long on the map", metric, want, onMap)
		}
	}
}

func TestTheTilesHaveEqualVolumeAndCoverTheCone(t *testing.T) {
	const rim, slices, h = 3.0, 400, 1e-6
	for metric, m := range flatMaps {
		tiles := m.Tiles(rim, 8)
		for _, tile := range tiles {
			volume, dLambda := 0.0, (tile.To.Lambda-tile.From.Lambda)/slices
			for i := range slices { // λ and θ are at right angles under both metrics
				p := Point{tile.From.Lambda + (float64(i)+0.5)*dLambda, tile.From.Theta}
				along, across := rulers[metric](p, Point{p.Lambda * (1 + h), p.Theta})/(h*p.Lambda), rulers[metric](p, Point{p.Lambda, p.Theta + h})/h
				volume += along * across * dLambda * (tile.To.Theta - tile.From.Theta)
			}
			if want := m.Volume(rim) / float64(len(tiles)); math.Abs(volume/want-1) > 1e-4 {
				t.Fatalf("%s: the tile %v has the volume %g, not %g", metric, tile, volume, want)
			}
		}
		if last := tiles[len(tiles)-1].To; !near(last.Lambda, rim) || !near(last.Theta, math.Pi) {
			t.Errorf("%s: the tiles end at %v", metric, last)
		}
	}
}

func TestAGeodesicIsShorterThanItsNeighbours(t *testing.T) {
	for metric, m := range flatMaps {
		for _, b := range []Point{{1, 1.4}, {2.5, 2.9}} { // the second is nearer across the cut
			a := Point{2, 0.3}
			path, length := m.Geodesic(a, b, 1000)
			if math.Abs(lengthOf(metric, path)/length-1) > 1e-5 || !near(rulers[metric](path[0], a)+rulers[metric](path[1000], b), 0) || math.Abs(a.turnTo(b)) > math.Pi/2 {
				t.Errorf("%s: the path from %v to %v is %g long, not %g", metric, path[0], path[1000], lengthOf(metric, path), length)
			}
			for _, bend := range []Point{{0.03, 0}, {-0.03, 0}, {0, 0.03}, {0, -0.03}} {
				var bent []Point
				for i, p := range path {
					by := math.Sin(math.Pi * float64(i) / 1000)
					bent = append(bent, Point{p.Lambda + by*bend.Lambda, p.Theta + by*bend.Theta})
				}
				if lengthOf(metric, bent) <= length {
					t.Errorf("%s: bending the path to %v by %v shortens it", metric, b, bend)
				}
			}
		}
	}
}

func TestACircleKeepsItsDistanceEvenRoundTheTip(t *testing.T) {
	const radius = 0.5
	for metric, m := range flatMaps {
		for _, centre := range []Point{{2, 1}, {2, 0.01}, {0.1, 2}} {
			circle := m.Circle(centre, radius)
			for _, p := range circle {
				if path, _ := m.Geodesic(centre, p, 500); math.Abs(lengthOf(metric, path)-radius) > 1e-3 {
					t.Fatalf("%s: %v is %g from %v", metric, p, lengthOf(metric, path), centre)
				}
			}
			if len(circle) < 30 {
				t.Errorf("%s: the circle round %v has %d points", metric, centre, len(circle))
			}
		}
	}
}

package surface

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/sampler"
)

// aim is the matrix A of the energy ½‖X−A‖². It is diagonal and descending, so
// that the samplers, which work in its eigenbasis, draw their noise in ours.
var aim = Embed(2, 0, 0.7)

func targetConfig(t *testing.T, metric energy.Metric) sampler.Config {
	t.Helper()
	target, err := energy.NewTarget(mat.NewSymDense(2, []float64{2, 0, 0, 0.7}))
	if err != nil {
		t.Fatal(err)
	}
	return sampler.Config{Gibbs: energy.Gibbs{Energy: target, N: 2, P: 1, Beta: 2, Metric: metric}, Dt: 0.02, Seed: 7}
}

// stepsOf runs the real sampler, and splits each of its steps.
func stepsOf(t *testing.T, c sampler.Config, count int) (steps []Step) {
	t.Helper()
	chain, err := sampler.New(c, mat.NewDense(2, 1, []float64{1, 0.5}))
	if err != nil {
		t.Fatal(err)
	}
	factor := func() r2.Vec { y := chain.Factor(); return r2.Vec{X: y.At(0, 0), Y: y.At(1, 0)} }
	for range count {
		from := factor()
		if _, err := chain.Run(make([]float64, 1)); err != nil {
			t.Fatal(err)
		}
		steps = append(steps, Split(c, from, factor()))
	}
	return steps
}

func matrixOf(v r3.Vec) *mat.SymDense {
	return mat.NewSymDense(2, []float64{(v.Z + v.Y) / math.Sqrt2, v.X / math.Sqrt2, v.X / math.Sqrt2, (v.Z - v.Y) / math.Sqrt2})
}

func outer(y r2.Vec) r3.Vec { return Embed(y.X*y.X, y.X*y.Y, y.Y*y.Y) }

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

// The kick is found from the two states, so this is the check that the other terms are the sampler's.
func TestTheKickIsTheSamplersOwnNoise(t *testing.T) {
	for _, metric := range []energy.Metric{energy.Embedded, energy.BuresWasserstein} {
		for _, curvature := range []sampler.Curvature{sampler.CurvatureOn, sampler.CurvatureOff, sampler.CurvatureFlipped} {
			c := targetConfig(t, metric)
			c.Curvature = curvature
			random, g := gauss.New(c.Seed, c.Stream), make([]float64, 2)
			for i, step := range stepsOf(t, c, 100) {
				// Either scheme draws two normal numbers, in axes of its own.
				if random.Fill(g, math.Sqrt(2*c.Dt/c.Beta)); !near(r2.Norm(step.Kick), math.Hypot(g[0], g[1])) {
					t.Fatalf("%s, curvature %s, step %d: the kick is %v, and the noise %v", metric, curvature, i, step.Kick, g)
				}
			}
		}
	}
}

func TestTheTangentStepIsTangent(t *testing.T) {
	for _, step := range stepsOf(t, targetConfig(t, energy.Embedded), 100) {
		// The tangent matrices at yyᵀ are those that vanish on the vector perpendicular to y.
		move, across := matrixOf(r3.Sub(step.Reached(0), outer(step.From))), mat.NewVecDense(2, []float64{-step.From.Y, step.From.X})
		if off := mat.Inner(across, move, across); !near(off, 0) || !near(mat.Norm(move, 2), r2.Norm(r2.Add(step.Drift, step.Kick))) {
			t.Fatalf("the step %v leaves the plane by %g", move, off)
		}
	}
}

func TestTheDriftAndWhatIsDroppedMakeUpTheGradient(t *testing.T) {
	c := targetConfig(t, energy.Embedded)
	for _, step := range stepsOf(t, c, 100) {
		around, outward, normal := OfFactor(step.From).Frame()
		downhill := r3.Scale(c.Dt, r3.Sub(aim, outer(step.From)))
		if !near(r3.Dot(downhill, around), step.Drift.X) || !near(r3.Dot(downhill, outward), step.Drift.Y) || !near(r3.Dot(downhill, normal), step.Dropped) {
			t.Fatalf("−Δt∇E is %v, and is drawn as %v and %g", downhill, step.Drift, step.Dropped)
		}
	}
}

func TestTheRetractedPointIsTheSamplersNextState(t *testing.T) {
	for _, step := range stepsOf(t, targetConfig(t, energy.Embedded), 100) {
		var eigen mat.EigenSym
		var vectors mat.Dense
		eigen.Factorize(matrixOf(step.Reached(step.Curvature)), true)
		eigen.VectorsTo(&vectors)
		values := eigen.Values(nil)
		kept := r3.Scale(values[1], outer(r2.Vec{X: vectors.At(0, 1), Y: vectors.At(1, 1)}))
		if !near(r3.Norm(r3.Sub(kept, outer(step.To))), 0) || !near(values[0], step.Gap(step.Curvature)) || step.Gap(0) > 0 {
			t.Fatalf("the retraction gives %v from the eigenvalues %v, and the sampler %v", kept, values, outer(step.To))
		}
	}
}

func TestTheCurvatureTermCancelsTheMeanGap(t *testing.T) {
	const count = 4000
	c := targetConfig(t, energy.Embedded)
	c.Dt = 1e-4
	share := 0.0
	for _, step := range stepsOf(t, c, count) {
		share -= step.Gap(0) / step.Curvature / count
	}
	// Each share is χ²(1), whose variance is 2.
	if math.Abs(share-1) > 4*math.Sqrt(2.0/count) {
		t.Errorf("the mean gap is %.3f of the term", share)
	}
}

func TestTheSectionKeepsEachPointOnItsSideOfTheCone(t *testing.T) {
	for _, step := range stepsOf(t, targetConfig(t, energy.Embedded), 100) {
		section, ok := step.Section()
		centre := r2.Vec{Y: section.Radius}
		outside := func(v r2.Vec) float64 { return r2.Norm(r2.Sub(v, centre)) - section.Radius }
		radial := r2.Cross(r2.Sub(section.Lifted, centre), r2.Sub(section.Retracted, centre))
		if !ok || outside(section.Landing) < 0 || outside(section.Lifted)*step.Gap(step.Curvature) > 0 || !near(outside(section.Retracted), 0) || !near(radial, 0) {
			t.Fatalf("%+v is drawn as %+v", step, section)
		}
	}
}

func TestAWalkRoundTheCircleNeedsTheTermOrTheRetraction(t *testing.T) {
	const count = 2000
	for _, curvature := range []sampler.Curvature{sampler.CurvatureOn, sampler.CurvatureOff} {
		for _, retract := range []bool{false, true} {
			c := sampler.Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: 2, P: 1, Beta: 1, Metric: energy.Embedded}, Dt: 0.001, Curvature: curvature}
			walk := CircleWalk{Lambda: 2, Retract: retract}
			for _, step := range stepsOf(t, c, count) {
				walk.Repeat(c, OfFactor(step.From), OfFactor(step.To))
			}
			// A step adds (2Δt/β)/(λ²/2)·χ²(1) = χ²(1)/1000 to the squared radius.
			want, noise := 1.0, 4*math.Sqrt(2*count)/1000
			if retract {
				noise = 1e-9
			} else if curvature == sampler.CurvatureOff {
				want += count / 1000
			}
			if got := r2.Norm2(walk.Place()); math.Abs(got-want) > noise || !near(walk.Expected(c, count), math.Sqrt(3)) {
				t.Errorf("curvature %s, retraction %t: the squared radius is %.3f, not %.3f", curvature, retract, got, want)
			}
		}
	}
}

func TestOnlyTheRightCurvatureTermGivesTheRadiusItsLaw(t *testing.T) {
	// Without the term the radius is Rayleigh, whose CDF is at most 0.3025 from the half-normal's.
	noise := 1.63 / math.Sqrt(OrbitWalkers)
	for curvature, want := range map[sampler.Curvature]float64{sampler.CurvatureOn: 0, sampler.CurvatureOff: 0.3025} {
		c, cloud := sampler.Config{Gibbs: energy.Gibbs{Beta: 4}, Dt: 0.001, Curvature: curvature}, NewOrbits(1, 0.5)
		cloud.Advance(c, 3000)
		// A step cannot resolve radii under its own size, which the law gives that much mass.
		if ks := cloud.KS(c.Beta); math.Abs(ks-want) > noise+RadiusCDF(c.Beta, Noise(c)) {
			t.Errorf("with the term %s, KS is %.3f", curvature, ks)
		}
	}
}

package tree

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
)

// A workload is a family of scores, and the lengths to time it at.
type workload struct {
	name    string
	lengths []int
	problem func(k kind, r *rand.Rand, n int) *Problem
}

func BenchmarkBest(b *testing.B) {
	labelled := func(cycles int) func(kind, *rand.Rand, int) *Problem {
		return func(k kind, r *rand.Rand, n int) *Problem {
			p := k.confident(r, n, 40, cycles)
			labelAlike(p, 0.9)
			return p
		}
	}
	benchmark(b, (*Solver).Best, []workload{
		{"random", []int{20, 100, 1000}, func(k kind, r *rand.Rand, n int) *Problem { return k.normal(r, n, 1) }},
		{"labelled", []int{5, 20, 40}, labelled(0)},
		{"labelled-cycle", []int{5, 20, 40}, labelled(1)},
		{"labelled-flat", []int{20, 500}, func(k kind, r *rand.Rand, n int) *Problem {
			p := k.normal(r, n, 0.1)
			labelAlike(p, 0.025)
			return p
		}},
	})
}

func BenchmarkSum(b *testing.B) {
	benchmark(b, (*Solver).Sum, []workload{
		{"confident", []int{20, 100, 513, 1000}, func(k kind, r *rand.Rand, n int) *Problem { return k.confident(r, n, 100, 2) }},
		{"wide", []int{20, 100, 1000}, func(k kind, r *rand.Rand, n int) *Problem { return k.normal(r, n, 1e4) }},
	})
}

// BenchmarkCharts times pruned problems whose parts cost next to nothing to score.
func BenchmarkCharts(b *testing.B) {
	for _, k := range charts {
		if k.manyRoots {
			continue
		}
		r := seeded(1)
		problems := make([]*Problem, 50)
		for i := range problems {
			problems[i] = k.pruned(r, 25, 12, 2)
		}
		var s Solver
		best := func(p *Problem) error { _, err := s.Best(b.Context(), p); return err }
		gradient := func(p *Problem) error {
			d, err := s.Sum(b.Context(), p)
			if err != nil {
				return err
			}
			return d.PartMarginals(b.Context(), func([]Part, []float64) {})
		}
		for i, call := range []func(*Problem) error{best, gradient} {
			b.Run(k.name+[]string{"/best", "/gradient"}[i], func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					if err := call(problems[i%len(problems)]); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*25), "ns/word")
			})
		}
	}
}

// benchmark times a method with one root. It takes short problems in rotation,
// so that the processor cannot learn their branches.
func benchmark[T any](b *testing.B, method func(*Solver, context.Context, *Problem) (T, error), workloads []workload) {
	for _, k := range []kind{kinds[0], kinds[2]} {
		for _, w := range workloads {
			for _, n := range w.lengths {
				b.Run(fmt.Sprintf("%s/%s/%d", k.name, w.name, n), func(b *testing.B) {
					r := seeded(1)
					problems := make([]*Problem, max(1, 200_000/(n*n)))
					for i := range problems {
						problems[i] = w.problem(k, r, n)
					}
					var s Solver
					b.ReportAllocs()
					for i := 0; b.Loop(); i++ {
						if _, err := method(&s, b.Context(), problems[i%len(problems)]); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/word")
				})
			}
		}
	}
}

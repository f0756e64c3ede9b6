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

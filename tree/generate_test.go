package tree

// Seeded problems for the tests and benchmarks.

import (
	"math"
	"math/rand/v2"
	"testing"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// A kind is one of the four families of trees, and perhaps a higher-order chart.
type kind struct {
	name                  string
	projective, manyRoots bool
	mixes                 []Kind // every value of Kinds that leads to the chart, the fullest first
}

var kinds = []kind{
	{"nonprojective/one", false, false, nil},
	{"nonprojective/many", false, true, nil},
	{"projective/one", true, false, nil},
	{"projective/many", true, true, nil},
}

var charts = func() (charts []kind) {
	var model2, full []Kind
	for mix := allKinds; mix > Sibling; mix-- {
		if mix&grandKinds == 0 {
			model2 = append(model2, mix)
		} else if mix&(TriSibling|outerKinds) != 0 {
			full = append(full, mix)
		}
	}
	for _, k := range []kind{
		{name: "sibling", mixes: []Kind{Sibling}},
		{name: "model0", mixes: []Kind{Grandchild}},
		{name: "model1", mixes: []Kind{Sibling | grandKinds, Sibling | Grandchild, Sibling | GrandSibling, grandKinds, GrandSibling}},
		{name: "model2", mixes: model2},
		{name: "full", mixes: full},
	} {
		charts = append(charts, kind{k.name + "/one", true, false, k.mixes}, kind{k.name + "/many", true, true, k.mixes})
	}
	return charts
}()

func forEachChart(t *testing.T, test func(*testing.T, kind)) {
	for _, k := range charts {
		t.Run(k.name, func(t *testing.T) { test(t, k) })
	}
}

func forEachKindAndChart(t *testing.T, test func(*testing.T, kind)) {
	forEachKind(t, test)
	forEachChart(t, test)
}

// withParts gives p the chart's fullest mix of parts, if k has a chart. Each
// part takes its score from a pool, by a hash that all its nodes go into.
func (k kind) withParts(p *Problem, score func() float64) *Problem {
	if k.mixes == nil {
		return p
	}
	var pool [256]float64
	for i := range pool {
		pool[i] = score()
	}
	p.Kinds = k.mixes[0]
	p.Parts = func(parts []Part, scores []float64) {
		for i, part := range parts {
			key := int(part.Kind) + 67*(part.Grandparent+61*(part.Head+59*(part.Inner+53*(part.Sibling+47*part.Dependent))))
			v := part.Values
			key += 1000003 * int(v.Grandparent+3*(v.Head+3*(v.Inner+3*(v.Sibling+3*v.Dependent))))
			scores[i] = pool[uint32(key)*2654435761>>24]
		}
	}
	return p
}

// pruned has scores of the given spread, and at most so many heads a word: that of
// some projective tree, and others that are mostly near.
func (k kind) pruned(r *rand.Rand, n, heads int, spread float64) *Problem {
	best, p := k.confident(r, n, 40, 0), k.uniform(n, negInf)
	for m := 1; m <= n; m++ {
		for h := range n + 1 {
			if arc := h*(n+1) + m; h != m && best.Arcs[arc] == 20 {
				p.Arcs[arc] = spread * r.NormFloat64()
			}
		}
		for range heads - 1 {
			if h := m + int(float64(heads)*r.NormFloat64()); 0 <= h && h <= n && h != m {
				p.Arcs[h*(n+1)+m] = spread * r.NormFloat64()
			}
		}
	}
	return k.withParts(p, func() float64 { return spread * r.NormFloat64() })
}

func forEachKind(t *testing.T, test func(*testing.T, kind)) {
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) { test(t, k) })
	}
}

// problem scores each arc with score, and fills the ignored cells with values
// that would spoil any result that used them.
func (k kind) problem(n int, score func(h, m int) float64) *Problem {
	junk := []float64{math.NaN(), math.Inf(1), 1e308, math.Inf(-1), 7}
	p := &Problem{N: n, Projective: k.projective, ManyRoots: k.manyRoots}
	for h := range n + 1 {
		for m := range n + 1 {
			if m == 0 || m == h {
				p.Arcs = append(p.Arcs, junk[(n+h+m)%len(junk)])
			} else {
				p.Arcs = append(p.Arcs, score(h, m))
			}
		}
	}
	return p
}

func (k kind) uniform(n int, score float64) *Problem {
	return k.problem(n, func(_, _ int) float64 { return score })
}

func (k kind) normal(r *rand.Rand, n int, spread float64) *Problem {
	return k.problem(n, func(_, _ int) float64 { return spread * r.NormFloat64() })
}

// listed allows only the given arcs, keyed by head and dependent.
func (k kind) listed(n int, arcs map[[2]int]float64) *Problem {
	return k.problem(n, func(h, m int) float64 {
		if score, ok := arcs[[2]int{h, m}]; ok {
			return score
		}
		return negInf
	})
}

// confident imitates a trained network. A word's scores cover span nats, and its
// favourite head is well ahead of all but an occasional rival. The favourites
// form a projective tree, except for the given number of two-word cycles.
func (k kind) confident(r *rand.Rand, n int, span float64, cycles int) *Problem {
	heads := make([]int, n+1)
	var attach func(head, from, to int)
	attach = func(head, from, to int) {
		if from <= to {
			m := from + r.IntN(to-from+1)
			heads[m] = head
			attach(m, from, m-1)
			attach(m, m+1, to)
		}
	}
	attach(0, 1, n)
	for range cycles {
		if m := 1 + r.IntN(n); heads[m] != 0 {
			heads[heads[m]] = m
		}
	}
	return k.problem(n, func(h, m int) float64 {
		switch {
		case h == heads[m]:
			return span / 2
		case r.IntN(10*n) == 0:
			return span/2 - 3*r.Float64()
		}
		return -span / 2 * r.Float64()
	})
}

// twoCycles is too sure of 1⇄2 and 3⇄4 to be summed outside log space.
func (k kind) twoCycles() *Problem {
	return k.problem(4, func(h, m int) float64 {
		if h > 0 && (h+1)/2 == (m+1)/2 {
			return 1000
		}
		return 0
	})
}

// forbid forbids each of p's arcs with the given probability.
func forbid(r *rand.Rand, p *Problem, probability float64) {
	for arc := range p.Arcs {
		if r.Float64() < probability {
			p.Arcs[arc] = negInf
		}
	}
}

// label gives each arc of p a distribution over count labels, from the given
// logits. Label 0 stands in if they are all -Inf.
func label(p *Problem, count int, logit func() float64) {
	table := make([]float64, len(p.Arcs)*count)
	for arc := range p.Arcs {
		logp, peak, sum := table[arc*count:][:count], negInf, 0.0
		for i := range logp {
			logp[i] = logit()
			peak = max(peak, logp[i])
		}
		if peak == negInf {
			logp[0], peak = 0, 0
		}
		for _, v := range logp {
			sum += math.Exp(v - peak)
		}
		for i := range logp {
			logp[i] = logp[i] - peak - math.Log(sum)
		}
	}
	p.NumLabels = count
	p.Labels = func(h, m int, logp []float64) { copy(logp, table[(h*(p.N+1)+m)*count:]) }
}

// labelAlike gives every arc of p the same distribution over 40 labels, in
// which the first has probability top.
func labelAlike(p *Problem, top float64) {
	same := make([]float64, 40)
	fill(same, math.Log((1-top)/39))
	same[0] = math.Log(top)
	p.NumLabels = len(same)
	p.Labels = func(_, _ int, logp []float64) { copy(logp, same) }
}

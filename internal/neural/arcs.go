package neural

import (
	"slices"

	"github.com/espalier-nlp/espalier/internal/simd"
	"github.com/espalier-nlp/espalier/tree"
)

// The arc from h to m scores head(h)·query(m) + distances[m-h], where
// query(m) = dependent(m)·U + b. The root has a learned vector as a head, so
// it costs the encoder nothing.

const leakySlope = 0.1

// roles holds each word of a batch as a head and as a dependent. The same type
// holds their gradients.
type roles struct {
	both  simd.Matrix // head, then dependent
	query simd.Matrix
	root  []float32
}

// head returns node h of a sentence as a head: its arc part, then its label part.
func (r *roles) head(p *pass, slot, h int) (arc, label []float32) {
	row := r.root
	if h > 0 {
		row = r.both.Row(p.row(slot, h-1))
	}
	return row[:p.net.Arc], row[p.net.Arc:p.net.role()]
}

// arcDependents returns the arc part of every word as a dependent.
func (r *roles) arcDependents(p *pass) simd.Matrix { return r.both.ColRange(p.net.role(), p.net.Arc) }

// labelDependent returns the label part of word m as a dependent.
func (r *roles) labelDependent(p *pass, slot, m int) []float32 {
	return r.both.Row(p.row(slot, m-1))[p.net.role()+p.net.Arc:]
}

// roles projects an encoding. It also returns the dropout that it applied.
func (p *pass) roles(encoded simd.Matrix) (roles, mask) {
	r := roles{both: p.net.project.forward(p, encoded), root: p.net.root.of(p.net.weights)}
	for i := range r.both.Rows {
		simd.LeakyReLU(r.both.Row(i), leakySlope)
	}
	m := p.newMask(r.both.Cols, p.dropout.role)
	m.apply(p, r.both)
	r.query = p.net.biaffine.forward(p, r.arcDependents(p))
	return r, m
}

// zeroGrad returns a place to gather the gradient of r.
func (r *roles) zeroGrad(p *pass) roles {
	return roles{p.arena.zeros(r.both.Rows, r.both.Cols), p.arena.zeros(r.query.Rows, r.query.Cols), p.net.root.of(p.grad)}
}

// backward returns the gradient of the encoding that r was projected from.
func (r *roles) backward(p *pass, encoded simd.Matrix, m mask, grad *roles) simd.Matrix {
	addRows(grad.arcDependents(p), p.net.biaffine.backward(p, r.arcDependents(p), grad.query))
	m.apply(p, grad.both)
	for i := range r.both.Rows {
		simd.LeakyReLUGrad(grad.both.Row(i), r.both.Row(i), leakySlope)
	}
	return p.net.project.backward(p, encoded, grad.both)
}

// distance returns the index of an arc's bias. No arc has length 0, so root
// arcs take that place.
func (s shape) distance(h, m int) int {
	if h == 0 {
		return s.Distance
	}
	return s.Distance + max(-s.Distance, min(s.Distance, m-h))
}

// A sentenceArcs is one sentence's side of the biaffine product.
type sentenceArcs struct {
	slot    int
	heads   simd.Matrix // a row a node
	queries simd.Matrix // a row a word
}

// scoreArcs sets problem to that of one sentence.
func (r *roles) scoreArcs(p *pass, slot int, problem *tree.Problem) sentenceArcs {
	n := p.lengths[slot]
	a := sentenceArcs{slot, p.arena.matrix(n+1, p.net.Arc), p.arena.matrix(n, p.net.Arc)}
	for h := range n + 1 {
		head, _ := r.head(p, slot, h)
		copy(a.heads.Row(h), head)
	}
	for i := range n {
		copy(a.queries.Row(i), r.query.Row(p.row(slot, i)))
	}
	products := p.arena.matrix(n+1, simd.Pad(n))
	p.packed.PackT(a.queries)
	simd.Mul(products, a.heads, &p.packed, nil)

	p.arcs = slices.Grow(p.arcs[:0], (n+1)*(n+1))[:(n+1)*(n+1)]
	distances := p.net.distances.of(p.net.weights)
	for h := range n + 1 {
		arcs := p.arcs[h*(n+1):]
		arcs[0] = 0
		for i, product := range products.Row(h)[:n] {
			arcs[i+1] = float64(product + distances[p.net.distance(h, i+1)])
		}
	}
	problem.N, problem.Arcs, problem.NumLabels = n, p.arcs, len(p.net.labels)
	problem.Labels = func(h, m int, logp []float64) { r.scoreLabels(p, slot, h, m, logp) }
	return a
}

// backward adds to grad, given the gradient of the sentence's arc scores.
func (a *sentenceArcs) backward(p *pass, arcGrad []float64, grad *roles) {
	n := a.queries.Rows
	products, distances := p.arena.matrix(n+1, n), p.net.distances.of(p.grad)
	for h := range n + 1 {
		row := products.Row(h)
		for i := range row {
			row[i] = float32(arcGrad[h*(n+1)+i+1])
			distances[p.net.distance(h, i+1)] += row[i]
		}
	}
	heads, queries := p.arena.matrix(n+1, p.net.Arc), p.arena.zeros(n, p.net.Arc)
	p.packed.Pack(a.queries)
	simd.Mul(heads, products, &p.packed, nil)
	p.packed.Pack(a.heads)
	simd.MulAddT(queries, products, &p.packed)
	for h := range n + 1 {
		head, _ := grad.head(p, a.slot, h)
		simd.Add(head, heads.Row(h))
	}
	for i := range n {
		simd.Add(grad.query.Row(p.row(a.slot, i)), queries.Row(i))
	}
}
